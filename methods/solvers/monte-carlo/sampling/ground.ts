// Reflections as kernels see them.
import { clamp } from "../../../../engine/math/arrays.js";
import { DEGREE } from "../../../../engine/math/constants.js";
import { dot, type Vector3 } from "../../../geometry/index.js";
import { deflected, mirrored } from "./directions.js";
import { lastAtMost } from "./phase.js";

export const GROUND_KIND = {
  lambertian: 0,
  specular: 1,
  uniform: 2,
  rpv: 3,
  tabulated: 4,
  facets: 5,
} as const;
export const GROUND_PARAMETERS = 4;

export interface GroundTables {
  /** [ground]: a GROUND_KIND. */
  readonly groundKind: Int32Array;
  /** [ground, 4]: the albedo, or for `rpv` rho_0, k, g and rho_c. `facets` has a typical albedo, the slopes' variance and the share without foam. */
  readonly groundParameters: Float64Array;
  /**
   * [ground, 4]: a table's start in `groundValues`, and the lengths of its axes. `tabulated` has
   * three, and `facets` one. `specular` has one, or none if it reflects its albedo at all angles.
   */
  readonly groundShape: Int32Array;
  /**
   * For each table, in degrees, the zenith angles of the source, those of the viewer and the
   * azimuths from backscatter; then the reflectance factors, with azimuth running fastest.
   * For a mirror, r11, r12, r33 and r34 at evenly spaced angles of incidence from 0 to 90 degrees.
   * For facets the same, and then each FACET_COLUMN at those zenith angles.
   */
  readonly groundValues: Float64Array;
}

/** The column of a mirror's table that holds each of PHASE_ELEMENTS. */
const MIRROR_COLUMNS = [0, 1, 0, 2, 3, 2];

/** Keeps factors that grow towards the horizon finite. */
export const LEAST_COSINE = 1e-9;

function tabulatedFactor(tables: GroundTables, ground: number, cosines: Vector3): number {
  const values = tables.groundValues;
  const [start, ...lengths] = tables.groundShape.subarray(4 * ground, 4 * ground + 4);
  const fractions: number[] = [];
  let [axisStart, corner] = [start, 0];
  for (let axis = 0; axis < 3; axis++) {
    const angle = Math.acos(Math.max(-1, Math.min(1, cosines[axis]))) / DEGREE;
    const at = lastAtMost(values, angle, axisStart, axisStart + lengths[axis] - 2);
    fractions.push((angle - values[at]) / (values[at + 1] - values[at]));
    corner = corner * lengths[axis] + at - axisStart;
    axisStart += lengths[axis];
  }
  const mix = (a: number, b: number, axis: number): number => a + fractions[axis] * (b - a);
  const line = (at: number): number => mix(values[at], values[at + 1], 2);
  const sheet = (at: number): number => mix(line(at), line(at + lengths[2]), 1);
  return mix(sheet(axisStart + corner), sheet(axisStart + corner + lengths[1] * lengths[2]), 0);
}

/** The interval of a mirror's table that holds a cosine, and the share of the way through it. */
function nodeOf(cosine: number, nodes: number): [number, number] {
  const position = (Math.acos(clamp(cosine, 0, 1)) / (Math.PI / 2)) * (nodes - 1);
  const node = Math.min(nodes - 2, Math.floor(position));
  return [node, position - node];
}

/** A mirror's matrix, as the PHASE_ELEMENTS of the plane of incidence. */
export function mirrorMatrix(tables: GroundTables, ground: number, cosine: number): number[] {
  const [start, nodes] = tables.groundShape.subarray(4 * ground);
  const albedo = tables.groundParameters[GROUND_PARAMETERS * ground];
  if (nodes === 0) return [albedo, 0, albedo, -albedo, 0, -albedo];
  const [node, share] = nodeOf(cosine, nodes);
  const near = tables.groundValues.subarray(start + 4 * node);
  return MIRROR_COLUMNS.map((i) => near[i] + share * (near[4 + i] - near[i]));
}

/**
 * `area` is that of the facets that face a direction, projected along it, per area of level ground.
 * `gain` is all that they reflect of a beam from there, over its glint.
 */
const FACET_COLUMN = { area: 4, gain: 5 } as const;

export function facetValue(
  tables: GroundTables,
  ground: number,
  column: keyof typeof FACET_COLUMN,
  cosine: number,
): number {
  const [start, nodes] = tables.groundShape.subarray(4 * ground);
  const [node, share] = nodeOf(cosine, nodes);
  const [near, far] = tables.groundValues.subarray(start + FACET_COLUMN[column] * nodes + node);
  return near + share * (far - near);
}

/** The product of two rays' cosines, times Smith's (1967) 1 + Lambda + Lambda for the two. */
const facingBoth = (tables: GroundTables, ground: number, one: number, other: number): number =>
  facetValue(tables, ground, "area", one) * other +
  (facetValue(tables, ground, "area", other) - other) * one;

/** Whether a ground reflects by `bounce`. */
export const isShiny = (kind: number): boolean =>
  kind === GROUND_KIND.specular || kind === GROUND_KIND.facets;

export interface Bounce {
  /** The direction after each reflection, and its `mirrorMatrix`. */
  readonly turns: readonly { readonly direction: Vector3; readonly matrix: number[] }[];
  /** A factor on the matrices. */
  readonly weight: number;
}

/**
 * Reflects a ray off a mirror, or off a facet. The facet's slope is drawn from its Gaussian, and weighted
 * by the area that it shows to the ray. A ray that leaves downwards is reflected again, by level water.
 * Light that `isForward` is weighted as `glintMatrix` times the gain, like the sun's in every solver.
 */
export function bounce(
  tables: GroundTables,
  ground: number,
  normal: Vector3,
  direction: Vector3,
  [u, around]: readonly number[],
  isForward = false,
): Bounce {
  const turn = (from: Vector3, mirror: Vector3): Bounce["turns"][number] => ({
    direction: mirrored(from, mirror),
    matrix: mirrorMatrix(tables, ground, -dot(from, mirror)),
  });
  if (tables.groundKind[ground] === GROUND_KIND.specular)
    return { turns: [turn(direction, normal)], weight: 1 };
  const [, variance, water] = tables.groundParameters.subarray(GROUND_PARAMETERS * ground);
  const secant = Math.sqrt(1 - variance * Math.log(u));
  const facet = deflected(normal, 1 / secant, around);
  const first = turn(direction, facet);
  const shown = Math.max(0, -dot(direction, facet)) * secant;
  const [falling, rising] = [-dot(direction, normal), dot(first.direction, normal)];
  const perArea = isForward
    ? (facetValue(tables, ground, "gain", falling) * Math.max(0, rising)) /
      facingBoth(tables, ground, falling, Math.max(LEAST_COSINE, rising))
    : 1 / facetValue(tables, ground, "area", falling);
  return {
    turns: rising < 0 ? [first, turn(first.direction, normal)] : [first],
    weight: water * shown * perArea,
  };
}

/**
 * The reflectance factor of facets for a beam, as the PHASE_ELEMENTS of the plane of the two directions.
 * It counts one reflection, by facets that are hidden from neither direction (Smith 1967).
 */
export function glintMatrix(
  tables: GroundTables,
  ground: number,
  normal: Vector3,
  toSource: Vector3,
  toViewer: Vector3,
): number[] {
  const [, variance, water] = tables.groundParameters.subarray(GROUND_PARAMETERS * ground);
  const source = Math.max(LEAST_COSINE, dot(normal, toSource));
  const viewer = Math.max(LEAST_COSINE, dot(normal, toViewer));
  // The facet's normal halves the angle between the two directions.
  const incidence = Math.sqrt(Math.max(0, (1 + dot(toSource, toViewer)) / 2));
  const secantSquared = ((2 * incidence) / (source + viewer)) ** 2;
  const density =
    (Math.exp(Math.min(0, 1 - secantSquared) / variance) * secantSquared ** 2) / variance;
  const facing = facingBoth(tables, ground, source, viewer);
  return mirrorMatrix(tables, ground, incidence).map(
    (one) => (one * water * density) / (4 * facing),
  );
}

/**
 * An estimate of the share of a beam that a diffuse ground reflects, from one direction `onward`
 * that is drawn by its cosine. By Kirchhoff's law the ground emits the rest towards the source.
 */
export function beamAlbedo(
  tables: GroundTables,
  ground: number,
  normal: Vector3,
  toSource: Vector3,
  onward: Vector3,
): number {
  return tables.groundKind[ground] === GROUND_KIND.uniform
    ? tables.groundParameters[GROUND_PARAMETERS * ground]
    : reflectanceFactor(tables, ground, normal, toSource, onward);
}

/** The bidirectional reflectance factor of any ground but a mirror or facets. Both directions point away from it. */
export function reflectanceFactor(
  tables: GroundTables,
  ground: number,
  normal: Vector3,
  toSource: Vector3,
  toViewer: Vector3,
): number {
  const kind = tables.groundKind[ground];
  const at = GROUND_PARAMETERS * ground;
  const albedo = tables.groundParameters[at];
  if (kind === GROUND_KIND.lambertian) return albedo;
  const source = Math.max(LEAST_COSINE, dot(normal, toSource));
  const viewer = Math.max(LEAST_COSINE, dot(normal, toViewer));
  if (kind === GROUND_KIND.uniform) return albedo / (2 * viewer);
  const between = dot(toSource, toViewer);
  // The product of the two sines and the cosine of the azimuth.
  const across = between - source * viewer;
  if (kind === GROUND_KIND.tabulated) {
    const sines = Math.sqrt(Math.max(0, (1 - source * source) * (1 - viewer * viewer)));
    return tabulatedFactor(tables, ground, [source, viewer, sines > 0 ? across / sines : 1]);
  }
  const [k, g, hotSpot] = tables.groundParameters.subarray(at + 1, at + 4);
  const apart = 1 / source ** 2 + 1 / viewer ** 2 - 2 - (2 * across) / (source * viewer);
  return (
    albedo *
    (source * viewer * (source + viewer)) ** (k - 1) *
    ((1 - g * g) / (1 + g * g + 2 * g * between) ** 1.5) *
    (1 + (1 - hotSpot) / (1 + Math.sqrt(Math.max(0, apart))))
  );
}
