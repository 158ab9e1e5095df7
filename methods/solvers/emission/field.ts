import {
  absorption_agenda,
  ray_path_observer_agenda,
  surface_optics_agenda,
} from "../../../agendas/index.js";
import { formatNumber, formatQuantity } from "../../../engine/format.js";
import { argument, optional } from "../../../engine/index.js";
import { allocate, tensor } from "../../../engine/math/arrays.js";
import { DEGREE } from "../../../engine/math/constants.js";
import { sparseFromRows, sparseTimesDense, type SparseRow } from "../../../engine/math/sparse.js";
import type { ValuesOf } from "../../../engine/workspace/variable.js";
import * as v from "../../../variables/index.js";
import { backgroundArgument, MATTER_INPUTS } from "../../optics/index.js";
import { percent } from "../parts.js";
import { curvatureRadius, levelArea } from "../shells.js";
import { defineSolver, type Capabilities, type SolverContext } from "../solver.js";
import { sceneOf, spacing } from "./arguments.js";
import { backdropOf, pathsOf } from "./ground.js";
import {
  actinicRow,
  fluxErrorRow,
  fluxRow,
  radianceErrorRow,
  radianceRow,
  sampleLevels,
  type LevelSamples,
} from "./level-samples.js";
import { Medium } from "./medium.js";
import { RayFollower } from "./ray-follower.js";
import { ALTITUDE_SLACK } from "./slabs.js";

const INPUTS = [
  v.ray_paths,
  v.frequency_grid,
  v.atmospheric_field,
  v.surface_field,
  ...MATTER_INPUTS,
  optional(v.surface_reflection),
  absorption_agenda,
  surface_optics_agenda,
  optional(ray_path_observer_agenda),
] as const;

const ARGUMENTS = {
  altitude: argument(v.Vector, {
    description: "The altitudes of the result. By default the surface and the levels above it.",
    unit: "m",
    optional: true,
    check: v.ascending,
    plausible: v.plausible.height,
  }),
  spacing,
  background_temperature: backgroundArgument,
};

const solver: Capabilities = {
  title: "emission",
  kind: "flux",
  uses: ["thermal"],
  measures: ["particle_scattering"],
  tolerates: ["surface_map", "component_cover"],
  unaffectedBy: ["twilight"],
};

const ASSUMPTION = `The paths are those of \`ray_path_observersFieldProfilePseudo2D\`. The atmosphere is taken to be the
same all round the planet, so a ray samples the radiance wherever it crosses a level.`;

/** The grounds whose reflectance factor may be infinite at the horizon. */
const UNBOUNDED = ["uniform", "rpv", "model"];
/** The cosine of incidence below which a ray grazes the ground. */
const GRAZING = 1e-3;

/**
 * The paths as the ground is to see them. A grazing ray stands for all directions up to the next ray's,
 * so it gets a third of that ray's cosine. The flux of a reflectance factor of 1/cosine is then exact.
 */
function withGrazingRaised(paths: readonly v.RayPath[]): v.RayPath[] {
  const cosines = paths.map(({ endsIn, zenith }) =>
    endsIn === "space" ? 1 : Math.cos(zenith[zenith.length - 1] * DEGREE),
  );
  const raised = Math.acos(Math.min(...cosines.filter((mu) => mu > GRAZING)) / 3) / DEGREE;
  return paths.map((path, ray) =>
    cosines[ray] > GRAZING ? path : { ...path, zenith: path.zenith.with(-1, raised) },
  );
}

/** The relative error from the spacing of the rays that draws a warning. */
const MOST_SAMPLING_ERROR = 5e-4;
/** The signs of the cosine of a view's zenith angle: up, and then down. */
const SIDES = [1, -1] as const;

interface LevelSums {
  readonly rows: readonly SparseRow[];
  /** The errors of the rows, in their order. They may stop short, or go round again with a second estimate. */
  readonly errors: readonly SparseRow[];
  /** An error is a share of its sum, or of this much of the largest sum if that is more. */
  readonly floor: number;
  nameOf(row: number): string;
}

/** The largest relative error in a block of frequencies. Both tables are [row, frequency]. */
function worstError(
  sums: Float64Array,
  errors: Float64Array,
  count: number,
  floor: number,
): { share: number; row: number } {
  const least = new Float64Array(count);
  sums
    .subarray(0, errors.length)
    .forEach((sum, i) => (least[i % count] = Math.max(least[i % count], floor * sum)));
  let worst = { share: 0, row: 0 };
  errors.forEach((error, i) => {
    const at = i % sums.length;
    const share = Math.abs(error) / Math.max(sums[at], least[i % count]);
    if (share > worst.share && share < Infinity) worst = { share, row: Math.floor(at / count) };
  });
  return worst;
}

/** The sums that `sumsOf` makes of the levels' samples, as [row, frequency]. */
async function sumsAtLevels(
  inputs: ValuesOf<typeof INPUTS> & {
    altitude?: Float64Array;
    spacing: number;
    background_temperature: number;
  },
  sumsOf: (samples: readonly LevelSamples[]) => LevelSums,
  context: SolverContext,
): Promise<{ altitude: Float64Array; sums: Float64Array }> {
  const { ray_paths, frequency_grid, atmospheric_field, surface_field } = inputs;
  const ground = surface_field.altitude;
  const altitude =
    inputs.altitude ??
    Float64Array.of(
      ground,
      ...atmospheric_field.altitude.filter((z) => z > ground + 2 * ALTITUDE_SLACK),
    );
  const isUnbounded = UNBOUNDED.includes(inputs.surface_reflection?.type ?? "");
  const seen = isUnbounded ? withGrazingRaised(ray_paths) : ray_paths;
  const backdrop = { ...(await backdropOf(seen, inputs, context)), paths: ray_paths };
  const scene = sceneOf({ ...inputs, jacobian_targets: [] }, context);
  const cut = { ...inputs, breaks: [...altitude] };
  const paths = pathsOf(backdrop);
  const { sums, error, name } = await Medium.along(paths, cut, scene, context, async (medium) => {
    const sight = new RayFollower(
      medium,
      backdrop,
      { ...inputs, extinction: "parabolic", source_order: 2 },
      false,
    );
    const { probes, samples } = sampleLevels(ray_paths, sight.bundle.pieces, altitude);
    const wanted = sumsOf(samples);
    const operator = sparseFromRows([...wanted.rows, ...wanted.errors], probes.probeCell.length);
    const rows = wanted.rows.length;
    let worst = { share: 0, row: 0 };
    const sums = allocate([rows, frequency_grid.length], "a radiation field");
    await medium.forEachBlock(sight.resultNumbers + operator.columns + 3 * rows, (block) => {
      const count = block.frequency.length;
      const part = sparseTimesDense(operator, sight.see(block, probes)[0].probed, count);
      for (let row = 0; row < rows; row++)
        sums.set(
          part.subarray(row * count, (row + 1) * count),
          row * frequency_grid.length + block.first,
        );
      const own = worstError(
        part.subarray(0, rows * count),
        part.subarray(rows * count),
        count,
        wanted.floor,
      );
      if (own.share > worst.share) worst = own;
    });
    return { sums, error: worst.share, name: wanted.nameOf(worst.row) };
  });
  if (error > MOST_SAMPLING_ERROR) {
    context.warn(
      `more rays would change ${name} by roughly ${percent(error)}. ` +
        "Give ray_path_observersFieldProfilePseudo2D a larger nup, nlimb and ndown: the error falls as their square",
      "the spacing of a field's rays",
    );
  }
  return { altitude, sums };
}

export const spectral_radiance_fieldEmission = defineSolver({
  name: "spectral_radiance_fieldEmission",
  description: `Computes the thermal radiance at every level of a profile, in any direction.

${ASSUMPTION} Between the samples it is linear in the cosine of the zenith angle, so the error
falls as the square of their spacing. A warning gives its size when that is over 0.05 %.`,
  outputs: [v.spectral_radiance_field],
  inputs: INPUTS,
  solver,
  arguments: {
    zenith: argument(v.Vector, {
      description: "The zenith angles in which to look: 0 is up, 180 down.",
      unit: "deg",
      check: v.between(0, 180),
    }),
    ...ARGUMENTS,
  },
  knownAs: ["spectral_radiance_fieldClearskyPlaneParallel"],
  async run(inputs, context) {
    const { zenith, frequency_grid } = inputs;
    const sumsOf = (samples: readonly LevelSamples[]): LevelSums => {
      const views = samples.flatMap((level) =>
        Array.from(zenith, (angle) => ({ level, angle, cosine: Math.cos(angle * DEGREE) })),
      );
      return {
        rows: views.map(({ level, cosine }) => radianceRow(level, cosine)),
        errors: SIDES.flatMap((side) =>
          views.map(({ level, cosine }) => radianceErrorRow(level, cosine, side)),
        ),
        floor: 0.01,
        nameOf: (row) =>
          `the radiance at ${formatQuantity(views[row].level.altitude, "m")} and zenith angle ${formatNumber(views[row].angle)}`,
      };
    };
    const { altitude, sums } = await sumsAtLevels(inputs, sumsOf, context);
    return {
      spectral_radiance_field: {
        grids: [
          { name: "altitude", unit: "m", values: altitude },
          { name: "zenith_angle", unit: "deg", values: zenith },
          { name: "frequency", unit: "Hz", values: frequency_grid },
        ],
        data: tensor([altitude.length, zenith.length, frequency_grid.length], sums),
        unit: v.RADIANCE_UNITS.radiance,
      },
    };
  },
});

export const spectral_fluxEmission = defineSolver({
  name: "spectral_fluxEmission",
  description: `Computes thermal fluxes at every level of a spherical atmosphere, without scattering.

${ASSUMPTION} The error falls as the square of the observers' spacing in angle. A warning gives its size
when that is over 0.05 % of the largest flux.

Levels grow in area with altitude. By default \`up\` and \`down\` are per area of the ground, so that
their differences are the energy that a layer keeps. \`heating_rateFromBandFlux\` takes either area.

Use a sphere for heating rates above the stratosphere: an ellipsoid's curvature changes along the
rays, which shows as a small flux divergence.`,
  outputs: [v.spectral_flux],
  inputs: INPUTS,
  solver,
  arguments: {
    per_area_of: argument(v.choice(["ground", "level"]), {
      description:
        "The area that `up` and `down` are per. `level` gives what a radiometer there measures.",
      default: "ground",
    }),
    ...ARGUMENTS,
  },
  knownAs: ["spectral_flux_profileFromPathField", "flux_profileFromPathField"],
  async run(inputs, context) {
    const { frequency_grid: frequency, ray_paths, surface_field, per_area_of } = inputs;
    const { pos, los } = ray_paths[0].observer;
    const radius = curvatureRadius(surface_field.ellipsoid, pos[1], los[1]);
    const isPerLevel = per_area_of === "level";
    const areaAt = (z: number): number => levelArea(radius, surface_field.altitude, z);
    const scaleAt = (z: number): number => (isPerLevel ? 1 : areaAt(z));
    const sumsOf = (samples: readonly LevelSamples[]): LevelSums => {
      const rowsBy = (rule: typeof fluxErrorRow): SparseRow[] =>
        SIDES.flatMap((side) => samples.map((level) => rule(level, side, scaleAt(level.altitude))));
      return {
        rows: [...rowsBy(fluxRow), ...samples.map(actinicRow)],
        errors: rowsBy(fluxErrorRow),
        floor: 1,
        nameOf: () => "the fluxes",
      };
    };
    const { altitude, sums } = await sumsAtLevels(inputs, sumsOf, context);
    const shape = [altitude.length, frequency.length];
    const size = sums.length / 3;
    const [down, up, actinic] = [0, 1, 2].map((i) =>
      tensor(shape, sums.subarray(i * size, (i + 1) * size)),
    );
    const areas = { levelArea: altitude.map(areaAt), ...(isPerLevel && { isPerLevel }) };
    const parts = { direct: tensor(shape), down, up, actinic };
    return { spectral_flux: { frequency, altitude, ...parts, ...areas } };
  },
});
