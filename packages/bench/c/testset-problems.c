/* The problems of src/testset that the other lists lack. */
#include <stdlib.h>
#include "problem.h"

TERM(e5) {
  const double A = 7.89e-10, B = 1.1e7, C = 1.13e3, M = 1e6;
  out[0] = -A * y[0] - B * y[0] * y[2];
  out[1] = A * y[0] - M * C * y[1] * y[2];
  out[3] = B * y[0] * y[2] - C * y[3];
  out[2] = out[1] - out[3];
}

TERM(akzoNobel) {
  const double r1 = 18.7 * pow(y[0], 4) * sqrt(y[1]), r2 = 0.58 * y[2] * y[3], r3 = (0.58 / 34.4) * y[0] * y[4];
  const double r4 = 0.09 * y[0] * y[3] * y[3], r5 = 0.42 * y[5] * y[5] * sqrt(y[1]);
  out[0] = -2 * r1 + r2 - r3 - r4;
  out[1] = -0.5 * r1 - r4 - 0.5 * r5 + 3.3 * (0.9 / 737 - y[1]);
  out[2] = r1 - r2 + r3;
  out[3] = -r2 + r3 - 2 * r4;
  out[4] = r2 - r3 + r5;
  out[5] = 115.83 * y[0] * y[3] - y[5];
}

static void akzoNobelMass(const double *x, double *out) {
  for (int i = 0; i < 6; i++) out[i] = i < 5 ? x[i] : 0;
}

static inline double diode(double voltage) { return 40.67286402e-9 * expm1(17.7493332 * voltage); }

TERM(ringModulator) {
  const double C = 1.6e-8, Cs = 2e-12, Cp = 1e-8, Lh = 4.45, Ls1 = 2e-3, Ls2 = 5e-4;
  const double R = 25000, Rp = 50, Rg1 = 36.3, Rg2 = 17.3, Ri = 50, Rc = 600;
  const double signal = 0.5 * sin(2000 * M_PI * t), bias = y[6] + 2 * sin(20000 * M_PI * t);
  const double q1 = diode(y[2] - y[4] - bias), q2 = diode(y[5] - y[3] - bias);
  const double q3 = diode(y[3] + y[4] + bias), q4 = diode(bias - y[2] - y[5]);
  out[2] = (y[9] - q1 + q4) / Cs;
  out[3] = (q2 - q3 - y[10]) / Cs;
  out[4] = (y[11] + q1 - q3) / Cs;
  out[5] = (q4 - q2 - y[12]) / Cs;
  out[6] = (q1 + q2 - q3 - q4 - y[6] / Rp) / Cp;
  for (int k = 0; k < 2; k++) {
    const int upper = 9 + 2 * k, lower = 10 + 2 * k;
    out[k] = (y[7 + k] + 0.5 * (y[lower] - y[upper]) + y[13 + k] - y[k] / R) / C;
    out[7 + k] = -y[k] / Lh;
    out[upper] = (0.5 * y[k] - y[2 + 2 * k] - Rg2 * y[upper]) / Ls2;
    out[lower] = (y[3 + 2 * k] - 0.5 * y[k] - Rg2 * y[lower]) / Ls2;
  }
  out[13] = (signal - y[0] - (Ri + Rg1) * y[13]) / Ls1;
  out[14] = (-y[1] - (Rc + Rg1) * y[14]) / Ls1;
}

TERM(amplifier) {
  const double supply = 6, R0 = 1000, R = 9000, gain = 0.99;
  out[0] = (0.1 * sin(200 * M_PI * t) - y[0]) / R0;
  for (int base = 1; base < 7; base += 3) {
    const double emitted = 1e-6 * expm1((y[base] - y[base + 1]) / 0.026);
    out[base] = (supply - 2 * y[base]) / R - (1 - gain) * emitted;
    out[base + 1] = emitted - y[base + 1] / R;
    out[base + 2] = (supply - y[base + 2]) / R - gain * emitted;
  }
  out[7] = -y[7] / R;
}

static void amplifierMass(const double *x, double *out) {
  for (int k = 0; k < 3; k++) {
    out[3 * k] = (2 * k + 1) * 1e-6 * (x[3 * k] - x[3 * k + 1]);
    out[3 * k + 1] = -out[3 * k];
  }
  out[2] = 2e-6 * x[2];
  out[5] = 4e-6 * x[5];
}

/* IDA cannot find these itself, since the algebraic equations are sums of rows. */
static const double AMPLIFIER_SLOPE[] = {51.338775, 51.338775, -500.0 / 3, -24.9757667, -24.9757667, -250.0 / 3, -10.00564453, -10.00564453};

TERM(brusselator) {
  const double diffusion = 0.02 * (n / 2 + 1) * (n / 2 + 1), walls[] = {1, 3};
  for (long k = 0; k < n; k++) {
    out[k] = diffusion * ((k >= 2 ? y[k - 2] : walls[k % 2]) - 2 * y[k] + (k + 2 < n ? y[k + 2] : walls[k % 2]));
  }
  for (long k = 0; k < n; k += 2) {
    const double made = y[k] * y[k] * y[k + 1];
    out[k] += 1 + made - 4 * y[k];
    out[k + 1] += 3 * y[k] - made;
  }
}

TERM(cusp) {
  for (long k = 0; k < n; k++) out[k] = (32.0 * 32 / 144) * (y[(k + n - 3) % n] - 2 * y[k] + y[(k + 3) % n]);
  for (long k = 0; k < n; k += 3) {
    const double x = y[k], a = y[k + 1], b = y[k + 2];
    const double u = (x - 0.7) * (x - 1.3), v = u / (u + 0.1);
    out[k] -= 1e4 * (x * x * x + a * x + b);
    out[k + 1] += b + 0.07 * v;
    out[k + 2] += (1 - a * a) * b - a - 0.4 * x + 0.035 * v;
  }
}

enum { COLUMNS = 8, POINTS = 40 };
static const double SPACING = 2.0 / (COLUMNS + 1);

static inline double laplacian(const double *u, int k) {
  const double along = (k % COLUMNS > 0 ? u[k - 1] : 0) + (k % COLUMNS < COLUMNS - 1 ? u[k + 1] : 0);
  const double across = (k >= COLUMNS ? u[k - COLUMNS] : 0) + (k + COLUMNS < POINTS ? u[k + COLUMNS] : 0);
  return (along + across - 4 * u[k]) / (SPACING * SPACING);
}

TERM(plate) {
  double curvature[POINTS];
  for (int k = 0; k < POINTS; k++) curvature[k] = laplacian(y, k);
  for (int k = 0; k < POINTS; k++) {
    const double lag = t - (k % COLUMNS + 1) * SPACING;
    const double load = k / COLUMNS % 2 ? exp(-5 * (lag - 2) * (lag - 2)) + exp(-5 * (lag - 5) * (lag - 5)) : 0;
    out[k] = y[POINTS + k];
    out[POINTS + k] = 200 * load - 1000 * y[POINTS + k] - 100 * laplacian(curvature, k);
  }
}

enum { SEGMENTS = 40 };

static inline double diagonalOfC(int k) { return k == 0 ? 1 : k == SEGMENTS - 1 ? 3 : 2; }
static inline double timesD(const double *sines, const double *x, int k) { return sines[k + 1] * x[k + 1] - (k > 0 ? sines[k] * x[k - 1] : 0); }

TERM(beam) {
  const int m = SEGMENTS;
  double sines[SEGMENTS + 1] = {0}, cosines[SEGMENTS + 1] = {0}, load[SEGMENTS + 1] = {0}, tension[SEGMENTS + 1] = {0}, pivots[SEGMENTS];
  const double force = t <= M_PI ? 1.5 * sin(t) * sin(t) : 0;
  for (int k = 0; k < m; k++) {
    const double bend = (k > 0 ? y[k - 1] : -y[0]) - 2 * y[k] + y[k < m - 1 ? k + 1 : k];
    load[k] = pow(m, 4) * bend + m * m * force * (cos(y[k]) + sin(y[k]));
    if (k > 0) sines[k] = sin(y[k] - y[k - 1]), cosines[k] = cos(y[k] - y[k - 1]);
  }
  for (int k = 0; k < m; k++) {
    const double ratio = k > 0 ? cosines[k] / pivots[k - 1] : 0;
    pivots[k] = diagonalOfC(k) - ratio * cosines[k];
    tension[k] = timesD(sines, load, k) + y[m + k] * y[m + k] + (k > 0 ? ratio * tension[k - 1] : 0);
  }
  for (int k = m - 1; k >= 0; k--) tension[k] = (tension[k] + cosines[k + 1] * tension[k + 1]) / pivots[k];
  for (int k = 0; k < m; k++) {
    out[k] = y[m + k];
    out[m + k] = diagonalOfC(k) * load[k] - cosines[k + 1] * load[k + 1] - (k > 0 ? cosines[k] * load[k - 1] : 0) + timesD(sines, tension, k);
  }
}

static const double *evaporationRates(long n) {
  static double *rates;
  static long known;
  if (known < n) rates = realloc(rates, n * sizeof(double));
  for (; known < n; known++) {
    const double larger = pow(known, 2.0 / 3), smaller = pow(known - 1, 2.0 / 3);
    rates[known] = known ? exp((2 * known - 1) / (larger * larger + larger * smaller + smaller * smaller)) : 0;
  }
  return rates;
}

TERM(beckerDoring) {
  const double *rates = evaporationRates(n);
  double outflow = 0, total = 0;
  for (long i = n - 1; i > 0; i--) {
    const double inflow = y[0] * y[i - 1] - rates[i] * y[i];
    out[i] = inflow - outflow;
    total += inflow;
    outflow = inflow;
  }
  out[0] = -total - outflow;
}

JACOBIAN(beckerDoringJacobian) {
  const double *rates = evaporationRates(n);
  double corner = -4 * y[0];
  for (long j = 1; j < n - 1; j++) corner -= y[j];
  emit(&J, 1, 0, 0, corner);
  for (long j = 1; j < n; j++) emit(&J, 1, 0, j, (j == 1 ? 2 : 1) * rates[j] - (j < n - 1 ? y[0] : 0));
  for (long i = 1; i < n; i++) {
    const int grows = i < n - 1;
    emit(&J, 1, i, 0, (i == 1 ? 2 : 1) * y[i - 1] - grows * y[i]);
    if (i > 1) emit(&J, 1, i, i - 1, y[0]);
    emit(&J, 1, i, i, -rates[i] - grows * y[0]);
    if (grows) emit(&J, 1, i, i + 1, rates[i + 1]);
  }
}

const Problem testSetProblems[] = {
    {"e5", .implicit = e5},
    {"akzo-nobel", .implicit = akzoNobel, .mass = akzoNobelMass},
    {"ring-modulator", .implicit = ringModulator},
    {"amplifier", .implicit = amplifier, .mass = amplifierMass, .initialSlope = AMPLIFIER_SLOPE},
    {"bruss", .implicit = brusselator, .band = 2},
    {"beam", .implicit = beam},
    {"cusp", .implicit = cusp},
    {"plate", .implicit = plate},
    {"becker-doring", .implicit = beckerDoring, .jacobian = beckerDoringJacobian, .rowEntries = 5, .cell = 1},
    {0},
};
