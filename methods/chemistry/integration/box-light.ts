// Photolysis rates against time, for boxes at a fixed place or on a trajectory.
import type { actinic_flux_agenda } from "../../../agendas/index.js";
import { InputError, tensor, type MethodContext } from "../../../engine/index.js";
import { clamp, concatenate, extent } from "../../../engine/math/arrays.js";
import { ASTRONOMICAL_UNIT } from "../../../engine/math/constants.js";
import { linspace, sortedUnique } from "../../../engine/math/grids.js";
import { heldValueAt, locate } from "../../../engine/math/interpolation.js";
import type { ValueOf } from "../../../engine/workspace/variable.js";
import * as v from "../../../variables/index.js";
import { loadSunEphemeris } from "../../geometry/index.js";
import { sunOver } from "../../optics/index.js";
import { NEGLIGIBLE_RATE } from "../kinetics/conditions.js";
import { atAltitudes } from "../photolysis/altitudes.js";
import { photolysisRates, warnOfTemperatures } from "../photolysis/integral.js";
import { TWO_STREAMS } from "../photolysis/low-sun.js";

export interface Sky {
  readonly actinic_flux_agenda?: ValueOf<typeof actinic_flux_agenda>;
  readonly photolysis_cross_sections?: v.CrossSections;
  readonly atmospheric_field?: v.AtmField;
  readonly sun?: v.Sun;
  readonly solar_spectrum: v.SolarSpectrum;
  readonly photolysis_accuracy: number;
}

/** Boxes that stay at one place, or with `time` the points through which all boxes pass. */
export interface Stations {
  readonly time?: Float64Array;
  readonly altitude: Float64Array;
  readonly temperature: Float64Array;
  /** Degrees. Longitudes do not wrap. */
  readonly latitude: Float64Array;
  readonly longitude: Float64Array;
}

/** The first and the finest spacings of the tables: in degrees of zenith, and in s. */
const [ZENITH_SPACING, TIME_SPACING] = [
  [5, 0.02],
  [900, 5],
];

type Blend = (from: number, to: number, share: number) => number;
const linear: Blend = (from, to, share) => from + share * (to - from);
const geometric: Blend = (from, to, share) =>
  from > 0 && to > 0 ? from * (to / from) ** share : linear(from, to, share);

/**
 * Tabulates a function, halving each interval until `blend` predicts its midpoint to `accuracy`, or
 * its width is down to `finest`.
 */
async function tabulate(
  nodes: Float64Array,
  finest: number,
  accuracy: number,
  blend: Blend,
  valuesAt: (x: number) => Float64Array | Promise<Float64Array>,
): Promise<{ nodes: Float64Array; rows: Float64Array[] }> {
  const coarse: Float64Array[] = [];
  for (const x of nodes) coarse.push(await valuesAt(x));
  const peak = coarse.reduce((most, row) => most.map((value, i) => Math.max(value, row[i])));
  const [xs, rows] = [[nodes[0]], [coarse[0]]];
  const extendTo = async (x: number, end: Float64Array): Promise<void> => {
    const [from, start] = [xs[xs.length - 1], rows[rows.length - 1]];
    const middle = x - from > finest ? await valuesAt((from + x) / 2) : undefined;
    const isMissed = middle?.some(
      (value, i) =>
        Math.abs(blend(start[i], end[i], 0.5) - value) >
        accuracy * (value + NEGLIGIBLE_RATE * peak[i]),
    );
    if (middle && isMissed) {
      await extendTo((from + x) / 2, middle);
      return extendTo(x, end);
    }
    xs.push(x);
    rows.push(end);
  };
  for (let i = 1; i < nodes.length; i++) await extendTo(nodes[i], coarse[i]);
  return { nodes: Float64Array.from(xs), rows };
}

const evenly = (from: number, to: number, spacing: number): Float64Array =>
  linspace(from, to, 2 + Math.floor((to - from) / spacing));

/** m and K. Between stations that are closer than this, the logarithm of a rate is linear. */
const [CLOSE_ALTITUDE, CLOSE_TEMPERATURE] = [250, 2];

function subdivided(stations: Stations): Stations {
  const { time: given, altitude, temperature } = stations;
  if (!given) return stations;
  const legs = Array.from(given.subarray(1), (end, i) => {
    const climb = Math.abs(altitude[i + 1] - altitude[i]) / CLOSE_ALTITUDE;
    const warming = Math.abs(temperature[i + 1] - temperature[i]) / CLOSE_TEMPERATURE;
    return linspace(given[i], end, 2 + Math.floor(Math.max(climb, warming)));
  });
  const time = sortedUnique(concatenate(legs));
  const along = (values: Float64Array): Float64Array =>
    time.map((at) => heldValueAt(given, values, at));
  const [latitude, longitude] = [stations.latitude, stations.longitude].map(along);
  return { time, altitude: along(altitude), temperature: along(temperature), latitude, longitude };
}

/**
 * The atmosphere stays as it is, so its light depends on the Sun's zenith angle and distance alone.
 * The agenda fills a table by zenith angle, and that gives the rates at any number of times.
 */
export async function ratesUnderSun(
  sky: Sky,
  given: Stations,
  date: v.Time,
  [start, end]: readonly [number, number],
  context: MethodContext,
): Promise<v.PhotolysisRates> {
  const { actinic_flux_agenda: agenda, photolysis_cross_sections: known } = sky;
  const { atmospheric_field, photolysis_accuracy: accuracy } = sky;
  if (!agenda || !known || !atmospheric_field) {
    const needs = "actinic_flux_agenda, photolysis_cross_sections and atmospheric_field";
    throw new InputError(`a date needs ${needs}`, { argument: "date" });
  }
  const { time, altitude, temperature, latitude, longitude } = subdivided(given);
  warnOfTemperatures(known.branches, temperature, (message) => context.warn(message));
  const [ephemeris, spectrum] = [await loadSunEphemeris(), sky.sun?.spectrum ?? sky.solar_spectrum];
  const sunAt = (at: number): v.Sun => {
    const [north, east] = [latitude, longitude].map((x) =>
      time ? heldValueAt(time, x, at) : x[0],
    );
    return sunOver(ephemeris(date + at / v.SECONDS_PER_DAY), { pos: [0, north, east], spectrum });
  };
  const corners = time?.filter((at) => at > start && at < end) ?? [];
  const times = sortedUnique([...evenly(start, end, TIME_SPACING[0]), ...corners]);
  const zeniths = times.map((at) => sunAt(at).los[0]);
  // Between two of these times the Sun may pass a little higher or lower.
  const [least, most] = extent(zeniths).map((x, i) =>
    clamp(x + (i - 0.5) * ZENITH_SPACING[0], 0, 180),
  );
  const first = { ...sunAt(start), isPassing: extent(zeniths)[0] <= TWO_STREAMS.zenith[0] };
  const table = await tabulate(
    evenly(least, most, ZENITH_SPACING[0]),
    ZENITH_SPACING[1],
    accuracy / 2,
    geometric,
    async (zenith) => {
      const sun: v.Sun = { ...first, los: [zenith, first.los[1]], distance: ASTRONOMICAL_UNIT };
      const { actinic_flux } = await context.call(agenda, { atmospheric_field, sun });
      const flux = atAltitudes(actinic_flux, altitude);
      return photolysisRates(context.compute, known.branches, flux, temperature).rates.data;
    },
  );
  const branches = known.branches.length;
  const rows = time ? 1 : altitude.length;
  const series = await tabulate(times, TIME_SPACING[1], accuracy / 2, linear, (at) => {
    const { los, distance } = sunAt(at);
    const [node, share] = locate(table.nodes, los[0]);
    const rateOf = (i: number): number =>
      geometric(table.rows[node][i], table.rows[node + 1][i], share);
    const [leg, way] = time ? locate(time, at) : [0, 0];
    return new Float64Array(rows * branches).map(
      (_, i) =>
        (ASTRONOMICAL_UNIT / distance) ** 2 *
        (time
          ? geometric(rateOf(leg * branches + i), rateOf((leg + 1) * branches + i), way)
          : rateOf(i)),
    );
  });
  return {
    equations: known.branches.map(({ equation }) => equation),
    time: series.nodes,
    rates: tensor([series.nodes.length, rows, branches], concatenate(series.rows)),
  };
}
