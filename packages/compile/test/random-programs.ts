import fc from 'fast-check';

/** A term's text. Operations that may differ by rounding stand between « and ». */
export interface Program {
  readonly text: string;
  /** Whether NaN, infinities and ties take part. */
  readonly wild: boolean;
  readonly length: number;
  readonly y: number[];
  readonly t: number;
  readonly params: object;
}

export const SCOPE = {
  K: 0.75,
  W: [0.5, -1.25, 2, 0, 3],
  ORDER: [2, 0, 1, 1],
  GRID: [
    [1, 0, -2],
    [0.5, 3, 0],
    [0, 0, 1],
  ],
  STEPS: [
    { from: [0], to: 1, k: 0.5 },
    { from: [1, 2], to: 0, k: -2, extra: 1.5 },
    { from: [2, 2, 0], to: 2, k: 0.25 },
  ],
  limit: (a, b) => {
    if (a * b <= 0) return 0;
    return Math.abs(a) < Math.abs(b) ? a : b;
  },
  order: (a, b) => (a < b ? [a, b] : [b, a]),
  split: (x, by = 2) => {
    if (x > 1) return { low: 1, high: (x - 1) / by };
    const parts = { low: x, high: 0 };
    if (x < 0) parts.high = x * x;
    return parts;
  },
};

const EXACT = ['abs', 'sqrt', 'floor', 'ceil', 'round', 'trunc', 'sign', 'clz32'];
// prettier-ignore
const INEXACT = [
  'exp', 'expm1', 'log', 'log1p', 'log2', 'log10', 'cbrt', 'sin', 'cos', 'tan', 'asin', 'acos',
  'atan', 'sinh', 'cosh', 'tanh', 'asinh', 'acosh', 'atanh',
];

/** Writes a program from a list of random numbers. With `wild`, NaN and infinities take part. */
class Writer {
  private next = 0;
  private names = 0;
  private numbers = ['t', 'p.a', 'p.inner.b', 'K'];
  private variables: string[] = [];
  private counters: string[] = [];
  private arrays: [name: string, length: number, writable: boolean][];
  private jumps: string[] = [];

  constructor(
    private readonly random: number[],
    private readonly n: number,
    private readonly wild: boolean,
    private readonly exact: boolean,
  ) {
    this.arrays = [
      ['y', n, false],
      ['y', n, false],
      ['y', n, false],
      ['out', n, true],
      ['W', 5, false],
      ['p.list', 3, false],
    ];
  }

  pick<T>(options: T[]): T {
    // After the last number every choice is the first, which is always a leaf.
    return options[(this.random[this.next++] ?? 0) % options.length];
  }

  private one(...options: (() => string)[]): string {
    return this.pick(options)();
  }

  private name(): string {
    return `v${this.names++}`;
  }

  private scoped(write: () => string): string {
    const saved = [this.numbers, this.variables, this.counters, this.arrays, this.jumps].map(
      (list) => [...list],
    );
    const text = write();
    [this.numbers, this.variables, this.counters, this.arrays, this.jumps] = saved as never[];
    return text;
  }

  private integer(): string {
    const i = () => this.pick(['1', ...this.counters, ...this.counters]);
    const small = () => this.pick(['0', '1', '2', '3', '-1', '-2', '5']);
    return this.one(
      i,
      i,
      small,
      () =>
        `(${i()} ${this.pick(['+', '-', '*', '%', '&', '|', '^', '<<', '>>'])} ${this.one(small, i)})`,
      () => `(${i()} - 2) % 3`,
      () => `-(${i()})`,
      () => `Math.floor(${i()} / 3)`,
      () => `Math.${this.pick(['min', 'max'])}(${i()}, ${small()})`,
    );
  }

  /** An index that is in range. Counters are never negative. */
  private index(length: number): string {
    const i = () => this.pick(['0', ...this.counters, ...this.counters, ...this.counters]);
    return this.one(
      () => String(this.pick([0, 1, 2, length - 1])),
      () => `${i()} % ${length}`,
      () => `${i()} % ${length}`,
      () => `(${i()} + ${this.pick([1, 2, length - 1])}) % ${length}`,
      () => `Math.min(${i()} + 1, ${length - 1})`,
      () => `Math.max(${length - 1} - ${i()}, 0)`,
      () =>
        this.one(
          () => `ORDER[${i()} & 3]`,
          () => `(${this.condition(0)} ? 0 : 2)`,
          () => `(2 * ${i()} + ${i()}) % ${length}`,
          () => `(${this.number(0)} >>> 0) % ${length}`,
        ),
    );
  }

  private entry(writable = false): string {
    const [name, length] = this.pick(this.arrays.filter((array) => array[2] || !writable));
    return `${name}[${this.index(length)}]`;
  }

  private condition(depth: number): string {
    const operator = () => this.pick(['<', '>', '<=', '>=', '===', '!==', '<', '>']);
    const plain = () => `${this.number(depth)} ${operator()} ${this.number(0)}`;
    const whole = () =>
      `(${this.integer()}) ${operator()} ${this.pick([0, 1, 2, this.n - 1, 2.5])}`;
    if (depth <= 0) return this.one(() => 'p.on', plain, plain, whole);
    const inner = () => this.condition(depth - 1);
    return this.one(
      plain,
      whole,
      () => `(${inner()} && ${inner()})`,
      () => `(${inner()} || ${inner()})`,
      () => `!(${inner()})`,
      () => `Number.isFinite(${this.number(0)})`,
      () => this.number(0),
    );
  }

  number(depth: number): string {
    const literal = () =>
      this.pick([
        '2',
        '0.5',
        '3',
        '1',
        '(-1.5)',
        '0.1',
        ...(this.wild ? ['0', '(-0)', 'NaN', 'Infinity', '1e308', '3e9'] : []),
      ]);
    const named = () => this.pick([...this.numbers, ...this.variables, ...this.variables]);
    if (depth <= 0)
      return this.one(
        literal,
        named,
        named,
        () => this.entry(),
        () => this.entry(),
        () => this.entry(),
        () => `(${this.integer()})`,
      );
    const x = () => this.number(depth - 1);
    const sum = () => `(${x()} ${this.pick(['+', '-', '*', '*', '+', '/'])} ${x()})`;
    const inexact = () =>
      this.exact
        ? sum()
        : this.one(
            () => `«Math.${this.pick(INEXACT)}(${x()})»`,
            () =>
              `«(${x()}) ** ${this.one(() => this.pick(['2', '3', '-1', '0.5', '1.5', '-2.5', '0', '0.3']), x)}»`,
            () => `«Math.${this.pick(['atan2', 'hypot', 'pow'])}(${x()}, ${x()})»`,
          );
    const withName = (write: (name: string) => string) =>
      this.scoped(() => {
        const name = this.name();
        this.numbers.push(name);
        return write(name);
      });
    const rare = () =>
      this.one(
        // A small divisor makes teeth too fine for differences.
        () => `(${x()} % ${this.wild ? x() : `(0.3 + Math.abs(${x()}))`})`,
        () => `(-${x()})`,
        () => `(${x()} ${this.pick(['|', '&', '^', '<<', '>>', '>>>'])} ${x()})`,
        () => `(~${x()})`,
        () => `(${x()} ${this.pick(['||', '&&', '??'])} ${x()})`,
        () => `(+(${this.condition(0)}))`,
        () => `Math.${this.pick(EXACT)}(${x()})`,
        () => `Math.${this.pick(['min', 'max'])}(${x()}, ${x()}, ${x()})`,
        () =>
          this.wild
            ? this.one(
                () => `Math.fround(${x()})`,
                () => `Math.imul(${x()}, ${x()})`,
              )
            : x(),
        () => `limit(${x()}, ${x()})`,
        () => `order(${x()}, ${x()})[(${this.index(3)}) & 1]`,
        () => `split(${x()}).${this.pick(['low', 'high'])}`,
        () => `GRID[${this.index(3)}][${this.index(3)}]`,
        () => `(STEPS[${this.index(3)}].extra ?? ${x()})`,
        () => `(y[(${this.integer()}) - 1] ?? ${x()})`,
        () => `[${x()}, ${x()}, ${x()}][${this.index(3)}]`,
        () =>
          `${this.pick(this.arrays)[0]}.${this.pick(['reduce', 'reduceRight'])}(${withName((v) => `(s, ${v}) => 0.5 * s + ${x()}`)}, 0)`,
        () =>
          `(${this.pick(this.arrays)[0]}.${this.pick(['some', 'every', 'findIndex'])}(${withName((v) => `${v} => ${v} > ${x()}`)}) * 1)`,
        () => `(${withName((v) => `${v} => ${x()}`)})(${x()})`,
      );
    return this.one(
      () => this.number(0),
      sum,
      sum,
      sum,
      inexact,
      rare,
      rare,
      () => `(${this.condition(depth - 1)} ? ${x()} : ${x()})`,
    );
  }

  private loop(depth: number): string {
    return this.scoped(() => {
      const [i, label] = [this.name(), this.name()];
      const bound = this.one(
        () => 'y.length',
        () => String(this.n),
        () => String(this.n - 1),
        () => this.pick(['3', '7', '0', '2.5', 'p.count', ...this.counters]),
        () => `Math.min(${this.number(0)}, 4)`,
      );
      const [before, head, after] = this.pick([
        ['', `for (let ${i} = 0; ${i} < ${bound}; ${i}++) {`, '}'],
        ['', `for (let ${i} = 0; ${i} < ${this.n}; ${i}++) {`, '}'],
        ['', `for (var ${i} = 1; ${bound} >= ${i}; ${i} += 2) {`, '}'],
        ['', `for (let ${i} = ${this.n - 1}; ${i} >= 0; --${i}) {`, '}'],
        ['', `for (let ${i} = 1; ${i} < 9; ${i} *= 2) {`, '}'],
        [`let ${i} = 0;`, `while (${i}++ < ${bound}) {`, '}'],
        [`let ${i} = 0;`, `do { ${i}++;`, `} while (${i} < ${bound});`],
        ['', `for (const ${i} of ORDER) {`, '}'],
        [
          '',
          `for (const { from, to: ${i}, k } of STEPS) { let r = k; for (const s of from) r *= y[s]; out[${i}] += r;`,
          '}',
        ],
      ]);
      this.counters.push(i);
      this.jumps.push('break', 'continue', `break ${label}`, `continue ${label}`);
      return `${before} ${label}: ${head} ${this.statements(depth - 1)} ${after}`;
    });
  }

  private declaration(): string {
    const [a, b] = [this.name(), this.name()];
    const x = () => this.number(2);
    const scalar = (text: string, ...names: string[]) => (this.variables.push(...names), text);
    const array = (text: string, length: number) => (
      this.arrays.push([a, length, true]),
      `const ${a} = ${text}`
    );
    const { n } = this;
    const each = (write: () => string) => this.scoped(() => (this.counters.push(b), write()));
    return this.one(
      () => scalar(`let ${a} = ${x()};`, a),
      () => scalar(`let ${a} = ${this.integer()};`, a),
      () => scalar(`let ${a}; if (${this.condition(1)}) ${a} = ${x()}; else ${a} = ${x()};`, a),
      () =>
        scalar(
          `let [${a}, ${b} = 1] = ${this.one(
            () => 'y',
            () => `order(${x()}, ${x()})`,
            () => `[${x()}]`,
          )};`,
          a,
          b,
        ),
      () => scalar(`let { low: ${a}, high: ${b} } = split(${x()}, 4);`, a, b),
      () => scalar(`const ${a} = { x: ${x()} };`, `${a}.x`),
      () =>
        this.one(
          () => array(`[${x()}, ${x()}, ${x()}];`, 3),
          () => array(`new Float64Array(${n});`, n),
          () => array(`new Array(${n}).fill(${x()});`, n),
          () => array(`y.map((_, ${b}) => ${each(x)});`, n),
          () => array(`Array.from({ length: ${n} }, (_, ${b}) => ${each(x)});`, n),
          () =>
            array(
              `[]; for (let ${b} = 0; ${b} < ${n}; ${b}++) ${this.pick([`${a}.push(`, `${a}[${b}] = (`])}${each(x)});`,
              n,
            ),
          () => array(`y.slice(-3);`, 3),
          () => array(`out.subarray(${n - 3});`, 3),
          () =>
            this.wild
              ? array(`new ${this.pick(['Int32Array', 'Float32Array', 'Uint8Array'])}(4);`, 4)
              : '',
        ),
    );
  }

  private statement(depth: number): string {
    const operator = () => this.pick(['=', '+=', '-=', '+=', '*=']);
    const store = () => `${this.entry(true)} ${operator()} ${this.number(2)};`;
    const assign = () => {
      const [a, b] = [0, 1].map(() => this.pick(this.variables));
      if (!a) return store();
      return this.one(
        () => `${a} ${operator()} ${this.number(2)};`,
        () => `${a} += ${this.number(1)};`,
        () => `${a}++;`,
        () => `[${a}, ${b}] = [${b}, ${this.number(1)}];`,
      );
    };
    if (depth <= 0) return this.one(store, store, assign, () => this.declaration());
    const block = () => `{ ${this.statements(depth - 1)} }`;
    return this.one(
      store,
      assign,
      () => this.declaration(),
      () => this.declaration(),
      () => this.loop(depth),
      () => this.loop(depth),
      () =>
        `if (${this.condition(1)}) ${block()} ${this.one(
          () => '',
          () => `else ${block()}`,
        )}`,
      () =>
        this.one(
          () => `if (${this.condition(0)}) ${this.pick(['return', ...this.jumps, ...this.jumps])};`,
          () =>
            `switch (${this.one(
              () => this.integer(),
              () => `Math.sign(${this.number(0)})`,
            )}) { case 0: ${block()} case 1: ${block()} break; ${this.pick(['default', 'case -1'])}: ${block()} ${this.pick(['', `case 2: out[0] += 1;`])} }`,
        ),
    );
  }

  statements(depth: number, end: () => string = () => ''): string {
    const count = this.pick([1, 2, 3]) + (depth > 1 ? 1 : 0);
    return this.scoped(() =>
      [...Array.from({ length: count }, () => this.statement(depth)), end()].join('\n'),
    );
  }

  body(): string {
    return this.statements(this.pick([1, 1, 1, 2, this.n < 9 ? 3 : 2]), () => {
      const total = [
        ...this.variables,
        ...this.arrays.slice(6).map(([name]) => `${name}[1]`),
        '0',
      ].join(' + ');
      return this.n === 3 && this.pick([false, true])
        ? `return [out[2], ${total}, out[0] - out[1]];`
        : `out[1] += ${total};`;
    });
  }
}

/** Terms over the whole subset, with a point for each. Fewer `choices` give shorter ones. */
export const programs = (choices = 300): fc.Arbitrary<Program> =>
  fc
    .noBias(
      fc.record({
        random: fc.array(fc.nat(1e6), { minLength: choices, maxLength: choices }),
        values: fc.array(fc.integer({ min: -2e6, max: 2e6 }), { minLength: 80, maxLength: 80 }),
        length: fc.constantFrom(3, 3, 3, 5, 5, 33, 34, 34, 66),
        wild: fc.boolean(),
        exact: fc.boolean(),
      }),
    )
    .map(({ random, values, length, wild, exact }) => {
      const special = [NaN, Infinity, -Infinity, 0, -0, -3, 1, 2 ** 31];
      const reals = values.map((k) =>
        wild && k % 5 === 0 ? special[Math.abs(k) % 8] : k / 1000003,
      );
      const [t, a, b, ...list] = reals.slice(-6);
      return {
        text: `(t, y, out, p) => {\n${new Writer(random, length, wild, exact).body()}\n}`,
        wild,
        length,
        y: reals.slice(0, length),
        t,
        params: { a, inner: { b }, list, count: 4, on: values[0] % 2 === 0 },
      };
    });
