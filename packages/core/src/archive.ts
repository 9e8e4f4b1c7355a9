/**
 * The state of a run, on its way into or out of a checkpoint. One `persist` method serves both
 * directions: `this.rate = archive.number('rate', this.rate)`. When saving, each call records the
 * value and returns it. When restoring, it returns the saved value, or the given one if the key
 * is absent. Keys are stored data: they are never renamed or given a new meaning.
 */
export interface Archive<V = unknown> {
  readonly restoring: boolean;
  number(key: string, value: number): number;
  flag(key: string, value: boolean): boolean;
  /** For small values that JSON holds exactly. */
  json<T>(key: string, value: T): T;
  /** Restores in place if the saved length is the same, and into a new array otherwise. */
  array<A extends Float64Array | Int32Array>(key: string, values: A): A;
  /** Restores in place. */
  vector(key: string, vector: V): void;
  /** An archive with keys of its own, for a collaborator. */
  section(key: string): Archive<V>;
}

/** A part whose state must survive a checkpoint, bit for bit. Saving must change nothing. */
export interface Persistent<V = unknown> {
  persist?(archive: Archive<V>): void;
}
