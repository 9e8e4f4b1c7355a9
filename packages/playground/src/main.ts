import { formatMethodFile, getMethod } from '@gnomon-ode/gnomon';
import { compareTab } from './compare-tab.js';
import {
  Editor,
  fillMenus,
  menu,
  OPTION_MENUS,
  readMenus,
  readSetup,
  setMenus,
} from './controls.js';
import { addSvgButtons } from './downloads.js';
import {
  fragmentOf,
  freshDraft,
  SHARE_PREFIX,
  sharedDraft,
  storedDraft,
  storeDraft,
  type Draft,
} from './draft.js';
import { byId, showProgress } from './page.js';
import { PhasePlot } from './phase-plot.js';
import { PROBLEMS, SAMPLE_TABLE } from './presets.js';
import { Runner } from './runner.js';
import { Sliders } from './sliders.js';
import { SolveTab } from './solve-tab.js';
import { tableTab } from './table-tab.js';

/** The keys of the drafts that are not example problems. */
const SHARED: string = 'shared';
const TABLE: string = 'table';

const runner: Runner = new Runner();
const source: Editor = new Editor('source', 'Problem file', save);
const table: Editor = new Editor('table-source', 'Method file', () =>
  store(TABLE, freshDraft(table.text), SAMPLE_TABLE),
);
const sliders: Sliders = new Sliders(() => {
  save();
  runner.startSoon(runOpenTab);
});
const phase: PhasePlot = new PhasePlot(() => {
  save();
  solveTab.redraw();
});
const solveTab: SolveTab = new SolveTab(sliders, phase);
const tabs: HTMLElement[] = [...document.querySelectorAll<HTMLElement>('[role=tab]')];
/** The key of the open draft. Code from a link has none until the visitor agrees to run it. */
let openKey: string | undefined;

function currentDraft(): Draft {
  const { adjustments } = sliders;
  return { version: 1, source: source.text, menus: readMenus(), adjustments, phase: phase.chosen };
}

/** An unchanged example is not stored, so that a later version of it can take its place. */
function store(key: string, draft: Draft, original: string | undefined): void {
  const unchanged =
    original !== undefined && JSON.stringify(draft) === JSON.stringify(freshDraft(original));
  byId('unsaved').hidden = storeDraft(key, unchanged ? undefined : draft);
}

function save(): void {
  if (!byId('shared-link').hidden) void writeLink();
  if (openKey !== undefined) store(openKey, currentDraft(), PROBLEMS[openKey]?.source);
}

async function runOpenTab(signal: AbortSignal): Promise<void> {
  const { tab } = document.body.dataset;
  if (tab === 'table') return tableTab(table.text);
  if (openKey === undefined) return;
  const setup = readSetup(source.text, sliders.adjustments);
  return tab === 'solve' ? solveTab.solve(setup, signal) : compareTab(setup, signal);
}

async function run(): Promise<void> {
  await runner.start(runOpenTab);
  if (openKey === undefined && document.body.dataset.tab !== 'table') showProgress(0, 'Not run');
}

function setKey(key: string | undefined): void {
  openKey = key;
  menu('problem').value = key ?? SHARED;
  byId('consent').hidden = key !== undefined;
  byId('reset').hidden = (key ?? SHARED) === SHARED;
  byId('shared-option').hidden = key !== undefined && storedDraft(SHARED) === undefined;
  if (key !== undefined) history.replaceState(null, '', `#${key}`);
}

function openDraft(key: string | undefined, draft: Draft): void {
  setKey(key);
  source.text = draft.source;
  setMenus(draft.menus);
  sliders.reset(draft.adjustments);
  phase.chosen = draft.phase;
  byId('shared-link').hidden = byId('bad-link').hidden = true;
  solveTab.clear();
  void run();
}

function openProblem(name: string): void {
  const shared = name === SHARED ? storedDraft(SHARED) : undefined;
  if (shared) return openDraft(SHARED, shared);
  const key = Object.hasOwn(PROBLEMS, name) ? name : 'lorenz';
  openDraft(key, storedDraft(key) ?? freshDraft(PROBLEMS[key].source));
}

async function openAddress(): Promise<void> {
  const { hash } = location;
  if (!hash.startsWith(SHARE_PREFIX)) return openProblem(hash.slice(1));
  const draft = await sharedDraft(hash);
  if (location.hash !== hash) return;
  if (draft) {
    selectTab(tabs[0]);
    return openDraft(undefined, draft);
  }
  openProblem('');
  byId('bad-link').hidden = false;
}

function selectTab(chosen: HTMLElement): void {
  for (const tab of tabs) tab.ariaSelected = `${tab === chosen}`;
  document.body.dataset.tab = chosen.dataset.tab;
}

async function writeLink(): Promise<HTMLInputElement> {
  const link = byId<HTMLInputElement>('link');
  link.value = new URL(await fragmentOf(currentDraft()), location.href).href;
  byId('link-note').textContent = 'Copy this link';
  return link;
}

async function share(): Promise<void> {
  const link = await writeLink();
  byId('shared-link').hidden = false;
  link.select();
  // There is no clipboard over plain HTTP, and the visitor may refuse it.
  await navigator.clipboard?.writeText(link.value).then(
    () => (byId('link-note').textContent = 'This link is on your clipboard'),
    () => {},
  );
}

fillMenus();
addSvgButtons();
table.text = storedDraft(TABLE)?.source ?? SAMPLE_TABLE;
for (const tab of tabs) {
  tab.onclick = () => {
    selectTab(tab);
    void run();
  };
}
for (const id of OPTION_MENUS) {
  menu(id).onchange = () => {
    save();
    void run();
  };
}
menu('problem').onchange = () => openProblem(menu('problem').value);
menu('table-preset').onchange = () => {
  const { value } = menu('table-preset');
  table.text = value ? formatMethodFile(getMethod(value)) : SAMPLE_TABLE;
  store(TABLE, freshDraft(table.text), SAMPLE_TABLE);
  void run();
};
byId('run').onclick = run;
byId('cancel').onclick = () => runner.cancel();
byId('share').onclick = share;
byId('csv').onclick = () => runner.start((signal) => solveTab.downloadCsv(signal));
byId('show-line').onclick = () => source.selectLine(Number(byId('show-line').dataset.line));
byId('reset').onclick = () => {
  const key = menu('problem').value;
  if (source.text !== PROBLEMS[key].source && !confirm('Discard your edits to this problem?'))
    return;
  storeDraft(key, undefined);
  openProblem(key);
};
byId('agree').onclick = () => {
  setKey(SHARED);
  save();
  byId('shared-option').hidden = false;
  void run();
};
byId('decline').onclick = () => openProblem('');
addEventListener('resize', () => solveTab.redraw());
addEventListener('hashchange', openAddress);
addEventListener(
  'keydown',
  (event) => {
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    void run();
  },
  { capture: true },
);
void openAddress();
