import { interpolate } from "../../engine/math/interpolation.js";
import type { SpectralCurve } from "./spectral-curve.js";

/** A curve's value at each frequency. `name` says what it is, should a frequency lie outside it. */
export function curveAt(curve: SpectralCurve, frequency: Float64Array, name: string): Float64Array {
  if (typeof curve === "number") return new Float64Array(frequency.length).fill(curve);
  return interpolate(curve.frequency, curve.values, frequency, { name, unit: "Hz" });
}
