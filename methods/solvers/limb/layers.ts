// The field's own layers: the medium's, merged where they are thin and divided where they are thick.
import { formatNumber } from "../../../engine/format.js";
import { InputError } from "../../../engine/index.js";
import { sumOf } from "../../../engine/math/arrays.js";
import { addPoint } from "../single-scatter/rows.js";
import type { LayerMeans } from "./kernel/signature.js";
import { CHORD, type Resolution } from "./resolution.js";

export interface Layers extends LayerMeans {
  /** m, from the ground up. */
  readonly levels: Float64Array;
  /** The indices of the levels that bound the rings of rays that miss the ground. */
  readonly rings: readonly number[];
  /** m above the ground: nearly all scattering is below it. */
  readonly height: number;
}

/** Layers become thicker above the height that has this share of the scattering above it. */
const THIN_AIR = 0.02;
/** The share of the scattering that lies above `height`. */
const NEARLY_NONE = 3e-3;
/** Any medium counts as at least this many scale heights deep, which sets the fewest layers. */
const LEAST_HEIGHTS = 2;
/** The most scattering optical depth. Sweeps and layers both grow in proportion to it. */
const MOST_DEPTH = 40;
/** The optical depth over an observer counts this many times, up to the second of these. */
const [OVERHEAD_WEIGHT, MOST_OVERHEAD] = [2, 4];
/** So does that of a sheet whose optical depth along a CHORD is above this, which no gas has where light reaches. */
const DENSE = 100;
/** m, in the altitude at which a line enters the medium. */
const ROUNDING = 1e-3;
/** The least thickness of a ring, as a share of `height`. Thinner rings gain no accuracy. */
const THINNEST_RING = 0.015;

/** A jump of the scattering by this factor is an edge, which no layer straddles. */
const EDGE = 1.5;

/** Scale heights from the top of the air, by the share of the scattering that is above. */
const scaleHeights = (share: number): number =>
  share > THIN_AIR ? 3 + Math.log(share / THIN_AIR) : 3 * Math.cbrt(share / THIN_AIR);

/**
 * For each of the medium's layers, its optical depth and its thickness in scale heights, both the
 * largest at any frequency. `edges` are the levels at which the scattering jumps.
 */
function measuresOf(
  altitude: Float64Array,
  extinction: Float64Array,
  scattering: Float64Array,
  count: number,
  observer: number,
): { depths: Float64Array; heights: Float64Array; edges: Set<number>; height: number } {
  const layers = altitude.length - 1;
  const [depths, heights, own] = [0, 1, 2].map(() => new Float64Array(layers));
  const whole = altitude[layers] - altitude[0];
  const edges = new Set<number>();
  let height = 0;
  for (let f = 0; f < count; f++) {
    const depthOf = (rows: Float64Array, l: number): number =>
      (altitude[l + 1] - altitude[l]) *
      ((rows[l * count + f] + rows[(l + 1) * count + f]) / 2 +
        (rows.at((layers + 1 + l) * count + f) ?? 0));
    for (let l = 0; l < layers; l++) own[l] = Math.max(0, depthOf(scattering, l));
    const total = sumOf(own);
    const opacityOf = (l: number): number => 1 + (CHORD * own[l]) / (altitude[l + 1] - altitude[l]);
    for (let l = 1; l < layers; l++) {
      const ratio = opacityOf(l) / opacityOf(l - 1);
      if (ratio > EDGE || ratio < 1 / EDGE) edges.add(l);
    }
    if (total > MOST_DEPTH) {
      throw new InputError(
        `the medium has a scattering optical depth of ${formatNumber(total, 3)} besides its forward peak, and limb multiple scatter takes up to ${MOST_DEPTH}`,
        { hint: "Put a bright ground at the top of the cloud, or use Monte Carlo." },
      );
    }
    // An observer under an absorber sees only the light that has come through it, however faint.
    const overhead = own.map((_, l) =>
      altitude[l + 1] > observer + ROUNDING ? depthOf(extinction, l) : 0,
    );
    const weight = OVERHEAD_WEIGHT * Math.min(1, MOST_OVERHEAD / sumOf(overhead));
    for (let l = layers - 1, [above, through] = [0, 1]; l >= 0 && total > 0; l--) {
      const share = above + own[l] / total;
      // Absorption also needs thin layers, but only at depths that light still reaches.
      const absorbed = -through * Math.expm1(-depthOf(extinction, l));
      const isDense = (CHORD * absorbed) / (altitude[l + 1] - altitude[l]) > DENSE;
      depths[l] = Math.max(
        depths[l],
        own[l],
        absorbed * (isDense ? OVERHEAD_WEIGHT : 1 / 4),
        weight * overhead[l],
      );
      heights[l] = Math.max(heights[l], scaleHeights(share) - scaleHeights(above));
      if (share > NEARLY_NONE) height = Math.max(height, altitude[l + 1] - altitude[0]);
      above = share;
      through -= absorbed;
    }
  }
  for (let l = 0; l < layers; l++)
    heights[l] = Math.max(heights[l], (LEAST_HEIGHTS * (altitude[l + 1] - altitude[l])) / whole);
  return { depths, heights, edges, height: height || whole };
}

/**
 * `extinction` and `scattering` are [row, frequency]. The levels are the medium's or divide its
 * layers evenly, so a small change of the medium does not move them. `observer` is the altitude of the lowest.
 */
export function layersOf(
  altitude: Float64Array,
  extinction: Float64Array,
  scattering: Float64Array,
  count: number,
  observer: number,
  { layerDepth, layerHeight, ringHeight }: Resolution,
): Layers {
  const { depths, heights, edges, height } = measuresOf(
    altitude,
    extinction,
    scattering,
    count,
    observer,
  );
  const [levels, rings] = [[altitude[0]], [0]];
  const [meanLayer, meanRow, meanWeight]: number[][] = [[], [], []];
  const weights = new Float64Array(extinction.length / count);
  let [filled, ring] = [0, 0];
  const close = (top: number): void => {
    const layer = levels.push(top) - 2;
    weights.forEach((weight, row) => {
      if (weight === 0) return;
      meanLayer.push(layer);
      meanRow.push(row);
      meanWeight.push(weight / (top - levels[layer]));
    });
    weights.fill(0);
    filled = 0;
    const isWide = top - levels[rings[rings.length - 1]] > THINNEST_RING * height;
    if (ring < ringHeight - layerHeight / 2 || !isWide) return;
    rings.push(layer + 1);
    ring = 0;
  };
  depths.forEach((depth, l) => {
    const size = Math.max(depth / layerDepth, heights[l] / layerHeight);
    const parts = Math.max(1, Math.ceil(size - 0.25));
    const thickness = (altitude[l + 1] - altitude[l]) / parts;
    if (edges.has(l) && filled > 0.01) close(altitude[l]);
    for (let part = 0; part < parts; part++) {
      if (filled > 0.1 && filled + size / parts / 2 > 1) close(altitude[l] + part * thickness);
      addPoint(weights, altitude.length, l, (part + 0.5) / parts, thickness);
      filled += size / parts;
      ring += heights[l] / parts;
    }
  });
  close(altitude[altitude.length - 1]);
  return {
    levels: new Float64Array(levels),
    rings: [...new Set([...rings, levels.length - 1])],
    height,
    meanLayer: new Int32Array(meanLayer),
    meanRow: new Int32Array(meanRow),
    meanWeight: new Float64Array(meanWeight),
  };
}
