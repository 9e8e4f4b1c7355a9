#include <arkode/arkode_arkstep.h>
#include <cvode/cvode.h>
#include <ida/ida.h>
#include <stdlib.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_klu.h>
#include <sunlinsol/sunlinsol_pcg.h>
#include <sunlinsol/sunlinsol_spbcgs.h>
#include <sunlinsol/sunlinsol_spgmr.h>
#include "run.h"

static int fillMatrix(double t, N_Vector y, N_Vector f, SUNMatrix A, void *data, N_Vector a, N_Vector b, N_Vector c) {
  const Run *run = data;
  Entries J = {0};
  if (run->problem->rowEntries) {
    SM_INDEXPTRS_S(A)[0] = 0;
    J = (Entries){SM_DATA_S(A), .columns = SM_INDEXVALS_S(A), .rowEnds = SM_INDEXPTRS_S(A) + 1};
  } else if (run->problem->band) {
    J = (Entries){SM_DATA_B(A) + SM_SUBAND_B(A), SM_LDIM_B(A) - 1};
  } else {
    J = (Entries){SM_DATA_D(A), run->n};
  }
  run->jacobian(t, NV_DATA_S(y), J, run->n);
  return 0;
}

/* Block Jacobi, for cells of two unknowns. */
static int invertBlocks(double t, N_Vector y, N_Vector f, sunbooleantype reuse, sunbooleantype *renewed, double gamma, void *data) {
  const Run *run = data;
  *renewed = !reuse;
  if (!reuse) run->jacobian(t, NV_DATA_S(y), (Entries){run->blocks}, run->n);
  for (long k = 0; k < 2 * run->n; k += 4) {
    const double *J = run->blocks + k;
    const double a = 1 - gamma * J[0], b = -gamma * J[1], c = -gamma * J[2], d = 1 - gamma * J[3];
    const double scale = 1 / (a * d - b * c);
    double *inverse = run->inverses + k;
    inverse[0] = d * scale, inverse[1] = -b * scale, inverse[2] = -c * scale, inverse[3] = a * scale;
  }
  return 0;
}

static int applyBlocks(double t, N_Vector y, N_Vector f, N_Vector in, N_Vector out, double gamma, double delta, int side, void *data) {
  const Run *run = data;
  const double *r = NV_DATA_S(in), *inverse = run->inverses;
  double *z = NV_DATA_S(out);
  for (long k = 0; k < run->n; k += 2) {
    const double first = r[k], second = r[k + 1];
    z[k] = inverse[2 * k] * first + inverse[2 * k + 1] * second;
    z[k + 1] = inverse[2 * k + 2] * first + inverse[2 * k + 3] * second;
  }
  return 0;
}

static SUNMatrix createMatrix(const Run *run) {
  const Problem *p = run->problem;
  if (p->rowEntries) return SUNSparseMatrix(run->n, run->n, p->rowEntries * run->n, CSR_MAT, run->context);
  if (p->band) return SUNBandMatrix(run->n, p->band, p->band, run->context);
  return SUNDenseMatrix(run->n, run->n, run->context);
}

static SUNLinearSolver directSolver(Run *run, N_Vector y) {
  run->matrix = createMatrix(run);
  if (is(run->solver, "dense")) return SUNLinSol_Dense(y, run->matrix, run->context);
  if (is(run->solver, "band")) return SUNLinSol_Band(y, run->matrix, run->context);
  SUNLinearSolver klu = SUNLinSol_KLU(y, run->matrix, run->context);
  SUNLinSol_KLUSetOrdering(klu, 0); /* AMD, which fills less than the default on these grids. */
  return klu;
}

/* A Krylov solver's name ends in its most iterations, as in "gmres20". */
static SUNLinearSolver createSolver(Run *run, N_Vector y) {
  const char *digits = strpbrk(run->solver, "0123456789");
  if (!digits) return directSolver(run, y);
  const int side = run->problem->cell ? SUN_PREC_LEFT : SUN_PREC_NONE;
  if (side != SUN_PREC_NONE) {
    run->blocks = malloc(4 * run->n * sizeof(double));
    run->inverses = run->blocks + 2 * run->n;
  }
  if (run->solver[0] == 'g') return SUNLinSol_SPGMR(y, side, atoi(digits), run->context);
  if (run->solver[0] == 'b') return SUNLinSol_SPBCGS(y, side, atoi(digits), run->context);
  return SUNLinSol_PCG(y, side, atoi(digits), run->context);
}

void attachToCvode(Run *run, void *memory, N_Vector y) {
  run->linearSolver = createSolver(run, y);
  CVodeSetLinearSolver(memory, run->linearSolver, run->matrix);
  if (run->blocks) CVodeSetPreconditioner(memory, invertBlocks, applyBlocks);
  if (run->matrix && run->jacobian) CVodeSetJacFn(memory, fillMatrix);
}

void attachToIda(Run *run, void *memory, N_Vector y) {
  run->linearSolver = directSolver(run, y);
  IDASetLinearSolver(memory, run->linearSolver, run->matrix);
}

void attachToArkode(Run *run, void *memory, N_Vector y) {
  run->linearSolver = createSolver(run, y);
  ARKodeSetLinearSolver(memory, run->linearSolver, run->matrix);
  if (run->blocks) ARKodeSetPreconditioner(memory, invertBlocks, applyBlocks);
  if (run->matrix && run->jacobian) ARKodeSetJacFn(memory, fillMatrix);
}

void freeLinearSolver(Run *run) {
  if (run->linearSolver) SUNLinSolFree(run->linearSolver);
  if (run->matrix) SUNMatDestroy(run->matrix);
  free(run->blocks);
  run->linearSolver = NULL, run->matrix = NULL, run->blocks = NULL;
}

double jacobianMismatch(Run *run) {
  const Problem *p = run->problem;
  run->jacobian = p->jacobian ? p->jacobian : p->implicitJacobian;
  if (!run->jacobian) return 0;
  N_Vector y = N_VMake_Serial(run->n, run->final, run->context);
  N_Vector *v = N_VCloneVectorArray(5, y), direction = v[0], moved = v[1], ahead = v[2], behind = v[3], product = v[4];
  const Term f = p->jacobian ? wholeRightSide(run, y) : p->implicit;
  const double t = 0.75 * run->start + 0.25 * run->end, step = 1e-4;
  for (long i = 0; i < run->n; i++) NV_Ith_S(direction, i) = (run->final[i] + 1e-3) * sin(1 + i * i);
  N_VLinearSum(1, y, step, direction, moved);
  f(t, moved, ahead, run);
  N_VLinearSum(1, y, -step, direction, moved);
  f(t, moved, behind, run);
  SUNMatrix J = createMatrix(run);
  SUNMatZero(J);
  fillMatrix(t, y, NULL, J, run, NULL, NULL, NULL);
  SUNMatMatvec(J, direction, product);
  double worst = 0;
  for (long i = 0; i < run->n; i++) {
    const double exact = NV_Ith_S(product, i), quotient = (NV_Ith_S(ahead, i) - NV_Ith_S(behind, i)) / (2 * step);
    if (exact != quotient) worst = fmax(worst, fabs(exact - quotient) / (fabs(exact) + fabs(quotient)));
  }
  SUNMatDestroy(J);
  N_VDestroyVectorArray(v, 5);
  N_VDestroy(y);
  N_VDestroy(run->scratch);
  run->scratch = NULL;
  return worst;
}
