import { InputError } from "../errors.js";
import { clamp } from "./arrays.js";
import { intervalOf } from "./grids.js";

/** Target i lies between grid[lower[i]] and the next value, a share fraction[i] of the way. */
export interface LinearWeights {
  readonly lower: Int32Array;
  readonly fraction: Float64Array;
}

/** Names the grid in the error for a target outside it. */
export interface GridLabel {
  readonly name: string;
  readonly unit: string;
}

/** How far `x` is from grid[i] to the next value, from 0 to 1. It is 0 if they coincide, or there is no next. */
export function shareOfInterval(grid: ArrayLike<number>, i: number, x: number): number {
  const width = grid[i + 1] - grid[i];
  return width > 0 ? clamp((x - grid[i]) / width, 0, 1) : 0;
}

/** The interval of an ascending grid that holds `x`, and the share of its upper end. Outside, the nearer end has all. */
export function locate(grid: ArrayLike<number>, x: number): [lower: number, share: number] {
  const lower = intervalOf(grid, x);
  return [lower, shareOfInterval(grid, lower, x)];
}

/** Linear interpolation at one point, for callers that have checked the range or mean the ends to hold. */
export function heldValueAt(grid: ArrayLike<number>, values: ArrayLike<number>, x: number): number {
  const [i, share] = locate(grid, x);
  return share === 0 ? values[i] : (1 - share) * values[i] + share * values[i + 1];
}

/** The weight of each node in Lagrange's polynomial at `x`, and its derivative by `x`. */
export function lagrangeWeights(
  nodes: ArrayLike<number>,
  x: number,
): { weight: number; slope: number }[] {
  const weights = [];
  for (let i = 0; i < nodes.length; i++) {
    let [weight, slope] = [1, 0];
    for (let j = 0; j < nodes.length; j++) {
      if (j === i) continue;
      slope = (slope * (x - nodes[j]) + weight) / (nodes[i] - nodes[j]);
      weight *= (x - nodes[j]) / (nodes[i] - nodes[j]);
    }
    weights.push({ weight, slope });
  }
  return weights;
}

/** The roots of Chebyshev's polynomial of degree `count`, falling, within `reach` of `middle`. */
export function chebyshevPoints(count: number, middle = 0, reach = 1): Float64Array {
  return Float64Array.from(
    { length: count },
    (_, i) => middle + reach * Math.cos((Math.PI * (i + 0.5)) / count),
  );
}

/** The weights on values at those points that give the last term of their Chebyshev series, which estimates its error. */
export function lastChebyshevWeights(count: number): Float64Array {
  return Float64Array.from(
    { length: count },
    (_, i) => (2 / count) * Math.cos((Math.PI * (count - 1) * (i + 0.5)) / count),
  );
}

/** Targets within this share of the grid's largest magnitude are on its end, but for rounding. */
const ROUNDING = 1e-12;

/** Locates targets on an ascending grid. A target outside it is an InputError. */
export function linearWeights(
  grid: ArrayLike<number>,
  targets: ArrayLike<number>,
  { name, unit }: GridLabel,
): LinearWeights {
  const [first, last] = [grid[0], grid[grid.length - 1]];
  const slack = ROUNDING * Math.max(Math.abs(first), Math.abs(last));
  const lower = new Int32Array(targets.length);
  const fraction = new Float64Array(targets.length);
  for (let i = 0; i < targets.length; i++) {
    const x = targets[i];
    if (!(x >= first - slack && x <= last + slack)) {
      throw new InputError(
        `${x} ${unit} is outside ${name}, which covers ${first} to ${last} ${unit}`,
      );
    }
    if (grid.length === 1) continue;
    const at = intervalOf(grid, x);
    lower[i] = at;
    fraction[i] = shareOfInterval(grid, at, x);
  }
  return { lower, fraction };
}

export function applyWeights(
  { lower, fraction }: LinearWeights,
  values: ArrayLike<number>,
): Float64Array {
  const result = new Float64Array(fraction.length);
  for (let i = 0; i < result.length; i++) {
    const share = fraction[i];
    const below = values[lower[i]];
    result[i] = share === 0 ? below : (1 - share) * below + share * values[lower[i] + 1];
  }
  return result;
}

/** Linear interpolation on an ascending grid. It never extrapolates. */
export function interpolate(
  grid: ArrayLike<number>,
  values: ArrayLike<number>,
  targets: ArrayLike<number>,
  label: GridLabel,
): Float64Array {
  return applyWeights(linearWeights(grid, targets, label), values);
}
