// Rosenkranz's 1998 model.
// Each coefficient comes with its derivative, by the product rule written out.
import { concatenate } from "../../../engine/math/arrays.js";
import { CONTINUUM_PARTS } from "../double-counting.js";
import { Exponentials } from "./exponentials.js";
import { centresOf, type GasModel } from "./model.js";
import { OXYGEN_LINES, WATER_LINES } from "./pwr98-lines.js";

const WATER_CUTOFF = 750;
/** Turns the line sum times vmr p theta (p in hPa) into 1/m. */
const WATER_LINE_SCALE = (1e-3 * 0.3183e-4 * 3.335e16 * 2.1667 * 100) / 300;

/** The columns of a line table. The intensities are divided by the squares of the centres. */
function columnsOf(lines: readonly (readonly number[])[]): Float64Array[] {
  return lines[0].map((_, k) =>
    Float64Array.from(lines, (line) => (k === 1 ? line[1] / line[0] ** 2 : line[k])),
  );
}

const [, waterIntensity, waterEnergy, airWidth, airExponent, selfWidth, selfExponent] =
  columnsOf(WATER_LINES);
const waterPopulation = new Exponentials(waterEnergy);
const widthPower = new Exponentials(concatenate([airExponent, selfExponent]));

const water: GasModel = {
  absorbers: ["H2O", ...CONTINUUM_PARTS.both],
  needs: ["H2O"],
  centres: centresOf(WATER_LINES),
  cutoff: WATER_CUTOFF,
  omits: { gas: "H2O", effect: "Doppler" },
  describe(p, { theta, H2O: x }, changes, sink) {
    const cube = theta * theta * theta;
    const root = Math.sqrt(theta);
    const lineScale = WATER_LINE_SCALE * p * cube * root;
    widthPower.evaluate(Math.log(theta));
    waterPopulation.evaluate(1 - theta);
    for (let i = 0; i < WATER_LINES.length; i++) {
      const air = airWidth[i] * p * widthPower.of(i);
      const self = selfWidth[i] * p * widthPower.of(WATER_LINES.length + i);
      const width = (1 - x) * air + x * self;
      const perVmr = lineScale * waterIntensity[i] * waterPopulation.of(i);
      const even = x * perVmr * width;
      const atCutoff = 1 / (WATER_CUTOFF * WATER_CUTOFF + width * width);
      sink.lorentz(i, 0, even, 0, width * width, even * atCutoff);
      for (let k = 0; k < changes.length; k++) {
        const { theta: dTheta, H2O: dx } = changes[k];
        const dWidth =
          dx * (self - air) +
          (((1 - x) * air * airExponent[i] + x * self * selfExponent[i]) * dTheta) / theta;
        const dEven =
          perVmr * (dx * width + x * dWidth) + even * (3.5 / theta - waterEnergy[i]) * dTheta;
        const dSquared = 2 * width * dWidth;
        sink.lorentz(i, 1 + k, dEven, 0, dSquared, (dEven - even * atCutoff * dSquared) * atCutoff);
      }
    }
    const foreign = 0.543e-12 * p * p * cube;
    const self = 17.96e-12 * p * p * cube * cube * theta * root;
    sink.constant(0, x * (1 - x) * foreign + x * x * self);
    changes.forEach(({ theta: dTheta, H2O: dx }, k) => {
      const byTheta = (3 * x * (1 - x) * foreign + 7.5 * x * x * self) / theta;
      sink.constant(1 + k, dx * ((1 - 2 * x) * foreign + 2 * x * self) + dTheta * byTheta);
    });
  },
};

/** Turn the line sum and the non-resonant term, times vmr p (p in hPa), into 1/m. */
const OXYGEN_LINE_SCALE = 2.414322e9 / Math.PI;
const NON_RESONANT_SCALE = 1.23e-8;
/** MHz/hPa */
const NON_RESONANT_WIDTH = 0.56;
/** Water vapour broadens oxygen lines this many times as much as dry air. */
const WATER_BROADENING = 1.1;

const [, oxygenIntensity, oxygenEnergy, widthPerBar, mixingAt300, mixingSlope] =
  columnsOf(OXYGEN_LINES);
const oxygenPopulation = new Exponentials(oxygenEnergy);

const oxygen: GasModel = {
  absorbers: ["O2"],
  needs: ["O2", "H2O"],
  centres: [...centresOf(OXYGEN_LINES), 0],
  cutoff: Infinity,
  omits: { gas: "O2", effect: "Doppler" },
  describe(p, { theta, H2O: wet, O2: x }, changes, sink) {
    const bar = 1e-3 * p;
    const dry = bar * theta ** 0.8;
    const moist = bar * WATER_BROADENING * theta;
    // The broadening pressure (bar), and its derivative by theta. In the first line, dry air has a
    // temperature exponent of 1 in place of 0.8.
    const usual = (1 - wet) * dry + wet * moist;
    const usualSlope = (0.8 * (1 - wet) * dry + wet * moist) / theta;
    const first = (1 - wet) * bar * theta + wet * moist;
    const lineScale = OXYGEN_LINE_SCALE * p * theta * theta * theta;
    oxygenPopulation.evaluate(1 - theta);
    for (let i = 0; i < OXYGEN_LINES.length; i++) {
      const width = widthPerBar[i] * (i === 0 ? first : usual);
      const mixing = dry * (mixingAt300[i] + mixingSlope[i] * (theta - 1));
      const perVmr = lineScale * oxygenIntensity[i] * oxygenPopulation.of(i);
      const strength = x * perVmr;
      sink.lorentz(i, 0, strength * width, strength * mixing, width * width, 0);
      for (let k = 0; k < changes.length; k++) {
        const { theta: dTheta, H2O: dWet, O2: dx } = changes[k];
        const dStrength = dx * perVmr + strength * (3 / theta - oxygenEnergy[i]) * dTheta;
        const dBroadening =
          i === 0
            ? dWet * (moist - bar * theta) + (dTheta * first) / theta
            : dWet * (moist - dry) + dTheta * usualSlope;
        const dWidth = widthPerBar[i] * dBroadening;
        const dMixing = ((0.8 * mixing) / theta + dry * mixingSlope[i]) * dTheta;
        const dEven = dStrength * width + strength * dWidth;
        const dOdd = dStrength * mixing + strength * dMixing;
        sink.lorentz(i, 1 + k, dEven, dOdd, 2 * width * dWidth, 0);
      }
    }
    const last = OXYGEN_LINES.length;
    const width = NON_RESONANT_WIDTH * usual;
    const perVmr = NON_RESONANT_SCALE * p * theta * theta;
    sink.nonResonant(last, 0, x * perVmr * width, width * width);
    for (let k = 0; k < changes.length; k++) {
      const { theta: dTheta, H2O: dWet, O2: dx } = changes[k];
      const dWidth = NON_RESONANT_WIDTH * (dWet * (moist - dry) + dTheta * usualSlope);
      const dEven = perVmr * ((dx + (2 * x * dTheta) / theta) * width + x * dWidth);
      sink.nonResonant(last, 1 + k, dEven, 2 * width * dWidth);
    }
  },
};

const nitrogen: GasModel = {
  absorbers: ["N2-N2"],
  needs: ["N2"],
  centres: [],
  cutoff: Infinity,
  describe(p, { theta, N2: x }, changes, sink) {
    const perVmrSquared = 1.05e-16 * p * p * theta ** 3.55;
    sink.constant(0, x * x * perVmrSquared);
    changes.forEach(({ theta: dTheta, N2: dx }, k) => {
      sink.constant(1 + k, x * perVmrSquared * (2 * dx + (3.55 * x * dTheta) / theta));
    });
  },
};

export const PWR98_MODELS = { H2O: water, O2: oxygen, N2: nitrogen };
