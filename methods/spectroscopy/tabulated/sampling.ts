// One table of cross sections or yields, on a grid of points or bins.
import { clamp, sameItems } from "../../../engine/math/arrays.js";
import { trapezoidWeights } from "../../../engine/math/trapezoid.js";
import type { SpectralTable, TableFamily, WavelengthGrid } from "../../../variables/index.js";

/** Wavelengths written in nm and in m differ by rounding, which must not move one off a table. */
const ROUNDING = 1e-12;

/** The width that each wavelength stands for in an integral, in m. */
export function widthsOf({ wavelength, edges }: WavelengthGrid): Float64Array {
  return edges ? wavelength.map((_, i) => edges[i + 1] - edges[i]) : trapezoidWeights(wavelength);
}

type Curve = Pick<SpectralTable, "wavelength" | "values">;

/** m: the shortest and longest wavelength that a table serves. */
export function reachOf({ wavelength }: Pick<Curve, "wavelength">): [number, number] {
  return [wavelength[0] * (1 - ROUNDING), wavelength[wavelength.length - 1] * (1 + ROUNDING)];
}

export function reaches({ wavelength }: Pick<Curve, "wavelength">, x: number): boolean {
  return (
    x >= wavelength[0] * (1 - ROUNDING) && x <= wavelength[wavelength.length - 1] * (1 + ROUNDING)
  );
}

function valueIn(
  { wavelength, values }: Curve,
  i: number,
  x: number,
  byFrequency: boolean,
): number {
  const [from, to] = [wavelength[i], wavelength[i + 1]];
  if (values.length < wavelength.length || !(to > from)) return values[i];
  const share = byFrequency ? (1 / from - 1 / x) / (1 / from - 1 / to) : (x - from) / (to - from);
  const bounded = clamp(share, 0, 1);
  return (1 - bounded) * values[i] + bounded * values[i + 1];
}

/**
 * The values at a grid's points, or the means over its bins. The table is linear in wavelength, or
 * else in frequency. The result must not be changed.
 */
export function sampled(
  curve: Curve,
  grid: WavelengthGrid,
  outside: TableFamily["outside"],
  byFrequency = false,
): Float64Array {
  const { wavelength, values } = curve;
  const isOnGrid = values.length === grid.wavelength.length;
  if (isOnGrid && sameItems(wavelength, grid.edges ?? grid.wavelength)) return values;
  const last = wavelength.length - 1;
  const [before, after] = outside === "held" ? [values[0], values[values.length - 1]] : [0, 0];
  const result = new Float64Array(grid.wavelength.length);
  const { edges } = grid;
  for (let i = 0, at = 0; i < result.length; i++) {
    const from = (edges ?? grid.wavelength)[i];
    while (at + 1 < last && wavelength[at + 1] <= from) at++;
    if (!edges) {
      result[i] = reaches(curve, from)
        ? valueIn(curve, at, from, byFrequency)
        : from < wavelength[0]
          ? before
          : after;
      continue;
    }
    const to = edges[i + 1];
    let sum =
      before * Math.max(0, Math.min(to, wavelength[0]) - from) +
      after * Math.max(0, to - Math.max(from, wavelength[last]));
    for (let k = at; k < last && wavelength[k] < to; k++) {
      const left = Math.max(from, wavelength[k]);
      const right = Math.min(to, wavelength[k + 1]);
      if (right - left > ROUNDING * right)
        sum += (right - left) * valueIn(curve, k, (left + right) / 2, byFrequency);
    }
    result[i] = sum / (to - from);
  }
  return result;
}
