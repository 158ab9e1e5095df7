import type { Draw, KernelCases } from "../../../engine/compute/conformance.js";
import { TERM_COEFFICIENTS, type LorentzSumInput, type LorentzSumOutput } from "./signature.js";

function randomTerms(
  { doubles, integer }: Draw,
  [points, layers, frequencies, terms]: number[],
): LorentzSumInput {
  const hasShifts = integer(0, 1) === 1;
  const isShift = (i: number): boolean => i % TERM_COEFFICIENTS === TERM_COEFFICIENTS - 1;
  // Only where neighbouring frequencies lie close together does the native form interpolate.
  const frequency = doubles(frequencies, [1, 600, 899][integer(0, 2)], 900);
  return {
    points,
    layers,
    floored: integer(0, Math.min(terms, 3)),
    frequency: integer(0, 3) > 0 ? frequency.sort() : frequency,
    scale: doubles(frequencies, 0, 2),
    centre: doubles(terms, -900, 900),
    cutoff: doubles(terms, 0, 1).map((draw) => (draw < 0.5 ? 750 : Infinity)),
    coefficients: doubles(points * terms * layers * TERM_COEFFICIENTS, 1e-6, 1).map((value, i) =>
      isShift(i) && !hasShifts ? 0 : value,
    ),
    constant: doubles(points * layers, -1, 1),
    base: doubles(layers * points * frequencies, 0, 1),
  };
}

export const cases: KernelCases<LorentzSumInput, LorentzSumOutput> = {
  sample: (draw) =>
    randomTerms(draw, [
      draw.integer(1, 60),
      draw.integer(1, 5),
      draw.integer(1, 200),
      draw.integer(0, 40),
    ]),
  large: (draw) => randomTerms(draw, [100, 3, 1000, 50]),
  tolerance: 1e-13,
  tensorTolerance: 1e-5,
};
