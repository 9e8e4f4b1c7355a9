import type { Problem } from 'gnomon-ode/core';

// The two-bit adding unit of the IVP test set (Günther, 1998; Mazzia and Magherini, 2008), in its
// scaled units. The charges q and the voltages u of 175 nodes obey q' = currents(t, u) and
// 0 = q − charges(u), a DAE of index 1.

const NODES: number = 175;
/** The terminals that are not unknowns follow the nodes: ground, the supply and five inputs. */
const [GROUND, SUPPLY, A0, B0, A1, B1, CARRY] = [0, 1, 2, 3, 4, 5, 6].map((k) => NODES + k);
const SUPPLY_VOLTAGE: number = 5;
const BULK_VOLTAGE: number = -2.5;
const CHANNEL_RESISTANCE: number = 8e-4;
const BULK_RESISTANCE: number = 2e-3;
const GATE_CAPACITANCE: number = 0.6;
const OUTPUT_CAPACITANCE: number = 2;

/** The nodes of the output bits: the two of the sum, and the inverted carry. */
export const ADDER_OUTPUTS: readonly number[] = [48, 129, 147];

/** The constants of the Shichman-Hodges model. */
interface Kind {
  readonly threshold: number;
  readonly bodyEffect: number;
  readonly potential: number;
  readonly gain: number;
}

const DEPLETION: Kind = { threshold: -2.43, bodyEffect: 0.2, potential: 1.28, gain: 2.675 };

/** Transistors in series are wider, so that the chain conducts as one alone does. */
function enhancement(inSeries: number): Kind {
  return { threshold: 0.2, bodyEffect: 0.035, potential: 1.01, gain: 8.74 * inSeries };
}

/** Its four inner nodes, from `first` on, are the ends of the channel and their bulk junctions. */
interface Transistor {
  readonly first: number;
  readonly kind: Kind;
  readonly gate: number;
  readonly source: number;
  readonly drain: number;
}

/** The transistors, with nodes numbered as in the test set, and the outputs of the NOR gates. */
function netlist(): { transistors: Transistor[]; nors: number[] } {
  const transistors: Transistor[] = [];
  let next = 0;
  /** Transistors in series from `drain` to ground. Returns the node below the first. */
  const chain = (drain: number, gates: number[], kind = enhancement(gates.length)): number => {
    const [gate, ...rest] = gates;
    const source = rest.length > 0 ? next + 4 : GROUND;
    transistors.push({ first: next, kind, gate, source, drain });
    next += rest.length > 0 ? 5 : 4;
    if (rest.length > 0) chain(source, rest, kind);
    return source;
  };
  /** A load, and chains that pull its output down. */
  const logic = (...chains: number[][]): number => {
    const output = next + 4;
    transistors.push({ first: next, kind: DEPLETION, gate: output, source: output, drain: SUPPLY });
    next += 5;
    for (const gates of chains) chain(output, gates);
    return output;
  };
  const neither0 = logic([A0], [B0]);
  const differ0 = logic([neither0], [B0, A0]);
  const neitherCarry = logic([differ0], [CARRY]);
  logic([neitherCarry], [CARRY, differ0]);
  const carry1 = logic([neither0], [CARRY, differ0]);
  const neither1 = logic([A1], [B1]);
  const differ1 = logic([neither1], [B1, A1]);
  const notBoth = logic([carry1, differ1]);
  const middle = chain(logic(), [notBoth, carry1]);
  chain(middle, [differ1], enhancement(2));
  logic([neither1], [neither0, differ1], [differ1, differ0, CARRY]);
  return { transistors, nors: [neither0, neitherCarry, neither1] };
}

const { transistors: TRANSISTORS, nors: NOR_OUTPUTS } = netlist();

/** For each input: the delay before it rises, the time for which it is high, and its period. */
const PULSES: readonly (readonly [delay: number, high: number, period: number])[] = [
  [0, 5, 20],
  [10, 15, 40],
  [30, 35, 80],
  [70, 75, 160],
  [150, 155, 320],
];
/** Each input rises and falls by 5 V in this time. */
const EDGE: number = 5;

/** The times at which the slope of an input jumps. */
export const ADDER_STOPS: readonly number[] = Array.from({ length: 63 }, (_, k) => EDGE * (k + 1));

/** The current from drain to source, for a voltage `along` the channel that is not negative. */
function channelCurrent(kind: Kind, along: number, gate: number, bulk: number): number {
  const shift = kind.bodyEffect * (Math.sqrt(kind.potential - bulk) - Math.sqrt(kind.potential));
  const drive = Math.max(gate - kind.threshold - shift, 0);
  const used = Math.min(along, drive);
  return kind.gain * used * (2 * drive - used) * (1 + 0.02 * along);
}

function junctionCapacitance(voltage: number): number {
  return 0.24 * (voltage <= 0 ? 1 / Math.sqrt(1 - voltage / 0.87) : 1 + voltage / 1.74);
}

function circuit(): (t: number, y: Float64Array, out: Float64Array) => void {
  const [u, slope, currents, charges] = [0, 1, 2, 3].map(() => new Float64Array(CARRY + 1));
  u[SUPPLY] = SUPPLY_VOLTAGE;

  const flow = (from: number, to: number, current: number): void => {
    currents[from] -= current;
    currents[to] += current;
  };
  /** An end of the channel, and its bulk junction two nodes on. */
  const terminal = (inner: number, outer: number, gate: number): void => {
    const bulk = inner + 2;
    const reverse = u[bulk] - u[outer];
    flow(inner, outer, (u[inner] - u[outer]) / CHANNEL_RESISTANCE);
    flow(bulk, outer, reverse <= 0 ? 5e-11 * Math.expm1(reverse / 25.85) : 0);
    currents[bulk] -= (u[bulk] - BULK_VOLTAGE) / BULK_RESISTANCE;
    // The charge that an input induces enters as a current.
    const onGate = GATE_CAPACITANCE * (u[inner] - (gate < NODES ? u[gate] : 0));
    currents[inner] += GATE_CAPACITANCE * slope[gate];
    charges[inner] += onGate;
    charges[gate] -= onGate;
    const onJunction = junctionCapacitance(reverse) * (outer === SUPPLY ? u[bulk] : reverse);
    charges[bulk] += onJunction;
    charges[outer] -= onJunction;
  };

  const rhs = (t: number, y: Float64Array, out: Float64Array): void => {
    for (let i = 0; i < NODES; i++) u[i] = y[NODES + i];
    PULSES.forEach(([delay, high, period], k) => {
      const rising = (t % period) - delay;
      const falling = rising - EDGE - high;
      u[A0 + k] = Math.max(0, Math.min(rising, EDGE, EDGE - falling));
      slope[A0 + k] = Number(rising > 0 && rising <= EDGE) - Number(falling > 0 && falling <= EDGE);
    });
    currents.fill(0);
    charges.fill(0);
    for (const { first, kind, gate, source, drain } of TRANSISTORS) {
      terminal(first, source, gate);
      terminal(first + 1, drain, gate);
      const along = u[first + 1] - u[first];
      const current =
        along >= 0
          ? channelCurrent(kind, along, u[gate] - u[first], u[first + 2] - u[source])
          : -channelCurrent(kind, -along, u[gate] - u[first + 1], u[first + 3] - u[drain]);
      flow(first + 1, first, current);
    }
    for (const node of ADDER_OUTPUTS) charges[node] += OUTPUT_CAPACITANCE * u[node];
    // The published problem takes the last junction's charge in each NOR gate against a node of
    // the next gate, not against the output, and its reference solution depends on that.
    for (const node of NOR_OUTPUTS) {
      charges[node + 8] += junctionCapacitance(u[node + 8] - u[node]) * (u[node] - u[node + 10]);
    }
    for (let i = 0; i < NODES; i++) {
      out[i] = currents[i];
      out[NODES + i] = y[i] - charges[i];
    }
  };
  return rhs;
}

// prettier-ignore
const START_VOLTAGES: readonly number[] = [
  5, 5, -2.5, -2.5, 5, 0, 5, -2.5, -2.5, 0, 5, -2.5, -2.5,
  0.215858487, 4.988182208, -2.5, -2.5, 0.204040695, 0.011817792, 0.192222903, -2.5, -2.5,
  -0.228160952, 0.204040695, -2.5, -2.5, -0.228160952, 0, -0.228160952, -2.5, -2.5,
  5, 5, -2.5, -2.5, 5, 0, 5, -2.5, -2.5, 0, 5, -2.5, -2.5,
  0.215858484, 4.988182208, -2.5, -2.5, 0.204040692, 0.011817792, 0.192222901, -2.5, -2.5,
  -0.026041072, 0.204040692, -2.5, -2.5, -0.026041072, 0, -0.026041072, -2.5, -2.5,
  0.215858485, 4.988182208, -2.5, -2.5, 0.204040693, 0.011817792, 0.192222901, -2.5, -2.5,
  -0.026041072, 0.204040693, -2.5, -2.5, -0.026041072, 0, -0.026041072, -2.5, -2.5,
  5, 5, -2.5, -2.5, 5, 0, 5, -2.5, -2.5, 0, 5, -2.5, -2.5,
  0.215858481, 4.988182208, -2.5, -2.5, 0.204040689, 0.011817792, 0.192222898, -2.5, -2.5,
  4.734672533, 0.204040689, -2.5, -2.5, 4.734672533, 0, 4.734672533, -2.5, -2.5,
  5, 5, -2.5, -2.5, 5, -0.025968303, 5, -2.5, -2.5, -0.025968303, 0, -0.025968303, -2.5, -2.5,
  5, 5, -2.5, -2.5, 5, 4.744923533, 5, -2.5, -2.5, 4.744923533,
  0, 4.744923533, -2.5, -2.5, 0, 4.744923533, -2.5, -2.5,
  0.215858485, 4.988182208, -2.5, -2.5, 0.204040693, 0.011817792, 0.192222901, -2.5, -2.5,
  0.204040693, 0.204040693, -2.5, -2.5, 0.204040693, 0, 0.204040693, -2.5, -2.5,
  -0.026017362, 0.204040693, -2.5, -2.5, -0.026017362,
  -0.02601759, -0.026017362, -2.5, -2.5, -0.02601759, 0, -0.02601759, -2.5, -2.5,
];

/** Published voltages at t = 320, by component: the three outputs, then six nodes that float. */
export const ADDER_REFERENCE: readonly (readonly [component: number, value: number])[] = [
  [223, 0.2040419147264534],
  [304, 4.997238455712048],
  [322, 0.2038985905095614],
  [201, -0.2346742463623664],
  [232, -0.03679622453612054],
  [295, 0.9834666825678713],
  [309, 4.703273936740555],
  [340, -0.04789765786972171],
  [345, -0.05331888562403928],
];

/**
 * Solve it with `stopAt: ADDER_STOPS`, and with `rtol` and `atol` from 1e-6 up. From t = 5.01 it has
 * an unstable mode near 500 ± 27000i, which implicit steps damp only if they do not resolve it.
 */
export function twoBitAdder(): Problem & { y0: Float64Array } {
  const rhs = circuit();
  const y0 = new Float64Array(2 * NODES);
  const residual = new Float64Array(2 * NODES);
  y0.set(START_VOLTAGES, NODES);
  rhs(0, y0, residual);
  for (let i = 0; i < NODES; i++) y0[i] = -residual[NODES + i];
  const mass = Array.from(y0, (_, i) => (i < NODES ? 1 : 0));
  return { y0, tspan: [0, 320], mass, rhs };
}
