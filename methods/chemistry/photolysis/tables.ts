// Building checked tables of cross sections and yields.
import { InputError, type Place } from "../../../engine/index.js";
import type {
  Counts,
  CrossSections,
  PhotolysisBranch,
  SpectralTable,
  TableFamily,
} from "../../../variables/index.js";
import { formatSide, keyOfSide } from "../mechanism/equation.js";

export const NANOMETRE = 1e-9;
export const SQUARE_CENTIMETRE = 1e-4;

/** Wavelengths (m) must rise, and values must not be negative. */
export function tableOf(
  at: number,
  wavelength: ArrayLike<number>,
  values: ArrayLike<number>,
  placeOf: (row: number) => Place | undefined = () => undefined,
): SpectralTable {
  if (wavelength.length < 2)
    throw new InputError("a table needs at least two wavelengths", { place: placeOf(0) });
  for (let i = 0; i < wavelength.length; i++) {
    if (i === 0 ? wavelength[0] < 0 : !(wavelength[i] > wavelength[i - 1]))
      throw new InputError("the wavelengths must rise from each to the next", {
        place: placeOf(i),
      });
    if (values[i] < 0)
      throw new InputError("a value of the table is negative", { place: placeOf(i) });
  }
  // The tables of a family can then share one grid.
  const grid = wavelength instanceof Float64Array ? wavelength : Float64Array.from(wavelength);
  return { at, wavelength: grid, values: Float64Array.from(values) };
}

/** By default linear in temperature, and zero outside the wavelengths of a table. */
export function familyOf(
  tables: readonly SpectralTable[],
  rules: Partial<Pick<TableFamily, "axis" | "rule" | "outside">> = {},
): TableFamily {
  const { axis = "temperature", rule = "linear", outside = "zero" } = rules;
  const sorted = tables.toSorted((a, b) => a.at - b.at);
  const twin = sorted.find((table, i) => i > 0 && table.at === sorted[i - 1].at);
  if (twin) throw new InputError(`two tables are for the ${axis} ${twin.at}`);
  return { axis, rule, outside, tables: sorted };
}

export function branchOf(
  reactant: string,
  products: Counts,
  crossSection: TableFamily,
  quantumYield?: TableFamily,
): PhotolysisBranch {
  const equation = `${reactant} => ${formatSide(products)}`;
  return { reactant, products, equation, crossSection, quantumYield };
}

/** `added` replaces the absorption of its species, and its own branches. */
export function merged(old: CrossSections, added: CrossSections): CrossSections {
  const keyOf = ({ reactant, products }: PhotolysisBranch): string =>
    reactant + keyOfSide(products);
  const absorbers = new Set(added.absorption.map(({ species }) => species));
  const branches = new Set(added.branches.map(keyOf));
  const both = [...(old.scattering ?? []), ...(added.scattering ?? [])];
  const scattering = [...new Map(both.map((one) => [one.species, one])).values()];
  return {
    absorption: [
      ...old.absorption.filter((one) => !absorbers.has(one.species)),
      ...added.absorption,
    ],
    ...(scattering.length > 0 && { scattering }),
    branches: [...old.branches.filter((one) => !branches.has(keyOf(one))), ...added.branches],
  };
}
