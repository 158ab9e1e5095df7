// Truncates the Legendre series of the phase functions. Delta-M treats a forward peak, of the size
// of the first omitted moment, as unscattered light. In the limb, a deflection of a few degrees
// already takes light out of the bright horizon. So particles that are in view use a narrower peak,
// of the size of the moment of twice that degree.
import { allocate, extent } from "../../../engine/math/arrays.js";
import { intervalOf } from "../../../engine/math/grids.js";
import type { ScatteringMedium } from "../../../variables/index.js";
import { phaseMoments } from "../../optics/index.js";
import { addRows, rowCount } from "../single-scatter/rows.js";
import { CHORD, type Resolution } from "./resolution.js";

export interface Truncation {
  /** The highest of the field's spherical harmonics. */
  readonly degree: number;
  /** [scatterer][frequency]: the share of scattering that goes straight on. */
  readonly peaks: readonly Float64Array[];
  /** An estimate of the relative error that the cut makes. */
  readonly error: number;
}

/** Air alone needs only the second degree. */
const AIR_DEGREE = 2;
export const MOST_DEGREE = 16;
/**
 * The relative error of a radiance per unit of the first omitted moment, where particles are sparse
 * and where they make the limb opaque. Both are measured against Monte Carlo.
 */
const [SPARSE_ERROR, OPAQUE_ERROR] = [0.08, 0.45];
/** The same for particles below all views. */
const UNSEEN_ERROR = 0.025;

/** `lowest` is the least altitude of any view. */
export function truncationOf(
  medium: ScatteringMedium,
  scatterers: ScatteringMedium["components"],
  lowest: number,
  { leastDegree, truncationError }: Resolution,
): Truncation {
  const { frequency, altitude } = medium;
  const block = { start: 0, count: frequency.length };
  const moments = scatterers.map(({ phase }) =>
    phaseMoments(phase, 2 * MOST_DEGREE + 3, frequency),
  );
  const momentsOf = (l: number): Float64Array[] =>
    moments.map((all) => all.slice(l * block.count, (l + 1) * block.count));
  const summed = (factors?: Float64Array[]): Float64Array => {
    const sum = allocate([rowCount(medium), block.count]);
    scatterers.forEach((component, i) =>
      addRows(sum, component, "scattering", block, factors?.[i]),
    );
    return sum;
  };
  const isAir = scatterers.every(({ phase }) =>
    phaseMoments(phase, leastDegree + 2, frequency, 4).every(
      (moment, i) => moment === 0 || Math.floor(i / block.count) % (leastDegree + 2) <= AIR_DEGREE,
    ),
  );
  const [whole, seen] = [summed(), intervalOf(altitude, lowest)];
  const isSeen = scatterers.map(({ scattering }) =>
    scattering.data.subarray(seen * block.count).some(Boolean),
  );
  const weights = summed(momentsOf(1)).map((forward, i) => {
    if (!(whole[i] > 0)) return 0;
    if (Math.floor(i / block.count) % altitude.length < seen) return UNSEEN_ERROR / whole[i];
    return (
      Math.min(OPAQUE_ERROR, SPARSE_ERROR + OPAQUE_ERROR * CHORD * Math.abs(forward)) / whole[i]
    );
  });
  for (let degree = isAir ? AIR_DEGREE : leastDegree; ; degree++) {
    const [first, narrow] = [momentsOf(degree + 1), momentsOf(2 * degree + 2)];
    const peaks = first.map((own, i) =>
      (isSeen[i] ? narrow[i] : own).map((moment) => Math.max(0, moment)),
    );
    const lost = first.map((own, i) =>
      own.map((moment, f) => Math.abs(moment - Math.max(0, narrow[i][f]))),
    );
    const [, error] = extent(summed(lost).map((value, i) => value * weights[i]));
    if (error <= truncationError || degree === MOST_DEGREE) return { degree, peaks, error };
  }
}
