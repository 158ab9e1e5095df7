// The medium that every scattering solver takes, and the fluxes that they give.
import { z } from "zod";
import { counted, formatRange } from "../../engine/format.js";
import {
  defineGroup,
  defineVariable,
  type DatasetVariable,
  type Tensor,
} from "../../engine/index.js";
import { series } from "../../engine/io/dataset.js";
import { rowOf, tensor, toNested } from "../../engine/math/arrays.js";
import { expecting, madeByMethods } from "../../engine/workspace/schema.js";
import { midpoints } from "../../engine/math/grids.js";
import {
  choice,
  curveFamily,
  errorSummary,
  matrix,
  vector,
  withStandardError,
  type MatrixInput,
  type VectorInput,
} from "../basic/index.js";
import {
  areaArrays,
  areaJson,
  FLUX_AREA_DESCRIPTION,
  perGroundNote,
  type FluxArea,
} from "./flux-area.js";
import type { WindField } from "../atmosphere/wind.js";
import type { Caveat } from "../spectroscopy/absorption.js";
import type { Ellipsoid } from "../geometry/position.js";
import type { JacobianBlock } from "../solvers/jacobian.js";
import type { JacobianTarget, Triangle } from "./jacobian-targets.js";
import type { PhaseFunction } from "./phase-function.js";
import type { Reflection } from "./reflection.js";

/** One kind of matter, with one phase function at all altitudes. */
export interface ScatteringComponent {
  readonly name: string;
  /** `layers`: a row for each homogeneous layer. `levels`: a row for each level, linear between. */
  readonly profile: "layers" | "levels";
  /** [row, frequency], 1/m, from the ground up. */
  readonly extinction: Tensor;
  /** [row, frequency], 1/m: the part of the extinction that is scattered. */
  readonly scattering: Tensor;
  readonly phase: PhaseFunction;
}

/** How components given on levels change with one Jacobian target. */
export interface MediumDerivative extends JacobianBlock {
  /** The derivatives of the coefficients of components[component], [level, frequency]. */
  readonly changes: readonly {
    readonly component: number;
    readonly extinction: Tensor;
    readonly scattering?: Tensor;
  }[];
  /** What was asked for. By default the quantity alone. */
  readonly target?: JacobianTarget;
  /** The shape of each column's change. By default linear between the altitudes, and 0 outside. */
  readonly triangles?: readonly Triangle[];
  /** [level]: a factor on the changes. By default 1. */
  readonly levelScale?: Float64Array;
  /** [column]: a factor on the changes. By default 1. */
  readonly columnScale?: Float64Array;
  /** The derivative of the Planck radiance, [level, frequency]. */
  readonly planck?: Tensor;
}

/** Planck radiances, in W/(m2 sr Hz). Within a layer they are linear in optical depth. */
export interface ThermalSource {
  /** [level, frequency] */
  readonly levels: Tensor;
  /** [frequency] */
  readonly surface: Float64Array;
}

/** The ground as `surface_optics_agenda` describes it, or else the emissivity of `surface_field`. */
export interface StatedGround {
  readonly reflection: Reflection;
  /** That of `surface_field`, if nothing else was stated. */
  readonly emissivity?: number;
}

/** What the scene says of the ground, besides `surface_reflection`. */
export interface MediumSurface {
  /** K */
  readonly temperature?: number;
  /** Whether that is the lowest air's, for want of the ground's own. */
  readonly isAssumed: boolean;
  readonly stated?: StatedGround;
}

/** Sets of speeds at which absorption is known, so that it can be interpolated within each. */
export interface SpeedSets {
  /** m/s: the speeds of each set in turn. They are Chebyshev's points. */
  readonly speeds: Float64Array;
  /** How many speeds a set has. */
  readonly order: number;
  /** m/s on either side of a set's middle. */
  readonly reach: number;
}

/** The motion for which a medium was made, and its first component, the gases, at the speeds of its views. */
export interface MediumDoppler extends SpeedSets {
  readonly wind_field?: WindField;
  readonly observer_velocity?: Float64Array;
  /**
   * For each speed: the absorption as [level, frequency], and then its change with each of the medium's
   * derivatives, which is empty if it is zero. There are none if the shifts change nothing.
   */
  readonly gases: readonly (readonly Float64Array[])[];
}

/** A horizontally uniform atmosphere. The first level is the ground, and above the last is vacuum. */
export interface ScatteringMedium {
  /** Hz */
  readonly frequency: Float64Array;
  /** m, rising. */
  readonly altitude: Float64Array;
  /** The planet. Without one the medium is plane-parallel. */
  readonly ellipsoid?: Ellipsoid;
  readonly components: readonly ScatteringComponent[];
  readonly thermal?: ThermalSource;
  /** [frequency], W/(m2 sr Hz): isotropic light that enters at the top. */
  readonly sky?: Float64Array;
  readonly surface?: MediumSurface;
  /** One for each profile in `jacobian_targets`. */
  readonly derivatives: readonly MediumDerivative[];
  readonly doppler?: MediumDoppler;
  /** Those of the gases' absorption, which the solver gives if its views call for them. */
  readonly caveats?: readonly Caveat[];
}

function spectralArray(rows: string, { shape, data }: Tensor, unit: string): DatasetVariable {
  return { dimensions: [rows, "frequency"], shape, data, unit };
}

export const ScatteringMedium = defineGroup<ScatteringMedium>({
  name: "ScatteringMedium",
  description:
    "A horizontally uniform atmosphere, flat or round, as components that absorb and scatter, " +
    "with its thermal sources.",
  schema: () => madeByMethods("frequency", "altitude", "components", "derivatives"),
  summarize: ({ altitude, frequency, components, ellipsoid }) =>
    `${counted(altitude.length - 1, "layer")} x ${counted(frequency.length, "frequency", "frequencies")}, ` +
    `${ellipsoid ? "spherical" : "plane-parallel"}: ${components.map(({ name }) => name).join(", ") || "empty"}`,
  toDataset: ({ altitude, frequency, components, thermal }, { name }) => {
    const arrays: Record<string, DatasetVariable> = {
      altitude: series("altitude", altitude, "m"),
      layer_altitude: series("layer_altitude", midpoints(altitude), "m"),
      frequency: series("frequency", frequency, "Hz"),
    };
    for (const component of components) {
      const rows = component.profile === "layers" ? "layer_altitude" : "altitude";
      for (const key of ["extinction", "scattering"] as const)
        arrays[`${name}_${component.name}_${key}`] = spectralArray(rows, component[key], "1/m");
    }
    if (thermal)
      arrays[`${name}_planck`] = spectralArray("altitude", thermal.levels, "W/(m2 sr Hz)");
    return arrays;
  },
  plot: ({ altitude, components, frequency }) => ({
    panels: [
      {
        title: frequency.length > 1 ? "Mean over the frequencies" : undefined,
        x: { label: "Extinction", unit: "1/m", log: true },
        y: { label: "Altitude", unit: "m" },
        layers: components.map(({ name, profile, extinction }) => {
          const y = profile === "layers" ? midpoints(altitude) : altitude;
          const x = y.map(
            (_, row) => rowOf(extinction, row).reduce((a, b) => a + b) / frequency.length,
          );
          return { kind: y.length > 1 ? "line" : "points", x, y, label: name };
        }),
      },
    ],
  }),
});

export const scattering_medium = defineVariable({
  name: "scattering_medium",
  group: ScatteringMedium,
  description: "The optical properties of the atmosphere, for every scattering solver.",
});

export const ScatteringGeometry = choice(["plane_parallel", "spherical"], "ScatteringGeometry");

export const scattering_geometry = defineVariable({
  name: "scattering_geometry",
  group: ScatteringGeometry,
  description:
    "Whether a medium made from the atmosphere is flat, or has the shape of `surface_field`.",
  default: "spherical",
});

export const ScatteringLevels = choice(["graded", "even"], "ScatteringLevels");

export const scattering_levels = defineVariable({
  name: "scattering_levels",
  group: ScatteringLevels,
  description:
    "How a medium's levels are laid if no `spacing` is given. `graded` adds levels within coarse layers of " +
    "particles, and near the ground and at soft edges if the medium emits beyond 3 um. Flux agendas get `even`, so that their levels are the same at all frequencies.",
  default: "graded",
});

export const SpectralProfile = defineGroup<Tensor, MatrixInput | VectorInput>({
  name: "SpectralProfile",
  description:
    "One number, a Vector from the ground up, or a Matrix with such rows and a column for each frequency.",
  measured: true,
  accepts: ["Numeric", "Vector", "Matrix"],
  schema: (unit) =>
    z.union(
      [vector(unit).transform((values) => tensor([values.length, 1], values)), matrix(unit)],
      expecting("a number, a list, or a list of rows"),
    ),
  summarize: ({ shape, data }, { unit }) => `${shape.join(" x ")}, ${formatRange(data, unit)}`,
});

/** `direct`, `down` (diffuse) and `up` cross a horizontal plane. `actinic` includes the beam. */
export const FLUX_PARTS = ["direct", "down", "up", "actinic"] as const;
export type FluxParts = Readonly<Record<(typeof FLUX_PARTS)[number], Tensor>>;

/** Each part is [level, frequency], in W/(m2 Hz). */
export interface SpectralFlux extends FluxParts, FluxArea {
  /** Hz */
  readonly frequency: Float64Array;
  /** m, rising. */
  readonly altitude: Float64Array;
  /** True if sunlight crossed spherical shells, and so also entered and left the column sideways. */
  readonly isOpen?: boolean;
  /** From a Monte Carlo solver. */
  readonly standardError?: FluxParts;
}

const FLUX_UNIT = "W/(m2 Hz)";

export const SpectralFlux = defineGroup<SpectralFlux>({
  name: "SpectralFlux",
  description:
    "By level and frequency: the `direct`, diffuse `down` and `up` fluxes through a horizontal " +
    "plane, and the `actinic` flux, which includes the beam. " +
    FLUX_AREA_DESCRIPTION,
  schema: () => madeByMethods("frequency", "altitude", ...FLUX_PARTS),
  summarize: ({ altitude, frequency, up, standardError }) =>
    `${counted(altitude.length, "level")} x ${counted(frequency.length, "frequency", "frequencies")}, ` +
    `upward ${formatRange(up.data, FLUX_UNIT)}` +
    errorSummary(standardError?.up.data, FLUX_UNIT),
  toJson: (flux) => {
    const nested = (parts: FluxParts): Record<string, unknown> =>
      Object.fromEntries(
        FLUX_PARTS.map((key) => [key, toNested(parts[key].data, parts[key].shape)]),
      );
    return {
      altitude: Array.from(flux.altitude),
      frequency: Array.from(flux.frequency),
      ...nested(flux),
      ...areaJson(flux),
      ...(flux.standardError && { standard_error: nested(flux.standardError) }),
    };
  },
  toDataset: (flux, { name }) => {
    const arrays: Record<string, DatasetVariable> = {
      altitude: series("altitude", flux.altitude, "m"),
      frequency: series("frequency", flux.frequency, "Hz"),
    };
    for (const part of FLUX_PARTS) {
      const array = {
        ...spectralArray("altitude", flux[part], FLUX_UNIT),
        description: perGroundNote(flux, part),
      };
      Object.assign(
        arrays,
        withStandardError(`${name}_${part}`, array, flux.standardError?.[part].data),
      );
    }
    return { ...arrays, ...areaArrays(flux, name) };
  },
  plot: (flux) => ({
    columns: 2,
    panels: FLUX_PARTS.map((part) => {
      const { altitude, frequency } = flux;
      const error = flux.standardError?.[part];
      const measure = { name: `${part} flux`, unit: FLUX_UNIT };
      const [height, spectral] = [
        { name: "altitude", unit: "m" },
        { name: "frequency", unit: "Hz" },
      ];
      if (frequency.length > altitude.length) {
        const ends = [0, altitude.length - 1];
        const curves = ends.map((i) => ({
          at: frequency,
          values: rowOf(flux[part], i),
          standardError: error && rowOf(error, i),
          shade: altitude[i],
        }));
        return curveFamily(spectral, measure, height, curves);
      }
      const curves = Array.from(frequency, (shade, f) => ({
        at: altitude,
        values: altitude.map((_, level) => flux[part].get(level, f)),
        standardError: error && altitude.map((_, level) => error.get(level, f)),
        shade,
      }));
      return curveFamily(height, measure, spectral, curves);
    }),
  }),
});

export const spectral_flux = defineVariable({
  name: "spectral_flux",
  group: SpectralFlux,
  description: "Fluxes at each level of the medium and each frequency.",
  knownAs: ["disort_spectral_flux_field", "spectral_irradiance_field"],
});
