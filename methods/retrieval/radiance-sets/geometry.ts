import { InputError } from "../../../engine/index.js";
import type { Observer, Position, RadianceSet, SurfaceField } from "../../../variables/index.js";
import {
  lowestPoint,
  lowestSeen,
  toGeodetic,
  toLineOfSight,
  type StraightLine,
  type Vector3,
} from "../../geometry/index.js";

function linesOf(
  { observer, look, mjd }: RadianceSet,
  { ellipsoid }: SurfaceField,
): StraightLine[] {
  const vector = (values: Float64Array, i: number): Vector3 => [
    values[3 * i],
    values[3 * i + 1],
    values[3 * i + 2],
  ];
  return Array.from(mjd, (_, i) => ({
    ellipsoid,
    origin: vector(observer, i),
    direction: vector(look, i),
  }));
}

/** m: the rounding of a position on the ground that was stored in float32. */
const GROUND_SLACK = 1;

function observerOf(
  { ellipsoid, origin, direction }: StraightLine,
  surface: SurfaceField,
  line: number,
): Observer {
  const pos = toGeodetic(ellipsoid, origin);
  if (!(pos[0] >= surface.altitude - GROUND_SLACK))
    throw new InputError(`the observer of line ${line} is below the surface`, {
      hint: "observer_position is in m from the planet's centre.",
    });
  return { pos, los: toLineOfSight(pos, direction) };
}

/** The lowest point ahead of each observer, or where its line meets the ground. */
export function tangentPoints(set: RadianceSet, surface: SurfaceField): Position[] {
  return linesOf(set, surface).map(
    (line, i) => lowestSeen(line.ellipsoid, surface.altitude, observerOf(line, surface, i)).pos,
  );
}

/** A limb view is labelled with its tangent altitude, to the millimetre. */
export function observersOf(set: RadianceSet, surface: SurfaceField): Observer[] {
  return linesOf(set, surface).map((line, i) => {
    const [observer, { distance, altitude }] = [observerOf(line, surface, i), lowestPoint(line)];
    const tangent_altitude = Math.round(1000 * altitude) / 1000;
    return distance > 0 && tangent_altitude >= surface.altitude
      ? { ...observer, tangent_altitude }
      : observer;
  });
}
