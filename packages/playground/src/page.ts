import type { Fact, Table } from '@gnomon-ode/study/internal';

// Names and messages come from the user's code, so they are only ever set as text.

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function element(tag: string, text: string, className: string = ''): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/** Draws a plot as wide as its place. */
export function showPlot(id: string, draw: (width: number) => string): void {
  const place = byId(id);
  // An empty plot is hidden, and so has no width yet.
  place.append(document.createElement('span'));
  const svg = draw(Math.max(300, place.clientWidth));
  place.replaceChildren(new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement);
}

export function showFacts(id: string, facts: readonly Fact[]): void {
  byId(id).replaceChildren(
    ...facts.flatMap(([label, value]) => [element('dt', label), element('dd', value)]),
  );
}

export function showTable(id: string, { columns, rows, numeric }: Table): void {
  const line = (tag: string, cells: readonly string[]): HTMLElement => {
    const row = document.createElement('tr');
    row.append(...cells.map((cell, k) => element(tag, cell, numeric.includes(k) ? 'numeric' : '')));
    return row;
  };
  byId(id).replaceChildren(line('th', columns), ...rows.map((cells) => line('td', cells)));
}

export function clear(...ids: string[]): void {
  for (const id of ids) byId(id).replaceChildren();
}

export function showError(message: string | undefined, line?: number): void {
  byId('fault').hidden = message === undefined;
  byId('error').textContent = line === undefined ? (message ?? '') : `Line ${line}: ${message}`;
  byId('show-line').hidden = line === undefined;
  byId('show-line').dataset.line = `${line}`;
}

export function showProgress(share: number, doing: string): void {
  byId<HTMLProgressElement>('progress').value = share;
  byId('status').textContent = doing;
}
