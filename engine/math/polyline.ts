// Weights that integrate or sample a function which is linear between the points of a grid.
import { formatQuantity } from "../format.js";
import { InputError, type Place } from "../errors.js";
import { sumOf } from "./arrays.js";
import { ascendingOrder, intervalOf } from "./grids.js";
import { heldValueAt, locate, type GridLabel } from "./interpolation.js";
import type { SparseRow } from "./sparse.js";

/** A grid given in any order. sorted[i] is its point order[i]. */
export interface SampleGrid extends GridLabel {
  readonly sorted: Float64Array;
  readonly order: Int32Array;
}

/** A function that is linear between ascending points, and zero outside them. */
export interface Polyline {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

export function sampleGrid(
  points: Float64Array,
  label: GridLabel,
  placeOf?: (i: number) => Place | undefined,
): SampleGrid {
  const order = ascendingOrder(points);
  const sorted = Float64Array.from(order, (i) => points[i]);
  const twin = order.find((_, i) => sorted[i] === sorted[i - 1]);
  if (twin !== undefined)
    throw new InputError(`${formatQuantity(points[twin], label.unit)} is twice in ${label.name}`, {
      place: placeOf?.(twin),
    });
  return { ...label, sorted, order };
}

/**
 * A curve from points in any order, with the place that each had. It is the one check of every
 * tabulated spectrum and response. `placeOf` says where point i was written.
 */
export function polylineOf(
  { x, y }: Polyline,
  { name, unit, argument }: GridLabel & { readonly argument?: string },
  placeOf: (i: number) => Place | undefined = () => undefined,
): Polyline & Pick<SampleGrid, "order"> {
  if (x.length !== y.length)
    throw new InputError(`there are ${y.length} values, but ${x.length} ${name}`, {
      place: placeOf(0),
      argument,
    });
  const { sorted, order } = sampleGrid(x, { name: `the ${name}`, unit }, placeOf);
  return { x: sorted, y: Float64Array.from(order, (i) => y[i]), order };
}

/** A shortfall below this share of the grid's largest magnitude is rounding. */
const ROUNDING = 1e-13;

/** Refuses a grid that does not reach from `low` to `high`, and says by how much. */
export function requireCover(
  { sorted, name, unit }: SampleGrid,
  low: number,
  high: number,
  what: string,
): void {
  const [first, last] = [sorted[0], sorted[sorted.length - 1]];
  const slack = ROUNDING * Math.max(Math.abs(first), Math.abs(last));
  const shortfalls = [
    first - low > slack && `${formatQuantity(first - low, unit)} lower`,
    high - last > slack && `${formatQuantity(high - last, unit)} higher`,
  ].filter(Boolean);
  if (shortfalls.length === 0) return;
  throw new InputError(`${name} must reach ${shortfalls.join(" and ")} to cover ${what}`, {
    hint: `That spans ${formatQuantity(low, unit)} to ${formatQuantity(high, unit)}; the grid spans ${formatQuantity(first, unit)} to ${formatQuantity(last, unit)}.`,
  });
}

/** The first and last index of what is left without leading and trailing zeros, but one of each. */
export function supportOf(y: Float64Array): [number, number] {
  const isSet = (value: number): boolean => value !== 0;
  return [Math.max(0, y.findIndex(isSet) - 1), Math.min(y.length - 1, y.findLastIndex(isSet) + 1)];
}

/** The value at a point that lies on the polyline, but for rounding. */
export function valueAt({ x, y }: Polyline, at: number): number {
  return heldValueAt(x, y, at);
}

/**
 * Weights h with h . g = the integral of response(x - centre) g(x). The product of two straight
 * pieces is a parabola, so it is exact. The grid must cover the part of the response that is not zero.
 */
export function productWeights(
  grid: SampleGrid,
  response: Polyline,
  centre: number,
  what: string,
): SparseRow {
  const { x, y } = response;
  const [first, last] = supportOf(y);
  requireCover(grid, centre + x[first], centre + x[last], what);
  return coveredProductWeights(grid, response, centre);
}

/** Like `productWeights`, over the part of the response that the grid covers. */
export function coveredProductWeights(
  { sorted, order }: SampleGrid,
  { x, y }: Polyline,
  centre: number,
): SparseRow {
  const [first, last] = supportOf(y);
  const start = intervalOf(sorted, centre + x[first]);
  const sums = [0];
  // Offsets from the centre keep the digits that a narrow channel at a high frequency would lose.
  for (let cell = start, piece = first; piece < last && cell < sorted.length - 1;) {
    const [left, right] = [sorted[cell] - centre, sorted[cell + 1] - centre];
    const [a, b] = [Math.max(left, x[piece]), Math.min(right, x[piece + 1])];
    if (b > a) {
      const slope = (y[piece + 1] - y[piece]) / (x[piece + 1] - x[piece]);
      const [ya, yb] = [y[piece] + slope * (a - x[piece]), y[piece] + slope * (b - x[piece])];
      const [atA, atB] = [((b - a) * (2 * ya + yb)) / 6, ((b - a) * (ya + 2 * yb)) / 6];
      const at = cell - start;
      while (sums.length < at + 2) sums.push(0);
      sums[at] += (atA * (right - a) + atB * (right - b)) / (right - left);
      sums[at + 1] += (atA * (a - left) + atB * (b - left)) / (right - left);
    }
    if (right < x[piece + 1]) cell++;
    else piece++;
  }
  const kept = [...sums.keys()].filter((i) => sums[i] !== 0);
  return { column: kept.map((i) => order[start + i]), value: kept.map((i) => sums[i]) };
}

/** Weights h with h . g = the integral of g from `low` to `high`. */
export function binWeights(grid: SampleGrid, low: number, high: number, what: string): SparseRow {
  return productWeights(grid, { x: Float64Array.of(low, high), y: Float64Array.of(1, 1) }, 0, what);
}

/** Weights h with h . g = the sum of factor * g(at) over points that the grid covers. */
export function pointWeights(
  { sorted, order }: SampleGrid,
  points: readonly (readonly [at: number, factor: number])[],
): SparseRow {
  const sums = new Map<number, number>();
  const add = (i: number, weight: number): void => {
    if (weight !== 0) sums.set(order[i], (sums.get(order[i]) ?? 0) + weight);
  };
  for (const [at, factor] of points) {
    const [i, share] = locate(sorted, at);
    add(i, factor * (1 - share));
    add(i + 1, factor * share);
  }
  return { column: [...sums.keys()], value: [...sums.values()] };
}

export function rowSum({ value }: SparseRow): number {
  return sumOf(value);
}

/** The row scaled to sum to 1. */
export function normalised(row: SparseRow, what: string, hint?: string): SparseRow {
  const sum = rowSum(row);
  if (!(sum > 0))
    throw new InputError(`the weights of ${what} sum to ${sum}, and cannot be normalised`, {
      hint,
    });
  return { column: row.column, value: Float64Array.from(row.value, (weight) => weight / sum) };
}
