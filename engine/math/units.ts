import { InputError } from "../errors.js";
import { sameItems } from "./arrays.js";
import { nearestName } from "../suggest.js";
import { SPEED_OF_LIGHT } from "./constants.js";
import {
  BASE_UNITS,
  DEGREE_KINDS,
  DERIVED_UNITS,
  OFFSET_UNITS,
  PREFIX_WORDS,
  PREFIXABLE_UNITS,
  PREFIXES,
  UNIT_ALIASES,
  UNIT_WORDS,
} from "./unit-table.js";

/** value in base units = value * factor + offset. `powers` follows BASE_UNITS. */
interface Unit {
  readonly factor: number;
  readonly offset: number;
  readonly powers: readonly number[];
}

/**
 * How far a spectral quantity converts. A position is a frequency, wavenumber or wavelength. An
 * interval is a frequency or wavenumber: a width in nm means nothing without its position.
 */
export type SpectralKind = "position" | "interval";

const ONE: Unit = { factor: 1, offset: 0, powers: BASE_UNITS.map(() => 0) };
const COMMON_UNITS = "km cm mm um nm kHz MHz GHz THz hPa kPa mbar ms mK mW".split(" ");
const MOST_UNIT_CHARACTERS = 100;
const parsed = new Map<string, Unit>();

function lookUp<T>(table: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}

function multiply(left: Unit, right: Unit, power: number): Unit {
  const powers = left.powers.map((value, i) => value + power * right.powers[i]);
  return { factor: left.factor * right.factor ** power, offset: 0, powers };
}

/** The symbol of a unit in words, such as `Hectopascals` or `degrees_C`. */
function symbolOf(words: string): string | undefined {
  const kind = /^(?:degrees?|degs?|°)[ _]?(.+)$/i.exec(words)?.[1] ?? "";
  const degrees = DEGREE_KINDS.find(([pattern]) => pattern.test(kind));
  if (degrees) return degrees[1];
  const lower = words.toLowerCase();
  const prefix = Object.keys(PREFIX_WORDS).find(
    (word) => lower.startsWith(word) && !/^(?:microns?|centigrade)$/.test(lower),
  );
  const word = lower.slice(prefix?.length ?? 0);
  const symbol = lookUp(UNIT_WORDS, word) ?? lookUp(UNIT_WORDS, word.replace(/s$/, ""));
  if (symbol === undefined || prefix === undefined) return symbol;
  return PREFIXABLE_UNITS.has(symbol) ? PREFIX_WORDS[prefix] + symbol : undefined;
}

function namedUnit(spelling: string): Unit | undefined {
  const name = lookUp(UNIT_ALIASES, spelling) ?? symbolOf(spelling) ?? spelling;
  if (name === "1") return ONE;
  const powers = BASE_UNITS.map((base) => (base === name ? 1 : 0));
  if (powers.includes(1)) return { ...ONE, powers };
  const scale = lookUp(OFFSET_UNITS, name);
  if (scale) return { ...parseUnit("K"), factor: scale[0], offset: scale[1] };
  const derived = lookUp(DERIVED_UNITS, name);
  if (derived) return multiply({ ...ONE, factor: derived[0] }, parseUnit(derived[1]), 1);
  const prefix = lookUp(PREFIXES, name.charAt(0));
  if (prefix === undefined || !PREFIXABLE_UNITS.has(name.slice(1))) return undefined;
  return multiply({ ...ONE, factor: prefix }, parseUnit(name.slice(1)), 1);
}

function unknownUnit(name: string): InputError {
  const known = [...COMMON_UNITS, ...BASE_UNITS, ...Object.keys(DERIVED_UNITS)];
  const nearest = nearestName(name, known);
  return new InputError(`unknown unit "${name}"`, { hint: nearest && `Did you mean ${nearest}?` });
}

/** Products such as `W/(m2 sr Hz)` or `W m-2 sr-1`. A slash divides by the next factor alone. */
function parseProduct(text: string): Unit {
  const token = /\s*(?:([/(])|[*·.]|(\)|1(?!\d)|[\p{L}%°_]+)(?:(?:\^|\*\*)?([+-]?\d+))?)/uy;
  const outer: { unit: Unit; sign: number }[] = [];
  let unit = ONE;
  let sign = 1;
  let isAllMasses = true;
  while (token.lastIndex < text.length) {
    const match = token.exec(text);
    if (!match) throw unknownUnit(text);
    const [, mark, name, exponent = "1"] = match;
    if (mark === "/") {
      sign = -1;
    } else if (mark === "(") {
      outer.push({ unit, sign });
      [unit, sign] = [ONE, 1];
    } else if (name === ")") {
      const left = outer.pop();
      if (!left) throw unknownUnit(text);
      unit = multiply(left.unit, unit, left.sign * Number(exponent));
    } else if (name) {
      const factor = namedUnit(name);
      if (!factor || factor.offset !== 0) throw unknownUnit(factor ? text : name);
      isAllMasses &&= factor.powers.every((power, i) => power === Number(BASE_UNITS[i] === "kg"));
      [unit, sign] = [multiply(unit, factor, sign * Number(exponent)), 1];
    }
  }
  if (outer.length > 0 || sign < 0) throw unknownUnit(text);
  // `ug g-1` must not pass for a mole fraction.
  const isMassRatio = isAllMasses && /g/.test(text) && sameDimension(unit, ONE);
  return isMassRatio ? multiply(unit, parseUnit("kg/kg"), 1) : unit;
}

/** Superscripts, the micro sign and the minus sign of word processors become plain characters. */
function plain(text: string): string {
  return text.normalize("NFKC").replaceAll("−", "-").trim();
}

/** A number that scales the rest, as in `1e-6`, `10^-3 kg kg-1` or `0.1*K`. */
const SCALE =
  /^(?:10(?:\^|\*\*|(?=-))([+-]?\d+)|((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?))(?:$|[\s*]+|(?=\/))/;

function parseScaled(text: string): Unit {
  const [number = "", exponent, factor = `1e${exponent ?? 0}`] = SCALE.exec(text) ?? [];
  const rest = text.slice(number.length);
  const unit = namedUnit(rest) ?? parseProduct(rest);
  const scaled = { ...unit, factor: unit.factor * Number(factor) };
  if (!(scaled.factor > 0 && Number.isFinite(scaled.factor))) throw unknownUnit(text);
  return scaled;
}

function parseUnit(text: string): Unit {
  let unit = parsed.get(text);
  if (!unit) {
    if (text.length > MOST_UNIT_CHARACTERS) throw unknownUnit(text.slice(0, MOST_UNIT_CHARACTERS));
    unit = parseScaled(plain(text));
    parsed.set(text, unit);
  }
  return unit;
}

function sameDimension(a: Unit, b: Unit): boolean {
  return sameItems(a.powers, b.powers);
}

const DIMENSION_NAMES: Readonly<Record<string, string>> = {
  "1": "a pure number",
  m: "a length",
  kg: "a mass",
  s: "a time",
  K: "a temperature",
  Hz: "a frequency",
  Pa: "a pressure",
  J: "an energy",
  deg: "an angle",
  "m-1": "an inverse length",
  "m-3": "a number density",
  "kg/kg": "a mass ratio",
};

function describeDimension(unit: string): string {
  const known = Object.keys(DIMENSION_NAMES).find((name) => isConvertible(name, unit));
  return known === undefined ? `a quantity in ${unit}` : DIMENSION_NAMES[known];
}

/** Whether two units measure the same dimension. */
export function isConvertible(from: string, to: string): boolean {
  return sameDimension(parseUnit(from), parseUnit(to));
}

/** Whether two spellings mean the same unit, as `1/m` and `m-1` do. */
export function isSameUnit(a: string, b: string): boolean {
  return a === b || (isConvertible(a, b) && Math.abs(converter(a, b)(1) - 1) < 1e-12);
}

/** Conversions to and from Hz, if `unit` is a spectral unit of this kind. */
function spectralScale(
  unit: string,
  kind: SpectralKind,
): { toHertz(value: number): number; fromHertz(value: number): number } | undefined {
  const { factor } = parseUnit(unit);
  if (kind === "position" && isConvertible(unit, "m")) {
    const invert = (value: number): number => SPEED_OF_LIGHT / (value * factor);
    return { toHertz: invert, fromHertz: invert };
  }
  if (!isConvertible(unit, "Hz") && !isConvertible(unit, "m-1")) return undefined;
  const hertz = isConvertible(unit, "Hz") ? factor : factor * SPEED_OF_LIGHT;
  return { toHertz: (value) => value * hertz, fromHertz: (value) => value / hertz };
}

/** A function that converts values between two units. The wrong dimension is an InputError. */
export function converter(
  from: string,
  to: string,
  spectral?: SpectralKind,
): (value: number) => number {
  const [source, target] = [parseUnit(from), parseUnit(to)];
  if (sameDimension(source, target)) {
    const factor = source.factor / target.factor;
    const offset = (source.offset - target.offset) / target.factor;
    return (value) => value * factor + offset;
  }
  const [first, second] = [from, to].map((unit) => spectral && spectralScale(unit, spectral));
  if (first && second) return (value) => second.fromHertz(first.toHertz(value));
  const spectralName = `a frequency${spectral === "position" ? ", wavelength" : ""} or wavenumber`;
  const wanted = second ? spectralName : describeDimension(to);
  throw new InputError(`${from} measures ${describeDimension(from)}, but ${wanted} is due`, {
    hint: `Give a number in ${to === "1" ? "no unit" : to}, or text with a fitting unit.`,
  });
}

/** Splits `25 km` into number and unit. A bare number has no unit. */
export function splitQuantity(text: string): { value: number; unit?: string } {
  const match = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eED][+-]?\d+)?)\s*(.*)$/s.exec(plain(text));
  if (!match || /^(?:[,.\d](?!\/)|_)/.test(match[2])) {
    throw new InputError(`"${text}" is not a number with a unit`, {
      hint: "Write it like 25 km or 183.31 GHz, with a decimal point and no digit grouping.",
    });
  }
  const unit = match[2].startsWith("/") ? `1${match[2]}` : match[2];
  return { value: Number(match[1].replace("D", "e")), unit: unit || undefined };
}

/** The value of `25 km` in `unit`. A bare number is taken to be in `unit` already. */
export function parseQuantity(
  given: number | string,
  unit: string,
  spectral?: SpectralKind,
): number {
  if (typeof given === "number") return given;
  const quantity = splitQuantity(given);
  return converter(quantity.unit ?? unit, unit, spectral)(quantity.value);
}

/** The vacuum wavelength of a frequency in nm, or the frequency of such a wavelength. */
export function nanometres(frequency: number): number {
  return (1e9 * SPEED_OF_LIGHT) / frequency;
}
