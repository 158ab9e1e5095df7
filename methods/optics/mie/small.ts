// Spheres that are far smaller than the wavelength absorb by their mass alone (Rayleigh's limit).
import type { MethodContext } from "../../../engine/index.js";
import { allocate, extent } from "../../../engine/math/arrays.js";
import { SPEED_OF_LIGHT } from "../../../engine/math/constants.js";
import { addScaled } from "../../../engine/math/dense.js";
import { logspace } from "../../../engine/math/grids.js";
import { TEMPERATURE } from "../../../variables/index.js";
import { isWithin } from "../constituents/constituent.js";
import type { ModelOptics, ModelRequest } from "../constituents/define.js";
import { polarisability } from "../permittivity/complex.js";
import type { Material } from "./materials.js";
import { standInsFor } from "./profile.js";
import { warnOfCold } from "./settings.js";

/** K. Absorption is cubic between multiples of this, to 3e-5. */
const TEMPERATURE_STEP = 2;

/** Of ln(frequency). A permittivity model's absorption is cubic between such steps, to 1e-6. */
const FREQUENCY_STEP = 0.02;

type Sampler = (at: (hertz: number) => number) => Float64Array;

/** Evaluates a function of the material at each frequency, from fewer where it is smooth. */
function samplerOf(frequency: Float64Array, { thermal }: Material): Sampler {
  const [lowest, highest] = extent(frequency);
  const steps = Math.max(3, Math.ceil(Math.log(highest / lowest) / FREQUENCY_STEP));
  const isSmooth = thermal && highest <= thermal.highest && highest > lowest;
  if (!isSmooth || 2 * steps > frequency.length) return (at) => frequency.map(at);
  const nodes = logspace(lowest, highest, steps + 1);
  const perLog = steps / Math.log(highest / lowest);
  const place = frequency.map((hertz) => perLog * Math.log(hertz / lowest));
  return (at) => {
    const [y, values] = [nodes.map(at), new Float64Array(place.length)];
    for (let f = 0; f < place.length; f++) {
      const i = Math.max(0, Math.min(steps - 3, Math.floor(place[f]) - 1));
      const x = place[f] - i;
      // Newton's form of the cubic through y[i] to y[i + 3].
      const second = (y[i + 2] - 2 * y[i + 1] + y[i]) / 2;
      const third = (y[i + 3] - 3 * (y[i + 2] - y[i + 1]) - y[i]) / 6;
      values[f] = y[i] + x * (y[i + 1] - y[i] + (x - 1) * (second + (x - 2) * third));
    }
    return values;
  };
}

export interface SmallSpheres {
  readonly material: Material;
  /** kg/m3, within a sphere. */
  readonly density: number;
  /** m. There are none beyond its ends. */
  readonly altitude?: Float64Array;
}

/** `mass` names the profile of their mass per volume of air. */
export function smallSphereOptics<Mass extends string>(
  { air, frequency, quantities, profiles }: ModelRequest<Mass>,
  mass: Mass,
  { material, density, altitude }: SmallSpheres,
  context: MethodContext,
): ModelOptics {
  const known = new Map<number, Float64Array>();
  const sampled = samplerOf(frequency, material);
  /** m2/kg */
  const spectrumAt = (kelvin: number): Float64Array => {
    const spectrum =
      known.get(kelvin) ??
      sampled((hertz) => {
        const { real: n, imaginary: k } = material.indexAt(hertz, kelvin);
        const { imaginary } = polarisability({ real: n * n - k * k, imaginary: 2 * n * k });
        return (6 * Math.PI * hertz * imaginary) / (SPEED_OF_LIGHT * density);
      });
    known.set(kelvin, spectrum);
    return spectrum;
  };
  const count = frequency.length;
  const table = (): Float64Array => allocate([air.altitude.length, count], "a medium");
  const extinction = table();
  const [byMass, byTemperature] = [mass, TEMPERATURE].map((name) =>
    quantities.includes(name) ? table() : undefined,
  );
  const isInside = (point: number): boolean => !altitude || isWithin(altitude, air.altitude[point]);
  profiles[mass].forEach((present, point) => {
    if (!isInside(point) || !(present > 0 || byMass)) return;
    if (present > 0) warnOfCold(material, air.temperature[point], context);
    const add = (to: Float64Array | undefined, factor: number, kelvin: number): void =>
      to && addScaled(to.subarray(point * count, (point + 1) * count), factor, spectrumAt(kelvin));
    for (const { kelvin, weight, slope } of standInsFor(
      air.temperature[point],
      TEMPERATURE_STEP,
    )[0]) {
      add(extinction, present * weight, kelvin);
      add(byMass, weight, kelvin);
      add(byTemperature, present * slope, kelvin);
    }
  });
  const isCloudy = (present: number, point: number): boolean => present > 0 && isInside(point);
  const first = Math.max(0, profiles[mass].findIndex(isCloudy));
  const span = [first * count, (profiles[mass].findLastIndex(isCloudy) + 1) * count] as const;
  return {
    extinction,
    span,
    derivatives: {
      ...(byMass && { [mass]: { extinction: byMass } }),
      ...(byTemperature && { [TEMPERATURE]: { extinction: byTemperature, span } }),
    },
  };
}
