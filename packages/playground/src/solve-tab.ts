import { linePlot } from '@gnomon-ode/plots';
import { solutionPlot } from '@gnomon-ode/plots/internal';
import { formatSeconds, statisticsFacts, Trace } from '@gnomon-ode/study/internal';
import { download } from './downloads.js';
import { heatMaps, profiles, type Range } from './field-plots.js';
import type { Setup } from './load.js';
import { byId, clear, showFacts, showPlot, showProgress } from './page.js';
import type { PhasePlot } from './phase-plot.js';
import { Session } from './session.js';
import type { Sliders } from './sliders.js';
import type { Progress } from './solve-run.js';

const FRAME_MILLISECONDS: number = 50;
const FRAMES: number = 120;
/** Frames for which the end of an animation stays before it starts again. */
const FINAL_PAUSE: number = 20;

/** Shows one run as it goes, and plays it as an animation if it is a field. */
class Display {
  private readonly solution: Trace = new Trace();
  private readonly steps: Trace = new Trace();
  private readonly ranges: Range[] = [];
  private readonly slider: HTMLInputElement = byId<HTMLInputElement>('frame');
  /** The rows of the solution that the animation shows. */
  private frames: number[] = [];
  private latest: Progress | undefined;
  private stale: boolean = false;
  private playing: boolean = true;
  private position: number = 0;
  private timer: number = 0;

  constructor(private readonly phase: PhasePlot) {
    byId('play').onclick = () => this.play(!this.playing);
    this.slider.oninput = () => {
      this.play(false);
      this.position = this.slider.valueAsNumber;
      this.drawFrame();
    };
    this.play(true);
    this.tick();
  }

  add(progress: Progress): void {
    const { view, samples, steps, span } = (this.latest = progress);
    for (const [t, size] of steps) this.steps.add(t, Float64Array.of(size));
    for (const [t, row] of samples) {
      this.solution.add(t, row);
      if (view.kind !== 'lines') this.widenRanges(row, view.names.length);
    }
    // In one dimension every step is a row, and showing them all would make time run unevenly.
    const { t } = this.solution;
    const all = view.kind === 'field' || !Number.isFinite(span);
    const slot = (i: number): number => Math.floor((FRAMES * (t[i] - t[0])) / span);
    const isFrame = (i: number): boolean => all || i === 0 || slot(i) !== slot(i - 1);
    this.frames = view.kind === 'lines' ? [] : [...t.keys()].filter(isFrame);
    this.stale = true;
    showProgress(progress.share, `${Math.floor(100 * progress.share)}%`);
  }

  draw(): void {
    const { latest, solution, steps, ranges } = this;
    this.stale = false;
    const warnings = latest?.warnings ?? [];
    byId('warnings').hidden = warnings.length === 0;
    byId('warnings').textContent = warnings.map(({ message }) => `Warning: ${message}`).join('\n');
    byId('player').hidden = this.frames.length === 0;
    this.phase.draw(latest, solution);
    clear('profile');
    if (latest === undefined) return clear('solution', 'step-sizes', 'statistics');
    const { view } = latest;
    if (view.kind === 'lines') {
      showPlot('solution', (width) =>
        solutionPlot(view, solution, { title: 'Solution', width, height: Math.min(360, width) }),
      );
    } else if (view.kind === 'history') {
      showPlot('solution', (width) => heatMaps(view, solution, 0, ranges, width));
    }
    this.drawFrame();
    const series = [
      { x: steps.t, y: steps.rows.map(([size]) => size), markers: steps.t.length < 100 },
    ];
    const axes = { x: { label: 't', log: view.logT }, y: { label: 'step size', log: true } };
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
    const { length } = this.frames;
    const start = performance.now();
    const visible = document.body.dataset.tab === 'solve';
    const moves = visible && this.playing && length > 0;
    if (moves) {
      const growing = !byId('progress').hidden;
      const next = this.position + 1;
      this.position = growing ? Math.min(next, length - 1) : next % (length + FINAL_PAUSE);
    }
    if (visible && this.stale) this.draw();
    else if (moves && this.position < length) this.drawFrame();
    // Drawing takes at most half of the page's time.
    const spent = performance.now() - start;
    this.timer = window.setTimeout(() => this.tick(), Math.max(spent, FRAME_MILLISECONDS - spent));
  }

  private drawFrame(): void {
    const { latest, solution, slider, frames, ranges } = this;
    if (latest === undefined || frames.length === 0) return;
    const { view } = latest;
    const position = Math.min(this.position, frames.length - 1);
    slider.max = `${frames.length - 1}`;
    slider.value = `${position}`;
    const draw = view.kind === 'field' ? heatMaps : profiles;
    showPlot(view.kind === 'field' ? 'solution' : 'profile', (width) =>
      draw(view, solution, frames[position], ranges, width),
    );
  }
}

export class SolveTab {
  private display: Display | undefined;
  /** What gave the solution on show, if its run reached the end. */
  private solved: Setup | undefined;

  constructor(
    private readonly sliders: Sliders,
    private readonly phase: PhasePlot,
  ) {}

  redraw(): void {
    if (document.body.dataset.tab === 'solve') this.display?.draw();
  }

  clear(): void {
    this.newDisplay().draw();
  }

  async solve(setup: Setup, signal: AbortSignal): Promise<void> {
    // The old plots stay until there are new ones, so that a moving slider does not flicker.
    const display = this.newDisplay();
    try {
      const session = await Session.start(setup, signal);
      this.sliders.show(session.parameters);
      session.onProgress = (progress) => display.add(progress);
      await session.call('solve', undefined);
      session.release();
      this.setSolved(setup);
    } finally {
      if (this.display === display) display.draw();
    }
  }

  async downloadCsv(signal: AbortSignal): Promise<void> {
    if (this.solved === undefined) return;
    const session = await Session.start(this.solved, signal);
    download('solution.csv', await session.call('csv', undefined));
    session.release();
  }

  private newDisplay(): Display {
    this.display?.close();
    this.setSolved(undefined);
    return (this.display = new Display(this.phase));
  }

  private setSolved(setup: Setup | undefined): void {
    this.solved = setup;
    byId<HTMLButtonElement>('csv').disabled = setup === undefined;
  }
}
