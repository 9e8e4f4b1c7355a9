import { InputError } from '@gnomon-ode/core';
import { type AnyNode, type Function as FunctionNode, getLineInfo, type Node, parse } from 'acorn';

export type AnyFunction = (...args: never[]) => unknown;

interface Source {
  readonly text: string;
  /** The characters that were put before the function's own text. */
  readonly prefix: number;
  readonly name: string;
}

/** Code that cannot be compiled. With `needsConstant`, it might be once a loop is written out. */
export class Refusal extends InputError {
  constructor(
    field: string,
    reason: string,
    readonly needsConstant: boolean = false,
  ) {
    super(field, reason);
  }
}

/** A function's text is an expression, or else a method, which only parses inside an object. */
const WRAPPERS = [
  ['(', '\n)'],
  ['({', '\n})'],
] as const;

/** @param name What messages call the function. */
export function parseFunction(callback: AnyFunction, name: string, field: string): FunctionNode {
  const own = Function.prototype.toString.call(callback);
  for (const [before, after] of WRAPPERS) {
    const source: Source = { text: before + own + after, prefix: before.length, name };
    let node: AnyNode;
    try {
      [node] = parse(source.text, {
        ecmaVersion: 'latest',
        allowImportExportEverywhere: true,
        allowSuperOutsideMethod: true,
        checkPrivateFields: false,
        directSourceFile: source as unknown as string,
      }).body;
    } catch (error) {
      if (error instanceof SyntaxError) continue;
      throw error;
    }
    if (node.type === 'ExpressionStatement') node = node.expression;
    if (node.type === 'ObjectExpression' && 'value' in node.properties[0])
      node = node.properties[0].value;
    if (node.type === 'FunctionExpression' || node.type === 'ArrowFunctionExpression') return node;
  }
  const reason = `${name} has no source text to compile: it is built in, bound or a class. Write it as a plain function.`;
  throw new Refusal(field, reason);
}

const LONGEST_QUOTE: number = 70;

/** The construct in quotes, and its place in the function that holds it. */
export function quote(node: Node): string {
  const { text, prefix, name } = (node as unknown as { sourceFile: Source }).sourceFile;
  const { line, column } = getLineInfo(text.slice(prefix), node.start - prefix);
  const whole = text.slice(node.start, node.end).replace(/\s+/g, ' ');
  const shown = whole.length > LONGEST_QUOTE ? `${whole.slice(0, LONGEST_QUOTE - 1)}…` : whole;
  return `\`${shown}\` (line ${line}, column ${column + 1} of ${name})`;
}

export function isFunctionNode(node: AnyNode): boolean {
  return node.type.includes('Function');
}

/** Visits a node and those below it, but not those below one for which `visit` returns false. */
export function descend(node: AnyNode, visit: (node: AnyNode) => boolean): void {
  if (!visit(node)) return;
  for (const child of Object.values(node).flat()) {
    if (typeof child?.type === 'string') descend(child as AnyNode, visit);
  }
}

/** A question about a node that is answered once. */
export function cached<T>(answer: (node: AnyNode) => T): (node: AnyNode) => T {
  const answers = new WeakMap<AnyNode, T>();
  return (node) => {
    if (!answers.has(node)) answers.set(node, answer(node));
    return answers.get(node) as T;
  };
}

/** Whether a node, or one below it, passes a test. */
export function containing(test: (node: AnyNode) => boolean): (node: AnyNode) => boolean {
  return cached((root) => {
    let found = false;
    descend(root, (node) => !(found ||= test(node)));
    return found;
  });
}
