// Near its centre a line is not Lorentz's: the molecules' speeds shift it, and vary its collisions.
import { GAS_CONSTANT, SPEED_OF_LIGHT } from "../../../engine/math/constants.js";
import { faddeeva, voigt, type Analytic } from "../line-kernel/faddeeva.js";

/**
 * A line at one point, or its change with one quantity. Its wing at an offset u is
 * (strength width + mixing u) / (u^2 + width^2). Widths and shifts are in GHz.
 */
export interface LineState {
  strength: number;
  mixing: number;
  width: number;
  shift: number;
  /** The parts of the width and shift that go with (v / most probable speed)^2 - 3/2. */
  speedWidth: number;
  speedShift: number;
  /** The half width at 1/e, or 0. */
  doppler: number;
}

/** A line's value and its change with each quantity, to be filled in. */
export function lineStates(changes: number): LineState[] {
  return Array.from({ length: 1 + changes }, () => ({
    strength: 0,
    mixing: 0,
    width: 0,
    shift: 0,
    speedWidth: 0,
    speedShift: 0,
    doppler: 0,
  }));
}

/** kg/mol, of the main isotopologue. */
const MOLAR_MASS = { H2O: 18.010565e-3, O2: 31.98983e-3 };
export type LineGas = keyof typeof MOLAR_MASS;

/** The Doppler half width at 1/e, over the frequency. */
export function dopplerShare(gas: LineGas, kelvin: number): number {
  return Math.sqrt((2 * GAS_CONSTANT * kelvin) / MOLAR_MASS[gas]) / SPEED_OF_LIGHT;
}

/**
 * The kernel's term has the Doppler width added in quadrature, which keeps it below the true peak
 * at any pressure. This many Doppler widths away, the two agree to 1e-5.
 */
const DOPPLER_REACH = 500;
/** Rosenkranz follows the speed dependence for this many widths. */
const SPEED_REACH = 10;
const ROOT_PI = Math.sqrt(Math.PI);

const analytic = (): Analytic => ({ re: 0, im: 0, slopeRe: 0, slopeIm: 0 });
const [near, far] = [analytic(), analytic()];

/** Sets each layer of the Voigt line at the offset u, from `out[at]` on. */
function voigtLine(u: number, states: readonly LineState[], out: Float64Array, at: number): void {
  const { strength, mixing, width, doppler } = states[0];
  voigt(u, width, doppler, near);
  out[at] = strength * near.re + mixing * near.im;
  const byOffset = strength * near.slopeRe + mixing * near.slopeIm;
  const byWidth = mixing * near.slopeRe - strength * near.slopeIm;
  // The profile is homogeneous of degree -1 in the offset and the two widths.
  const byDoppler = -(out[at] + u * byOffset + width * byWidth) / doppler;
  for (let layer = 1; layer < states.length; layer++) {
    const d = states[layer];
    const ofShape = byWidth * d.width - byOffset * d.shift + byDoppler * d.doppler;
    out[at + layer] = d.strength * near.re + d.mixing * near.im + ofShape;
  }
}

/**
 * The same for the quadratic speed-dependent Voigt line, without mixing (Tran et al. 2013, JQSRT
 * 129, 199): sqrt(pi) (w(i Z1) - w(i Z2)) / b, where b is the Doppler width, and Z1 and -Z2 solve
 * C Z^2 + b Z = A, with C = speedWidth - i speedShift and A = width + i u - 3 C / 2.
 */
function speedDependentLine(
  u: number,
  states: readonly LineState[],
  out: Float64Array,
  at: number,
): void {
  const { strength, width, speedWidth: cRe, speedShift, doppler: b } = states[0];
  const cIm = -speedShift;
  const aRe = width - 1.5 * cRe;
  const aIm = u - 1.5 * cIm;
  // R is the root of b^2 + 4 A C.
  const squareRe = b * b + 4 * (aRe * cRe - aIm * cIm);
  const squareIm = 4 * (aRe * cIm + aIm * cRe);
  const modulus = Math.sqrt(squareRe * squareRe + squareIm * squareIm);
  const rRe = Math.sqrt((modulus + squareRe) / 2);
  const rIm = squareIm / (2 * rRe);
  const sum = rRe + b;
  // Z1 = 2 A / (R + b) and Z2 = (R + b) / 2 C
  const overSum = 2 / (sum * sum + rIm * rIm);
  const overC = 0.5 / (cRe * cRe + cIm * cIm);
  const z1Re = (aRe * sum + aIm * rIm) * overSum;
  const z1Im = (aIm * sum - aRe * rIm) * overSum;
  const z2Re = (sum * cRe + rIm * cIm) * overC;
  const z2Im = (rIm * cRe - sum * cIm) * overC;
  faddeeva(-z1Im, z1Re, near);
  faddeeva(-z2Im, z2Re, far);
  const profile = (ROOT_PI * (near.re - far.re)) / b;
  out[at] = strength * profile;
  if (states.length === 1) return;
  // dZ = (dA' - (Z^2 + 3/2) dC -+ Z db) / R with A' = width + i u, and P = i w'(i Z) / R.
  const p1Re = (near.slopeRe * rIm - near.slopeIm * rRe) / modulus;
  const p1Im = (near.slopeRe * rRe + near.slopeIm * rIm) / modulus;
  const p2Re = (far.slopeRe * rIm - far.slopeIm * rRe) / modulus;
  const p2Im = (far.slopeRe * rRe + far.slopeIm * rIm) / modulus;
  const [pz1Re, pz1Im] = [p1Re * z1Re - p1Im * z1Im, p1Re * z1Im + p1Im * z1Re];
  const [pz2Re, pz2Im] = [p2Re * z2Re - p2Im * z2Im, p2Re * z2Im + p2Im * z2Re];
  const [byWidth, byShift] = [p1Re - p2Re, p1Im - p2Im];
  const bySpeedWidth = pz2Re * z2Re - pz2Im * z2Im - pz1Re * z1Re + pz1Im * z1Im - 1.5 * byWidth;
  const bySpeedShift = pz2Re * z2Im + pz2Im * z2Re - pz1Re * z1Im - pz1Im * z1Re - 1.5 * byShift;
  const byDoppler = -(pz1Re + pz2Re) - profile / ROOT_PI;
  for (let layer = 1; layer < states.length; layer++) {
    const d = states[layer];
    const ofCollisions =
      byWidth * d.width +
      byShift * d.shift +
      bySpeedWidth * d.speedWidth +
      bySpeedShift * d.speedShift;
    const ofShape = (ROOT_PI * (ofCollisions + byDoppler * d.doppler)) / b;
    out[at + layer] = d.strength * profile + strength * ofShape;
  }
}

/** Gauss's rule for Maxwell's distribution of the squared speed. It gives these lines to 1e-6. */
const SQUARED_SPEEDS = Float64Array.of(
  0.31930363392063,
  1.29075862295915,
  2.95837445869665,
  5.40903159724443,
  8.80407957805678,
  13.4685357432515,
  20.2499163658709,
);
const SPEED_WEIGHTS = Float64Array.of(
  0.296904220396448,
  0.461667161833386,
  0.205497854852103,
  0.0339115450435195,
  0.00198695623769324,
  3.21920609742075e-5,
  6.95758768318741e-8,
);
/** Of the pressure width. A Doppler width below it counts to second order, which is as good. */
const SLIGHT_DOPPLER = 0.01;

/**
 * The same in dense air, as the mean over speeds v of q - (b v)^2 q^3 / 3, with q = 1 / (A + C v^2).
 * Such a core is wide, so this takes all its `count` offsets at once, and adds to `out`.
 */
function denseLine(
  offsets: Float64Array,
  count: number,
  states: readonly LineState[],
  out: Float64Array,
  at: number,
): void {
  const { strength, width, speedWidth, speedShift, doppler } = states[0];
  const layers = states.length;
  for (let speed = 0; speed < SQUARED_SPEEDS.length; speed++) {
    const weight = SPEED_WEIGHTS[speed];
    const excess = SQUARED_SPEEDS[speed] - 1.5;
    const x = width + speedWidth * excess;
    const shift = speedShift * excess;
    const spread = (doppler * SQUARED_SPEEDS[speed]) / 3;
    // Re q = x / norm, and Re q^3 = x (4 x^2 / norm - 3) / norm^2, with norm = 1 / |q|^2.
    const first = weight * strength * x;
    const second = 3 * doppler * spread * first;
    const third = -4 * x * x * doppler * spread * first;
    for (let i = 0; i < count; i++) {
      const y = offsets[i] - shift;
      const inverse = 1 / (x * x + y * y);
      out[at + i * layers] += inverse * (first + inverse * (second + inverse * third));
    }
    for (let i = 0; layers > 1 && i < count; i++) {
      const y = offsets[i] - shift;
      const inverse = 1 / (x * x + y * y);
      const re = x * inverse;
      const im = -y * inverse;
      const cube = re * (re * re - 3 * im * im);
      const squareRe = re * re - im * im;
      const squareIm = 2 * re * im;
      const factor = 3 * doppler * spread;
      const byWidth = factor * (squareRe * squareRe - squareIm * squareIm) - squareRe;
      const byShift = (2 * factor * squareRe - 1) * squareIm;
      for (let layer = 1; layer < layers; layer++) {
        const d = states[layer];
        const ofShape =
          byWidth * (d.width + excess * d.speedWidth) +
          byShift * (d.shift + excess * d.speedShift) -
          2 * spread * cube * d.doppler;
        out[at + i * layers + layer] +=
          weight * (d.strength * (re - doppler * spread * cube) + strength * ofShape);
      }
    }
  }
}

function speedReach({ speedWidth, width, doppler }: LineState): number {
  return speedWidth > 0 ? SPEED_REACH * Math.max(width, doppler) : 0;
}

/** Whether the core may reach `gap` GHz from the unshifted centre. Most do not, and this finds that quickly. */
export function mayReach({ speedWidth, shift, doppler }: LineState, gap: number): boolean {
  return speedWidth > 0 || gap < DOPPLER_REACH * doppler + Math.abs(shift);
}

/** GHz from the shifted centre: how far the line differs from the kernel's term. */
export function coreReach(state: LineState): number {
  const { width, doppler } = state;
  const radius = DOPPLER_REACH * doppler;
  const ofDoppler = radius > width ? Math.sqrt(radius * radius - width * width) : 0;
  return Math.max(ofDoppler, speedReach(state));
}

/** Puts the line's own shape at `count` offsets within its core in the zeros from `out[at]` on, as [offset, layer]. */
export function setCore(
  offsets: Float64Array,
  count: number,
  states: readonly LineState[],
  out: Float64Array,
  at: number,
): void {
  const { width, doppler } = states[0];
  const ofSpeed = speedReach(states[0]);
  if (ofSpeed > 0 && doppler < SLIGHT_DOPPLER * width)
    return denseLine(offsets, count, states, out, at);
  for (let i = 0; i < count; i++) {
    if (Math.abs(offsets[i]) < ofSpeed)
      speedDependentLine(offsets[i], states, out, at + i * states.length);
    else voigtLine(offsets[i], states, out, at + i * states.length);
  }
}
