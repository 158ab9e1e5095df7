import path from "node:path";
import { argument, defineMethod, InputError, optional } from "../../../../engine/index.js";
import { renderFigure } from "../../../../engine/io/plot/render.js";
import { fingerprint } from "../../../../engine/workspace/fingerprint.js";
import * as v from "../../../../variables/index.js";
import { groundOf } from "../../../optics/index.js";
import { defineSolver } from "../../solver.js";
import { FATE } from "../forward-kernel/signature.js";
import { LATTICE } from "../sampling/draws.js";
import { effortArguments, precisionArgument } from "../statistics.js";
import { phasesOf } from "../tables/phases.js";
import { readCheckpoint, writeCheckpoint } from "./checkpoint.js";
import { detectorFields, recordPaths, talliesOf } from "./detectors.js";
import { continueRun, newRun, rouletteArguments } from "./run.js";
import { forwardScene, warnOfSkyOnFacets } from "./scene.js";

export const photon_talliesMonteCarlo = defineSolver({
  name: "photon_talliesMonteCarlo",
  description: `Follows sunlight through flat layers over a map of surfaces, and counts it in detectors.

Photons are unpolarised and of one frequency. Each collision or reflection multiplies a photon's
weight by the albedo, and photons of low weight play Russian roulette. Results are shares of the energy that enters
\`photon_domain\`, so only the sun's direction matters. A layer takes the mean of a component that is
given on levels. Standard errors come from the spread of independent batches, so a run of a single
photon reports an infinite error.`,
  outputs: [v.photon_tallies],
  inputs: [
    v.scattering_medium,
    v.sun,
    optional(v.surface_reflection),
    optional(v.surface_map),
    v.component_cover,
    v.photon_domain,
    v.photon_detectors,
  ],
  arguments: {
    ...effortArguments,
    precision: precisionArgument(
      "Stop once the reflected and the two absorbed shares have at most this standard error.",
    ),
    ...rouletteArguments,
    checkpoint: argument(v.OutputFile, {
      description: "A file in which a long run keeps its state.",
      optional: true,
    }),
    checkpoint_interval: argument(v.Numeric, {
      description: "The time between checkpoints.",
      unit: "s",
      default: 30,
      check: v.atLeast(0),
    }),
    resume: argument(v.Flag, {
      description: "Go on from `checkpoint`, if it exists and is of the same scene and seed.",
      default: false,
      knownAs: ["resume_from_checkpoint"],
    }),
  },
  knownAs: ["AtmoRad", "atmorad.run", "MCRadiationRunner"],
  solver: {
    title: "the count of forward photons",
    kind: "flux",
    uses: ["particle_scattering", "scattered_sunlight", "surface_map", "component_cover"],
  },
  async run(inputs, context) {
    const {
      scattering_medium: medium,
      photon_detectors: detectors,
      photons,
      seed,
      checkpoint,
    } = inputs;
    if (medium.frequency.length !== 1) {
      throw new InputError(
        `the medium has ${medium.frequency.length} frequencies, but detectors count one`,
        {
          argument: "scattering_medium",
          hint: "For spectra, use spectral_fluxMonteCarloForward.",
        },
      );
    }
    if (inputs.resume && checkpoint === undefined)
      throw new InputError("resume needs a checkpoint", { argument: "resume" });
    if (inputs.sun.los[0] > 90)
      context.warn(
        "the sun is below the horizon, so all photons leave at once and count as reflected",
      );
    const map = inputs.surface_map ?? { reflections: [groundOf(inputs, context)] };
    const setting = { ...inputs, ground: map };
    warnOfSkyOnFacets(setting, context);
    const scene = {
      ...forwardScene(setting, phasesOf(medium.components, 1, context), 0),
      ...detectorFields(detectors, medium.altitude, inputs.photon_domain),
      weightThreshold: inputs.weight_threshold,
      survivalChance: inputs.survival_chance,
    };
    let run = newRun(scene, inputs);
    const identity = (): string => fingerprint([scene, seed, LATTICE]);
    if (inputs.resume && checkpoint !== undefined)
      run = (await readCheckpoint(context, checkpoint, identity(), run.totals.sum.length)) ?? run;

    const watched = [FATE.reflected, FATE.atmosphere, FATE.surface];
    let saved = performance.now();
    await continueRun(scene, run, { ...inputs, watched }, context, async () => {
      context.progress({ label: "photons", done: run.totals.photons, total: photons });
      if (checkpoint === undefined || performance.now() - saved < 1000 * inputs.checkpoint_interval)
        return;
      await writeCheckpoint(context, checkpoint, identity(), run);
      saved = performance.now();
    });
    context.progress({ label: "photons", done: photons, total: photons });

    const [ground] = medium.altitude;
    const count = Math.min(detectors.paths, run.totals.photons);
    const first = {
      seed,
      firstBatch: 0,
      batchSize: run.batchSize,
      photons: count,
      lattice: LATTICE,
    };
    const paths = count > 0 && {
      paths: recordPaths({ ...scene, ...first }, count, ground, context),
    };
    return { photon_tallies: { ...talliesOf(run.totals, scene, detectors, ground), ...paths } };
  },
});

export const PlotPhotonTallies = defineMethod({
  name: "PlotPhotonTallies",
  description: "Draws each detector in a file of its own. `Plot` draws them side by side.",
  outputs: [],
  inputs: [v.photon_tallies],
  arguments: {
    folder: argument(v.OutputFile, { description: "The folder for the files." }),
    format: argument(v.choice(["png", "svg", "pdf"]), {
      description: "Their format.",
      default: "png",
    }),
  },
  knownAs: ["save_plots"],
  async run({ photon_tallies, folder, format }, { files }) {
    for (const { name, panels } of v.tallyPanels(photon_tallies))
      files.write(path.join(folder, `${name}.${format}`), await renderFigure({ panels }, format));
    return {};
  },
});
