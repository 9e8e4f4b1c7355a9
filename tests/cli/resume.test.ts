import { execFile, spawnSync } from 'node:child_process';
import { existsSync, rmSync, statSync } from 'node:fs';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { commandFile, workspace } from './command.js';

/** It waits at t = 10 for as long as the file NAME.hold exists, so that a signal finds it there. */
const held = (name: string) => `import { existsSync } from 'node:fs';
import lorenz from './lorenz.ts';
let told = false;
export default lorenz;
export const options = { onStep(t) {
  while (t > 10 && existsSync('${name}.hold')) {
    if (!told) console.log('holding');
    told = true;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  }
} };`;

/** Node cannot open a terminal of its own. This runs a command in one, and closes that under it. */
const HANG_UP = `import os, pty, sys, time
pid, terminal = pty.fork()
if pid == 0: os.execv(sys.argv[2], sys.argv[2:])
seen = b''
while b'holding' not in seen: seen += os.read(terminal, 65536)
os.close(terminal)
time.sleep(1.5)
os.remove(sys.argv[1])
print(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))`;
const hasPython = spawnSync('python3', ['-c', 'import pty']).status === 0;

const { cwd, path, write, bytes, text, start, run, succeed } = workspace();

async function startHeld(name: string, flags: string) {
  write(`${name}.mjs`, held(name));
  write(`${name}.hold`, '');
  const running = start(`solve ${name}.mjs ${flags}`);
  await running.says('holding');
  return running;
}

describe.concurrent('a resumed run', () => {
  it('goes on after Ctrl-C from the checkpoint that it names, to the same bytes', async () => {
    const { child, ended, says } = await startHeld('soft', '-o soft.csv');
    child.kill('SIGINT');
    await says('Waiting for the step to end');
    rmSync(path('soft.hold'));
    const { status, stderr } = await ended;
    expect(status).toBe(130);
    expect(stderr).toMatch(/Interrupted at t = 10\..*--resume "soft.checkpoint"/);
    const [whole, part] = [await succeed('solve lorenz.ts'), text('soft.csv')];
    expect(part.length).toBeGreaterThan(whole.length / 4);
    expect(whole.startsWith(part) && part.endsWith('\n') && part !== whole).toBe(true);

    write('other.csv', whole.slice(0, part.length / 2));
    const gap = await run('solve soft.mjs -o other.csv --resume soft.checkpoint');
    expect([gap.status, text('other.csv')]).toEqual([2, whole.slice(0, part.length / 2)]);
    expect(gap.stderr).toMatch(/not where the checkpoint goes on/);

    await succeed('solve soft.mjs -o soft.csv --resume soft.checkpoint');
    expect(text('soft.csv')).toBe(whole);
  });

  it('takes, for a bare --resume, the file that Ctrl-C chose', async () => {
    expect((await run('solve spiral.ts --resume')).stderr).toMatch(/no spiral.checkpoint here/);
    write('bare.checkpoint', 'of an older run');
    const { child, ended, says } = await startHeld('bare', '-o bare.csv');
    child.kill('SIGINT');
    await says('Waiting for the step to end');
    rmSync(path('bare.hold'));
    await ended;
    const { status, stderr } = await run('solve bare.mjs -o bare.csv --resume');
    expect([status, stderr]).toEqual([0, expect.stringMatching(/Resumed from bare-2.checkpoint/)]);
    expect(text('bare.csv')).toBe(await succeed('solve lorenz.ts'));
  });

  it.skipIf(!hasPython).each([
    ['bar', ['-o', 'bar.csv']],
    ['rows', []],
  ])('has a checkpoint after its terminal closed, with the %s on screen', async (name, flags) => {
    write(`${name}.mjs`, held(name));
    write(`${name}.hold`, '');
    const command = [process.execPath, commandFile(), 'solve', `${name}.mjs`, ...flags];
    const { stdout } = await promisify(execFile)(
      'python3',
      ['-c', HANG_UP, `${name}.hold`, ...command],
      { cwd },
    );
    expect(stdout).toBe('129\n');
    const resumed = await succeed(`solve ${name}.mjs --resume --save-at steps`);
    expect(resumed).toMatch(/^t,x,y,z\n10\.[^]*\n20,/);
  });

  it.each(['csv', 'json', 'npy'])(
    'drops what a killed run wrote to %s after its checkpoint, and repeats no row',
    async (format) => {
      const flags = `--save-every 0.001 -o ${format}.${format} --checkpoint ${format}.state`;
      const { child, ended } = await startHeld(format, flags);
      child.kill('SIGKILL');
      await ended;
      rmSync(path(`${format}.hold`));
      expect(statSync(path(`${format}.${format}`)).size).toBeGreaterThan(200_000);
      await succeed(`solve ${format}.mjs ${flags} --resume`);
      await succeed(`solve lorenz.ts --save-every 0.001 -o whole.${format}`);
      expect(bytes(`${format}.${format}`).equals(bytes(`whole.${format}`))).toBe(true);
    },
  );

  it('is not lost to a forgotten --resume, and may go past its first end', async () => {
    const line = 'solve lorenz.ts -o long.csv --checkpoint long.state';
    expect((await run(`${line} --max-steps 50`)).stderr).toMatch(/budget[^]*--resume/);
    const again = await run(line);
    expect([again.status, again.stderr]).toEqual([2, expect.stringMatching(/Add --resume/)]);
    await succeed(`${line} --resume`);
    const first = text('long.csv');
    await succeed(`${line} --resume --tspan 0,21`);
    expect(text('long.csv').startsWith(first)).toBe(true);
    expect(text('long.csv').match(/^(20|21),/gm)).toEqual(['20,', '21,']);
  });

  it('is given up by a second Ctrl-C in a step that never ends', async () => {
    const { child, ended, says } = await startHeld('stuck', '-o stuck.csv');
    child.kill('SIGINT');
    await says('Ctrl-C again');
    child.kill('SIGINT');
    expect((await ended).signal).toBe('SIGINT');
    expect(existsSync(path('stuck.checkpoint'))).toBe(false);
  });
});
