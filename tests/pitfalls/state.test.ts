import { RetryStep } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { expectNear, failure, refusal } from '../support/assertions.js';
import { decay, families, scalar } from '../support/families.js';

const forced = scalar((t, y) => Math.sin(3 * t) - y ** 3, 1, [0, 2]);

describe.each(families)('arrays and state, under $name', ({ solve, create }) => {
  it('shares no array with the caller', () => {
    const y0 = Float64Array.of(1);
    const run = solve({ ...decay, y0 }, { dense: true, maxStep: 0.2 });
    expect([...y0]).toEqual([1]);
    const [final, second, middle] = [run.final[0], run.y[2][0], run.at(run.t[1])[0]];
    run.y[0][0] = run.y[1][0] = run.y.at(-1)[0] = 99;
    expect([y0[0], run.final[0], run.y[2][0], run.at(run.t[1])[0]]).toEqual([
      1,
      final,
      second,
      middle,
    ]);
  });

  it('takes a returned array, be it fresh, reused or y itself', () => {
    const buffer = [0];
    const growth = (rhs) => solve({ y0: [1], tspan: [0, 1], rhs }).final;
    const written = growth((_t, y, ydot) => void (ydot[0] = y[0]));
    expect(growth((_t, y) => [y[0]])).toEqual(written);
    expect(growth((_t, y) => y)).toEqual(written);
    expect(growth((_t, y) => ((buffer[0] = y[0]), buffer))).toEqual(written);
  });

  it('gives zeros to a term that skips entries or adds to them', () => {
    const rhs = (_t, y, ydot) => void (ydot[1] -= y[1]);
    const { final } = solve({ y0: [3, 1], tspan: [0, 1], rhs });
    expectNear(final[0], 3, 1e-12);
    expectNear(final[1], Math.exp(-1), 1e-4);
  });

  it('converts an integer y0, and names a short or asynchronous result', () => {
    expect(solve({ ...decay, y0: Int32Array.of(1) }).final).toEqual(solve(decay).final);
    const short = { y0: [1, 1], tspan: [0, 1], rhs: () => [1] };
    expect(refusal(() => solve(short), /./).message).toContain('length 1');
    expect(refusal(() => solve({ ...decay, rhs: async () => [1] }), /./).message).toContain(
      'promise',
    );
  });

  it("passes on a user's exception, without a retry", () => {
    const mine = new Error('mine');
    let throws = 0;
    const problem = scalar(
      (t, y) => {
        if (t <= 0.5) return -y;
        throws++;
        throw mine;
      },
      1,
      [0, 1],
    );
    expect(() => solve(problem)).toThrow(mine);
    expect(throws).toBe(1);
  });

  it('retries a step that a term declines', () => {
    const root = (_t, y) => {
      if (y < 0) throw new RetryStep('negative');
      return -Math.sqrt(y);
    };
    expectNear(solve(scalar(root, 1, [0, 1.9]), { initialStep: 1.9 }).final[0], 0.0025, 1e-5);
    const error = failure(() => solve(scalar(root, -1, [0, 1])), 'non-finite');
    expect(error.cause).toBeInstanceOf(RetryStep);
  });

  it('trusts nothing from before a reset or an event', () => {
    const fresh = solve({ ...forced, y0: [-2], tspan: [0.5, 2] }, { stopAt: [1] }).final;
    const integrator = create(forced, { stopAt: [1] });
    const y = integrator.advanceTo(1.5);
    y[0] = -2;
    integrator.reset(0.5, y);
    expect(integrator.advanceTo(2)).toEqual(fresh);

    const events = [{ when: (t) => t - 0.5, apply: (_t, state) => void state.set(y) }];
    const kicked = solve(forced, { stopAt: [1], events });
    const tspan = [kicked.events[0].t, 2];
    expect(kicked.final).toEqual(solve({ ...forced, y0: [-2], tspan }, { stopAt: [1] }).final);
  });

  it('keeps interleaved and nested integrators apart', () => {
    const [first, second] = [create(forced), create(decay)];
    while ([first.step(), second.step()].includes(true));
    expect(first.y).toEqual(solve(forced).final);
    expect(second.y).toEqual(solve(decay).final);
    const inner = [];
    const rhs = (t, y, ydot) => {
      if (inner.length < 20) inner.push(solve(decay).final[0]);
      forced.rhs(t, y, ydot);
    };
    expect(solve({ ...forced, rhs }).final).toEqual(first.y);
    expect(new Set(inner)).toEqual(new Set([second.y[0]]));
  });
});
