// What the schemas of curves, phase functions and reflections share.
import type { z } from "zod";
import { InputError, type Constraint } from "../../engine/index.js";
import { isAscending } from "../../engine/math/grids.js";
import { converting } from "../../engine/workspace/schema.js";

export type Bounds = Constraint<number | Float64Array>;

/** A schema whose values must also meet a constraint. */
export function checked<Value, Input>(
  schema: z.ZodType<Value, Input>,
  check: Constraint<Value>,
): z.ZodType<Value, Input> {
  return schema.transform(
    converting((value) => {
      const fault = check(value);
      if (fault) throw new InputError(fault);
      return value;
    }),
  );
}

export function requireLength(
  name: string,
  values: ArrayLike<unknown>,
  length: number,
  of: string,
): void {
  if (values.length === length) return;
  throw new InputError(`there are ${values.length} values, but ${length} ${of}`, {
    argument: name,
  });
}

export function requireAngles(argument: string, angles: Float64Array, end: number): void {
  if (!isAscending(angles) || angles[0] !== 0 || angles.at(-1) !== end)
    throw new InputError(`the angles must rise from 0 to ${end} degrees`, { argument });
}
