import { argument, defineMethod, InputError } from "../../engine/index.js";
import {
  binWeights,
  pointWeights,
  polylineOf,
  productWeights,
  requireCover,
  sampleGrid,
  valueAt,
  type Polyline,
  type SampleGrid,
} from "../../engine/math/polyline.js";
import { denseRow } from "../../engine/math/sparse.js";
import * as v from "../../variables/index.js";

const atLeastTwo = ({ length }: Float64Array): string | undefined =>
  length > 1 ? undefined : "must have at least two points";

const x_g = argument(v.Vector, {
  description: "The points of $g$, in any order.",
  unit: "1",
  check: atLeastTwo,
});

const weighting = {
  f: argument(v.Vector, { description: "The values of $f$.", unit: "1" }),
  x_f: argument(v.Vector, {
    description: "The points of $f$, ascending.",
    unit: "1",
    check: (points) => atLeastTwo(points) ?? v.ascending(points),
  }),
};

const gridOf = (points: Float64Array, name = "x_g"): SampleGrid =>
  sampleGrid(points, { name, unit: "1" });

const weightingOf = (x: Float64Array, y: Float64Array): Polyline =>
  polylineOf({ x, y }, { name: "points", unit: "1", argument: "f" });

export const integration_weightsFunction = defineMethod({
  name: "integration_weightsFunction",
  description: `Sets the weights $h$ for which $h \\cdot g = \\int f g \\, dx$.

They are exact if $f$ and $g$ are linear between their points. \`x_g\` must cover the part of $f$
that is not zero.`,
  outputs: [v.integration_weights],
  arguments: { ...weighting, x_g },
  references: ["Eriksson, Ekström, Melsheimer and Buehler (2006), Int. J. Remote Sensing 27, 1793"],
  knownAs: ["integration_func_by_vecmult"],
  run: ({ f, x_f, x_g }) => ({
    integration_weights: denseRow(
      productWeights(gridOf(x_g), weightingOf(x_f, f), 0, "f"),
      x_g.length,
    ),
  }),
});

export const integration_weightsBin = defineMethod({
  name: "integration_weightsBin",
  description: `Sets the weights $h$ for which $h \\cdot g$ is the integral of $g$ between two limits.

They are exact if $g$ is linear between its points.`,
  outputs: [v.integration_weights],
  arguments: {
    x_g,
    limit1: argument(v.Numeric, { description: "The lower limit.", unit: "1" }),
    limit2: argument(v.Numeric, { description: "The upper limit.", unit: "1" }),
  },
  knownAs: ["integration_bin_by_vecmult"],
  run({ x_g, limit1, limit2 }) {
    if (limit1 > limit2)
      throw new InputError(`limit1 is above limit2, ${limit2}`, { argument: "limit1" });
    const row = binWeights(gridOf(x_g), limit1, limit2, "the bin");
    return { integration_weights: denseRow(row, x_g.length) };
  },
});

export const integration_weightsSummation = defineMethod({
  name: "integration_weightsSummation",
  description: `Sets the weights $h$ for which $h \\cdot g = f(x_1) g(x_1) + f(x_2) g(x_2)$.

Both functions are interpolated linearly, and must cover both points.`,
  outputs: [v.integration_weights],
  arguments: {
    ...weighting,
    x_g,
    x1: argument(v.Numeric, { description: "The first point.", unit: "1" }),
    x2: argument(v.Numeric, { description: "The second point.", unit: "1" }),
  },
  knownAs: ["summation_by_vecmult"],
  run({ f, x_f, x_g, x1, x2 }) {
    const [grid, polyline] = [gridOf(x_g), weightingOf(x_f, f)];
    for (const covering of [grid, gridOf(x_f, "x_f")])
      requireCover(covering, Math.min(x1, x2), Math.max(x1, x2), "x1 and x2");
    const points = [x1, x2].map((x) => [x, valueAt(polyline, x)] as const);
    return { integration_weights: denseRow(pointWeights(grid, points), x_g.length) };
  },
});
