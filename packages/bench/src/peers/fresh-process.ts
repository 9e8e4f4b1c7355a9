import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** The path of a program in ./programs. */
export function programPath(name: string): string {
  return fileURLToPath(new URL(`./programs/${name}.js`, import.meta.url));
}

/** Runs a program of ./programs in a new process, and returns the JSON that it prints. */
export function runFresh<T>(name: string, ...args: string[]): T {
  return JSON.parse(
    execFileSync(process.execPath, [programPath(name), ...args], { encoding: 'utf8' }),
  ) as T;
}
