// How the ground redirects light, as plain data.
import { z } from "zod";
import { defineGroup, defineVariable, type Group } from "../../engine/index.js";
import { scalar, series } from "../../engine/io/dataset.js";
import { concatenate } from "../../engine/math/arrays.js";
import { indexGrid } from "../../engine/math/grids.js";
import { converting, mapOf, oneOf } from "../../engine/workspace/schema.js";
import { isRecord } from "../../engine/workspace/values.js";
import {
  atLeast,
  between,
  positive,
  strictlyBetween,
  vector,
  type VectorInput,
} from "../basic/index.js";
import type { Modelled } from "./constituents.js";
import { checked, requireAngles, requireLength, type Bounds } from "./schema-checks.js";
import { sortedCurve, spectralCurve, type SpectralCurve } from "./spectral-curve.js";
import { tagged } from "./tagged.js";
import type { Written } from "./written.js";

/** A bidirectional reflectance factor, linear between angles in degrees. */
export interface TabulatedReflection {
  readonly type: "tabulated";
  /** Zenith angles of the source, 0 to 90. */
  readonly incoming: Float64Array;
  /** Zenith angles of the viewer, 0 to 90. */
  readonly outgoing: Float64Array;
  /** Between source and viewer, 0 (backscatter) to 180. */
  readonly azimuth: Float64Array;
  /** [incoming, outgoing, azimuth], packed. */
  readonly brf: Float64Array;
}

/** Rahman, Pinty and Verstraete (1993). A negative `g` favours backscatter. */
export interface RpvReflection {
  readonly type: "rpv";
  readonly rho_0: SpectralCurve;
  readonly k: SpectralCurve;
  readonly g: SpectralCurve;
  /** The hot spot's parameter. */
  readonly rho_c: SpectralCurve;
}

/** A flat dielectric under vacuum, of refractive index n + ik. */
export interface FresnelReflection {
  readonly type: "fresnel";
  readonly refractive_index: SpectralCurve;
  readonly imaginary_index: SpectralCurve;
}

/** A polarising mirror, whose power reflectivities are linear between angles and frequencies. */
export interface MirrorReflection {
  readonly type: "mirror";
  /** Angles of incidence, 0 to 90 degrees. */
  readonly zenith: Float64Array;
  /** Hz, rising. Without it one row serves all. */
  readonly frequency?: Float64Array;
  /** [frequency, zenith], packed. */
  readonly vertical: Float64Array;
  readonly horizontal: Float64Array;
}

/**
 * A rough dielectric under vacuum. Each list has a value for each rising `frequency` (Hz), between
 * which its reflectances are linear, or else one value.
 */
export interface FacetReflection {
  readonly type: "facets";
  readonly frequency?: Float64Array;
  readonly refractive_index: Float64Array;
  readonly imaginary_index: Float64Array;
  /** The mean square of the slope, summed over both directions. */
  readonly slope_variance: Float64Array;
  /** The share of the surface that is black. */
  readonly foam: Float64Array;
}

/** `uniform` spreads reflected energy evenly over solid angle; `specular` is a mirror. */
export type Reflection =
  | { readonly type: "lambertian" | "specular" | "uniform"; readonly albedo: SpectralCurve }
  | RpvReflection
  | TabulatedReflection
  | FresnelReflection
  | FacetReflection
  | MirrorReflection;

/** A surface whose reflection a method computes for the frequencies and temperature of a run. */
export interface SurfaceModel extends Modelled {
  readonly type: "model";
}

export type Surface = Reflection | SurfaceModel;

export type ReflectionInput = Written<Reflection, "rho_c" | "imaginary_index" | "foam">;

function checkedMirror(mirror: MirrorReflection): MirrorReflection {
  const { zenith, frequency } = mirror;
  requireAngles("zenith", zenith, 90);
  for (const name of ["vertical", "horizontal"] as const) {
    const size = zenith.length * (frequency?.length ?? 1);
    requireLength(name, mirror[name], size, "combinations of frequency and angle");
  }
  if (!frequency) return mirror;
  const order = sortedCurve(frequency, indexGrid(frequency.length));
  const sorted = (table: Float64Array): Float64Array =>
    concatenate(
      Array.from(order.values, (f) => table.subarray(f * zenith.length, (f + 1) * zenith.length)),
    );
  const [vertical, horizontal] = [mirror.vertical, mirror.horizontal].map(sorted);
  return { ...mirror, frequency: order.frequency, vertical, horizontal };
}

function checkedFacets(facets: FacetReflection): FacetReflection {
  const count = facets.frequency?.length ?? 1;
  const order = facets.frequency && sortedCurve(facets.frequency, indexGrid(count));
  const lists = (["refractive_index", "imaginary_index", "slope_variance", "foam"] as const).map(
    (name) => {
      const values = facets[name];
      if (values.length !== 1) requireLength(name, values, count, "spectral positions");
      return [name, (order?.values ?? indexGrid(1)).map((i) => values[i % values.length])] as const;
    },
  );
  return { ...facets, ...Object.fromEntries(lists), ...(order && { frequency: order.frequency }) };
}

function checkedTable(table: TabulatedReflection): TabulatedReflection {
  requireAngles("incoming", table.incoming, 90);
  requireAngles("outgoing", table.outgoing, 90);
  requireAngles("azimuth", table.azimuth, 180);
  const size = table.incoming.length * table.outgoing.length * table.azimuth.length;
  requireLength("brf", table.brf, size, "combinations of angles");
  return table;
}

function reflectionForms(): Record<string, z.ZodType<Reflection>> {
  const share = spectralCurve("1", between(0, 1));
  const list = (bounds: Bounds): z.ZodType<Float64Array, VectorInput> =>
    checked(vector("1"), bounds);
  const shares = list(between(0, 1));
  const byAlbedo = mapOf({ type: oneOf(["lambertian", "specular", "uniform"]), albedo: share });
  return {
    lambertian: byAlbedo,
    specular: byAlbedo,
    uniform: byAlbedo,
    rpv: mapOf({
      type: z.literal("rpv"),
      rho_0: share,
      k: spectralCurve("1", strictlyBetween(0, 2)),
      g: spectralCurve("1", strictlyBetween(-1, 1)),
      rho_c: share.optional(),
    }).transform((given) => ({ ...given, rho_c: given.rho_c ?? given.rho_0 })),
    tabulated: mapOf({
      type: z.literal("tabulated"),
      incoming: vector("deg"),
      outgoing: vector("deg"),
      azimuth: vector("deg"),
      brf: list(atLeast(0)),
    }).transform(converting(checkedTable)),
    fresnel: mapOf({
      type: z.literal("fresnel"),
      refractive_index: spectralCurve("1", positive),
      imaginary_index: spectralCurve("1", atLeast(0)).default(0),
    }),
    facets: mapOf({
      type: z.literal("facets"),
      frequency: vector("Hz", "position").optional(),
      refractive_index: list(positive),
      imaginary_index: list(atLeast(0)).prefault(0),
      slope_variance: list(strictlyBetween(0, 1)),
      foam: shares.prefault(0),
    }).transform(converting(checkedFacets)),
    mirror: mapOf({
      type: z.literal("mirror"),
      zenith: vector("deg"),
      frequency: vector("Hz", "position").optional(),
      vertical: shares,
      horizontal: shares,
    }).transform(converting(checkedMirror)),
  };
}

export function reflectionSchema(): z.ZodType<Reflection, ReflectionInput> {
  return tagged(reflectionForms());
}

function tableUnit(key: string): string {
  if (key === "frequency") return "Hz";
  return ["incoming", "outgoing", "azimuth", "zenith"].includes(key) ? "deg" : "1";
}

const isModel = (value: unknown): value is SurfaceModel =>
  isRecord(value) &&
  value.type === "model" &&
  typeof value.method === "string" &&
  isRecord(value.given);

const AnySurface = defineGroup<Surface, ReflectionInput | SurfaceModel>({
  name: "Reflection",
  description:
    "A map with a `type`: `lambertian`, `specular` or `uniform` (`albedo`); `rpv` (`rho_0`, `k`, " +
    "`g`, and `rho_c`, by default `rho_0`); `tabulated` (zenith angles `incoming` and " +
    "`outgoing`, `azimuth` from backscatter, and `brf` with azimuth running fastest); " +
    "`fresnel` (`refractive_index`, `imaginary_index`); `facets`, which is that made rough (also `slope_variance` " +
    "and `foam`, the share that is black, each one number or one for each `frequency`; a view sees the sun's " +
    "glint of one reflection, and fluxes and the air also get the light between facets); or `mirror` (the reflectivities `vertical` " +
    "and `horizontal` at each angle of incidence `zenith`, for each optional `frequency` in turn). " +
    "An albedo, index or RPV parameter may be `{ frequency, values }`.",
  schema: () => tagged<Surface, ReflectionInput | SurfaceModel>(reflectionForms(), isModel),
  summarize(value) {
    if (value.type === "model") return value.method;
    return "albedo" in value && typeof value.albedo === "number"
      ? `${value.type}, albedo ${value.albedo}`
      : value.type;
  },
  toDataset: (value, { name }) =>
    Object.fromEntries(
      Object.entries(value.type === "model" ? { type: value.method } : value).flatMap(
        ([key, part]: [string, SpectralCurve | Float64Array | string]) => {
          const label = `${name}_${key}`;
          if (typeof part !== "object")
            return [[label, scalar(part, key === "type" ? undefined : "1")]];
          if (part instanceof Float64Array) return [[label, series(label, part, tableUnit(key))]];
          const along = `${label}_frequency`;
          return [
            [along, series(along, part.frequency, "Hz")],
            [label, series(along, part.values, "1")],
          ];
        },
      ),
    ),
});

/** For arguments, which refuse a model by their check. */
export const Reflection = AnySurface as Group<Reflection, ReflectionInput>;

export const surface_reflection = defineVariable({
  name: "surface_reflection",
  group: AnySurface,
  description: "How the ground reflects, for every solver. It emits what it absorbs.",
  knownAs: ["BSDF", "LambertianBSDF", "RPVBSDF", "BRDF"],
});
