// Cross sections that are read once serve both radiation and photolysis.
import { argument, defineMethod, InputError, type MethodContext } from "../../../engine/index.js";
import { extent, sameItems } from "../../../engine/math/arrays.js";
import { SPEED_OF_LIGHT } from "../../../engine/math/constants.js";
import * as v from "../../../variables/index.js";
import {
  familyOfSpectra,
  familySource,
  SampledFamily,
  requireGrids,
  spanOf,
  withSources,
} from "../../spectroscopy/index.js";

/** Those of `photolysis_cross_sections`, and the air's other gases that `absorption_xsc` has on the grid. */
export function absorbersOf(
  given: {
    readonly photolysis_cross_sections: v.CrossSections;
    readonly absorption_xsc: readonly v.TabulatedSpectrum[];
    readonly photolysis_grid: v.WavelengthGrid;
    readonly atmospheric_field: v.AtmField;
  },
  context: Pick<MethodContext, "warn">,
): v.CrossSections["absorption"] {
  const { absorption } = given.photolysis_cross_sections;
  const { edges, wavelength } = given.photolysis_grid;
  const [highest, lowest] = extent(edges ?? wavelength).map((metres) => SPEED_OF_LIGHT / metres);
  const measured = [...v.spectraByName(given.absorption_xsc)].flatMap(([species, spectra]) => {
    const crossSection = familyOfSpectra(spectra);
    const isOnGrid = crossSection.tables
      .map(spanOf)
      .some(([from, to]) => from <= highest && to >= lowest);
    if (!isOnGrid || !Object.hasOwn(given.atmospheric_field.vmr, species)) return [];
    const own = absorption.find((one) => one.species === species);
    if (!own) return { species, crossSection };
    // They are the same once yields have been given to the measured spectra.
    if (!sameItems(own.crossSection.tables[0].values, crossSection.tables[0].values))
      context.warn(
        `${species} is in both absorption_xsc and photolysis_cross_sections, and photolysis uses the latter`,
      );
    return [];
  });
  return [...absorption, ...measured];
}

/** Whether a cross section depends on the column towards the sun, at any of these frequencies. */
function isShielded(family: v.TableFamily, frequency: Float64Array): boolean {
  if (family.axis !== "slant_column") return false;
  const wavelength = frequency.map((hertz) => SPEED_OF_LIGHT / hertz).sort();
  const sample = new SampledFamily(family, { wavelength });
  return !sameItems(sample.at(0), sample.at(Infinity));
}

export const absorption_coefficientAddCrossSections = defineMethod({
  name: "absorption_coefficientAddCrossSections",
  description: `Adds absorption by the gases of \`photolysis_cross_sections\` that the air holds.

The tables are interpolated as they are for photolysis, and resolve no more than their own points or bins. A cross section
that depends on the column towards the sun, as the bundled one of O2 does from 175 to 205 nm, takes
its value for no column, and a warning says so.`,
  outputs: [v.absorption_coefficient],
  inputs: [v.absorption_coefficient, v.atmospheric_points, v.photolysis_cross_sections],
  arguments: {
    species: argument(v.ArrayOfText, {
      description: "The gases that absorb. By default all that have a cross section.",
      optional: true,
      check: v.nonEmpty,
    }),
  },
  run(
    { absorption_coefficient: sum, atmospheric_points: air, photolysis_cross_sections, species },
    context,
  ) {
    requireGrids(sum, air);
    const { absorption } = photolysis_cross_sections;
    const lacking = species?.find((gas) => !absorption.some((one) => one.species === gas));
    if (lacking)
      throw new InputError(`photolysis_cross_sections has no ${lacking}`, { argument: "species" });
    const used = absorption.filter(
      (one) => species?.includes(one.species) ?? Object.hasOwn(air.vmr, one.species),
    );
    if (used.length === 0) context.warn("the atmosphere holds no gas of photolysis_cross_sections");
    const rules = { outside: "nearest", negative: "zero" } as const;
    const sources = used.map(({ species: gas, crossSection }) => {
      if (isShielded(crossSection, sum.frequency))
        context.warn(
          `the cross section of ${gas} is a mean over unresolved lines at these wavelengths, and overstates the absorption of a long path`,
        );
      return familySource([gas], crossSection, "photolysis_cross_sections", rules, context);
    });
    return { absorption_coefficient: withSources(sum, air, sources, context) };
  },
});
