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
