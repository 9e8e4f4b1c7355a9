import ts from 'typescript';

const NUMBER = /^-?\d+(?:\.(\d+))?(?:e([-+]?\d+))?$/;
const SKIP = '…';

/** The numbers and words of a text, without its punctuation or the names of typed arrays. */
function valuesOf(text: string): string[] {
  const plain = text.replace(/\b\w+Array\(\d+\)/g, '').replaceAll('−', '-');
  return plain.match(/(?<!\d)…|-?\d+(?:\.\d+)?(?:e[-+]?\d+)?|[\p{L}_][\p{L}\d_-]*/gu) ?? [];
}

/** A number must be right to the digits shown, whether it was rounded or cut off. */
function agrees(claimed: string, printed: string | undefined): boolean {
  const [number, decimals = '', exponent] = NUMBER.exec(claimed) ?? [];
  if (number === undefined) return claimed === printed;
  const unit = decimals || exponent ? 10 ** (Number(exponent ?? 0) - decimals.length) : 0.5;
  return Math.abs(Number(printed) - Number(claimed)) < unit;
}

function matches(claimed: string[], printed: string[]): boolean {
  if (claimed.length === 0) return true;
  const [first, ...rest] = claimed;
  if (first !== SKIP) return agrees(first, printed[0]) && matches(rest, printed.slice(1));
  return rest.length === 0 || printed.some((_, k) => matches(rest, printed.slice(k)));
}

/**
 * Whether the output starts with the values in a comment. In the comment, … stands for any values,
 * and a remark goes at the end, in parentheses.
 */
export function printsAsClaimed(comment: string, output: string): boolean {
  const claimed = valuesOf(comment.replace(/(^|\s)\(.*\)$/, ''));
  return claimed.some((value) => value !== SKIP) && matches(claimed, valuesOf(output));
}

/**
 * The comments at the ends of a program's `console.log` calls, and the program with each such call
 * changed to `console.claim(index of its comment, ...)`.
 */
export function markClaims(code: string): { claims: string[]; program: string } {
  const source = ts.createSourceFile('program.ts', code, ts.ScriptTarget.Latest);
  const claims = [];
  let [program, copied] = ['', 0];
  const visit = (node: ts.Node) => {
    if (ts.isCallExpression(node) && node.expression.getText(source) === 'console.log') {
      const comment = /^[;,)} ]*\/\/ (.*)/.exec(code.slice(node.end))?.[1];
      if (comment !== undefined) {
        program += `${code.slice(copied, node.getStart(source))}console.claim(${claims.length}, `;
        copied = node.arguments.pos;
        claims.push(comment);
      }
    }
    ts.forEachChild(node, visit);
  };
  visit(source);
  return { claims, program: program + code.slice(copied) };
}
