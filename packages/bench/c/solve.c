#include <arkode/arkode_arkstep.h>
#include <arkode/arkode_erkstep.h>
#include <arkode/arkode_lsrkstep.h>
#include <arkode/arkode_mristep.h>
#include <cvode/cvode.h>
#include <ida/ida.h>
#include <stdlib.h>
#include <sunadaptcontroller/sunadaptcontroller_mrihtol.h>
#include <sunadaptcontroller/sunadaptcontroller_soderlind.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>
#include "run.h"

static int sumOfTerms(double t, N_Vector y, N_Vector out, void *data) {
  const Run *run = data;
  double *restrict sum = NV_DATA_S(out);
  const double *restrict term = NV_DATA_S(run->scratch);
  run->terms[0](t, y, out, NULL);
  for (int k = 1; k < run->termCount; k++) {
    run->terms[k](t, y, run->scratch, NULL);
    for (long i = 0; i < run->n; i++) sum[i] += term[i];
  }
  return 0;
}

Term wholeRightSide(Run *run, N_Vector y) {
  const Term all[] = {run->problem->explicit, run->problem->implicit, run->problem->fast};
  run->termCount = 0;
  for (int k = 0; k < 3; k++) {
    if (all[k]) run->terms[run->termCount++] = all[k];
  }
  run->jacobian = run->problem->jacobian ? run->problem->jacobian : run->jacobian;
  if (run->termCount == 1) return run->terms[0];
  run->scratch = N_VClone(y);
  return sumOfTerms;
}

static int solveWithCvode(Run *run, N_Vector y) {
  const int adams = is(run->family, "adams");
  void *memory = CVodeCreate(adams ? CV_ADAMS : CV_BDF, run->context);
  SUNNonlinearSolver fixedPoint = adams ? SUNNonlinSol_FixedPoint(y, 0, run->context) : NULL;
  CVodeInit(memory, wholeRightSide(run, y), run->start, y);
  CVodeSetUserData(memory, run);
  CVodeSStolerances(memory, run->rtol, run->atol);
  CVodeSetMaxNumSteps(memory, run->maxSteps);
  if (adams) CVodeSetNonlinearSolver(memory, fixedPoint);
  else attachToCvode(run, memory, y);
  double t;
  const int flag = CVode(memory, run->end, y, &t, CV_NORMAL);
  long forLinearSolver = 0;
  CVodeGetNumSteps(memory, &run->steps);
  CVodeGetNumRhsEvals(memory, &run->evaluations);
  CVodeGetNumLinSolvSetups(memory, &run->factorizations);
  if (!adams) CVodeGetNumLinRhsEvals(memory, &forLinearSolver);
  run->evaluations += forLinearSolver;
  CVodeFree(&memory);
  if (adams) SUNNonlinSolFree(fixedPoint);
  return flag;
}

/* M y' - f. Where f is not finite, IDA is told to try a shorter step. */
static int residual(double t, N_Vector y, N_Vector slope, N_Vector out, void *data) {
  const Run *run = data;
  run->problem->implicit(t, y, out, NULL);
  run->problem->mass(NV_DATA_S(slope), NV_DATA_S(run->scratch));
  N_VLinearSum(1, run->scratch, -1, out, out);
  return !isfinite(N_VL1Norm(out));
}

static int solveWithIda(Run *run, N_Vector y) {
  const Problem *p = run->problem;
  N_Vector slope = N_VClone(y);
  run->scratch = N_VClone(y);
  if (p->initialSlope) memcpy(NV_DATA_S(slope), p->initialSlope, run->n * sizeof(double));
  else p->implicit(run->start, y, slope, NULL);
  void *memory = IDACreate(run->context);
  IDAInit(memory, residual, run->start, y, slope);
  IDASetUserData(memory, run);
  IDASStolerances(memory, run->rtol, run->atol);
  IDASetMaxNumSteps(memory, run->maxSteps);
  attachToIda(run, memory, y);
  double t;
  const int flag = IDASolve(memory, run->end, &t, y, slope, IDA_NORMAL);
  long forLinearSolver = 0;
  IDAGetNumSteps(memory, &run->steps);
  IDAGetNumResEvals(memory, &run->evaluations);
  IDAGetNumLinSolvSetups(memory, &run->factorizations);
  IDAGetNumLinResEvals(memory, &forLinearSolver);
  run->evaluations += forLinearSolver;
  IDAFree(&memory);
  N_VDestroy(slope);
  return flag;
}

static void configure(Run *run, void *memory) {
  ARKodeSetUserData(memory, run);
  ARKodeSStolerances(memory, run->rtol, run->atol);
  ARKodeSetMaxNumSteps(memory, run->maxSteps);
  ARKodeSetMaxErrTestFails(memory, 20);
  /* With its default, ARKODE rejects so many steps that it needs a third more evaluations. */
  ARKodeSetSafetyFactor(memory, 0.75);
}

/* With no output between steps, ARKODE is quicker without its interpolant. */
static void configureExplicit(Run *run, void *memory) {
  configure(run, memory);
  ARKodeSetInterpolantType(memory, ARK_INTERP_NONE);
}

static void configureImplicit(Run *run, void *memory, N_Vector y, int linear) {
  configure(run, memory);
  attachToArkode(run, memory, y);
  if (linear) {
    ARKodeSetLinear(memory, 0);
    ARKodeSetDeduceImplicitRhs(memory, 1);
    ARKodeSetInterpolantType(memory, ARK_INTERP_NONE);
  } else {
    ARKodeSetPredictorMethod(memory, 1);
  }
}

static int evolveAndFree(Run *run, void *memory, N_Vector y) {
  double t;
  ARKodeSetStopTime(memory, run->end);
  const int flag = ARKodeEvolve(memory, run->end, y, &t, ARK_NORMAL);
  ARKodeGetNumSteps(memory, &run->steps);
  ARKodeGetNumRhsEvals(memory, -1, &run->evaluations);
  if (run->linearSolver) ARKodeGetNumLinSolvSetups(memory, &run->factorizations);
  ARKodeFree(&memory);
  return flag;
}

static int solveExplicit(Run *run, N_Vector y) {
  void *memory = ERKStepCreate(wholeRightSide(run, y), run->start, y, run->context);
  configureExplicit(run, memory);
  if (ERKStepSetTableName(memory, run->variant) != 0) exit(2);
  return evolveAndFree(run, memory, y);
}

/* The variant is the order. "dirk" takes the whole right side implicitly. */
static int solveAdditive(Run *run, N_Vector y) {
  const Problem *p = run->problem;
  const int split = is(run->family, "imex");
  if (split) run->jacobian = p->implicitJacobian;
  void *memory = ARKStepCreate(split ? p->explicit : NULL, split ? p->implicit : wholeRightSide(run, y), run->start, y, run->context);
  configureImplicit(run, memory, y, split && p->implicitIsLinear);
  ARKodeSetOrder(memory, atoi(run->variant));
  return evolveAndFree(run, memory, y);
}

static int dominantEigenvalue(double t, N_Vector y, N_Vector f, double *real, double *imaginary, void *data, N_Vector a, N_Vector b, N_Vector c) {
  const Run *run = data;
  *real = -run->problem->spectralRadius(run->n);
  *imaginary = 0;
  return 0;
}

static int solveStabilised(Run *run, N_Vector y) {
  void *memory = LSRKStepCreateSTS(wholeRightSide(run, y), run->start, y, run->context);
  configureExplicit(run, memory);
  if (LSRKStepSetSTSMethodByName(memory, run->variant) != 0) exit(2);
  LSRKStepSetDomEigFn(memory, dominantEigenvalue);
  LSRKStepSetDomEigFrequency(memory, 0);
  return evolveAndFree(run, memory, y);
}

/* "mri" adapts the two scales apart, and "mri-htol" steers the fast tolerance too. */
static int solveMultirate(Run *run, N_Vector y) {
  const Problem *p = run->problem;
  MRIStepCoupling coupling = MRIStepCoupling_LoadTableByName(run->variant);
  if (!coupling) exit(2);
  void *fast = ERKStepCreate(p->fast, run->start, y, run->context);
  configureExplicit(run, fast);
  /* The default table of order 3 makes the slow step several times shorter. */
  ARKodeSetOrder(fast, coupling->q > 4 ? coupling->q : 4);
  MRIStepInnerStepper inner;
  ARKodeCreateMRIStepInnerStepper(fast, &inner);
  void *slow = MRIStepCreate(p->explicit, p->implicit, run->start, y, inner, run->context);
  run->jacobian = p->implicitJacobian;
  if (p->implicit) configureImplicit(run, slow, y, p->implicitIsLinear);
  else configureExplicit(run, slow);
  MRIStepSetCoupling(slow, coupling);
  SUNAdaptController controllers[3] = {0};
  if (is(run->family, "mri-htol")) {
    controllers[0] = SUNAdaptController_I(run->context);
    controllers[1] = SUNAdaptController_I(run->context);
    controllers[2] = SUNAdaptController_MRIHTol(controllers[0], controllers[1], run->context);
    ARKodeSetAccumulatedErrorType(fast, ARK_ACCUMERROR_SUM);
    ARKodeSetAdaptController(slow, controllers[2]);
  }
  const int flag = evolveAndFree(run, slow, y);
  long fastEvaluations = 0;
  ARKodeGetNumRhsEvals(fast, -1, &fastEvaluations);
  run->evaluations += fastEvaluations;
  for (int k = 2; k >= 0 && controllers[k]; k--) SUNAdaptController_Destroy(controllers[k]);
  MRIStepInnerStepper_Free(&inner);
  ARKodeFree(&fast);
  MRIStepCoupling_Free(coupling);
  return flag;
}

static int dispatch(Run *run, N_Vector y) {
  const char *family = run->family;
  if (is(family, "bdf") || is(family, "adams")) return solveWithCvode(run, y);
  if (is(family, "ida")) return solveWithIda(run, y);
  if (is(family, "erk")) return solveExplicit(run, y);
  if (is(family, "dirk") || is(family, "imex")) return solveAdditive(run, y);
  if (is(family, "sts")) return solveStabilised(run, y);
  if (is(family, "mri") || is(family, "mri-htol")) return solveMultirate(run, y);
  exit(2);
}

int solve(Run *run) {
  memcpy(run->final, run->y0, run->n * sizeof(double));
  N_Vector y = N_VMake_Serial(run->n, run->final, run->context);
  N_VEnableFusedOps_Serial(y, SUNTRUE);
  run->jacobian = NULL;
  run->factorizations = 0;
  const int flag = dispatch(run, y);
  freeLinearSolver(run);
  N_VDestroy(run->scratch);
  run->scratch = NULL;
  N_VDestroy(y);
  return flag;
}
