import { HEAT_RATIO as GAMMA, type GasState } from './problem.js';

const LEFT: GasState = { density: 1, velocity: 0, pressure: 1 };
const RIGHT: GasState = { density: 0.125, velocity: 0, pressure: 0.1 };
const LEFT_SOUND: number = Math.sqrt((GAMMA * LEFT.pressure) / LEFT.density);
const MU: number = (GAMMA - 1) / (GAMMA + 1);

/** The left gas, once a rarefaction has brought it to this velocity. */
function rarefied(velocity: number): GasState {
  const cooling = 1 - ((GAMMA - 1) * velocity) / (2 * LEFT_SOUND);
  const expansion = cooling ** (2 / (GAMMA - 1));
  return {
    density: LEFT.density * expansion,
    velocity,
    pressure: LEFT.pressure * expansion ** GAMMA,
  };
}

/** The right gas, once a shock has brought it to this pressure. */
function shocked(pressure: number): GasState {
  const sum = pressure + MU * RIGHT.pressure;
  return {
    density: (RIGHT.density * sum) / (MU * pressure + RIGHT.pressure),
    velocity: (pressure - RIGHT.pressure) * Math.sqrt((1 - MU) / (RIGHT.density * sum)),
    pressure,
  };
}

/** The exact solution for a sharp jump at x = 0.5, and where its four fronts are at time `t`. */
export function riemannSolution(t: number): { fronts: number[]; at: (x: number) => GasState } {
  let [slow, fast] = [0, LEFT_SOUND];
  while (fast - slow > 1e-14) {
    const velocity = (slow + fast) / 2;
    if (shocked(rarefied(velocity).pressure).velocity > velocity) slow = velocity;
    else fast = velocity;
  }
  const behind = rarefied(slow);
  const ahead = shocked(behind.pressure);
  const tail = ((GAMMA + 1) / 2) * slow - LEFT_SOUND;
  const shock = (ahead.density * slow) / (ahead.density - RIGHT.density);
  const at = (x: number): GasState => {
    const speed = (x - 0.5) / t;
    if (speed < -LEFT_SOUND) return LEFT;
    if (speed < tail) return rarefied((2 / (GAMMA + 1)) * (speed + LEFT_SOUND));
    return speed < slow ? behind : speed < shock ? ahead : RIGHT;
  };
  return { fronts: [-LEFT_SOUND, tail, slow, shock].map((speed) => 0.5 + speed * t), at };
}
