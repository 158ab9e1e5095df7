import {
  anyForm,
  argument,
  defineMethod,
  InputError,
  optional,
  tensor,
} from "../../../engine/index.js";
import * as v from "../../../variables/index.js";
import { curveAt } from "../../../variables/optics/curves.js";
import {
  AZIMUTHS_IN_2D,
  LAMBERTIAN_ZENITHS,
  skyOf,
  surfaceOpticsOf,
  type SkySampling,
} from "./views.js";

const frequency = argument(v.SpectralGrid, {
  description: "The frequencies of tabulated values, which are linear in between.",
  unit: "Hz",
  optional: true,
  check: v.positive,
});

/** One value for all frequencies, or a table that must cover `frequency_grid`. */
function curveOf(
  argument: string,
  values: Float64Array,
  { frequency: table, frequency_grid }: { frequency?: Float64Array; frequency_grid: Float64Array },
): v.SpectralCurve {
  if (values.length === 1) return values[0];
  if (values.length !== table?.length) {
    throw new InputError(
      `${argument} has ${values.length} values, but frequency has ${table?.length ?? "none"}`,
      { argument },
    );
  }
  const curve = v.sortedCurve(table, values);
  curveAt(curve, frequency_grid, `the table of ${argument}`);
  return curve;
}

const UNPOLARISED = {
  outputs: [v.surface_optics],
  inputs: [v.ray_path_observers, v.frequency_grid, v.surface_field],
  arguments: {
    emissivity: argument(v.Vector, {
      description: "The emissivity at each `frequency`. By default that of `surface_field`.",
      unit: "1",
      optional: true,
      check: v.between(0, 1),
    }),
    frequency,
  },
} as const;

function unpolarised(
  type: "specular" | "lambertian",
  given: {
    ray_path_observers: readonly v.Observer[];
    surface_field: v.SurfaceField;
    frequency_grid: Float64Array;
    emissivity?: Float64Array;
    frequency?: Float64Array;
  },
  sampling?: SkySampling,
): v.SurfaceOptics {
  const table = given.emissivity ?? Float64Array.of(given.surface_field.emissivity);
  const reflected = table.map((share) => 1 - share);
  const reflection = { type, albedo: curveOf("emissivity", reflected, given) };
  return {
    ...surfaceOpticsOf(reflection, given.ray_path_observers, given.frequency_grid, sampling),
    followsField: !given.emissivity,
  };
}

export const surface_opticsBlackbody = defineMethod({
  name: "surface_opticsBlackbody",
  description: "Makes the surface a blackbody.",
  outputs: [v.surface_optics],
  inputs: [v.ray_path_observers, v.surface_field],
  knownAs: ["surfaceBlackbody"],
  run({ ray_path_observers, surface_field }, context) {
    if (surface_field.emissivity !== 1)
      context.warn(
        `the surface is a blackbody, so its emissivity of ${surface_field.emissivity} is not used`,
      );
    return {
      surface_optics: {
        emissivity: tensor([1, 1, 1], Float64Array.of(1)),
        followsField: false,
        reflection: { type: "lambertian", albedo: 0 } as const,
        ...skyOf(ray_path_observers, () => []),
      },
    };
  },
});

export const surface_opticsGrey = defineMethod({
  name: "surface_opticsGrey",
  description: `Makes the surface emit a share of a blackbody's radiance, and reflect nothing.

That is the ground of SASKTRAN's thermal engine. It breaks Kirchhoff's law, and is too dark under a bright sky.`,
  ...UNPOLARISED,
  run(given) {
    const { emissivity, followsField } = unpolarised("lambertian", given);
    const sky = skyOf(given.ray_path_observers, () => []);
    return { surface_optics: { emissivity, followsField, ...sky } };
  },
});

export const surface_opticsSpecular = defineMethod({
  name: "surface_opticsSpecular",
  description:
    "Makes the surface a flat, unpolarised mirror whose reflectivity is 1 less its emissivity.",
  ...UNPOLARISED,
  knownAs: ["surfaceFlatScalarReflectivity"],
  run: (given) => ({ surface_optics: unpolarised("specular", given) }),
});

export const surface_opticsLambertian = defineMethod({
  name: "surface_opticsLambertian",
  description: `Makes the surface reflect equally in all directions, with an albedo of 1 less its emissivity.

The downward flux is a Gauss sum over the cosine of the zenith angle.`,
  outputs: UNPOLARISED.outputs,
  inputs: [...UNPOLARISED.inputs, optional(anyForm(v.atmospheric_field))],
  arguments: {
    ...UNPOLARISED.arguments,
    zeniths: argument(v.Index, {
      description: "How many zenith angles sample the sky.",
      default: LAMBERTIAN_ZENITHS,
      check: v.between(1, 100),
    }),
    azimuths: argument(v.Index, {
      description: `How many azimuths sample the sky. By default 1, or ${AZIMUTHS_IN_2D} in a 2D atmosphere.`,
      optional: true,
      check: v.between(1, 100),
    }),
  },
  knownAs: ["surfaceLambertianSimple"],
  run(given) {
    const azimuths = given.azimuths ?? (given.atmospheric_field?.track ? AZIMUTHS_IN_2D : 1);
    return {
      surface_optics: unpolarised("lambertian", given, { zeniths: given.zeniths, azimuths }),
    };
  },
});

export const surface_opticsFresnel = defineMethod({
  name: "surface_opticsFresnel",
  description: `Makes the surface a flat dielectric, whose emission and mirrored sky are polarised.

Radiances then have four Stokes components. Q is vertical less horizontal; U and V are zero. The
\`emissivity\` of \`surface_field\` is not used.`,
  outputs: [v.surface_optics],
  inputs: [v.ray_path_observers, v.frequency_grid],
  arguments: {
    refractive_index: argument(v.Vector, {
      description: "The real part of the refractive index at each `frequency`, or one for all.",
      unit: "1",
      check: v.positive,
    }),
    imaginary_index: argument(v.Vector, {
      description: "The imaginary part at each `frequency`, or one for all.",
      unit: "1",
      default: 0,
      check: v.atLeast(0),
    }),
    frequency,
  },
  knownAs: ["surfaceFlatRefractiveIndex"],
  run(given) {
    const reflection = {
      type: "fresnel",
      refractive_index: curveOf("refractive_index", given.refractive_index, given),
      imaginary_index: curveOf("imaginary_index", given.imaginary_index, given),
    } as const;
    const optics = surfaceOpticsOf(reflection, given.ray_path_observers, given.frequency_grid);
    return { surface_optics: { ...optics, followsField: false } };
  },
});
