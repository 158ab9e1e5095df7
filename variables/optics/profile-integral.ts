import { InputError } from "../../engine/index.js";
import { dot } from "../../engine/math/dense.js";
import { trapezoidWeights } from "../../engine/math/trapezoid.js";

/** An even layer, or the shape of a `given` profile, with this vertical integral. `names` are those of the two arguments. */
export function withIntegral(
  integral: number,
  altitude: Float64Array | undefined,
  given: Float64Array | undefined,
  [profile, total]: readonly [string, string],
): Float64Array {
  if (!altitude) throw new InputError(`${total} needs altitude`, { argument: total });
  const shape = given && given.length > 1 ? given : altitude.map(() => 1);
  // A profile of the wrong length is refused with the others.
  if (shape.length !== altitude.length) return shape;
  const own = dot(trapezoidWeights(altitude), shape);
  if (own > 0) return shape.map((value) => (value * integral) / own);
  throw new InputError(`${profile} is zero everywhere, so it cannot be scaled to ${total}`, {
    argument: profile,
  });
}
