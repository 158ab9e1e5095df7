// Generalised spherical harmonics. I and Q are cosine series in azimuth, and U is a sine series.
import { Wigner } from "../../../engine/math/wigner.js";
import type { Couplings } from "./kernel/signature.js";

/** Its polar function is d(l; m, 0), or half the sum or the difference of d(l; m, 2) and d(l; m, -2). */
interface Term {
  readonly degree: number;
  readonly mode: number;
  readonly stokes: number;
  readonly moment: number;
  readonly kind: "plain" | "sum" | "difference";
}

/** a1, a2, a3 and b1, in the order of `phaseMoments`. */
const [A1, A2, A3, B1] = [0, 1, 2, 3];

export class Harmonics {
  readonly modes: number;
  readonly moments: number;
  readonly terms: Term[] = [];
  readonly couplings: Couplings;
  /** [mode][second index 0, 2 or -2] */
  private readonly functions: Wigner[][];

  constructor(
    readonly degree: number,
    readonly stokes: number,
  ) {
    const modes = (this.modes = degree + 1);
    const pairs: [to: number, from: number, element: number][] = [];
    let moments = 0;
    for (let l = 0; l <= degree; l++) {
      for (let mode = 0; mode <= l; mode++) {
        const add = (moment: number, component: number, kind: Term["kind"]): unknown =>
          this.terms.push({ degree: l, mode, stokes: component, moment, kind });
        const i = moments++;
        add(i, 0, "plain");
        pairs.push([i, i, A1 * modes + l]);
        if (stokes === 1 || l < 2) continue;
        const q = moments++;
        add(q, 1, "sum");
        pairs.push([q, q, A2 * modes + l], [i, q, B1 * modes + l], [q, i, B1 * modes + l]);
        if (mode === 0) continue;
        const u = moments++;
        add(q, 2, "difference");
        add(u, 1, "difference");
        add(u, 2, "sum");
        pairs.push([u, u, A3 * modes + l]);
      }
    }
    this.moments = moments;
    const [coupleTo, coupleFrom, coupleElement] = [0, 1, 2].map((i) =>
      Int32Array.from(pairs, (pair) => pair[i]),
    );
    this.couplings = {
      elements: (stokes > 1 ? 4 : 1) * modes,
      coupleTo,
      coupleFrom,
      coupleElement,
    };
    this.functions = Array.from({ length: modes }, (_, mode) =>
      (stokes > 1 ? [0, 2, -2] : [0]).map((n) => new Wigner(mode, n, modes)),
    );
  }

  /** Writes each term's polar function of an upward cosine, from `start`. */
  polar(cosine: number, values: Float64Array, start: number): void {
    for (const ofMode of this.functions) for (const wigner of ofMode) wigner.evaluate(cosine);
    let at = start;
    for (const { degree, mode, kind } of this.terms) {
      const own = this.functions[mode];
      values[at++] =
        kind === "plain"
          ? own[0].values[degree]
          : (own[1].values[degree] + (kind === "sum" ? 1 : -1) * own[2].values[degree]) / 2;
    }
  }

  /** Writes the weight of each Fourier term at an azimuth, [cosines or sines, mode]. */
  azimuthal(azimuth: number, values: Float64Array): void {
    const x = Math.cos(azimuth);
    const y = Math.sin(azimuth);
    for (let mode = 0, cosine = 1, sine = 0; mode < this.modes; mode++) {
      values[mode] = mode > 0 ? 2 * cosine : 1;
      values[this.modes + mode] = 2 * sine;
      const turned = cosine * x - sine * y;
      sine = sine * x + cosine * y;
      cosine = turned;
    }
  }
}
