// Finds the frequencies and the views for which a width that a model lacks would matter.
import { extent } from "../../../engine/math/arrays.js";
import { ascendingOrder, countBelow } from "../../../engine/math/grids.js";
import type * as v from "../../../variables/index.js";
import { dopplerShare, type LineGas } from "./core-shapes.js";

export interface OmittedWidth {
  readonly gas: LineGas;
  readonly effect: "Doppler" | "Zeeman";
}

/** Hz/Pa: about the least pressure width of any line. */
const PRESSURE_WIDTH = 1.5e4;
/** Within this many Doppler widths, a Lorentz line is over 1 % from Voigt's. */
const DOPPLER_WIDTHS = 12;
/** Hz. Earth's field moves the components of an O2 line by up to 1 MHz. */
const ZEEMAN_REACH = 2e6;
/** An optical depth that dims an error of 100 K to 0.01 K. */
const HIDING_DEPTH = 9.2;

/** m: the lowest altitude from which air below the `thin` pressure can be seen at frequency `f`. */
function lowestView(
  { data, frequency }: v.Absorption,
  { altitude, pressure }: v.AtmPoints,
  falling: Int32Array,
  thin: number,
  f: number,
): number {
  let [depth, above] = [0, falling[0]];
  for (const point of falling) {
    // The lesser coefficient and the vertical path both err towards a warning.
    const a = data.data[above * frequency.length + f];
    const b = data.data[point * frequency.length + f];
    if (pressure[above] >= thin) depth += Math.min(a, b) * (altitude[above] - altitude[point]);
    if (depth > HIDING_DEPTH) return altitude[point];
    above = point;
  }
  return -Number.MAX_VALUE;
}

/** `sum` includes the model. Its lines' `centres` are in GHz. The result names the line that is seen from lowest. */
export function omittedWidthOf(
  model: string,
  { gas, effect }: OmittedWidth,
  centres: readonly number[],
  sum: v.Absorption,
  air: v.AtmPoints,
): v.Caveat | undefined {
  const { frequency } = sum;
  const [least] = extent(air.pressure);
  const order = ascendingOrder(frequency);
  const rising = frequency.map((_, i) => frequency[order[i]]);
  const share = DOPPLER_WIDTHS * dopplerShare(gas, air.temperature[air.pressure.indexOf(least)]);
  let falling: Int32Array | undefined;
  let worst: { centre: number; thin: number; seenAbove: number } | undefined;
  for (const centre of centres.filter((one) => one > 0)) {
    const reach = effect === "Doppler" ? share * 1e9 * centre : ZEEMAN_REACH;
    const within = Math.sqrt(reach ** 2 - (PRESSURE_WIDTH * least) ** 2);
    for (
      let i = countBelow(rising, 1e9 * centre - within);
      rising[i] < 1e9 * centre + within;
      i++
    ) {
      const thin = reach / PRESSURE_WIDTH;
      falling ??= ascendingOrder(air.altitude).toReversed();
      const seenAbove = lowestView(sum, air, falling, thin, order[i]);
      if (!worst || seenAbove < worst.seenAbove) worst = { centre, thin, seenAbove };
      if (seenAbove === -Number.MAX_VALUE) break;
    }
  }
  if (!worst) return undefined;
  const [lack, cure] =
    effect === "Doppler"
      ? ["the Doppler line shape", "The presets r22 and automatic have it"]
      : ["Zeeman splitting", "On Earth that can move a brightness temperature by tens of kelvin"];
  return {
    message:
      `${model} lacks ${lack}, which matters at frequencies this near the centre of the ${gas} line at ${worst.centre} GHz, ` +
      `in air below about ${Number(worst.thin.toPrecision(1))} Pa. ${cure}`,
    topic: `${model} lacks ${effect} for ${gas}`,
    seenAbove: worst.seenAbove,
  };
}
