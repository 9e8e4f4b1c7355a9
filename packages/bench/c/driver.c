/*
 * Answers each request on standard input with a line of JSON. States pass through the file that
 * the first argument names, as raw doubles.
 *
 *   load NAME N START END
 *   steps MOST
 *   solve FAMILY VARIANT SOLVER RTOL ATOL BATCH_MS
 *   state | check | memory
 *   lu N BAND DIAGONAL BATCH_MS
 */
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include "run.h"

static double readClock(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  return 1e3 * time.tv_sec + 1e-6 * time.tv_nsec;
}

Instant now(void) { return (Instant){readClock(CLOCK_MONOTONIC), readClock(CLOCK_PROCESS_CPUTIME_ID)}; }

double msSince(Instant start) {
  const Instant end = now();
  return fmin(end.wall - start.wall, end.cpu - start.cpu);
}

static void require(int condition, const char *what) {
  if (condition) return;
  fprintf(stderr, "driver: %s\n", what);
  exit(2);
}

static const Problem *find(const Problem *list, const char *name) {
  while (list->name && !is(list->name, name)) list++;
  return list->name ? list : NULL;
}

static void load(Run *run, const char *path) {
  char name[48];
  require(scanf("%47s %ld %lf %lf", name, &run->n, &run->start, &run->end) == 4, "bad load");
  const Problem *lists[] = {smallProblems, gridProblems, testSetProblems};
  run->problem = NULL;
  for (int k = 0; k < 3 && !run->problem; k++) run->problem = find(lists[k], name);
  require(run->problem != NULL, "unknown problem");
  run->y0 = realloc(run->y0, run->n * sizeof(double));
  run->final = realloc(run->final, run->n * sizeof(double));
  FILE *file = fopen(path, "rb");
  require(file && fread(run->y0, sizeof(double), run->n, file) == (size_t)run->n, "no initial state");
  fclose(file);
  puts("{}");
}

static void limitSteps(Run *run) {
  require(scanf("%ld", &run->maxSteps) == 1, "bad steps");
  puts("{}");
}

static void timeSolves(Run *run) {
  double batchMs;
  require(scanf("%15s %47s %23s %lf %lf %lf", run->family, run->variant, run->solver, &run->rtol, &run->atol, &batchMs) == 6, "bad solve");
  long calls = 0;
  int flag;
  const Instant start = now();
  do {
    flag = solve(run);
    calls++;
  } while (flag >= 0 && readClock(CLOCK_MONOTONIC) - start.wall < batchMs);
  printf("{\"failed\":%s,\"ms\":%g,\"steps\":%ld,\"evaluations\":%ld,\"factorizations\":%ld}\n",
         flag < 0 ? "true" : "false", msSince(start) / calls, run->steps, run->evaluations, run->factorizations);
}

static void writeState(const Run *run, const char *path) {
  FILE *file = fopen(path, "wb");
  require(file && fwrite(run->final, sizeof(double), run->n, file) == (size_t)run->n, "cannot write the state");
  fclose(file);
  puts("{}");
}

/* Unlike getrusage, this leaves out what the parent held when it forked. */
static void printPeakMemory(void) {
  FILE *status = fopen("/proc/self/status", "r");
  char line[256];
  long kibibytes = 0;
  while (status && fgets(line, sizeof line, status)) sscanf(line, "VmHWM: %ld", &kibibytes);
  require(kibibytes > 0, "no peak memory in /proc/self/status");
  fclose(status);
  printf("{\"peakBytes\":%ld}\n", 1024 * kibibytes);
}

int main(int argc, char **argv) {
  require(argc == 2, "usage: driver STATE_FILE");
  /* Freed vectors stay in the process, as Gnomon's do, so that neither side pays for new pages. */
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 1 << 30);
  /* Loose tolerances may fail, which the answer says. */
  setenv("SUNLOGGER_ERROR_FILENAME", "/dev/null", 1);
  setenv("SUNLOGGER_WARNING_FILENAME", "/dev/null", 1);
  Run run = {.maxSteps = 30000};
  SUNContext_Create(SUN_COMM_NULL, &run.context);
  char request[16];
  while (scanf("%15s", request) == 1) {
    if (is(request, "load")) load(&run, argv[1]);
    else if (is(request, "steps")) limitSteps(&run);
    else if (is(request, "solve")) timeSolves(&run);
    else if (is(request, "state")) writeState(&run, argv[1]);
    else if (is(request, "check")) printf("{\"mismatch\":%g}\n", jacobianMismatch(&run));
    else if (is(request, "memory")) printPeakMemory();
    else {
      long n, band;
      double diagonal, batchMs;
      require(is(request, "lu") && scanf("%ld %ld %lf %lf", &n, &band, &diagonal, &batchMs) == 4, "unknown request");
      timeLu(run.context, n, band, diagonal, batchMs);
    }
    fflush(stdout);
  }
  return 0;
}
