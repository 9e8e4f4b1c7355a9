import { SquareSystem } from 'gnomon-ode/linsol';
import { Driver } from '../peers/driver.js';
import { batchTime, rounded } from '../timing.js';

/** A matrix of scattered entries, whose rows must be exchanged unless its diagonal is large. */
interface Shape {
  readonly n: number;
  /** Half the bandwidth, or 0 for a dense matrix. */
  readonly band: number;
  readonly diagonal: number;
}

interface Timing {
  factorMs: number;
  solveMs: number;
  /** The largest entry of A x − b, over the largest of x. */
  residual: number;
}

const SHAPES: readonly Shape[] = [
  { n: 200, band: 0, diagonal: 2 },
  { n: 1000, band: 0, diagonal: 2 },
  { n: 2000, band: 2, diagonal: 5 },
  { n: 2000, band: 2, diagonal: 0.5 },
  { n: 10_000, band: 10, diagonal: 2 },
  { n: 10_000, band: 100, diagonal: 2 },
];
const BATCH_MS: number = 4;
const ROUNDS: number = 25;

const largest = (x: Float64Array): number => x.reduce((a, b) => Math.max(a, Math.abs(b)), 0);

function ourTimer({ n, band, diagonal }: Shape): () => Timing {
  const system = new SquareSystem(
    n,
    band ? { band: [band, band] } : undefined,
    'A',
    band ? 'band' : 'dense',
  );
  const reach = band || n;
  system.fill((A) => {
    for (let i = 0; i < n; i++) {
      for (let j = Math.max(i - reach, 0); j < n && j <= i + reach; j++) {
        A.set(
          i,
          j,
          Math.sin(1 + 0.7 * i * i + 1.3 * j * j + 0.37 * i * j) + (i === j ? diagonal : 0),
        );
      }
    }
  });
  const [x, product] = [new Float64Array(n), new Float64Array(n)];
  return () => {
    const factorMs = batchTime(() => system.factor(), BATCH_MS);
    const solveMs = batchTime(() => system.solve(x.fill(1)), BATCH_MS);
    system.multiply(x, product);
    return { factorMs, solveMs, residual: largest(product.map((p) => p - 1)) / largest(x) };
  };
}

async function compare(driver: Driver, shape: Shape): Promise<object> {
  const { n, band, diagonal } = shape;
  const timer = ourTimer(shape);
  const ours: Timing[] = [];
  const theirs: Timing[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    ours.push(timer());
    theirs.push(await driver.ask<Timing>(`lu ${n} ${band} ${diagonal} ${BATCH_MS}`));
  }
  if (!(ours[0].residual < 1e-9 && theirs[0].residual < 1e-9)) {
    throw new Error(`At n = ${n} the residuals are ${ours[0].residual} and ${theirs[0].residual}.`);
  }
  const best = (timings: Timing[], key: keyof Timing): number =>
    Math.min(...timings.map((timing) => timing[key]));
  const speed = (key: keyof Timing): number => rounded(best(theirs, key) / best(ours, key));
  return {
    ...shape,
    factorMs: rounded(best(ours, 'factorMs')),
    sundialsFactorMs: rounded(best(theirs, 'factorMs')),
    factorSpeed: speed('factorMs'),
    solveMs: rounded(best(ours, 'solveMs')),
    sundialsSolveMs: rounded(best(theirs, 'solveMs')),
    solveSpeed: speed('solveMs'),
  };
}

/** Dense and band LU with pivoting, beside SUNDIALS' own. */
export default async function peersLu(): Promise<object> {
  const rows: object[] = [];
  await Driver.with(async (driver) => {
    for (const shape of SHAPES) rows.push(await compare(driver, shape));
    console.table(rows);
  });
  return rows;
}
