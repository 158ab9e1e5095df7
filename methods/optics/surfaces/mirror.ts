// The part of a reflection that keeps the angle of incidence.
import { DEGREE } from "../../../engine/math/constants.js";
import { linearWeights, locate } from "../../../engine/math/interpolation.js";
import type { MirrorReflection, Reflection } from "../../../variables/index.js";
import { curveAt } from "../../../variables/optics/curves.js";
import { fresnelMatrix } from "./fresnel.js";

/**
 * A Mueller matrix at each frequency, with Q vertical less horizontal. From the amplitudes rv and
 * rh: r11 and r12 are half the sum and difference of their squares, and r33 + i r34 is rv rh*.
 */
export type MirrorMatrix = Readonly<Record<"r11" | "r12" | "r33" | "r34", Float64Array>>;

/** Takes the cosine of the incidence angle. */
export type Mirror = (cosine: number) => MirrorMatrix;

function mirrorOf(count: number, at: (cosine: number, f: number) => Iterable<number>): Mirror {
  return (cosine) => {
    const [r11, r12, r33, r34] = [0, 1, 2, 3].map(() => new Float64Array(count));
    for (let f = 0; f < count; f++) [r11[f], r12[f], r33[f], r34[f]] = at(cosine, f);
    return { r11, r12, r33, r34 };
  };
}

/** A table gives no phase between the amplitudes, so they take that of normal incidence. */
function tabulatedMirror(table: MirrorReflection, frequency: Float64Array): Mirror {
  const { zenith } = table;
  const rows =
    table.frequency &&
    linearWeights(table.frequency, frequency, { name: "the mirror's table", unit: "Hz" });
  return mirrorOf(frequency.length, (cosine, f) => {
    const [i, across] = locate(zenith, Math.acos(Math.min(1, cosine)) / DEGREE);
    const [first, share] = rows ? [rows.lower[f] * zenith.length + i, rows.fraction[f]] : [i, 0];
    const [vertical, horizontal] = [table.vertical, table.horizontal].map((values) => {
      const along = (at: number): number => (1 - across) * values[at] + across * values[at + 1];
      return (1 - share) * along(first) + (share > 0 ? share * along(first + zenith.length) : 0);
    });
    const crossed = -Math.sqrt(vertical * horizontal);
    return [(vertical + horizontal) / 2, (vertical - horizontal) / 2, crossed, 0];
  });
}

/** Nothing for a reflection that is diffuse. */
export function mirrorReflectance(
  reflection: Reflection,
  frequency: Float64Array,
): Mirror | undefined {
  switch (reflection.type) {
    case "specular": {
      const albedo = curveAt(reflection.albedo, frequency, "the surface's albedo");
      return mirrorOf(frequency.length, (_, f) => [albedo[f], 0, -albedo[f], 0]);
    }
    case "fresnel": {
      const [n, k] = (["refractive_index", "imaginary_index"] as const).map((name) =>
        curveAt(reflection[name], frequency, `the table of ${name}`),
      );
      return mirrorOf(frequency.length, (cosine, f) => fresnelMatrix(n[f], k[f], cosine));
    }
    case "mirror":
      return tabulatedMirror(reflection, frequency);
    default:
      return undefined;
  }
}
