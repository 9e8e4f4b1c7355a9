#include <stdio.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>
#include "run.h"

/* As in src/suites/peers-lu.ts. */
static double entry(long i, long j, double diagonal) {
  return sin(1 + 0.7 * i * i + 1.3 * j * j + 0.37 * i * j) + (i == j ? diagonal : 0);
}

void timeLu(SUNContext context, long n, long band, double diagonal, double batchMs) {
  SUNMatrix A = band ? SUNBandMatrix(n, band, band, context) : SUNDenseMatrix(n, n, context);
  SUNMatrix factors = SUNMatClone(A);
  N_Vector b = N_VNew_Serial(n, context), x = N_VClone(b), product = N_VClone(b);
  SUNLinearSolver solver = band ? SUNLinSol_Band(x, factors, context) : SUNLinSol_Dense(x, factors, context);
  SUNLinSolInitialize(solver);
  for (long j = 0; j < n; j++) {
    const long reach = band ? band : n;
    for (long i = j > reach ? j - reach : 0; i < n && i <= j + reach; i++) {
      if (!band) SM_ELEMENT_D(A, i, j) = entry(i, j, diagonal);
      else SM_ELEMENT_B(A, i, j) = entry(i, j, diagonal);
    }
  }
  N_VConst(1, b);

  /* Both sides keep A, and so both times include a copy of it. */
  long factorings = 0, solves = 0;
  Instant start = now();
  do {
    SUNMatCopy(A, factors);
    SUNLinSolSetup(solver, factors);
    factorings++;
  } while (now().wall - start.wall < batchMs);
  const double factorMs = msSince(start) / factorings;
  start = now();
  do {
    SUNLinSolSolve(solver, factors, x, b, 0);
    solves++;
  } while (now().wall - start.wall < batchMs);
  const double solveMs = msSince(start) / solves;

  SUNMatMatvec(A, x, product);
  N_VLinearSum(1, product, -1, b, product);
  printf("{\"factorMs\":%g,\"solveMs\":%g,\"residual\":%g}\n", factorMs, solveMs, N_VMaxNorm(product) / N_VMaxNorm(x));
  SUNLinSolFree(solver);
  SUNMatDestroy(A), SUNMatDestroy(factors);
  N_VDestroy(b), N_VDestroy(x), N_VDestroy(product);
}
