// Seeded scenes over all the parts. A scene is a choice for each input, and `stepsOf` states it.
import { drawFrom } from "../../engine/compute/conformance.js";
import { argument, defineConstituent, defineSurface, variables as v } from "../../index.js";
import { hg } from "./scenes.js";

const constituentsAddSmoke = defineConstituent({
  name: "constituentsAddSmoke",
  description: "Its extinction goes with the pressure.",
  arguments: {
    extinction: argument(v.Vector, { description: "At 1000 hPa.", unit: "1/m" }),
    albedo: argument(v.Numeric, { description: "Of single scattering.", unit: "1" }),
  },
  profiles: ["extinction"],
  optics({ air, frequency, profiles }, { albedo }) {
    const byPoint = [...profiles.extinction].map((k, point) => (k * air.pressure[point]) / 1e5);
    const extinction = Float64Array.from(byPoint.flatMap((k) => [...frequency].fill(k)));
    return { extinction, scattering: extinction.map((k) => albedo * k), phase: hg(0.3) };
  },
});

const surface_reflectionSoil = defineSurface({
  name: "surface_reflectionSoil",
  description: "Its refractive index rises with its moisture.",
  arguments: { moisture: argument(v.Numeric, { description: "By volume.", unit: "1" }) },
  reflection: (_, { moisture }) => ({
    type: "fresnel",
    refractive_index: 1.7 + 7 * moisture,
    imaginary_index: moisture,
  }),
});

export const PLUGIN = { constituentsAddSmoke, surface_reflectionSoil };

export const LIGHT = 299792458;
/** Wavelengths in m, the gas model, and the effective radius in m of spheres that matter there. */
const BANDS = {
  microwave: { range: [1.5e-3, 3e-2], gas: ["absorption_coefficientAddPWR98"], radius: 4e-4 },
  infrared: { range: [8e-6, 14e-6], gas: [], radius: 3e-6 },
  mixed: { range: [3.5e-6, 5e-6], gas: [], radius: 1e-6 },
  solar: { range: [3.2e-7, 6.5e-7], gas: ["absorption_coefficientAddUvVisible"], radius: 2e-7 },
};

const pick = ({ integer }, choices) => choices[integer(0, choices.length - 1)];
const sometimes = ({ uniform }, chance, make) => (uniform() < chance ? make() : undefined);
const logUniform = ({ uniform }, low, high) => low * (high / low) ** uniform();

/** From 30 m to 3 km thick, and clear of the highest ground. */
function layer(random) {
  const [base, thickness] = [random.uniform(600, 9000), logUniform(random, 30, 3000)];
  return { altitude: [0, 0.3, 1].map((share) => base + share * thickness), thickness };
}

const reflection = (surface_reflection) => ({
  steps: [{ set: { surface_reflection } }],
});
const agenda = (surface_optics_agenda, emissivity) => ({
  emissivity,
  steps: [{ set: { surface_optics_agenda } }],
});

/** Each draws a value of one input. `undefined` leaves the part out. */
export const INPUTS = {
  frequency: (random, { band }) =>
    [0, 1].map(() => LIGHT / logUniform(random, ...BANDS[band].range)),
  atmosphere: (random) =>
    pick(random, ["tropical", "us_standard", "subarctic_winter", "midlatitude_summer"]),
  planet_radius: (random) => pick(random, [6.371e6, 3.39e6]),
  ground_altitude: (random) => pick(random, [0, random.uniform(0, 500)]),
  ground_temperature: ({ uniform }) => uniform(272, 305),
  background: (random) => pick(random, [2.735, 2.735, 30]),
  ground(random, { band }) {
    const share = random.uniform(0.05, 0.6);
    const index = {
      refractive_index: random.uniform(1.3, 6),
      imaginary_index: random.uniform(0, 3),
    };
    return pick(random, [
      ...["lambertian", "specular", "uniform"].map((type) => reflection({ type, albedo: share })),
      reflection({ type: "rpv", rho_0: share / 2, k: 0.9, g: -0.15 }),
      reflection(
        band === "solar" && index.imaginary_index < 1.5
          ? { type: "facets", ...index, slope_variance: share / 5 }
          : { type: "fresnel", ...index },
      ),
      reflection({
        type: "mirror",
        zenith: [0, 60, 90],
        vertical: [share, share / 3, 1],
        horizontal: [share, 0.7, 1],
      }),
      reflection({
        type: "tabulated",
        incoming: [0, 90],
        outgoing: [0, 90],
        azimuth: [0, 180],
        brf: [1, 1, 1.3, 0.8, 1.3, 0.8, 1.5, 0.7].map((x) => x * share),
      }),
      agenda("lambertian", 1 - share),
      agenda("specular", 1 - share),
      agenda([{ surface_opticsFresnel: index }]),
      { steps: [{ surface_reflectionSoil: { moisture: share } }] },
      ...(band === "microwave"
        ? [{ steps: [{ surface_reflectionSea: { wind_speed: 20 * share } }] }]
        : []),
    ]);
  },
  absorber: (random, { band }) =>
    sometimes(random, BANDS[band].gas.length > 0 ? 0.3 : 1, () => {
      const { altitude, thickness } = layer(random);
      const peak = logUniform(random, 0.05, 2) / thickness;
      const haze = logUniform(random, 1e-6, 3e-4);
      return [
        [
          [0, ...altitude, 120e3],
          [0, 0, peak, 0, 0],
        ],
        [
          [0, 3e3, 12e3, 120e3],
          [haze, haze / 4, 0, 0],
        ],
      ].map(([altitude, values]) => ({
        absorption_coefficientAddValues: {
          altitude,
          frequency: [1e9, 2e15],
          coefficient: values.map((k) => [k, k]),
        },
      }));
    }),
  particles: (random, { scatters }) =>
    sometimes(random, 0.45, () => {
      const one = () => pick(random, ["isotropic", "rayleigh", hg(random.uniform(-0.2, 0.75))]);
      const spectral = {
        type: "spectral",
        frequency: [1e9, 1e14, 2e15],
        phases: [one(), one(), one()],
      };
      return {
        name: "haze",
        altitude: layer(random).altitude,
        extinction: [0.2, 1, 0.5],
        optical_depth: logUniform(random, 0.02, 2),
        single_scattering_albedo: scatters ? random.uniform(0.3, 1) : 0,
        phase: pick(random, [one(), spectral, [one(), one(), one()]]),
      };
    }),
  spheres: (random, { band, scatters }) =>
    sometimes(random, scatters ? 0.35 : 0, () => ({
      name: "drops",
      altitude: layer(random).altitude.map((z) => 600 + (z - 600) / 4),
      optical_depth: logUniform(random, 0.02, 1),
      reference: LIGHT / BANDS[band].range[0],
      size_distribution: {
        type: "gamma",
        effective_radius: BANDS[band].radius * random.uniform(0.5, 1.5),
        effective_variance: 0.1,
      },
      refractive_index: pick(random, ["water", { real: 1.5, imaginary: 0.01 }]),
    })),
  plugin: (random, { scatters }) =>
    sometimes(random, 0.25, () => {
      const { altitude, thickness } = layer(random);
      const extinction = logUniform(random, 0.02, 1) / thickness;
      return { name: "smoke", altitude, extinction, albedo: scatters ? random.uniform() : 0 };
    }),
  sun: (random, { band }) =>
    sometimes(random, band === "solar" || band === "mixed" ? 1 : 0.2, () => ({
      zenith: random.uniform(0, 75),
      azimuth: random.uniform(0, 360),
    })),
  view({ uniform, integer }, { band, planet_radius: radius }) {
    const limb = (height) =>
      180 - (Math.asin((radius + height) / (radius + 600e3)) * 180) / Math.PI;
    const [altitude, zenith] = [
      [800e3, uniform(130, 180)],
      [800e3, uniform(130, 180)],
      [500, uniform(0, 70)],
      [uniform(1e3, 12e3), uniform(110, 180)],
      [uniform(1e3, 12e3), uniform(70, 89)],
      [600e3, limb(uniform(5e3, band === "solar" ? 35e3 : 15e3))],
    ][integer(0, 5)];
    return { pos: [altitude, 0, 0], los: [zenith, uniform(0, 360)] };
  },
  rays: (random) => pick(random, ["geometric", "geometric", "refracted"]),
};

export const randomFrom = (seed) => drawFrom(1 + ((seed * 987654323 + 12345) % 2147483646));

export function randomScene(seed) {
  const random = randomFrom(seed);
  const band = Object.keys(BANDS)[seed % 4];
  const scene = { seed, band, scatters: (seed >> 2) % 2 === 1 };
  for (const [name, draw] of Object.entries(INPUTS)) scene[name] = draw(random, scene);
  return scene;
}

export function stepsOf(scene) {
  const { ground, sun, particles, spheres, plugin, absorber = [] } = scene;
  const { emissivity = 1 } = ground;
  return [
    { atmospheric_fieldStandard: { name: scene.atmosphere } },
    {
      surface_fieldFromRadii: {
        radius: scene.planet_radius,
        altitude: scene.ground_altitude,
        temperature: scene.ground_temperature,
        emissivity,
      },
    },
    {
      set: {
        frequency_grid: scene.frequency,
        absorption_agenda: ["absorption_coefficientInit", ...BANDS[scene.band].gas, ...absorber],
        scattering_particles: particles ?? [],
        ray_path_observer_agenda: scene.rays,
        refractivity_agenda: "infrared",
        ray_path_observers: scene.view,
      },
    },
    ...ground.steps,
    ...(sun ? [{ sunFromAngles: sun }] : []),
    ...(spheres ? [{ constituentsAddMie: spheres }] : []),
    ...(plugin ? [{ constituentsAddSmoke: plugin }] : []),
  ];
}
