import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { createIntegrator, restoreIntegrator, solve } from 'gnomon-ode';
import { readCheckpointFile, solveWithCheckpoints, writeCheckpointFile } from 'gnomon-ode/node';
import { afterAll, expect, it } from 'vitest';
import { failure, refusal } from '../support/assertions.js';
import { bundle } from '../support/bundle.js';
import { decay } from '../support/families.js';
import { caseNamed } from './cases.js';
import { digest, longRun } from './long-run.js';

const folder = mkdtempSync(join(tmpdir(), 'checkpoints '));
afterAll(() => rmSync(folder, { recursive: true }));

it('resumes to the same result after SIGKILL at 50 moments, some while it writes', async () => {
  const program = bundle(new URL('killed-program.ts', import.meta.url));
  const file = join(folder, 'killed');
  const delays = fc.sample(fc.noBias(fc.nat(12)), { seed: 50, numRuns: 50 });
  let whileWriting = 0;
  for (const [k, delay] of delays.entries()) {
    rmSync(`${file}.partial`, { force: true });
    const child = spawn(process.execPath, [program, file, '1'], { stdio: ['ignore', 'pipe', 2] });
    const exit = once(child, 'exit');
    await Promise.race([once(child.stdout, 'data'), exit]);
    await setTimeout(delay);
    // Every fifth waits for a write, which a fast disk could otherwise always miss.
    for (let tries = 0; k % 5 === 0 && tries < 1e5 && !existsSync(`${file}.partial`); tries++);
    child.kill('SIGKILL');
    expect((await exit)[1]).toBe('SIGKILL');
    if (existsSync(`${file}.partial`)) whileWriting++;
  }
  expect(whileWriting).toBeGreaterThan(0);
  const { problem, options } = longRun;
  expect(
    restoreIntegrator(problem, readFileSync(file), options).stats.steps,
  ).toBeGreaterThanOrEqual(50);
  const printed = execFileSync(process.execPath, [program, file, '1000'], { encoding: 'utf8' });
  expect(printed).toBe(`stepping\n${digest(solve(problem, options))}`);
});

it('keeps its place when it is cancelled, with every saved step and the dense output', () => {
  const { problem, options: plain } = caseNamed('imex-mri-sr32');
  const options = { ...plain, dense: true };
  const file = join(folder, 'cancelled');
  const controller = new AbortController();
  const onStep = (t) => t > 0.6 && controller.abort();
  const { signal } = controller;
  const { t } = failure(
    () => solveWithCheckpoints(problem, { file }, { ...options, onStep, signal }),
    'aborted',
  );
  const seen = [];
  const resumed = solveWithCheckpoints(
    problem,
    { file },
    { ...options, onStep: (t) => seen.push(t) },
  );
  const whole = solve(problem, options);
  expect(seen).toEqual(whole.t.filter((time) => time > t));
  expect(digest(resumed)).toBe(digest(whole));
  expect([resumed.at(0.123), resumed.at(0.9)]).toEqual([whole.at(0.123), whole.at(0.9)]);

  const again = solveWithCheckpoints(problem, { file }, { ...options, onStep: () => seen.push(0) });
  expect([digest(again), seen.at(-1)]).toEqual([digest(whole), 1]);
});

it('writes by the clock', () => {
  const file = join(folder, 'timed');
  const stored = [];
  const onStep = () => stored.push(restoreIntegrator(decay, readFileSync(file)).t);
  const { t } = solveWithCheckpoints(decay, { file, everySeconds: 0 }, { onStep });
  expect(stored).toEqual(t.slice(0, -1));
});

it('leaves alone a file that it cannot go on from', () => {
  const file = join(folder, 'other');
  const why = (problem, options?) => {
    const before = readFileSync(file);
    const error = refusal(() => solveWithCheckpoints(problem, { file }, options), 'checkpoint');
    expect(readFileSync(file)).toEqual(before);
    return error.message;
  };
  solveWithCheckpoints(decay, { file });
  expect(why({ ...decay, y0: [2] })).toMatch(/initial state differs/);
  expect(why(decay, { saveAt: [0.5] })).toMatch(/saveAt differs/);
  writeCheckpointFile(file, createIntegrator(decay).checkpoint());
  expect(why(decay)).toMatch(/restoreIntegrator/);
  writeFileSync(file, 'my thesis');
  expect(why(decay)).toMatch(/not a Gnomon checkpoint/);
});

it('refuses a path that it cannot write before the first step', () => {
  const onStep = () => expect.unreachable();
  const file = join(folder, 'no such folder', 'run');
  refusal(() => solveWithCheckpoints(decay, { file }, { onStep }), 'file');
  refusal(() => solveWithCheckpoints(decay, { file: folder }, { onStep }), 'file');
  refusal(() => solveWithCheckpoints(decay, { file, everyStep: 1 }), 'checkpoints.everyStep');
});

it('writes the target of a symbolic link, and keeps the link', () => {
  const [home, store] = ['home', 'store'].map((name) => join(folder, name));
  for (const each of [home, store]) mkdirSync(each);
  const file = join(home, 'run');
  symlinkSync('../store/latest', file);
  symlinkSync('first', join(store, 'latest'));
  // The first call creates the target, and the second resumes from it and replaces it.
  for (const end of [1, 2]) {
    const times = [];
    solveWithCheckpoints({ ...decay, tspan: [0, end] }, { file }, { onStep: (t) => times.push(t) });
    expect(times[0]).toBeGreaterThan(end - 1);
    expect(
      restoreIntegrator({ ...decay, tspan: [0, 2] }, readCheckpointFile(join(store, 'first'))).t,
    ).toBe(end);
  }
  expect(lstatSync(file).isSymbolicLink()).toBe(true);
  expect([home, store].map((each) => readdirSync(each).sort())).toEqual([
    ['run'],
    ['first', 'latest'],
  ]);
});

it('refuses a pipe, a link to one and a cycle of links, and leaves them as they are', () => {
  const [pipe, link, cycle] = ['pipe', 'to pipe', 'cycle'].map((name) => join(folder, name));
  execFileSync('mkfifo', [pipe]);
  symlinkSync(pipe, link);
  symlinkSync(cycle, cycle);
  const bytes = createIntegrator(decay).checkpoint();
  for (const file of [pipe, link, cycle]) {
    const { ino } = lstatSync(file);
    for (const call of [
      () => solveWithCheckpoints(decay, { file }, { onStep: () => expect.unreachable() }),
      () => writeCheckpointFile(file, bytes),
      () => readCheckpointFile(file),
    ]) {
      expect(refusal(call, 'file').message).toMatch(file === cycle ? /ELOOP/ : /regular file/);
    }
    expect(lstatSync(file).ino).toBe(ino);
  }
});
