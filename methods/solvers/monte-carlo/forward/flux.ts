import { optional } from "../../../../engine/index.js";
import { indexGrid } from "../../../../engine/math/grids.js";
import * as v from "../../../../variables/index.js";
import { groundOf, solarIrradiance } from "../../../optics/index.js";
import { PATCHY_INPUTS } from "../../parts.js";
import { defineSolver } from "../../solver.js";
import { emptyFluxParts } from "../flux-parts.js";
import { LEAST_CROSSING_COSINE, tallyLayout } from "../forward-kernel/signature.js";
import { effortArguments, estimateOf, precisionArgument } from "../statistics.js";
import { phasesOf } from "../tables/phases.js";
import { continueRun, newRun, rouletteArguments } from "./run.js";
import { forwardScene, warnOfSkyOnFacets, type ForwardScene } from "./scene.js";

/** Stretches every layer to a thickness of 1, so that the evenly spaced levels are its boundaries. */
function withUnitLayers<
  Scene extends Pick<ForwardScene, "boundary" | "materialStart" | "extinction">,
>(scene: Scene): Scene {
  const { boundary, materialStart } = scene;
  const extinction = scene.extinction.slice();
  for (let layer = 0; layer < boundary.length - 1; layer++)
    for (let i = materialStart[layer]; i < materialStart[layer + 1]; i++)
      extinction[i] *= boundary[layer + 1] - boundary[layer];
  return { ...scene, boundary: indexGrid(boundary.length), extinction };
}

/** The share of the beam that reaches each level of a scene of unit layers. */
function beamShares({
  materialStart,
  materialCumulative,
  extinction,
  beam,
  levels,
}: ForwardScene): Float64Array {
  const shares = new Float64Array(levels).fill(1);
  for (let layer = levels - 2; layer >= 0; layer--) {
    let [through, before] = [0, 0];
    for (
      let i = materialStart[layer];
      i < materialStart[layer + 1];
      before = materialCumulative[i++]
    )
      through += (materialCumulative[i] - before) * Math.exp(extinction[i] / beam[2]);
    shares[layer] = shares[layer + 1] * through;
  }
  return shares;
}

export const spectral_fluxMonteCarloForward = defineSolver({
  name: "spectral_fluxMonteCarloForward",
  description: `Computes solar fluxes at every level of a plane-parallel medium with forward photons.

One set of photons serves all levels, and \`component_cover\` applies. The direct flux is exact, and
the diffuse downward flux is the photons' total less that. All frequencies use the same random numbers.
For thermal sources, spherical shells, or levels that little light reaches, use \`spectral_fluxMonteCarlo\`.`,
  outputs: [v.spectral_flux],
  inputs: [v.scattering_medium, v.sun, optional(v.surface_reflection), ...PATCHY_INPUTS],
  arguments: {
    ...effortArguments,
    precision: precisionArgument(
      "Stop once the standard errors of the upward and downward fluxes are at most this share of the incoming flux.",
    ),
    ...rouletteArguments,
  },
  solver: {
    title: "forward Monte Carlo",
    kind: "flux",
    uses: ["particle_scattering", "scattered_sunlight", "component_cover"],
  },
  async run(inputs, context) {
    const { scattering_medium: medium, photons } = inputs;
    const { altitude, frequency } = medium;
    const setting = {
      ...inputs,
      ground: { reflections: [groundOf(inputs, context)] },
      photon_domain: { size: [1, 1], boundary: "open" } as const,
    };
    warnOfSkyOnFacets(setting, context);
    const levels = altitude.length;
    const detectors = {
      levels,
      levelSpacing: 1,
      countsActinic: 1,
      columns: 1,
      rows: 1,
      mapsAbsorption: 0,
      planeHeight: new Float64Array(),
    };
    const layout = tallyLayout(detectors);
    const watched = Array.from({ length: 2 * levels }, (_, i) => layout.down + i);
    const phasesAt = phasesOf(medium.components, 1, context);
    const irradiance = solarIrradiance(inputs.sun, frequency);
    const [flux, standardError] = [0, 1].map(() => emptyFluxParts(levels, frequency.length));
    for (let f = 0; f < frequency.length; f++) {
      const roulette = {
        weightThreshold: inputs.weight_threshold,
        survivalChance: inputs.survival_chance,
      };
      const scene = {
        ...withUnitLayers(forwardScene(setting, phasesAt, f)),
        ...detectors,
        ...roulette,
      };
      if (-scene.beam[2] < LEAST_CROSSING_COSINE) break;
      const run = newRun(scene, inputs);
      const show = (done: number): void =>
        context.progress({
          label: "photons",
          done: f * photons + done,
          total: frequency.length * photons,
        });
      await continueRun(scene, run, { ...inputs, watched }, context, () =>
        show(run.totals.photons),
      );
      show(photons);
      const incoming = -scene.beam[2] * irradiance[f];
      beamShares(scene).forEach((direct, level) => {
        flux.direct.set(level, f, incoming * direct);
        for (const part of ["down", "up", "actinic"] as const) {
          const { mean, standard_error } = estimateOf(run.totals, layout[part] + level);
          flux[part].set(level, f, incoming * (part === "down" ? mean - direct : mean));
          standardError[part].set(level, f, incoming > 0 ? incoming * standard_error : 0);
        }
      });
    }
    return { spectral_flux: { altitude, frequency, ...flux, standardError } };
  },
});
