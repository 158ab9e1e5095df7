// Phase functions that are mixed by frequency.
import { linearWeights } from "../../engine/math/interpolation.js";
import type { PhaseFunction, PlainPhase } from "../../variables/index.js";

/** The one or two phase functions whose mix holds at a frequency. */
export function phaseTerms(
  phase: PhaseFunction,
  hertz: number,
): { weight: number; phase: PlainPhase }[] {
  if (phase.type !== "spectral") return [{ weight: 1, phase }];
  const label = { name: "the spectral phase function", unit: "Hz" };
  const { lower, fraction } = linearWeights(phase.frequency, [hertz], label);
  return [1 - fraction[0], fraction[0]].flatMap((weight, i) =>
    weight > 0 ? { weight, phase: phase.phases[lower[0] + i] } : [],
  );
}

/** A function that gives rows of values, [row, frequency]. */
type Rows<Argument> = (argument: Argument) => Float64Array;

/** Extends such a function from plain phase functions to their mixes. */
export function mixed<Argument>(
  phase: PhaseFunction,
  frequency: Float64Array,
  rows: number,
  plain: (phase: PlainPhase, frequency: Float64Array) => Rows<Argument>,
): Rows<Argument> {
  if (phase.type !== "spectral") return plain(phase, frequency);
  const uses = new Map<PlainPhase, { f: number; weight: number }[]>();
  frequency.forEach((hertz, f) => {
    for (const { phase: one, weight } of phaseTerms(phase, hertz)) {
      if (!uses.has(one)) uses.set(one, []);
      uses.get(one)?.push({ f, weight });
    }
  });
  const parts = Array.from(uses, ([one, places]) => {
    const own = Float64Array.from(places, ({ f }) => frequency[f]);
    return { places, rowsOf: plain(one, own) };
  });
  return (argument) => {
    const sum = new Float64Array(rows * frequency.length);
    for (const { places, rowsOf } of parts) {
      const part = rowsOf(argument);
      for (let row = 0, i = 0; row < rows; row++)
        for (const { f, weight } of places) sum[row * frequency.length + f] += weight * part[i++];
    }
    return sum;
  };
}
