/**
 * The last argument of a callback: the problem's `params`. Where their type is not known, a
 * callback may still declare the argument, and a caller may leave it out.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- `unknown` would refuse a typed argument.
export type ParamsArgument<P> = unknown extends P ? [params?: any] : [params: P];

/** `P`, in a place that it is not inferred from. `NoInfer` would need TypeScript 5.4. */
export type Known<P> = [P][P extends unknown ? 0 : never];
