// The Sun's own absorption lines, as a transmittance that multiplies its spectrum.
import { formatNumber } from "../../../engine/format.js";
import {
  argument,
  defineMethod,
  InputError,
  type InputPath,
  type MethodContext,
} from "../../../engine/index.js";
import { tidySpectrum } from "../../../engine/io/spectral-table.js";
import { extent } from "../../../engine/math/arrays.js";
import { WAVENUMBER } from "../../../engine/math/constants.js";
import { heldValueAt } from "../../../engine/math/interpolation.js";
import * as v from "../../../variables/index.js";
import { startsWindow } from "../../../variables/sensor/spectra.js";
import { isSfit4Spectrum, sfit4Blocks } from "../../io/index.js";
import { solarColumns } from "./solar-file.js";

type Window = v.SolarLines["windows"][number];

const endsOf = ({ frequency }: Window): number[] => [frequency[0], frequency[frequency.length - 1]];
const inWavenumbers = (hertz: number): string => formatNumber(hertz / WAVENUMBER, 9);

export function solarTransmittanceAt(
  { windows, reach }: v.SolarLines,
  frequency: Float64Array,
): Float64Array {
  const distance = ({ frequency: own }: Window, hertz: number): number =>
    Math.max(own[0] - hertz, hertz - own[own.length - 1], 0);
  return frequency.map((hertz) => {
    const nearest = windows.reduce((best, one) =>
      distance(one, hertz) < distance(best, hertz) ? one : best,
    );
    if (distance(nearest, hertz) <= reach + 1e-12 * hertz)
      return heldValueAt(nearest.frequency, nearest.values, hertz);
    throw new InputError(`the solar transmittance is not known at ${inWavenumbers(hertz)} cm-1`, {
      hint: `The nearest window is from ${endsOf(nearest).map(inWavenumbers).join(" to ")} cm-1. With reach, its end values hold further out.`,
    });
  });
}

/** A table's windows lie between its gaps. */
function splitAtGaps({ frequency, values }: Window): Window[] {
  const starts = Array.from(frequency.keys()).filter((i) => i === 0 || startsWindow(frequency, i));
  return starts.map((start, i) => ({
    frequency: frequency.slice(start, starts[i + 1]),
    values: values.slice(start, starts[i + 1]),
  }));
}

/** Emission cores and a line shape's ringing rise a little above the continuum. */
const MOST_TRANSMITTANCE = 2;

async function windowsIn(
  input: InputPath,
  options: { column?: string; position_unit?: string },
  context: MethodContext,
): Promise<Window[]> {
  const warn = (message: string): void => context.warn(message);
  const [file, content] = [context.files.locate(input), await context.files.textOrDataset(input)];
  const tidied = (rows: Parameters<typeof tidySpectrum>[0]): Window => {
    const {
      position: frequency,
      columns: [values],
    } = tidySpectrum(rows, { negative: "zero" }, warn);
    const [, most] = extent(values);
    if (most <= MOST_TRANSMITTANCE) return { frequency, values };
    throw new InputError(
      `a transmittance is a share of the continuum, but this reaches ${formatNumber(most)}`,
      {
        place: { file },
        hint: "solar_spectrumRead reads an irradiance. Write % in the header for percentages.",
      },
    );
  };
  if (typeof content === "string" && isSfit4Spectrum(content, 1))
    return sfit4Blocks(content, file, 1).map(({ frequency, values }) =>
      tidied({ file, position: frequency, columns: [values] }),
    );
  const stated = { unit: options.position_unit, example: "wavenumber [cm-1]" };
  const { source, chosen, position } = solarColumns(
    content,
    file,
    (all) => all.values(["transmittance", "transmission"], options.column),
    stated,
    warn,
  );
  const values = chosen.numbers({ unit: "1", bareUnit: "1" });
  return splitAtGaps(tidied({ ...source, position, columns: [values] }));
}

export const solar_spectrumReadTransmittance = defineMethod({
  name: "solar_spectrumReadTransmittance",
  description: `Multiplies \`solar_spectrum\` by the Sun's own lines, as a transmittance. It goes before the method that sets \`sun\`.

A file is a table or NetCDF with a vacuum wavelength, wavenumber or frequency and a \`transmittance\`, or SFIT4's
\`spc.sol\` output. The transmittance is linear between points, and unknown in the gaps between windows. Start
from a \`blackbody\` spectrum, since the \`standard\` one has the same lines at low resolution.`,
  outputs: [v.solar_spectrum],
  inputs: [v.solar_spectrum],
  arguments: {
    file: argument(v.InputFiles, {
      description: "One file, or one for each window.",
      check: v.nonEmpty,
    }),
    column: argument(v.Text, {
      description: "The column or variable to read, in a file with several.",
      optional: true,
    }),
    position_unit: argument(v.Text, {
      description: "The unit of the spectral positions, if the file states none.",
      optional: true,
    }),
    reach: argument(v.SpectralInterval, {
      description: "How far past a window its end value holds, as under the wings of a line shape.",
      unit: "Hz",
      default: 0,
      check: v.atLeast(0),
    }),
  },
  knownAs: ["solar lines", "Fraunhofer lines", "pseudo-transmittance"],
  async run({ solar_spectrum, file, reach, ...options }, context) {
    const windows: Window[] = [];
    for (const one of file) windows.push(...(await windowsIn(one, options, context)));
    return { solar_spectrum: { ...solar_spectrum, lines: { windows, reach } } };
  },
});
