import { linePlot } from '@gnomon-ode/plots';
import { solutionPlot } from '@gnomon-ode/plots/internal';
import { formatSeconds, statisticsFacts, Trace } from '@gnomon-ode/study/internal';
import { byId, clear, showFacts, showPlot, showProgress } from './page.js';
import { Session } from './session.js';
import type { Progress } from './solve-run.js';
import type { Setup } from './worker.js';

const FRAME_MILLISECONDS: number = 50;
/** Frames for which the end of an animation stays before it starts again. */
const FINAL_PAUSE: number = 20;

/** Shows one run: as it goes, and afterwards as a film if it is a field. */
class Display {
  private readonly solution: Trace = new Trace();
  private readonly steps: Trace = new Trace();
  /** The least and the most of each field so far, so that the colours keep their meaning. */
  private readonly ranges: [number, number][] = [];
  private readonly slider: HTMLInputElement = byId<HTMLInputElement>('frame');
  private latest: Progress | undefined;
  private stale: boolean = false;
  private playing: boolean = true;
  private position: number = 0;
  private timer: number = 0;

  constructor() {
    byId('player').hidden = true;
    byId('play').onclick = () => this.play(!this.playing);
    this.slider.oninput = () => {
      this.play(false);
      this.position = this.slider.valueAsNumber;
      this.drawSolution();
    };
    this.play(true);
    this.tick();
  }

  add(progress: Progress): void {
    const { view, samples, steps } = (this.latest = progress);
    for (const [t, size] of steps) this.steps.add(t, Float64Array.of(size));
    for (const [t, row] of samples) {
      this.solution.add(t, row);
      if (view.kind === 'field') this.widenRanges(row, view.names.length);
    }
    this.stale = true;
    showProgress(progress.share, `${Math.floor(100 * progress.share)}%`);
  }

  draw(): void {
    const { latest, steps } = this;
    this.stale = false;
    const warnings = latest?.warnings ?? [];
    byId('warnings').hidden = warnings.length === 0;
    byId('warnings').textContent = warnings.map(({ message }) => `Warning: ${message}`).join('\n');
    if (latest === undefined) return clear('solution', 'step-sizes', 'statistics');
    this.drawSolution();
    const series = [
      { x: steps.t, y: steps.rows.map(([size]) => size), markers: steps.t.length < 100 },
    ];
    const axes = { x: { label: 't', log: latest.view.logT }, y: { label: 'step size', log: true } };
    showPlot('step-sizes', (width) =>
      linePlot({ title: 'Step sizes', ...axes, series, width, height: 290 }),
    );
    showFacts('statistics', [
      ['time', formatSeconds(latest.seconds)],
      ...statisticsFacts(latest.stats),
      ['vectors', latest.simd ? 'SIMD' : 'plain'],
    ]);
  }

  close(): void {
    clearTimeout(this.timer);
  }

  private widenRanges(row: Float64Array, fields: number): void {
    row.forEach((value, i) => {
      const range = (this.ranges[Math.floor((i * fields) / row.length)] ??= [value, value]);
      range[0] = Math.min(range[0], value);
      range[1] = Math.max(range[1], value);
    });
  }

  private play(playing: boolean): void {
    this.playing = playing;
    byId('play').textContent = playing ? 'Pause' : 'Play';
  }

  private tick(): void {
    const { latest, solution } = this;
    const start = performance.now();
    const visible = document.body.dataset.tab === 'solve';
    const moves = visible && this.playing && latest?.view.kind === 'field';
    if (moves) {
      const length = solution.t.length;
      const growing = !byId('progress').hidden;
      const next = this.position + 1;
      this.position = growing ? Math.min(next, length - 1) : next % (length + FINAL_PAUSE);
    }
    if (visible && this.stale) this.draw();
    else if (moves && this.position < solution.t.length) this.drawSolution();
    // Drawing takes at most half of the page's time.
    const spent = performance.now() - start;
    this.timer = window.setTimeout(() => this.tick(), Math.max(spent, FRAME_MILLISECONDS - spent));
  }

  private drawSolution(): void {
    const { latest, solution, slider } = this;
    if (latest === undefined) return;
    const { view } = latest;
    const frame = Math.min(this.position, solution.t.length - 1);
    byId('player').hidden = view.kind !== 'field';
    slider.max = `${solution.t.length - 1}`;
    slider.value = `${frame}`;
    const usable = this.ranges.every(([low, high]) => low < high && (low > 0 || !view.logY));
    const title = view.kind === 'lines' || view.kind === 'phase' ? 'Solution' : undefined;
    const options = { title, frame, ranges: usable ? this.ranges : undefined };
    const height = view.kind === 'field' ? undefined : 400;
    showPlot('solution', (width) => solutionPlot(view, solution, { ...options, width, height }));
  }
}

let display: Display | undefined;

export function redrawSolution(): void {
  display?.draw();
}

export async function solveTab(setup: Setup, signal: AbortSignal): Promise<void> {
  display?.close();
  const own = (display = new Display());
  try {
    const session = await Session.start(setup, signal);
    session.onProgress = (progress) => own.add(progress);
    await session.call('solve', undefined);
  } finally {
    if (display === own) own.draw();
  }
}
