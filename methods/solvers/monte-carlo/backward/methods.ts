import { argument, optional, tensor } from "../../../../engine/index.js";
import { DEGREE } from "../../../../engine/math/constants.js";
import * as v from "../../../../variables/index.js";
import { checkedPolarisation, warnOfScalarLight } from "../../ordinates/scalar-light.js";
import { levelArea, requireAboveGround } from "../../shells.js";
import { radianceOutputs } from "../../jacobian.js";
import { PATCHY_INPUTS } from "../../parts.js";
import { defineSolver } from "../../solver.js";
import { emptyFluxParts } from "../flux-parts.js";
import { backwardArguments, measureAll } from "./run.js";
import { FLUX_SENSORS, fluxSensors, radianceSensors } from "./sensors.js";

const FOLLOWED = ["particle_scattering", "scattered_sunlight", "thermal", "twilight"] as const;

export const spectral_radianceMonteCarlo = defineSolver({
  name: "spectral_radianceMonteCarlo",
  description: `Computes radiances with all orders of scattering, by photons that run back from each observer.

The medium may be flat or round, and lit by the sun, by its own heat or by an isotropic sky. The sun
may be below the horizon. Neither its direct beam nor its image in a mirror is part of a radiance,
but both light the air. Rays are straight. An ellipsoid
is replaced by the sphere that fits it along the view, at the lowest point that is seen.

With \`polarised\`, Q is the light that is polarised in the vertical plane of the view less that
polarised across it. U is positive at 45 degrees clockwise from that plane, looking the way the
light travels. A diffuse ground depolarises, and so do phase functions that give f11 alone.

Every collision adds the sun's beam as a local estimate. Paths are split where they matter and
drawn towards the sun where a phase function has a forward peak, neither of which adds a bias.
The result carries its standard error. All observers and frequencies use the same random numbers,
so their errors are correlated. Jacobians are differences of runs, and warn where noise matters.`,
  outputs: [v.spectral_radiance, v.spectral_radiance_jacobian],
  inputs: [
    v.scattering_medium,
    optional(v.surface_reflection),
    optional(v.sun),
    v.ray_path_observers,
    v.jacobian_targets,
    ...PATCHY_INPUTS,
  ],
  arguments: {
    ...backwardArguments,
    polarised: checkedPolarisation(
      "Whether to follow the light's polarisation, which also changes I.",
    ),
  },
  references: [
    "Marchuk et al. (1980), The Monte Carlo Methods in Atmospheric Optics, Springer.",
    "Veach and Guibas (1995), Optimally combining sampling techniques for Monte Carlo rendering, SIGGRAPH.",
  ],
  knownAs: ["MCGeneral", "iyMC", "EngineMC", "MYSTIC"],
  solver: {
    title: "Monte Carlo",
    kind: "radiance",
    uses: [...FOLLOWED, "ground_light", "polarisation", "horizon"],
    analytic: [],
  },
  async run(inputs, context) {
    const { scattering_medium: medium, ray_path_observers: observers, polarised = false } = inputs;
    const { frequency } = medium;
    const shape = [observers.length, frequency.length, polarised ? 4 : 1];
    const [data, error] = [tensor(shape), tensor(shape)];
    await measureAll(
      { ...inputs, polarised },
      radianceSensors(observers, medium, inputs.sun),
      context,
      ({ result, f, radiance }) => {
        data.data.set(radiance.mean, data.index(result, f, 0));
        error.data.set(radiance.standard_error, data.index(result, f, 0));
      },
    );
    // Light that is scattered once has the same I either way.
    if ((inputs.orders ?? Infinity) > 1) warnOfScalarLight("Monte Carlo", inputs, context);
    const outputs = radianceOutputs(observers, frequency, data.data, [], new Float64Array(0));
    return {
      ...outputs,
      spectral_radiance: { ...outputs.spectral_radiance, standardError: error },
    };
  },
});

export const spectral_fluxMonteCarlo = defineSolver({
  name: "spectral_fluxMonteCarlo",
  description: `Computes fluxes by photons that run back from each level, as \`spectral_radianceMonteCarlo\` does.

In a round medium the column stands where the sun's angles are given. The direct beam is exact; from
below the horizon it counts in the actinic flux only. What a mirror reflects of it is exact too, and
counts in the upward and actinic fluxes. Each level and part has its own photons, so
dim levels are as precise as bright ones. All fluxes are per area of their own level, as a radiometer
there measures them.`,
  outputs: [v.spectral_flux],
  inputs: [v.scattering_medium, optional(v.surface_reflection), optional(v.sun), ...PATCHY_INPUTS],
  arguments: {
    altitude: argument(v.Vector, {
      description: "Where to compute them. By default at the levels of the medium.",
      unit: "m",
      optional: true,
      check: v.ascending,
      plausible: v.plausible.height,
    }),
    ...backwardArguments,
  },
  solver: { title: "Monte Carlo", kind: "flux", uses: FOLLOWED },
  async run(inputs, context) {
    const { scattering_medium: medium, sun } = inputs;
    const { altitude = medium.altitude } = inputs;
    const { frequency } = medium;
    requireAboveGround(altitude[0], medium.altitude[0], "altitude");
    const sunCosine = Math.max(0, Math.cos((sun?.los[0] ?? 0) * DEGREE));
    const [flux, standardError] = [0, 1].map(() =>
      emptyFluxParts(altitude.length, frequency.length),
    );
    const sensors = fluxSensors(altitude, medium, sun);
    await measureAll(inputs, sensors, context, ({ result, f, radiance, beam, glint }) => {
      const level = Math.floor(result / FLUX_SENSORS.length);
      const { part, solidAngle } = FLUX_SENSORS[result % FLUX_SENSORS.length];
      flux.direct.set(level, f, beam * sunCosine);
      const beams = { down: 0, up: glint.level, actinic: beam + glint.normal };
      flux[part].set(level, f, solidAngle * radiance.mean[0] + beams[part]);
      standardError[part].set(level, f, solidAngle * radiance.standard_error[0]);
    });
    const { radius } = sensors[0];
    const round = radius !== undefined && {
      levelArea: altitude.map((z) => levelArea(radius, medium.altitude[0], z)),
      isPerLevel: true,
      ...(sun && { isOpen: true }),
    };
    return { spectral_flux: { altitude, frequency, ...flux, ...round, standardError } };
  },
});
