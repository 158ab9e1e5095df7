// A straight line above an ellipsoid. Altitude along it is convex: it falls to one lowest point, then rises.
import { bisect, bracketedNewton } from "../../engine/math/roots.js";
import { along, dot, type Vector3 } from "../../engine/math/vector3.js";
import type { Ellipsoid, LineOfSight, Position } from "../../variables/index.js";
import { toCartesian, toDirection, toGeodetic, verticalAt } from "./geodesy.js";

export interface StraightLine {
  readonly ellipsoid: Ellipsoid;
  readonly origin: Vector3;
  /** A unit vector. */
  readonly direction: Vector3;
}

/** m */
const DISTANCE_TOLERANCE = 1e-6;

export function lineFrom(ellipsoid: Ellipsoid, pos: Position, los: LineOfSight): StraightLine {
  return { ellipsoid, origin: toCartesian(ellipsoid, pos), direction: toDirection(pos, los) };
}

/** The altitude at a distance along the line, and its slope, the cosine of the zenith angle. */
function altitudeAndSlope(
  { ellipsoid, origin, direction }: StraightLine,
  distance: number,
): [number, number] {
  const { altitude, up } = verticalAt(ellipsoid, along(origin, direction, distance));
  return [altitude, dot(up, direction)];
}

export interface LowestPoint {
  /** m. Negative if the line starts upward. */
  readonly distance: number;
  readonly altitude: number;
  /** The sine of the geodetic latitude. */
  readonly sinLatitude: number;
}

const MOST_STEPS = 12;

/** Finds where the altitude stops falling, also on a line through the depths of the planet. */
function searchLowestPoint(line: StraightLine): LowestPoint {
  const { ellipsoid, origin, direction } = line;
  const nearestCentre = -dot(origin, direction);
  const reach = ellipsoid.equatorialRadius;
  const distance = bracketedNewton(
    (at) => {
      const point = along(origin, direction, at);
      return [altitudeAndSlope(line, at)[1], 1 / Math.sqrt(dot(point, point))];
    },
    nearestCentre - reach,
    nearestCentre + reach,
    DISTANCE_TOLERANCE,
  );
  const { altitude, up } = verticalAt(ellipsoid, along(origin, direction, distance));
  return { distance, altitude, sinLatitude: up[2] };
}

/**
 * The point of least geodetic altitude: the tangent point.
 *
 * There the normal n is across the line. The normal of any point meets the axis at z = -w, with
 * w = (a2 - b2) n_z / D and D2 = a2 - (a2 - b2) n_z2. So n runs from (0, 0, -w) to the nearest point
 * of the line, and each step of that iteration gains a factor of the squared eccentricity.
 */
export function lowestPoint(line: StraightLine): LowestPoint {
  const { ellipsoid, origin, direction } = line;
  const a = ellipsoid.equatorialRadius;
  const focal = a * a - ellipsoid.polarRadius ** 2;
  const nearest = -dot(origin, direction);
  const x = origin[0] + nearest * direction[0];
  const y = origin[1] + nearest * direction[1];
  const z = origin[2] + nearest * direction[2];
  const impact = x * x + y * y + z * z;
  const level = 1 - direction[2] * direction[2];
  // Deep inside the planet the iteration is slow or has several answers.
  for (let w = 0, step = 0; step < MOST_STEPS && impact > (a * a) / 4; step++) {
    const length = Math.sqrt(impact + w * (2 * z + w * level));
    const sinLatitude = (z + w * level) / length;
    const support = Math.sqrt(a * a - focal * sinLatitude * sinLatitude);
    const next = (focal * sinLatitude) / support;
    if (Math.abs(next - w) < DISTANCE_TOLERANCE) {
      const altitude = (impact + w * z) / length - support;
      return { distance: nearest - next * direction[2], altitude, sinLatitude };
    }
    w = next;
  }
  return searchLowestPoint(line);
}

/** The distance at which the line has `altitude`, before or after a point `lowest` that is below it. */
export function crossing(
  line: StraightLine,
  altitude: number,
  lowest: number,
  side: "before" | "after",
): number {
  const { equatorialRadius, polarRadius } = line.ellipsoid;
  const reach = 2 * (Math.max(equatorialRadius, polarRadius) + Math.abs(altitude));
  const outside = side === "before" ? lowest - reach : lowest + reach;
  const excess = (at: number): [number, number] => {
    const [reached, slope] = altitudeAndSlope(line, at);
    return [reached - altitude, slope];
  };
  // From outside, Newton's steps on a convex function never overshoot.
  return bracketedNewton(excess, lowest, outside, DISTANCE_TOLERANCE, outside);
}

/** The lowest point that an observer sees. */
export interface SeenPoint {
  /** m along the line. It is 0 for a view that rises, or that starts on the ground. */
  readonly distance: number;
  readonly pos: Position;
  readonly isOnGround: boolean;
}

/** The tangent point of a view, or where it meets the altitude `ground`, or else the observer's own place. */
export function lowestSeen(
  ellipsoid: Ellipsoid,
  ground: number,
  { pos, los }: { readonly pos: Position; readonly los: LineOfSight },
): SeenPoint {
  const looksDown = los[0] > 90;
  if (!looksDown || pos[0] <= ground) return { distance: 0, pos, isOnGround: looksDown };
  const line = lineFrom(ellipsoid, pos, los);
  const lowest = lowestPoint(line);
  const isOnGround = lowest.altitude < ground;
  const distance = isOnGround ? crossing(line, ground, lowest.distance, "before") : lowest.distance;
  const [, latitude, longitude] = toGeodetic(
    ellipsoid,
    along(line.origin, line.direction, distance),
  );
  return { distance, pos: [Math.max(ground, lowest.altitude), latitude, longitude], isOnGround };
}

/** The largest zenith angle at `pos` whose line stays at or above `altitude`, which is below `pos`. */
export function zenithOfTangent(
  ellipsoid: Ellipsoid,
  pos: Position,
  azimuth: number,
  altitude: number,
): number {
  return bisect(
    90,
    180,
    (zenith) => lowestPoint(lineFrom(ellipsoid, pos, [zenith, azimuth])).altitude < altitude,
  );
}
