// A medium as the homogeneous layers that discrete ordinates needs.
import type { Tensor } from "../../../engine/index.js";
import { allocate, extent } from "../../../engine/math/arrays.js";
import { intervalOf, sortedUnique } from "../../../engine/math/grids.js";
import type { ScatteringComponent, ScatteringMedium } from "../../../variables/index.js";
import { levelShares } from "../../optics/index.js";
import type { Block } from "../blocks.js";
import type { OrdinatesInput } from "./kernel/signature.js";
import type { OrdinatesProblem } from "./problem.js";

/** Without a sun, air that scatters less than this optical depth is clear, as it is for microwaves. */
const LEAST_SCATTERING = 1e-10;

/** m: the weights of the rows `row` and `row + 1` of a coefficient in a layer's optical depth. */
export interface RowWeights {
  readonly row: number;
  readonly lower: number;
  readonly upper: number;
}

/** How a medium is divided, at all frequencies. */
export interface Layout {
  /** m, rising. */
  readonly altitude: Float64Array;
  /** [layer], for each form of profile. */
  readonly weights: Readonly<Record<ScatteringComponent["profile"], readonly RowWeights[]>>;
  /** [phase]: the components that scatter, or whose scattering a derivative changes. */
  readonly scatterers: readonly number[];
  readonly firstPart: Int32Array;
  readonly partPhase: Int32Array;
}

export type Layers = Pick<OrdinatesInput, "opticalDepth" | "scattering" | "planck">;

/** Whether a row has anything but zeros. */
export function isUsed({ data, shape }: Tensor, row: number): boolean {
  const count = shape[1];
  for (let i = row * count; i < (row + 1) * count; i++) if (data[i]) return true;
  return false;
}

/** Divides the medium at its own levels and at `cuts`, which lie within it. */
export function layoutOf(
  { medium, beam, derivatives = [] }: OrdinatesProblem,
  cuts: readonly number[] = [],
): Layout {
  const { altitude: own, components } = medium;
  const altitude = sortedUnique([...own, ...cuts]);
  const levels = Array.from(altitude.subarray(1), (top, layer) => {
    const [row, thickness] = [intervalOf(own, top), top - altitude[layer]];
    const share = ((altitude[layer] + top) / 2 - own[row]) / (own[row + 1] - own[row]);
    return { row, lower: thickness * (1 - share), upper: thickness * share };
  });
  const layers = levels.map(({ row }, l) => ({
    row,
    lower: altitude[l + 1] - altitude[l],
    upper: 0,
  }));
  const changed = components.map(() => new Set<number>());
  for (const derivative of derivatives.filter((one) => "changes" in one))
    for (const { level } of levelShares(derivative, own))
      for (const { component, scattering } of derivative.changes)
        if (scattering && isUsed(scattering, level)) changed[component].add(level);
  const height = own[own.length - 1] - own[0];
  const present = components.map(({ name, scattering, profile }, c) => {
    const isThermalAir = !beam && medium.thermal && name.startsWith("rayleigh_");
    if (isThermalAir && extent(scattering.data)[1] * height < LEAST_SCATTERING)
      return levels.map(() => false);
    const used = Array.from(
      { length: scattering.shape[0] },
      (_, row) => changed[c].has(row) || isUsed(scattering, row),
    );
    return levels.map(({ row }) => used[row] || (profile === "levels" && used[row + 1]));
  });
  const scatterers = components.flatMap((_, c) => (present[c].includes(true) ? c : []));
  const parts = levels.map((_, l) =>
    scatterers.flatMap((c, phase) => (present[c][l] ? phase : [])),
  );
  const firstPart = new Int32Array(altitude.length);
  parts.forEach(({ length }, l) => (firstPart[l + 1] = firstPart[l] + length));
  return {
    altitude,
    weights: { levels, layers },
    scatterers,
    firstPart,
    partPhase: Int32Array.from(parts.flat()),
  };
}

/** The first and last of `altitude`'s levels in each of the medium's own layers. */
export function ownLayers({ weights }: Layout): [first: number, last: number][] {
  const spans: [number, number][] = [];
  weights.levels.forEach(
    ({ row }, layer) => (spans[row] = [spans.at(row)?.[0] ?? layer, layer + 1]),
  );
  return spans;
}

/** The Planck radiance at all levels, linear in optical depth between the medium's own. */
function planckOnLevels(
  { thermal, frequency }: ScatteringMedium,
  layout: Layout,
  { start, count }: Block,
  depth: Float64Array,
): Float64Array {
  if (!thermal) return new Float64Array(0);
  const given = thermal.levels.data;
  const planck = allocate([layout.altitude.length, count]);
  ownLayers(layout).forEach(([first, last], row) => {
    for (let f = 0; f < count; f++) {
      const bottom = given[row * frequency.length + start + f];
      const top = given[(row + 1) * frequency.length + start + f];
      let [whole, below] = [0, 0];
      for (let part = first; part < last; part++) whole += depth[part * count + f];
      for (let part = first; part < last; part++) {
        planck[part * count + f] = bottom + (whole > 0 ? ((top - bottom) * below) / whole : 0);
        below += depth[part * count + f];
      }
      planck[last * count + f] = top;
    }
  });
  return planck;
}

export function layersOf(medium: ScatteringMedium, layout: Layout, block: Block): Layers {
  const { components, frequency } = medium;
  const { weights, scatterers, firstPart, partPhase } = layout;
  const { start, count } = block;
  const opticalDepth = allocate([layout.altitude.length - 1, count], "a medium");
  const scattering = allocate([partPhase.length, count], "a medium");
  const add = (
    values: Float64Array,
    { row, lower, upper }: RowWeights,
    to: Float64Array,
    at: number,
  ): void => {
    const from = row * frequency.length + start;
    const next = upper > 0 ? from + frequency.length : from;
    for (let f = 0; f < count; f++)
      to[at * count + f] += lower * values[from + f] + upper * values[next + f];
  };
  for (let layer = 0; layer < firstPart.length - 1; layer++) {
    for (const { extinction, profile } of components)
      add(extinction.data, weights[profile][layer], opticalDepth, layer);
    for (let part = firstPart[layer]; part < firstPart[layer + 1]; part++) {
      const component = components[scatterers[partPhase[part]]];
      add(component.scattering.data, weights[component.profile][layer], scattering, part);
    }
  }
  return { opticalDepth, scattering, planck: planckOnLevels(medium, layout, block, opticalDepth) };
}
