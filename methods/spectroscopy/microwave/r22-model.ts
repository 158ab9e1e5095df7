// Rosenkranz's model of 2022. Pressures are in bar: e = x P of water vapour, and d = P - e of dry air.
import { BOLTZMANN } from "../../../engine/math/constants.js";
import { CONTINUUM_PARTS } from "../double-counting.js";
import { dopplerShare, lineStates } from "./core-shapes.js";
import { Exponentials } from "./exponentials.js";
import { centresOf, type GasModel, type State } from "./model.js";
import { OXYGEN_LINES, WATER_LINES, type PowerLaw } from "./r22-lines.js";

export interface R22Options {
  readonly doppler: boolean;
  /** Whether O2 and N2 have the air's own mixing ratios, in place of their shares of dry air. */
  readonly ownAmounts: boolean;
}

/** The shares of dry air that the published constants include. */
export const DRY_SHARES = { O2: 0.20946, N2: 0.78084 };

/** The amount of dry air (mol/mol) that holds as much of a gas, or its change. */
function dryAmount(gas: "O2" | "N2", state: State, isChange: boolean, own: boolean): number {
  return own ? state[gas] / DRY_SHARES[gas] : Number(!isChange) - state.H2O;
}

const PARAMETERS = ["width", "shift", "speedWidth", "speedShift"] as const;
const [WIDTH, SHIFT, SPEED_WIDTH, SPEED_SHIFT] = PARAMETERS.keys();
const NO_LAW: PowerLaw = [0, 0];

/**
 * Each of the PARAMETERS of each water line: a sum over dry air and water vapour, with its derivatives
 * by ln(t) and by x.
 */
class Collisional {
  /** [line, parameter] */
  readonly value = new Float64Array(WATER_LINES.length * PARAMETERS.length);
  private readonly byLogT = this.value.slice();
  private readonly byWater = this.value.slice();
  /** [line, parameter, (air, self)] */
  private readonly laws = WATER_LINES.flatMap(({ air, self }) =>
    PARAMETERS.flatMap((name) => [air[name] ?? NO_LAW, self[name] ?? NO_LAW]),
  );
  private readonly coefficient = Float64Array.from(this.laws, (law) => law[0]);
  private readonly exponent = Float64Array.from(this.laws, (law) => law[1]);
  private readonly powers = new Exponentials(this.exponent);
  private readonly bend = Float64Array.from(
    WATER_LINES.flatMap(({ self }) =>
      PARAMETERS.map((name) => (name === "shift" ? (self.shiftBend ?? 0) : 0)),
    ),
  );

  /** With t = 296 K / T. */
  set(bar: number, x: number, logT: number): void {
    const { coefficient, exponent, powers, bend, value, byLogT, byWater } = this;
    powers.evaluate(logT);
    for (let i = 0, air = 0, self = 1; i < value.length; i++, air += 2, self += 2) {
      if (coefficient[air] === 0 && coefficient[self] === 0) continue;
      const dry = bar * coefficient[air] * powers.of(air);
      const power = bar * coefficient[self] * powers.of(self);
      const wet = power * (1 - bend[i] * logT);
      value[i] = (1 - x) * dry + x * wet;
      byLogT[i] = (1 - x) * dry * exponent[air] + x * (wet * exponent[self] - bend[i] * power);
      byWater[i] = wet - dry;
    }
  }

  change(i: number, dLogT: number, dx: number): number {
    return this.byLogT[i] * dLogT + this.byWater[i] * dx;
  }
}

const collisional = new Collisional();
const waterPopulation = new Exponentials(WATER_LINES.map(({ energy }) => energy));

/** Turns the line sum (Hz cm2 / GHz) times e theta into 1/m. */
const WATER_LINE_SCALE = (1e-13 * 1e5) / (Math.PI * BOLTZMANN * 300);

function water({ doppler }: R22Options): GasModel {
  let states = lineStates(0);
  return {
    absorbers: ["H2O", ...CONTINUUM_PARTS.both],
    options: { doppler },
    needs: ["H2O"],
    centres: WATER_LINES.map(({ centre }) => centre),
    cutoff: 750,
    ...(!doppler && { omits: { gas: "H2O", effect: "Doppler" } }),
    describe(hectopascals, { theta, H2O: x }, changes, sink) {
      const bar = 1e-3 * hectopascals;
      const t = (296 / 300) * theta;
      collisional.set(bar, x, Math.log(t));
      waterPopulation.evaluate(1 - t);
      const share = doppler ? dopplerShare("H2O", 300 / theta) : 0;
      if (states.length !== 1 + changes.length) states = lineStates(changes.length);
      const warmth = WATER_LINE_SCALE * bar * theta * t * t * Math.sqrt(t);
      for (let i = 0; i < WATER_LINES.length; i++) {
        const { centre, intensity, energy } = WATER_LINES[i];
        const at = i * PARAMETERS.length;
        const perVmr = (warmth * intensity * waterPopulation.of(i)) / (centre * centre);
        const own = states[0];
        own.strength = x * perVmr;
        own.width = collisional.value[at + WIDTH];
        own.shift = collisional.value[at + SHIFT];
        own.speedWidth = collisional.value[at + SPEED_WIDTH];
        own.speedShift = collisional.value[at + SPEED_SHIFT];
        own.doppler = share * centre;
        for (let k = 0; k < changes.length; k++) {
          const dLog = changes[k].theta / theta;
          const dx = changes[k].H2O;
          const change = states[1 + k];
          change.strength = perVmr * (dx + x * (3.5 - energy * t) * dLog);
          change.width = collisional.change(at + WIDTH, dLog, dx);
          change.shift = collisional.change(at + SHIFT, dLog, dx);
          change.speedWidth = collisional.change(at + SPEED_WIDTH, dLog, dx);
          change.speedShift = collisional.change(at + SPEED_SHIFT, dLog, dx);
          change.doppler = -0.5 * own.doppler * dLog;
        }
        sink.line(i, states);
      }
      const cube = theta * theta * theta;
      const foreign = 5.919e-7 * bar * bar * cube;
      const self = 1.416e-5 * bar * bar * cube * cube * theta * Math.sqrt(theta);
      sink.constant(0, x * (1 - x) * foreign + x * x * self);
      changes.forEach(({ theta: dTheta, H2O: dx }, k) => {
        const byTheta = (3 * x * (1 - x) * foreign + 7.5 * x * x * self) / theta;
        sink.constant(1 + k, dx * ((1 - 2 * x) * foreign + 2 * x * self) + dTheta * byTheta);
      });
    },
  };
}

const OXYGEN = OXYGEN_LINES.map(([centre, intensity, energy, width, ...coupling]) => {
  const [y0 = 0, y1 = 0, g0 = 0, g1 = 0, s0 = 0, s1 = 0] = coupling;
  return { centre, perSquare: intensity / centre ** 2, energy, width, y0, y1, g0, g1, s0, s1 };
});

const oxygenPopulation = new Exponentials(OXYGEN.map(({ energy }) => energy));

/** Turns the line sum times d theta^3 into 1/m. 1.004 is Rosenkranz's adjustment of the intensities. */
const OXYGEN_SCALE = 1.6097e11 * 1.004;
/** The non-resonant spectrum: Hz cm2 / GHz2 at 300 K, and GHz/bar. */
const [NON_RESONANT_INTENSITY, NON_RESONANT_WIDTH] = [1.584e-17, 0.56];
const WIDTH_EXPONENT = 0.754;
/** Water vapour broadens oxygen lines this many times as much as dry air. */
const WATER_BROADENING = 1.2;

function oxygen({ doppler, ownAmounts }: R22Options): GasModel {
  let states = lineStates(0);
  return {
    absorbers: ["O2"],
    options: { doppler, ownAmounts },
    needs: ownAmounts ? ["O2", "H2O"] : ["H2O"],
    centres: [...centresOf(OXYGEN_LINES), 0],
    cutoff: Infinity,
    isFloored: true,
    omits: { gas: "O2", effect: doppler ? "Zeeman" : "Doppler" },
    describe(hectopascals, state, changes, sink) {
      const { theta, H2O: x } = state;
      const bar = 1e-3 * hectopascals;
      const [dry, wet] = [bar * theta ** WIDTH_EXPONENT, bar * WATER_BROADENING * theta];
      // The pressure of dry air at 300 K that would broaden as much.
      const p = (1 - x) * dry + x * wet;
      const dP = changes.map(
        (d) => d.H2O * (wet - dry) + (d.theta * ((1 - x) * dry * WIDTH_EXPONENT + x * wet)) / theta,
      );
      const amount = dryAmount("O2", state, false, ownAmounts);
      const dAmount = changes.map((d) => dryAmount("O2", d, true, ownAmounts));
      const scale = OXYGEN_SCALE * bar * theta * theta * theta;
      oxygenPopulation.evaluate(1 - theta);
      const share = doppler ? dopplerShare("O2", 300 / theta) : 0;
      if (states.length !== 1 + changes.length) states = lineStates(changes.length);
      for (let i = 0; i < OXYGEN.length; i++) {
        const { centre, perSquare, energy, width, y0, y1, g0, g1, s0, s1 } = OXYGEN[i];
        const y = y0 + y1 * (theta - 1);
        const g = g0 + g1 * (theta - 1);
        const s = s0 + s1 * (theta - 1);
        const perAmount = scale * perSquare * oxygenPopulation.of(i);
        const a = amount * perAmount;
        const own = states[0];
        own.strength = a * (1 + p * p * g);
        own.mixing = a * p * y;
        own.width = width * p;
        own.shift = p * p * s;
        own.doppler = share * centre;
        for (let k = 0; k < changes.length; k++) {
          const dTheta = changes[k].theta;
          const dA = dAmount[k] * perAmount + a * (3 / theta - energy) * dTheta;
          const change = states[1 + k];
          change.strength = dA * (1 + p * p * g) + a * p * (2 * dP[k] * g + p * g1 * dTheta);
          change.mixing = dA * p * y + a * (dP[k] * y + p * y1 * dTheta);
          change.width = width * dP[k];
          change.shift = p * (2 * dP[k] * s + p * s1 * dTheta);
          change.doppler = (-0.5 * own.doppler * dTheta) / theta;
        }
        sink.line(i, states);
      }
      const last = OXYGEN_LINES.length;
      const width = NON_RESONANT_WIDTH * p;
      const perAmount = (scale * NON_RESONANT_INTENSITY) / theta;
      sink.nonResonant(last, 0, amount * perAmount * width, width * width);
      changes.forEach(({ theta: dTheta }, k) => {
        const dWidth = NON_RESONANT_WIDTH * dP[k];
        const dEven = (dAmount[k] + (2 * amount * dTheta) / theta) * width + amount * dWidth;
        sink.nonResonant(last, 1 + k, perAmount * dEven, 2 * width * dWidth);
      });
    },
  };
}

/** GHz. Collisions in dry air absorb as F^2 (1 + 1 / (1 + (F / this)^2)) / 2, which is a Lorentz term at 0. */
const COLLISION_WIDTH = 450;

function nitrogen({ ownAmounts }: R22Options): GasModel {
  return {
    absorbers: ["N2-N2"],
    options: { ownAmounts },
    needs: [ownAmounts ? "N2" : "H2O"],
    centres: [0],
    cutoff: Infinity,
    describe(hectopascals, state, changes, sink) {
      const amount = dryAmount("N2", state, false, ownAmounts);
      const half = 0.5 * 9.95e-11 * (1e-3 * hectopascals) ** 2 * state.theta ** 3.22;
      const slopes = changes.map(
        (d) => 2 * dryAmount("N2", d, true, ownAmounts) + (3.22 * amount * d.theta) / state.theta,
      );
      [amount, ...slopes].forEach((factor, layer) => {
        const [value, square] = [half * amount * factor, COLLISION_WIDTH ** 2];
        sink.constant(layer, value);
        sink.nonResonant(0, layer, value * square, layer > 0 ? 0 : square);
      });
    },
  };
}

export const R22_MODELS = { H2O: water, O2: oxygen, N2: nitrogen };
