import type { Draw, KernelCases } from "../../../../engine/compute/conformance.js";
import { tensor } from "../../../../engine/math/arrays.js";
import { linspace } from "../../../../engine/math/grids.js";
import type { Reflection, ScatteringComponent } from "../../../../variables/index.js";
import { randomLines } from "../../single-scatter/kernel/cases.js";
import { scatteringPoints } from "../../single-scatter/quadrature.js";
import { extinctionRows } from "../../single-scatter/rows.js";
import { diffuseScene, problemOf } from "../problem.js";
import { COARSEST, resolutionFor, type Resolution } from "../resolution.js";
import {
  sizesOf,
  type AdjointInput,
  type AdjointOutput,
  type FieldInput,
  type FieldOutput,
} from "./signature.js";

const CRUDE = {
  leastStreams: 2,
  truncationError: 1,
  layerDepth: 0.5,
  layerHeight: 0.9,
  ringHeight: 3,
  daySpacing: 3,
  twilightSpacing: 2,
  shifts: 3,
};

function problem(draw: Draw, count: number, resolution: Resolution): FieldInput {
  const { integer, uniform, doubles } = draw;
  const altitude = linspace(0, 3e4, integer(2, 5));
  const component = (
    phase: ScatteringComponent["phase"],
    isLayered: number,
  ): ScatteringComponent => {
    const shape = [altitude.length - isLayered, count];
    const extinction = doubles(shape[0] * count, 0, 1e-5);
    const scattering = tensor(
      shape,
      extinction.map((k) => k * uniform(0.3, 1)),
    );
    const profile = isLayered ? "layers" : "levels";
    return { name: phase.type, profile, extinction: tensor(shape, extinction), scattering, phase };
  };
  const components = [
    component({ type: "rayleigh", depolarization: 0.03 }, 0),
    component({ type: "henyey_greenstein", asymmetry: uniform(0, 0.7) }, integer(0, 1)),
  ];
  const medium = { frequency: linspace(4e14, 8e14, count), altitude, components, derivatives: [] };
  const ground: Reflection = integer(0, 1)
    ? { type: "lambertian", albedo: uniform() }
    : { type: "rpv", rho_0: 0.2, k: 0.8, g: -0.1, rho_c: 0.3 };
  const [lines, block] = [randomLines(draw, altitude, integer(1, 2)), { start: 0, count }];
  const extinction = extinctionRows(medium, block);
  const points = scatteringPoints(lines, extinction, count);
  const scene = diffuseScene(medium, ground, integer(0, 2) ? 1 : 3, [0, Infinity], resolution);
  const { input } = problemOf(scene, { lines, points, block, extinction });
  return { ...input, tolerance: 1e-3, mostSweeps: 20, memory: integer(2, 6) };
}

const small = (draw: Draw): FieldInput =>
  problem(draw, draw.integer(1, 9), {
    ...resolutionFor(COARSEST),
    ...CRUDE,
    leastDegree: draw.integer(2, 3),
  });
const large = (draw: Draw): FieldInput => problem(draw, 8, resolutionFor(COARSEST));

function withViews(input: FieldInput, { integer, doubles }: Draw): AdjointInput {
  const views = (input.firstPoint.length - 1) * input.stokes;
  return {
    ...input,
    field: doubles(sizesOf(input).size * input.frequencies, 0, 0.01),
    byGlow: doubles(input.layer.length * input.frequencies, 0, 1e4),
    byFalling: doubles(integer(0, 1) * views * input.groundBeam.length, 0, 0.1),
    wantsScattering: integer(0, 1),
    wantsGround: integer(0, 1),
  };
}

export const fieldCases: KernelCases<FieldInput, FieldOutput> = {
  sample: small,
  large,
  tolerance: 1e-9,
  runs: 12,
};

export const adjointCases: KernelCases<AdjointInput, AdjointOutput> = {
  sample: (draw) => withViews(small(draw), draw),
  large: (draw) => withViews(large(draw), draw),
  tolerance: 1e-9,
  runs: 12,
};
