// Under a low sun, one column of uniform layers is far less accurate than by day.
import { formatNumber, formatQuantity } from "../../../engine/format.js";
import type { MethodContext } from "../../../engine/index.js";
import { midpoints, sortedUnique } from "../../../engine/math/grids.js";
import { heldValueAt } from "../../../engine/math/interpolation.js";
import type { ScatteringMedium, Sun } from "../../../variables/index.js";
import { alongBeam } from "./beam.js";

/** The largest relative errors that were found in Earth's air, with and without cloud, against Monte Carlo and 24 streams. */
interface Envelope {
  readonly title: string;
  /** Degrees. The solver's description gives its error up to the first. */
  readonly zenith: readonly number[];
  readonly error: readonly number[];
  readonly cure: string;
}

export const TWO_STREAMS: Envelope = {
  title: "two streams",
  zenith: [70, 80, 94],
  error: [0.25, 0.4, 0.65],
  cure: "Use actinic_fluxDiscreteOrdinates",
};

export const ONE_COLUMN: Envelope = {
  title: "discrete ordinates",
  zenith: [90, 92, 94],
  error: [0.08, 0.12, 0.5],
  cure: "spectral_fluxMonteCarlo follows twilight",
};

/** A share of the beam. Fainter light counts for less. */
const FAINT = 1e-3;

/** `flux` and `direct` are the whole and the unscattered actinic flux, for a beam of 1. */
export function warnOfLowSun(
  { title, zenith, error, cure }: Envelope,
  { los: [angle], isPassing }: Sun,
  flux: Float64Array,
  direct: () => Float64Array,
  context: MethodContext,
): void {
  if (angle <= zenith[0] || isPassing) return;
  const diffuse = direct().reduce(
    (most, beam, i) => Math.max(most, (flux[i] - beam) / Math.max(FAINT, flux[i])),
    0,
  );
  const worst = diffuse * heldValueAt(zenith, error, angle);
  if (worst <= error[0]) return;
  context.warn(
    `with the sun ${formatQuantity(angle, "deg")} from the zenith, the actinic flux of ${title} may be off by up to about ${formatNumber(100 * worst, 1)} % where the light is diffuse. ${cure}`,
    `a low sun in ${title}`,
  );
}

/** Degrees. Under a higher sun, the beam does not show how a layer is filled. */
const GRAZING = 85;
/** The error of the beam that draws a warning, as a share of the flux or of `DIM` if that is more. */
const [MOST_BEAM_ERROR, DIM] = [0.02, 0.01];
/** The share of the error that halving removes. At a tangent point it goes as the thickness to the power 3/2. */
const HALVING_GAIN = 1 - 2 ** -1.5;

/** Optical depths, [layer, wavelength], in half layers that fall off as their neighbours do. */
function halved(altitude: Float64Array, depth: Float64Array): Float64Array {
  const middle = midpoints(altitude);
  const count = depth.length / middle.length;
  const thickness = middle.map((_, layer) => altitude[layer + 1] - altitude[layer]);
  const halves = new Float64Array(2 * depth.length);
  depth.forEach((own, i) => {
    const layer = Math.floor(i / count);
    const [below, above] = [-1, 1].map(
      (step) =>
        Math.log((depth[i + step * count] * thickness[layer]) / (own * thickness[layer + step])) /
        (middle[layer + step] - middle[layer]),
    );
    // A peak, an edge or an end of the column stays uniform.
    const slope =
      below * above > 0 && Number.isFinite(below + above) ? 2 / (1 / below + 1 / above) : 0;
    const lower = own / (1 + Math.exp((slope * thickness[layer]) / 2));
    halves[i + layer * count] = lower;
    halves[i + (layer + 1) * count] = own - lower;
  });
  return halves;
}

/** `flux` is for a beam of 1, [level, wavelength], and `depths` are the layers' optical depths. */
export function warnOfUniformLayers(
  medium: ScatteringMedium,
  sun: Sun,
  flux: Float64Array,
  depths: () => Float64Array,
  context: MethodContext,
): void {
  const { altitude, ellipsoid, frequency } = medium;
  if (!ellipsoid || sun.los[0] <= GRAZING || sun.isPassing) return;
  const depth = depths();
  const halves = { ellipsoid, altitude: sortedUnique([...altitude, ...midpoints(altitude)]) };
  const finer = alongBeam(halves, sun, halved(altitude, depth));
  let worst = { error: 0, level: 0 };
  alongBeam(medium, sun, depth).forEach((slant, i) => {
    const level = Math.floor(i / frequency.length);
    const change = Math.exp(-finer[i + level * frequency.length]) - Math.exp(-slant);
    const error = Math.abs(change) / HALVING_GAIN / Math.max(DIM, flux[i]);
    if (error > worst.error) worst = { error, level };
  });
  if (worst.error <= MOST_BEAM_ERROR) return;
  context.warn(
    `with the sun ${formatQuantity(sun.los[0], "deg")} from the zenith, thinner layers would change the actinic flux at ${formatQuantity(altitude[worst.level], "m")} by roughly ${formatNumber(100 * worst.error, 1)} %. Give the atmosphere more levels with atmospheric_fieldRegrid`,
    "uniform layers under a low sun",
  );
}
