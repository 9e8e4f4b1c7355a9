import { formatMethodFile, getMethod } from '@gnomon-ode/gnomon';
import { compareTab } from './compare-tab.js';
import { Editor, fillMenus, menu, readSetup, resetMenus } from './controls.js';
import { byId, showError, showProgress } from './page.js';
import { PROBLEMS, SAMPLE_TABLE } from './presets.js';
import { redrawSolution, solveTab } from './solve-tab.js';
import { tableTab } from './table-tab.js';

const source: Editor = new Editor('source', 'Problem file');
const table: Editor = new Editor('table-source', 'Method file');
const tabs: HTMLElement[] = [...document.querySelectorAll<HTMLElement>('[role=tab]')];
let current: AbortController | undefined;

function setBusy(busy: boolean): void {
  byId<HTMLButtonElement>('cancel').disabled = !busy;
  byId('progress').hidden = !busy;
}

/** Does what the open tab is for, in place of whatever is running. */
async function run(): Promise<void> {
  current?.abort();
  const own = (current = new AbortController());
  const { tab } = document.body.dataset;
  let [status, message]: [string, string?] = ['Done'];
  showError(undefined);
  showProgress(0, 'Starting');
  setBusy(true);
  try {
    if (tab === 'table') tableTab(table.text);
    else await (tab === 'solve' ? solveTab : compareTab)(readSetup(source.text), own.signal);
  } catch (error) {
    [status, message] = own.signal.aborted ? ['Cancelled'] : ['Failed', (error as Error).message];
  }
  // This ends its workers.
  own.abort();
  if (current !== own) return;
  setBusy(false);
  showError(message);
  showProgress(1, status);
}

function openProblem(name: string): void {
  const key = Object.hasOwn(PROBLEMS, name) ? name : 'lorenz';
  menu('problem').value = key;
  source.text = PROBLEMS[key].source;
  history.replaceState(null, '', `#${key}`);
  resetMenus();
  void run();
}

function openTab(chosen: HTMLElement): void {
  for (const tab of tabs) tab.ariaSelected = `${tab === chosen}`;
  document.body.dataset.tab = chosen.dataset.tab;
  void run();
}

fillMenus();
table.text = SAMPLE_TABLE;
for (const tab of tabs) tab.onclick = () => openTab(tab);
for (const select of document.querySelectorAll('select')) select.onchange = run;
menu('problem').onchange = () => openProblem(menu('problem').value);
menu('table-preset').onchange = () => {
  const { value } = menu('table-preset');
  table.text = value ? formatMethodFile(getMethod(value)) : SAMPLE_TABLE;
  void run();
};
byId('run').onclick = run;
byId('cancel').onclick = () => current?.abort();
addEventListener('resize', redrawSolution);
addEventListener('hashchange', () => openProblem(location.hash.slice(1)));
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
openProblem(location.hash.slice(1));
