// The method catalogue, from what the built library registers.
import { listMethods, listParts } from '../../dist/gnomon.js';

const INTRODUCTION = `# Method catalogue

Every name that the options take. \`npm run reference\` writes this page from \`listMethods()\` and
\`listParts()\`. A method with no estimate takes fixed steps, unless it is wrapped in
[\`stepDoubling\`](extending.md#combinators). See also [choosing a method](choosing.md).`;

const PARTS = {
  controller: 'controllers',
  linearSolver: 'linearSolvers',
  preconditioner: 'preconditioners',
  nonlinearSolver: 'nonlinearSolvers',
  vectors: 'vectors',
};

function table(header, rows) {
  return [header, header.map(() => '---'), ...rows]
    .map((row) => `| ${row.join(' | ')} |`)
    .join('\n');
}

export function methodCatalogue() {
  const methods = listMethods();
  const families = [...new Set(methods.map(({ family }) => family))].map((family) => {
    const rows = methods
      .filter((method) => method.family === family)
      .map(({ name, order, embeddedOrder, source }) => [
        `\`${name}\``,
        order,
        embeddedOrder ?? 'none',
        source ?? '',
      ]);
    return `## ${family}\n\n${table(['method', 'order', 'order of the estimate', 'source'], rows)}`;
  });
  const parts = Object.entries(PARTS).map(([option, kind]) => [
    `\`${option}\``,
    listParts(kind)
      .map((name) => `\`${name}\``)
      .join(', '),
  ]);
  const others = `## Other parts\n\n${table(['option', 'names'], parts)}`;
  return `${[INTRODUCTION, ...families, others].join('\n\n')}\n`;
}
