#include <stdlib.h>
#include "problem.h"

TERM(lorenz96) {
  out[0] = (y[1] - y[n - 2]) * y[n - 1] - y[0] + 8;
  out[1] = (y[2] - y[n - 1]) * y[0] - y[1] + 8;
  for (long i = 2; i < n - 1; i++) out[i] = (y[i + 1] - y[i - 2]) * y[i - 1] - y[i] + 8;
  out[n - 1] = (y[0] - y[n - 3]) * y[n - 2] - y[n - 1] + 8;
}

static inline double bandDiffusion(long n) { return 0.02 * (n / 2 + 1) * (n / 2 + 1); }

static inline void bandCell(const double *y, double *out, double k, double uSides, double vSides) {
  const double u = y[0], v = y[1], uuv = u * u * v;
  out[0] = 1 + uuv - 4 * u + k * (uSides - 2 * u);
  out[1] = 3 * u - uuv + k * (vSides - 2 * v);
}

TERM(bandBrusselator) {
  const double k = bandDiffusion(n);
  bandCell(y, out, k, 1 + y[2], 3 + y[3]);
  for (long i = 2; i < n - 2; i += 2) bandCell(y + i, out + i, k, y[i - 2] + y[i + 2], y[i - 1] + y[i + 3]);
  bandCell(y + n - 2, out + n - 2, k, y[n - 4] + 1, y[n - 3] + 3);
}

JACOBIAN(bandBrusselatorJacobian) {
  const double k = bandDiffusion(n);
  for (long i = 0; i < n; i += 2) {
    const double uu = y[i] * y[i], uv = 2 * y[i] * y[i + 1];
    AT(i, i) = uv - 4 - 2 * k, AT(i, i + 1) = uu;
    AT(i + 1, i) = 3 - uv, AT(i + 1, i + 1) = -uu - 2 * k;
  }
  for (long i = 2; i < n; i++) AT(i, i - 2) = AT(i - 2, i) = k;
}

/* The three-species Brusselators, whose ends are held. */
static inline void holdEnds(double *out, long n) {
  for (int i = 0; i < 3; i++) out[i] = out[n - 3 + i] = 0;
}

static inline double perDx(long n) { return n / 3 - 1; }

static inline void diffuse(const double *restrict y, double *restrict out, long n, double k) {
  holdEnds(out, n);
  for (long i = 3; i < n - 3; i++) out[i] = k * (y[i - 3] - y[i] + (y[i + 3] - y[i]));
}

static inline void diffusionEntries(Entries J, long n, double k) {
  for (long i = 3; i < n - 3; i++) AT(i, i - 3) = k, AT(i, i) = -2 * k, AT(i, i + 3) = k;
}

static inline void react(const double *restrict y, double *restrict out, long n, double relaxation) {
  holdEnds(out, n);
  for (long i = 3; i < n - 3; i += 3) {
    const double u = y[i], wu = y[i + 2] * u, vuu = y[i + 1] * u * u;
    out[i] = 0.6 - u - wu + vuu;
    out[i + 1] = wu - vuu;
    out[i + 2] = relaxation > 0 ? (2 - y[i + 2]) * relaxation - wu : -wu;
  }
}

TERM(imexReaction) { react(y, out, n, 0); }

TERM(imexDiffusion) {
  diffuse(y, out, n, 0.025 * perDx(n) * perDx(n));
  for (long i = 5; i < n - 3; i += 3) out[i] += (2 - y[i]) / 1e-5;
}

JACOBIAN(imexJacobian) {
  diffusionEntries(J, n, 0.025 * perDx(n) * perDx(n));
  for (long i = 5; i < n - 3; i += 3) AT(i, i) -= 1 / 1e-5;
}

TERM(multirateAdvection) {
  holdEnds(out, n);
  for (long i = 3; i < n - 3; i++) out[i] = 0.0005 * perDx(n) * (y[i + 3] - y[i - 3]);
}

TERM(multirateDiffusion) { diffuse(y, out, n, 0.01 * perDx(n) * perDx(n)); }
TERM(multirateReaction) { react(y, out, n, 100); }
JACOBIAN(multirateJacobian) { diffusionEntries(J, n, 0.01 * perDx(n) * perDx(n)); }

/* The stiff Brusselator on a periodic square. */
static const double B = 2e7;

TERM(squareDiffusion) {
  const long size = lround(sqrt(n / 2)), width = 2 * size;
  const double d = 0.1 * size * size;
  for (long row = 0; row < n; row += width) {
    const double *here = y + row, *south = y + (row + n - width) % n, *north = y + (row + width) % n;
    for (long k = 0; k < 2; k++) {
      const long last = width - 2 + k;
      out[row + k] = d * (here[last] + here[k + 2] + south[k] + north[k] - 4 * here[k]);
      out[row + last] = d * (here[last - 2] + here[k] + south[last] + north[last] - 4 * here[last]);
    }
    for (long k = 2; k < width - 2; k++) {
      out[row + k] = d * (here[k - 2] + here[k + 2] + south[k] + north[k] - 4 * here[k]);
    }
  }
}

TERM(squareReaction) {
  for (long k = 0; k < n; k += 2) {
    const double u = y[k], conversion = u * (u * y[k + 1] - B);
    out[k] = 1.3 + conversion - u;
    out[k + 1] = -conversion;
  }
}

JACOBIAN(squareJacobian) {
  const long size = lround(sqrt(n / 2)), width = 2 * size;
  const double d = 0.1 * size * size;
  for (long row = 0; row < n; row += width) {
    const long south = (row + n - width) % n, north = (row + width) % n;
    for (long k = 0; k < width; k++) {
      const long i = row + k;
      const double u = y[i & ~1], byU = 2 * u * y[i | 1] - B;
      emit(&J, 2, i, i, (k & 1 ? -u * u : byU - 1) - 4 * d);
      emit(&J, 2, i, i ^ 1, k & 1 ? -byU : u * u);
      if (!J.columns) continue;
      emit(&J, 2, i, k < 2 ? i + width - 2 : i - 2, d);
      emit(&J, 2, i, k < width - 2 ? i + 2 : i + 2 - width, d);
      emit(&J, 2, i, south + k, d);
      emit(&J, 2, i, north + k, d);
    }
  }
}

/* Ozone and singlet oxygen over a day. The sides reflect. */
static const double Q1 = 1.63e-16 * 3.7e16, Q2 = 4.66e-16;

static inline double photolysis(double t, double depth) {
  const double sun = sin(M_PI * t / 43200);
  return sun > 0 ? exp(-depth / sun) : 0;
}

/* Between each level and the one below, worked out once for a size. */
static const double *mixingRates(long size, double dx) {
  static double *rates;
  static long known;
  if (known != size) {
    rates = realloc(rates, (size + 1) * sizeof(double));
    for (long j = 0; j <= size; j++) rates[j] = 1e-8 * exp(0.2 * (30 + (j - 0.5) * dx)) / (dx * dx);
    known = size;
  }
  return rates;
}

TERM(diurnal) {
  const long size = lround(sqrt(n / 2)), width = 2 * size;
  const double dx = 20.0 / (size - 1), spread = 4e-6 / (dx * dx), wind = 0.001 / (2 * dx);
  const double *restrict mixing = mixingRates(size, dx);
  const double source = 2 * 3.7e16 * photolysis(t, 22.62), q4 = photolysis(t, 7.601);
  for (long j = 0; j < size; j++) {
    const double down = mixing[j], up = mixing[j + 1];
    const long below = j > 0 ? -width : width, above = j < size - 1 ? width : -width;
    for (long i = 0, k = j * width; i < size; i++, k += 2) {
      const long left = i > 0 ? -2 : 2, right = i < size - 1 ? 2 : -2;
      for (long m = k; m < k + 2; m++) {
        out[m] = (-up - down - 2 * spread) * y[m] + up * y[m + above] + down * y[m + below] +
                 (spread - wind) * y[m + left] + (spread + wind) * y[m + right];
      }
      const double made = Q1 * y[k] - q4 * y[k + 1], lost = Q2 * y[k] * y[k + 1];
      out[k] += source - made - lost;
      out[k + 1] += made - lost;
    }
  }
}

/* The two neighbours of entry m along a line, which are one and the same at a reflecting side. */
static inline void emitSides(Entries *J, long cell, long m, long at, long size, long stride, double before, double after) {
  if (at > 0) emit(J, cell, m, m - stride, at < size - 1 ? before : before + after);
  if (at < size - 1) emit(J, cell, m, m + stride, at > 0 ? after : before + after);
}

JACOBIAN(diurnalJacobian) {
  const long size = lround(sqrt(n / 2)), width = 2 * size;
  const double dx = 20.0 / (size - 1), spread = 4e-6 / (dx * dx), wind = 0.001 / (2 * dx);
  const double *restrict mixing = mixingRates(size, dx);
  const double q4 = photolysis(t, 7.601);
  for (long j = 0; j < size; j++) {
    const double down = mixing[j], up = mixing[j + 1], centre = -up - down - 2 * spread;
    for (long m = j * width; m < (j + 1) * width; m++) {
      const double byOxygen = Q2 * y[m | 1], byOzone = Q2 * y[m & ~1];
      emit(&J, 2, m, m, centre + (m & 1 ? -q4 - byOzone : -Q1 - byOxygen));
      emit(&J, 2, m, m ^ 1, m & 1 ? Q1 - byOxygen : q4 - byOzone);
      if (!J.columns) continue;
      emitSides(&J, 2, m, (m - j * width) / 2, size, 2, spread - wind, spread + wind);
      emitSides(&J, 2, m, j, size, width, down, up);
    }
  }
}

static inline double allenCahnCell(double u, double neighbours, double d) {
  return d * (neighbours - 4 * u) + u - u * u * u;
}

TERM(allenCahn) {
  const long size = lround(sqrt(n)), last = size - 1;
  const double d = 0.025 * n;
  for (long row = 0; row < n; row += size) {
    const double *here = y + row, *south = row > 0 ? here - size : here, *north = row < n - size ? here + size : here;
    out[row] = allenCahnCell(here[0], here[0] + here[1] + south[0] + north[0], d);
    for (long i = 1; i < last; i++) {
      out[row + i] = allenCahnCell(here[i], here[i - 1] + here[i + 1] + south[i] + north[i], d);
    }
    out[row + last] = allenCahnCell(here[last], here[last - 1] + here[last] + south[last] + north[last], d);
  }
}

static double allenCahnRadius(long n) { return 8 * 0.025 * n + 2; }

const Problem gridProblems[] = {
    {"lorenz-96", .explicit = lorenz96},
    {"brusselator-band", .implicit = bandBrusselator, .jacobian = bandBrusselatorJacobian, .band = 2},
    {"brusselator-imex", imexReaction, imexDiffusion, .implicitJacobian = imexJacobian, .implicitIsLinear = 1, .band = 3},
    {"brusselator-multirate", multirateAdvection, multirateDiffusion, multirateReaction,
     .implicitJacobian = multirateJacobian, .implicitIsLinear = 1, .band = 3},
    {"brusselator-2d", squareDiffusion, squareReaction, .jacobian = squareJacobian, .rowEntries = 6, .cell = 2},
    {"diurnal", .implicit = diurnal, .jacobian = diurnalJacobian, .rowEntries = 6, .cell = 2},
    {"allen-cahn", .implicit = allenCahn, .spectralRadius = allenCahnRadius},
    {0},
};
