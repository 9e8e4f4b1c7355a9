import type { AnyNode, Statement, SwitchStatement, VariableDeclaration } from 'acorn';
import { evaluate, test } from './expressions.js';
import { branch, type Exit, when, withExit } from './joins.js';
import { runLoop } from './loops.js';
import type { Machine } from './machine.js';
import { equals } from './operators.js';
import { bind, nested } from './patterns.js';
import type { Environment, Thing } from './things.js';

/** Where each jump goes, by its text: `return`, `break`, `continue`, `break outer`. */
export type Exits = Readonly<Record<string, Exit>>;

export function declare(
  m: Machine,
  env: Environment,
  { kind, declarations }: VariableDeclaration,
): void {
  if (kind.endsWith('using')) m.refuse('using is not supported. Declare it with const.');
  for (const { id, init } of declarations) {
    if (init || kind !== 'var')
      bind(m, env, id, init ? evaluate(m, env, init) : undefined, kind !== 'var');
  }
}

function hoistFunctions(m: Machine, env: Environment, body: readonly Statement[]): void {
  for (const node of body) {
    if (node.type !== 'FunctionDeclaration') continue;
    env.cells.set(node.id.name, m.cell({ kind: 'closure', node, environment: env }));
  }
}

/** Runs the statements of a function, and gives what it returns at their end. */
export function runBody(
  m: Machine,
  env: Environment,
  body: readonly Statement[],
  exit: Exit,
): Thing {
  hoistFunctions(m, env, body);
  const exits = { return: exit };
  for (const node of body) {
    if (node.type === 'ReturnStatement')
      return node.argument ? evaluate(m, env, node.argument) : undefined;
    execute(m, env, node, exits);
  }
  return undefined;
}

function runSwitch(m: Machine, outer: Environment, node: SwitchStatement, exits: Exits): void {
  const { b } = m;
  const subject = evaluate(m, outer, node.discriminant);
  const env = nested(outer);
  hoistFunctions(
    m,
    env,
    node.cases.flatMap(({ consequent }) => consequent),
  );
  const matches = node.cases.map(
    (arm) => arm.test && equals(m, subject, evaluate(m, env, arm.test)),
  );
  const anyMatch = matches.reduce(
    (any, match) => (match ? b.or(any as typeof match, match) : any),
    b.bool(false),
  );
  withExit(m, (exit) => {
    let entered = b.bool(false);
    node.cases.forEach(({ consequent }, k) => {
      // Whatever comes as far as the last case of a switch with a default, enters it.
      const isCertain = k === node.cases.length - 1 && matches.some((match) => !match);
      entered = b.or(
        entered,
        isCertain ? b.bool(true) : (matches[k] ?? b.not(anyMatch as typeof entered)),
      );
      let goesOn = false;
      when(m, entered, () => {
        for (const statement of consequent) execute(m, env, statement, { ...exits, break: exit });
        goesOn = true;
      });
      if (!goesOn) entered = b.bool(false);
    });
    return undefined;
  });
}

/** @param labels Those that name this statement. */
export function execute(
  m: Machine,
  env: Environment,
  node: AnyNode,
  exits: Exits,
  labels: readonly string[] = [],
): void {
  m.node = node;
  switch (node.type) {
    case 'EmptyStatement':
    case 'DebuggerStatement':
    case 'FunctionDeclaration':
      return;
    case 'ExpressionStatement':
      return void evaluate(m, env, node.expression);
    case 'VariableDeclaration':
      return declare(m, env, node);
    case 'BlockStatement': {
      const inner = nested(env);
      hoistFunctions(m, inner, node.body);
      for (const statement of node.body) execute(m, inner, statement, exits);
      return;
    }
    case 'IfStatement': {
      const arm = (statement?: AnyNode | null) => () =>
        statement ? void execute(m, env, statement, exits) : undefined;
      return void branch(m, test(m, env, node.test), arm(node.consequent), arm(node.alternate));
    }
    case 'SwitchStatement':
      return runSwitch(m, env, node, exits);
    case 'LabeledStatement': {
      const { name } = node.label;
      return void withExit(
        m,
        (exit) =>
          void execute(m, env, node.body, { ...exits, [`break ${name}`]: exit }, [...labels, name]),
      );
    }
    case 'BreakStatement':
    case 'ContinueStatement': {
      const word = node.type === 'BreakStatement' ? 'break' : 'continue';
      return exits[node.label ? `${word} ${node.label.name}` : word]();
    }
    case 'ReturnStatement':
      return exits.return(node.argument ? evaluate(m, env, node.argument) : undefined);
    case 'ThrowStatement':
      return m.stop();
    case 'ForStatement':
    case 'ForOfStatement':
    case 'ForInStatement':
    case 'WhileStatement':
    case 'DoWhileStatement':
      return runLoop(m, env, node, exits, labels);
    case 'TryStatement':
      return m.refuse('try is not supported. Test for the condition with if.');
    default:
      m.refuse('this kind of statement is not supported. Use functions, loops and if.');
  }
}
