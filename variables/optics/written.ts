import type { Quantity } from "../../engine/index.js";
import type { VectorInput } from "../basic/index.js";
import type { SpectralCurve, SpectralCurveInput } from "./spectral-curve.js";

type WrittenItem<Item> = Item extends number
  ? Quantity
  : Item extends Float64Array
    ? VectorInput
    : Item extends SpectralCurve
      ? SpectralCurveInput
      : Item;

/** Each form of a value as a user may write it: with units, and without the keys that have a default. */
export type Written<Value, Defaulted = never> = Value extends unknown
  ? { readonly [Key in keyof Value as Exclude<Key, Defaulted>]: WrittenItem<Value[Key]> } & {
      readonly [Key in keyof Value as Extract<Key, Defaulted>]?: WrittenItem<Value[Key]>;
    }
  : never;
