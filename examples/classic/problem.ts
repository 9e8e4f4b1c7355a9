/**
 * The classical small stiff problems, each with its Jacobian and its state at the end of the span.
 * The references were computed with SciPy 1.17's Radau method, at rtol 1e-11 or less.
 */
import type { Problem } from 'gnomon-ode/core';
import { robertson, robertsonDae } from '../robertson/problem.js';
import { hires } from './hires.js';
import { oregonator, vanDerPol } from './oscillators.js';
import { pollution } from './pollution.js';

export interface ClassicProblem {
  readonly name: string;
  readonly source: string;
  readonly problem: Problem;
  /** The state at the end of the span, to about ten digits. */
  readonly reference: readonly number[];
  /** The size below which a component no longer matters: take atol = rtol × scale. */
  readonly scale: number;
}

const ROBERTSON_END: readonly number[] = [2.0833401497e-8, 8.333360770328e-14, 0.9999999791665];

/** Robertson's problem as an ODE and as a DAE, Van der Pol, HIRES, Oregonator and Pollution. */
export function classicProblems(): ClassicProblem[] {
  return [
    {
      name: 'robertson',
      source: 'Robertson, 1966',
      problem: robertson(),
      reference: ROBERTSON_END,
      scale: 1e-8,
    },
    {
      name: 'robertson-dae',
      source: 'Robertson, 1966',
      problem: robertsonDae(),
      reference: ROBERTSON_END,
      // The algebraic equation holds only to the rounding of numbers near 1.
      scale: 1e-5,
    },
    {
      name: 'van-der-pol',
      source: 'Van der Pol, 1926; scaled as in Hairer and Wanner, 1996',
      problem: vanDerPol(),
      reference: [1.706167732171, -0.8928097010248],
      scale: 1,
    },
    {
      name: 'hires',
      source: 'Schäfer, 1975; Hairer and Wanner, 1996',
      problem: hires(),
      reference: [
        7.371312573325e-4, 1.442485726316e-4, 5.888729740967e-5, 1.175651343283e-3,
        2.386356198831e-3, 6.238968252741e-3, 2.849998395185e-3, 2.850001604815e-3,
      ],
      scale: 1e-4,
    },
    {
      name: 'oregonator',
      source: 'Field and Noyes, 1974',
      problem: oregonator(),
      reference: [1.000814870319, 1228.17852155, 132.0554942847],
      scale: 1e-2,
    },
    {
      name: 'pollution',
      source: 'Verwer, 1994',
      problem: pollution(),
      reference: [
        5.646255480023e-2, 0.1342484130422, 4.139734331099e-9, 5.523140207484e-3, 2.018977262302e-7,
        1.464541863494e-7, 7.784249118998e-2, 0.3245075353396, 7.49401338388e-3, 1.622293157302e-8,
        1.135863833257e-8, 2.230505975721e-3, 2.087162882799e-4, 1.39692101684e-5,
        8.964884856898e-3, 4.35284636933e-18, 6.899219696263e-3, 1.007803037366e-4,
        1.77214651397e-6, 5.682943292316e-5,
      ],
      scale: 1e-4,
    },
  ];
}

/** The largest error of a component at the end, relative to its size or to `scale`. */
export function classicError({ reference, scale }: ClassicProblem, y: ArrayLike<number>): number {
  return Math.max(...reference.map((r, i) => Math.abs(y[i] - r) / (Math.abs(r) + scale)));
}
