import type { Cell, Refuse } from '../csv/cells.js';

const MOST_SHOWN: number = 6;

function listed(words: readonly string[]): string {
  return [...words.slice(0, MOST_SHOWN), ...(words.length > MOST_SHOWN ? ['…'] : [])].join(',');
}

/** Whether one word could be short for the other, as I is for Infected. */
function resembles(a: string, b: string): boolean {
  const [short, long] = [a, b]
    .map((word) => word.toUpperCase())
    .sort((x, y) => x.length - y.length);
  return long.startsWith(short) && !/\d/.test(long.charAt(short.length));
}

/**
 * Labels that are not the problem's names leave only the order of the values to go by. This returns
 * a warning about that, or refuses the file if the labels suggest another order.
 */
export function judgeUnmatchedLabels(
  labels: readonly Cell[],
  names: readonly string[],
  refuse: Refuse,
): string {
  const texts = labels.map(({ text }) => text);
  const mismatch = `its labels "${listed(texts)}" are not the problem's names, "${listed(names)}"`;
  // The search is quadratic, and nobody types the labels of a large state.
  for (const [i, text] of texts.slice(0, 100).entries()) {
    const likely = resembles(text, names[i])
      ? undefined
      : names.find((name) => resembles(text, name));
    if (likely === undefined) continue;
    refuse(
      `${mismatch}, and "${text}" stands in the place of ${names[i]} but suggests ${likely}. Use the problem's names.`,
    );
  }
  return `${mismatch}, so its values are taken in that order.`;
}
