import { argument, defineMethod, InputError } from "../../../engine/index.js";
import { converter, splitQuantity } from "../../../engine/math/units.js";
import { schemaProblems } from "../../../engine/workspace/schema.js";
import { isList, isRecord } from "../../../engine/workspace/values.js";
import { polylineOf } from "../../../engine/math/polyline.js";
import * as v from "../../../variables/index.js";
import { APODISATIONS, type Apodisation } from "../../../variables/sensor/fourier.js";
import { FWHM_PER_SIGMA } from "../gaussian.js";

/** The unit that amounts are written in, if they state one. */
export function statedUnit(given: unknown): string | undefined {
  if (typeof given === "string") return splitQuantity(given).unit;
  if (isList(given)) return statedUnit(given[0]);
  if (!isRecord(given)) return undefined;
  return typeof given.unit === "string" ? given.unit : statedUnit(given.from);
}

/** Amounts as numbers in `unit`. Only positions convert between wavelength and frequency. */
export function numbersIn(
  given: v.VectorInput,
  unit: string,
  argument: string,
  kind?: "position",
): Float64Array {
  const parsed = v.vector(unit, kind).safeParse(given);
  if (!parsed.success) {
    const [{ reason, hint }] = schemaProblems(parsed.error, argument, {});
    throw new InputError(reason, { argument, hint });
  }
  if (parsed.data.length > 0) return parsed.data;
  throw new InputError(`${argument} is empty`, { argument });
}

/** Amounts along a spectral axis, in their own unit: by default Hz. */
function spectralAmounts(
  given: v.VectorInput,
  argument: string,
  check: (values: Float64Array) => string | undefined,
): { values: Float64Array; unit: string } {
  const unit = statedUnit(given) ?? "Hz";
  converter(unit, "Hz", "position");
  const values = numbersIn(given, unit, argument);
  const fault = check(values);
  if (fault !== undefined) throw new InputError(`${argument} ${fault}`, { argument });
  return { values, unit };
}

const MODES = ["linear", "constant"] as const;
const MODE =
  "`linear` integrates exactly over a spectrum that is linear between samples, on any grid. " +
  "`constant` samples the shape, and ignores the grid's spacing.";
const mode = argument(v.choice(MODES), { description: MODE, default: "linear" });

const AXIS = `The unit of the width sets the axis on which the shape holds: wavelength for \`1 nm\`, wavenumber
for \`0.5 cm-1\`, frequency for \`1 MHz\` or a bare number. A list gives each pixel its own width.`;

export const instrument_line_shapeGaussian = defineMethod({
  name: "instrument_line_shapeGaussian",
  description: `Sets a Gaussian line shape, by its FWHM or its standard deviation.\n\n${AXIS}`,
  outputs: [v.instrument_line_shape],
  arguments: {
    fwhm: argument(v.Amounts, { description: "The full width at half maximum.", optional: true }),
    sigma: argument(v.Amounts, {
      description: "The standard deviation.",
      optional: true,
      knownAs: ["stdev"],
    }),
    max_sigma: argument(v.Numeric, {
      knownAs: ["max_stdev"],
      description: "Samples this many standard deviations away, or more, get no weight.",
      unit: "1",
      default: 5,
      check: v.positive,
    }),
    mode,
  },
  knownAs: ["lineshape.Gaussian"],
  run({ fwhm, sigma, max_sigma: maxStdev, mode }) {
    const given = fwhm ?? sigma;
    if (given === undefined || (fwhm !== undefined && sigma !== undefined))
      throw new InputError("give either fwhm or sigma");
    const isFwhm = fwhm !== undefined;
    const { values, unit } = spectralAmounts(given, isFwhm ? "fwhm" : "sigma", v.positive);
    const stdev = isFwhm ? values.map((width) => width / FWHM_PER_SIGMA) : values;
    return {
      instrument_line_shape: { shape: "gaussian", unit, mode, stdev, maxStdev } as const,
    };
  },
});

export const instrument_line_shapeRectangle = defineMethod({
  name: "instrument_line_shapeRectangle",
  description: `Sets a rectangular line shape.\n\n${AXIS} The constant mode takes the samples strictly inside.`,
  outputs: [v.instrument_line_shape],
  arguments: { width: argument(v.Amounts, { description: "The full width." }), mode },
  knownAs: ["lineshape.Rectangle"],
  run({ width, mode }) {
    const { values, unit } = spectralAmounts(width, "width", v.positive);
    return { instrument_line_shape: { shape: "rectangle", unit, mode, width: values } as const };
  },
});

export const instrument_line_shapeFourier = defineMethod({
  name: "instrument_line_shapeFourier",
  description: `Sets the line shape of a Fourier transform spectrometer.

Without apodisation it is $\\mathrm{sinc}(2 L x)$ at $x$ wavenumbers from the centre. The field of view
$\\theta$ convolves it with a box of width $\\nu \\theta^2 / 8$, centred on the pixel: the shift by half of
that belongs to the wavenumber scale. A phase error $\\varphi$ gives light $x$ above a
pixel the weight $\\int_0^L A(d) \\cos(2 \\pi x d - \\varphi)\\,\\mathrm{d}d$, with the apodisation $A$.

The shape is sampled at the sensor's frequencies, whose steps must resolve the spectrum and stay
below $3 / (8 L)$. It fades out over the outer half of its \`lobes\`.`,
  outputs: [v.instrument_line_shape],
  arguments: {
    path_difference: argument(v.Numeric, {
      description: "The greatest optical path difference $L$.",
      unit: "m",
      check: v.positive,
      plausible: v.plausibleRange({ from: "0.1 mm", to: "15 m", units: ["cm"] }),
      knownAs: ["max_opd", "OPD"],
    }),
    field_of_view: argument(v.Numeric, {
      description: "The full angle $\\theta$ of the beam in the interferometer.",
      unit: "deg",
      default: 0,
      check: v.between(0, 10),
      knownAs: ["omega"],
    }),
    apodisation: argument(v.choice(Object.keys(APODISATIONS) as Apodisation[]), {
      description:
        "The weighting of the interferogram. `hamming` is Happ-Genzel, `blackman_harris` has three terms, and `gaussian` has a FWHM of $1 / L$ before its truncation, as IASI's has.",
      default: "boxcar",
    }),
    phase: argument(v.Numeric, {
      description: "The phase error $\\varphi$.",
      unit: "deg",
      default: 0,
      check: v.between(-45, 45),
    }),
    lobes: argument(v.Numeric, {
      description: "How far the shape reaches to each side, in steps of $1 / (2 L)$.",
      unit: "1",
      default: 30,
      check: v.between(4, 500),
    }),
  },
  references: [
    "Norton and Beer (1976), New apodizing functions for Fourier spectrometry, J. Opt. Soc. Am. 66, 259, with the errata of 1977",
  ],
  knownAs: ["FTS", "FTIR", "sinc"],
  run: ({ path_difference, field_of_view: fieldOfView, apodisation, phase, lobes }) => ({
    instrument_line_shape: {
      shape: "fourier",
      unit: "cm-1",
      pathDifference: 100 * path_difference,
      fieldOfView,
      apodisation,
      phase,
      lobes,
    } as const,
  }),
});

export const instrument_line_shapeDelta = defineMethod({
  name: "instrument_line_shapeDelta",
  description: "Sets a line shape that takes the sample nearest to each pixel.",
  outputs: [v.instrument_line_shape],
  arguments: {
    unit: argument(v.Text, { description: "The unit of the spectral axis.", default: "Hz" }),
    tolerance: argument(v.Numeric, {
      description:
        "In `integration_weightsLineShape`, every sample this close, in `unit`, gets the weight 1.",
      unit: "1",
      default: 1e-7,
      check: v.atLeast(0),
    }),
  },
  knownAs: ["lineshape.DeltaFunction"],
  run({ unit, tolerance }) {
    converter(unit, "Hz", "position");
    return { instrument_line_shape: { shape: "delta", unit, tolerance } as const };
  },
});

export const instrument_line_shapeFromValues = defineMethod({
  name: "instrument_line_shapeFromValues",
  description: `Sets a line shape from a table. It is linear between the points, and zero outside them.

The unit of \`x_values\` sets the axis on which the shape holds; bare numbers are Hz.`,
  outputs: [v.instrument_line_shape],
  arguments: {
    x_values: argument(v.Amounts, { description: "The points, ascending." }),
    line_values: argument(v.Vector, { description: "The response at each point.", unit: "1" }),
    zero_centred: argument(v.Flag, {
      knownAs: ["zero_centered"],
      description: "Whether the points are offsets from a pixel's centre, and not fixed positions.",
      default: true,
    }),
    mode: argument(v.choice(MODES), {
      description: `${MODE} skretrieval has only \`constant\`.`,
      default: "linear",
    }),
  },
  knownAs: ["lineshape.UserLineShape"],
  run({ x_values, line_values: y, zero_centred: zeroCentred, mode }) {
    const { values: x, unit } = spectralAmounts(x_values, "x_values", v.ascending);
    if (x.length < 2)
      throw new InputError("a table needs two or more points", { argument: "x_values" });
    const { x: position, y: response } = polylineOf(
      { x, y },
      { name: "points", unit, argument: "line_values" },
    );
    return {
      instrument_line_shape: {
        shape: "table",
        unit,
        mode,
        position,
        response,
        zeroCentred,
      } as const,
    };
  },
});
