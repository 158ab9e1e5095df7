// The problem that discrete ordinates solves, and the views for which it gives radiances.
import type { MediumDerivative, Reflection, ScatteringMedium } from "../../../variables/index.js";
import type { GroundDerivative } from "../jacobian.js";

export interface Beam {
  /** Degrees. In a spherical medium the sun may be below the horizon. */
  readonly zenith: number;
  /** [frequency], normal to the beam. Results are in its unit, such as photons per band. */
  readonly irradiance: Float64Array;
}

export interface OrdinatesProblem {
  /** With an ellipsoid the beam and the views pass through spherical shells. */
  readonly medium: ScatteringMedium;
  readonly reflection: Reflection;
  readonly beam?: Beam;
  /** Even: both hemispheres together. */
  readonly streams: number;
  /** Whether to follow I, Q and U. */
  readonly polarised?: boolean;
  /** Degrees, for the curvature of an ellipsoid. By default 0. */
  readonly latitude?: number;
  /** Whether only the sun's beam crosses the shells, while views and diffuse light travel as in a flat medium. */
  readonly pseudoSpherical?: boolean;
  /** The index of the one frequency to solve. The results are 0 at the others. */
  readonly onlyFrequency?: number;
  /** The blocks of the Jacobian. */
  readonly derivatives?: readonly OrdinatesDerivative[];
}

export type OrdinatesDerivative = MediumDerivative | GroundDerivative;

/**
 * A direction in which light travels, at an altitude within the medium. In a spherical medium the
 * angles of upward light hold where its line meets the ground.
 */
export interface ColumnView {
  readonly altitude: number;
  /** Positive upward. */
  readonly cosine: number;
  /** Radians clockwise from the azimuth in which the beam travels. */
  readonly azimuth: number;
}

/** Where the results of the views go. */
export interface ViewTables {
  /** [ray, frequency, stokes], without the direct beam. */
  readonly radiance: Float64Array;
  /** [ray, frequency, stokes, column] */
  readonly jacobian: Float64Array;
  /** At least as many as are solved for. */
  readonly stokes: number;
  /** [view]: its ray. */
  readonly rays: readonly number[];
}
