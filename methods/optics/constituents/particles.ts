// Aerosols and clouds whose optical properties are given.
import { formatNumber } from "../../../engine/format.js";
import { InputError } from "../../../engine/index.js";
import { heldValueAt } from "../../../engine/math/interpolation.js";
import { nanometres } from "../../../engine/math/units.js";
import type * as v from "../../../variables/index.js";
import { curveAt } from "../../../variables/optics/curves.js";
import { isWithin, outer, type Coefficients, type Constituent } from "./constituent.js";

/** The extinction at each frequency over that at the reference. */
function relativeExtinction(given: v.Particles, frequency: Float64Array): Float64Array {
  const { name, spectrum, reference, angstrom } = given;
  const label = `the spectrum of ${name}`;
  let atReference: number;
  try {
    [atReference] = curveAt(spectrum, Float64Array.of(reference), label);
  } catch {
    throw new InputError(
      `the extinction of ${name} holds at its reference, ${formatNumber(nanometres(reference))} nm, which its spectrum does not cover`,
      {
        argument: "scattering_particles",
        hint: "Set reference, by default 550 nm, to where its extinction or optical_depth holds.",
      },
    );
  }
  return curveAt(spectrum, frequency, label).map(
    (value, f) => (value / atReference) * (frequency[f] / reference) ** angstrom,
  );
}

export function particles(given: v.Particles): Constituent {
  const { name, altitude } = given;
  const phases = "type" in given.phase ? [given.phase] : given.phase;
  return {
    name,
    altitude,
    targets: new Map([[name, "1/m"]]),
    optics({ air, frequency, quantities }) {
      const spectrum = relativeExtinction(given, frequency);
      const albedo = curveAt(
        given.single_scattering_albedo,
        frequency,
        `the single-scattering albedo of ${name}`,
      );
      const coefficients = (amount: Float64Array): Coefficients => {
        const extinction = outer(amount, spectrum);
        if (albedo.every((share) => share === 1)) return { extinction, scattering: extinction };
        const scattered = spectrum.map((k, f) => k * albedo[f]);
        return { extinction, scattering: outer(amount, scattered) };
      };
      const amount = air.altitude.map((z) =>
        isWithin(altitude, z) ? heldValueAt(altitude, given.extinction, z) : 0,
      );
      return phases.map((phase, i) => {
        const peak = altitude.map((_, level) => Number(phases.length === 1 || level === i));
        const share = air.altitude.map((z) =>
          phases.length > 1 ? heldValueAt(altitude, peak, z) : 1,
        );
        return {
          name: i > 0 ? `${name}_${i}` : name,
          ...coefficients(amount.map((value, point) => value * share[point])),
          phase,
          derivatives: new Map(quantities.includes(name) ? [[name, coefficients(share)]] : []),
        };
      });
    },
  };
}
