import type { Archive, Warning } from '@gnomon-ode/core';

/** A warning may recur at every step, with other figures each time. */
const MOST_OF_ONE_CODE: number = 3;

/** The codes that this process has printed. It decides what the console shows, and nothing else. */
const printed: Set<string> = new Set();

function printOnce({ code, message }: Warning): void {
  if (printed.has(code)) return;
  printed.add(code);
  console.warn(`gnomon-ode warning (${code}): ${message}`);
}

/** The warnings of one run. */
export class Warnings {
  list: Warning[] = [];

  constructor(private readonly listener: (warning: Warning) => unknown = printOnce) {}

  add(code: string, t: number, message: string): void {
    const alike = this.list.filter((warning) => warning.code === code);
    if (alike.length >= MOST_OF_ONE_CODE || alike.some((old) => old.message === message)) return;
    const warning = { code, t, message };
    this.list.push(warning);
    this.listener(warning);
  }

  persist(archive: Archive): void {
    this.list = archive.json('warnings', this.list);
  }
}
