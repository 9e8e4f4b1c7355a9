import type { Message } from './transport.js';

/** What a rank received during one call, to be played back when the call is repeated. */
export class Tape {
  playing: boolean = false;
  private readonly received: Float64Array[] = [];
  private position: number = 0;

  record(receives: readonly Message[]): void {
    for (const { values } of receives) this.received.push(values.slice());
  }

  rewind(): void {
    this.playing = true;
    this.position = 0;
  }

  play(receives: readonly Message[]): void {
    for (const { values } of receives) {
      const recorded = this.received[this.position++];
      if (recorded?.length !== values.length) {
        throw new Error('A term must exchange the same messages each time that it is called.');
      }
      values.set(recorded);
    }
  }
}
