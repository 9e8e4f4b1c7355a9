#ifndef RUN_H
#define RUN_H

#include <string.h>
#include <sundials/sundials_linearsolver.h>
#include "problem.h"

/* One solve: what is asked, what it holds meanwhile, and what it cost. */
typedef struct {
  SUNContext context;
  const Problem *problem;
  long n, maxSteps;
  double start, end, rtol, atol;
  double *y0, *final;
  /* Such as "erk ARKODE_VERNER_13_7_8 -" or "bdf - band". */
  char family[16], variant[48], solver[24];

  Term terms[3];
  int termCount;
  N_Vector scratch;
  Jacobian jacobian;
  SUNMatrix matrix;
  SUNLinearSolver linearSolver;
  /* The diagonal blocks of J, and the inverses of those of I - gamma J. */
  double *blocks, *inverses;

  long steps, evaluations, factorizations;
} Run;

static inline int is(const char *a, const char *b) { return strcmp(a, b) == 0; }

/* Everything from the first allocation to the last free. Returns SUNDIALS' flag. */
int solve(Run *run);

/* Make the solver that `run->solver` names, and give it to an integrator. */
void attachToCvode(Run *run, void *memory, N_Vector y);
void attachToIda(Run *run, void *memory, N_Vector y);
void attachToArkode(Run *run, void *memory, N_Vector y);
void freeLinearSolver(Run *run);

/* The relative gap between the analytic Jacobian and a difference quotient, at `run->final`. */
double jacobianMismatch(Run *run);

/* The sum of the problem's terms, which wants `run` as its data. */
Term wholeRightSide(Run *run, N_Vector y);

/* Prints the time of an LU, and of a solve with it. `band` is 0 for a dense matrix. */
void timeLu(SUNContext context, long n, long band, double diagonal, double batchMs);

/* Milliseconds on the wall, and of this process's own. */
typedef struct {
  double wall, cpu;
} Instant;
Instant now(void);

/* The smaller of the two clocks, which leaves out the time that other processes took. */
double msSince(Instant start);

#endif
