import { readdirSync, readFileSync, writeFileSync } from 'node:fs';

/** The folders of the third-party packages of which an esbuild run has copied some code. */
function copiedPackages({ outputs }) {
  return Object.values(outputs)
    .flatMap(({ inputs }) => Object.entries(inputs))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .flatMap(([file]) => file.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
}

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice|copyright)/i.test(file))
    .map((file) => readFileSync(`${folder}/${file}`, 'utf8').trim());
  if (texts.length === 0) throw new Error(`${name} is copied into the build, but has no licence.`);
  return `# ${name} ${version} (${license})\n\n${texts.join('\n\n')}\n`;
}

/** Writes the licences of all the third-party code in these esbuild runs into their folder. */
export function writeNotices(metafiles, outDir) {
  const notices = [...new Set(metafiles.flatMap(copiedPackages).map(noticeOf))].sort();
  if (notices.length > 0) writeFileSync(`${outDir}/THIRD-PARTY-NOTICES.md`, notices.join('\n'));
}
