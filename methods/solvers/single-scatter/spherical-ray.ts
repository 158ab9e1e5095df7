// A line of sight on the sphere that fits the planet where the line is lowest.
import { clamp } from "../../../engine/math/arrays.js";
import type { Ellipsoid, Observer } from "../../../variables/index.js";
import {
  dot,
  localFrame,
  lowestSeen,
  toDirection,
  toLineOfSight,
  type Vector3,
} from "../../geometry/index.js";
import { curvatureRadius, reach } from "../shells.js";

/** Distances run away from the observer, and are zero where the line is nearest the centre. */
export interface SphericalRay {
  readonly planetRadius: number;
  /** Of the medium's levels. */
  readonly radii: Float64Array;
  readonly leastRadius: number;
  /** The part within the medium. It is empty unless `start` is less than `end`. */
  readonly start: number;
  readonly end: number;
  readonly endsOnGround: boolean;
  /** Of the scattering angle, which is the angle between the line and the direction of the sun. */
  readonly scatteringCosine: number;
  /** A point's position along the direction of the sun is sunward + scatteringCosine distance. */
  readonly sunward: number;
  /** The sun's direction across the line: upward in its vertical plane, and to the observer's left. */
  readonly upward: number;
  readonly leftward: number;
}

export function sightLine(
  ellipsoid: Ellipsoid,
  altitude: Float64Array,
  { pos, los }: Observer,
  sun: Vector3,
): SphericalRay {
  const direction = toDirection(pos, los);
  const seen = lowestSeen(ellipsoid, altitude[0], { pos, los });
  const { distance, pos: anchor, isOnGround: endsOnGround } = seen;
  const radius = curvatureRadius(ellipsoid, anchor[1], toLineOfSight(anchor, direction)[1]);
  const radii = altitude.map((z) => radius + z);
  const { up } = localFrame(anchor);
  const anchorRadius = radius + anchor[0];
  const atAnchor = anchorRadius * dot(up, direction);
  const leastRadius = reach(anchorRadius, Math.abs(atAnchor));
  const toTop = reach(radii[radii.length - 1], leastRadius);
  const scatteringCosine = clamp(dot(direction, sun), -1, 1);
  return {
    planetRadius: radius,
    radii,
    leastRadius,
    start: Math.max(-toTop, atAnchor - distance),
    end: endsOnGround ? atAnchor : toTop,
    endsOnGround,
    scatteringCosine,
    sunward: anchorRadius * dot(up, sun) - atAnchor * scatteringCosine,
    upward: dot(sun, toDirection(pos, [los[0] - 90, los[1]])),
    leftward: dot(sun, toDirection(pos, [90, los[1] - 90])),
  };
}

/** Where the integrand bends or jumps: at levels, at the lowest point and at the edge of the shadow. Rising. */
export function breakpoints({
  radii,
  leastRadius,
  start,
  end,
  scatteringCosine: cosine,
  sunward,
}: SphericalRay): Float64Array {
  const marks = [start, end];
  const mark = (distance: number): unknown =>
    distance > start && distance < end && marks.push(distance);
  mark(0);
  for (const radius of radii) {
    if (radius <= leastRadius) continue;
    mark(reach(radius, leastRadius));
    mark(-reach(radius, leastRadius));
  }
  // The shadow's cylinder: leastRadius^2 + s^2 - (sunward + cosine s)^2 = ground^2.
  const [a, b] = [1 - cosine * cosine, sunward * cosine];
  const root = Math.sqrt(b * b - a * (leastRadius ** 2 - sunward ** 2 - radii[0] ** 2));
  for (const s of [(b - root) / a, (b + root) / a]) if (sunward + cosine * s < 0) mark(s);
  return new Float64Array(marks).sort();
}

/** The distance of the lowest point of the part within the medium. */
export function lowestOf({ start, end }: SphericalRay): number {
  return clamp(0, start, end);
}

export function radiusAt({ leastRadius }: SphericalRay, distance: number): number {
  return Math.sqrt(leastRadius * leastRadius + distance * distance);
}

/** Of the sun's zenith angle at a point of the line. */
export function sunCosineAt(line: SphericalRay, distance: number): number {
  return clamp((line.sunward + line.scatteringCosine * distance) / radiusAt(line, distance), -1, 1);
}

/** Radians: the azimuth of the light that travels along the line, from that of the sunbeam. */
export function azimuthAt(line: SphericalRay, distance: number): number {
  const along = line.leastRadius * line.scatteringCosine - distance * line.upward;
  return Math.atan2(line.leftward * radiusAt(line, distance), along);
}
