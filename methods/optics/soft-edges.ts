// Where absorption all but vanishes at one end of a layer, as at the edge of a cloud, the source goes
// as the root of the optical depth. No polynomial follows that, so such a layer is cut.
import { planck, planckSlope, planckTemperature } from "../../variables/optics/planck.js";

/** K. A layer whose estimated error is above this is cut. */
const MOST_ERROR = 0.02;
/** An emissivity below which a view counts as dark. */
const FAINT = 1e-4;
/** A layer's steepness is the difference of the roots of the absorption at its ends, over their sum. */
const STEEP = 0.4;
/** The frequencies that are tried. */
const SAMPLES = 8;

/** How a solver's source follows the optical depth. */
export interface SourceShape {
  /** The error of a layer that ends at no absorption, over its change in temperature. */
  readonly error: number;
  /** The steepness below which the spacing of levels alone sets the error. */
  readonly leastSteepness: number;
  /** The air mass for which errors are estimated. */
  readonly slant: number;
}

export const LINEAR_SOURCE: SourceShape = { error: 0.25, leastSteepness: 0.08, slant: 5 };
export const PARABOLIC_SOURCE: SourceShape = { error: 0.08, leastSteepness: 0.2, slant: 1 };

export interface EmittingLevels {
  /** m, rising. */
  readonly altitude: Float64Array;
  /** Hz */
  readonly frequency: Float64Array;
  /** K */
  temperatureAt(level: number): number;
  /** 1/m */
  absorptionAt(level: number, f: number): number;
}

/** K per K: how a brightness temperature follows a layer, in front of the optical depth `above`. */
function weightOf(hertz: number, kelvin: number, depth: number, above: number): number {
  const emissivity = Math.max(FAINT, Math.min(1, depth + above));
  const seen = planckTemperature(hertz, emissivity * planck(hertz, kelvin));
  return (Math.min(1, depth) * planckSlope(hertz, kelvin)) / planckSlope(hertz, seen);
}

/**
 * The altitudes at which to cut. In a steep layer they crowd towards the weak end as squares do, which makes
 * the parts' errors equal. They do not move with the absorption, so that results keep their derivatives.
 */
export function softEdgeCuts(levels: EmittingLevels, source: SourceShape): number[] {
  const { altitude, frequency } = levels;
  const { slant } = source;
  const worst = new Map<number, { error: number; rise: number }>();
  for (let f = frequency.length - 1; f >= 0; f -= Math.ceil(frequency.length / SAMPLES)) {
    for (let level = altitude.length - 2, above = 0; level >= 0; level--) {
      const lower = Math.sqrt(Math.max(0, levels.absorptionAt(level, f)));
      const upper = Math.sqrt(Math.max(0, levels.absorptionAt(level + 1, f)));
      const depth = ((altitude[level + 1] - altitude[level]) * (lower ** 2 + upper ** 2)) / 2;
      const rise = (upper - lower) / (upper + lower);
      if (Math.abs(rise) > source.leastSteepness) {
        const kelvin = levels.temperatureAt(level);
        const change = Math.abs(levels.temperatureAt(level + 1) - kelvin);
        const error =
          source.error *
          Math.abs(rise) *
          change *
          weightOf(frequency[f], kelvin, slant * depth, slant * above);
        if (error > (worst.get(level)?.error ?? MOST_ERROR)) worst.set(level, { error, rise });
      }
      above += depth;
    }
  }
  return [...worst].flatMap(([level, { error, rise }]) => {
    const parts = Math.ceil(Math.sqrt(error / MOST_ERROR));
    return Array.from({ length: parts - 1 }, (_, i) => {
      const fromWeak = ((i + 1) / parts) ** (Math.abs(rise) > STEEP ? 2 : 1);
      const share = rise > 0 ? fromWeak : 1 - fromWeak;
      return altitude[level] + share * (altitude[level + 1] - altitude[level]);
    });
  });
}
