/** Rows of coefficients. A row may stop early: its missing entries are zero. */
export type Rows = readonly (readonly number[])[];

/** A continuous extension: y(t + θh) = y + h Σᵢ kᵢ Σₘ P[i][m] θ^(m+1). */
export interface DenseOutput {
  readonly order: number;
  /** One row for each stage, and then one for each extra stage. */
  readonly P: Rows;
  /** Stages that only the extension needs. Their rows continue `A`. */
  readonly extraStages?: { readonly A: Rows; readonly c: readonly number[] };
}

/** What any table may say of itself. */
export interface TableDescription {
  readonly name?: string;
  /** Authors and year. */
  readonly source?: string;
  readonly order?: number;
  readonly embeddedOrder?: number | null;
}

/** A Butcher table: kᵢ = f(t + cᵢh, y + h Σⱼ A[i][j] kⱼ) and y₁ = y + h Σᵢ bᵢ kᵢ. */
export interface RungeKuttaTable extends TableDescription {
  readonly A: Rows;
  readonly b: readonly number[];
  readonly c: readonly number[];
  readonly bEmbedded?: readonly number[] | null;
  readonly dense?: DenseOutput;
}

/** An additive (ImEx) pair with one number of stages. */
export interface AdditiveTable extends TableDescription {
  readonly explicit: RungeKuttaTable;
  readonly implicit: RungeKuttaTable;
}

/** A table whose name and orders are known. */
export type Described<T extends TableDescription> = T & {
  readonly name: string;
  readonly order: number;
  readonly embeddedOrder: number | null;
};
