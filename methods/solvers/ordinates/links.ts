// The chain rule: how the layers and the ground change with each column of a Jacobian.
import { concatenate } from "../../../engine/math/arrays.js";
import * as v from "../../../variables/index.js";
import { levelShares } from "../../optics/index.js";
import { gradientRows, type GradientRows, type OrdinatesInput } from "./kernel/signature.js";
import type { Block } from "../blocks.js";
import { isUsed, ownLayers, type Layers, type Layout } from "./layers.js";
import type { OrdinatesDerivative, OrdinatesProblem } from "./problem.js";

export type Links = Pick<OrdinatesInput, "firstLink" | "linkRow" | "linkWeight">;

export function columnCount(derivatives: readonly OrdinatesDerivative[]): number {
  return derivatives.reduce((sum, one) => sum + ("changes" in one ? v.blockWidth(one) : 1), 0);
}

/** One column: by row of the kernel's gradient, that input's derivative at each frequency. */
class Change extends Map<number, Float64Array> {
  add(row: number, factor: number, values: Float64Array): void {
    const sum = this.get(row) ?? new Float64Array(values.length);
    for (let f = 0; f < sum.length; f++) sum[f] += factor * values[f];
    this.set(row, sum);
  }
}

/** Adds the change of the Planck radiance at the cuts of a layer, where it is linear in optical depth. */
function addCuts(
  change: Change,
  [first, last]: readonly [number, number],
  { opticalDepth, planck }: Layers,
  rows: GradientRows,
  count: number,
): void {
  const changed = (row: number, f: number): number => change.get(row)?.[f] ?? 0;
  for (let cut = first + 1; cut < last; cut++) {
    const atCut = Float64Array.from({ length: count }, (_, f) => {
      let [whole, below, moreWhole, moreBelow] = [0, 0, 0, 0];
      for (let l = first; l < last; l++) {
        whole += opticalDepth[l * count + f];
        moreWhole += changed(l, f);
        if (l < cut) [below, moreBelow] = [whole, moreWhole];
      }
      const share = whole > 0 ? below / whole : 0;
      const slope = whole > 0 ? (planck[last * count + f] - planck[first * count + f]) / whole : 0;
      const ofEnds =
        (1 - share) * changed(rows.planck + first, f) + share * changed(rows.planck + last, f);
      return ofEnds + slope * (moreBelow - share * moreWhole);
    });
    if (atCut.some(Boolean)) change.add(rows.planck + cut, 1, atCut);
  }
}

function profileChanges(
  medium: v.ScatteringMedium,
  derivative: v.MediumDerivative,
  layout: Layout,
  rows: GradientRows,
  { start, count }: Block,
): Change[] {
  const { weights, scatterers, firstPart, partPhase } = layout;
  const spans = ownLayers(layout);
  const columns = Array.from({ length: v.blockWidth(derivative) }, () => new Change());
  for (const { level, column, share } of levelShares(derivative, medium.altitude)) {
    const from = level * medium.frequency.length + start;
    const at = (table: v.ScatteringComponent["extinction"]): Float64Array =>
      table.data.subarray(from, from + count);
    const change = columns[column];
    const own = level > 0 ? spans[level - 1][1] : 0;
    const [first, last] = [spans[Math.max(level - 1, 0)][0], spans.at(level)?.[1] ?? own];
    if (derivative.planck) change.add(rows.planck + own, share, at(derivative.planck));
    for (const { component, extinction, scattering } of derivative.changes) {
      if (!isUsed(extinction, level) && !(scattering && isUsed(scattering, level))) continue;
      for (let layer = first; layer < last; layer++) {
        const factor = share * weights.levels[layer][layer < own ? "upper" : "lower"];
        change.add(layer, factor, at(extinction));
        for (let part = firstPart[layer]; scattering && part < firstPart[layer + 1]; part++)
          if (scatterers[partPhase[part]] === component)
            change.add(rows.scattering + part, factor, at(scattering));
      }
    }
  }
  return columns;
}

export function linksOf(
  { medium, derivatives = [] }: OrdinatesProblem,
  layout: Layout,
  layers: Layers,
  block: Block,
): Links {
  const { start, count } = block;
  const rows = gradientRows({
    layers: layout.altitude.length - 1,
    partPhase: layout.partPhase,
    surfaces: 1,
  });
  let surface = rows.surface;
  const columns = derivatives.flatMap((derivative) => {
    if ("changes" in derivative) return profileChanges(medium, derivative, layout, rows, block);
    const change = new Change();
    if (derivative.reflection) change.add(surface++, 1, new Float64Array(count).fill(1));
    if (derivative.planck)
      change.add(rows.surfacePlanck, 1, derivative.planck.subarray(start, start + count));
    return change;
  });
  const cut = medium.thermal ? ownLayers(layout).filter(([first, last]) => last > first + 1) : [];
  const firstLink = new Int32Array(columns.length + 1);
  columns.forEach((change, column) => {
    for (const span of cut) addCuts(change, span, layers, rows, count);
    firstLink[column + 1] = firstLink[column] + change.size;
  });
  return {
    firstLink,
    linkRow: Int32Array.from(columns.flatMap((change) => [...change.keys()])),
    linkWeight: concatenate(columns.flatMap((change) => [...change.values()])),
  };
}
