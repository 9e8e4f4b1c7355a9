/* The problems of src/peers/problems again, in C, term for term. */
#ifndef PROBLEM_H
#define PROBLEM_H

#include <math.h>
#include <nvector/nvector_serial.h>

typedef int (*Term)(double t, N_Vector y, N_Vector out, void *data);

/* Defines a SUNDIALS callback whose body sees t, the arrays y and out, and their length n. */
#define TERM(name)                                                                        \
  static inline void name##_body(double, const double *restrict, double *restrict, long); \
  static int name(double t, N_Vector y, N_Vector out, void *data) {                       \
    name##_body(t, NV_DATA_S(y), NV_DATA_S(out), NV_LENGTH_S(y));                         \
    return 0;                                                                             \
  }                                                                                       \
  static inline void name##_body(double t, const double *restrict y, double *restrict out, long n)

/* Where a Jacobian goes. Dense and band storage differ only in `values` and `stride`. */
typedef struct {
  double *values;
  long stride;
  /* Compressed rows. Without them, `emit` keeps the diagonal blocks alone. */
  sunindextype *columns, *rowEnds;
  long count;
} Entries;

#define JACOBIAN(name) static void name(double t, const double *restrict y, Entries J, long n)

/* An entry of a zeroed dense or band matrix. */
#define AT(i, j) J.values[(j) * J.stride + (i)]

/* An entry of a sparse matrix, given row after row. Cells have `cell` unknowns. */
static inline void emit(Entries *J, long cell, long i, long j, double value) {
  if (J->columns) {
    J->columns[J->count] = j;
    J->values[J->count++] = value;
    J->rowEnds[i] = J->count;
  } else if (i / cell == j / cell) {
    J->values[i * cell + j % cell] = value;
  }
}

typedef void (*Jacobian)(double t, const double *y, Entries J, long n);

typedef struct {
  const char *name;
  /* The terms that are given add up to the right side. */
  Term explicit, implicit, fast;
  /* Of the whole right side, and of the implicit term. What is missing is differenced. */
  Jacobian jacobian, implicitJacobian;
  int implicitIsLinear;
  /* Half the bandwidth, or for a sparse Jacobian the most entries in a row and the cell size. */
  int band, rowEntries, cell;
  double (*spectralRadius)(long n);
  /* For M y' = f: out = M x, and y' at the start if that is not f. */
  void (*mass)(const double *x, double *out);
  const double *initialSlope;
} Problem;

/* Each list ends with an entry that has no name. */
extern const Problem smallProblems[], gridProblems[], testSetProblems[];

#endif
