// The API reference, from the declarations that are published.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import ts from 'typescript';

const COMMANDS = ['solve', 'compare', 'check', 'methods'];

const INTRODUCTION = `# API reference

Everything that \`gnomon-ode\` exports, and every flag of its command. All of it keeps working in
later releases. \`npm run reference\` writes this page from the published declarations, and CI fails
if it is out of date, so that no change of the API lands unseen.`;

function declarationsOf(symbol) {
  return symbol.declarations.map((node) =>
    ts.isVariableDeclaration(node) ? node.parent.parent : node,
  );
}

function textOf(node) {
  const text = node
    .getText()
    .replace(/^(export )?(declare )?/, '')
    .replace(/^ *private .*\n/gm, '')
    .replace(/^( {4})+/gm, (indent) => ' '.repeat(indent.length / 2));
  return node.jsDoc ? `${node.jsDoc.at(-1).getText()}\n${text}` : text;
}

function isOurs(symbol) {
  const file = symbol.declarations && declarationsOf(symbol)[0].parent;
  return file !== undefined && ts.isSourceFile(file) && !file.fileName.includes('node_modules');
}

export function apiReference() {
  const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
  const entries = Object.entries(manifest.exports).filter(
    ([path, { types }]) => types && path !== './browser',
  );
  const program = ts.createProgram(
    entries.map(([, { types }]) => types),
    { module: ts.ModuleKind.NodeNext, types: [] },
  );
  const checker = program.getTypeChecker();
  const resolve = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const modules = entries.map(([path, { types }]) => ({
    name: path.replace('.', manifest.name),
    symbols: checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(types)))
      .sort((a, b) => a.name.localeCompare(b.name, 'en'))
      .map(resolve),
  }));
  const exported = new Set(modules.flatMap(({ symbols }) => symbols));
  const shown = new Set();

  /** A declaration, and then those that it names and that nothing exports. */
  function describe(symbol) {
    if (shown.has(symbol)) return [];
    shown.add(symbol);
    const nodes = declarationsOf(symbol);
    if (exported.has(symbol) && !nodes.some((node) => node.jsDoc)) {
      console.error(`${symbol.name} is exported with no description.`);
      process.exitCode = 1;
    }
    const named = [];
    const visit = (node) => {
      const found = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
      const other = found && resolve(found);
      if (other && isOurs(other) && !exported.has(other)) named.push(other);
      ts.forEachChild(node, visit);
    };
    nodes.forEach(visit);
    return [...nodes.map(textOf), ...named.flatMap(describe)];
  }

  const sections = modules.map(({ name, symbols }) => {
    const again = symbols
      .filter((symbol) => shown.has(symbol))
      .map((symbol) => `\`${symbol.name}\``);
    const note = again.length > 0 ? `Also, as above: ${again.join(', ')}.\n\n` : '';
    return `## \`${name}\`\n\n${note}\`\`\`typescript\n${symbols.flatMap(describe).join('\n\n')}\n\`\`\``;
  });
  const help = COMMANDS.map((command) =>
    execFileSync(process.execPath, ['dist/bin.js', command, '--help'], { encoding: 'utf8' }),
  );
  const contents = modules
    .map(({ name }) => `[\`${name}\`](#${name.replace('/', '')})`)
    .join(' ·\n');
  const commands = `## The command\n\n\`\`\`text\n${help.join('\n')}\`\`\``;
  return `${[INTRODUCTION, contents, ...sections, commands].join('\n\n')}\n`;
}
