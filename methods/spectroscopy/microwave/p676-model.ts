// Recommendation ITU-R P.676-13, Annex 1. With total pressure P and water's mixing ratio x, its
// vapour pressure is e = x P and its dry pressure is p = (1 - x) P.
import { CONTINUUM_PARTS } from "../double-counting.js";
import { centresOf, type GasModel, type State } from "./model.js";
import { OXYGEN_LINES, WATER_LINES } from "./p676-lines.js";

/** Turns f N'' (f in GHz) into 1/m: 0.1820 dB/km. */
export const ATTENUATION = (0.182 * Math.LN10) / 1e4;

/** A value, with its derivatives by ln(theta) and by x. */
type Sloped = readonly [number, number, number];

const changeOf = ([, byLogTheta, byWater]: Sloped, theta: number, change: State): number =>
  (byLogTheta * change.theta) / theta + byWater * change.H2O;

const product = (a: Sloped, b: Sloped): Sloped => [
  a[0] * b[0],
  a[1] * b[0] + a[0] * b[1],
  a[2] * b[0] + a[0] * b[2],
];

export const P676_WATER: GasModel = {
  absorbers: ["H2O", ...CONTINUUM_PARTS.both],
  needs: ["H2O"],
  centres: centresOf(WATER_LINES),
  cutoff: Infinity,
  omits: { gas: "H2O", effect: "Doppler" },
  describe(pressure, { theta, H2O: x }, changes, sink) {
    WATER_LINES.forEach(([centre, b1, b2, b3, b4, b5, b6], i) => {
      const perVmr =
        (ATTENUATION * 0.1 * b1 * pressure * theta ** 3.5 * Math.exp(b2 * (1 - theta))) / centre;
      const strength: Sloped = [x * perVmr, x * perVmr * (3.5 - b2 * theta), perVmr];
      const [dry, wet] = [
        1e-4 * b3 * pressure * theta ** b4,
        1e-4 * b3 * b5 * pressure * theta ** b6,
      ];
      const lorentz = (1 - x) * dry + x * wet;
      const doppler = (2.1316e-12 * centre * centre) / theta;
      const root = Math.sqrt(0.217 * lorentz * lorentz + doppler);
      const byLorentz = 0.535 + (0.217 * lorentz) / root;
      const width: Sloped = [
        0.535 * lorentz + root,
        byLorentz * ((1 - x) * dry * b4 + x * wet * b6) - doppler / (2 * root),
        byLorentz * (wet - dry),
      ];
      const [even, square] = [product(strength, width), product(width, width)];
      sink.lorentz(i, 0, even[0], 0, square[0], 0);
      changes.forEach((d, k) =>
        sink.lorentz(i, 1 + k, changeOf(even, theta, d), 0, changeOf(square, theta, d), 0),
      );
    });
  },
};

/** GHz2. It is added to an oxygen line's squared width, as a rough account of Zeeman splitting. */
const LEAST_WIDTH_SQUARED = 2.25e-6;

/** The oxygen lines and the Debye spectrum. */
export const P676_OXYGEN: GasModel = {
  absorbers: ["O2", "N2-N2"],
  needs: ["H2O"],
  centres: [...centresOf(OXYGEN_LINES), 0],
  cutoff: Infinity,
  omits: { gas: "O2", effect: "Doppler" },
  describe(pressure, { theta, H2O: x }, changes, sink) {
    const change = (value: Sloped, d: State): number => changeOf(value, theta, d);
    const [dry, wet] = [1e-4 * pressure * theta ** 0.8, 1.1e-4 * pressure * theta];
    const broadening: Sloped = [(1 - x) * dry + x * wet, 0.8 * (1 - x) * dry + x * wet, wet - dry];
    OXYGEN_LINES.forEach(([centre, a1, a2, a3, a5, a6], i) => {
      const pure =
        (ATTENUATION * 1e-7 * a1 * pressure * theta ** 3 * Math.exp(a2 * (1 - theta))) / centre;
      const strength: Sloped = [(1 - x) * pure, (1 - x) * pure * (3 - a2 * theta), -pure];
      const value = Math.sqrt((a3 * broadening[0]) ** 2 + LEAST_WIDTH_SQUARED);
      const slope = (a3 * a3 * broadening[0]) / value;
      const width: Sloped = [value, slope * broadening[1], slope * broadening[2]];
      const mixing: Sloped = [(a5 + a6 * theta) * dry, (0.8 * a5 + 1.8 * a6 * theta) * dry, 0];
      const [even, odd, square] = [
        product(strength, width),
        product(strength, mixing),
        product(width, width),
      ];
      sink.lorentz(i, 0, even[0], odd[0], square[0], 0);
      changes.forEach((d, k) =>
        sink.lorentz(i, 1 + k, change(even, d), change(odd, d), change(square, d), 0),
      );
    });
    const pure = ATTENUATION * 6.14e-5 * pressure * theta * theta;
    const width: Sloped = [5.6 * dry, 0.8 * 5.6 * dry, 0];
    const even = product([(1 - x) * pure, 2 * (1 - x) * pure, -pure], width);
    const [last, square] = [OXYGEN_LINES.length, product(width, width)];
    sink.nonResonant(last, 0, even[0], square[0]);
    changes.forEach((d, k) => sink.nonResonant(last, 1 + k, change(even, d), change(square, d)));
  },
};
