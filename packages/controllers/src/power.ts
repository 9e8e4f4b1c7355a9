const value: Float64Array = new Float64Array(1);
const words: Int32Array = new Int32Array(value.buffer);
const HIGH: number = new Uint8Array(Uint16Array.of(1).buffer)[0];

/**
 * x to the power `exponent`, for a positive finite x, to about six digits. That is plenty for a
 * step size, several times quicker than `Math.pow`, and the same on every JavaScript engine.
 */
export function roughPower(x: number, exponent: number): number {
  // x = 2^e m with m in [1/√2, √2), where the series of log m in (m − 1)/(m + 1) is short.
  value[0] = x;
  const e = (words[HIGH] - 0x3fe6a09e) >> 20;
  words[HIGH] -= e << 20;
  const s = (value[0] - 1) / (value[0] + 1);
  const s2 = s * s;
  const logM = s * (2 + s2 * (2 / 3) + s2 * s2 * (2 / 5 + s2 * (2 / 7)));
  const log2 = exponent * (e + logM * Math.LOG2E);
  if (!(log2 > -1000 && log2 < 1000)) return 2 ** log2;

  const whole = Math.floor(log2 + 0.5);
  const r = (log2 - whole) * Math.LN2;
  const r2 = r * r;
  value[0] = 1 + r + r2 * (1 / 2 + r * (1 / 6)) + r2 * r2 * (1 / 24 + r * (1 / 120) + r2 / 720);
  words[HIGH] += whole << 20;
  return value[0];
}
