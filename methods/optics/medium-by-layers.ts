// A medium from given numbers.
import { scattering_medium_agenda } from "../../agendas/index.js";
import { argument, defineMethod, InputError, type Tensor } from "../../engine/index.js";
import { allocate, sameItems, tensor } from "../../engine/math/arrays.js";
import type { OptionalArgument } from "../../engine/workspace/variable.js";
import * as v from "../../variables/index.js";
import { thermalSource } from "./sources/thermal.js";

/** A new [rows, frequencies] array from one that may have a single row or column. */
function broadcast(given: Tensor, rows: number, frequencies: number, name: string): Tensor {
  const [height, width] = given.shape;
  if ((height !== 1 && height !== rows) || (width !== 1 && width !== frequencies)) {
    throw new InputError(`${name} is ${height} x ${width}, but must be ${rows} x ${frequencies}`, {
      argument: name,
      hint: "Rows run from the ground up, and columns along frequency_grid. One row or column serves for all.",
    });
  }
  const data = allocate([rows, frequencies], "a medium");
  for (let row = 0; row < rows; row++) {
    const from = height === 1 ? 0 : row * width;
    if (width === 1) data.fill(given.data[from], row * frequencies, (row + 1) * frequencies);
    else data.set(given.data.subarray(from, from + width), row * frequencies);
  }
  return tensor([rows, frequencies], data);
}

export const scattering_mediumInit = defineMethod({
  name: "scattering_mediumInit",
  description: "Begins an empty medium, to which components are then added.",
  outputs: [v.scattering_medium],
  inputs: [v.frequency_grid],
  arguments: {
    altitude: argument(v.Vector, {
      description: "The levels, from the ground up.",
      unit: "m",
      check: (levels) => (levels.length < 2 ? "needs at least two levels" : v.ascending(levels)),
      plausible: v.plausible.height,
    }),
    radius: argument(v.Numeric, {
      description: "The planet's radius at altitude 0. Without it the medium is plane-parallel.",
      unit: "m",
      plausible: v.plausible.planetRadius,
      optional: true,
      check: v.positive,
    }),
  },
  run({ frequency_grid: frequency, altitude, radius }) {
    if (radius !== undefined && radius + altitude[0] <= 0)
      throw new InputError("the ground lies below the planet's centre", { argument: "altitude" });
    const shape =
      radius === undefined ? {} : { ellipsoid: { equatorialRadius: radius, polarRadius: radius } };
    return {
      scattering_medium: { frequency, altitude, ...shape, components: [], derivatives: [] },
    };
  },
});

/** How a component scatters. */
const scatteringArguments = {
  single_scattering_albedo: argument(v.SpectralProfile, {
    description: "The share of the extinction that is scattered.",
    unit: "1",
    check: ({ data }) => v.between(0, 1)(data),
    knownAs: ["ssa"],
  }),
  phase: argument(v.PhaseFunction, { description: "The phase function." }),
  name: argument(v.Text, {
    description: "A name for files and plots. By default the component's number.",
    optional: true,
    check: v.componentName,
  }),
};

function scatteredPart(extinction: Tensor, albedo: Tensor): Tensor {
  // Gases scatter all or nothing, which needs no products.
  const share = albedo.data.length === 1 && albedo.data[0];
  if (share === 1) return extinction;
  if (share === 0) return tensor(extinction.shape);
  const [{ data }, [rows, frequencies]] = [extinction, extinction.shape];
  const scattered = broadcast(albedo, rows, frequencies, "single_scattering_albedo").data;
  for (let i = 0; i < data.length; i++) scattered[i] *= data[i];
  return tensor(extinction.shape, scattered);
}

function withComponent(
  medium: v.ScatteringMedium,
  { profile, extinction }: Pick<v.ScatteringComponent, "profile" | "extinction">,
  given: { single_scattering_albedo: Tensor; phase: v.PhaseFunction; name?: string },
): v.ScatteringMedium {
  const { phase, name = `component_${medium.components.length + 1}` } = given;
  if (medium.components.some((other) => other.name === name))
    throw new InputError(`the medium already has a component ${name}`, { argument: "name" });
  const scattering = scatteredPart(extinction, given.single_scattering_albedo);
  const component = { name, profile, extinction, scattering, phase };
  return { ...medium, components: [...medium.components, component] };
}

export const scattering_mediumAddLayers = defineMethod({
  name: "scattering_mediumAddLayers",
  description: `Adds a component that is homogeneous within each layer.

Components that share a layer are blended. For layers with different phase functions, add a
component for each, with no optical depth in the others.`,
  outputs: [v.scattering_medium],
  inputs: [v.scattering_medium],
  arguments: {
    optical_depth: argument(v.SpectralProfile, {
      description: "The vertical extinction optical depth of each layer, from the ground up.",
      unit: "1",
      check: ({ data }) => v.atLeast(0)(data),
      knownAs: ["tau", "dtauc"],
    }),
    ...scatteringArguments,
  },
  run({ scattering_medium: medium, optical_depth, ...given }) {
    const { altitude, frequency } = medium;
    const extinction = broadcast(
      optical_depth,
      altitude.length - 1,
      frequency.length,
      "optical_depth",
    );
    const { data } = extinction;
    for (let layer = 0, i = 0; layer < altitude.length - 1; layer++) {
      const thickness = altitude[layer + 1] - altitude[layer];
      for (const end = i + frequency.length; i < end; i++) data[i] /= thickness;
    }
    return { scattering_medium: withComponent(medium, { profile: "layers", extinction }, given) };
  },
});

export const scattering_mediumAddLevels = defineMethod({
  name: "scattering_mediumAddLevels",
  description: "Adds a component whose extinction and scattering are linear between levels.",
  outputs: [v.scattering_medium],
  inputs: [v.scattering_medium],
  arguments: {
    extinction: argument(v.SpectralProfile, {
      description: "The extinction coefficient at each level, from the ground up.",
      unit: "1/m",
      plausible: v.plausible.extinction,
      check: ({ data }) => v.atLeast(0)(data),
    }),
    ...scatteringArguments,
  },
  run({ scattering_medium: medium, extinction: profile, ...given }) {
    const extinction = broadcast(
      profile,
      medium.altitude.length,
      medium.frequency.length,
      "extinction",
    );
    return { scattering_medium: withComponent(medium, { profile: "levels", extinction }, given) };
  },
});

export const scattering_mediumSetTemperature = defineMethod({
  name: "scattering_mediumSetTemperature",
  description:
    "Makes the medium and the ground emit. The Planck radiance is linear in optical depth within a layer.",
  outputs: [v.scattering_medium],
  inputs: [v.scattering_medium],
  arguments: {
    temperature: argument(v.Vector, {
      description: "The temperature of each level, from the ground up.",
      unit: "K",
      plausible: v.plausible.temperature,
      check: v.atLeast(0),
    }),
    surface_temperature: argument(v.Numeric, {
      description: "The temperature of the ground.",
      unit: "K",
      plausible: v.plausible.temperature,
      check: v.atLeast(0),
    }),
  },
  run({ scattering_medium: medium, temperature, surface_temperature }) {
    if (temperature.length !== medium.altitude.length) {
      const reason = `there are ${temperature.length} temperatures, but ${medium.altitude.length} levels`;
      throw new InputError(reason, { argument: "temperature" });
    }
    const thermal = thermalSource(medium.frequency, temperature, surface_temperature);
    const surface = { ...medium.surface, temperature: surface_temperature, isAssumed: false };
    return { scattering_medium: { ...medium, thermal, surface } };
  },
});

function radianceArgument(
  description: string,
): OptionalArgument<Tensor, v.MatrixInput | v.VectorInput> {
  return argument(v.SpectralProfile, {
    description,
    unit: "W/(m2 sr Hz)",
    optional: true,
    check: ({ data }) => v.atLeast(0)(data),
  });
}

export const scattering_mediumSetSources = defineMethod({
  name: "scattering_mediumSetSources",
  description:
    "Sets diffuse sources as radiances, such as Planck functions that are integrated over bands. " +
    "A source that is left out stays as it was.",
  outputs: [v.scattering_medium],
  inputs: [v.scattering_medium],
  arguments: {
    planck: radianceArgument("The Planck radiance at each level, from the ground up."),
    surface_planck: radianceArgument("The Planck radiance of the ground: one number, or one row."),
    sky: radianceArgument("Isotropic radiance that enters at the top: one number, or one row."),
  },
  run({ scattering_medium: medium, planck: levels, surface_planck, sky }) {
    const [rows, count] = [medium.altitude.length, medium.frequency.length];
    if (!levels !== !surface_planck)
      throw new InputError("planck and surface_planck go together", {
        argument: levels ? "planck" : "surface_planck",
      });
    const thermal = levels &&
      surface_planck && {
        levels: broadcast(levels, rows, count, "planck"),
        surface: broadcast(surface_planck, 1, count, "surface_planck").data,
      };
    return {
      scattering_medium: {
        ...medium,
        ...(thermal && { thermal }),
        // The ground's radiance no longer follows from a temperature.
        ...(thermal &&
          medium.surface && {
            surface: { ...medium.surface, temperature: undefined, isAssumed: false },
          }),
        ...(sky && { sky: broadcast(sky, 1, count, "sky").data }),
      },
    };
  },
});

export const scattering_mediumFromAgenda = defineMethod({
  name: "scattering_mediumFromAgenda",
  description: "Makes the medium at `frequency_grid` with `scattering_medium_agenda`.",
  outputs: [v.scattering_medium],
  inputs: [v.frequency_grid, v.jacobian_targets, scattering_medium_agenda],
  async run({ scattering_medium_agenda, ...inputs }, context) {
    const made = await context.call(scattering_medium_agenda, inputs);
    if (!sameItems(made.scattering_medium.frequency, inputs.frequency_grid))
      throw new InputError(
        "scattering_medium_agenda made a medium for other frequencies than frequency_grid",
      );
    return made;
  },
});
