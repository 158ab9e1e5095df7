import {
  argument,
  defineMethod,
  optional,
  tensor,
  type MethodContext,
  type Tensor,
} from "../../../engine/index.js";
import { rowOf } from "../../../engine/math/arrays.js";
import { addScaled } from "../../../engine/math/dense.js";
import { deriveFingerprint, fingerprint } from "../../../engine/workspace/fingerprint.js";
import * as v from "../../../variables/index.js";
import {
  ellipsoidFor,
  layerMeans,
  MATTER_INPUTS,
  matterOf,
  rayleighCrossSections,
  rayleighPhase,
  statedGround,
  type MatterInputs,
} from "../../optics/index.js";
import {
  RAYLEIGH_GASES,
  SampledFamily,
  shortestRayleighWavelength,
} from "../../spectroscopy/index.js";
import { alongBeam, layerColumns, middlesOf } from "./beam.js";
import { absorbersOf } from "./shared-tables.js";
import { frequenciesOf } from "./sunlight.js";

/** nm. At shorter wavelengths, Rayleigh scattering goes on as the fourth power. */
const SHORTEST_FITTED = 200;

/** Adds to an extinction, [layer, wavelength], that of molecules with these columns. */
function addPerMetre(
  extinction: Tensor,
  altitude: Float64Array,
  columns: Float64Array,
  crossSection: (layer: number) => Float64Array,
): void {
  columns.forEach((column, layer) =>
    addScaled(
      rowOf(extinction, layer),
      column / (altitude[layer + 1] - altitude[layer]),
      crossSection(layer),
    ),
  );
}

function scattererOf(extinction: Tensor, phase: v.PhaseFunction): v.ScatteringComponent {
  return { name: "rayleigh", profile: "layers", extinction, scattering: extinction, phase };
}

function rayleighComponent(
  gas: string,
  frequency: Float64Array,
  altitude: Float64Array,
  air: Float64Array,
): v.ScatteringComponent {
  const shortest = Math.max(SHORTEST_FITTED, shortestRayleighWavelength(gas));
  const crossSection = rayleighCrossSections(gas, frequency, shortest);
  const extinction = tensor([air.length, frequency.length]);
  addPerMetre(extinction, altitude, air, () => crossSection);
  return scattererOf(extinction, rayleighPhase(gas, frequency, shortest));
}

function componentsOf(
  given: MatterInputs & {
    readonly photolysis_cross_sections: v.CrossSections;
    readonly absorption_xsc: readonly v.TabulatedSpectrum[];
    readonly photolysis_grid: v.WavelengthGrid;
    readonly sun: v.Sun;
    readonly rayleigh?: string;
  },
  ellipsoid: v.Ellipsoid | undefined,
  context: MethodContext,
): v.ScatteringComponent[] {
  const { atmospheric_field: field, photolysis_grid: grid, sun, rayleigh } = given;
  const { altitude } = field;
  const [frequency, middles] = [frequenciesOf(grid.wavelength), middlesOf(field)];
  const extinctionOf = (gases: readonly v.GasCrossSection[]): Tensor => {
    const sum = tensor([altitude.length - 1, frequency.length]);
    for (const { species, crossSection } of gases) {
      if (!Object.hasOwn(field.vmr, species)) {
        context.warn(
          `the atmosphere has no ${species}, so ${species} takes no light from the beam`,
        );
        continue;
      }
      const columns = layerColumns(field, middles, species);
      const family = new SampledFamily(crossSection, grid);
      const slant =
        crossSection.axis === "slant_column" && alongBeam({ altitude, ellipsoid }, sun, columns);
      const where = slant
        ? columns.map((_, i) => (slant[i] + slant[i + 1]) / 2)
        : middles[crossSection.axis === "altitude" ? "altitude" : "temperature"];
      addPerMetre(sum, altitude, columns, (layer) =>
        family.at(where[layer], middles.pressure[layer]),
      );
    }
    return sum;
  };
  const extinction = extinctionOf(absorbersOf(given, context));
  const components: v.ScatteringComponent[] = [
    {
      name: "absorption",
      profile: "layers",
      extinction,
      scattering: tensor(extinction.shape),
      phase: { type: "isotropic" },
    },
  ];
  const { scattering } = given.photolysis_cross_sections;
  if (scattering && rayleigh === undefined)
    components.push(scattererOf(extinctionOf(scattering), { type: "rayleigh", depolarization: 0 }));
  else if (rayleigh !== "none")
    components.push(
      rayleighComponent(rayleigh ?? "air", frequency, altitude, layerColumns(field, middles)),
    );
  for (const constituent of matterOf(given, altitude[0], context))
    components.push(...layerMeans(constituent, field, frequency, context));
  return components;
}

export const scattering_mediumFromCrossSections = defineMethod({
  name: "scattering_mediumFromCrossSections",
  description: `Makes the medium on \`photolysis_grid\` from the atmosphere and \`photolysis_cross_sections\`.

It has a layer between each two levels, with absorption by each gas that has a cross section
there or in \`absorption_xsc\`, and Rayleigh scattering. \`scattering_particles\` and \`constituents\` are spread through the layers that they reach.
Each layer is uniform, which changes the optical depth of a beam through the limb by up to about 0.3 % for each 250 m of its thickness.
A solver warns when that moves the flux by 2 %.
Below 200 nm the Rayleigh cross section is continued as the fourth power of
frequency. Nothing absorbs above the top, so take the atmosphere well above the levels of interest.
The medium depends on \`sun\` where a cross section does, as the bundled one of O2 does.`,
  outputs: [v.scattering_medium],
  inputs: [
    v.atmospheric_field,
    v.photolysis_cross_sections,
    v.absorption_xsc,
    v.photolysis_grid,
    v.sun,
    v.scattering_geometry,
    ...MATTER_INPUTS,
    optional(v.surface_field),
    optional(v.surface_reflection),
  ],
  arguments: {
    rayleigh: argument(v.choice([...RAYLEIGH_GASES, "none"]), {
      description:
        "The gas that all the air scatters like. By default `air`, unless `photolysis_cross_sections` has the scattering of single gases.",
      optional: true,
    }),
  },
  async run(given, context) {
    const { atmospheric_field: field, photolysis_grid: grid } = given;
    const ellipsoid = ellipsoidFor(given);
    const { altitude } = field;
    const ground = given.surface_field?.altitude;
    if (ground && ground > altitude[0]) {
      context.warn(
        `the surface is at ${ground} m, but the ground of this medium is the atmosphere's lowest level, ${altitude[0]} m. Begin the atmosphere at the surface with atmospheric_fieldRegrid`,
      );
    }
    const frequency = frequenciesOf(grid.wavelength);
    // Looking for a surface agenda makes this call impure, so it is not cached as a whole. Its
    // large arrays are cached here instead.
    const key = ["photolysis medium", given];
    const components = context.memo(key, () => componentsOf(given, ellipsoid, context));
    deriveFingerprint(components, fingerprint(key));
    const stated = await statedGround(
      { ...given, frequency_grid: frequency },
      altitude[0],
      context,
    );
    return {
      scattering_medium: {
        frequency,
        altitude,
        ...(ellipsoid && { ellipsoid }),
        components,
        derivatives: [],
        surface: {
          temperature: given.surface_field?.temperature,
          isAssumed: false,
          ...(stated && { stated }),
        },
      },
    };
  },
});
