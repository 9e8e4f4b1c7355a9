/** Bundlers turn a module's constants into variables. V8 folds those of a closure into the code. */
function tabulatedPower(): (x: number, exponent: number) => number {
  const value = new Float64Array(1);
  const words = new Int32Array(value.buffer);
  const HIGH = new Uint8Array(Uint16Array.of(1).buffer)[0];
  // Beyond 2 to the power ± this, which no step-size rule goes, Math.pow takes over.
  const RANGE = 128;
  // The tables have PARTS entries in an octave.
  const BITS = 5;
  const PARTS = 1 << BITS;

  const table = (length: number, entry: (k: number) => number): Float64Array =>
    new Float64Array(length).map((_, k) => entry(k));
  const OCTAVES = table(2 * RANGE + 1, (k) => 2 ** (k - RANGE));
  const INVERSES = table(PARTS, (k) => 1 / (1 + (k + 0.5) / PARTS));
  // Rounding to single precision hides the last bits, in which engines differ.
  const LOGARITHMS = table(PARTS, (k) => Math.fround(-Math.log2(INVERSES[k])));
  const ROOTS = table(PARTS, (k) => Math.fround(2 ** ((k + 0.5) / PARTS)));

  return (x, exponent) => {
    value[0] = x;
    const high = words[HIGH];
    const octave = (high >> 20) - 1023;
    if (octave < -RANGE || octave > RANGE) return x ** exponent;
    // x = 2^octave (1 + s) / INVERSES[part], and a short series gives the logarithm of 1 + s.
    const part = (high >> (20 - BITS)) & (PARTS - 1);
    const s = x * OCTAVES[RANGE - octave] * INVERSES[part] - 1;
    const rest = Math.LOG2E * s + s * s * (s * (Math.LOG2E / 3) - Math.LOG2E / 2);
    const parts = exponent * PARTS * (octave + LOGARITHMS[part] + rest) + RANGE * PARTS;
    if (!(parts > 0 && parts < 2 * RANGE * PARTS)) return x ** exponent;

    const whole = parts | 0;
    const r = (parts - (whole + 0.5)) * (Math.LN2 / PARTS);
    return OCTAVES[whole >> BITS] * ROOTS[whole & (PARTS - 1)] * (1 + r + 0.5 * r * r);
  };
}

/**
 * x to the power `exponent`, for a positive finite x, to about six digits. That is plenty for a
 * step size, several times quicker than `Math.pow`, and the same on every JavaScript engine.
 */
export const roughPower: (x: number, exponent: number) => number = /* @__PURE__ */ tabulatedPower();
