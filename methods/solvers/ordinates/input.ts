// The kernel's input for a block of frequencies.
import { allocate, concatenate } from "../../../engine/math/arrays.js";
import type { PhaseFunction } from "../../../variables/index.js";
import {
  cosineBetween,
  phaseMoments,
  phaseValues,
  verticalPlaneFactors,
} from "../../optics/index.js";
import { isSunlit, type Geometry } from "./geometry.js";
import { groundTables, reflectorOf } from "./ground.js";
import type { OrdinatesInput } from "./kernel/signature.js";
import type { Block } from "../blocks.js";
import { layersOf, type Layout } from "./layers.js";
import { linksOf } from "./links.js";
import type { OrdinatesProblem } from "./problem.js";

function viewPhases(
  phases: readonly PhaseFunction[],
  frequency: Float64Array,
  { stokes, sunCosine, slope, viewTrack, viewUp, viewAzimuth }: Geometry,
  hasMirror: boolean,
): Float64Array {
  const [views, count] = [viewTrack.length, frequency.length];
  const [legs, incidents] = hasMirror ? [2, 1 + Math.min(stokes, 2)] : [1, 1];
  const table = allocate(
    [legs, incidents, phases.length, views, stokes, count],
    "a table of phase functions",
  );
  if (views === 0) return table;
  const valuesAt = phases.map((phase) => phaseValues(phase, frequency, stokes > 1 ? 4 : 1));
  for (let row = 0; row < legs * incidents * views; row++) {
    const [pair, view] = [Math.floor(row / views), row % views];
    const [leg, incident] = [Math.floor(pair / incidents), pair % incidents];
    const isUp = viewUp[view] > leg;
    const before = incident > 0 ? sunCosine : -sunCosine;
    const after = (isUp ? 1 : -1) * slope[viewTrack[view]];
    const cosine = cosineBetween(before, after, viewAzimuth[view]);
    const factors = stokes > 1 ? verticalPlaneFactors(before, after, viewAzimuth[view]) : [[1]];
    valuesAt.forEach((at, phase) => {
      const values = at(cosine);
      for (let s = 0; s < stokes; s++) {
        const to = (((pair * phases.length + phase) * views + view) * stokes + s) * count;
        factors[3 * s + Number(incident === 2)].forEach((factor, e) => {
          const signed = s === 2 && !isUp ? -factor : factor;
          for (let f = 0; f < count; f++) table[to + f] += signed * values[e * count + f];
        });
      }
    });
  }
  return table;
}

export function ordinatesInput(
  problem: OrdinatesProblem,
  layout: Layout,
  geometry: Geometry,
  block: Block,
): OrdinatesInput {
  const { medium, reflection, beam, streams, polarised, derivatives = [] } = problem;
  const within = (spectrum?: Float64Array): Float64Array =>
    spectrum?.subarray(block.start, block.start + block.count) ?? new Float64Array(block.count);
  const frequency = within(medium.frequency);
  const isLit = isSunlit(problem);
  const phases = layout.scatterers.map((c) => medium.components[c].phase);
  const changes = derivatives.flatMap((one) =>
    "reflection" in one && one.reflection ? [one.reflection] : [],
  );
  const ground = groundTables(
    [[{ weight: 1, reflection }], ...changes].map((terms) =>
      terms.map((term) => ({ weight: term.weight, ...reflectorOf(term.reflection, frequency) })),
    ),
    isLit ? geometry : { ...geometry, sunCosine: 0 },
    medium.thermal !== undefined,
  );
  const layers = layersOf(medium, layout, block);
  const elements = polarised ? 4 : 1;
  return {
    ...geometry,
    ...ground,
    ...layers,
    ...linksOf(problem, layout, layers, block),
    firstPart: layout.firstPart,
    partPhase: layout.partPhase,
    phases: phases.length,
    moments: concatenate(
      phases.map((phase) => phaseMoments(phase, streams + 1, frequency, elements)),
    ),
    irradiance: within(isLit ? beam?.irradiance : undefined),
    surfacePlanck: within(medium.thermal?.surface),
    sky: within(medium.sky),
    viewPhase: isLit
      ? viewPhases(phases, frequency, geometry, ground.mirror.length > 0)
      : new Float64Array(0),
  };
}
