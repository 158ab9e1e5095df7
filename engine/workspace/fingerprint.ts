import { randomUUID } from "node:crypto";
import { hashOf, hashOfLabelled } from "../io/hash.js";
import { isTensor } from "../math/arrays.js";
import { isList, isNumericArray, isRecord } from "./values.js";

/** Values never change, so each object is hashed once. */
const known = new WeakMap<object, string>();

/** Text that identifies a value uniquely. Each part starts with its type and length. */
function describe(value: unknown): string {
  const isObject = (typeof value === "object" && value !== null) || typeof value === "function";
  const text = isObject ? fingerprint(value) : Object.is(value, -0) ? "-0" : String(value);
  return `${typeof value}:${text.length}:${text}`;
}

function digestOf(value: object): string {
  if (isNumericArray(value)) return hashOfLabelled(value.constructor.name, value);
  const parts = isTensor(value)
    ? ["tensor", value.shape, value.data]
    : isList(value)
      ? ["list", ...value]
      : isRecord(value) && ["map", ...Object.entries(value).flat()];
  return hashOf(parts ? parts.map(describe).join("") : randomUUID());
}

/** A hash that is equal only for values with equal content. Photon checkpoints store it, so it must never change. */
export function fingerprint(value: object): string {
  let digest = known.get(value);
  if (digest === undefined) known.set(value, (digest = digestOf(value)));
  return digest;
}

/**
 * Gives the result of a pure call a fingerprint derived from the call, so that its content need not
 * be hashed.
 */
export function deriveFingerprint(value: unknown, origin: string): void {
  if (typeof value === "object" && value !== null && !known.has(value)) known.set(value, origin);
}
