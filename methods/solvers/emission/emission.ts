import {
  absorption_agenda,
  ray_path_observer_agenda,
  spectral_radiance_agenda,
  surface_optics_agenda,
} from "../../../agendas/index.js";
import { anyForm, defineMethod, optional } from "../../../engine/index.js";
import * as v from "../../../variables/index.js";
import { backgroundArgument, MATTER_INPUTS, MOTION_INPUTS } from "../../optics/index.js";
import { defineSolver } from "../solver.js";
import { cellArguments, sceneOf, spacing } from "./arguments.js";
import { warnOfDaylight } from "./daylight.js";
import { backdropOf, pathsOf } from "./ground.js";
import { Medium } from "./medium.js";
import { neighboursOf, setPointing } from "./pointing.js";
import { RayFollower } from "./ray-follower.js";
import { radianceOutputs, Spectra } from "./spectra.js";

export const spectral_radianceEmission = defineSolver({
  name: "spectral_radianceEmission",
  description: `Computes thermal emission along ray paths, with analytic Jacobians.

It integrates $dI/ds = k\\,(B(T) - I)$ without scattering, in local thermodynamic equilibrium.
\`absorption_agenda\` runs once for all rays in each block of frequencies, on altitudes at most
\`spacing\` apart. Halving the spacing divides the error by about 15 looking down, 10 looking up, and
4 to 18 on the limb. At the default, a tropical microwave spectrum is within 0.002 K of convergence.

Particles and other constituents absorb and emit. A ray that ends on the surface sees its emission,
and the sky and the sun that it reflects. The result has four Stokes components if the surface
polarises, and otherwise I alone. \`ray_path_observer_agenda\` is needed only to trace reflected
light, and for the target \`pointing\`.

Jacobians come from one adjoint sweep, and are exact for every choice of cell scheme. They include
how absorption depends on temperature and on self-broadening. Unless a target is \`hydrostatic\`, they
hold the pressures, altitudes and paths fixed. The derivative by \`pointing\` is a finite difference
between neighbouring rays.

A ray is cut into cells that are at most twice \`spacing\` thick and one step of its path long. With
\`max_cell_optical_depth\` or \`min_extinction_ratio\`, a cell is split further if any frequency of its
block breaks the limit, unless it lies behind an optical depth of 20.`,
  outputs: [v.spectral_radiance, v.spectral_radiance_jacobian, v.optical_depth],
  inputs: [
    v.ray_paths,
    v.frequency_grid,
    anyForm(v.atmospheric_field),
    v.surface_field,
    ...MATTER_INPUTS,
    ...MOTION_INPUTS,
    optional(v.surface_reflection),
    optional(v.sun),
    v.jacobian_targets,
    absorption_agenda,
    surface_optics_agenda,
    optional(ray_path_observer_agenda),
  ],
  arguments: { spacing, background_temperature: backgroundArgument, ...cellArguments },
  knownAs: ["iyEmissionStandard", "spectral_radianceClearskyEmission", "EngineTIR"],
  solver: {
    title: "emission",
    kind: "radiance",
    uses: ["thermal", "polarisation", "refraction", "horizon", "diffuse_motion", "two_dimensional"],
    measures: ["particle_scattering", "scattered_sunlight"],
    tolerates: ["surface_map", "component_cover"],
    unaffectedBy: ["ground_light", "twilight"],
    analytic: ["profile", "surface"],
  },
  async run(inputs, context) {
    const { ray_paths, jacobian_targets, sun, ray_path_observer_agenda: tracing } = inputs;
    const scene = sceneOf(inputs, context);
    const { layout } = scene;
    const ofGround = [...layout.scalars.keys()].filter((quantity) => quantity !== v.POINTING);
    const backdrop = await backdropOf(ray_paths, inputs, context, ofGround);
    const neighbours = await neighboursOf(ray_paths, jacobian_targets, tracing, context);
    const backdropBeside = await backdropOf(neighbours.paths, inputs, context);
    const paths = [backdrop, backdropBeside].flatMap(pathsOf);
    const { medium, spectra } = await Medium.along(
      paths,
      { ...inputs, backdrops: [backdrop, backdropBeside] },
      scene,
      context,
      async (medium) => {
        const own = new RayFollower(medium, backdrop, inputs, true);
        const beside = new RayFollower(medium, backdropBeside, inputs, false);
        const { columns } = own.bundle;
        const pointing = layout.scalars.get(v.POINTING);
        const spectra = new Spectra(columns, inputs.frequency_grid.length, own.components);
        await medium.forEachBlock(own.resultNumbers + beside.resultNumbers, (block) => {
          const seen = own.see(block);
          if (pointing !== undefined)
            setPointing(seen, beside.see(block), neighbours, columns, pointing);
          spectra.add(block, seen);
        });
        return { medium, spectra };
      },
    );
    const outputs = radianceOutputs(spectra, layout, inputs);
    if (sun) warnOfDaylight(medium, ray_paths, sun, outputs.spectral_radiance);
    return outputs;
  },
});

export const spectral_radianceFromAgenda = defineMethod({
  name: "spectral_radianceFromAgenda",
  description: "Computes what each observer sees, with `spectral_radiance_agenda`.",
  outputs: [v.spectral_radiance, v.spectral_radiance_jacobian],
  inputs: [v.frequency_grid, v.ray_path_observers, v.jacobian_targets, spectral_radiance_agenda],
  knownAs: ["iyCalc", "calculate_radiance"],
  run: ({ spectral_radiance_agenda, ...inputs }, context) =>
    context.call(spectral_radiance_agenda, inputs),
});
