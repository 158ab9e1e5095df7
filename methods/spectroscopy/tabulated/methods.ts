import {
  argument,
  defineMethod,
  InputError,
  type InputPath,
  type MethodContext,
} from "../../../engine/index.js";
import { sameItems } from "../../../engine/math/arrays.js";
import { suggestName } from "../../../engine/suggest.js";
import * as v from "../../../variables/index.js";
import { requireGrids } from "../absorption.js";
import { warnIfUncovered } from "../coverage.js";
import { tabulatedSource, withSources } from "../sources.js";
import { CIA_FORMAT, pairOf, spectraReader, XSC_FORMAT } from "./parse.js";
import type { TableRules } from "./term.js";

const READ_ARGUMENTS = {
  file: argument(v.InputFiles, { description: "The files, gzipped or not.", check: v.nonEmpty }),
  from: argument(v.SpectralPosition, {
    description: "One end of the range whose bands are kept.",
    unit: "Hz",
    optional: true,
    check: v.atLeast(0),
  }),
  to: argument(v.SpectralPosition, {
    description: "The other end.",
    unit: "Hz",
    optional: true,
    check: v.atLeast(0),
  }),
};

export const TABLE_ARGUMENTS = {
  outside: argument(v.choice(["nearest", "error"]), {
    description:
      "Whether a state outside the tabulated ones gets the nearest spectrum, with a warning, or is an error.",
    default: "nearest",
  }),
  negative: argument(v.choice(["zero", "keep"]), {
    description:
      "Whether the negative values that noise leaves in measured spectra become zero, with a warning.",
    default: "zero",
  }),
};

/** Either order names the same pair. */
export function isNamed(gases: readonly string[], name: string): boolean {
  const wanted = gases.length === 2 ? (pairOf(name) ?? []) : [name];
  return sameItems(gases.toSorted(), wanted.toSorted());
}

async function readSpectra(
  { file, from = 0, to = Infinity }: { file: readonly InputPath[]; from?: number; to?: number },
  format: typeof CIA_FORMAT,
  names: readonly string[] | undefined,
  { files, warn }: Pick<MethodContext, "files" | "warn">,
): Promise<v.TabulatedSpectrum[]> {
  const keeps = (gases: readonly string[], first: number, last: number): boolean =>
    last >= Math.min(from, to) &&
    first <= Math.max(from, to) &&
    (names?.some((name) => isNamed(gases, name)) ?? true);
  const spectra: v.TabulatedSpectrum[] = [];
  for (const one of file) {
    const reader = spectraReader(files.locate(one), format, keeps);
    await files.lines(one, (text, line) => reader.read(text, line));
    spectra.push(...reader.finish());
  }
  if (spectra.length === 0) warn(`no ${format.name} spectrum was found that passes the filters`);
  else
    for (const name of names ?? [])
      if (!spectra.some(({ gases }) => isNamed(gases, name)))
        warn(`no ${format.name} spectrum of ${name} was found that passes the filters`);
  // One spelling for each pair, so that N2-CO2 and CO2-N2 do not both count.
  return spectra.map((one) => ({
    ...one,
    gases: (spectra.find(({ gases }) => isNamed(gases, one.gases.join("-"))) ?? one).gases,
  }));
}

export function spectraNamed(
  all: readonly v.TabulatedSpectrum[],
  name: string,
  variable: string,
): v.TabulatedSpectrum[] {
  const own = all.filter(({ gases }) => isNamed(gases, name));
  if (own.length > 0) return own;
  throw new InputError(`${variable} has no data for ${name}`, {
    hint: suggestName(name, v.spectraByName(all).keys()) ?? `Read them with ${variable}Read.`,
  });
}

function withSpectra(
  inputs: TableRules & { absorption_coefficient: v.Absorption; atmospheric_points: v.AtmPoints },
  all: readonly v.TabulatedSpectrum[],
  names: readonly string[] | undefined,
  variable: string,
  context: MethodContext,
): v.Absorption {
  const { absorption_coefficient: sum, atmospheric_points: air } = inputs;
  requireGrids(sum, air);
  const chosen = new Set(names?.flatMap((name) => spectraNamed(all, name, variable)) ?? all);
  if (chosen.size === 0)
    throw new InputError(`${variable} is empty`, { hint: `Read it with ${variable}Read.` });
  const sources = [...v.spectraByName([...chosen])].map(([name, spectra]) => {
    const source = tabulatedSource(spectra, inputs, context);
    warnIfUncovered(name, source.spans, sum.frequency, context);
    return source;
  });
  return withSources(sum, air, sources, context);
}

const pairs = argument(v.ArrayOfText, {
  description: "The pairs, such as `H2-He`. By default, all.",
  optional: true,
  check: v.nonEmpty,
});

export const absorption_ciaRead = defineMethod({
  name: "absorption_ciaRead",
  description: "Reads collision-induced absorption from HITRAN .cia files.",
  outputs: [v.absorption_cia],
  arguments: { ...READ_ARGUMENTS, pairs },
  references: [
    "Karman et al. (2019), Update of the HITRAN collision-induced absorption section, Icarus 328, 160",
  ],
  knownAs: ["abs_cia_dataReadFromCIA", "parse_cia_file"],
  run: async (given, context) => ({
    absorption_cia: await readSpectra(given, CIA_FORMAT, given.pairs, context),
  }),
});

export const absorption_xscRead = defineMethod({
  name: "absorption_xscRead",
  description: "Reads measured cross sections from HITRAN .xsc files.",
  outputs: [v.absorption_xsc],
  arguments: {
    ...READ_ARGUMENTS,
    species: argument(v.ArrayOfText, {
      description: "The gases to keep, as the headers name them. By default, all.",
      optional: true,
      check: v.nonEmpty,
    }),
  },
  knownAs: ["ReadXsecData", "read_xsect"],
  run: async (given, context) => ({
    absorption_xsc: await readSpectra(given, XSC_FORMAT, given.species, context),
  }),
});

export const absorption_coefficientAddCIA = defineMethod({
  name: "absorption_coefficientAddCIA",
  description: `Adds collision-induced absorption, $k\\,n_1 n_2$, from \`absorption_cia\`.

The coefficient is linear in frequency, and in temperature among the spectra that cover a frequency.
It is zero between the bands. In a pair such as O2-Air, air is all the gas, so do not add O2-O2 and
O2-N2 for the same band.`,
  outputs: [v.absorption_coefficient],
  inputs: [v.absorption_coefficient, v.atmospheric_points, v.absorption_cia],
  arguments: { pairs, ...TABLE_ARGUMENTS },
  knownAs: ["propagation_matrixAddCIA", "propmat_clearskyAddCIA"],
  run: (inputs, context) => ({
    absorption_coefficient: withSpectra(
      inputs,
      inputs.absorption_cia,
      inputs.pairs,
      "absorption_cia",
      context,
    ),
  }),
});

export const absorption_coefficientAddXsc = defineMethod({
  name: "absorption_coefficientAddXsc",
  description: `Adds absorption from the measured cross sections in \`absorption_xsc\`.

They are linear in frequency, in pressure among spectra within 1.5 K of each other, and then in
temperature. They are zero between the bands.`,
  outputs: [v.absorption_coefficient],
  inputs: [v.absorption_coefficient, v.atmospheric_points, v.absorption_xsc],
  arguments: {
    species: argument(v.ArrayOfText, {
      description: "The gases that absorb. By default, all that have data.",
      optional: true,
      check: v.nonEmpty,
    }),
    ...TABLE_ARGUMENTS,
  },
  knownAs: ["propagation_matrixAddXsecFit"],
  run: (inputs, context) => ({
    absorption_coefficient: withSpectra(
      inputs,
      inputs.absorption_xsc,
      inputs.species,
      "absorption_xsc",
      context,
    ),
  }),
});
