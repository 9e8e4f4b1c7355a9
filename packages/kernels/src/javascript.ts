import { compile } from '@gnomon-ode/core/internal';
import {
  type ArrayRef,
  type Kernel,
  type Label,
  type Operation,
  ownArrays,
  type Statement,
  type Value,
  type Variable,
} from './ir.js';
import { Locals } from './locals.js';
import { meaningOf } from './operations.js';

export type NumberArray = Float64Array | Int32Array;
/** The host's pure functions, by number. */
export type Externals = (index: number, x: number) => number;
/** Takes the kernel's scalars, and then its arrays. */
export type JavaScriptKernel = (...args: (number | ArrayLike<number>)[]) => number;

// prettier-ignore
const INFIX: Partial<Record<Operation, string>> = {
  add: '+', sub: '-', mul: '*', div: '/', rem: '%', remainder: '%',
  lt: '<', le: '<=', eq: '===', ne: '!==',
  bitAnd: '&', bitOr: '|', bitXor: '^', shiftLeft: '<<', shiftRight: '>>', and: '&&', or: '||',
};

function literal({ number, type }: Value): string {
  if (type === 'bool') return String(number === 1);
  return number < 0 || Object.is(number, -0) ? `(-${-number})` : String(number);
}

class Writer {
  readonly lines: string[] = [];
  readonly locals: Locals;
  private readonly labels: Map<Label, string> = new Map();
  private readonly names: Map<ArrayRef, string>;

  constructor(kernel: Kernel, arrays: readonly ArrayRef[]) {
    this.locals = new Locals(kernel, () => false);
    this.names = new Map(arrays.map((array, k) => [array, `a${k}`]));
  }

  body(statements: readonly Statement[]): void {
    for (const statement of statements) this.statement(statement);
  }

  operand(value: Value): string {
    if (value.op === 'constant') return literal(value);
    return this.locals.isInline(value) ? this.expression(value) : `v${this.locals.use(value)}`;
  }

  private statement(s: Statement): void {
    const { lines, locals } = this;
    switch (s.kind) {
      case 'value':
        return locals.isInline(s) ? undefined : this.define(s);
      case 'store':
        lines.push(
          `${this.names.get(s.array)}[${this.operand(s.index)}] = ${this.operand(s.value)};`,
        );
        return;
      case 'assign':
        return void lines.push(`v${locals.of(s.variable)} = ${this.operand(s.value)};`);
      case 'if':
        this.nested(`if (${this.operand(s.condition)})`, s.body);
        return s.otherwise.length > 0 ? this.nested('else', s.otherwise) : undefined;
      case 'block':
        this.labels.set(s.label, `b${this.labels.size}`);
        return this.nested(`${this.labels.get(s.label)}:`, s.body);
      case 'for': {
        const i = `v${locals.of(s.counter)}`;
        return this.nested(
          `for (${i} = 0; ${i} < ${this.operand(s.counter.args[0])}; ${i}++)`,
          s.body,
        );
      }
      case 'loop':
        return this.nested('for (;;)', s.body);
      case 'break':
        return void lines.push(`break ${this.labels.get(s.label)};`);
      case 'fail':
        return void lines.push(`return ${-s.code};`);
    }
  }

  private nested(head: string, body: readonly Statement[]): void {
    this.lines.push(`${head} {`);
    this.body(body);
    this.lines.push('}');
  }

  private define(value: Value): void {
    let text: string;
    if (value.op === 'checkedIndex') {
      const [x, length] = value.args.map((arg) => this.operand(arg));
      this.lines.push(`x = ${x}; if (x >>> 0 !== x || x >= ${length}) return ${-value.number};`);
      text = 'x | 0';
    } else text = this.expression(value);
    this.lines.push(`v${this.locals.define(value)} = ${text};`);
  }

  private expression(value: Value): string {
    const args = value.args.map((arg) => this.operand(arg));
    const [a, b, c] = args;
    const infix = INFIX[value.op];
    if (infix) return `(${a} ${infix} ${b})`;
    switch (value.op) {
      case 'affine': {
        const terms = value.weights?.map((w, k) => (w === 1 ? args[k] : `${w} * ${args[k]}`));
        return `((${terms?.join(' + ')} + ${value.number}) | 0)`;
      }
      case 'load':
        return `${this.names.get(value.array as ArrayRef)}[${a}]`;
      case 'read':
        return `v${this.locals.of(value.variable as Variable)}`;
      case 'external':
        return `external(${value.number}, ${a})`;
      case 'neg':
        return `(-${a})`;
      case 'not':
        return `(!${a})`;
      case 'toReal':
        return `(+${a})`;
      case 'select':
        return `(${a} ? ${b} : ${c})`;
      case 'quotient':
        return `((${a} / ${b}) | 0)`;
      case 'shiftUnsigned':
        return `((${a} >>> ${b}) | 0)`;
      case 'imin':
      case 'imax':
        return `Math.${value.op.slice(1)}(${a}, ${b})`;
      default:
        return `${value.op in Math ? 'Math.' : ''}${value.op}(${args.join(', ')})`;
    }
  }
}

/** New storage for one of a kernel's own arrays. */
export function allocate({ type, length, contents }: ArrayRef): NumberArray {
  const array = type === 'real' ? new Float64Array(length) : new Int32Array(length);
  if (contents) array.set(contents);
  return array;
}

/** V8 shares what it learns among functions with the same text, so each gets a name of its own. */
let made: number = 0;

/**
 * The kernel, which may have no pairs and no addresses, as a JavaScript function. It is `undefined`
 * where code generation is forbidden.
 */
export function toJavaScript(kernel: Kernel, external?: Externals): JavaScriptKernel | undefined {
  const own = ownArrays(kernel);
  const writer = new Writer(kernel, [...kernel.arrays, ...own]);
  writer.body(kernel.body);
  const result = writer.operand(kernel.result);
  const names = writer.locals.types.map((_, k) => `v${k}`);
  const parameters = names.splice(0, kernel.parameters.length);
  const source = `${own.map((_, k) => `const a${kernel.arrays.length + k} = own[${k}];`).join('\n')}
    return function kernel${made++}(${[...parameters, ...kernel.arrays.map((_, k) => `a${k}`)]}) {
      let ${['x', ...names].map((name) => `${name} = 0`)};
      ${writer.lines.join('\n')}
      return ${result};
    };`;
  const [copySign, toInt] = [meaningOf('copySign'), meaningOf('toInt')];
  return compile(source, { own: own.map(allocate), external, copySign, toInt });
}
