// Halves cells that are too opaque, or whose absorption changes too much, at any frequency given.
import { CELL_POINTS, STENCIL, STENCIL_WEIGHTS } from "./kernel/signature.js";
import { stencilCount, writeStencils, type Piece } from "./cells.js";
import type { Nodes } from "./nodes.js";

export interface SplitLimits {
  readonly max_cell_optical_depth?: number;
  readonly min_extinction_ratio?: number;
}

/** Light from behind this optical depth is dimmed to 2e-9, so a cell there is left whole. */
const HIDDEN_DEPTH = 20;
/** A cell thinner than this is left whole, or one that ends at zero absorption would never do. */
const NEGLIGIBLE_DEPTH = 1e-12;
const MOST_HALVINGS = 24;

/** `absorption` is [node, frequency]. */
export function splitRay(
  pieces: readonly Piece[],
  nodes: Nodes,
  absorption: Float64Array,
  frequencies: number,
  { max_cell_optical_depth = Infinity, min_extinction_ratio = 0 }: SplitLimits,
): Piece[] {
  const cellNode = new Int32Array(stencilCount(nodes));
  const weights = new Float64Array(cellNode.length * STENCIL_WEIGHTS);
  const [before, depth] = [new Float64Array(frequencies), new Float64Array(frequencies)];
  const k = new Float64Array(CELL_POINTS);

  /** Also leaves the piece's optical depths in `depth`. */
  const isTooCoarse = (piece: Piece): boolean => {
    writeStencils(piece, nodes, 0, cellNode, weights);
    let found = false;
    for (let f = 0; f < frequencies; f++) {
      if (before[f] > HIDDEN_DEPTH) continue;
      k.fill(0);
      for (let s = 0; s < cellNode.length; s++) {
        for (let i = 0; i < STENCIL_WEIGHTS; i++) {
          const node = cellNode[s] + (i % STENCIL);
          k[Math.floor(i / STENCIL)] +=
            weights[s * STENCIL_WEIGHTS + i] * absorption[node * frequencies + f];
        }
      }
      depth[f] = ((piece.to - piece.from) / 6) * (k[0] + 4 * k[1] + k[2]);
      const isUneven =
        min_extinction_ratio > 0 &&
        Math.min(k[0], k[2]) < min_extinction_ratio * Math.max(k[0], k[2]);
      found ||= depth[f] > max_cell_optical_depth || (isUneven && depth[f] > NEGLIGIBLE_DEPTH);
    }
    return found;
  };

  const split: Piece[] = [];
  const add = (piece: Piece, halvings: number): void => {
    if (isTooCoarse(piece) && halvings < MOST_HALVINGS) {
      const middle = (piece.from + piece.to) / 2;
      add({ ...piece, to: middle }, halvings + 1);
      add({ ...piece, from: middle }, halvings + 1);
      return;
    }
    split.push(piece);
    for (let f = 0; f < frequencies; f++) if (before[f] <= HIDDEN_DEPTH) before[f] += depth[f];
  };
  for (const piece of pieces) add(piece, 0);
  return split;
}

/** K. A slab whose estimated error is above this is cut. */
const MOST_RAMP_ERROR = 0.02;
/** The least difference of the absorption at a ramp's two ends, over their sum. */
const LEAST_RAMP = 0.4;
/** A full ramp's error over its change in temperature: per optical depth while thin, and at most. */
const [THIN_RAMP_ERROR, OPAQUE_RAMP_ERROR] = [1 / 18, 0.08];
/** The frequencies of a block that are tried. */
const RAMP_SAMPLES = 8;

/**
 * Altitudes at which to cut slabs whose absorption all but vanishes at one end, as at the edge of a
 * cloud. The source there goes as the root of the optical depth, which no parabola follows.
 * `absorption` starts with [node, frequency].
 */
export function rampCuts(
  { bounds, altitude, air: { temperature } }: Nodes,
  absorption: Float64Array,
  frequencies: number,
): number[] {
  const cuts = new Set<number>();
  const stride = Math.ceil(frequencies / RAMP_SAMPLES);
  for (let column = 0; column < temperature.length; column += altitude.length) {
    for (let slab = 0, node = column; slab + 1 < bounds.length; slab++, node += 2) {
      const thickness = bounds[slab + 1] - bounds[slab];
      for (let f = frequencies - 1; f >= 0; f -= stride) {
        const lower = absorption[node * frequencies + f];
        const upper = absorption[(node + 2) * frequencies + f];
        const ramp = (upper - lower) / (upper + lower);
        if (!(Math.abs(ramp) > LEAST_RAMP && lower >= 0 && upper >= 0)) continue;
        const kelvin = ramp ** 2 * Math.abs(temperature[node + 2] - temperature[node]);
        const thin = (THIN_RAMP_ERROR * thickness * (lower + upper)) / 2;
        const errorOf = (share: number): number =>
          kelvin * share * Math.min(OPAQUE_RAMP_ERROR, thin * share ** 2);
        for (let share = 1; errorOf(share) > MOST_RAMP_ERROR; share /= 2)
          cuts.add(bounds[slab] + thickness * (ramp > 0 ? share / 2 : 1 - share / 2));
      }
    }
  }
  return [...cuts];
}
