import type { MethodContext, Tensor } from "../../engine/index.js";
import { rowOf, tensor } from "../../engine/math/arrays.js";
import { addScaled } from "../../engine/math/dense.js";
import { intervalOf, sortedUnique } from "../../engine/math/grids.js";
import { gaussLegendre } from "../../engine/math/legendre.js";
import type { AtmField, ScatteringComponent } from "../../variables/index.js";
import { airAt } from "../atmosphere/index.js";
import type { Constituent } from "./constituents/constituent.js";

/** Gauss's points between rising `bounds`, each with its weight in m and the layer of `levels` that holds it. */
export function layerPoints(
  levels: Float64Array,
  bounds: Float64Array,
  order: number,
): { altitude: Float64Array; points: { layer: number; weight: number }[] } {
  const { node, weight } = gaussLegendre(order);
  const inner = levels.filter((z) => z > bounds[0] && z < bounds[bounds.length - 1]);
  const all = sortedUnique([...bounds, ...inner]);
  const points = Array.from(all.subarray(1)).flatMap((top, i) => {
    const [thickness, layer] = [top - all[i], intervalOf(levels, top)];
    return Array.from(node, (x, k) => ({
      layer,
      z: all[i] + x * thickness,
      weight: thickness * weight[k],
    }));
  });
  return { altitude: Float64Array.from(points, ({ z }) => z), points };
}

/** Two of Gauss's points between kinks are exact for a cubic. */
const GAUSS_POINTS = 2;

/** A constituent spread evenly through each of the atmosphere's layers, which keeps its optical depth. */
export function layerMeans(
  constituent: Constituent,
  field: AtmField,
  frequency: Float64Array,
  context: MethodContext,
): ScatteringComponent[] {
  const levels = field.altitude;
  const { altitude, points } = layerPoints(levels, constituent.altitude ?? levels, GAUSS_POINTS);
  const air = airAt(field, altitude);
  const count = frequency.length;
  const meansOf = (values: Float64Array | undefined): Tensor => {
    const means = tensor([levels.length - 1, count]);
    points.forEach(({ layer, weight }, i) => {
      const share = weight / (levels[layer + 1] - levels[layer]);
      if (values)
        addScaled(rowOf(means, layer), share, values.subarray(i * count, (i + 1) * count));
    });
    return means;
  };
  return constituent
    .optics({ air, frequency, quantities: [] }, context)
    .map(({ name, extinction, scattering, phase }) => ({
      name,
      profile: "layers",
      extinction: meansOf(extinction),
      scattering: meansOf(scattering),
      phase,
    }));
}
