import { intervalOf } from "../../../engine/math/grids.js";
import type { AtmField, AtmPoints } from "../../../variables/index.js";
import { airInColumns, topOf } from "../../atmosphere/index.js";
import { PARABOLIC_SOURCE, softEdgeCuts, type EmittingLevels } from "../../optics/index.js";
import { rangeOf, type Arc } from "./arcs.js";
import { ALTITUDE_SLACK, nodeAltitudes, slabBounds } from "./slabs.js";

/** Where absorption is computed: the same altitudes in each column that a ray comes near. */
export interface Nodes {
  readonly bounds: Float64Array;
  /** Those of one column. */
  readonly altitude: Float64Array;
  /** The columns' angles, in a 2D atmosphere. */
  readonly angle?: Float64Array;
  /** The atmosphere's column that is the first of these. */
  readonly firstColumn: number;
  /** [column, altitude] */
  readonly air: AtmPoints;
}

/** The levels, and those of the `kinks` that lie clear of them and of each other. */
function withKinks(levels: Float64Array, kinks: readonly number[]): Float64Array {
  const added: number[] = [];
  for (const kink of kinks.toSorted((a, b) => a - b)) {
    const layer = intervalOf(levels, kink);
    const below = Math.max(levels[layer], added.at(-1) ?? -Infinity);
    if (kink > below + ALTITUDE_SLACK && kink < levels[layer + 1] - ALTITUDE_SLACK)
      added.push(kink);
  }
  return Float64Array.from([...levels, ...added]).sort();
}

/** Nodes at most `spacing` apart. Slabs end at each level, and at each altitude in `kinks`. */
export function nodesFor(
  field: AtmField,
  rays: readonly (readonly Arc[])[],
  kinks: readonly number[],
  spacing: number,
): Nodes {
  const range = rangeOf(rays, "altitude") ?? [topOf(field), topOf(field)];
  const bounds = slabBounds(withKinks(field.altitude, kinks), range, spacing);
  const altitude = nodeAltitudes(bounds);
  if (!field.track) return { bounds, altitude, firstColumn: 0, air: airInColumns(field, altitude) };
  const grid = field.track.angle;
  const [first, last] = (rangeOf(rays, "angle") ?? [0, 0]).map((angle) => intervalOf(grid, angle));
  const angle = grid.subarray(first, last + 2);
  const air = airInColumns(field, altitude, first, angle.length);
  return { bounds, altitude, angle, firstColumn: first, air };
}

/** The altitudes at which soft edges need more nodes. `absorption` starts with [node, frequency]. */
export function edgeCuts(
  { bounds, altitude, air }: Nodes,
  absorption: Float64Array,
  frequency: Float64Array,
): number[] {
  const cuts: number[] = [];
  for (let first = 0; first < air.temperature.length; first += altitude.length) {
    const levels: EmittingLevels = {
      altitude: bounds,
      frequency,
      temperatureAt: (bound) => air.temperature[first + 2 * bound],
      absorptionAt: (bound, f) => absorption[(first + 2 * bound) * frequency.length + f],
    };
    // The columns share their altitudes, so a slab is cut for only the first that needs it.
    const taken = new Set(cuts.map((z) => intervalOf(bounds, z)));
    const own = softEdgeCuts(levels, PARABOLIC_SOURCE);
    cuts.push(...own.filter((z) => !taken.has(intervalOf(bounds, z))));
  }
  return cuts;
}
