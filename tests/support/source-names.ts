import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';
import { repository } from './doc-blocks.js';

/** The names in the sources: public exports, fields and parameters, and all declarations. */
export function sourceNames() {
  const [exported, members, declared] = [new Set(), new Set(), new Set()];
  const { exports } = JSON.parse(readFileSync(`${repository}package.json`, 'utf8'));
  const entries = Object.values(exports).map(({ types }) => /types\/(.*)\.d\.ts/.exec(types)?.[1]);
  const files = readdirSync(`${repository}packages`).flatMap((name) =>
    readdirSync(`${repository}packages/${name}/src`, { recursive: true })
      .filter((file) => file.endsWith('.ts'))
      .map((file) => `${name}/src/${file.slice(0, -3)}`),
  );
  for (const file of files) {
    const text = readFileSync(`${repository}packages/${file}.ts`, 'utf8');
    const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
    const isEntry = entries.includes(file);
    const visit = (node, parent) => {
      const name = node.name?.text;
      if (name !== undefined) {
        declared.add(name);
        const isMember =
          ts.isTypeElement(node) || ts.isClassElement(node) || ts.isPropertyAssignment(node);
        if (isMember || ts.isMethodDeclaration(node) || ts.isParameter(node)) members.add(name);
        if (isEntry && (ts.isExportSpecifier(node) || parent === source)) exported.add(name);
      }
      ts.forEachChild(node, (child) => visit(child, node));
    };
    visit(source, undefined);
  }
  return { exported, members, declared };
}
