// The angle of scattering between two directions, and the turn of I, Q and U that goes with it.
import { cross, dot, scaled, type Vector3 } from "../../engine/math/vector3.js";

/** The cosine between two directions, from their vertical cosines and the radians between their azimuths. */
export function cosineBetween(first: number, second: number, azimuth: number): number {
  const sines = Math.sqrt((1 - first * first) * (1 - second * second));
  return Math.max(-1, Math.min(1, first * second + sines * Math.cos(azimuth)));
}

/** The squared sine below which two directions span no plane. */
const IN_LINE = 1e-20;

/**
 * For light that turns from one vertical cosine to another, and by `azimuth` radians clockwise: the
 * factors on f11, f12, f22 and f33 in each element of its matrix for I, Q and U about the vertical
 * planes, [row, column][element].
 */
export function verticalPlaneFactors(before: number, after: number, azimuth: number): number[][] {
  const frames = [
    [before, 0],
    [after, -azimuth],
  ].map(([cosine, angle]): [Vector3, Vector3] => {
    const sine = Math.sqrt((1 - cosine) * (1 + cosine));
    const [x, y] = [Math.cos(angle), Math.sin(angle)];
    return [
      [sine * x, sine * y, cosine],
      [-y, x, 0],
    ];
  });
  const spanned = cross(frames[0][0], frames[1][0]);
  const square = dot(spanned, spanned);
  const normal = square > IN_LINE ? scaled(spanned, 1 / Math.sqrt(square)) : frames[0][1];
  // Each Stokes component about a vertical plane, as shares of I, Q and U about the plane of scattering.
  const [into, outOf] = frames.map(([direction, horizontal]) => {
    const [c, s] = [dot(horizontal, normal), dot(horizontal, cross(normal, direction))];
    const [cosine, sine] = [c * c - s * s, 2 * c * s];
    return [
      [1, 0, 0],
      [0, cosine, -sine],
      [0, sine, cosine],
    ];
  });
  return outOf.flatMap((a) =>
    into.map((b) => [a[0] * b[0], a[0] * b[1] + a[1] * b[0], a[1] * b[1], a[2] * b[2]]),
  );
}
