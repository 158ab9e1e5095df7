import { argument } from "../../../engine/index.js";
import { extent } from "../../../engine/math/arrays.js";
import * as v from "../../../variables/index.js";
import { groundOf } from "../../optics/index.js";
import { checkedPolarisation, warnOfScalarLight } from "../ordinates/scalar-light.js";
import { percent } from "../parts.js";
import { lowestOf, radiusAt, type SphericalRay } from "../single-scatter/spherical-ray.js";
import { linesOf, scatteredSunlight, SUNLIGHT_VARIABLES } from "../single-scatter/sunlight.js";
import { defineSolver } from "../solver.js";
import { diffuseLight } from "./diffuse.js";
import { diffuseScene } from "./problem.js";
import { COARSEST, FINEST, resolutionFor } from "./resolution.js";
import { twilightWarning } from "./twilight.js";

const TITLE = "limb multiple scatter";

export const spectral_radianceLimbMultipleScatter = defineSolver({
  name: "spectral_radianceLimbMultipleScatter",
  description: `Computes sunlight that is scattered any number of times in a spherical medium, with analytic Jacobians.

The first order is that of \`spectral_radianceSingleScatter\`. The rest comes from a diffuse field
that varies with altitude, direction and the solar zenith angle. Straight rays carry it through the
shells, so it includes the bright horizon, the light of the ground and twilight. Views whose solar
zenith angles are within 8 degrees share one field.

Jacobians include the change of the diffuse field. One adjoint solution for each view and Stokes
component gives all of them, except that by \`pointing\`, which is a finite difference.

If \`polarised\`, Q and U are as in \`spectral_radianceMonteCarlo\`. V is not followed, and is zero.
Thermal emission is left out. A view may meet the ground, unless that is a mirror.`,
  ...SUNLIGHT_VARIABLES,
  arguments: {
    accuracy: argument(v.Numeric, {
      description:
        "The relative error in I to stay within, in air and aerosol with the sun up to 85 degrees from the zenith. It sets all the grids.",
      unit: "1",
      default: COARSEST,
      check: v.between(FINEST, COARSEST),
    }),
    polarised: checkedPolarisation("Whether to follow Q and U, which also changes I."),
  },
  references: [
    "Zawada et al. (2021), Atmos. Meas. Tech. 14, 3953",
    "Wiscombe (1977), The delta-M method, J. Atmos. Sci. 34, 1408",
  ],
  knownAs: ["SASKTRAN", "SuccessiveOrders", "EngineHR"],
  solver: {
    title: TITLE,
    kind: "radiance",
    uses: [
      "particle_scattering",
      "scattered_sunlight",
      "ground_light",
      "polarisation",
      "horizon",
      "twilight",
    ],
    analytic: ["profile", "surface"],
  },
  run(inputs, context) {
    const { scattering_medium: medium, polarised = false, accuracy } = inputs;
    const chosen = { ...inputs, polarised };
    const lines = linesOf(chosen, TITLE);
    const least = [lowestOf, ({ start }: SphericalRay) => start].map(
      (placeOf) =>
        extent(lines.map((line) => radiusAt(line, placeOf(line)) - line.planetRadius))[0],
    );
    const ground = groundOf(inputs, context);
    const scene = diffuseScene(medium, ground, polarised ? 3 : 1, least, resolutionFor(accuracy));
    // Half of the accuracy is allowed for the truncation, and the grids add about as much again.
    const error = 2 * scene.truncation.error;
    if (error > accuracy) {
      context.warn(
        `the particles scatter too sharply forward for ${TITLE} to keep its accuracy: expect errors of up to about ${percent(error)}. Monte Carlo has no such limit`,
        "the limb's truncation",
      );
    }
    const twilight = twilightWarning(medium, lines, accuracy);
    if (twilight) context.warn(twilight, "the limb's shadow");
    warnOfScalarLight(TITLE, inputs, context);
    return scatteredSunlight(chosen, lines, context, diffuseLight(scene, context.compute));
  },
});
