import type { Archive, RunContext } from '@gnomon-ode/core';
import { Motion } from '../motion.js';

/** ROCK2 settles on steps of this over the root of the weighted norm of y''. */
const STEP_SCALE: number = 2.1;
const MOST_STEPS: number = 32;
/** The pauses between measurements grow to this many steps, which saves their work. */
const LONGEST_PAUSE: number = 8;

/**
 * The step that accuracy alone would allow a method of order 2, whichever method is running.
 *
 * It comes from second differences over stretches about as long as itself. Over single steps, a
 * method that is held back by an instability would mistake its own noise for the solution's pace.
 */
export class NaturalStep<V> {
  /** NaN until two stretches are complete. */
  size: number = NaN;
  private readonly motion: Motion<V>;
  /** The state at the start of the present stretch. */
  private readonly start: V;
  private elapsed: number = 0;
  /** The steps in that stretch. It is negative during a pause. */
  private steps: number = 0;
  private pause: number = 0;

  constructor(private readonly context: RunContext<V>) {
    this.motion = new Motion(context);
    this.start = context.space.create();
  }

  /**
   * Notes an accepted step, and returns whether `size` has been renewed.
   * @param urgent It ends a pause.
   */
  record(h: number, y: V, yNew: V, urgent: boolean): boolean {
    const { motion, start } = this;
    if (urgent) this.steps = Math.max(this.steps, 0);
    if (this.steps++ < 0) return false;
    const first = this.steps === 1;
    this.elapsed += h;
    if (Math.abs(this.elapsed) < this.size / 2 && this.steps < MOST_STEPS) {
      if (first) this.context.space.copy(start, y);
      return false;
    }
    motion.record(this.elapsed, first ? y : start, yNew);
    this.elapsed = this.steps = 0;
    if (Number.isNaN(motion.acceleration)) return false;
    this.size = STEP_SCALE / Math.sqrt(motion.acceleration);
    motion.reset();
    this.pause = Math.min(this.pause + 0.25, LONGEST_PAUSE);
    this.steps = -Math.floor(this.pause);
    return true;
  }

  persist(archive: Archive<V>): void {
    this.size = archive.number('size', this.size);
    this.elapsed = archive.number('elapsed', this.elapsed);
    this.steps = archive.number('steps', this.steps);
    this.pause = archive.number('pause', this.pause);
    if (this.steps > 0) archive.vector('start', this.start);
    this.motion.persist(archive.section('motion'));
  }
}
