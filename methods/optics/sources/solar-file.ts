import { argument, defineMethod, InputError } from "../../../engine/index.js";
import type { Dataset } from "../../../engine/io/dataset.js";
import {
  spectralDataset,
  spectralTable,
  unitOf,
  type SpectralColumn,
  type SpectralFile,
} from "../../../engine/io/spectral-file.js";
import { tidySpectrum } from "../../../engine/io/spectral-table.js";
import { parseTable } from "../../../engine/io/table.js";
import { measures } from "../../../engine/io/units.js";
import { ASTRONOMICAL_UNIT, PLANCK, SPEED_OF_LIGHT } from "../../../engine/math/constants.js";
import * as v from "../../../variables/index.js";

const IRRADIANCE_NAMES = ["irradiance", "ssi", "solar_irradiance", "flux"];

/** The kinds of irradiance, each with its factor to W/(m2 Hz) at a frequency. */
const PER_HERTZ: Readonly<Record<string, (frequency: number) => number>> = {
  "W/(m2 nm)": v.nanometresPerHertz,
  "W/(m2 Hz)": () => 1,
  "W/(m2 m-1)": () => 1 / SPEED_OF_LIGHT,
  "photons/(m2 s nm)": (frequency) => PLANCK * frequency * v.nanometresPerHertz(frequency),
};

function irradianceOf(
  column: SpectralColumn,
  bareUnit: string,
  file: string,
): [Float64Array, (frequency: number) => number] {
  const unit = Object.keys(PER_HERTZ).find((known) => measures(bareUnit, known));
  if (unit !== undefined) return [column.numbers({ unit, bareUnit }), PER_HERTZ[unit]];
  throw new InputError(
    `the irradiance is in ${bareUnit}, but must be in a unit like W/(m2 nm), W/(m2 Hz), W/(m2 cm-1) or photons/(cm2 s nm)`,
    { place: { file } },
  );
}

/** A file's column of values, and its spectral positions in Hz. `example` is a header that states their unit. */
export function solarColumns(
  content: string | Dataset,
  file: string,
  choose: (source: SpectralFile) => SpectralColumn,
  { unit, example }: { readonly unit?: string; readonly example: string },
  warn: (message: string) => void,
): { source: SpectralFile; chosen: SpectralColumn; position: Float64Array } {
  const source =
    typeof content === "string"
      ? spectralTable(parseTable(content, file, { headerless: true }))
      : spectralDataset(content, file);
  const chosen = choose(source);
  const bareUnit = unitOf(
    source.position,
    { unit, argument: "position_unit", example },
    file,
    warn,
  );
  return {
    source,
    chosen,
    position: source.position.numbers({ unit: "Hz", spectral: "position", bareUnit }),
  };
}

export const solar_spectrumRead = defineMethod({
  name: "solar_spectrumRead",
  description: `Reads a star's irradiance at 1 au, for \`sunFromAngles\`, from a table or a NetCDF file.

It needs a vacuum \`wavelength\` (or \`w\`, \`wavenumber\`, \`frequency\`) and an \`irradiance\` (or \`ssi\`) per
wavelength, wavenumber or frequency, or photons per wavelength. A table of two columns needs no names.
Missing, repeated and unsorted rows and negative noise are mended with a warning. The spectrum is
linear in frequency between its points.`,
  outputs: [v.solar_spectrum],
  arguments: {
    file: argument(v.InputFile, { description: "The file. Its content tells its format." }),
    position_unit: argument(v.Text, {
      description: "The unit of the spectral positions, if the file states none.",
      optional: true,
    }),
    irradiance_unit: argument(v.Text, {
      description: "The unit of the irradiance, if the file states none.",
      optional: true,
    }),
    column: argument(v.Text, {
      description: "The column or variable to read, in a file with several spectra.",
      optional: true,
    }),
    star_radius: argument(v.Numeric, {
      description:
        "For a spectrum that holds at the star's surface, as VULCAN's do: the star's radius.",
      unit: "m",
      optional: true,
      check: v.positive,
      plausible: v.plausible.starRadius,
    }),
  },
  async run({ file: input, column, position_unit, irradiance_unit, star_radius }, context) {
    const warn = (message: string): void => context.warn(message);
    const file = context.files.locate(input);
    const content = await context.files.textOrDataset(input);
    const stated = { unit: position_unit, example: "wavelength [nm]" };
    const { source, chosen, position } = solarColumns(
      content,
      file,
      (all) => all.values(IRRADIANCE_NAMES, column),
      stated,
      warn,
    );
    const own = unitOf(
      chosen,
      { unit: irradiance_unit, argument: "irradiance_unit", example: "irradiance [W/(m2 nm)]" },
      file,
      warn,
    );
    if (column === undefined && source.unused().length > 0)
      warn(`${file}: ${chosen.label} is read, and not ${source.unused().join(", ")}`);
    const [irradiance, perHertz] = irradianceOf(chosen, own, file);
    const { position: frequency, columns } = tidySpectrum(
      { ...source, position, columns: [irradiance] },
      { negative: "zero" },
      warn,
    );
    const dilution = ((star_radius ?? ASTRONOMICAL_UNIT) / ASTRONOMICAL_UNIT) ** 2;
    const values = columns[0].map((value, i) => value * dilution * perHertz(frequency[i]));
    if (!values.every(Number.isFinite))
      throw new InputError("the irradiance is too large", { place: { file } });
    return {
      solar_spectrum: {
        type: "per_frequency" as const,
        irradiance: v.sortedCurve(frequency, values),
      },
    };
  },
});
