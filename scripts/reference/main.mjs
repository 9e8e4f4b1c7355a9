// Writes the generated pages of the manual. With --check, fails if one is out of date.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { apiReference } from './api.mjs';
import { methodCatalogue } from './catalogue.mjs';

const pages = { 'docs/api.md': apiReference(), 'docs/methods.md': methodCatalogue() };
for (const [page, text] of Object.entries(pages)) {
  if (!process.argv.includes('--check')) {
    writeFileSync(page, text);
    continue;
  }
  const { status } = spawnSync('diff', ['-u', page, '-'], { input: text, stdio: ['pipe', 1, 2] });
  if (status === 0) continue;
  console.error(`${page} is out of date. If the change breaks no program, run: npm run reference`);
  process.exitCode = 1;
}
