import { argument, InputError } from "../../../engine/index.js";
import { nanometres } from "../../../engine/math/units.js";
import * as v from "../../../variables/index.js";
import { particleRadius } from "../../../variables/optics/spheres.js";
import { populationOf } from "../mie/distributions.js";
import { AMOUNTS, densityOf, mieOptics, type MieSpheres } from "../mie/profile.js";
import { MIE_REFERENCES, sphereArguments } from "../mie/settings.js";
import { withIntegral } from "../../../variables/optics/profile-integral.js";
import { defineConstituent } from "./define.js";

const AMOUNT = { optional: true, check: v.atLeast(0) } as const;
const REFERENCE_NM = 550;

function amountOf(
  given: Partial<Record<MieSpheres["amount"], Float64Array>>,
): MieSpheres["amount"] {
  const [amount, ...others] = AMOUNTS.filter((key) => given[key]);
  if (amount && others.length === 0) return amount;
  throw new InputError(
    "give one amount: extinction or optical_depth, number_density, or mass_density",
  );
}

export const constituentsAddMie = defineConstituent({
  name: "constituentsAddMie",
  description: `Adds an aerosol, cloud or precipitation of spheres, with their optics by Lorenz-Mie theory.

The amount is one of \`extinction\`, \`number_density\` and \`mass_density\`, and \`name\` is its
Jacobian target. NAME_effective_radius is the size, at a fixed amount. Where the refractive index
depends on temperature, the spheres have that of the air, and the temperature Jacobian includes them.

Each size and temperature is computed once and kept. A dense spectrum is interpolated between as few
frequencies as \`accuracy\` allows. Spheres of several materials are several constituents.`,
  arguments: {
    ...sphereArguments,
    extinction: argument(v.Vector, {
      description: "At the frequency `reference`.",
      unit: "1/m",
      plausible: v.plausible.extinction,
      ...AMOUNT,
    }),
    optical_depth: argument(v.Numeric, {
      description: "Scales `extinction`, or alone makes an even layer.",
      unit: "1",
      ...AMOUNT,
    }),
    reference: argument(v.SpectralPosition, {
      description: `Where the extinction or optical depth holds. By default ${REFERENCE_NM} nm.`,
      unit: "Hz",
      optional: true,
      check: v.positive,
    }),
    number_density: argument(v.Vector, {
      description: "Particles per volume of air.",
      unit: "m-3",
      ...AMOUNT,
    }),
    mass_density: argument(v.Vector, {
      description: "Their mass per volume of air.",
      unit: "kg/m3",
      ...AMOUNT,
      plausible: v.plausible.waterContent,
    }),
    material_density: argument(v.Numeric, {
      description: "The density within a sphere, for `mass_density`. That of `water` is known.",
      unit: "kg/m3",
      optional: true,
      check: v.positive,
      plausible: v.plausibleRange({ from: "30 kg/m3", to: "25000 kg/m3", units: ["g/cm3"] }),
    }),
    effective_radius: argument(v.Vector, {
      description:
        "Stretches `size_distribution`, limits included, to this ratio of its third moment to its second. By default it keeps its own.",
      unit: "m",
      optional: true,
      check: particleRadius,
      plausible: v.plausible.particleRadius,
    }),
  },
  profiles: [...AMOUNTS, "effective_radius"],
  isAnalytic: true,
  references: MIE_REFERENCES,
  knownAs: ["ExtinctionScatterer", "NumberDensityScatterer", "MieDatabase", "MieAerosol"],
  complete(given) {
    const { optical_depth: depth, altitude } = given;
    const extinction =
      depth === undefined
        ? given.extinction
        : withIntegral(depth, altitude, given.extinction, ["extinction", "optical_depth"]);
    const amount = amountOf({ ...given, extinction });
    for (const [key, needs] of [
      ["reference", "extinction"],
      ["material_density", "mass_density"],
    ] as const) {
      if (given[key] !== undefined && amount !== needs)
        throw new InputError(`${key} goes with ${needs}, but the amount is ${amount}`, {
          argument: key,
        });
    }
    if (amount === "mass_density") densityOf(given);
    const own = populationOf(given.size_distribution).effective_radius;
    return {
      ...given,
      ...(extinction && { extinction, reference: given.reference ?? nanometres(REFERENCE_NM) }),
      effective_radius: given.effective_radius ?? Float64Array.of(own),
    };
  },
  optics: (request, given, context) =>
    mieOptics(request, { ...given, amount: amountOf(given) }, context),
});
