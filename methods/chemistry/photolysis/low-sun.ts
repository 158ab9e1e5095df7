// Under a low sun, the diffuse light of one column is far less accurate than by day.
import { formatNumber, formatQuantity } from "../../../engine/format.js";
import type { MethodContext } from "../../../engine/index.js";
import { heldValueAt } from "../../../engine/math/interpolation.js";
import type { Sun } from "../../../variables/index.js";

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
