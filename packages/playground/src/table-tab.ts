import { stabilityPlot } from '@gnomon-ode/plots/internal';
import { readTable, reportOn } from '@gnomon-ode/study/internal';
import { byId, clear, showFacts, showPlot, showTable } from './page.js';

/** A table that misses what it claims is still shown, and the fault is thrown afterwards. */
export function tableTab(text: string): void {
  clear('stability', 'orders', 'violations', 'unlisted');
  const { table, fault } = readTable(text, 'input');
  const { facts, violations, unlisted, hasStability } = reportOn(table);
  showFacts('orders', facts);
  showTable('violations', violations);
  byId('unlisted').textContent = unlisted > 0 ? `and ${unlisted} more` : '';
  const title = table.name ? `Stability region of ${table.name}` : 'Stability region';
  if (hasStability)
    showPlot('stability', (width) => stabilityPlot(table, { title, width, height: 460 }));
  else byId('stability').textContent = 'This kind of table has no stability function.';
  if (fault !== undefined) throw new Error(fault);
}
