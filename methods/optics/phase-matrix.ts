// The phase matrix of each kind of phase function.
import { DEGREE } from "../../engine/math/constants.js";
import { dot } from "../../engine/math/dense.js";
import { locate } from "../../engine/math/interpolation.js";
import { Wigner } from "../../engine/math/wigner.js";
import type {
  GreekPhase,
  PhaseFunction,
  PlainPhase,
  SpectralCurve,
  TabulatedPhase,
} from "../../variables/index.js";
import { curveAt } from "../../variables/optics/curves.js";
import { mixed } from "./phase.js";

/** From the cosine of the scattering angle to the first few of f11, f12, f22, f33, f34 and f44: [element, frequency]. */
export type PhaseMatrix = (cosine: number) => Float64Array;

/** How many of those elements are wanted. I, Q and U need four. */
type Elements = 1 | 2 | 4 | 6;

/** The share of Rayleigh scattering that is a dipole's. */
export function dipoleShare(depolarization: SpectralCurve, frequency: Float64Array): Float64Array {
  return curveAt(depolarization, frequency, "the depolarization").map(
    (ratio) => (1 - ratio) / (1 + ratio / 2),
  );
}

/** Hansen and Travis (1974), equation 2.15, which is linear in the dipole's share. */
function rayleighMatrix(dipole: Float64Array, elements: Elements): PhaseMatrix {
  return (cosine) => {
    const f22 = 0.75 * (1 + cosine * cosine);
    const base = [1, 0, 0, 0, 0, -cosine];
    const slope = [f22 - 1, f22 - 1.5, f22, 1.5 * cosine, 0, 2.5 * cosine];
    const values = new Float64Array(elements * dipole.length);
    for (let e = 0, i = 0; e < elements; e++)
      for (const share of dipole) values[i++] = base[e] + share * slope[e];
    return values;
  };
}

function henyeyGreenstein(asymmetry: Float64Array, elements: Elements): PhaseMatrix {
  return (cosine) => {
    const values = new Float64Array(elements * asymmetry.length);
    asymmetry.forEach((g, f) => {
      const square = 1 + g * g - 2 * g * cosine;
      values[f] = (1 - g * g) / (square * Math.sqrt(square));
    });
    return values;
  };
}

/** The same as a `PhaseMatrix`, for all frequencies alike. */
type GreyMatrix = (cosine: number) => number[];

function greekMatrix(
  { a1, a2, a3, a4, b1, b2 }: Omit<GreekPhase, "type">,
  elements: Elements,
): GreyMatrix {
  const combined = (sign: number): Float64Array | undefined =>
    (a2 ?? a3)?.map((_, l) => (a2?.[l] ?? 0) + sign * (a3?.[l] ?? 0));
  // Each is a series in Wigner's d(l; m, n). The third and fourth give f22 + f33 and f22 - f33.
  const all = [
    [a1, 0, 0],
    [b1, 2, 0],
    [combined(1), 2, 2],
    [combined(-1), 2, -2],
    [b2, 2, 0],
    [a4, 0, 0],
  ] as const;
  const series = all
    .slice(0, elements)
    .map(([terms, m, n]) => terms && { terms, functions: new Wigner(m, n, terms.length) });
  return (cosine) => {
    const sums = series.map((one) =>
      one ? dot(one.terms, one.functions.evaluate(cosine)) / a1[0] : 0,
    );
    if (elements > 2) [sums[2], sums[3]] = [(sums[2] + sums[3]) / 2, (sums[2] - sums[3]) / 2];
    return sums;
  };
}

/** With f33 but no f22 or f44, the particles are spheres. Any other missing element is 0. */
export function tabulatedMatrix(
  { angle, f11, f12, f22, f33, f34, f44 }: TabulatedPhase,
  elements: Elements,
): GreyMatrix {
  const rising = angle.map((degrees) => -Math.cos(degrees * DEGREE));
  const tables = [f11, f12, f22 ?? (f33 && f11), f33, f34, f44 ?? f33].slice(0, elements);
  return (cosine) => {
    const [i, fraction] = locate(rising, -cosine);
    return tables.map((values) =>
      values ? values[i] + fraction * (values[i + 1] - values[i]) : 0,
    );
  };
}

function plainMatrix(phase: PlainPhase, frequency: Float64Array, elements: Elements): PhaseMatrix {
  const width = frequency.length;
  const everywhere =
    (matrix: GreyMatrix): PhaseMatrix =>
    (cosine) => {
      const values = new Float64Array(elements * width);
      matrix(cosine).forEach((value, e) => values.fill(value, e * width, (e + 1) * width));
      return values;
    };
  switch (phase.type) {
    case "isotropic":
      return everywhere(() => [1]);
    case "rayleigh":
      return rayleighMatrix(dipoleShare(phase.depolarization, frequency), elements);
    case "henyey_greenstein":
      return henyeyGreenstein(curveAt(phase.asymmetry, frequency, "the asymmetry"), elements);
    case "legendre":
      return everywhere(greekMatrix({ a1: phase.moments.map((x, l) => (2 * l + 1) * x) }, 1));
    case "greek":
      return everywhere(greekMatrix(phase, elements));
    case "tabulated":
      return everywhere(tabulatedMatrix(phase, elements));
  }
}

/** A phase function that gives f11 alone depolarises. */
export function phaseValues(
  phase: PhaseFunction,
  frequency: Float64Array,
  elements: Elements = 1,
): PhaseMatrix {
  return mixed(phase, frequency, elements, (plain, own) => plainMatrix(plain, own, elements));
}
