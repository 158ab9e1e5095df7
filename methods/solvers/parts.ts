// The parts of a scene that some solver cannot follow, and when leaving one out matters.
import { ray_path_observer_agenda } from "../../agendas/index.js";
import { formatNumber, formatQuantity } from "../../engine/format.js";
import { optional, type Preview } from "../../engine/index.js";
import { extent } from "../../engine/math/arrays.js";
import { DEGREE } from "../../engine/math/constants.js";
import { dot } from "../../engine/math/dense.js";
import { trapezoidWeights } from "../../engine/math/trapezoid.js";
import * as v from "../../variables/index.js";
import { planck } from "../../variables/optics/planck.js";
import { toDirection } from "../geometry/index.js";
import { fastestOf } from "../optics/index.js";
import {
  bendingOf,
  glowOf,
  hasIndirectLight,
  hasPolarisedChannels,
  impactOf,
  isRound,
  LEAST_SCATTERING,
  mirroredView,
  observersIn,
  overSunlight,
  planetIn,
  polariserIn,
  rayleighDepth,
  reflectingGround,
  sunlightIn,
  viewOfSun,
  wholeShift,
} from "./estimates.js";

/** What a solver computes. */
export type SolverKind = "radiance" | "flux" | "transmission" | "actinic";

export interface Part {
  /** Its name in the manual's table. */
  readonly label: string;
  /** The results that it can change. */
  readonly kinds: readonly SolverKind[];
  /** The input to blame, if it is an error to leave it out. */
  readonly refused?: string;
  /** A cure besides another solver. */
  readonly cure?: string;
  /** What would be left out, if that is known to matter. */
  find(scene: Preview, kind: SolverKind): string | undefined;
}

export { LEAST_SCATTERING };

/** K. Air this warm stands for the scene's own glow, where that is not yet known. */
const WARM_AIR = 290;
/** Degrees from the horizon within which a flat atmosphere lengthens a path by over 1 %. */
const LOW_VIEW = 20;
/** Degrees. Beyond it, diffuse light comes from air that the sun lights quite differently. */
const TWILIGHT = 92;

/** What a solver of one column leaves out under a sun at this zenith angle, if that is twilight. */
export function twilightAt(zenith: number): string | undefined {
  if (zenith <= TWILIGHT) return undefined;
  return `the planet's curvature in diffuse light, with the sun ${formatQuantity(zenith - 90, "deg")} below the horizon`;
}

export const MAPPED_GROUND = "surface_map is set, but this solver needs the same ground everywhere";

export const percent = (share: number): string => `${formatNumber(100 * share, 2)} %`;

export const PARTS = {
  particle_scattering: {
    label: "scattering by particles",
    kinds: ["radiance", "flux"],
    find(scene) {
      const scatters = ({
        altitude,
        extinction,
        single_scattering_albedo: albedo,
      }: v.Particles): boolean =>
        dot(trapezoidWeights(altitude), extinction) *
          (typeof albedo === "number" ? albedo : extent(albedo.values)[0]) >
        LEAST_SCATTERING;
      // With a spectrum, only the run knows the depth at its frequencies.
      const names = (scene.known(v.scattering_particles) ?? [])
        .filter((one) => one.angstrom === 0 && typeof one.spectrum === "number" && scatters(one))
        .map(({ name }) => name);
      return names.length > 0 ? `the scattering by ${names.join(", ")}` : undefined;
    },
  },
  scattered_sunlight: {
    label: "sunlight in the air",
    kinds: ["radiance", "flux"],
    find(scene, kind) {
      const frequency = scene.known(v.frequency_grid);
      if (!frequency || !scene.has(v.sun)) return undefined;
      if (kind === "radiance")
        return rayleighDepth(frequency) > 0.01 ? "the sunlight that the air scatters" : undefined;
      const ratios = sunlightIn(scene, frequency).map(
        (beam, f) => beam / (beam + Math.PI * planck(frequency[f], WARM_AIR)),
      );
      const [, share] = extent(ratios);
      return share > 1e-3
        ? `the sun, which gives up to about ${percent(share)} of the light`
        : undefined;
    },
  },
  ground_light: {
    label: "ground light in the air",
    kinds: ["radiance"],
    find(scene) {
      if (!reflectingGround(scene)) return undefined;
      return "the light that the ground reflects into the air, which over white ground is about half of a limb radiance";
    },
  },
  thermal: {
    label: "thermal sources",
    kinds: ["radiance", "flux"],
    cure: "For sunlight alone, give scattering_mediumFromAtmosphere thermal: false",
    find(scene) {
      const medium = scene.known(v.scattering_medium);
      if (!medium || !(medium.thermal ?? medium.sky)) return undefined;
      const ratio = overSunlight(scene, medium.frequency, glowOf(medium));
      if (!(ratio > 2e-4)) return undefined;
      const size = ratio < 1 ? `up to ${percent(ratio)} of` : "brighter than";
      return `the medium's thermal and sky radiances, which are ${size} sunlit white ground`;
    },
  },
  polarisation: {
    label: "a polarised sensor",
    kinds: ["radiance"],
    find(scene) {
      const [sensor, observers] = [
        scene.known(v.measurement_sensor),
        scene.known(v.ray_path_observers),
      ];
      const isInUse =
        sensor && (!observers || sensor.rays.some(({ los }) => los[0] === observers[0].los[0]));
      if (!isInUse || !hasPolarisedChannels(sensor)) return undefined;
      const polariser = polariserIn(scene);
      return (
        polariser &&
        `the polarisation by ${polariser}, so the sensor's polarised channels see unpolarised light`
      );
    },
  },
  refraction: {
    label: "refraction",
    kinds: ["radiance", "transmission"],
    find(scene) {
      const steps = scene.known(ray_path_observer_agenda)?.steps ?? [];
      if (!steps.some(({ name }) => name === "ray_pathsRefracted")) return undefined;
      const [, most] = extent(
        (observersIn(scene) ?? []).map((one) => bendingOf(one, planetIn(scene))),
      );
      if (!(most > 1e-3)) return undefined;
      return `the refraction of ray_path_observer_agenda: its straight rays cross about ${percent(most)} less air`;
    },
  },
  horizon: {
    label: "views near the horizon",
    kinds: ["radiance"],
    find(scene) {
      const low = observersIn(scene)?.find(
        (one) =>
          (one.los[0] > 90 ? impactOf(one, planetIn(scene)) : Math.sin(one.los[0] * DEGREE)) >
          Math.cos(LOW_VIEW * DEGREE),
      );
      if (!low || !isRound(scene)) return undefined;
      return `the planet's curvature along the view at zenith angle ${formatNumber(low.los[0])}, near the horizon`;
    },
  },
  twilight: {
    label: "twilight",
    kinds: ["radiance", "flux"],
    find(scene) {
      return isRound(scene) ? twilightAt(scene.known(v.sun)?.los[0] ?? 0) : undefined;
    },
  },
  sun_disc: {
    label: "the sun's disc",
    kinds: ["radiance"],
    cure: "The occultation preset of spectral_radiance_agenda gives the disc",
    find(scene) {
      const into = viewOfSun(scene, ({ pos, los }) => toDirection(pos, los));
      return (
        into &&
        `the sun's disc, at which the view at zenith angle ${formatNumber(into.los[0])} looks`
      );
    },
  },
  sun_image: {
    label: "its image in a mirror",
    kinds: ["radiance"],
    cure: "For a glint of finite width, give the ground a tabulated reflection",
    find(scene) {
      const ground = reflectingGround(scene);
      if (!ground || !["specular", "fresnel", "mirror"].includes(ground.type)) return undefined;
      const into = viewOfSun(scene, (observer) => mirroredView(scene, observer));
      return (
        into &&
        `the sun's image in the ground, at which the view at zenith angle ${formatNumber(into.los[0])} looks`
      );
    },
  },
  motion: {
    label: "Doppler shifts",
    kinds: ["flux", "transmission"],
    find: (scene, kind) => wholeShift(scene, kind !== "flux"),
  },
  diffuse_motion: {
    label: "wind across the view",
    kinds: ["radiance"],
    cure: "That solver follows the wind along every ray, but does not scatter",
    find(scene) {
      const medium = scene.known(v.scattering_medium);
      const whole = wholeShift(scene, true);
      if (whole && medium && !medium.doppler)
        return `${whole}, since scattering_medium does not hold it`;
      const wind_field = scene.known(v.wind_field);
      if (!whole || fastestOf({ wind_field }) === 0 || medium?.doppler?.gases.length === 0)
        return undefined;
      return hasIndirectLight(scene)
        ? "the wind across the view: light that is scattered or reflected, or that crosses a level twice, gets the Doppler shift of the view's own direction"
        : undefined;
    },
  },
  solar_shift: {
    label: "the shift of solar lines",
    kinds: ["radiance", "transmission"],
    cure: "Give the solar spectrum the velocity at which the sun recedes from the observer",
    find(scene) {
      const spectrum = scene.known(v.sun)?.spectrum;
      const moves = fastestOf({ observer_velocity: scene.known(v.observer_velocity) }) > 0;
      return moves && spectrum?.lines && spectrum.velocity === undefined
        ? "the Doppler shift of the solar lines by observer_velocity"
        : undefined;
    },
  },
  two_dimensional: {
    label: "2D",
    kinds: ["radiance", "flux", "transmission", "actinic"],
    // The method that reads the atmosphere refuses it, like every method that needs one profile.
    refused: "atmospheric_field",
    find: () => undefined,
  },
  surface_map: {
    label: "`surface_map`",
    kinds: ["radiance", "flux", "actinic"],
    refused: "surface_map",
    cure: "To have both in one run, make the map with out: { surface_map: my_map } and give it as surface_map: $my_map",
    find: (scene) => (scene.has(v.surface_map) ? MAPPED_GROUND : undefined),
  },
  component_cover: {
    label: "`component_cover`",
    kinds: ["radiance", "flux", "actinic"],
    refused: "component_cover",
    cure: "Set component_cover to {} to blend the components",
    find(scene) {
      const cover = scene.known(v.component_cover) ?? {};
      const broken = Object.keys(cover).find((name) => cover[name].some((share) => share < 1));
      return (
        broken &&
        `component_cover gives ${broken} a part of a layer, but this solver needs uniform layers`
      );
    },
  },
} as const satisfies Record<string, Part>;

export type PartName = keyof typeof PARTS;

/**
 * The inputs that only forward photons can follow. Every solver declares them, so that one call can
 * override them.
 */
export const PATCHY_INPUTS = [optional(v.surface_map), v.component_cover] as const;
