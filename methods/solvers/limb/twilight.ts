// In the planet's shadow the diffuse field falls steeply from column to column. A view that is opaque
// there sees little else, and so has errors far beyond the solver's accuracy.
import { formatNumber, formatQuantity } from "../../../engine/format.js";
import { extent, rowOf } from "../../../engine/math/arrays.js";
import { DEGREE } from "../../../engine/math/constants.js";
import { intervalOf } from "../../../engine/math/grids.js";
import { heldValueAt } from "../../../engine/math/interpolation.js";
import type { ScatteringMedium } from "../../../variables/index.js";
import { lowestOf, radiusAt, type SphericalRay } from "../single-scatter/spherical-ray.js";
import { sunAnglesOf } from "./columns.js";
import { CHORD, COARSEST } from "./resolution.js";

/** The sun's zenith angle in degrees, and the largest error found there at the coarsest accuracy. */
const [ZENITH, ERROR] = [
  [91.5, 96],
  [0.05, 0.3],
];
/** Those errors go about as this power of the accuracy. */
const ERROR_POWER = 0.8;
/** The least scattering optical depth over a CHORD at which they arise. */
const OPAQUE = 1.3;
/** Degrees. A view whose near part is sunnier than its lowest by more than this sees that part. */
const SUNNIER = 0.5;

/** What to say of the views in twilight, if anything. */
export function twilightWarning(
  { altitude, components }: ScatteringMedium,
  lines: readonly SphericalRay[],
  accuracy: number,
): string | undefined {
  const angles = lines.map((line) =>
    sunAnglesOf(line, CHORD / line.planetRadius).map((angle) => angle / DEGREE),
  );
  const [, darkest] = extent(angles.map(([, lowest]) => lowest));
  if (Math.fround(darkest) > ZENITH[1])
    return `the sun is ${formatQuantity(darkest - 90, "deg")} below the horizon at a view's lowest point. Beyond ${ZENITH[1] - 90} deg, limb multiple scatter may be far off in the planet's shadow: compare with a smaller accuracy`;
  const shaded = angles.filter(([near, lowest], i) => {
    if (near <= ZENITH[0] || near < lowest - SUNNIER) return false;
    const layer = intervalOf(
      altitude,
      radiusAt(lines[i], lowestOf(lines[i])) - lines[i].planetRadius,
    );
    const most = components.map(({ scattering }) => extent(rowOf(scattering, layer))[1]);
    return CHORD * most.reduce((sum, k) => sum + k) > OPAQUE;
  });
  if (shaded.length === 0) return undefined;
  const [, zenith] = extent(shaded.map(([near]) => near));
  const error = heldValueAt(ZENITH, ERROR, zenith) * (accuracy / COARSEST) ** ERROR_POWER;
  return `a view is opaque in the planet's shadow, where limb multiple scatter may be off by up to about ${formatNumber(100 * error, 1)} %, most in the ultraviolet. Use a smaller accuracy, or spectral_radianceMonteCarlo`;
}
