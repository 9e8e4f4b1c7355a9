import { javascript } from '@codemirror/lang-javascript';
import type { MethodInfo } from '@gnomon-ode/core';
import { getMethod, listMethods, listParts } from '@gnomon-ode/gnomon';
import { basicSetup, EditorView } from 'codemirror';
import type { Setup } from './load.js';
import { byId } from './page.js';
import type { Adjustment } from './parameters.js';
import { PROBLEMS } from './presets.js';

export class Editor {
  private view: EditorView;
  private readonly open: (doc: string) => EditorView;

  /** `onEdit` is called for the visitor's edits, and not when `text` is set. */
  constructor(id: string, label: string, onEdit: () => void) {
    const extensions = [
      basicSetup,
      javascript({ typescript: true }),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': label }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && onEdit()),
    ];
    this.open = (doc) => new EditorView({ parent: byId(id), doc, extensions });
    this.view = this.open('');
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** The undo history starts anew, so that undoing never brings back the code of another file. */
  set text(doc: string) {
    this.view.destroy();
    this.view = this.open(doc);
  }

  selectLine(number: number): void {
    const { doc } = this.view.state;
    const { from, to } = doc.line(Math.max(1, Math.min(number, doc.lines)));
    this.view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    this.view.focus();
  }
}

/** The menus that set an option. Their first entry leaves it to the problem. */
export const OPTION_MENUS = ['method', 'linear-solver', 'rtol', 'vectors'] as const;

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
  menu('problem').prepend(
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

/** The menus that are not at their default. */
export function readMenus(): Record<string, string> {
  const chosen = OPTION_MENUS.filter((id) => menu(id).value !== '');
  return Object.fromEntries(chosen.map((id) => [id, menu(id).value]));
}

export function setMenus(values: Record<string, string>): void {
  for (const id of OPTION_MENUS) {
    menu(id).value = values[id] ?? '';
    if (menu(id).selectedIndex < 0) menu(id).value = '';
  }
}

export function readSetup(source: string, adjustments: readonly Adjustment[]): Setup {
  const [method, linearSolver, rtol, vectors] = OPTION_MENUS.map(
    (id) => menu(id).value || undefined,
  );
  return {
    source,
    adjustments,
    method,
    linearSolver,
    vectors,
    rtol: rtol ? Number(rtol) : undefined,
  };
}
