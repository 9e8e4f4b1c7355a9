import type { Matrix, Problem } from 'gnomon-ode';

/** Which terms the right side is given as. `whole` is one `rhs`, with its derivatives, for MERB. */
export type KprSplit = 'imex' | 'explicit' | 'implicit' | 'whole';

const FREQUENCY: number = 20;

/** The exact solution (u, v). */
export function kprSolution(t: number): number[] {
  return [Math.sqrt(3 + Math.cos(FREQUENCY * t)), Math.sqrt(2 + Math.cos(t))];
}

/** How far u is from its exact value, to first order. */
function fastGap(t: number, u: number): number {
  return (u * u - 3 - Math.cos(FREQUENCY * t)) / (2 * u);
}

function slowGap(t: number, v: number): number {
  return (v * v - 2 - Math.cos(t)) / (2 * v);
}

function fastRate(t: number, y: Float64Array): number {
  const drive = (FREQUENCY * Math.sin(FREQUENCY * t)) / (2 * y[0]);
  return -10 * fastGap(t, y[0]) - 8.1 * slowGap(t, y[1]) - drive;
}

function slowCoupling(t: number, y: Float64Array): number {
  return 0.9 * fastGap(t, y[0]) - slowGap(t, y[1]);
}

function slowDrive(t: number, y: Float64Array): number {
  return -Math.sin(t) / (2 * y[1]);
}

function fast(t: number, y: Float64Array, out: Float64Array): void {
  out[0] = fastRate(t, y);
  out[1] = 0;
}

function explicit(t: number, y: Float64Array, out: Float64Array): void {
  out[0] = 0;
  out[1] = slowDrive(t, y);
}

function implicit(t: number, y: Float64Array, out: Float64Array): void {
  out[0] = 0;
  out[1] = slowCoupling(t, y);
}

function slow(t: number, y: Float64Array, out: Float64Array): void {
  out[0] = 0;
  out[1] = slowCoupling(t, y) + slowDrive(t, y);
}

function rhs(t: number, y: Float64Array, out: Float64Array): void {
  out[0] = fastRate(t, y);
  out[1] = slowCoupling(t, y) + slowDrive(t, y);
}

function couplingJacobian(t: number, [u, v]: Float64Array, J: Matrix): void {
  J.set(1, 0, 0.9 * (1 - fastGap(t, u) / u));
  J.set(1, 1, slowGap(t, v) / v - 1);
}

function slowJacobian(t: number, y: Float64Array, J: Matrix): void {
  couplingJacobian(t, y, J);
  J.add(1, 1, -slowDrive(t, y) / y[1]);
}

function wholeJacobian(t: number, y: Float64Array, J: Matrix): void {
  const [u, v] = y;
  slowJacobian(t, y, J);
  const drive = (FREQUENCY * Math.sin(FREQUENCY * t)) / (2 * u * u);
  J.set(0, 0, -10 * (1 - fastGap(t, u) / u) + drive);
  J.set(0, 1, -8.1 * (1 - slowGap(t, v) / v));
}

function timeDerivative(t: number, [u, v]: Float64Array, out: Float64Array): void {
  const fastChange = (FREQUENCY * Math.sin(FREQUENCY * t)) / (2 * u);
  const slowChange = Math.sin(t) / (2 * v);
  const driveChange = (FREQUENCY ** 2 * Math.cos(FREQUENCY * t)) / (2 * u);
  out[0] = -10 * fastChange - 8.1 * slowChange - driveChange;
  out[1] = 0.9 * fastChange - slowChange - Math.cos(t) / (2 * v);
}

/**
 * The problem of Kværnø, Prothero and Robinson, as Chinomona and Reynolds (2021) set it: u
 * oscillates twenty times faster than v, and each is coupled to the other.
 */
export function kpr(split: KprSplit = 'imex'): Problem {
  const common = { y0: kprSolution(0), tspan: [0, 2.5 * Math.PI], names: ['u', 'v'] };
  switch (split) {
    case 'imex':
      return { ...common, fast, explicit, implicit, jacobian: { implicit: couplingJacobian } };
    case 'explicit':
      return { ...common, fast, explicit: slow };
    case 'implicit':
      return { ...common, fast, implicit: slow, jacobian: { implicit: slowJacobian } };
    case 'whole':
      return { ...common, rhs, jacobian: wholeJacobian, timeDerivative };
  }
}
