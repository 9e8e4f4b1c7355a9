import { solutionPlot } from '@gnomon-ode/plots/internal';
import { Trace } from '@gnomon-ode/study/internal';
import { byId, showPlot } from './page.js';
import type { Progress } from './solve-run.js';

/** One component against another, with a menu for each axis. */
export class PhasePlot {
  /** The visitor's choice of components. Names that the problem lacks are passed over. */
  chosen: readonly string[] = [];
  private readonly menus: HTMLSelectElement[] = ['phase-x', 'phase-y'].map((id) =>
    byId<HTMLSelectElement>(id),
  );
  private listed: string = '';

  constructor(onChange: () => void) {
    for (const menu of this.menus) {
      menu.onchange = () => {
        this.chosen = this.menus.map(({ value }) => value);
        onChange();
      };
    }
  }

  draw(progress: Progress | undefined, solution: Trace): void {
    byId('phase-card').hidden = progress?.phase === undefined;
    if (progress?.phase === undefined) return;
    const { view, phase } = progress;
    const names = phase.map((own, k) =>
      view.names.includes(this.chosen[k]) ? this.chosen[k] : own,
    );
    const listed = JSON.stringify(view.names);
    for (const [k, menu] of this.menus.entries()) {
      if (listed !== this.listed) menu.replaceChildren(...view.names.map((x) => new Option(x, x)));
      menu.value = names[k];
    }
    this.listed = listed;
    const [x, y] = names.map((name) => view.names.indexOf(name));
    const rows = solution.rows.map((row) => Float64Array.of(row[x], row[y]));
    const pair = Object.assign(new Trace(), { t: solution.t, rows });
    showPlot('phase', (width) => {
      const options = { title: 'Phase plot', width, height: Math.min(400, width) };
      return solutionPlot({ ...view, kind: 'phase', names }, pair, options);
    });
  }
}
