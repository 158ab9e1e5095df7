// Constraints for the `check` of a variable or argument. Each holds a number, or every item of a vector.
import { formatNumber } from "../../engine/format.js";
import type { Constraint } from "../../engine/index.js";
import { isAscending } from "../../engine/math/grids.js";

type Numbers = number | Float64Array;

/** Requires values from `least` to `most`. `isOpen` leaves out the ends that are finite. */
function everyValue(
  must: string,
  least: number,
  most: number,
  isOpen = false,
): Constraint<Numbers> {
  return (given) => {
    const values = typeof given === "number" ? Float64Array.of(given) : given;
    if (values.length === 0) return "is empty";
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      const isWithin = isOpen
        ? value > least && (value < most || most === Infinity)
        : value >= least && value <= most;
      if (!isWithin) return `must be ${must}, not ${formatNumber(value)}`;
    }
    return undefined;
  };
}

export const positive = everyValue("positive", 0, Infinity, true);

export function atLeast(least: number): Constraint<Numbers> {
  return everyValue(`at least ${least}`, least, Infinity);
}

export function between(least: number, most: number): Constraint<Numbers> {
  return everyValue(`from ${least} to ${most}`, least, most);
}

export function strictlyBetween(lower: number, upper: number): Constraint<Numbers> {
  return everyValue(`above ${lower} and below ${upper}`, lower, upper, true);
}

export const nonEmpty: Constraint<ArrayLike<unknown>> = ({ length }) =>
  length > 0 ? undefined : "is empty";

export const ascending: Constraint<Float64Array> = (values) =>
  nonEmpty(values) ?? (isAscending(values) ? undefined : "must rise from each value to the next");

export const plotFile: Constraint<string> = (file) =>
  /\.(svg|png|pdf)$/i.test(file) ? undefined : "must end in .svg, .png or .pdf";
