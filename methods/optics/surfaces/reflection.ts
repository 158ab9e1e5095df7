// Bidirectional reflectance factors: pi times the BRDF.
import { DEGREE } from "../../../engine/math/constants.js";
import { intervalOf } from "../../../engine/math/grids.js";
import type { Reflection, RpvReflection, TabulatedReflection } from "../../../variables/index.js";
import { curveAt } from "../../../variables/optics/curves.js";
import { cosineBetween } from "../scattering-plane.js";
import { glintMatrices } from "./facets.js";

/** Takes the cosines of the source's and the viewer's zenith angles, and their azimuths' difference in radians. */
export type ReflectanceFactor = (incoming: number, outgoing: number, azimuth: number) => number;

/**
 * The same for I, Q and U about the vertical planes, 3 x 3 by rows. The azimuth runs clockwise from
 * the source to the viewer.
 */
export type ReflectanceMatrix = (incoming: number, outgoing: number, azimuth: number) => number[];

/** At frequency f the factor is scale[f] times shapes[f], or times the only shape. A mirror has a shape of zero. */
export interface SpectralReflectance {
  readonly scale: Float64Array;
  readonly shapes: readonly ReflectanceFactor[];
  /** If the reflection polarises: the matrix whose first element each shape is. */
  readonly matrices?: readonly ReflectanceMatrix[];
}

/** Rahman, Pinty and Verstraete (1993), over rho_0. */
function rpvShape(k: number, g: number, hotSpot: number): ReflectanceFactor {
  return (incoming, outgoing, azimuth) => {
    const [tanIn, tanOut] = [
      Math.sqrt(1 - incoming ** 2) / incoming,
      Math.sqrt(1 - outgoing ** 2) / outgoing,
    ];
    const apart = Math.sqrt(
      (tanIn - tanOut) ** 2 + 4 * tanIn * tanOut * Math.sin(azimuth / 2) ** 2,
    );
    const minnaert = (incoming * outgoing * (incoming + outgoing)) ** (k - 1);
    const square = 1 + g * g + 2 * g * cosineBetween(incoming, outgoing, azimuth);
    return (
      ((minnaert * (1 - g * g)) / (square * Math.sqrt(square))) * (1 + (1 - hotSpot) / (1 + apart))
    );
  };
}

function rpvReflectance(rpv: RpvReflection, frequency: Float64Array): SpectralReflectance {
  const [scale, k, g, hotSpot] = (["rho_0", "k", "g", "rho_c"] as const).map((name) =>
    curveAt(rpv[name], frequency, `the surface's ${name}`),
  );
  const isGrey = [k, g, hotSpot].every((values) => values.every((value) => value === values[0]));
  const length = isGrey ? 1 : frequency.length;
  return { scale, shapes: Array.from({ length }, (_, f) => rpvShape(k[f], g[f], hotSpot[f])) };
}

function tableShape(table: TabulatedReflection): ReflectanceFactor {
  const grids = [table.incoming, table.outgoing, table.azimuth];
  return (incoming, outgoing, azimuth) => {
    const angles = [incoming, outgoing, Math.cos(azimuth)].map(
      (cosine) => Math.acos(cosine) / DEGREE,
    );
    const along = (axis: number, row: number): number => {
      if (axis === grids.length) return table.brf[row];
      const grid = grids[axis];
      const i = intervalOf(grid, angles[axis]);
      const share = (angles[axis] - grid[i]) / (grid[i + 1] - grid[i]);
      const first = row * grid.length + i;
      return (1 - share) * along(axis + 1, first) + share * along(axis + 1, first + 1);
    };
    return along(0, 0);
  };
}

const ALBEDO_SHAPES: Readonly<Record<"lambertian" | "uniform" | "specular", ReflectanceFactor>> = {
  lambertian: () => 1,
  uniform: (_, outgoing) => 0.5 / outgoing,
  specular: () => 0,
};

export function spectralReflectance(
  reflection: Reflection,
  frequency: Float64Array,
): SpectralReflectance {
  if (reflection.type === "fresnel" || reflection.type === "mirror")
    return { scale: frequency.map(() => 0), shapes: [ALBEDO_SHAPES.specular] };
  if (reflection.type === "facets") {
    const matrices = glintMatrices(reflection, frequency);
    const shapes = matrices.map(
      (matrix): ReflectanceFactor =>
        (...angles) =>
          matrix(...angles)[0],
    );
    return { scale: frequency.map(() => 1), shapes, matrices };
  }
  if (reflection.type === "rpv") return rpvReflectance(reflection, frequency);
  if (reflection.type === "tabulated")
    return { scale: frequency.map(() => 1), shapes: [tableShape(reflection)] };
  return {
    scale: curveAt(reflection.albedo, frequency, "the surface's albedo"),
    shapes: [ALBEDO_SHAPES[reflection.type]],
  };
}
