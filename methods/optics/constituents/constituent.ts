// What every kind of matter in the air gives to a solver.
import type { MethodContext } from "../../../engine/index.js";
import { allocate, extent } from "../../../engine/math/arrays.js";
import { BOLTZMANN } from "../../../engine/math/constants.js";
import * as v from "../../../variables/index.js";

/** m. A layer falls to zero over this distance beyond its first and last altitude. */
export const EDGE = 0.01;
/** m. Altitudes this close are one, as solvers merge them. */
export const SAME_ALTITUDE = 2e-3;

/** [point, frequency], in 1/m. */
export interface Coefficients {
  readonly extinction: Float64Array;
  /** The part of the extinction that is scattered. By default none. */
  readonly scattering?: Float64Array;
  /**
   * The range of indices outside which both arrays are zero, so that they need not be read there.
   */
  readonly span?: readonly [number, number];
}

/** Matter with one phase function at all points. A phase that varies with altitude takes several. */
export interface Component extends Coefficients {
  readonly name: string;
  readonly phase: v.PhaseFunction;
  /** By the value of each quantity at the same point. One that is absent is zero. */
  readonly derivatives: ReadonlyMap<string, Coefficients>;
}

export interface OpticsRequest {
  readonly air: v.AtmPoints;
  /** Hz, in any order. */
  readonly frequency: Float64Array;
  /** The derivatives that are wanted. */
  readonly quantities: readonly string[];
}

export interface Constituent {
  readonly name: string;
  /** m, rising: where its profile bends. It is absent beyond them. Without any it fills the air. */
  readonly altitude?: Float64Array;
  /** The unit of each Jacobian target that it brings. */
  readonly targets: ReadonlyMap<string, string>;
  optics(request: OpticsRequest, context: MethodContext): Component[];
}

export function isWithin(altitude: Float64Array, z: number): boolean {
  return z >= altitude[0] - SAME_ALTITUDE && z <= altitude[altitude.length - 1] + SAME_ALTITUDE;
}

/** The altitudes that a solver must sample to see all of a constituent. */
export function kinksOf({ altitude }: Pick<Constituent, "altitude">): number[] {
  return altitude ? [altitude[0] - EDGE, ...altitude, altitude[altitude.length - 1] + EDGE] : [];
}

/** 1/m3 */
export function numberDensity({ pressure, temperature }: v.AtmPoints): Float64Array {
  return pressure.map((pascals, i) => pascals / (BOLTZMANN * temperature[i]));
}

/** An amount at each point times a spectrum: [point, frequency]. */
export function outer(amount: Float64Array, spectrum: Float64Array): Float64Array {
  const data = allocate([amount.length, spectrum.length], "a medium");
  for (let point = 0, i = 0; point < amount.length; point++)
    for (let f = 0; f < spectrum.length; f++) data[i++] = amount[point] * spectrum[f];
  return data;
}

/** The relative change from which a derivative is taken. */
const STEP = 1e-5;

/** Values that are all raised a little, and by how much. */
export function raised(values: Float64Array): { values: Float64Array; step: number } {
  const step = STEP * (Math.max(...extent(values).map(Math.abs)) || STEP);
  return { values: values.map((value) => value + step), step };
}

/** The same for one of the air's quantities. The step of `air_density` is one in its logarithm. */
export function raisedAir(
  air: v.AtmPoints,
  quantity: string,
): { air: v.AtmPoints; step: number } | undefined {
  if (quantity === v.AIR_DENSITY)
    return { air: { ...air, pressure: air.pressure.map((p) => p * (1 + STEP)) }, step: STEP };
  const isGas = Object.hasOwn(air.vmr, quantity);
  if (!isGas && quantity !== v.TEMPERATURE) return undefined;
  const { values, step } = raised(isGas ? air.vmr[quantity] : air.temperature);
  const changed = isGas ? { vmr: { ...air.vmr, [quantity]: values } } : { temperature: values };
  return { air: { ...air, ...changed }, step };
}
