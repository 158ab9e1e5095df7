// Cheap estimates of what matters in a scene, from as much of it as is known before it is solved.
import { absorption_agenda } from "../../agendas/index.js";
import { formatNumber } from "../../engine/format.js";
import { InputError, type Preview } from "../../engine/index.js";
import { extent, rowOf } from "../../engine/math/arrays.js";
import { ASTRONOMICAL_UNIT, DEGREE, SPEED_OF_LIGHT } from "../../engine/math/constants.js";
import * as v from "../../variables/index.js";
import { dot as dot3, toDirection, type Vector3 } from "../geometry/index.js";
import {
  fastestOf,
  isBlack,
  rayleighCrossSections,
  SMOOTH_PRESETS,
  solarIrradiance,
  sunDirection,
} from "../optics/index.js";

import { landingOf } from "./shells.js";

// Earth's air serves for the estimates: its radius and scale height in m, and its molecules per m2.
const [RADIUS, SCALE_HEIGHT, AIR_COLUMN] = [6.371e6, 7500, 2.15e29];
const GROUND_REFRACTIVITY = 3e-4;
/** A scattering optical depth that moves a brightness temperature by up to 0.05 K. */
export const LEAST_SCATTERING = 2e-4;
/** Radians, as seen from 1 au. */
const SUN_RADIUS = 4.65e-3;

function frequenciesIn(scene: Preview): Float64Array | undefined {
  return scene.known(v.scattering_medium)?.frequency ?? scene.known(v.frequency_grid);
}

export function observersIn(scene: Preview): readonly v.Observer[] | undefined {
  return scene.known(v.ray_path_observers) ?? scene.known(v.measurement_sensor)?.rays;
}

/** W/(m2 Hz). A spectrum that does not reach these frequencies stands for the Sun's. */
export function sunlightIn(scene: Preview, frequency: Float64Array): Float64Array {
  if (!scene.has(v.sun)) return new Float64Array(frequency.length);
  const sun = scene.known(v.sun);
  try {
    if (sun) return solarIrradiance(sun, frequency);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  const blackbody = {
    type: "blackbody",
    temperature: 5772,
    radius: SUN_RADIUS * ASTRONOMICAL_UNIT,
  } as const;
  return v.blackbodyIrradiance(blackbody, ASTRONOMICAL_UNIT, frequency);
}

export function rayleighDepth(frequency: Float64Array): number {
  return AIR_COLUMN * rayleighCrossSections("air", Float64Array.of(extent(frequency)[1]))[0];
}

/** The most that `radiance` is of the sunlight that white ground reflects, at any frequency. */
export function overSunlight(
  scene: Preview,
  frequency: Float64Array,
  radiance: Float64Array,
): number {
  const sunlight = sunlightIn(scene, frequency);
  return extent(radiance.map((own, f) => (own > 0 ? (Math.PI * own) / sunlight[f] : 0)))[1];
}

/** The brightest of a medium's own sources at each frequency. */
export function glowOf({ frequency, thermal, sky }: v.ScatteringMedium): Float64Array {
  const glow = sky?.slice() ?? new Float64Array(frequency.length);
  const levels = thermal ? thermal.levels.shape[0] : 0;
  // The thermosphere is hot, but too thin to shine.
  const rows = thermal
    ? [thermal.surface, rowOf(thermal.levels, 0), rowOf(thermal.levels, levels >> 1)]
    : [];
  for (const row of rows) row.forEach((value, f) => (glow[f] = Math.max(glow[f], value)));
  return glow;
}

/** The planet's shape and the ground's altitude, as the medium or else `surface_field` gives them. */
function groundIn(scene: Preview): { ellipsoid?: v.Ellipsoid; altitude: number } {
  const [medium, field] = [scene.known(v.scattering_medium), scene.known(v.surface_field)];
  return {
    ellipsoid: medium?.ellipsoid ?? field?.ellipsoid,
    altitude: medium?.altitude[0] ?? field?.altitude ?? 0,
  };
}

/** m: the planet's radius. */
export const planetIn = (scene: Preview): number =>
  groundIn(scene).ellipsoid?.equatorialRadius ?? RADIUS;

/** The least distance of a straight view from the planet's centre, over the radius. */
export const impactOf = ({ pos, los }: v.Observer, radius: number): number =>
  (1 + pos[0] / radius) * Math.sin(los[0] * DEGREE);

/** Whether a view passes the planet by, on its way down. */
export const isLimb = (observer: v.Observer, radius: number): boolean =>
  observer.los[0] > 90 && impactOf(observer, radius) > 1;

/** The relative change that refraction makes in the air along a view. */
export function bendingOf(observer: v.Observer, radius: number): number {
  const [{ pos, los }, impact] = [observer, impactOf(observer, radius)];
  const lowest = los[0] <= 90 ? pos[0] : Math.max(0, (impact - 1) * radius);
  const sine = Math.min(1, impact / (1 + lowest / radius));
  const slant = Math.min(sine ** 2 / (1 - sine ** 2), radius / SCALE_HEIGHT);
  return GROUND_REFRACTIVITY * Math.exp(-lowest / SCALE_HEIGHT) * slant;
}

/** The ground, unless it is black or not stated. */
export function reflectingGround(scene: Preview): v.Surface | undefined {
  const ground =
    scene.known(v.surface_reflection) ??
    scene.known(v.scattering_medium)?.surface?.stated?.reflection;
  return ground && !isBlack(ground) ? ground : undefined;
}

export function hasPolarisedChannels({ polarisation }: v.Sensor): boolean {
  return polarisation.data.some((weight, i) => i % 4 > 0 && weight !== 0);
}

/** The components of a medium that may scatter enough to matter. */
function scatterersOf({ altitude, components }: v.ScatteringMedium): v.ScatteringComponent[] {
  const height = altitude[altitude.length - 1] - altitude[0];
  return components.filter(
    ({ scattering }) => extent(scattering.data)[1] * height > LEAST_SCATTERING,
  );
}

export function isRound(scene: Preview): boolean {
  const medium = scene.known(v.scattering_medium);
  return medium
    ? Boolean(medium.ellipsoid)
    : scene.known(v.scattering_geometry) !== "plane_parallel";
}

/** The first observer whose view ends in the sun's disc. */
export function viewOfSun(
  scene: Preview,
  endOf: (observer: v.Observer) => Vector3 | undefined,
): v.Observer | undefined {
  const sun = scene.known(v.sun);
  if (!sun) return undefined;
  const [towards, radius] = [sunDirection(sun), (SUN_RADIUS * ASTRONOMICAL_UNIT) / sun.distance];
  return observersIn(scene)?.find((observer) => {
    const end = endOf(observer);
    return end && dot3(end, towards) > Math.cos(radius);
  });
}

/** Where a straight view goes after a mirror on the ground, if it meets that. */
export function mirroredView(scene: Preview, observer: v.Observer): Vector3 | undefined {
  if (observer.los[0] <= 90) return undefined;
  const { ellipsoid, altitude } = groundIn(scene);
  const landing = ellipsoid && isRound(scene) ? landingOf(ellipsoid, altitude, observer) : observer;
  return landing && toDirection(landing.pos, [180 - landing.los[0], landing.los[1]]);
}

export function phasePolarises(phase: v.PhaseFunction): boolean {
  if (phase.type === "spectral") return phase.phases.some(phasePolarises);
  return phase.type === "rayleigh" || "b1" in phase || "f12" in phase;
}

/** What polarises the light, if anything does to speak of. */
export function polariserIn(scene: Preview): string | undefined {
  const medium = scene.known(v.scattering_medium);
  const grounds = [scene.known(v.surface_reflection), medium?.surface?.stated?.reflection];
  if (
    grounds.some(
      (ground) => ground && ["fresnel", "facets", "mirror", "model"].includes(ground.type),
    )
  )
    return "the ground";
  if (!medium) {
    const frequency = frequenciesIn(scene) ?? scene.known(v.measurement_sensor)?.frequency;
    const scatters = frequency && rayleighDepth(frequency) > LEAST_SCATTERING;
    return scatters && scene.has(v.sun) ? "Rayleigh scattering" : undefined;
  }
  return scatterersOf(medium).find(({ phase }) => phasePolarises(phase))?.name;
}

/** Any Doppler shift that can matter. The observer's counts only if the result `isSeen` by one. */
export function wholeShift(scene: Preview, isSeen: boolean): string | undefined {
  const fastest = fastestOf({
    wind_field: scene.known(v.wind_field),
    observer_velocity: isSeen ? scene.known(v.observer_velocity) : undefined,
  });
  if (fastest === 0 || SMOOTH_PRESETS.includes(scene.known(absorption_agenda)?.preset))
    return undefined;
  return `the Doppler shift of wind_field and observer_velocity, about ${formatNumber(fastest / SPEED_OF_LIGHT, 1)} of the frequency, which matters near the centres of lines`;
}

/** Whether light reaches a view by any way but one straight pass through each level. */
export function hasIndirectLight(scene: Preview): boolean {
  const [medium, observers = []] = [scene.known(v.scattering_medium), observersIn(scene)];
  const reflects = reflectingGround(scene) !== undefined;
  const returns = (one: v.Observer): boolean =>
    isLimb(one, planetIn(scene)) || (reflects && one.los[0] > 90);
  return (
    scene.has(v.sun) ||
    observers.some(returns) ||
    (medium !== undefined && scatterersOf(medium).length > 0)
  );
}
