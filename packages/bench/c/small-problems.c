#include "problem.h"

TERM(arenstorf) {
  const double moon = 0.012277471, earth = 1 - moon;
  const double a = y[0] + moon, b = y[0] - earth;
  const double ra = a * a + y[1] * y[1], rb = b * b + y[1] * y[1];
  const double pa = earth / (ra * sqrt(ra)), pb = moon / (rb * sqrt(rb));
  out[0] = y[2];
  out[1] = y[3];
  out[2] = y[0] + 2 * y[3] - pa * a - pb * b;
  out[3] = y[1] - 2 * y[2] - (pa + pb) * y[1];
}

TERM(lorenz) {
  out[0] = 10 * (y[1] - y[0]);
  out[1] = y[0] * (28 - y[2]) - y[1];
  out[2] = y[0] * y[1] - (8.0 / 3) * y[2];
}

TERM(pleiades) {
  for (int i = 0; i < 14; i++) {
    out[i] = y[14 + i];
    out[14 + i] = 0;
  }
  for (int i = 0; i < 7; i++) {
    for (int j = i + 1; j < 7; j++) {
      const double dx = y[j] - y[i], dy = y[7 + j] - y[7 + i];
      const double r = dx * dx + dy * dy, pull = 1 / (r * sqrt(r));
      out[14 + i] += (j + 1) * pull * dx;
      out[21 + i] += (j + 1) * pull * dy;
      out[14 + j] -= (i + 1) * pull * dx;
      out[21 + j] -= (i + 1) * pull * dy;
    }
  }
}

TERM(robertson) {
  out[0] = -0.04 * y[0] + 1e4 * y[1] * y[2];
  out[2] = 3e7 * y[1] * y[1];
  out[1] = -out[0] - out[2];
}

JACOBIAN(robertsonJacobian) {
  AT(0, 0) = -0.04, AT(0, 1) = 1e4 * y[2], AT(0, 2) = 1e4 * y[1];
  AT(1, 0) = 0.04, AT(1, 1) = -1e4 * y[2] - 6e7 * y[1], AT(1, 2) = -1e4 * y[1];
  AT(2, 1) = 6e7 * y[1];
}

TERM(vanDerPol) {
  out[0] = y[1];
  out[1] = ((1 - y[0] * y[0]) * y[1] - y[0]) * 1e6;
}

JACOBIAN(vanDerPolJacobian) {
  AT(0, 1) = 1;
  AT(1, 0) = (-2 * y[0] * y[1] - 1) * 1e6, AT(1, 1) = (1 - y[0] * y[0]) * 1e6;
}

TERM(hires) {
  out[0] = -1.71 * y[0] + 0.43 * y[1] + 8.32 * y[2] + 0.0007;
  out[1] = 1.71 * y[0] - 8.75 * y[1];
  out[2] = -10.03 * y[2] + 0.43 * y[3] + 0.035 * y[4];
  out[3] = 8.32 * y[1] + 1.71 * y[2] - 1.12 * y[3];
  out[4] = -1.745 * y[4] + 0.43 * y[5] + 0.43 * y[6];
  out[5] = 0.69 * y[3] + 1.71 * y[4] - 280 * y[5] * y[7] - 0.43 * y[5] + 0.69 * y[6];
  out[6] = 280 * y[5] * y[7] - 1.81 * y[6];
  out[7] = -out[6];
}

JACOBIAN(hiresJacobian) {
  AT(0, 0) = -1.71, AT(0, 1) = 0.43, AT(0, 2) = 8.32;
  AT(1, 0) = 1.71, AT(1, 1) = -8.75;
  AT(2, 2) = -10.03, AT(2, 3) = 0.43, AT(2, 4) = 0.035;
  AT(3, 1) = 8.32, AT(3, 2) = 1.71, AT(3, 3) = -1.12;
  AT(4, 4) = -1.745, AT(4, 5) = 0.43, AT(4, 6) = 0.43;
  AT(5, 3) = 0.69, AT(5, 4) = 1.71, AT(5, 5) = -280 * y[7] - 0.43;
  AT(5, 6) = 0.69, AT(5, 7) = -280 * y[5];
  AT(6, 5) = 280 * y[7], AT(6, 6) = -1.81, AT(6, 7) = 280 * y[5];
  AT(7, 5) = -280 * y[7], AT(7, 6) = 1.81, AT(7, 7) = -280 * y[5];
}

static const double S = 77.27, Q = 8.375e-6, W = 0.161;

TERM(oregonator) {
  out[0] = S * (y[1] + y[0] * (1 - Q * y[0] - y[1]));
  out[1] = (y[2] - (1 + y[0]) * y[1]) / S;
  out[2] = W * (y[0] - y[2]);
}

JACOBIAN(oregonatorJacobian) {
  AT(0, 0) = S * (1 - 2 * Q * y[0] - y[1]), AT(0, 1) = S * (1 - y[0]);
  AT(1, 0) = -y[1] / S, AT(1, 1) = -(1 + y[0]) / S, AT(1, 2) = 1 / S;
  AT(2, 0) = W, AT(2, 2) = -W;
}

enum { NO2, NO, O3P, O3, HO2, OH, HCHO, CO, ALD, MEO2, C2O3, CO2, PAN, CH3O, HNO3, O1D, SO2, SO4, NO3, N2O5 };

static const struct Reaction {
  double rate;
  int reactants, reactant[2], products, product[3];
} REACTIONS[25] = {
    {0.35, 1, {NO2}, 2, {NO, O3P}},
    {26.6, 2, {NO, O3}, 1, {NO2}},
    {12300, 2, {NO, HO2}, 2, {NO2, OH}},
    {0.00086, 1, {HCHO}, 3, {HO2, HO2, CO}},
    {0.00082, 1, {HCHO}, 1, {CO}},
    {15000, 2, {OH, HCHO}, 2, {HO2, CO}},
    {0.00013, 1, {ALD}, 3, {HO2, CO, MEO2}},
    {24000, 2, {OH, ALD}, 1, {C2O3}},
    {16500, 2, {NO, C2O3}, 3, {NO2, MEO2, CO2}},
    {9000, 2, {NO2, C2O3}, 1, {PAN}},
    {0.022, 1, {PAN}, 2, {NO2, C2O3}},
    {12000, 2, {NO, MEO2}, 2, {NO2, CH3O}},
    {1.88, 1, {CH3O}, 2, {HO2, HCHO}},
    {16300, 2, {NO2, OH}, 1, {HNO3}},
    {4.8e6, 1, {O3P}, 1, {O3}},
    {0.00035, 1, {O3}, 1, {O1D}},
    {0.0175, 1, {O3}, 1, {O3P}},
    {1e8, 1, {O1D}, 2, {OH, OH}},
    {4.44e11, 1, {O1D}, 1, {O3P}},
    {1240, 2, {OH, SO2}, 2, {HO2, SO4}},
    {2.1, 1, {NO3}, 1, {NO}},
    {5.78, 1, {NO3}, 2, {NO2, O3P}},
    {0.0474, 2, {NO2, O3}, 1, {NO3}},
    {1780, 2, {NO2, NO3}, 1, {N2O5}},
    {3.12, 1, {N2O5}, 2, {NO2, NO3}},
};

TERM(pollution) {
  for (int i = 0; i < 20; i++) out[i] = 0;
  for (const struct Reaction *r = REACTIONS; r < REACTIONS + 25; r++) {
    double flux = r->rate;
    for (int k = 0; k < r->reactants; k++) flux *= y[r->reactant[k]];
    for (int k = 0; k < r->reactants; k++) out[r->reactant[k]] -= flux;
    for (int k = 0; k < r->products; k++) out[r->product[k]] += flux;
  }
}

JACOBIAN(pollutionJacobian) {
  for (const struct Reaction *r = REACTIONS; r < REACTIONS + 25; r++) {
    for (int by = 0; by < r->reactants; by++) {
      const int j = r->reactant[by];
      const double slope = r->reactants == 2 ? r->rate * y[r->reactant[1 - by]] : r->rate;
      for (int k = 0; k < r->reactants; k++) AT(r->reactant[k], j) -= slope;
      for (int k = 0; k < r->products; k++) AT(r->product[k], j) += slope;
    }
  }
}

static inline double fastGap(double t, double u) { return (u * u - 3 - cos(20 * t)) / (2 * u); }
static inline double slowGap(double t, double v) { return (v * v - 2 - cos(t)) / (2 * v); }

TERM(kprFast) {
  out[0] = -10 * fastGap(t, y[0]) - 8.1 * slowGap(t, y[1]) - 20 * sin(20 * t) / (2 * y[0]);
  out[1] = 0;
}

TERM(kprSlow) {
  out[0] = 0;
  out[1] = 0.9 * fastGap(t, y[0]) - slowGap(t, y[1]) - sin(t) / (2 * y[1]);
}

const Problem smallProblems[] = {
    {"arenstorf", .explicit = arenstorf},
    {"lorenz", .explicit = lorenz},
    {"pleiades", .explicit = pleiades},
    {"robertson", .implicit = robertson, .jacobian = robertsonJacobian},
    {"van-der-pol", .implicit = vanDerPol, .jacobian = vanDerPolJacobian},
    {"hires", .implicit = hires, .jacobian = hiresJacobian},
    {"oregonator", .implicit = oregonator, .jacobian = oregonatorJacobian},
    {"pollution", .implicit = pollution, .jacobian = pollutionJacobian},
    {"kpr", .explicit = kprSlow, .fast = kprFast},
    {0},
};
