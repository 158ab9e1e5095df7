// Places observers in the backward kernel's flat or round frame.
import { DEGREE } from "../../../../engine/math/constants.js";
import type * as v from "../../../../variables/index.js";
import {
  along,
  dot,
  localFrame,
  lowestSeen,
  scaled,
  toDirection,
  toLineOfSight,
  type Vector3,
} from "../../../geometry/index.js";
import { curvatureRadius, requireAboveGround } from "../../shells.js";
import { sunAt, sunDirection } from "../../../optics/index.js";
import { SENSOR_KIND, type BackwardInput } from "../backward-kernel/signature.js";
import { UP } from "../sampling/directions.js";

export interface Sensor {
  readonly kind: keyof typeof SENSOR_KIND;
  readonly position: Vector3;
  readonly direction: Vector3;
  readonly reference: Vector3;
  /** Towards the sun, for each view. */
  readonly suns: Vector3[];
  /** For each view, its place among the results. */
  readonly results: number[];
  /** m: the sphere that stands for the planet. Undefined for flat layers. */
  readonly radius?: number;
  /** Of the solar zenith angle where it looks. */
  readonly sunCosine: number;
}

export type SensorFields = Pick<
  BackwardInput,
  | "sensorKind"
  | "sensorPosition"
  | "sensorDirection"
  | "sensorReference"
  | "viewStart"
  | "sunDirection"
>;

export function sensorFields(sensors: readonly Sensor[]): SensorFields {
  let views = 0;
  return {
    sensorKind: Int32Array.from(sensors, ({ kind }) => SENSOR_KIND[kind]),
    sensorPosition: Float64Array.from(sensors.flatMap(({ position }) => position)),
    sensorDirection: Float64Array.from(sensors.flatMap(({ direction }) => direction)),
    sensorReference: Float64Array.from(sensors.flatMap(({ reference }) => reference)),
    viewStart: Int32Array.from([0, ...sensors.map(({ suns }) => (views += suns.length))]),
    sunDirection: Float64Array.from(sensors.flatMap(({ suns }) => suns.flat())),
  };
}

/** A direction with x east, y north and z up. */
function flatDirection(zenith: number, azimuth: number): Vector3 {
  const sine = Math.sin(zenith * DEGREE);
  return [
    sine * Math.sin(azimuth * DEGREE),
    sine * Math.cos(azimuth * DEGREE),
    Math.cos(zenith * DEGREE),
  ];
}

/** Each view costs a local estimate at each collision, so sharing more gains nothing. */
const MOST_VIEWS = 32;

/** Observers that differ only in azimuth are one sensor with several suns. */
function flatSensors(observers: readonly v.Observer[], sun?: v.Sun): Sensor[] {
  const sensors: Sensor[] = [];
  const open = new Map<string, Sensor>();
  observers.forEach(({ pos, los: [zenith, azimuth] }, result) => {
    const [sunZenith, sunAzimuth] = sun ? sunAt(sun, pos) : [0, 0];
    const key = [pos[0], zenith, sunZenith].join();
    let sensor = open.get(key);
    if (!sensor || sensor.suns.length === MOST_VIEWS) {
      const [direction, reference] = [flatDirection(zenith, 0), flatDirection(zenith + 90, 0)];
      const sunCosine = Math.cos(sunZenith * DEGREE);
      sensor = {
        kind: "pencil",
        position: [0, 0, pos[0]],
        direction,
        reference,
        suns: [],
        results: [],
        sunCosine,
      };
      sensors.push(sensor);
      open.set(key, sensor);
    }
    sensor.suns.push(flatDirection(sunZenith, sunAzimuth - azimuth));
    sensor.results.push(result);
  });
  return sensors;
}

/** Spheres that agree to this many digits share their tables. */
const RADIUS_DIGITS = 4;

function fittingRadius(ellipsoid: v.Ellipsoid, latitude: number, azimuth: number): number {
  if (ellipsoid.equatorialRadius === ellipsoid.polarRadius) return ellipsoid.polarRadius;
  return Number(curvatureRadius(ellipsoid, latitude, azimuth).toPrecision(RADIUS_DIGITS));
}

/** On the sphere that touches the planet below the lowest point that the observer sees. */
function roundSensor(
  { pos, los }: v.Observer,
  result: number,
  ellipsoid: v.Ellipsoid,
  ground: number,
  sun?: v.Sun,
): Sensor {
  const direction = toDirection(pos, los);
  const { distance, pos: seen } = lowestSeen(ellipsoid, ground, { pos, los });
  const { up } = localFrame(seen);
  const radius = fittingRadius(ellipsoid, seen[1], toLineOfSight(seen, direction)[1]);
  const toSun = sun ? sunDirection(sun) : up;
  return {
    kind: "pencil",
    position: along(scaled(up, radius + seen[0]), direction, -distance),
    direction,
    reference: toDirection(pos, [los[0] + 90, los[1]]),
    suns: [toSun],
    results: [result],
    radius,
    sunCosine: dot(up, toSun),
  };
}

export function radianceSensors(
  observers: readonly v.Observer[],
  { ellipsoid, altitude }: v.ScatteringMedium,
  sun?: v.Sun,
): Sensor[] {
  for (const { pos } of observers) requireAboveGround(pos[0], altitude[0], "ray_path_observers");
  if (!ellipsoid) return flatSensors(observers, sun);
  return observers.map((observer, i) => roundSensor(observer, i, ellipsoid, altitude[0], sun));
}

/** The parts of a flux that sensors measure, with the solid angle by which a mean radiance gives each. */
export const FLUX_SENSORS = [
  { part: "down", kind: "hemisphere", direction: UP, solidAngle: Math.PI },
  { part: "up", kind: "hemisphere", direction: scaled(UP, -1), solidAngle: Math.PI },
  { part: "actinic", kind: "sphere", direction: UP, solidAngle: 4 * Math.PI },
] as const;

/** All FLUX_SENSORS at each altitude, above the place where the sun's angles are given. */
export function fluxSensors(
  altitudes: Float64Array,
  { ellipsoid }: v.ScatteringMedium,
  sun?: v.Sun,
): Sensor[] {
  const radius = ellipsoid && fittingRadius(ellipsoid, sun?.pos[1] ?? 0, sun?.los[1] ?? 0);
  const toSun = flatDirection(sun?.los[0] ?? 0, 0);
  return Array.from(altitudes).flatMap((altitude, level) =>
    FLUX_SENSORS.map(({ kind, direction }, i): Sensor => {
      const position = scaled(UP, altitude + (radius ?? 0));
      const results = [level * FLUX_SENSORS.length + i];
      return {
        kind,
        position,
        direction,
        reference: [1, 0, 0],
        suns: [toSun],
        results,
        radius,
        sunCosine: toSun[2],
      };
    }),
  );
}
