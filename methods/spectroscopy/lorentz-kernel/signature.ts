/** How many coefficients a line has in each layer. */
export const TERM_COEFFICIENTS = 5;

/**
 * A sum of Lorentz lines with first-order mixing, as microwave models use them:
 *
 *   result = base + scale * (constant + sum of ((even + odd u) / (u^2 + widthSquared) - pedestal))
 *
 * with u = F - centre - shift. Each line has two terms: one at F = frequency, and its mirror image at
 * F = -frequency. A term counts where |F - centre| < cutoff.
 * Layer 0 holds values. Each further layer holds the derivatives of the coefficients, and so of the
 * result, by one quantity.
 */
export interface LorentzSumInput {
  readonly points: number;
  readonly layers: number;
  /** So many of the first lines count only where their sum is not negative. */
  readonly floored: number;
  /** In the unit of `centre`. */
  readonly frequency: Float64Array;
  /** [frequency] */
  readonly scale: Float64Array;
  /** [line] */
  readonly centre: Float64Array;
  /** [line]; Infinity for none. */
  readonly cutoff: Float64Array;
  /** [point, line, layer, (even, odd, widthSquared, pedestal, shift)] */
  readonly coefficients: Float64Array;
  /** [point, layer] */
  readonly constant: Float64Array;
  /** [layer, point, frequency] */
  readonly base: Float64Array;
}

export interface LorentzSumOutput {
  /** [layer, point, frequency] */
  readonly result: Float64Array;
}
