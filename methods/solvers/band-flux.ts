// Fluxes integrated over bands, and the heating that follows from them.
import { spectral_flux_agenda } from "../../agendas/index.js";
import { argument, defineMethod, InputError, type Tensor } from "../../engine/index.js";
import { extent, rowOf, sameItems, tensor } from "../../engine/math/arrays.js";
import { GAS_CONSTANT } from "../../engine/math/constants.js";
import { dot } from "../../engine/math/dense.js";
import { isAscending, midpoints, sortedUnique } from "../../engine/math/grids.js";
import { sampleGrid, binWeights } from "../../engine/math/polyline.js";
import { denseRow } from "../../engine/math/sparse.js";
import { errorOfSum } from "../../engine/math/standard-error.js";
import * as v from "../../variables/index.js";
import { airAt } from "../atmosphere/index.js";
import { layerPoints } from "../optics/index.js";

/** Fluxes are given at the medium's levels, which must not depend on the frequencies. */
const EVEN_LEVELS = [{ variable: v.scattering_levels, value: "even" }];

export const spectral_fluxFromAgenda = defineMethod({
  name: "spectral_fluxFromAgenda",
  description: "Computes the fluxes in a column with `spectral_flux_agenda`.",
  outputs: [v.spectral_flux],
  inputs: [v.frequency_grid, spectral_flux_agenda],
  run: ({ spectral_flux_agenda, ...inputs }, context) =>
    context.call(spectral_flux_agenda, inputs, EVEN_LEVELS),
});

const PARTS = ["direct", "down", "up"] as const;

export const band_fluxFromAgenda = defineMethod({
  name: "band_fluxFromAgenda",
  description: `Computes a column's fluxes in spectral bands, with \`spectral_flux_agenda\`.

The spectral fluxes are taken as linear in frequency between the points of \`frequency_grid\`, which
must cover the bands and resolve their lines. The agenda runs on \`chunk\` frequencies at a time, so
memory does not grow with the grid.

Monte Carlo standard errors are added as if fully correlated, which gives an upper bound.`,
  outputs: [v.band_flux],
  inputs: [v.frequency_grid, spectral_flux_agenda],
  arguments: {
    edges: argument(v.SpectralGrid, {
      description: "The edges of adjoining bands. By default the whole grid is one band.",
      unit: "Hz",
      optional: true,
      check: (edges) =>
        edges.length > 1 && (isAscending(edges) || isAscending(edges.toReversed()))
          ? undefined
          : "must be two or more positions that rise or fall",
    }),
    chunk: argument(v.Index, {
      description: "The most frequencies in one call of the agenda.",
      default: 8192,
      check: v.positive,
    }),
  },
  knownAs: ["RadiationBand", "irradiance_fieldFromSpectralIrradiance"],
  async run(
    { frequency_grid: grid, spectral_flux_agenda, edges = Float64Array.from(extent(grid)), chunk },
    context,
  ) {
    if (sortedUnique(grid).length < Math.max(2, grid.length))
      throw new InputError("a band needs two or more frequencies, all distinct", {
        argument: "frequency_grid",
      });
    const samples = sampleGrid(grid, { name: "frequency_grid", unit: "Hz" });
    const weights = Array.from(edges.subarray(1), (_, band) =>
      denseRow(
        binWeights(samples, ...extent(edges.subarray(band, band + 2)), `band ${band}`),
        grid.length,
      ),
    );
    const fluxFrom = async (start: number): Promise<v.SpectralFlux> =>
      (
        await context.call(
          spectral_flux_agenda,
          {
            frequency_grid: grid.slice(start, start + chunk),
          },
          EVEN_LEVELS,
        )
      ).spectral_flux;
    let flux = await fluxFrom(0);
    const { altitude, isOpen, levelArea, isPerLevel } = flux;
    const emptyParts = (): Record<(typeof PARTS)[number], Tensor> => {
      const [direct, down, up] = PARTS.map(() => tensor([altitude.length, weights.length]));
      return { direct, down, up };
    };
    const standardError = flux.standardError && emptyParts();
    const band_flux = {
      edges,
      altitude,
      ...emptyParts(),
      ...(isOpen && { isOpen }),
      ...(levelArea && { levelArea }),
      ...(isPerLevel && { isPerLevel }),
      ...(standardError && { standardError }),
    };
    for (let start = 0; start < grid.length; start += chunk) {
      if (start > 0) flux = await fluxFrom(start);
      const done = Math.min(start + chunk, grid.length);
      if (flux.frequency.length !== done - start || !sameItems(flux.altitude, altitude))
        throw new InputError(
          "spectral_flux_agenda must keep its levels, and use the frequencies that it is given",
        );
      for (const part of PARTS) {
        for (let level = 0, i = 0; level < altitude.length; level++) {
          const errors = flux.standardError && rowOf(flux.standardError[part], level);
          for (const band of weights) {
            const inChunk = band.subarray(start, done);
            if (standardError && errors)
              standardError[part].data[i] += errorOfSum(inChunk, (f) => errors[f]);
            band_flux[part].data[i++] += dot(rowOf(flux[part], level), inChunk);
          }
        }
      }
      if (grid.length > chunk) context.progress({ label: "Frequencies", done, total: grid.length });
    }
    return { band_flux };
  },
});

const AMOUNT_POINTS = 3;

/** mol/m2 in each layer between `levels`. */
function amountsOfAir(field: v.AtmField, levels: Float64Array): Float64Array {
  const [bottom, top] = extent(levels);
  const kinks = field.altitude.filter((z) => z > bottom && z < top);
  const { altitude, points } = layerPoints(
    levels,
    Float64Array.of(bottom, ...kinks, top),
    AMOUNT_POINTS,
  );
  const { pressure, temperature } = airAt(field, altitude);
  const amounts = new Float64Array(levels.length - 1);
  points.forEach(
    ({ layer, weight }, i) =>
      (amounts[layer] += (weight * pressure[i]) / (GAS_CONSTANT * temperature[i])),
  );
  return amounts;
}

/** J/(mol K). No gas of an atmosphere has more, and none has less per kilogram. */
const MOST_HEAT_CAPACITY = 150;

export const heating_rateFromBandFlux = defineMethod({
  name: "heating_rateFromBandFlux",
  description: `Computes each layer's heating at constant pressure from the convergence of the net flux.

$\\partial T / \\partial t = -\\Delta F / (N c_p)$, where $N$ is the moles of air per area in the layer. All
absorbed energy becomes heat, which overstates the heating above about 70 km on Earth. On a round planet
the column widens with altitude: the diffuse fluxes are differenced per area of the ground, whichever
area they are given for, so that their spreading does not count as heating.

A beam that crosses spherical shells is not conserved within one column. For heating rates with a
sun, set \`scattering_geometry\` to \`plane_parallel\`.

From Monte Carlo fluxes, the standard error is the sum of those of the fluxes through both faces of
the layer. That is an upper bound, and a loose one where the errors of neighbouring levels cancel.`,
  outputs: [v.heating_rate],
  inputs: [v.band_flux, v.atmospheric_field],
  arguments: {
    heat_capacity: argument(v.Numeric, {
      description:
        "The molar heat capacity at constant pressure. The default is that of dry air; CO2 at 200 K has 32.4.",
      unit: "J/(mol K)",
      default: 29.1,
      plausible: (written) =>
        typeof written === "number" && written > MOST_HEAT_CAPACITY
          ? `is ${written} J/(mol K). If that is per kilogram, multiply it by the molar mass.`
          : undefined,
      check: v.positive,
    }),
  },
  knownAs: ["heating_ratesFromIrradiance"],
  run({ band_flux: flux, atmospheric_field: field, heat_capacity }, context) {
    if (flux.isOpen) {
      context.warn(
        "sunlight in a spherical medium also leaves the column sideways, which shows as false heating " +
          "where it is scattered. Set scattering_geometry to plane_parallel",
      );
    }
    const { altitude, levelArea, isPerLevel, standardError: error } = flux;
    const data = tensor([altitude.length - 1, flux.up.shape[1]]);
    const standardError = error && tensor(data.shape);
    amountsOfAir(field, altitude).forEach((amount, layer) => {
      const capacity = heat_capacity * amount;
      const area = levelArea ? (levelArea[layer] + levelArea[layer + 1]) / 2 : 1;
      // The diffuse fluxes become per mean area of the layer. The beam is per area of its own level.
      const scaleAt = (level: number): number =>
        (levelArea && isPerLevel ? levelArea[level] : 1) / area;
      const perDay = v.SECONDS_PER_DAY / capacity;
      for (let band = 0; band < data.shape[1]; band++) {
        const netAt = (level: number): number =>
          scaleAt(level) * (flux.up.get(level, band) - flux.down.get(level, band)) -
          flux.direct.get(level, band);
        data.set(layer, band, perDay * (netAt(layer) - netAt(layer + 1)));
        if (!error || !standardError) continue;
        const errorAt = (level: number): number =>
          scaleAt(level) * (error.up.get(level, band) + error.down.get(level, band)) +
          error.direct.get(level, band);
        standardError.set(layer, band, perDay * (errorAt(layer) + errorAt(layer + 1)));
      }
    });
    const grids = [
      { name: "layer_altitude", unit: "m", values: midpoints(altitude) },
      { name: "band", unit: "Hz", values: v.bandCentres(flux) },
    ];
    return {
      heating_rate: { grids, data, unit: "K/day", ...(standardError && { standardError }) },
    };
  },
});
