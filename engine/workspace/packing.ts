// Any value as JSON, with its arrays kept apart so that they can be stored in binary.
import { InputError } from "../errors.js";
import { isTensor, tensor } from "../math/arrays.js";
import { isList, isNumericArray, isRecord, mapRecord, type NumericArray } from "./values.js";

export const ARRAY_TYPES = { Float64Array, Float32Array, Int32Array, Uint32Array, Uint8Array };

/** Every JSON object is one of these tags, so that no key of a value can be mistaken for one. */
export type Packed<Handle> =
  | string
  | number
  | boolean
  | null
  | Packed<Handle>[]
  | { map: Record<string, Packed<Handle>> }
  | { number: string }
  | { list: number }
  | { array: Handle; type: string; shape?: readonly number[] };

/** `keep` stores an array, and returns what `unpack` will find it by. */
export function pack<Handle>(
  value: unknown,
  keep: (array: NumericArray) => Handle,
): Packed<Handle> {
  if (Object.is(value, -0)) return { number: "-0" };
  if (typeof value === "number") return Number.isFinite(value) ? value : { number: String(value) };
  if (typeof value === "string" || typeof value === "boolean" || value === null) return value;
  if (isList(value)) return value.map((item) => pack(item ?? null, keep));
  if (isTensor(value)) return { array: keep(value.data), type: "Float64Array", shape: value.shape };
  if (isNumericArray(value) && Object.hasOwn(ARRAY_TYPES, value.constructor.name)) {
    return { array: keep(value), type: value.constructor.name };
  }
  if (!isRecord(value)) throw new InputError("a value that is not plain data cannot be stored");
  const stated = Object.values(value).includes(undefined)
    ? Object.fromEntries(Object.entries(value).filter(([, item]) => item !== undefined))
    : value;
  return { map: mapRecord(stated, (item) => pack(item, keep)) };
}

/** A shorter text takes little more room than a reference to it. */
const LEAST_SHARED_CHARACTERS = 200;

/** Holds each long list of packed values once. A sensor, for one, lists its rays as its views too. */
export class SharedLists<Handle> {
  private readonly numbers = new Map<string, number>();

  /** The lists as JSON. Each refers only to earlier ones. */
  get text(): string {
    return `[${[...this.numbers.keys()].join()}]`;
  }

  /** The value with its long lists replaced by their numbers. */
  share(packed: Packed<Handle>): Packed<Handle> {
    if (typeof packed !== "object" || packed === null) return packed;
    if ("map" in packed && !Array.isArray(packed))
      return { map: mapRecord(packed.map, (item) => this.share(item)) };
    if (!Array.isArray(packed)) return packed;
    const items = packed.map((item) => this.share(item));
    const text = JSON.stringify(items);
    if (text.length < LEAST_SHARED_CHARACTERS) return items;
    if (!this.numbers.has(text)) this.numbers.set(text, this.numbers.size);
    return { list: this.numbers.get(text) ?? NaN };
  }
}

/** An array that `find` gives in the right type is used without a copy. `lists` are the shared ones. */
export function unpack<Handle>(
  packed: Packed<Handle>,
  find: (handle: Handle) => ArrayLike<number>,
  lists: readonly Packed<Handle>[] = [],
): unknown {
  const inner = (item: Packed<Handle>): unknown => unpack(item, find, lists);
  if (typeof packed !== "object" || packed === null) return packed;
  if (Array.isArray(packed)) return packed.map(inner);
  if ("map" in packed) return mapRecord(packed.map, inner);
  if ("number" in packed) return Number(packed.number);
  if ("list" in packed) {
    if (!Array.isArray(lists[packed.list])) throw new Error(`no list ${packed.list}`);
    return inner(lists[packed.list]);
  }
  if (!Object.hasOwn(ARRAY_TYPES, packed.type)) throw new Error(`no array type ${packed.type}`);
  const ArrayType = ARRAY_TYPES[packed.type as keyof typeof ARRAY_TYPES];
  const found = find(packed.array);
  const array = found instanceof ArrayType ? found : new ArrayType(found);
  return packed.shape && array instanceof Float64Array ? tensor(packed.shape, array) : array;
}
