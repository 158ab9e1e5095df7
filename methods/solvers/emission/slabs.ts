// Slabs are the layers of the atmosphere, divided evenly. Each has a node at its bottom, middle and
// top. Absorption is computed at the nodes, once for all rays, and is a parabola in between.
import { formatQuantity } from "../../../engine/format.js";
import { InputError } from "../../../engine/index.js";
import { allocate } from "../../../engine/math/arrays.js";
import { intervalOf } from "../../../engine/math/grids.js";

/** m. A ray that leaves the atmosphere by less than this has only met rounding. */
export const ALTITUDE_SLACK = 1e-3;

/** The bounds of the slabs that reach from `lowest` to `highest`, with nodes at most `spacing` apart. */
export function slabBounds(
  levels: Float64Array,
  [lowest, highest]: readonly [number, number],
  spacing: number,
): Float64Array {
  const [bottom, top] = [levels[0], levels[levels.length - 1]];
  if (lowest < bottom - ALTITUDE_SLACK || highest > top + ALTITUDE_SLACK) {
    const reached = formatQuantity(lowest < bottom - ALTITUDE_SLACK ? lowest : highest, "m");
    throw new InputError(
      `a ray reaches ${reached}, but the atmosphere covers ${bottom} to ${top} m`,
      {
        hint: "Trace the rays in this atmosphere, over a surface inside it: see surface_fieldAtLowestLevel.",
      },
    );
  }
  const partsOf = (layer: number): number =>
    Math.ceil(((levels[layer + 1] - levels[layer]) / (2 * spacing)) * (1 - 1e-12));
  let count = 1;
  for (let layer = 0; layer < levels.length - 1; layer++) count += partsOf(layer);
  const bounds = allocate([count], "an altitude grid");
  let next = 0;
  for (let layer = 0; layer < levels.length - 1; layer++) {
    const parts = partsOf(layer);
    for (let i = 0; i < parts; i++)
      bounds[next++] = levels[layer] + ((levels[layer + 1] - levels[layer]) * i) / parts;
  }
  bounds[next] = top;
  const below = intervalOf(bounds, lowest);
  const first = bounds[below + 1] === lowest ? Math.min(below + 1, count - 2) : below;
  return bounds.subarray(first, Math.max(first, intervalOf(bounds, highest)) + 2);
}

/** Slab i has the nodes 2i, 2i + 1 and 2i + 2. */
export function nodeAltitudes(bounds: Float64Array): Float64Array {
  const altitude = new Float64Array(2 * bounds.length - 1);
  for (let i = 0; i < bounds.length; i++) altitude[2 * i] = bounds[i];
  for (let i = 1; i < bounds.length; i++) altitude[2 * i - 1] = (bounds[i - 1] + bounds[i]) / 2;
  return altitude;
}
