// How a target on its own grids changes a quantity on the atmosphere's.
import { InputError } from "../../../engine/index.js";
import { sameItems } from "../../../engine/math/arrays.js";
import { BOLTZMANN } from "../../../engine/math/constants.js";
import { linearWeights } from "../../../engine/math/interpolation.js";
import { sparseDiagonal } from "../../../engine/math/sparse-algebra.js";
import { sparseProduct, sparseTimesDense, type SparseMatrix } from "../../../engine/math/sparse.js";
import {
  AIR_DENSITY,
  TEMPERATURE,
  type AtmField,
  type Grid,
  type ProfileSource,
  type RetrievalTarget,
  type RetrievedTarget,
} from "../../../variables/index.js";
import { requirePhysical, vmrOf } from "../../atmosphere/index.js";
import { regridding } from "./regrid.js";

export function gridsOf({ altitude, track }: AtmField): Float64Array[] {
  return track ? [track.angle, altitude] : [altitude];
}

export function profileOf(field: AtmField, quantity: string): Float64Array {
  if (quantity === AIR_DENSITY)
    return field.pressure.map((pressure, i) => pressure / (BOLTZMANN * field.temperature[i]));
  return quantity === TEMPERATURE ? field.temperature : vmrOf(field, quantity, "the retrieval");
}

/** A quantity on other grids inside the atmosphere. A 1D atmosphere is the same at every angle. */
export function sampleProfile(
  field: AtmField,
  quantity: string,
  grids: readonly Grid[],
): Float64Array {
  const own = gridsOf(field);
  if (own.length > grids.length)
    throw new InputError(`the atmosphere is 2D, but ${quantity} is retrieved as one profile`);
  const wanted = grids.slice(-own.length);
  wanted.forEach(({ values, unit }, axis) =>
    linearWeights(own[axis], values, { name: "the atmosphere", unit }),
  );
  const weights = regridding(
    own.length < grids.length ? [Float64Array.of(0), ...own] : own,
    grids.map(({ values }) => values),
  );
  const profile = profileOf(field, quantity);
  if (quantity !== AIR_DENSITY) return sparseTimesDense(weights, profile, 1);
  return sparseTimesDense(weights, profile.map(Math.log), 1).map(Math.exp);
}

/** The quantity on the atmosphere's grids, and its derivative by the target's `values`. */
export function profileAt(
  target: RetrievalTarget,
  source: ProfileSource,
  values: Float64Array,
): { profile: Float64Array; slope: SparseMatrix } {
  const { grids, base, reference, isScaled } = source;
  const weights = regridding(
    // A scale factor is the same everywhere.
    grids.map((_, axis) => target.grids.at(axis)?.values ?? Float64Array.of(0)),
    grids,
  );
  const spread = (change: (value: number, i: number) => number): Float64Array =>
    sparseTimesDense(weights, values.map(change), 1);
  if (!isScaled)
    return {
      profile: spread((value, i) => value - reference[i]).map((change, at) => base[at] + change),
      slope: weights,
    };
  const slopeOf = (outer: Float64Array, inner: Float64Array): SparseMatrix =>
    sparseProduct(
      sparseDiagonal(outer),
      sparseProduct(weights, sparseDiagonal(inner.map((value) => 1 / value))),
    );
  if (target.representation !== "log")
    return {
      profile: spread((value, i) => value / reference[i]).map((ratio, at) => base[at] * ratio),
      slope: slopeOf(base, reference),
    };
  const profile = spread((value, i) => Math.log(value / reference[i])).map(
    (change, at) => base[at] * Math.exp(change),
  );
  return { profile, slope: slopeOf(profile, values) };
}

function replaced(field: AtmField, quantity: string, profile: Float64Array): AtmField {
  if (quantity === TEMPERATURE) return { ...field, temperature: profile };
  if (quantity === AIR_DENSITY)
    return {
      ...field,
      pressure: profile.map((density, i) => density * BOLTZMANN * field.temperature[i]),
    };
  return { ...field, vmr: { ...field.vmr, [quantity]: profile } };
}

export function withProfile(
  field: AtmField,
  { quantity, grids }: ProfileSource,
  profile: Float64Array,
): AtmField {
  const own = gridsOf(field);
  if (own.length !== grids.length || own.some((grid, i) => !sameItems(grid, grids[i]))) {
    throw new InputError(
      `atmospheric_field has other levels than when the target ${quantity} was added`,
      {
        hint: "Regrid the atmosphere before adding targets.",
      },
    );
  }
  const changed = replaced(field, quantity, profile);
  requirePhysical(changed);
  return changed;
}

export function withRetrievedProfiles(
  field: AtmField,
  targets: readonly RetrievedTarget[],
): AtmField {
  return targets.reduce(
    (before, target) =>
      target.source.kind === "profile"
        ? withProfile(before, target.source, profileAt(target, target.source, target.value).profile)
        : before,
    field,
  );
}
