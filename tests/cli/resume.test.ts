import { existsSync, rmSync, statSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { workspace } from './command.js';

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

const { path, write, bytes, text, start, run, succeed } = workspace();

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
