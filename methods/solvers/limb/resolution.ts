// How finely the diffuse field is resolved for an accuracy. The figures come from measured errors.
import { clamp } from "../../../engine/math/arrays.js";

export interface Resolution {
  /**
   * The least degree of the spherical harmonics where there are particles, and the relative error
   * that truncating them may cause.
   */
  readonly leastDegree: number;
  readonly truncationError: number;
  /** The fewest rays that meet the ground, in each direction. */
  readonly leastStreams: number;
  /** The most scattering optical depth in a layer. */
  readonly layerDepth: number;
  /** The most scale heights in a layer, and in a ring of the rays that pass the ground by. */
  readonly layerHeight: number;
  readonly ringHeight: number;
  /**
   * In horizon distances: the greatest spacing of the columns by day and in twilight, and how far
   * they reach beyond the views by day.
   */
  readonly daySpacing: number;
  readonly twilightSpacing: number;
  readonly margin: number;
  /** The number of shifts along a ray, each way. */
  readonly shifts: number;
  /** The residual at which an adjoint is good enough. */
  readonly adjointTolerance: number;
}

export const [COARSEST, FINEST] = [0.01, 0.0005];

/**
 * m: the typical length of a horizontal ray within an aerosol layer on Earth. Times a scattering
 * coefficient, it says whether a layer is opaque in the limb.
 */
export const CHORD = 4e5;

export function resolutionFor(accuracy: number): Resolution {
  const ratio = accuracy / COARSEST;
  // Errors are of second order in the steps.
  const step = Math.sqrt(ratio);
  return {
    leastDegree: Math.round(4 - 1.5 * Math.log(ratio)),
    truncationError: accuracy / 2,
    leastStreams: Math.round(4 - 1.8 * Math.log(ratio)),
    layerDepth: 0.07 * step,
    layerHeight: 0.35 * step,
    ringHeight: 0.7 * step,
    daySpacing: 1.1 * step,
    twilightSpacing: 0.14 * Math.sqrt(step),
    margin: 0.3 / step ** 0.75,
    shifts: Math.ceil(24 / step),
    adjointTolerance: accuracy / 2,
  };
}

/**
 * Particles that need a high degree scatter the bright horizon forward almost unblurred, so its
 * shape must be resolved by finer layers and rings.
 */
export function refinedFor(degree: number, resolution: Resolution): Resolution {
  const factor = clamp((resolution.leastDegree + 1) / (degree + 1), 0.5, 1);
  return {
    ...resolution,
    layerHeight: factor * resolution.layerHeight,
    ringHeight: factor * resolution.ringHeight,
    leastStreams: Math.max(resolution.leastStreams, Math.ceil(degree / 2) + 1),
  };
}

/**
 * A mirror or a rough sea keeps the sky's variation with the zenith angle, and reflects most at
 * grazing angles, where a uniform ground is brightest too. That needs more streams, and thinner layers for their long slant paths.
 */
export function refinedForGlint(resolution: Resolution): Resolution {
  return {
    ...resolution,
    leastStreams: resolution.leastStreams + 4,
    layerDepth: resolution.layerDepth / 2,
  };
}
