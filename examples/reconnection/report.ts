/** The command line and the printed report, which the serial and the parallel program share. */
import { writeFileSync } from 'node:fs';
import type { Statistics } from 'gnomon-ode';
import * as diagnostics from './diagnostics.js';
import type { Grid } from './grid.js';
import { History } from './history.js';
import type { ReconnectionSettings } from './problem.js';
import type { SheetName } from './sheets.js';

const ROWS: number = 12;
const HEADINGS: readonly string[] = [
  't (s)',
  'top Te (K)',
  'top uz (m/s)',
  'top He⁺/He',
  'least He',
  'most He',
];

/** Reads `[harris | force-free] [ny] [nz] [seconds] [picture.svg]`. */
export function readArguments(args: readonly string[]): {
  settings: ReconnectionSettings;
  picture?: string;
} {
  const named = /^[a-z]/.test(args[0] ?? '');
  const rest = args.slice(named ? 1 : 0);
  const [ny, nz, end] = rest.slice(0, 3).map(Number);
  return {
    settings: { sheet: named ? (args[0] as SheetName) : undefined, ny, nz, end },
    picture: rest[3],
  };
}

function printRow(cells: readonly string[]): void {
  console.log(cells.map((text) => text.padStart(13)).join(''));
}

/** Prints a table while a run goes, and a summary at its end. It takes states of the whole grid. */
export class Report {
  private readonly history: History;
  private printed: number = 0;

  constructor(
    private readonly grid: Grid,
    y0: Float64Array,
    private readonly end: number,
  ) {
    this.history = new History(grid, y0);
    console.log(`Reconnection of H, H⁺, He, He⁺ and electrons on ${grid.ny} × ${grid.nz} cells`);
    printRow(HEADINGS);
  }

  record(t: number, y: Float64Array): void {
    const { grid, history } = this;
    history.record(t, y);
    const due = Math.floor((t / this.end) * ROWS);
    if (due === this.printed) return;
    this.printed = due;
    const top = (values: Float64Array): number => diagnostics.largestMagnitude(values);
    const abundance = diagnostics.heliumAbundance(grid, y).sort();
    printRow([
      t.toFixed(1),
      top(diagnostics.electronTemperature(grid, y)).toFixed(0),
      top(diagnostics.protonOutflow(grid, y)).toFixed(0),
      top(diagnostics.heliumIonisation(grid, y)).toFixed(4),
      abundance[0].toFixed(4),
      abundance[abundance.length - 1].toFixed(4),
    ]);
  }

  async finish(final: Float64Array, stats: Statistics, picture?: string): Promise<void> {
    const { grid, history } = this;
    const { settled } = history;
    const range = (rows: number[][]): string => {
      const values = rows.flatMap((row) => row.slice(settled)).sort((a, b) => a - b);
      return `${values[0].toFixed(4)} to ${values[values.length - 1].toFixed(4)}`;
    };
    const work = `${stats.steps} steps of up to ${stats.maxStages} stages`;
    const since = `from ${history.times[settled].toFixed(1)} s on`;
    console.log(`${work}, and ${stats.rejectedSteps} rejected`, stats.evaluations);
    console.log(`largest drift of an element's mass: ${history.massDrift.toExponential(1)}`);
    console.log(`largest Δy ∇·B / B0: ${history.divergence.toExponential(1)}`);
    console.log(`helium's share of the flux in the jet, ${since}: ${range(history.fluxRatios)}`);
    console.log(`helium's abundance in the jet, ${since}: ${range(history.abundances)}`);
    if (!picture) return;
    const { drawReconnection } = await import('./picture.js');
    writeFileSync(picture, drawReconnection(grid, final, history));
  }
}
