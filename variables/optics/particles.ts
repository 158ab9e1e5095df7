import { z } from "zod";
import {
  defineGroup,
  defineVariable,
  InputError,
  type Constraint,
  type Quantity,
} from "../../engine/index.js";
import { series } from "../../engine/io/dataset.js";
import { converting, expecting, mapOf, quantity } from "../../engine/workspace/schema.js";
import { ascending, atLeast, between, listOf, positive, vector } from "../basic/index.js";
import {
  phaseFunctionSchema,
  type PhaseFunction,
  type PhaseFunctionInput,
} from "./phase-function.js";
import { withIntegral } from "./profile-integral.js";
import { spectralCurve, type SpectralCurve } from "./spectral-curve.js";
import type { Written } from "./written.js";

/** The Jacobian target that is the number density of air, with temperature and mixing ratios held fixed. */
export const AIR_DENSITY = "air_density";

/** An aerosol or a cloud. Its name is also its Jacobian target, which stands for `extinction`. */
export interface Particles {
  readonly name: string;
  /** m, rising. There are none outside. */
  readonly altitude: Float64Array;
  /** 1/m at the frequency `reference`, linear between the altitudes. */
  readonly extinction: Float64Array;
  /** Hz */
  readonly reference: number;
  /** Extinction goes as wavelength to the power -angstrom, times `spectrum` over its value at `reference`. */
  readonly angstrom: number;
  readonly spectrum: SpectralCurve;
  readonly single_scattering_albedo: SpectralCurve;
  /** One for all altitudes, or one for each, with a linear mix between them. */
  readonly phase: PhaseFunction | readonly PhaseFunction[];
}

export type ParticlesInput = Written<
  Omit<Particles, "phase">,
  "extinction" | "reference" | "angstrom" | "spectrum"
> & {
  readonly optical_depth?: Quantity;
  readonly phase: PhaseFunctionInput | readonly PhaseFunctionInput[];
};

/** The name of a component also names arrays in files. */
export const componentName: Constraint<string> = (name) =>
  /^[\p{L}\p{N}_]([\p{L}\p{N}_ .+-]{0,40}[\p{L}\p{N}_])?$/u.test(name)
    ? undefined
    : "must be up to 42 letters, digits and _, with any of space . + - between them";

function demand(fault: string | undefined, argument: string): void {
  if (fault) throw new InputError(fault, { argument });
}

/** The profile, scaled to an optical depth if there is one. Without a profile, it is even. */
function profileOf(altitude: Float64Array, given?: Float64Array, depth?: number): Float64Array {
  demand(altitude.length < 2 ? "needs a bottom and a top" : ascending(altitude), "altitude");
  if (!given && depth === undefined) throw new InputError("give extinction or optical_depth");
  const shape = given ?? altitude.map(() => 1);
  if (shape.length !== altitude.length)
    demand(`has ${shape.length} values for ${altitude.length} altitudes`, "extinction");
  demand(atLeast(0)(shape), "extinction");
  if (depth === undefined) return shape;
  demand(atLeast(0)(depth), "optical_depth");
  return withIntegral(depth, altitude, shape, ["extinction", "optical_depth"]);
}

function particlesSchema(): z.ZodType<Particles, ParticlesInput> {
  return mapOf({
    name: z.string(expecting("a name")),
    altitude: vector("m"),
    extinction: vector("1/m").optional(),
    optical_depth: quantity("1").optional(),
    reference: quantity("Hz", "position").prefault("550 nm"),
    angstrom: quantity("1").default(0),
    spectrum: spectralCurve("1", positive).default(1),
    single_scattering_albedo: spectralCurve("1", between(0, 1)),
    phase: listOf(phaseFunctionSchema(), "a phase function, or a list of them"),
  }).transform(
    converting(({ extinction, optical_depth, phase, ...rest }) => {
      demand(componentName(rest.name), "name");
      demand(positive(rest.reference), "reference");
      if (phase.length !== 1 && phase.length !== rest.altitude.length)
        demand(
          `has ${phase.length} phase functions for ${rest.altitude.length} altitudes`,
          "phase",
        );
      return {
        ...rest,
        phase: phase.length > 1 ? phase : phase[0],
        extinction: profileOf(rest.altitude, extinction, optical_depth),
      };
    }),
  );
}

export const ArrayOfParticles = defineGroup<
  readonly Particles[],
  ParticlesInput | readonly ParticlesInput[]
>({
  name: "ArrayOfParticles",
  description:
    "Aerosols and clouds, each `{ name, altitude, extinction, single_scattering_albedo, phase }`. " +
    "Extinction is linear between the altitudes and zero outside. `optical_depth` scales it, or " +
    "alone makes an even layer. Both hold at `reference`, by default 550 nm. Elsewhere they go as " +
    "wavelength to the power -`angstrom` (by default 0), and in proportion to `spectrum`, an " +
    "optional `{ frequency, values }`. The albedo may be such a table too. `phase` may be a list, with one for each altitude.",
  schema: () => listOf(particlesSchema(), "a list of aerosols and clouds"),
  summarize: (all) => all.map(({ name }) => name).join(", ") || "none",
  toDataset: (all, label) =>
    Object.fromEntries(
      all.flatMap(({ name, altitude, extinction }) => {
        const along = `${name}_altitude`;
        return [
          [along, series(along, altitude, "m")],
          [
            `${label.name}_${name}`,
            series(along, extinction, "1/m", "Extinction at the reference frequency"),
          ],
        ];
      }),
    ),
  plot: (all) => ({
    panels: [
      {
        x: { label: "Extinction", unit: "1/m" },
        y: { label: "Altitude", unit: "m" },
        layers: all.map(({ name, altitude, extinction }) => ({
          kind: "line",
          x: extinction,
          y: altitude,
          label: name,
        })),
      },
    ],
  }),
});

export const scattering_particles = defineVariable({
  name: "scattering_particles",
  group: ArrayOfParticles,
  description: "The aerosols and clouds in the atmosphere. A name serves as a Jacobian target.",
  default: [],
  knownAs: ["ParticleLayer", "scattering_species", "SpeciesAerosol"],
});
