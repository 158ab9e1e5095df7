// Coefficients as rows: one for each level, then, if any component is layered, one for each layer.
// A coefficient at a point, or an optical depth along a path, is then a weighted sum of rows.
import { allocate } from "../../../engine/math/arrays.js";
import { intervalOf } from "../../../engine/math/grids.js";
import type { ScatteringComponent, ScatteringMedium } from "../../../variables/index.js";
import type { Block } from "../blocks.js";
import { reach } from "../shells.js";

export function rowCount({ altitude, components }: ScatteringMedium): number {
  const levels = altitude.length;
  return components.some(({ profile }) => profile === "layers") ? 2 * levels - 1 : levels;
}

/** The indices of the components that scatter, or that a target makes scatter. */
export function scatterersOf({ components, derivatives }: ScatteringMedium): number[] {
  const changes = derivatives.flatMap((derivative) => derivative.changes);
  const changed = changes.filter(({ scattering }) => scattering?.data.some(Boolean));
  return components.flatMap(({ scattering }, c) =>
    scattering.data.some(Boolean) || changed.some(({ component }) => component === c) ? c : [],
  );
}

/** Adds a component's coefficient, times a factor at each frequency of the block, to [row, frequency]. */
export function addRows(
  sum: Float64Array,
  component: ScatteringComponent,
  key: "extinction" | "scattering",
  { start, count }: Block,
  factor?: ArrayLike<number>,
): void {
  const { data, shape } = component[key];
  const [rows, width] = shape;
  let to = component.profile === "layers" ? (rows + 1) * count : 0;
  for (let from = start; from < data.length; from += width)
    for (let f = 0; f < count; f++) sum[to++] += data[from + f] * (factor ? factor[f] : 1);
}

/** The medium's extinction, [row, frequency]. */
export function extinctionRows(medium: ScatteringMedium, block: Block): Float64Array {
  const sum = allocate([rowCount(medium), block.count]);
  for (const component of medium.components) addRows(sum, component, "extinction", block);
  return sum;
}

/** Adds `length` at the share `height` of the way up a layer. */
export function addPoint(
  weights: Float64Array,
  levels: number,
  layer: number,
  height: number,
  length: number,
): void {
  weights[layer] += length * (1 - height);
  weights[layer + 1] += length * height;
  if (weights.length > levels) weights[levels + layer] += length;
}

function addRising(
  weights: Float64Array,
  radii: Float64Array,
  least: number,
  from: number,
  to: number,
): void {
  const square = least * least;
  let [near, nearRadius] = [from, Math.sqrt(square + from * from)];
  for (let layer = intervalOf(radii, nearRadius); near < to && layer < radii.length - 1; layer++) {
    const exit = reach(radii[layer + 1], least);
    const far = Math.min(to, exit);
    if (far <= near) continue;
    const farRadius = far === exit ? radii[layer + 1] : Math.sqrt(square + far * far);
    // Simpson's rule: within a thin shell the radius is very nearly a parabola.
    const mean =
      (nearRadius + 2 * Math.sqrt(4 * square + (near + far) * (near + far)) + farRadius) / 6;
    addPoint(
      weights,
      radii.length,
      layer,
      (mean - radii[layer]) / (radii[layer + 1] - radii[layer]),
      far - near,
    );
    near = far;
    nearRadius = farRadius;
  }
}

/** Adds the part of a straight line between two distances from its lowest point. */
export function addPath(
  weights: Float64Array,
  radii: Float64Array,
  leastRadius: number,
  from: number,
  to: number,
): void {
  if (from < 0) addRising(weights, radii, leastRadius, Math.max(-to, 0), -from);
  if (to > 0) addRising(weights, radii, leastRadius, Math.max(from, 0), to);
}

/**
 * Adds the path to the sun from a point at `radius`, whose position along the direction of the sun
 * is `sunward`. Returns false in the planet's shadow.
 */
export function addSunPath(
  weights: Float64Array,
  radii: Float64Array,
  radius: number,
  sunward: number,
): boolean {
  const least = reach(radius, Math.abs(sunward));
  if (sunward < 0 && least < radii[0]) return false;
  addPath(weights, radii, least, sunward, reach(radii[radii.length - 1], least));
  return true;
}
