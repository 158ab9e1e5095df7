// Walks over the plain data that all values are made of.
import { isTensor, packedCopy, toNested } from "../math/arrays.js";

export type NumericArray = Float64Array | Float32Array | Int32Array | Uint32Array | Uint8Array;

export function isNumericArray(value: unknown): value is NumericArray {
  return ArrayBuffer.isView(value) && !(value instanceof DataView);
}

/** Whether `value` is an object literal, from this realm or another. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function isList(value: unknown): value is readonly unknown[] {
  return Array.isArray(value);
}

export function mapRecord<From, To>(
  record: Readonly<Record<string, From>>,
  change: (value: From, key: string) => To,
): Record<string, To> {
  // The spread makes every key the copy's own, even __proto__, and is faster than a list of entries.
  const copy: Record<string, unknown> = { ...record };
  for (const key of Object.keys(copy)) copy[key] = change(record[key], key);
  return copy as Record<string, To>;
}

/** Rebuilds lists and records, passing everything else through `change`. */
export function mapLeaves(value: unknown, change: (leaf: unknown) => unknown): unknown {
  if (isList(value)) return Array.from(value, (item) => mapLeaves(item, change));
  if (isRecord(value)) return mapRecord(value, (item) => mapLeaves(item, change));
  return change(value);
}

/** A deep copy. Typed arrays cannot be frozen, so values are copied where they meet user code. */
export function cloneValue<Value>(value: Value): Value {
  return mapLeaves(value, (leaf) => {
    if (isTensor(leaf)) return packedCopy(leaf);
    return isNumericArray(leaf) ? leaf.slice() : leaf;
  }) as Value;
}

export function toPlainJson(value: unknown): unknown {
  return mapLeaves(value, (leaf) => {
    if (isTensor(leaf)) return toNested(leaf.data, leaf.shape);
    return isNumericArray(leaf) ? Array.from(leaf) : leaf;
  });
}

export function childrenOf(value: unknown): readonly unknown[] {
  if (isList(value)) return value;
  if (isTensor(value)) return [value.data];
  return isRecord(value) ? Object.values(value) : [];
}

const WORD_BYTES = 8;

/** Roughly how much memory a value holds. */
export function byteSize(value: unknown): number {
  if (isNumericArray(value)) return value.byteLength;
  if (typeof value === "string") return value.length;
  return childrenOf(value).reduce<number>((sum, child) => sum + byteSize(child), WORD_BYTES);
}

const freeOfNaN = new WeakSet<object>();

function arrayHasNaN(values: Float64Array): boolean {
  // A NaN propagates through a sum, and four independent sums pipeline well. Opposite infinities
  // also give NaN, so a hit is confirmed by a search. Destructuring the sums would box them, and
  // make the loop five times slower.
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let i = 0;
  for (const end = values.length - 3; i < end; i += 4) {
    a += values[i];
    b += values[i + 1];
    c += values[i + 2];
    d += values[i + 3];
  }
  for (; i < values.length; i++) a += values[i];
  return Number.isNaN(a + b + c + d) && values.includes(NaN);
}

export function hasNaN(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return Number.isNaN(value);
  if (freeOfNaN.has(value)) return false;
  const found = value instanceof Float64Array ? arrayHasNaN(value) : childrenOf(value).some(hasNaN);
  if (!found) freeOfNaN.add(value);
  return found;
}
