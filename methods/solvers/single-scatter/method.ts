import { argument } from "../../../engine/index.js";
import * as v from "../../../variables/index.js";
import { defineSolver } from "../solver.js";
import { linesOf, scatteredSunlight, SUNLIGHT_VARIABLES } from "./sunlight.js";

export const spectral_radianceSingleScatter = defineSolver({
  name: "spectral_radianceSingleScatter",
  description: `Computes sunlight that is scattered once in a spherical medium, with analytic Jacobians.

Rays are straight. For each ray, the ellipsoid is replaced by the sphere that fits it at the tangent
point. The solar zenith angle varies along the ray, so twilight and the planet's shadow are included.
A ray that meets the ground also receives the direct beam reflected once, unless the ground is a mirror.

With \`polarised\`, Q and U are as in \`spectral_radianceMonteCarlo\`, and V is zero.

Higher orders and thermal emission are left out. In the limb at 351 nm, over black ground, higher
orders are a quarter to a third of the light: \`spectral_radianceLimbMultipleScatter\` has them.`,
  ...SUNLIGHT_VARIABLES,
  arguments: {
    polarised: argument(v.Flag, {
      description: "Whether to give Q and U besides I.",
      default: false,
    }),
  },
  references: ["Zawada et al. (2021), Atmos. Meas. Tech. 14, 3953"],
  knownAs: ["EngineSO", "SingleScatterSource"],
  solver: {
    title: "single scatter",
    kind: "radiance",
    uses: ["particle_scattering", "scattered_sunlight", "polarisation", "horizon", "twilight"],
    measures: ["surface_map"],
    analytic: ["profile", "surface"],
  },
  run: (inputs, context) => scatteredSunlight(inputs, linesOf(inputs, "single scatter"), context),
});
