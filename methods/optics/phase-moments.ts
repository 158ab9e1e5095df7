// The Legendre moments and Greek coefficients of each kind of phase function.
import { DEGREE } from "../../engine/math/constants.js";
import { addScaled } from "../../engine/math/dense.js";
import { gaussLegendre, type Quadrature } from "../../engine/math/legendre.js";
import { Wigner } from "../../engine/math/wigner.js";
import type { PhaseFunction, PlainPhase, TabulatedPhase } from "../../variables/index.js";
import { curveAt } from "../../variables/optics/curves.js";
import { dipoleShare, tabulatedMatrix } from "./phase-matrix.js";
import { mixed } from "./phase.js";

/** How many of a1, a2, a3 and b1 are wanted. */
type Elements = 1 | 4;

/**
 * Cosines, and weights that sum to 1, with enough of Gauss's points in each linear piece of a table
 * for the degrees below `count`.
 */
function tableQuadrature({ angle }: TabulatedPhase, count: number): Quadrature {
  const rules: Quadrature[] = [];
  const [cosines, weights]: number[][] = [[], []];
  for (let i = 1; i < angle.length; i++) {
    const [from, to] = [angle[i - 1] * DEGREE, angle[i] * DEGREE];
    const points = Math.min(Math.ceil(count / 2) + 1, Math.ceil((count * (to - from)) / 2) + 6);
    const { node, weight } = (rules[points] ??= gaussLegendre(points));
    const width = Math.cos(from) - Math.cos(to);
    cosines.push(...node.map((share) => Math.cos(from) - share * width));
    weights.push(...weight.map((share) => (share * width) / 2));
  }
  return { node: Float64Array.from(cosines), weight: Float64Array.from(weights) };
}

function tableSeries(table: TabulatedPhase, count: number, elements: Elements): Float64Array[] {
  const [a1, a2, a3, b1] = [0, 1, 2, 3].map(() => new Float64Array(count));
  const [legendre, ...others] = [
    new Wigner(0, 0, count),
    ...[2, -2, 0].map((n) => new Wigner(2, n, count)),
  ];
  const matrix = tabulatedMatrix(table, elements);
  const { node, weight } = tableQuadrature(table, count);
  node.forEach((cosine, k) => {
    const [f11, f12, f22, f33] = matrix(cosine).map((element) => weight[k] * element);
    addScaled(a1, f11, legendre.evaluate(cosine));
    if (elements === 1) return;
    const [same, opposite, crossed] = others.map((wigner) => wigner.evaluate(cosine));
    for (let l = 2; l < count; l++) {
      const [sum, difference] = [(f22 + f33) * same[l], (f22 - f33) * opposite[l]];
      a2[l] += (sum + difference) / 2;
      a3[l] += (sum - difference) / 2;
      b1[l] += f12 * crossed[l];
    }
  });
  return [a1, a2, a3, b1];
}

/** A dipole's a1, a2, a3 and b1 of degree 2, each over 5. */
const DIPOLE = [0.1, 0.6, 0, -Math.sqrt(0.06)];

function plainMoments(
  phase: PlainPhase,
  count: number,
  frequency: Float64Array,
  elements: Elements,
): Float64Array {
  const width = frequency.length;
  const moments = new Float64Array(elements * count * width);
  const start = (element: number, l: number): number => (element * count + l) * width;
  let grey: (Float64Array | undefined)[] = [];
  if (phase.type === "henyey_greenstein") {
    const g = curveAt(phase.asymmetry, frequency, "the asymmetry");
    for (let i = 0; i < count * width; i++)
      moments[i] = i < width ? 1 : moments[i - width] * g[i % width];
  } else if (phase.type === "rayleigh" && count > 2) {
    const dipole = dipoleShare(phase.depolarization, frequency);
    for (let e = 0; e < elements; e++) addScaled(moments.subarray(start(e, 2)), DIPOLE[e], dipole);
  } else if (phase.type === "tabulated") grey = tableSeries(phase, count, elements);
  else if (phase.type === "legendre") grey = [phase.moments];
  else if (phase.type === "greek") {
    const { a1, a2, a3, b1 } = phase;
    grey = [a1, a2, a3, b1].map((all) =>
      all?.slice(0, count).map((a, l) => a / (2 * l + 1) / a1[0]),
    );
  }
  grey
    .slice(0, elements)
    .forEach((series, e) =>
      series
        ?.subarray(0, count)
        .forEach((value, l) => moments.fill(value, start(e, l), start(e, l + 1))),
    );
  return moments;
}

/** The first `count` Greek coefficients, each over 2l + 1, so that a1's are the Legendre moments: [element, degree, frequency]. */
export function phaseMoments(
  phase: PhaseFunction,
  count: number,
  frequency: Float64Array,
  elements: Elements = 1,
): Float64Array {
  const moments = mixed<void>(
    phase,
    frequency,
    elements * count,
    (plain, own) => () => plainMoments(plain, count, own, elements),
  );
  return moments().fill(1, 0, frequency.length);
}
