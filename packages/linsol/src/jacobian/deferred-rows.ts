import type { Archive } from '@gnomon-ode/core';
import type { Probe } from './probe.js';

/**
 * The dense rows of a difference Jacobian. Storing them takes an evaluation for each entry of a row,
 * and multiplying a vector by them takes one. So they are left out of the matrix, unless the last
 * Jacobian was asked for more products than storing them would have cost.
 */
export class DeferredRows<V> {
  /** The matrix lacks these rows at present, but for their entries in the same columns. */
  missing: boolean = false;
  /** The products that the present Jacobian has needed, or would have needed without the rows. */
  demand: number = 0;

  /**
   * @param price The evaluations that the whole matrix takes.
   * @param differenceWhole Fills the whole matrix at the probe's centre.
   */
  constructor(
    readonly rows: Int32Array,
    readonly probe: Probe<V>,
    private readonly price: number,
    private readonly differenceWhole: () => void,
  ) {}

  get worthStoring(): boolean {
    return this.demand >= this.price;
  }

  /** Decides whether the next Jacobian will have the rows. */
  renew(): void {
    this.missing = !this.worthStoring;
    this.demand = 0;
  }

  /** Puts the rows into the matrix. */
  store(): void {
    this.missing = false;
    // A term that reads a variable of its closure may have changed since the Jacobian was taken.
    this.probe.fy.set(this.probe.evaluate());
    this.differenceWhole();
  }

  /** out = J v, in every row. */
  multiply(v: Float64Array, out: Float64Array): void {
    this.demand++;
    this.probe.differenceAlong(v, out);
  }

  persist(archive: Archive): void {
    this.missing = archive.flag('missing', this.missing);
    this.demand = archive.number('demand', this.demand);
    this.probe.persistCentre(archive);
  }
}
