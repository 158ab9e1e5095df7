// From a scene and its lines of sight to the kernels' input.
import { allocate, clamp, sumOf } from "../../../engine/math/arrays.js";
import { gaussLegendre } from "../../../engine/math/legendre.js";
import type { Reflection, ScatteringMedium } from "../../../variables/index.js";
import { mirrorReflectance, phaseMoments } from "../../optics/index.js";
import { within, type Block } from "../blocks.js";
import { addRows, extinctionRows, rowCount, scatterersOf } from "../single-scatter/rows.js";
import type { Bundle } from "../single-scatter/sunlight.js";
import { Columns } from "./columns.js";
import { ReflectingGround, type GroundSetting } from "./ground.js";
import { Harmonics } from "./harmonics.js";
import { sizesOf, type FieldInput } from "./kernel/signature.js";
import { layersOf, type Layers } from "./layers.js";
import { beamOf, transportOf } from "./rays.js";
import { refinedFor, refinedForGlint, type Resolution } from "./resolution.js";
import { truncationOf, type Truncation } from "./truncation.js";
import { viewsOf } from "./views.js";

export interface DiffuseScene {
  readonly medium: ScatteringMedium;
  readonly scatterers: ScatteringMedium["components"];
  readonly reflection: Reflection;
  readonly stokes: number;
  readonly resolution: Resolution;
  readonly truncation: Truncation;
  readonly layers: Layers;
}

/** The grids serve the whole spectrum, so that it has no steps between blocks. `lowest` is the least altitude of any view, and `observer` that of any start. */
export function diffuseScene(
  medium: ScatteringMedium,
  reflection: Reflection,
  stokes: number,
  [lowest, observer]: readonly number[],
  asked: Resolution,
): DiffuseScene {
  const scatterers = scatterersOf(medium).map((c) => medium.components[c]);
  const truncation = truncationOf(medium, scatterers, lowest, asked);
  const glints =
    ["facets", "uniform"].includes(reflection.type) ||
    mirrorReflectance(reflection, medium.frequency);
  const resolution = refinedFor(truncation.degree, glints ? refinedForGlint(asked) : asked);
  const spectrum = { start: 0, count: medium.frequency.length };
  const extinction = extinctionRows(medium, spectrum);
  const scattering = new Float64Array(extinction.length);
  scatterers.forEach((component, i) => {
    const left = truncation.peaks[i].map((peak) => 1 - peak);
    addRows(scattering, component, "scattering", spectrum, left);
  });
  const layers = layersOf(
    medium.altitude,
    extinction,
    scattering,
    spectrum.count,
    observer,
    resolution,
  );
  return { medium, scatterers, reflection, stokes, resolution, truncation, layers };
}

export interface Problem {
  readonly input: FieldInput;
  readonly setting: GroundSetting;
  readonly ground: ReflectingGround;
  /** [scatterer][element, frequency]: Greek coefficients without the peak. */
  readonly greek: readonly Float64Array[];
}

/** The field's residual. It is far below the accuracy, so that radiances are smooth in the medium. */
const TOLERANCE = 1e-7;
export const MOST_SWEEPS = 1000;
/**
 * How many numbers the Krylov method may store for one frequency, and the fewest and most search
 * directions that it keeps.
 */
const [SEARCH_SIZE, FEWEST_SEARCHES, MOST_SEARCHES] = [2 ** 21, 10, 60];

function greekOf(
  scene: DiffuseScene,
  block: Block,
  { modes, couplings }: Harmonics,
): Float64Array[] {
  const { peaks } = scene.truncation;
  return scene.scatterers.map(({ phase }, scatterer) =>
    phaseMoments(phase, modes, within(block, scene.medium.frequency), 4)
      .subarray(0, couplings.elements * block.count)
      .map((moment, i) => {
        const element = Math.floor(i / block.count);
        // The forward peak is a multiple of the unit matrix, so it is not taken off b1.
        const peak = element < 3 * modes ? peaks[scatterer][block.start + (i % block.count)] : 0;
        return (2 * (element % modes) + 1) * (moment - peak);
      }),
  );
}

export function problemOf(
  scene: DiffuseScene,
  { lines, points, block, extinction }: Bundle,
): Problem {
  const { medium, resolution } = scene;
  const [frequency, count, rows] = [
    within(block, scene.medium.frequency),
    block.count,
    rowCount(medium),
  ];
  const harmonics = new Harmonics(scene.truncation.degree, scene.stokes);
  const greek = greekOf(scene, block, harmonics);
  const scattering = allocate([harmonics.couplings.elements, rows, count]);
  scene.scatterers.forEach((component, i) => {
    for (let e = 0; e < harmonics.couplings.elements; e++) {
      const factor = greek[i].subarray(e * count, (e + 1) * count);
      if (factor.some(Boolean))
        addRows(scattering.subarray(e * rows * count), component, "scattering", block, factor);
    }
  });
  const { levels, rings, height, ...means } = scene.layers;
  const planetRadius = sumOf(lines.map((line) => line.planetRadius)) / lines.length;
  const radii = levels.map((altitude) => planetRadius + altitude);
  const columns = new Columns(lines, Math.acos(radii[0] / (radii[0] + height)), resolution);
  const streams = gaussLegendre(resolution.leastStreams);
  const transport = transportOf(radii, rings, columns, harmonics, streams, resolution.shifts);
  const setting = { frequency, lines, columns, harmonics, streams };
  const ground = new ReflectingGround(scene.reflection, setting);
  const input = {
    ...transport,
    ...harmonics.couplings,
    ...means,
    ...beamOf(radii, columns, harmonics),
    ...ground.tables,
    ...viewsOf(lines, points, levels, columns, harmonics),
    frequencies: count,
    levels: medium.altitude.length,
    rows,
    extinction,
    scattering,
    tolerance: TOLERANCE,
    mostSweeps: MOST_SWEEPS,
    memory: clamp(
      Math.floor(SEARCH_SIZE / sizesOf(transport).size),
      FEWEST_SEARCHES,
      MOST_SEARCHES,
    ),
  };
  return { input, setting, ground, greek };
}
