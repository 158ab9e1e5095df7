import ndarray, { type NdArray } from "ndarray";
import { InputError } from "../errors.js";
import { exceedsMemoryCap, isAllocationFailure, notEnoughMemory, noteNewArray } from "../memory.js";

/** A dense array of any rank. Arrays in a workspace are packed, with the last index fastest. */
export type Tensor = NdArray<Float64Array>;

/** 2 GiB of float64. */
export const MOST_ARRAY_ELEMENTS = 2 ** 28;

export function sizeOf(shape: readonly number[]): number {
  return shape.reduce((size, length) => size * length, 1);
}

/** Zeroed storage for an array whose size the user's input decides. */
export function allocate(shape: readonly number[], what = "an array"): Float64Array {
  if (sizeOf(shape) > MOST_ARRAY_ELEMENTS) {
    throw new InputError(`${what} of ${shape.join(" x ")} numbers is too large`, {
      hint: `The limit is ${MOST_ARRAY_ELEMENTS} numbers. Split the work, or coarsen a grid.`,
    });
  }
  const bytes = Float64Array.BYTES_PER_ELEMENT * sizeOf(shape);
  const refusal = (cause?: unknown): InputError =>
    notEnoughMemory(`${what} of ${shape.join(" x ")} numbers`, cause);
  if (exceedsMemoryCap(bytes)) throw refusal();
  noteNewArray(bytes);
  try {
    return new Float64Array(sizeOf(shape));
  } catch (error) {
    throw isAllocationFailure(error) ? refusal(error) : error;
  }
}

/** Wraps `data`, or new zeros, without copying. */
export function tensor(shape: readonly number[], data: Float64Array = allocate(shape)): Tensor {
  if (data.length !== sizeOf(shape)) {
    throw new RangeError(`${data.length} numbers do not fill shape [${shape.join(", ")}]`);
  }
  return ndarray(data, [...shape]);
}

export function isTensor(value: unknown): value is Tensor {
  if (typeof value !== "object" || value === null || !("pick" in value)) return false;
  return "data" in value && "shape" in value && "stride" in value;
}

/** A packed copy of any ndarray view. */
export function packedCopy({ data, shape, stride, offset }: Tensor): Tensor {
  const size = sizeOf(shape);
  const packed = shape.every((_, axis) => stride[axis] === sizeOf(shape.slice(axis + 1)));
  if (packed) {
    const whole = data instanceof Float64Array ? data : Float64Array.from(data);
    return tensor(shape, whole.slice(offset, offset + size));
  }
  const copy = new Float64Array(size);
  let next = 0;
  const walk = (axis: number, at: number): void => {
    if (axis === shape.length) copy[next++] = data[at];
    else for (let i = 0; i < shape[axis]; i++) walk(axis + 1, at + i * stride[axis]);
  };
  walk(0, offset);
  return tensor(shape, copy);
}

/** Row `index` of a packed array: a view, not a copy. */
export function rowOf(array: Tensor, index: number): Float64Array {
  const length = sizeOf(array.shape.slice(1));
  return array.data.subarray(index * length, (index + 1) * length);
}

export type Nested<Item = number> = Item | Nested<Item>[];

/** Packed data as arrays nested in the order of `shape`. */
export function toNested<Item>(data: ArrayLike<Item>, shape: readonly number[]): Nested<Item> {
  let next = 0;
  const part = (axis: number): Nested<Item> =>
    axis === shape.length
      ? data[next++]
      : Array.from({ length: shape[axis] }, () => part(axis + 1));
  return part(0);
}

export function concatenate(parts: readonly ArrayLike<number>[]): Float64Array {
  const whole = allocate([parts.reduce((length, part) => length + part.length, 0)]);
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** Whether two lists hold the same items in the same order. NaN equals NaN. */
export function sameItems(a: ArrayLike<unknown>, b: ArrayLike<unknown>): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  let i = 0;
  // A loop that sees only one kind of array is several times faster.
  if (a instanceof Float64Array && b instanceof Float64Array)
    while (i < a.length && a[i] === b[i]) i++;
  for (; i < a.length; i++) if (a[i] !== b[i] && !Object.is(a[i], b[i])) return false;
  return true;
}

export function sumOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

/** The value between `low` and `high` that is nearest to `x`. */
export function clamp(x: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, x));
}

/** The least and greatest value. Unlike Math.min(...values), it takes arrays of any length. */
export function extent(values: ArrayLike<number>): [number, number] {
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > greatest) greatest = values[i];
  }
  return [least, greatest];
}

/** The index of the first NaN or infinity, or -1. */
export function firstNonFinite(values: Float64Array): number {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return i;
  return -1;
}
