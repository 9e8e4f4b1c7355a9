import type { Archive } from '@gnomon-ode/core';

/** The numbers kept for each event. */
const LAST_TIME: number = 0;
const LAST_GAP: number = 1;
const LONGEST_GAP: number = 2;
/** The sign before the last firing, until the function has left its root; then 0. */
const CAME_FROM: number = 3;
const REBOUNDS: number = 4;
const INSTANT_REPEATS: number = 5;
const FIELDS: number = 6;

const MAX_INSTANT_REPEATS: number = 100;

/** Watches events that change the state for firings that pile up at one time (Zeno behaviour). */
export class EventPileUp {
  private readonly records: Float64Array;

  constructor(count: number) {
    this.records = new Float64Array(count * FIELDS);
    this.reset();
  }

  reset(): void {
    this.records.fill(0);
    for (let at = 0; at < this.records.length; at += FIELDS) this.records[at + LAST_TIME] = NaN;
  }

  copy(other: EventPileUp): void {
    this.records.set(other.records);
  }

  /**
   * Notes a firing. True if the event keeps firing while time stands still, or without its
   * function ever leaving zero, which `valueBefore` of 0 shows.
   */
  chatters(event: number, t: number, valueBefore: number, resolution: number): boolean {
    const record = this.records.subarray(event * FIELDS);
    const gap = Math.abs(t - record[LAST_TIME]);
    record[LAST_TIME] = t;
    record[LAST_GAP] = gap;
    if (gap > record[LONGEST_GAP]) record[LONGEST_GAP] = gap;
    record[CAME_FROM] = Math.sign(valueBefore);
    const instant = gap < 1000 * resolution || valueBefore === 0;
    record[INSTANT_REPEATS] = instant ? record[INSTANT_REPEATS] + 1 : 0;
    return record[INSTANT_REPEATS] > MAX_INSTANT_REPEATS;
  }

  /**
   * Notes the side on which a function leaves its root. True if it had been rebounding ever more
   * quickly and has now sunk through, because the rebound was too small to resolve.
   */
  fellThrough(event: number, value: number): boolean {
    const record = this.records.subarray(event * FIELDS);
    const cameFrom = record[CAME_FROM];
    if (cameFrom === 0) return false;
    record[CAME_FROM] = 0;
    const rebounds = record[REBOUNDS];
    const rebounded = Math.sign(value) === cameFrom;
    record[REBOUNDS] = rebounded ? rebounds + 1 : 0;
    return !rebounded && rebounds >= 2 && record[LAST_GAP] < 1e-2 * record[LONGEST_GAP];
  }

  persist(archive: Archive): void {
    archive.array('records', this.records);
  }
}
