/** The three-point slope at an end, limited so that the cubic stays monotone there. */
function endSlope(width: number, nextWidth: number, secant: number, nextSecant: number): number {
  const slope = secant + (width * (secant - nextSecant)) / (width + nextWidth);
  if (Math.sign(slope) !== Math.sign(secant)) return 0;
  return Math.abs(slope) > 3 * Math.abs(secant) ? 3 * secant : slope;
}

/**
 * Slopes for a piecewise cubic that is monotone between samples, so that measured rain or light
 * never turns negative. Each is a weighted harmonic mean of two secants (Fritsch and Butland, 1984).
 */
export function monotoneSlopes(times: Float64Array, values: Float64Array): Float64Array {
  const last = times.length - 1;
  const slopes = new Float64Array(times.length);
  const width = (i: number): number => times[i + 1] - times[i];
  const secant = (i: number): number => (values[i + 1] - values[i]) / width(i);
  if (last < 2) return last === 1 ? slopes.fill(secant(0)) : slopes;
  for (let i = 1; i < last; i++) {
    if (Math.sign(secant(i - 1)) * Math.sign(secant(i)) <= 0) continue;
    const before = width(i - 1) + 2 * width(i);
    const after = 2 * width(i - 1) + width(i);
    slopes[i] = (before + after) / (before / secant(i - 1) + after / secant(i));
  }
  slopes[0] = endSlope(width(0), width(1), secant(0), secant(1));
  slopes[last] = endSlope(width(last - 1), width(last - 2), secant(last - 1), secant(last - 2));
  return slopes;
}
