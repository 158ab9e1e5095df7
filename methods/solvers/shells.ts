// Straight lines through concentric shells. A line is known by its least radius, and a point on it
// by its signed distance from the place where it has that radius.
import { formatQuantity } from "../../engine/format.js";
import { InputError } from "../../engine/index.js";
import { DEGREE } from "../../engine/math/constants.js";
import type { Ellipsoid, Observer } from "../../variables/index.js";
import { lowestSeen, toDirection, toLineOfSight } from "../geometry/index.js";

/** The distance from a line's lowest point to where it has `radius`, or 0 if it stays above. */
export function reach(radius: number, leastRadius: number): number {
  return radius > leastRadius ? Math.sqrt((radius - leastRadius) * (radius + leastRadius)) : 0;
}

/** The radius of the sphere that fits an ellipsoid along an azimuth, by Euler's formula. Angles are in degrees. */
export function curvatureRadius(
  { equatorialRadius: a, polarRadius: b }: Ellipsoid,
  latitude: number,
  azimuth: number,
): number {
  const squared = 1 - (1 - (b / a) ** 2) * Math.sin(latitude * DEGREE) ** 2;
  const [primeVertical, meridian] = [a / Math.sqrt(squared), (b * b) / a / squared ** 1.5];
  return (
    1 /
    (Math.cos(azimuth * DEGREE) ** 2 / meridian + Math.sin(azimuth * DEGREE) ** 2 / primeVertical)
  );
}

/** The area of the level at `altitude` in units of the ground's, on a sphere of this radius at altitude 0. */
export function levelArea(radius: number, ground: number, altitude: number): number {
  return ((radius + altitude) / (radius + ground)) ** 2;
}

/**
 * For the sun's zenith cosine at each level, which may be negative: the path to each level through
 * each layer over that layer's thickness, [level, layer], and 1 for each level in the planet's shadow.
 */
export function sphericalAirmass(
  radii: Float64Array,
  sunCosines: Float64Array,
): { airmass: Float64Array; shaded: Int32Array } {
  const layers = radii.length - 1;
  const airmass = new Float64Array(radii.length * layers);
  const shaded = new Int32Array(radii.length);
  radii.forEach((radius, level) => {
    const sunCosine = sunCosines[level];
    // The squared reach of the ray at another radius, in a form that is exact at the horizon.
    const squareAt = (other: number): number =>
      (other - radius) * (other + radius) + (radius * sunCosine) ** 2;
    if (sunCosine < 0 && squareAt(radii[0]) > 0) {
      shaded[level] = 1;
      return;
    }
    let near = sunCosine < 0 ? 0 : radius * sunCosine;
    for (let layer = sunCosine < 0 ? 0 : level; layer < layers; layer++) {
      const [lower, upper] = [radii[layer], radii[layer + 1]];
      const far = Math.sqrt(Math.max(squareAt(upper), 0));
      const crossing = near > 0 ? (lower + upper) / (near + far) : far / (upper - lower);
      airmass[level * layers + layer] = layer < level ? 2 * crossing : crossing;
      near = far;
    }
  });
  return { airmass, shaded };
}

/** Where a point sees the sun in a mirror on the ground. */
export interface Image {
  /** It lies towards ofSun times the sun's direction plus ofNormal times the point's normal. */
  readonly ofSun: number;
  readonly ofNormal: number;
  /** Of the angle of incidence. */
  readonly cosine: number;
  /** The share of the irradiance that is left after a convex mirror has spread the beam. */
  readonly spread: number;
}

export const IMAGE_NEWTON_STEPS = 6;
/** Floors that keep the divisions finite on the ground, and under an overhead sun. */
const [LEAST_SLOPE, LEAST_LEVEL] = [1e-30, 1e-9];

/**
 * From the radius r, the image in a sphere of radius k r is b below the horizontal. The sun's
 * elevation is e at the mirror and 2 e - b at the point, where cos b = k cos e.
 */
export function sphereImage(k: number, sunCosine: number): Image {
  const lift = Math.max(LEAST_SLOPE, 1 - k * k);
  const elevation = Math.asin(Math.min(1, sunCosine));
  let e = Math.max(0, elevation);
  for (let step = 0; step < IMAGE_NEWTON_STEPS; step++) {
    const rise = k * Math.sin(e);
    const drop = Math.sqrt(lift + rise * rise);
    e -= (2 * e - Math.atan2(drop, k * Math.cos(e)) - elevation) / (2 - rise / drop);
  }
  const cosine = Math.max(LEAST_SLOPE, Math.sin(e));
  const drop = Math.sqrt(lift + (k * cosine) ** 2);
  // Overhead the sun is along the normal, and any ofSun will do.
  const ofSun = (k * Math.cos(e)) / Math.max(LEAST_LEVEL, Math.cos(elevation));
  // Twice the distance to the mirror, in its radii. The foci are cosine / 2 and 1 / (2 cosine) behind it.
  const reach = (2 * lift) / (k * (drop + k * cosine));
  return {
    ofSun,
    ofNormal: -drop - ofSun * sunCosine,
    cosine,
    spread: 1 / ((1 + reach / cosine) * (1 + reach * cosine)),
  };
}

/** Where a straight view that looks down meets the ground, and its direction there. Nothing if it passes the limb. */
export function landingOf(
  ellipsoid: Ellipsoid,
  ground: number,
  observer: Observer,
): Observer | undefined {
  const { pos, los } = observer;
  if (los[0] === 180 || pos[0] <= ground) return observer;
  const { pos: place, isOnGround } = lowestSeen(ellipsoid, ground, observer);
  return isOnGround ? { pos: place, los: toLineOfSight(place, toDirection(pos, los)) } : undefined;
}

export function requireAboveGround(altitude: number, ground: number, argument: string): void {
  if (altitude >= ground) return;
  const reason = `the altitude ${formatQuantity(altitude, "m")} is below the ground, at ${formatQuantity(ground, "m")}`;
  throw new InputError(reason, { argument });
}
