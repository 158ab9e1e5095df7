import { formatNumber } from "../../../engine/format.js";
import { argument, InputError, optional, type MethodContext } from "../../../engine/index.js";
import type { DefaultedArgument } from "../../../engine/workspace/variable.js";
import { extent } from "../../../engine/math/arrays.js";
import * as v from "../../../variables/index.js";
import { groundOf, solarIrradiance } from "../../optics/index.js";
import { hasPolarisedChannels } from "../estimates.js";
import { radianceOutputs, STOKES_COMPONENTS, targetsOf } from "../jacobian.js";
import { PATCHY_INPUTS, twilightAt } from "../parts.js";
import { defineSolver, type SolverContext } from "../solver.js";

import { DEFAULT_STREAMS, warnOfDefaults } from "./convergence.js";
import { polarises } from "./ground.js";
import { groupObservers, type ObserverGroup } from "./observers.js";
import { solveOrdinates, viewTables } from "./solve.js";

export const MOST_STREAMS = 512;

const STREAMS = {
  description: "The number of streams in both hemispheres together: an even number.",
  check: (streams: number) =>
    v.between(2, MOST_STREAMS)(streams) ??
    (streams % 2 === 0 ? undefined : `must be even, not ${streams}`),
  knownAs: ["nstr", "NQuad", "num_streams"],
};

export const streamsArgument = (usual: number): DefaultedArgument<number, number> =>
  argument(v.Index, { ...STREAMS, default: usual });

const checkedStreams = argument(v.Index, {
  ...STREAMS,
  description: `${STREAMS.description} By default ${DEFAULT_STREAMS}, with a warning if a trial at one frequency finds them too few. A number that is given is not tried.`,
  optional: true,
});

const REFERENCES = [
  "Stamnes, Tsay, Wiscombe and Jayaweera (1988), Applied Optics 27, 2502",
  "Wiscombe (1977), The delta-M method, J. Atmos. Sci. 34, 1408",
  "Nakajima and Tanaka (1988), JQSRT 40, 51",
  "Dahlback and Stamnes (1991), Planet. Space Sci. 39, 671",
  "Siewert (2000), JQSRT 64, 227",
];

function checkSources(
  medium: v.ScatteringMedium,
  sunZenith: number | undefined,
  context: MethodContext,
): void {
  if (sunZenith === undefined && !medium.thermal && !medium.sky) {
    throw new InputError("nothing shines: there is no sun, and the medium has no thermal source", {
      hint: "Call sunFromAngles, or give the surface a temperature.",
    });
  }
  if (sunZenith !== undefined && sunZenith >= 90 && !medium.ellipsoid)
    context.warn(
      "the sun is below the horizon of a plane-parallel medium, so it gives no light; twilight needs a spherical one",
    );
}

export const spectral_fluxDiscreteOrdinates = defineSolver({
  name: "spectral_fluxDiscreteOrdinates",
  description: `Computes direct, diffuse and actinic fluxes at every level by discrete ordinates.

The sources are the sun, at the place where its angles hold, and the medium's thermal and sky
radiances. Each layer is taken as homogeneous, and forward peaks are truncated by delta-M scaling on
double-Gauss streams.

In a spherical medium the beam is attenuated through shells, so the sun may be below the horizon.
The diffuse light is that of a round planet which has the same solar zenith angle everywhere. As in
\`spectral_fluxEmission\`, \`up\` and \`down\` are then per area of the ground, so that their differences
are the energy that a layer keeps. A mirrored beam counts as upward flux.`,
  outputs: [v.spectral_flux],
  inputs: [v.scattering_medium, optional(v.surface_reflection), optional(v.sun), ...PATCHY_INPUTS],
  arguments: {
    streams: checkedStreams,
    polarised: argument(v.Flag, {
      description: "Whether to follow the light's polarisation, which changes fluxes a little.",
      default: false,
    }),
  },
  references: REFERENCES,
  knownAs: ["DISORT", "cdisort", "pydisort", "disort_spectral_flux_fieldCalc"],
  solver: {
    title: "discrete ordinates",
    kind: "flux",
    uses: ["particle_scattering", "scattered_sunlight", "thermal"],
  },
  run(inputs, context) {
    const { scattering_medium: medium, sun, streams = DEFAULT_STREAMS, polarised } = inputs;
    checkSources(medium, sun?.los[0], context);
    const problem = {
      medium,
      reflection: groundOf(inputs, context),
      beam: sun && { zenith: sun.los[0], irradiance: solarIrradiance(sun, medium.frequency) },
      latitude: sun?.pos[1],
      streams,
      polarised,
    };
    const { flux } = solveOrdinates(context.compute, problem);
    if (inputs.streams === undefined) warnOfDefaults(problem, [], { flux }, context);
    return { spectral_flux: flux };
  },
});

/** The estimated relative error that draws a warning: half of what two solvers may differ by. */
const MOST_CURVATURE_ERROR = 0.005;

function warnOfCurvature(
  observers: readonly v.Observer[],
  groups: readonly ObserverGroup[],
  errors: Float64Array,
  context: SolverContext,
): void {
  const twilight = twilightAt(extent(groups.map(({ sunZenith }) => sunZenith))[1]);
  const [, error] = extent(errors);
  if (twilight) return context.omits("twilight", twilight);
  if (!(error > MOST_CURVATURE_ERROR)) return;
  const { los } = observers[errors.indexOf(error)];
  context.omits(
    "twilight",
    `the change of the sun's height from place to place, which through the planet's curvature changes the view at zenith angle ${formatNumber(los[0])} by roughly ${formatNumber(100 * error, 1)} %`,
  );
}

export const spectral_radianceDiscreteOrdinates = defineSolver({
  name: "spectral_radianceDiscreteOrdinates",
  description: `Computes radiances at any altitude and angle by discrete ordinates, with analytic Jacobians.

It solves the problem of \`spectral_fluxDiscreteOrdinates\`, and integrates the source function along
each view. Single scattering uses the whole phase matrix. Within 20 degrees of the sun, multiple
scattering in the forward peak uses it too. The sun's disc and its mirror image are left out.

If \`polarised\`, Q and U are as in \`spectral_radianceMonteCarlo\`. V is not followed, and is zero.

In a spherical medium each view crosses the shells at its true angles, and single scattering has the
sun's own angle at each of its points. The diffuse light follows the planet's curvature too, but with
one solar zenith angle: that where a downward view meets the ground, or where an upward view starts.
A warning gives the error of this when it is about 0.5 % or more. Observers who see the sun at
different zenith angles are solved apart. A view past the limb is an error.

One adjoint solution for each view and Stokes component gives every Jacobian except that by \`pointing\`.`,
  outputs: [v.spectral_radiance, v.spectral_radiance_jacobian],
  inputs: [
    v.scattering_medium,
    optional(v.surface_reflection),
    optional(v.sun),
    v.ray_path_observers,
    v.jacobian_targets,
    optional(v.measurement_sensor),
    ...PATCHY_INPUTS,
  ],
  arguments: {
    streams: checkedStreams,
    polarised: argument(v.Flag, {
      description:
        "Whether to give Q and U besides I. By default it does if the ground polarises, or if " +
        "`measurement_sensor` has a polarised channel. Without it I is off by up to 11 % in the ultraviolet, of which the trial of the default `streams` warns.",
      optional: true,
      knownAs: ["num_stokes", "stokes_dim"],
    }),
    curved_views: argument(v.Flag, {
      description:
        "Turn it off to let views and diffuse light keep their angles through all layers of a " +
        "spherical medium, as they do in pseudo-spherical programs.",
      default: true,
    }),
  },
  references: REFERENCES,
  knownAs: ["DISORT", "cdisort", "disort_spectral_radiance_fieldCalc", "EngineDO", "VLIDORT"],
  solver: {
    title: "discrete ordinates",
    kind: "radiance",
    uses: [
      "particle_scattering",
      "scattered_sunlight",
      "ground_light",
      "thermal",
      "polarisation",
      "horizon",
    ],
    measures: ["twilight"],
    analytic: ["profile", "surface"],
  },
  run(inputs, context) {
    const { scattering_medium: medium, ray_path_observers: observers, sun } = inputs;
    const { frequency } = medium;
    const reflection = groundOf(inputs, context);
    const sensor = inputs.measurement_sensor;
    const polarised =
      inputs.polarised ??
      (polarises(reflection, frequency) || (sensor !== undefined && hasPolarisedChannels(sensor)));
    const targets = targetsOf(inputs, () => reflection, context);
    const derivatives = targets.map(({ derivative }) => derivative);
    const problem = {
      medium,
      reflection,
      streams: inputs.streams ?? DEFAULT_STREAMS,
      polarised,
      derivatives,
      pseudoSpherical: !inputs.curved_views,
    };
    const irradiance = sun && solarIrradiance(sun, frequency);
    const tables = viewTables(problem, observers.length, polarised ? STOKES_COMPONENTS : 1);
    const groups = groupObservers(medium, observers, sun);
    const errors = new Float64Array(observers.length);
    const isScalarByDefault = !polarised && inputs.polarised === undefined;
    let isSettled = inputs.streams !== undefined;
    for (const { sunZenith: zenith, latitude, rays, views } of groups) {
      checkSources(medium, sun && zenith, context);
      const lit = { ...problem, beam: irradiance && { zenith, irradiance }, latitude };
      const own = { ...tables, rays };
      const { flux, curvatureError } = solveOrdinates(context.compute, lit, views, own);
      isSettled ||= warnOfDefaults(lit, views, { flux, tables: own }, context, isScalarByDefault);
      rays.forEach((ray, view) => (errors[ray] = curvatureError[view]));
    }
    if (medium.ellipsoid) warnOfCurvature(observers, groups, errors, context);
    const blocks = targets.map(({ block }) => block);
    return radianceOutputs(observers, frequency, tables.radiance, blocks, tables.jacobian);
  },
});
