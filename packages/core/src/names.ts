import leven from 'leven';

/** What other libraries call our fields and methods, in lower case and without separators. */
const OTHER_NAMES: Readonly<Record<string, readonly string[]>> = {
  rhs: ['f', 'fun', 'dydt'],
  explicit: ['fe', 'slow', 'nonstiff'],
  implicit: ['fi', 'stiff'],
  fast: ['ff'],
  jacobian: ['jac'],
  mass: ['massmatrix'],
  sparsity: ['jacsparsity', 'jpattern'],
  y0: ['x0', 'initial'],
  method: ['solver', 'alg', 'algorithm', 'stepper'],
  rtol: ['tol', 'tolerance'],
  saveAt: ['teval', 'times', 'tout'],
  stopAt: ['tstops', 'tstop', 'tcrit'],
  fixedStep: ['dt', 'h', 'step', 'stepsize'],
  initialStep: ['firststep', 'h0', 'dt0'],
  minStep: ['hmin', 'dtmin'],
  maxStep: ['hmax', 'dtmax'],
  maxSteps: ['maxiters', 'mxstep'],
  when: ['condition', 'g'],
  apply: ['affect', 'action'],
  bEmbedded: ['bhat', 'bstar', 'btilde', 'bembed', 'b2', 'embedded'],
  'dormand-prince5': ['rk45', 'ode45', 'dopri', 'dopri5', 'dp5'],
  dop853: ['dopri853', 'dopri8', 'dp8'],
  verner7: ['vern7'],
  verner8: ['vern8', 'ode78'],
  verner9: ['vern9', 'ode89'],
  rodas4p: ['ode23s', 'rosenbrock23'],
  trbdf2: ['ode23tb'],
  trapezoidal: ['ode23t', 'cranknicolson'],
  'bogacki-shampine3': ['rk23', 'ode23', 'bs3'],
  tsitouras5: ['tsit5'],
  fehlberg5: ['rkf45'],
  'radau-iia5': ['radau5'],
  'forward-euler': ['euler'],
  leapfrog: ['verlet'],
  bdf: ['ode15s', 'cvode', 'vode', 'lsode', 'gear', 'qndf'],
  auto: ['lsoda', 'odeint'],
};

function plainForm(name: string): string {
  return name
    .slice(0, 60)
    .toLowerCase()
    .replace(/[\s_-]/g, '');
}

function isOtherName(plain: string, ours: string): boolean {
  return Object.hasOwn(OTHER_NAMES, ours) && OTHER_NAMES[ours].includes(plain);
}

/** Whether another library has `name` for our `ours`, or for the nearest thing to it. */
export function isOtherNameOf(ours: string, name: string): boolean {
  return isOtherName(plainForm(name), ours);
}

/** Whether the words differ by at most one inserted, dropped or changed letter, or one swap. */
function isSlip(a: string, b: string): boolean {
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  const swapped = a[i] === b[i + 1] && a[i + 1] === b[i] && a.slice(i + 2) === b.slice(i + 2);
  const [restA, restB] = [a.slice(i + 1), b.slice(i + 1)];
  return swapped || restA === restB || restA === b.slice(i) || a.slice(i) === restB;
}

/**
 * The valid name that `name` is a misspelling of, or another library's word for.
 * @param shortest Shorter names lie too near to other words for a slip to be told.
 */
export function intendedName(
  name: string,
  valid: readonly string[],
  shortest: number,
): string | undefined {
  const plain = plainForm(name);
  return valid.find((ours) => {
    const lower = ours.toLowerCase();
    if (plain === lower || isOtherName(plain, ours)) return true;
    return lower.length >= shortest && isSlip(plain, lower);
  });
}

/** A sentence that offers the valid names nearest to a misspelt one. */
export function suggestNames(name: string, valid: readonly string[]): string {
  const wanted = name.slice(0, 60).toLowerCase();
  const plain = plainForm(name);
  const translated = valid.find((ours) => isOtherName(plain, ours));
  const distance = (other: string): number => {
    const lower = other.toLowerCase();
    const contains = wanted.length > 2 && (lower.includes(wanted) || wanted.includes(lower));
    return leven(wanted, lower) / (contains ? 4 : 1);
  };
  const nearest = translated
    ? [translated]
    : [...valid].sort((a, b) => distance(a) - distance(b)).slice(0, 3);
  if (nearest.length === 0) return 'There are no valid names.';
  return `Did you mean ${nearest.map((each) => `"${each}"`).join(' or ')}?`;
}
