// J = the integral over wavelength of cross section x quantum yield x actinic flux.
import type { Compute } from "../../../engine/compute/compute.js";
import { formatRange } from "../../../engine/format.js";
import { InputError, tensor } from "../../../engine/index.js";
import { allocate, concatenate, extent } from "../../../engine/math/arrays.js";
import { product } from "../../../engine/math/dense.js";
import type {
  ActinicFlux,
  PhotolysisBranch,
  PhotolysisRates,
  TableFamily,
} from "../../../variables/index.js";
import { SampledFamily, widthsOf, type Summand } from "../../spectroscopy/index.js";

/** A cross section or a yield on the wavelengths of the flux. */
interface Factor {
  /** How many spectra it is a weighted sum of, in all rows together. */
  readonly tables: number;
  readonly summandsIn: (row: number) => readonly Summand[];
}

/** The value on a family's axis in each row. */
function conditionsOf(
  family: TableFamily,
  { equation, reactant }: PhotolysisBranch,
  flux: ActinicFlux,
  temperature: Float64Array | undefined,
): (row: number) => number {
  if (family.tables.length === 1) return () => 0;
  const slant = Object.hasOwn(flux.slantColumn, reactant) ? flux.slantColumn[reactant] : undefined;
  const [values, hint] = {
    temperature: [temperature, "Give a temperature."] as const,
    altitude: [flux.altitude, "Give the actinic flux an altitude."] as const,
    slant_column: [
      slant,
      `Compute the actinic flux in an atmosphere that holds ${reactant}.`,
    ] as const,
  }[family.axis];
  if (values) return (row) => values[values.length > 1 ? row : 0];
  throw new InputError(
    `${equation} depends on the ${family.axis.replace("_", " ")}, which is not known`,
    { hint },
  );
}

export function warnOfTemperatures(
  branches: readonly PhotolysisBranch[],
  temperature: Float64Array,
  warn: (message: string) => void,
): void {
  const [coldest, warmest] = extent(temperature);
  for (const {
    equation,
    crossSection: { validRange },
  } of branches) {
    if (validRange && (coldest < validRange[0] || warmest > validRange[1]))
      warn(
        `the cross section of ${equation} is for ${formatRange(validRange, "K")}, and is used beyond that`,
      );
  }
}

/** The sum of a b c, with c read from `start`. */
function tripleSum(a: Float64Array, b: Float64Array, c: Float64Array, start: number): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i] * c[start + i];
  return sum;
}

/**
 * Where cross section and yield are weighted sums of a few tables, the whole column is one matrix
 * product of the flux with those tables. Other branches are summed row by row.
 */
export function photolysisRates(
  compute: Compute,
  branches: readonly PhotolysisBranch[],
  flux: ActinicFlux,
  temperature: Float64Array | undefined,
): PhotolysisRates {
  const [fluxRows, count] = flux.flux.shape;
  const rows = Math.max(fluxRows, temperature?.length ?? 1);
  const [widths, given] = [widthsOf(flux), flux.flux.data];
  const photons = allocate(flux.flux.shape);
  for (let row = 0, i = 0; row < fluxRows; row++)
    for (let k = 0; k < count; k++, i++) photons[i] = given[i] * widths[k];
  const rates = tensor([1, rows, branches.length]);
  const wholeYield: Summand[] = [{ index: 0, weight: 1, values: widths.map(() => 1) }];
  const samples = new Map<TableFamily, SampledFamily>();
  const spectra: Float64Array[] = [];
  const terms: { row: number; branch: number; spectrum: number; weight: number }[] = [];
  branches.forEach((one, branch) => {
    const factorOf = (family: TableFamily): Factor => {
      const sample = samples.get(family) ?? new SampledFamily(family, flux);
      samples.set(family, sample);
      const conditionIn = conditionsOf(family, one, flux, temperature);
      return {
        tables: sample.isLinear ? family.tables.length : Infinity,
        summandsIn: (row) => sample.summandsAt(conditionIn(row)),
      };
    };
    const sigma = factorOf(one.crossSection);
    const share = one.quantumYield
      ? factorOf(one.quantumYield)
      : { tables: 1, summandsIn: () => wholeYield };
    const pairs = sigma.tables * share.tables;
    const isProduct = pairs === 1 || pairs < rows;
    const spectrumOfPair: number[] = [];
    for (let row = 0; row < rows; row++) {
      const yields = share.summandsIn(row);
      for (const first of sigma.summandsIn(row)) {
        for (const second of yields) {
          const weight = first.weight * second.weight;
          if (isProduct) {
            const spectrum = (spectrumOfPair[first.index * share.tables + second.index] ??=
              spectra.push(first.values.map((value, i) => value * second.values[i])) - 1);
            terms.push({ row, branch, spectrum, weight });
          } else
            rates.data[row * branches.length + branch] +=
              weight * tripleSum(first.values, second.values, photons, (row % fluxRows) * count);
        }
      }
    }
  });
  if (spectra.length > 0) {
    const sums = product(
      tensor(flux.flux.shape, photons),
      tensor([spectra.length, count], concatenate(spectra)),
      {
        compute,
        transposeRight: true,
        bits: 24,
      },
    );
    for (const { row, branch, spectrum, weight } of terms)
      rates.data[row * branches.length + branch] +=
        weight * sums.data[(row % fluxRows) * spectra.length + spectrum];
  }
  const altitude = rows === fluxRows ? flux.altitude : undefined;
  return { equations: branches.map(({ equation }) => equation), altitude, rates };
}
