// Ultraviolet and visible absorption by O3 and NO2, from the bundled band averages.
import { formatNumber } from "../../engine/format.js";
import { argument, defineMethod, InputError } from "../../engine/index.js";
import { allocate, clamp, extent, sumOf } from "../../engine/math/arrays.js";
import { SPEED_OF_LIGHT } from "../../engine/math/constants.js";
import { dot } from "../../engine/math/dense.js";
import { linspace } from "../../engine/math/grids.js";
import { heldValueAt, interpolate } from "../../engine/math/interpolation.js";
import { nanometres } from "../../engine/math/units.js";
import { oneOf } from "../../engine/workspace/schema.js";
import * as v from "../../variables/index.js";
import { curveAt } from "../../variables/optics/curves.js";
import { vmrOf } from "../atmosphere/index.js";
import { requireGrids } from "./absorption.js";
import { absorbers } from "./double-counting.js";
import { withSources, type Source } from "./sources.js";
import {
  bandTable,
  readBundled,
  type BandSegment,
  type BandTable,
} from "../../variables/spectroscopy/band-table.js";

export const UV_VISIBLE_GASES = ["O3", "NO2"] as const;
export type UvVisibleGas = (typeof UV_VISIBLE_GASES)[number];

/** m2, the unit of the table. */
const TABLE_UNIT = 1e-24;
/** K, the unit of the temperature in the fits. */
const FIT_UNIT = 100;
/** Wavelengths this close to an end of a table, in nm, are on it. */
const ROUNDING = 1e-9;

type Stored = Record<
  UvVisibleGas,
  { coldest_K: number; warmest_K: number; segments: BandSegment[] }
>;

export interface CrossSectionTable extends BandTable {
  /** K. Beyond these, the cross section is that of the nearer one. */
  readonly coldest: number;
  readonly warmest: number;
}

const tables = new Map<UvVisibleGas, CrossSectionTable>();

export function crossSectionTable(gas: UvVisibleGas): CrossSectionTable {
  let table = tables.get(gas);
  if (!table) {
    const stored = (readBundled("uv-visible-cross-sections.json") as Stored)[gas];
    table = { ...bandTable(stored.segments), coldest: stored.coldest_K, warmest: stored.warmest_K };
    tables.set(gas, table);
  }
  return table;
}

/** A Gaussian is followed this many widths to either side, at this many points in each. */
const [SLIT_REACH, SLIT_POINTS] = [1.5, 40];

/** The means of a term over Gaussian slits, within the table. Widths are full ones at half maximum, in nm. */
function slitMeans(
  wavelength: Float64Array,
  term: Float64Array,
  centres: Float64Array,
  widths: Float64Array,
): Float64Array {
  const offsets = linspace(-SLIT_REACH, SLIT_REACH, 2 * SLIT_REACH * SLIT_POINTS + 1);
  const weights = offsets.map((offset) => 2 ** (-4 * offset * offset));
  return centres.map((centre, f) => {
    const values = offsets.map((offset) =>
      heldValueAt(wavelength, term, centre + offset * widths[f]),
    );
    return dot(weights, values) / sumOf(weights);
  });
}

/**
 * The cross section (m2) and its derivative by temperature, each [temperature, frequency].
 * Both are zero outside the wavelengths of `crossSectionTable(gas)`. `fwhm` is in m, [frequency].
 */
export function uvVisibleCrossSection(
  gas: UvVisibleGas,
  frequency: Float64Array,
  temperature: ArrayLike<number>,
  fwhm?: Float64Array,
): { values: Float64Array; slopes: Float64Array } {
  const { wavelength, terms, coldest, warmest } = crossSectionTable(gas);
  const [first, last] = extent(wavelength);
  const asked = frequency.map(nanometres);
  const inside = asked.map((nm) => clamp(nm, first, last));
  const sampled = (term: Float64Array): Float64Array =>
    fwhm
      ? slitMeans(
          wavelength,
          term,
          inside,
          fwhm.map((metres) => 1e9 * metres),
        )
      : interpolate(wavelength, term, inside, { name: gas, unit: "nm" });
  const [c0, c1, c2] = [0, 1, 2].map((k) =>
    terms[k]
      ? sampled(terms[k]).map((term, f) =>
          Math.abs(asked[f] - inside[f]) <= ROUNDING ? term * TABLE_UNIT : 0,
        )
      : new Float64Array(frequency.length),
  );
  const values = allocate([temperature.length, frequency.length], "a table of cross sections");
  const slopes = new Float64Array(values.length);
  for (let point = 0, i = 0; point < temperature.length; point++) {
    const held = clamp(temperature[point], coldest, warmest);
    const t = (held - warmest) / FIT_UNIT;
    const perKelvin = held === temperature[point] ? 1 / FIT_UNIT : 0;
    for (let f = 0; f < frequency.length; f++, i++) {
      values[i] = c0[f] + t * (c1[f] + t * c2[f]);
      slopes[i] = (c1[f] + 2 * t * c2[f]) * perKelvin;
    }
  }
  return { values, slopes };
}

export function uvVisibleSource(gas: UvVisibleGas, fwhm?: v.SpectralCurve): Source {
  const spans = [
    extent(crossSectionTable(gas).wavelength.map((nm) => SPEED_OF_LIGHT / (1e-9 * nm))),
  ];
  return {
    kind: "xsc",
    gases: [gas],
    spans,
    absorbers: absorbers("the bundled cross sections", [gas], spans),
    term({ frequency, air }) {
      const widths = fwhm === undefined ? undefined : curveAt(fwhm, frequency, "fwhm");
      const { values, slopes } = uvVisibleCrossSection(gas, frequency, air.temperature, widths);
      return { gases: [gas], values, derivatives: { [v.TEMPERATURE]: slopes } };
    },
  };
}

/** What the table of a gas lacks at these frequencies. Wavelengths below it are refused. */
function gapIn(gas: UvVisibleGas, frequency: Float64Array): string | undefined {
  const [first, last] = extent(crossSectionTable(gas).wavelength);
  const [longest, shortest] = extent(frequency).map(nanometres);
  if (shortest < first - ROUNDING) {
    throw new InputError(
      `the bundled ${gas} cross section starts at ${first} nm, but a wavelength is ${formatNumber(shortest)} nm`,
    );
  }
  if (longest <= last + ROUNDING) return undefined;
  return `there is no bundled ${gas} cross section beyond ${last} nm, so ${gas} does not absorb there`;
}

/** Where the bands of other gases matter to sunlight in Earth's air, in nm, up to 4000. */
const OTHER_BANDS: Readonly<Record<string, readonly (readonly [number, number])[]>> = {
  O2: [
    [0, 250],
    [627, 635],
    [686, 696],
    [758, 775],
    [1240, 1300],
  ],
  H2O: [
    [585, 600],
    [645, 660],
    [690, 745],
    [785, 850],
    [885, 1010],
    [1060, 4000],
  ],
  CO2: [
    [1195, 1230],
    [1420, 1455],
    [1530, 1655],
    [1940, 2100],
    [2650, 4000],
  ],
  CH4: [
    [1620, 1800],
    [2180, 4000],
  ],
  N2O: [
    [2100, 2300],
    [2850, 4000],
  ],
  CO: [[2300, 2400]],
};

/** The gases in the air whose bands lie at these frequencies, and that the sum has not read. */
export function unmodelledAbsorbers(sum: v.Absorption, air: v.AtmPoints): string[] {
  const wavelength = sum.frequency.map(nanometres);
  return Object.entries(OTHER_BANDS).flatMap(([gas, bands]) => {
    const isLeftOut =
      Object.hasOwn(air.vmr, gas) && air.vmr[gas].some(Boolean) && !sum.species.includes(gas);
    const absorbs = bands.some(([from, to]) => wavelength.some((nm) => nm >= from && nm <= to));
    return isLeftOut && absorbs ? gas : [];
  });
}

export const absorption_coefficientAddUvVisible = defineMethod({
  name: "absorption_coefficientAddUvVisible",
  description: `Adds absorption by O3 (195 to 830 nm) and NO2 (250 to 666 nm) from bundled cross sections.

They are means over bands of 0.5 nm for O3 below 345 nm, and of 1 nm elsewhere, so they do not serve
for finer spectroscopy. O3 is quadratic in temperature from 218 to 295 K below 345 nm, and has its
295 K values above. NO2 is linear from 220 to 294 K. Colder or warmer air takes the nearer end.

A shorter wavelength is an error. At a longer one the gas does not absorb, and a warning says so.`,
  outputs: [v.absorption_coefficient],
  inputs: [v.absorption_coefficient, v.atmospheric_points],
  arguments: {
    species: argument(
      v.structure("Any of `O3` and `NO2`.", () =>
        v.listOf(oneOf(UV_VISIBLE_GASES), "a list of O3 and NO2"),
      ),
      {
        description: "The gases that absorb. By default, those of the two that the air holds.",
        optional: true,
      },
    ),
    fwhm: argument(
      v.structure("A width in wavelength, or `{ frequency, values }`.", (unit) =>
        v.spectralCurve(unit, v.between(1e-11, 1e-7)),
      ),
      {
        description:
          "Averages the cross sections over a Gaussian of this full width, so that one wavelength can stand for a channel.",
        unit: "m",
        optional: true,
      },
    ),
  },
  references: [
    "Malicet et al. (1995), J. Atmos. Chem. 21, 263",
    "Brion et al. (1998), J. Atmos. Chem. 30, 291",
    "Vandaele et al. (1998), JQSRT 59, 171",
  ],
  knownAs: ["O3DBM", "NO2Vandaele1998"],
  run({ absorption_coefficient: sum, atmospheric_points: air, species, fwhm }, context) {
    requireGrids(sum, air);
    const gases = [
      ...new Set(species ?? UV_VISIBLE_GASES.filter((gas) => Object.hasOwn(air.vmr, gas))),
    ];
    if (gases.length === 0) context.warn("the atmosphere holds neither O3 nor NO2");
    for (const gas of gases) {
      const gap = gapIn(gas, sum.frequency);
      if (gap) context.warn(gap);
      vmrOf(air, gas, "absorption_coefficientAddUvVisible");
    }
    return {
      absorption_coefficient: withSources(
        sum,
        air,
        gases.map((gas) => uvVisibleSource(gas, fwhm)),
        context,
      ),
    };
  },
});
