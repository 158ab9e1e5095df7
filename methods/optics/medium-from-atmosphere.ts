// The scene's optics on levels, for the solvers that scatter.
import { absorption_agenda } from "../../agendas/index.js";
import { formatQuantity } from "../../engine/format.js";
import { argument, defineMethod, InputError, optional } from "../../engine/index.js";
import { extent, rowOf, tensor } from "../../engine/math/arrays.js";
import { linspace, sortedUnique } from "../../engine/math/grids.js";
import * as v from "../../variables/index.js";
import { planck, planckSlope } from "../../variables/optics/planck.js";
import { airAt, topOf } from "../atmosphere/index.js";
import { unmodelledAbsorbers } from "../spectroscopy/index.js";
import { rayleighArgument } from "./constituents/rayleigh.js";
import { fastestOf, MOTION_INPUTS, windComponentOf } from "./doppler.js";
import { dopplerTables } from "./moving-medium.js";
import { warmingByLift } from "./lift.js";
import { MATTER_INPUTS, Scene, type Optics } from "./scene.js";
import { LINEAR_SOURCE, softEdgeCuts } from "./soft-edges.js";
import { backgroundArgument, glows, planckTable, thermalSource } from "./sources/thermal.js";
import { scalarTargets } from "./surfaces/ground.js";
import { statedGround } from "./surfaces/stated.js";
import { pointScale, type Profile } from "./targets.js";

/** The planet of a spherical medium. */
export function ellipsoidFor(inputs: {
  readonly scattering_geometry: string;
  readonly surface_field: v.SurfaceField | undefined;
}): v.Ellipsoid | undefined {
  if (inputs.scattering_geometry !== "spherical") return undefined;
  if (inputs.surface_field) return inputs.surface_field.ellipsoid;
  throw new InputError("a spherical medium needs surface_field", {
    hint: "Call surface_fieldEllipsoid, or set scattering_geometry to plane_parallel.",
  });
}

/** m */
const EVEN_SPACING = 500;
/** m at a height above the ground. It keeps Earth's clear air within 0.05 K of convergence. */
const gradedSpacing = (height: number): number =>
  Math.min(EVEN_SPACING, 125 * Math.exp(height / 22e3));
/** Hz. Below it, emission counts enough for graded levels. */
const THERMAL_RANGE = 1e14;

/** A profile gets at least this many layers, but no more than so many between two of its own altitudes. */
const [PROFILE_LAYERS, MOST_PARTS] = [16, 8];

/**
 * Extra levels within a coarse profile. Solvers take a layer as evenly mixed, with emission that is
 * linear in optical depth, and a thick layer of a profile is neither.
 */
function resolved(profile: ArrayLike<number> = []): number[] {
  const parts = Math.min(MOST_PARTS, Math.ceil(PROFILE_LAYERS / (profile.length - 1)));
  return Array.from(profile)
    .slice(1)
    .flatMap((top, i) => Array.from(linspace(profile[i], top, parts + 1)));
}

/** From the ground up: the atmosphere's levels and the kinks, with more between them. */
function levelsOf(
  field: v.AtmField,
  kinks: readonly number[],
  ground: number,
  spacingAt: (height: number) => number,
): Float64Array {
  const bounds = sortedUnique(
    [ground, ...field.altitude, ...kinks].filter((z) => z >= ground && z <= topOf(field)),
  );
  const filled = Array.from(bounds.subarray(1), (upper, i) => {
    const parts = Math.ceil(((upper - bounds[i]) / spacingAt(bounds[i] - ground)) * (1 - 1e-12));
    return Array.from(linspace(bounds[i], upper, parts + 1));
  });
  return sortedUnique(filled.flat());
}

/** The levels that an emitting medium needs besides those of `air`. */
function edgeCuts(air: v.AtmPoints, { components, gas: { frequency } }: Optics): number[] {
  const absorptionAt = (level: number, f: number): number => {
    const at = level * frequency.length + f;
    return components.reduce((k, one) => k + one.extinction[at] - (one.scattering?.[at] ?? 0), 0);
  };
  const temperatureAt = (level: number): number => air.temperature[level];
  const levels = { altitude: air.altitude, frequency, temperatureAt, absorptionAt };
  return softEdgeCuts(levels, LINEAR_SOURCE);
}

function derivativeOf(
  { target, block, triangles, columnScale }: Profile,
  { components, gas }: Optics,
  air: v.AtmPoints,
  field: v.AtmField,
  emits: boolean,
): v.MediumDerivative {
  const shape = [air.altitude.length, gas.frequency.length];
  const changes = components.flatMap(({ derivatives }, component) => {
    const slope = derivatives.get(target.quantity);
    if (!slope) return [];
    const scattering = slope.scattering && tensor(shape, slope.scattering);
    return {
      component,
      extinction: tensor(shape, slope.extinction),
      ...(scattering && { scattering }),
    };
  });
  const levelScale = pointScale(target, air);
  const lifts = target.quantity === v.LEVEL_ALTITUDE;
  const warms = emits && (lifts || target.quantity === v.TEMPERATURE);
  const slopes = warms && planckTable(gas.frequency, air.temperature, planckSlope);
  if (slopes && lifts)
    warmingByLift(field, air.altitude).forEach((warming, level) =>
      rowOf(slopes, level).set(rowOf(slopes, level).map((slope) => slope * warming)),
    );
  return {
    ...block,
    target,
    triangles,
    changes,
    ...(columnScale && { columnScale }),
    ...(levelScale && { levelScale }),
    ...(slopes && { planck: slopes }),
  };
}

export const scattering_mediumFromAtmosphere = defineMethod({
  name: "scattering_mediumFromAtmosphere",
  description: `Makes the medium from the scene: the gas absorption of \`absorption_agenda\`, Rayleigh
scattering with depolarisation, \`scattering_particles\` and \`constituents\`.

Extinction is linear between levels at most \`spacing\` apart. With a scale height $H$ that
overstates optical depths by $(\\mathrm{spacing}/H)^2/12$, which at 500 m is 0.04 % for Earth's air and 0.5 % for its water vapour.
Each constituent's own altitudes are levels too. Unless \`spacing\` is given, a constituent with few
altitudes is divided further into 16 layers, with at most 8 between two of its altitudes. In a medium that emits
beyond 3 um, a layer whose absorption changes steeply is cut until its error is about 0.02 K.

The air, the ground and the cosmic background emit. A ground without a temperature takes that of
the lowest air, and a solver warns if that matters. The medium also records the ground that
\`surface_optics_agenda\` or the emissivity of \`surface_field\` describes.

With \`wind_field\` or \`observer_velocity\`, it also holds the gases' absorption at the Doppler shifts of
\`ray_path_observers\`, so set those first.

Below 4 um a warning names the gases in the atmosphere that have bands at these wavelengths, but no
data in \`absorption_agenda\`.`,
  outputs: [v.scattering_medium],
  inputs: [
    v.frequency_grid,
    v.atmospheric_field,
    optional(v.surface_field),
    ...MATTER_INPUTS,
    v.scattering_geometry,
    v.scattering_levels,
    optional(v.surface_reflection),
    ...MOTION_INPUTS,
    optional(v.ray_path_observers),
    v.jacobian_targets,
    absorption_agenda,
  ],
  arguments: {
    spacing: argument(v.Numeric, {
      description:
        "The greatest distance between levels. By default 500 m, and in a medium that emits beyond 3 um, 125 m at the ground and growing to that by 30 km.",
      unit: "m",
      optional: true,
      check: v.atLeast(1),
      plausible: v.plausible.length,
    }),
    rayleigh: rayleighArgument,
    thermal: argument(v.Flag, {
      description:
        "Whether the air, the ground and the cosmic background emit. Turn it off for sunlight alone.",
      default: true,
    }),
    background_temperature: backgroundArgument,
  },
  knownAs: ["MolecularAtmosphere", "HeterogeneousAtmosphere"],
  async run(inputs, context) {
    const { frequency_grid: frequency, atmospheric_field: field, surface_field: surface } = inputs;
    const ellipsoid = ellipsoidFor(inputs);
    const ground = surface?.altitude ?? field.altitude[0];
    if (ground < field.altitude[0] || ground >= topOf(field)) {
      throw new InputError(
        `the surface is at ${formatQuantity(ground, "m")}, but the atmosphere covers ${field.altitude[0]} to ${topOf(field)} m`,
      );
    }
    const scalars = scalarTargets(inputs.surface_reflection, ground, ground, context);
    const hasWind =
      fastestOf({ wind_field: inputs.wind_field }) > 0 ||
      inputs.jacobian_targets.some(({ quantity }) => windComponentOf(quantity) >= 0);
    const wind = hasWind ? (inputs.wind_field ?? field).altitude : undefined;
    const scene = new Scene(inputs, { ground, rayleigh: inputs.rayleigh, scalars, wind }, context);
    const isGraded =
      inputs.scattering_levels === "graded" &&
      inputs.thermal &&
      extent(frequency)[0] < THERMAL_RANGE;
    const spacingAt = (height: number): number =>
      inputs.spacing ?? (isGraded ? gradedSpacing(height) : EVEN_SPACING);
    const resolves = inputs.scattering_levels === "graded" && inputs.spacing === undefined;
    const airWith = (kinks: readonly number[]): v.AtmPoints => {
      const profiles = resolves
        ? [sortedUnique(kinks), ...scene.matter.map(({ altitude }) => altitude)]
        : [];
      const marks = [...scene.kinks, ...kinks, ...profiles.flatMap(resolved)];
      return airAt(field, levelsOf(field, marks, ground, spacingAt));
    };
    let air = airWith([]);
    let optics = await scene.opticsAt(air, frequency);
    const { kinks = [] } = optics.gas;
    if (kinks.some((z) => z > ground && z < topOf(field) && !air.altitude.includes(z)))
      optics = await scene.opticsAt((air = airWith(kinks)), frequency);
    const cuts = resolves && isGraded ? edgeCuts(air, optics) : [];
    if (cuts.length > 0) {
      air = airAt(field, sortedUnique([...air.altitude, ...cuts]));
      optics = await scene.opticsAt(air, frequency);
    }
    scene.warnOfIdleTargets();
    const lacking = unmodelledAbsorbers(optics.gas, air);
    if (lacking.length > 0) {
      context.warn(
        `these wavelengths reach absorption bands, but absorption_agenda has no data for ${lacking.join(", ")}. ` +
          "Add lines with absorption_coefficientAddLines",
      );
    }

    const given = surface?.temperature;
    const temperature = given ?? air.temperature[0];
    const emits =
      inputs.thermal && (given !== undefined || glows(frequency, extent(air.temperature)[1]));
    const space = inputs.background_temperature;
    const stated = await statedGround(inputs, ground, context);
    const shape = [air.altitude.length, frequency.length];
    const { caveats } = optics.gas;
    const still = {
      frequency,
      altitude: air.altitude,
      components: optics.components.map(({ name, extinction, scattering, phase }) => ({
        name,
        profile: "levels" as const,
        extinction: tensor(shape, extinction),
        scattering: tensor(shape, scattering),
        phase,
      })),
      derivatives: scene.layout.profiles.map((one) => derivativeOf(one, optics, air, field, emits)),
      surface: { temperature, isAssumed: given === undefined, ...(stated && { stated }) },
      ...(ellipsoid && { ellipsoid }),
      ...(emits && { thermal: thermalSource(frequency, air.temperature, temperature) }),
      ...(inputs.thermal &&
        glows(frequency, space) && { sky: frequency.map((hertz) => planck(hertz, space)) }),
      ...(caveats && { caveats }),
    };
    const doppler = await dopplerTables(still, air, scene, inputs, context);
    return { scattering_medium: { ...still, ...(doppler && { doppler }) } };
  },
});
