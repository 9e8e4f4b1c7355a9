import { parse } from 'acorn';
import { namesIn } from './front/patterns.js';

/**
 * The text of an object with a getter for each name that a module declares at its top level. Put
 * at the end of that module, it is a `scope` for the terms that are written there.
 */
export function moduleScopeText(code: string): string {
  const { body } = parse(code, { ecmaVersion: 'latest', sourceType: 'module' });
  const names = body.flatMap((statement): string[] => {
    if (statement.type === 'ImportDeclaration')
      return statement.specifiers.map(({ local }) => local.name);
    const node = 'declaration' in statement ? statement.declaration : statement;
    if (node?.type === 'VariableDeclaration')
      return node.declarations.flatMap(({ id }) => namesIn(id));
    return node?.type === 'FunctionDeclaration' && node.id ? [node.id.name] : [];
  });
  return `{ ${names.map((name) => `get ${name}() { return ${name}; }`).join(', ')} }`;
}
