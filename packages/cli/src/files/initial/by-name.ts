import {
  bareName,
  isNumber,
  isText,
  isTimeLabel,
  tidyName,
  transpose,
  type Cell,
  type Grid,
  type Reading,
  type Refuse,
} from '../csv/cells.js';

/** A row or a column that holds names of components. */
interface Heading {
  labels: Cell[];
  /** For each component, where its name stands among the labels. */
  places: (number[] | undefined)[];
  matches: number;
  /** The rows or columns that may hold its values. */
  records: () => Grid;
}

/** A name marked as an initial value, as in S0, S_0, S(0), S_init or "initial S". */
const MARKED: RegExp =
  /^init(?:ial)?[ _.]+(.+)$|^(.+?)[ _.]?(?:0|₀|\((?:t ?= ?)?0\)|init|initial|start)(?: [([].*)?$/i;

function unmarked(cell: Cell): Cell {
  const [, after, before] = (isText(cell) && MARKED.exec(cell.text)) || [];
  return (after ?? before) ? { ...cell, text: after ?? before } : cell;
}

function placesOf(names: readonly string[], labels: Cell[]): Heading['places'] {
  const [exact, near] = [tidyName, bareName].map((key) => {
    const places = new Map<string, number[]>();
    for (const [k, label] of labels.entries()) {
      if (!isText(label)) continue;
      if (!places.get(key(label.text))?.push(k)) places.set(key(label.text), [k]);
    }
    return places;
  });
  const taken = new Set(names.flatMap((name) => exact.get(tidyName(name)) ?? []));
  // A temperature T is not the time.
  const isFree = (k: number): boolean => !taken.has(k) && labels[k].text !== 't';
  return names.map((name) => {
    const places = exact.get(tidyName(name)) ?? near.get(bareName(name))?.filter(isFree);
    return places?.length ? places : undefined;
  });
}

function findHeading(grid: Grid, names: readonly string[]): Heading | undefined {
  let best: Heading | undefined;
  for (const lines of [grid, transpose(grid)]) {
    for (const [index, labels] of lines.entries()) {
      const texts = labels.filter(isText).length;
      const hasOwnValue = lines === grid && index === grid.length - 1 && labels.some(isNumber);
      if (texts < Math.min(2, names.length) || hasOwnValue) continue;
      const places = placesOf(names, labels);
      const matches = places.filter(Boolean).length;
      // A title may hold one name by chance.
      if (matches <= (best?.matches ?? 0) || (matches === 1 && texts < names.length)) continue;
      const records = (): Grid =>
        lines === grid ? grid.slice(index + 1) : lines.toSpliced(index, 1);
      best = { labels, places, matches, records };
    }
  }
  return best;
}

/**
 * The state from a file that names the components, across or down and in any order.
 * @param binding Whether the names are the problem's own, so that a file must have all or none.
 */
export function readByName(
  grid: Grid,
  names: readonly string[],
  binding: boolean,
  refuse: Refuse,
): Reading | undefined {
  const complete = (found: Heading | undefined): Heading | undefined =>
    found?.matches === names.length ? found : undefined;
  const literal = findHeading(grid, names);
  const heading =
    complete(literal) ??
    (binding
      ? (complete(
          findHeading(
            grid.map((row) => row.map(unmarked)),
            names,
          ),
        ) ?? literal)
      : undefined);
  if (heading === undefined) return undefined;
  const { labels } = heading;
  const seen = new Set<number>();
  const places = heading.places.map((found, i) => {
    if (found === undefined) return refuse(`it names other components, but not "${names[i]}".`);
    if (found.length > 1 || seen.has(found[0])) refuse(`the name "${names[i]}" occurs twice.`);
    seen.add(found[0]);
    return found[0];
  });
  const time = labels.findIndex((label, k) => !seen.has(k) && isTimeLabel(label));
  const others = heading.records();
  const records = others.filter((cells) => [time, ...places].some((k) => isNumber(cells[k])));
  const last = records.at(-1) ?? others[0] ?? refuse('it has names, but no values.');
  if (records.length > 1 && time < 0) {
    refuse(
      `it has ${records.length} values for each name. Keep one, or add a time t to take the last.`,
    );
  }
  const stray = last.find((cell, k) => k > places[0] && isNumber(cell) && labels[k].text === '');
  if (stray)
    refuse(`line ${stray.line} has more values than there are names. Are its commas decimal?`);
  return { cells: places.map((k) => last[k]), time: last[time] };
}
