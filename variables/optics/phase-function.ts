// How matter redirects light, as plain data.
import { z } from "zod";
import { defineGroup, InputError } from "../../engine/index.js";
import { DEGREE } from "../../engine/math/constants.js";
import { indexGrid } from "../../engine/math/grids.js";
import { converting, expecting, mapOf } from "../../engine/workspace/schema.js";
import { atLeast, between, strictlyBetween, vector, type VectorInput } from "../basic/index.js";
import { checked, requireAngles, requireLength } from "./schema-checks.js";
import { sortedCurve, spectralCurve, type SpectralCurve } from "./spectral-curve.js";
import { tagged } from "./tagged.js";
import type { Written } from "./written.js";

/** Elements of the phase matrix besides f11, in the scattering plane, with Q = parallel - perpendicular. */
export const MATRIX_ELEMENTS = ["f12", "f22", "f33", "f34", "f44"] as const;
/** Coefficients of the phase matrix in generalised spherical functions, besides a1. */
export const GREEK_COEFFICIENTS = ["a2", "a3", "a4", "b1", "b2"] as const;

type Optional<Keys extends readonly string[]> = { readonly [Key in Keys[number]]?: Float64Array };

/** Linear in the cosine between `angle` (degrees, 0 to 180). Scaled so that f11 has mean 1. */
export type TabulatedPhase = {
  readonly type: "tabulated";
  readonly angle: Float64Array;
  readonly f11: Float64Array;
} & Optional<typeof MATRIX_ELEMENTS>;

/** From l = 0, with the factor 2l + 1. Rayleigh's b1[2] is -sqrt(6)/2. */
export type GreekPhase = { readonly type: "greek"; readonly a1: Float64Array } & Optional<
  typeof GREEK_COEFFICIENTS
>;

/** p(cos) = sum of (2l + 1) moments[l] P_l(cos) has mean 1 over the sphere. */
export type PlainPhase =
  | { readonly type: "isotropic" }
  | { readonly type: "rayleigh"; readonly depolarization: SpectralCurve }
  | { readonly type: "henyey_greenstein"; readonly asymmetry: SpectralCurve }
  | { readonly type: "legendre"; readonly moments: Float64Array }
  | GreekPhase
  | TabulatedPhase;

/** A phase matrix at each of some rising frequencies (Hz), and a linear mix between them. */
export interface SpectralPhase {
  readonly type: "spectral";
  readonly frequency: Float64Array;
  readonly phases: readonly PlainPhase[];
}

export type PhaseFunction = PlainPhase | SpectralPhase;

export type PhaseFunctionInput =
  | PlainPhaseInput
  | {
      readonly type: "spectral";
      readonly frequency: VectorInput;
      readonly phases: readonly PlainPhaseInput[];
    };

type PlainPhaseInput = "isotropic" | "rayleigh" | Written<PlainPhase, "depolarization">;

/** How far the zeroth moment may be from 1, as in a table of six digits. */
const NORMALISATION_SLACK = 1e-5;

function requireMoments(moments: Float64Array, argument: string): void {
  if (!(Math.abs(moments[0] - 1) <= NORMALISATION_SLACK))
    throw new InputError(`the first value must be 1, not ${moments[0]}`, { argument });
  const bad = moments.findIndex((moment, l) => l > 0 && Math.abs(moment) >= 1);
  if (bad < 0) return;
  throw new InputError(`moment ${bad} is ${moments[bad]}, but must lie between -1 and 1`, {
    argument,
    hint: "Legendre moments leave out the factor 2l + 1, and Greek coefficients include it.",
  });
}

function normalisedTable(table: TabulatedPhase): TabulatedPhase {
  const { angle, f11 } = table;
  requireAngles("angle", angle, 180);
  const elements = (["f11", ...MATRIX_ELEMENTS] as const).flatMap((name) => {
    const values = table[name];
    return values ? [{ name, values }] : [];
  });
  for (const { name, values } of elements) requireLength(name, values, angle.length, "angles");
  let mean = 0;
  for (let i = 1; i < angle.length; i++) {
    const width = Math.cos(angle[i - 1] * DEGREE) - Math.cos(angle[i] * DEGREE);
    mean += (width * (f11[i - 1] + f11[i])) / 4;
  }
  if (!(mean > 0)) throw new InputError("it is zero at every angle", { argument: "f11" });
  const scaled = elements.map(({ name, values }) => [name, values.map((x) => x / mean)] as const);
  return { ...table, ...Object.fromEntries(scaled) };
}

/** The most that linear molecules can depolarise natural light. */
const MOST_DEPOLARIZATION = 6 / 7;

function plainPhases(): Record<string, z.ZodType<PlainPhase>> {
  const more = vector("1").optional();
  return {
    isotropic: mapOf({ type: z.literal("isotropic") }),
    rayleigh: mapOf({
      type: z.literal("rayleigh"),
      depolarization: spectralCurve("1", between(0, MOST_DEPOLARIZATION)).default(0),
    }),
    henyey_greenstein: mapOf({
      type: z.literal("henyey_greenstein"),
      asymmetry: spectralCurve("1", strictlyBetween(-1, 1)),
    }),
    legendre: mapOf({ type: z.literal("legendre"), moments: vector("1") }).transform(
      converting(({ type, moments }) => {
        requireMoments(moments, "moments");
        return { type, moments: moments.map((moment) => moment / moments[0]) };
      }),
    ),
    greek: mapOf({
      type: z.literal("greek"),
      a1: vector("1"),
      a2: more,
      a3: more,
      a4: more,
      b1: more,
      b2: more,
    }).transform(
      converting((given) => {
        requireMoments(
          given.a1.map((a, l) => a / (2 * l + 1)),
          "a1",
        );
        for (const name of GREEK_COEFFICIENTS)
          requireLength(name, given[name] ?? given.a1, given.a1.length, "in a1");
        return given;
      }),
    ),
    tabulated: mapOf({
      type: z.literal("tabulated"),
      angle: vector("deg"),
      f11: checked(vector("1"), atLeast(0)),
      f12: more,
      f22: more,
      f33: more,
      f34: more,
      f44: more,
    }).transform(converting(normalisedTable)),
  };
}

export function phaseFunctionSchema(): z.ZodType<PhaseFunction, PhaseFunctionInput> {
  const plain = plainPhases();
  return tagged<PhaseFunction, PhaseFunctionInput>({
    ...plain,
    spectral: mapOf({
      type: z.literal("spectral"),
      frequency: vector("Hz", "position"),
      phases: z.array(tagged<PlainPhase, unknown>(plain), expecting("a list of phase functions")),
    }).transform(
      converting(({ type, frequency, phases }) => {
        requireLength("phases", phases, frequency.length, "spectral positions");
        const order = sortedCurve(frequency, indexGrid(phases.length));
        return {
          type,
          frequency: order.frequency,
          phases: Array.from(order.values, (i) => phases[i]),
        };
      }),
    ),
  });
}

export const PhaseFunction = defineGroup<PhaseFunction, PhaseFunctionInput>({
  name: "PhaseFunction",
  description:
    "`isotropic`, `rayleigh`, or a map with a `type`: `rayleigh` (`depolarization`), " +
    "`henyey_greenstein` (`asymmetry`), `legendre` (`moments`, from 1), `greek` (`a1`, and for " +
    "polarisation `a2`, `a3`, `a4`, `b1`, `b2`) or `tabulated` (`angle`, `f11`, and for " +
    "polarisation `f12`, `f22`, `f33`, `f34`, `f44`). A table is linear in the cosine, and is " +
    "scaled to a mean of 1. `depolarization` and `asymmetry` may be `{ frequency, values }`. " +
    "`spectral` (`frequency`, `phases`) is a linear mix of any of these between frequencies.",
  schema: phaseFunctionSchema,
  summarize: ({ type }) => type,
});
