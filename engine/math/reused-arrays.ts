// V8 starts a full collection for every 64 MB of new typed arrays, which costs more than a
// microwave kernel does. Iterations ask for the same sizes again, so these keep their last array.
import { allocate, sizeOf } from "./arrays.js";

/** A larger array is not worth keeping alive. */
const MOST_KEPT_ELEMENTS = 2 ** 21;

type Source = (shape: readonly number[], what?: string) => Float64Array;

function keepingLast(renew: (kept: Float64Array) => Float64Array): Source {
  let kept: Float64Array | undefined;
  return (shape, what) => {
    if (kept?.length === sizeOf(shape)) return renew(kept);
    const fresh = allocate(shape, what);
    if (fresh.length <= MOST_KEPT_ELEMENTS) kept = fresh;
    return fresh;
  };
}

/** Zeros that other values may share, so nothing may write to them. */
export const sharedZeros: Source = keepingLast((zeros) => zeros);

/** Makes a source of working space, each of which is good until the next is asked for. */
export function scratchSource({ isZeroed = true } = {}): Source {
  return keepingLast((used) => (isZeroed ? used.fill(0) : used));
}
