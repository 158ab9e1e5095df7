// The one interpolation of tabulated cross sections and yields, for radiation and for photolysis.
import { sameItems } from "../../../engine/math/arrays.js";
import { SPEED_OF_LIGHT } from "../../../engine/math/constants.js";
import { addScaled } from "../../../engine/math/dense.js";
import { countBelow, intervalOf, sortedUnique } from "../../../engine/math/grids.js";
import type * as v from "../../../variables/index.js";
import type { Span } from "../coverage.js";
import { reaches, reachOf, sampled, widthsOf } from "./sampling.js";

const converted = new WeakMap<v.TabulatedSpectrum, v.SpectralTable>();

/** The measured spectra of one gas or pair, as `absorption_xsc` and `absorption_cia` store them. */
export function familyOfSpectra(spectra: readonly v.TabulatedSpectrum[]): v.TableFamily {
  const tables = spectra.map((one) => {
    const table = converted.get(one) ?? {
      at: one.temperature,
      pressure: one.pressure,
      wavelength: one.frequency.map((hertz) => SPEED_OF_LIGHT / hertz).reverse(),
      values: one.values.toReversed(),
    };
    converted.set(one, table);
    return table;
  });
  const rising = tables.sort((a, b) => a.at - b.at);
  return { axis: "temperature", rule: "measured", outside: "zero", tables: rising };
}

/** Hz: the frequencies that a table covers. */
export function spanOf(table: v.SpectralTable): Span {
  const [shortest, longest] = reachOf(table);
  return [SPEED_OF_LIGHT / longest, SPEED_OF_LIGHT / shortest];
}

/** K. VULCAN's main table counts as being for this temperature. */
export const VULCAN_ROOM_TEMPERATURE = 300;
/** m2. What VULCAN takes the logarithm of in place of zero. */
const VULCAN_ZERO = 1e-104;
/** K. Laboratory series vary the pressure at temperatures that agree to about this. */
const SAME_TEMPERATURE = 1.5;

interface Weight {
  readonly index: number;
  readonly weight: number;
  /** The derivative of the weight. */
  readonly slope: number;
}

/** A weighted spectrum. `index` is that of its table, in a linear family. */
export interface Summand extends Omit<Weight, "slope"> {
  readonly values: Float64Array;
}

/** Linear weights on rising nodes. Outside them, the nearest has them all. */
function bracket(nodes: readonly number[], x: number): Weight[] {
  const last = nodes.length - 1;
  if (last === 0 || x < nodes[0] || x > nodes[last])
    return [{ index: x < nodes[0] ? 0 : last, weight: 1, slope: 0 }];
  const index = intervalOf(nodes, x);
  const width = nodes[index + 1] - nodes[index];
  const weight = (x - nodes[index]) / width;
  return [
    { index, weight: 1 - weight, slope: -1 / width },
    { index: index + 1, weight, slope: 1 / width },
  ];
}

/** The tables at each value of the axis, by rising pressure. Of two for one state, the later counts. */
function seriesOf(tables: readonly v.SpectralTable[]): Pick<Band, "nodes" | "series"> {
  const groups: v.SpectralTable[][] = [];
  for (const table of tables) {
    const last = groups.at(-1);
    if (last && table.at - last[0].at <= (table.pressure ? SAME_TEMPERATURE : 0)) last.push(table);
    else groups.push([table]);
  }
  return {
    nodes: groups.map(
      (all) => all[0].at + all.reduce((sum, { at }) => sum + at - all[0].at, 0) / all.length,
    ),
    series: groups.map((all) =>
      all
        .filter((one) => all.findLast(({ pressure }) => pressure === one.pressure) === one)
        .sort((a, b) => (a.pressure ?? 0) - (b.pressure ?? 0)),
    ),
  };
}

/** A stretch of a grid that the same tables cover. */
interface Band {
  /** Its first place in the grid. */
  readonly start: number;
  /** Its points, or its bins as far as they lie within it. */
  readonly grid: v.WavelengthGrid;
  /** The share of each bin that does. */
  readonly shares?: Float64Array;
  readonly nodes: readonly number[];
  readonly series: readonly (readonly v.SpectralTable[])[];
  readonly samples: Map<v.SpectralTable, Float64Array>;
}

function bandsOf({ rule, tables }: v.TableFamily, whole: v.WavelengthGrid): Band[] {
  if (rule !== "measured") {
    // Tables that share the grid's very array are seen to be on it without comparing each value.
    const [key, own] = [whole.edges ? "edges" : "wavelength", tables[0].wavelength];
    const grid = sameItems(own, whole.edges ?? whole.wavelength) ? { ...whole, [key]: own } : whole;
    return [{ start: 0, grid, ...seriesOf(tables), samples: new Map() }];
  }
  const bounds = sortedUnique(tables.flatMap(reachOf));
  const widths = whole.edges && widthsOf(whole);
  return Array.from(bounds.subarray(1)).flatMap((to, i): Band[] => {
    const from = bounds[i];
    const covering = tables.filter((one) => reachOf(one)[0] <= from && reachOf(one)[1] >= to);
    const { edges: all, wavelength: points } = whole;
    const start = all ? Math.max(0, countBelow(all, from) - 1) : countBelow(points, from);
    // A frequency of zero has an infinite wavelength.
    const end = to < Infinity ? countBelow(all ?? points, to) : points.length;
    const wavelength = points.subarray(start, end);
    if (covering.length === 0 || wavelength.length === 0) return [];
    const edges = all?.slice(start, end + 1).map((edge) => Math.min(Math.max(edge, from), to));
    const grid = { wavelength, edges };
    const shares = widths && widthsOf(grid).map((width, k) => width / widths[start + k]);
    return [{ start, grid, shares, ...seriesOf(covering), samples: new Map() }];
  });
}

/** Is told of a temperature or pressure beyond the `nodes` of a table's band. */
export type Beyond = (
  what: "temperature" | "pressure",
  nodes: readonly number[],
  value: number,
  table: v.SpectralTable,
) => void;

/** A family on one grid. Its tables are sampled when they are first needed. */
export class SampledFamily {
  private readonly bands: readonly Band[];

  constructor(
    readonly family: v.TableFamily,
    private readonly grid: v.WavelengthGrid,
    private readonly beyond?: Beyond,
  ) {
    this.bands = bandsOf(family, grid);
  }

  /** Whether its values are weighted sums of its tables. */
  get isLinear(): boolean {
    const { rule, tables } = this.family;
    return rule === "linear" || (rule !== "measured" && tables.length === 1);
  }

  private table(index: number): Float64Array {
    return this.sampleOf(this.bands[0], this.family.tables[index]);
  }

  /** Its values as a sum: of the one or two tables that count if it `isLinear`, or else of one term. */
  summandsAt(value: number): Summand[] {
    if (!this.isLinear) return [{ index: 0, weight: 1, values: this.at(value) }];
    return this.bracketAt(value)
      .filter(({ weight }) => weight > 0)
      .map(({ index, weight }) => ({ index, weight, values: this.table(index) }));
  }

  /** At a node this includes a neighbour without weight, which gives the slope on its side. */
  private bracketAt(value: number): Weight[] {
    const { nodes } = this.bands[0];
    if (this.family.rule !== "power") return bracket(nodes, value);
    return bracket(nodes.map(Math.log), Math.log(value)).map((one) => ({
      ...one,
      slope: one.slope && one.slope / value,
    }));
  }

  /** No value is below zero. The result must not be changed. */
  at(value: number, pressure = 0): Float64Array {
    if (this.isLinear && this.family.tables.length === 1) return this.table(0);
    const values = this.signedAt(value, pressure);
    return this.family.rule === "measured" ? values.map((x) => Math.max(0, x)) : values;
  }

  /** The same, with the negative values that noise leaves in measurements. It adds their derivatives by temperature to `slopes`. */
  signedAt(value: number, pressure: number, slopes?: Float64Array): Float64Array {
    if (!this.isLinear && this.family.rule !== "measured") return this.geometricAt(value, slopes);
    const values = new Float64Array(this.grid.wavelength.length);
    for (const band of this.bands) {
      const { start, nodes, series } = band;
      for (const across of this.within("temperature", nodes, value, series[0][0])) {
        const members = series[across.index];
        const pressures = members.map((one) => one.pressure ?? 0);
        const pascal = pressures.at(-1) === 0 ? 0 : pressure;
        for (const along of this.within("pressure", pressures, pascal, series[0][0])) {
          const row = this.sampleOf(band, members[along.index]);
          addScaled(values.subarray(start), across.weight * along.weight, row);
          if (slopes) addScaled(slopes.subarray(start), across.slope * along.weight, row);
        }
      }
    }
    return values;
  }

  private within(...[what, nodes, x, table]: Parameters<Beyond>): Weight[] {
    if (x < nodes[0] || x > nodes[nodes.length - 1]) this.beyond?.(what, nodes, x, table);
    return bracket(nodes, x);
  }

  private sampleOf({ grid, shares, samples }: Band, table: v.SpectralTable): Float64Array {
    const { outside, rule } = this.family;
    const known = samples.get(table);
    if (known) return known;
    const means = sampled(table, grid, outside, rule === "measured");
    // A bin that only touches the band has no width there, and so no mean.
    const row = shares?.map((share, i) => share && share * means[i]) ?? means;
    samples.set(table, row);
    return row;
  }

  private geometricAt(value: number, slopes?: Float64Array): Float64Array {
    const { rule, tables } = this.family;
    const [lower, upper = { ...lower, weight: 0, slope: 0 }] = this.bracketAt(value);
    const [from, to] = [this.table(lower.index), this.table(upper.index)];
    const { wavelength, edges } = this.grid;
    const covers = ({ index }: Weight, i: number): boolean =>
      edges
        ? reaches(tables[index], edges[i]) && reaches(tables[index], edges[i + 1])
        : reaches(tables[index], wavelength[i]);
    const node = upper.weight === 0 ? lower : lower.weight === 0 ? upper : undefined;
    const atNode = node === lower ? from : to;
    const room =
      rule === "vulcan" && this.table(this.bands[0].nodes.indexOf(VULCAN_ROOM_TEMPERATURE));
    return from.map((first, i) => {
      if (room && !(covers(lower, i) && covers(upper, i)))
        return node && covers(node, i) ? atNode[i] : room[i];
      if (first === to[i]) return first;
      const [low, high] = [first || VULCAN_ZERO, to[i] || VULCAN_ZERO];
      const blend = node ? atNode[i] : low ** (1 - upper.weight) * high ** upper.weight;
      if (slopes) slopes[i] += blend * upper.slope * Math.log(high / low);
      return blend;
    });
  }
}
