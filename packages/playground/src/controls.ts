import { javascript } from '@codemirror/lang-javascript';
import type { MethodInfo } from '@gnomon-ode/core';
import { getMethod, listMethods, listParts } from '@gnomon-ode/gnomon';
import { basicSetup, EditorView } from 'codemirror';
import { byId } from './page.js';
import { PROBLEMS } from './presets.js';
import type { Setup } from './worker.js';

export class Editor {
  private readonly view: EditorView;

  constructor(id: string, label: string) {
    const labelled = EditorView.contentAttributes.of({ 'aria-label': label });
    const extensions = [
      basicSetup,
      javascript({ typescript: true }),
      EditorView.lineWrapping,
      labelled,
    ];
    this.view = new EditorView({ parent: byId(id), extensions });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(insert: string) {
    const changes = { from: 0, to: this.view.state.doc.length, insert };
    this.view.dispatch({ changes, selection: { anchor: 0 }, scrollIntoView: true });
  }
}

/** The menus that set an option. Their first entry leaves it to the problem. */
const OPTION_MENUS = ['method', 'linear-solver', 'rtol', 'vectors'] as const;

export function menu(id: string): HTMLSelectElement {
  return byId<HTMLSelectElement>(id);
}

function byFamily(methods: MethodInfo[]): HTMLElement[] {
  return [...new Set(methods.map(({ family }) => family))].map((label) => {
    const group = Object.assign(document.createElement('optgroup'), { label });
    const members = methods.filter(({ family }) => family === label);
    group.append(...members.map(({ name }) => new Option(name, name)));
    return group;
  });
}

export function fillMenus(): void {
  const entries = (names: string[]): HTMLElement[] => names.map((name) => new Option(name, name));
  const methods = listMethods();
  menu('problem').append(
    ...Object.entries(PROBLEMS).map(([key, { label }]) => new Option(label, key)),
  );
  for (const id of OPTION_MENUS) menu(id).append(new Option('default', ''));
  menu('method').append(...byFamily(methods));
  menu('linear-solver').append(...entries(listParts('linearSolvers')));
  menu('rtol').append(...entries(Array.from({ length: 11 }, (_, k) => `1e-${k + 2}`)));
  menu('vectors').append(...entries(listParts('vectors')));
  const withTable = methods.filter(({ name }) => getMethod(name).table !== undefined);
  menu('table-preset').append(new Option('a sample', ''), ...byFamily(withTable));
}

export function resetMenus(): void {
  for (const id of OPTION_MENUS) menu(id).value = '';
}

export function readSetup(source: string): Setup {
  const [method, linearSolver, rtol, vectors] = OPTION_MENUS.map(
    (id) => menu(id).value || undefined,
  );
  return { source, method, linearSolver, vectors, rtol: rtol ? Number(rtol) : undefined };
}
