// The quantities on which solvers are compared, how each solver gives them, and how well they must agree.
import { ASTRONOMICAL_UNIT, SOLAR_RADIUS } from "../../engine/math/constants.js";
import { solarIrradiance } from "../../methods/optics/index.js";
import { planck, planckSlope, planckTemperature } from "../../variables/optics/planck.js";
import { quietWorkspace } from "../support/index.js";
import { LIGHT, PLUGIN, stepsOf } from "./random-scenes.js";
import { DEGREE, UNIT_SUN } from "./scenes.js";

/** K, where the air only absorbs and sunlight does not count. */
const CLEAR_AIR = 0.05;
/** Otherwise shares of I. */
const [SCATTERED, SUNLIT] = [0.003, 0.01];
/** A share of the ground's Planck radiance, which is 0.006 K of its temperature at 10 um. */
const FAINT = 1e-4;
/** m: the top of the standard atmospheres. */
const TOP = 120e3;

const isSunlit = ({ sun, band }) => sun && (band === "solar" || band === "mixed");
const scatters = (scene) => scene.scatters && (scene.particles ?? scene.spheres ?? scene.plugin);
const isClearThermal = (scene) => !isSunlit(scene) && !scatters(scene);
const exact = (value) => ({ value, error: 0 });

/** A warning in which a solver gives its own error, in percent. */
const OWN_ERROR = /(?:by roughly|errors of up to about) ([\d.]+) %/;
const OMISSION = /leaves out|Monte Carlo takes/;

/**
 * Runs a solver with its defaults, but for those of `given` that it takes. `said` is its refusal, or
 * what it says that it leaves out. `admitted` is the relative error that it has warned of.
 */
async function run(solver, scene, given = {}, before = []) {
  const ws = quietWorkspace({ plugins: [PLUGIN], threads: 1 });
  const background = { background_temperature: scene.background };
  const offered = Object.entries({ ...background, seed: scene.seed, ...given });
  const own = Object.fromEntries(offered.filter(([key]) => solver.slots.has(key)));
  const prepare = solver.slots.has("photolysis_grid")
    ? "scattering_mediumFromCrossSections"
    : solver.slots.has("scattering_medium")
      ? { scattering_mediumFromAtmosphere: background }
      : "ray_pathsFromAgenda";
  await ws.run([...stepsOf(scene), ...before, prepare]);
  try {
    await ws.run([{ [solver.name]: own }]);
  } catch (error) {
    if (error.name !== "InputError") throw error;
    return { said: [error.reason] };
  }
  return {
    ws,
    said: ws.warnings.filter((text) => OMISSION.test(text) && !OWN_ERROR.test(text)),
    admitted: Number(OWN_ERROR.exec(ws.warnings.join())?.[1] ?? 0) / 100,
  };
}

/** The same with `values`: for each frequency, the row of { value, error } that `rowOf` reads. */
async function measure(solver, scene, given, before, rowOf) {
  const { ws, ...outcome } = await run(solver, scene, given, before);
  return { ...outcome, values: ws && scene.frequency.map((_, f) => rowOf(ws, f)) };
}

/** I, Q and U. */
export const radianceBy = (solver, scene, given) =>
  measure(solver, scene, { polarised: true, ...given }, [], (ws, f) => {
    const { data, standardError } = ws.get("spectral_radiance");
    const at = (array, s) => (array && s < array.shape[2] ? array.get(0, f, s) : 0);
    return [0, 1, 2].map((s) => ({ value: at(data, s), error: at(standardError, s) }));
  });

function thermalAccuracy(scene, f, intensity) {
  const hertz = scene.frequency[f];
  // Where nothing along a view emits, all that is left is Rayleigh scattering, which emission omits.
  const faint = FAINT * planck(hertz, scene.ground_temperature);
  if (intensity < faint) return faint;
  const clear = CLEAR_AIR * planckSlope(hertz, planckTemperature(hertz, intensity));
  return scatters(scene) ? Math.max(clear, SCATTERED * intensity) : clear;
}

/** A part of `spectral_flux` at the level nearest to an altitude. */
function fluxAt(ws, f, part, altitude) {
  const flux = ws.get("spectral_flux");
  const level = flux.altitude.findIndex((z) => z > altitude - 0.1);
  return { value: flux[part].get(level, f), error: flux.standardError?.[part].get(level, f) ?? 0 };
}

/** The whole flux onto the ground, that which leaves at the top, and that which leaves the ground. */
function talliedFluxes(ws) {
  const [sun, { transmitted, reflected, absorbed_surface: kept }] = [
    ws.get("sun"),
    ws.get("photon_tallies"),
  ];
  const incoming =
    solarIrradiance(sun, ws.get("frequency_grid"))[0] * Math.cos(sun.los[0] * DEGREE);
  const rising = {
    mean: transmitted.mean - kept.mean,
    standard_error: Math.hypot(transmitted.standard_error, kept.standard_error),
  };
  return [transmitted, reflected, rising].map(({ mean, standard_error }) => ({
    value: incoming * mean,
    error: incoming * standard_error,
  }));
}

/** Rays that sample the whole radiation field, for the emission solver. */
const fieldRays = (nup, nlimb) => ({
  ray_path_observersFieldProfilePseudo2D: { latitude: 0, longitude: 0, nup, nlimb, ndown: 240 },
});

/** The scene as photolysis can state it: the gases are its cross sections, and the ground its lowest level. */
function forPhotolysis(scene, step = 500) {
  const frequency = scene.frequency.toSorted((a, b) => b - a);
  const sun = { ...scene.sun, solar_spectrum: UNIT_SUN };
  const steps = [
    { atmospheric_fieldRegrid: { altitude: { from: 0, to: TOP, step } } },
    { photolysis_cross_sectionsEarth: { species: "O3" } },
    { photolysis_gridFromValues: { wavelength: frequency.map((hertz) => LIGHT / hertz) } },
    { set: { absorption_agenda: "cross_sections" } },
  ];
  return [{ ...scene, frequency, sun, ground_altitude: 0, rays: "geometric" }, steps];
}

/** The actinic flux for a beam of 1, whichever solver gave it. */
function actinicAt(ws, solver, f, altitude) {
  if (solver.solver.kind === "flux") return fluxAt(ws, f, "actinic", altitude);
  const { flux, altitude: levels } = ws.get("actinic_flux");
  return exact(flux.get(levels.indexOf(altitude), f));
}

/** The optical depth from an altitude to the sun, from the light that a solver finds there. */
async function beamDepth(solver, given, altitude, zenith) {
  const [lit, steps] = forPhotolysis({ ...given, sun: { zenith } }, zenith > 90 ? 250 : 500);
  const scene = { ...lit, view: { pos: [altitude, 0, 0], los: [zenith, 0] } };
  const shares = {
    path_transmittance: (ws, f) => ws.get("path_transmittance").data.get(0, f),
    spectral_radiance: (ws, f) =>
      ws.get("spectral_radiance").data.get(0, f, 0) *
      Math.PI *
      (SOLAR_RADIUS / ASTRONOMICAL_UNIT) ** 2,
    spectral_flux: (ws, f) => fluxAt(ws, f, "direct", altitude).value / Math.cos(zenith * DEGREE),
    actinic_flux: (ws, f) => actinicAt(ws, solver, f, altitude).value,
  }[solver.outputs[0].name];
  const own = { photons: 1, altitude, solar_flux: [1, 1], source: "sun" };
  return measure(solver, scene, own, steps, (ws, f) => [exact(-Math.log(shares(ws, f)))]);
}

const TRANSMITTERS = [
  "path_transmittanceFromPaths",
  "spectral_radianceOccultation",
  "actinic_fluxDirectBeam",
];

/**
 * `accepts` picks the scenes. `resultOf(solver, scene, photons)` is as `measure` gives it. `accuracy`
 * takes the scene, the frequency's index, the largest value of the row and the two solvers' names.
 */
export const COMPARISONS = {
  radiances: {
    solvers: ["Emission", "DiscreteOrdinates", "LimbMultipleScatter", "MonteCarlo"].map(
      (how) => `spectral_radiance${how}`,
    ),
    accepts: () => true,
    resultOf: (solver, scene, photons) => radianceBy(solver, scene, { photons }),
    accuracy: (scene, f, intensity) =>
      isSunlit(scene) ? SUNLIT * intensity : thermalAccuracy(scene, f, intensity),
  },

  "the first order of sunlight": {
    solvers: ["spectral_radianceSingleScatter", "spectral_radianceMonteCarlo"],
    accepts: ({ band }) => band === "solar",
    async resultOf(solver, scene, photons) {
      const { said, ...result } = await radianceBy(solver, scene, { photons, orders: 1 });
      return { ...result, said: said.filter((text) => !/ground reflects into the air/.test(text)) };
    },
    accuracy: (_scene, _f, intensity) => 1e-3 * intensity,
  },

  "the thermal radiance within the air": {
    solvers: ["spectral_radianceEmission", "spectral_radiance_fieldEmission"],
    accepts: (scene) => isClearThermal(scene) && !scene.sun && scene.view.pos[0] < TOP,
    resultOf(solver, scene) {
      const given = { altitude: scene.view.pos[0], zenith: scene.view.los[0] };
      const [{ name }] = solver.outputs;
      // A field is linear between its rays, so one direction needs more of them than a flux does.
      const before = name === "spectral_radiance" ? [] : [fieldRays(180, 90)];
      return measure(solver, scene, given, before, (ws, f) => [
        exact(
          name === "spectral_radiance"
            ? ws.get(name).data.get(0, f, 0)
            : ws.get(name).data.get(0, 0, f),
        ),
      ]);
    },
    accuracy: (_scene, _f, intensity) => 1e-3 * intensity,
  },

  "the fluxes at the ground and the top of flat layers": {
    solvers: [
      ...["DiscreteOrdinates", "MonteCarlo", "MonteCarloForward"].map(
        (how) => `spectral_flux${how}`,
      ),
      "photon_talliesMonteCarlo",
    ],
    accepts: ({ seed }) => seed % 5 === 0,
    resultOf(solver, drawn, photons) {
      const ground = drawn.ground_altitude;
      const isForward = /Forward|tallies/.test(solver.name);
      const given = { photons: photons * (isForward ? 4 : 1), altitude: [ground, TOP] };
      const flat = [{ set: { scattering_geometry: "plane_parallel" } }];
      const scene = { ...drawn, frequency: drawn.frequency.slice(0, 1) };
      return measure(solver, scene, given, flat, (ws, f) => {
        if (solver.name.includes("tallies")) return talliedFluxes(ws);
        const [direct, down] = ["direct", "down"].map((part) => fluxAt(ws, f, part, ground));
        return [
          { value: direct.value + down.value, error: direct.error + down.error },
          fluxAt(ws, f, "up", TOP),
          fluxAt(ws, f, "up", ground),
        ];
      });
    },
    accuracy: (_scene, _f, largest) => 1e-3 * largest,
  },

  "the thermal fluxes of a round planet": {
    solvers: ["Emission", "DiscreteOrdinates", "MonteCarlo"].map((how) => `spectral_flux${how}`),
    accepts: isClearThermal,
    resultOf(solver, scene, photons) {
      const { ground_altitude: ground, planet_radius: radius } = scene;
      // Monte Carlo's fluxes are per area of their level, and the others' per area of the ground.
      const area = solver.name.endsWith("MonteCarlo")
        ? ((radius + TOP) / (radius + ground)) ** 2
        : 1;
      const night = { ...scene, sun: undefined, rays: "geometric" };
      // The default 16 streams do not resolve the kink in the mirror's table, and err by up to 0.35 %.
      const isKinked = scene.ground.steps[0].set?.surface_reflection?.type === "mirror";
      const given = { photons, altitude: [ground, TOP], ...(isKinked && { streams: 128 }) };
      return measure(solver, night, given, [fieldRays(60, 150)], (ws, f) => {
        const { value, error } = fluxAt(ws, f, "up", TOP);
        const atGround = ["down", "up"].map((part) => fluxAt(ws, f, part, ground));
        return [...atGround, { value: area * value, error: area * error }];
      });
    },
    accuracy: (_scene, _f, largest) => 1e-3 * largest,
  },

  "the actinic flux": {
    solvers: ["actinic_fluxDiscreteOrdinates", "actinic_fluxTwoStream", "spectral_fluxMonteCarlo"],
    accepts: ({ band }) => band === "solar",
    resultOf(solver, given, photons) {
      const [scene, steps] = forPhotolysis(given);
      // The radiance of a uniform ground grows as 1/cosine, so the actinic flux on it is infinite.
      const isUniform = given.ground.steps[0].set?.surface_reflection?.type === "uniform";
      const altitude = [...(isUniform ? [] : [0]), 15e3, 50e3];
      return measure(
        solver,
        scene,
        { photons: photons / 4, altitude, solar_flux: [1, 1], ...(isUniform && { streams: 32 }) },
        steps,
        (ws, f) => altitude.map((z) => actinicAt(ws, solver, f, z)),
      );
    },
    accuracy: (_scene, _f, largest, pair) =>
      (pair.includes("actinic_fluxTwoStream") ? 0.2 : SUNLIT) * largest,
  },

  "the beam that reaches the ground": {
    solvers: [...TRANSMITTERS, "spectral_fluxDiscreteOrdinates", "spectral_fluxMonteCarlo"],
    accepts: ({ band }) => band === "solar",
    resultOf: (solver, scene) => beamDepth(solver, scene, 0, scene.sun.zenith),
    // A medium is linear between its levels.
    accuracy: (_scene, _f, depth) => 2e-3 * depth,
  },

  "the beam through the limb": {
    solvers: TRANSMITTERS,
    accepts: ({ band }) => band === "solar",
    // Its tangent point is above all particles, which photolysis spreads through whole layers.
    resultOf: (solver, scene) => beamDepth(solver, scene, 40e3, 90 + scene.sun.zenith / 15),
    // Photolysis takes each layer of 250 m as uniform, which shows at a tangent point.
    accuracy: (_scene, _f, depth) => 4e-3 * depth,
  },
};
