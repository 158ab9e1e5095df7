import { z } from "zod";
import { counted, formatNumber, formatRange } from "../../engine/format.js";
import { defineGroup, defineVariable, InputError } from "../../engine/index.js";
import { scalar, series } from "../../engine/io/dataset.js";
import { concatenate, extent } from "../../engine/math/arrays.js";
import { ASTRONOMICAL_UNIT, SOLAR_RADIUS, SPEED_OF_LIGHT } from "../../engine/math/constants.js";
import { linspace } from "../../engine/math/grids.js";
import { planck, PLANCK_EXPONENT } from "./planck.js";
import { nanometres } from "../../engine/math/units.js";
import { converting, madeByMethods, mapOf, quantity } from "../../engine/workspace/schema.js";
import { atLeast, positive, spansDecades, type VectorInput } from "../basic/index.js";
import type { LineOfSight, Position } from "../geometry/position.js";
import { checked } from "./schema-checks.js";
import { spectralCurve, type SpectralCurve } from "./spectral-curve.js";
import { tagged } from "./tagged.js";
import { nanometresPerHertz, standardSolarTable } from "./solar-table.js";
import type { Written } from "./written.js";

/** The star's own absorption, as shares of its continuum. */
export interface SolarLines {
  /** Ascending in frequency, at rest. */
  readonly windows: readonly Exclude<SpectralCurve, number>[];
  /** Hz: how far past a window its end value holds. */
  readonly reach: number;
}

/** The irradiance normal to the beam at 1 au. `irradiance` is in W/(m2 Hz), and `radius` in m. */
export type SolarSpectrum = (
  | { readonly type: "standard" }
  | { readonly type: "per_frequency"; readonly irradiance: SpectralCurve }
  | { readonly type: "blackbody"; readonly temperature: number; readonly radius: number }
) & {
  readonly lines?: SolarLines;
  /** m/s, at which the star recedes from the observer. */
  readonly velocity?: number;
};

export type SolarSpectrumInput =
  | "standard"
  | Written<SolarSpectrum, "radius">
  | {
      readonly type: "per_wavelength";
      readonly irradiance: { readonly frequency: VectorInput; readonly values: VectorInput };
    };

/** W/(m2 Hz), at `distance` m from the star. */
export function blackbodyIrradiance(
  { temperature, radius }: Extract<SolarSpectrum, { type: "blackbody" }>,
  distance: number,
  frequency: Float64Array,
): Float64Array {
  const solidAngle = Math.PI * (radius / distance) ** 2;
  return frequency.map((hertz) => solidAngle * planck(hertz, temperature));
}

/** A blackbody is sampled at this many values of hf / kT, spaced by a constant ratio. */
const BLACKBODY_SAMPLES = { count: 400, first: 0.05, last: 25 };

/** The irradiance at 1 au in W/(m2 Hz), for files and plots. */
function samplesOf(spectrum: SolarSpectrum): SpectralCurve {
  if (spectrum.type === "per_frequency") return spectrum.irradiance;
  if (spectrum.type === "standard") {
    const { wavelength, terms } = standardSolarTable();
    const frequency = wavelength.map(nanometres).reverse();
    return {
      frequency,
      values: terms[0].toReversed().map((value, i) => value * nanometresPerHertz(frequency[i])),
    };
  }
  const { count, first, last } = BLACKBODY_SAMPLES;
  const frequency = linspace(0, 1, count).map(
    (share) => (first * (last / first) ** share * spectrum.temperature) / PLANCK_EXPONENT,
  );
  return { frequency, values: blackbodyIrradiance(spectrum, ASTRONOMICAL_UNIT, frequency) };
}

const MOST_PLOTTED_WINDOWS = 5;

export const SolarSpectrum = defineGroup<SolarSpectrum, SolarSpectrumInput>({
  name: "SolarSpectrum",
  description:
    "The irradiance at 1 au: `standard` for the bundled spectrum, or a map with a `type`. " +
    "`per_frequency` takes `irradiance` in W/(m2 Hz), as a number or `{ frequency, values }`; " +
    "`per_wavelength` takes such a table in W/(m2 nm); `blackbody` takes `temperature` and the " +
    "star's `radius`, by default the Sun's. Any takes the `velocity` at which the star recedes.",
  schema: () => {
    const more = {
      lines: madeByMethods<SolarLines>("windows", "reach").optional(),
      velocity: quantity("m/s")
        .refine((speed) => Math.abs(speed) < SPEED_OF_LIGHT, {
          error: "must be below the speed of light",
          params: {},
        })
        .optional(),
    };
    return tagged<SolarSpectrum, SolarSpectrumInput>({
      standard: mapOf({ type: z.literal("standard"), ...more }),
      per_frequency: mapOf({
        type: z.literal("per_frequency"),
        ...more,
        irradiance: spectralCurve("W/(m2 Hz)", atLeast(0)),
      }),
      per_wavelength: mapOf({
        type: z.literal("per_wavelength"),
        ...more,
        irradiance: spectralCurve("W/(m2 nm)", atLeast(0)),
      }).transform(
        converting(({ irradiance, ...rest }) => {
          if (typeof irradiance === "number")
            throw new InputError("expected { frequency, values }", { argument: "irradiance" });
          const { frequency, values } = irradiance;
          const perHertz = values.map((value, i) => value * nanometresPerHertz(frequency[i]));
          return {
            ...rest,
            type: "per_frequency" as const,
            irradiance: { frequency, values: perHertz },
          };
        }),
      ),
      blackbody: mapOf({
        type: z.literal("blackbody"),
        ...more,
        temperature: checked(quantity("K"), positive),
        radius: checked(quantity("m"), positive).default(SOLAR_RADIUS),
      }),
    });
  },
  summarize: (spectrum) => {
    const table = spectrum.type === "per_frequency" && spectrum.irradiance;
    return [
      typeof table === "object"
        ? `${counted(table.values.length, "point")}, ${formatRange(table.values, "W/(m2 Hz)")}`
        : spectrum.type,
      ...(spectrum.lines ? [`lines in ${counted(spectrum.lines.windows.length, "window")}`] : []),
      ...(spectrum.velocity ? [`receding at ${formatNumber(spectrum.velocity)} m/s`] : []),
    ].join(", ");
  },
  toDataset: (spectrum, { name }) => {
    const [table, along] = [samplesOf(spectrum), `${name}_frequency`];
    const { lines, velocity } = spectrum;
    const joined = (key: "frequency" | "values"): Float64Array =>
      concatenate(lines?.windows.map((window) => window[key]) ?? []);
    const more = {
      ...(velocity !== undefined && {
        [`${name}_velocity`]: scalar(velocity, "m/s", "Away from the observer"),
      }),
      ...(lines && {
        [`${name}_line_frequency`]: series(`${name}_line_frequency`, joined("frequency"), "Hz"),
        [`${name}_transmittance`]: series(
          `${name}_line_frequency`,
          joined("values"),
          "1",
          "It multiplies the irradiance",
        ),
      }),
    };
    if (typeof table === "number")
      return { [name]: scalar(table, "W/(m2 Hz)", "At 1 au, at every frequency"), ...more };
    return {
      ...more,
      [along]: series(along, table.frequency, "Hz"),
      [name]: series(along, table.values, "W/(m2 Hz)", `At 1 au: ${spectrum.type}`),
      ...(spectrum.type === "blackbody" && {
        [`${name}_temperature`]: scalar(spectrum.temperature, "K"),
        [`${name}_radius`]: scalar(spectrum.radius, "m"),
      }),
    };
  },
  plot: (spectrum) => {
    const table = samplesOf(spectrum);
    if (typeof table === "number") return { panels: [] };
    const x = table.frequency.map(nanometres);
    const y = table.values.map((value, i) => value / nanometresPerHertz(table.frequency[i]));
    const [shortest, longest] = extent(x);
    return {
      panels: [
        {
          x: { label: "Wavelength", unit: "nm", log: longest > 10 * shortest },
          y: { label: "Irradiance at 1 au", unit: "W/(m2 nm)", log: spansDecades([y]) },
          layers: [{ kind: "line", x, y }],
        },
        ...(spectrum.lines?.windows ?? [])
          .slice(0, MOST_PLOTTED_WINDOWS)
          .map(({ frequency, values }) => ({
            x: { label: "Frequency", unit: "Hz" },
            y: { label: "Solar transmittance" },
            layers: [{ kind: "line", x: frequency, y: values } as const],
          })),
      ],
    };
  },
});

export const solar_spectrum = defineVariable({
  name: "solar_spectrum",
  group: SolarSpectrum,
  description: "The spectrum that methods give to `sun`.",
  default: "standard",
  knownAs: ["SolarIrradianceSpectrum"],
});

/** The Jacobian target for the `velocity` of the spectrum of `sun`. */
export const SOLAR_VELOCITY = "solar_velocity";

/** A parallel beam. Its direction is fixed to the planet, so its angles differ from place to place. */
export interface Sun {
  /** Where `los` holds. */
  readonly pos: Position;
  /** Towards the sun. */
  readonly los: LineOfSight;
  /** m */
  readonly distance: number;
  readonly spectrum: SolarSpectrum;
  /** Whether it is one step through a day with a high sun, beside which the errors of a low one are small. */
  readonly isPassing?: boolean;
}

export const Sun = defineGroup<Sun>({
  name: "Sun",
  description: "The direction of the sun as seen from one place, its distance and its spectrum.",
  schema: () => madeByMethods("pos", "los", "distance", "spectrum"),
  summarize: ({ pos, los, distance, spectrum }) =>
    `zenith ${formatNumber(los[0])}, azimuth ${formatNumber(los[1])} at ${formatNumber(pos[1])} N, ` +
    `${formatNumber(pos[2])} E; ${formatNumber(distance / ASTRONOMICAL_UNIT)} au, ${spectrum.type} spectrum`,
  toDataset: ({ pos, los, distance }, { name }) => ({
    [`${name}_zenith_angle`]: scalar(los[0], "deg"),
    [`${name}_azimuth`]: scalar(los[1], "deg"),
    [`${name}_latitude`]: scalar(pos[1], "degrees_north", "Where the angles hold"),
    [`${name}_longitude`]: scalar(pos[2], "degrees_east", "Where the angles hold"),
    [`${name}_distance`]: scalar(distance, "m"),
  }),
});

export const sun = defineVariable({
  name: "sun",
  group: Sun,
  description: "The sun, for every solver. While it is unset there is no beam.",
  knownAs: ["DirectionalIllumination", "suns"],
});
