import { gridModels, stencilModel } from '../compiled/grid-models.js';
import { compileTime, measureSolve, measureTerms } from '../compiled/measure.js';
import { chemistryModel, randomNetwork } from '../compiled/networks.js';
import { smallModels } from '../compiled/small-models.js';

const SOLVED: Readonly<Record<string, string>> = {
  lorenz: 'verner8',
  arenstorf: 'verner8',
  pleiades: 'verner8',
  robertson: 'rodas5p',
  hires: 'rodas5p',
  pollution: 'rodas5p',
  'brusselator-band': 'bdf',
  'allen-cahn': 'rock2',
};

function table<T>(
  title: string,
  items: Readonly<Record<string, T>>,
  row: (item: T, name: string) => object,
): object {
  const rows = Object.fromEntries(
    Object.entries(items).map(([name, item]) => [name, row(item, name)]),
  );
  console.log(`\n${title}`);
  console.table(rows);
  return rows;
}

/** With names, only those models are measured. */
export default function compiled(names: string[]): object {
  const { table: tabulated, text } = randomNetwork(5000);
  const all = {
    ...smallModels(),
    ...gridModels(),
    'stencil-512': stencilModel(512),
    chemistry: chemistryModel(256),
    'network-table': tabulated,
    'network-text': text,
  };
  const models = Object.fromEntries(
    Object.entries(all).filter(([name]) => names.length === 0 || names.includes(name)),
  );
  const solved = Object.fromEntries(Object.entries(models).filter(([name]) => name in SOLVED));
  return {
    compiling: table(
      'Compiling, in one process that has compiled nothing before the first row',
      models,
      (model) => ({
        'first, ms': compileTime(model),
        'again, ms': compileTime(model),
      }),
    ),
    terms: table('One evaluation of the terms', models, measureTerms),
    solves: table('A solve at rtol 1e-8', solved, (model, name) =>
      measureSolve(model, {
        method: SOLVED[name],
        rtol: name === 'allen-cahn' ? 1e-4 : 1e-8,
        atol: 1e-10,
        saveAt: 'end',
      }),
    ),
  };
}
