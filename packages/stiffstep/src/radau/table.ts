// Radau IIA with three stages (Ehle, 1969), as Hairer and Wanner (1996) transform it.

type Rows = readonly (readonly number[])[];

export const NODES: readonly number[] = [0.1550510257216822, 0.6449489742783178, 1];

/** The eigenvalues of A⁻¹, for the Butcher matrix A, are GAMMA and ALPHA ± i BETA. */
export const GAMMA: number = 3.637834252744496;
export const ALPHA: number = 2.6810828736277523;
export const BETA: number = 3.0504301992474105;

/** T⁻¹ A⁻¹ T = [[GAMMA, 0, 0], [0, ALPHA, −BETA], [0, BETA, ALPHA]]. */
export const T: Rows = [
  [0.09443876248897524, -0.1412552950209542, -0.030029194105147424],
  [0.2502131229653333, 0.20412935229379994, 0.3829421127572619],
  [1, 1, 0],
];

export const T_INVERSE: Rows = [
  [4.178718591551905, 0.32768282076106237, 0.5233764454994495],
  [-4.178718591551905, -0.32768282076106237, 0.47662355450055044],
  [-0.5028726349457868, 2.571926949855605, -0.5960392048282249],
];

/** The collocation polynomial is y + Σ_i z_i Σ_m P[i][m] θ^(m+1), for stage increments z. */
export const P: Rows = [
  [10.048809399827416, -25.62959144707664, 15.580782047249224],
  [-1.382142733160749, 10.296258113743306, -8.914115380582556],
  [0.3333333333333333, -2.6666666666666665, 3.3333333333333335],
];
