// Every term at every point and frequency of a chunk at once, as [point, sign, frequency, line].
import * as tf from "@tensorflow/tfjs-core";
import { peakOf, ranges, scaleTo, type TensorForm } from "../../../engine/compute/tfjs/device.js";
import { download, mulAdd, upload } from "../../../engine/compute/tfjs/ops.js";
import { TERM_COEFFICIENTS, type LorentzSumInput, type LorentzSumOutput } from "./signature.js";

/** How many tensors of a chunk's full size are alive at once. */
const LIVE = 16;
/** Of the frequency, in a line and in its mirror image. */
const SIGNS = [1, -1];
/** The coefficients that are no strengths: widthSquared and shift. */
const UNSCALED = [2, 4];

interface Offsets {
  readonly offset: tf.Tensor;
  /** 1 within the cutoff, else 0. */
  readonly inside: tf.Tensor;
}

/** [sign, frequency, line], subtracted in float64. */
function offsetsOf(
  { frequency, centre, cutoff }: LorentzSumInput,
  start: number,
  end: number,
): Offsets {
  const signed = SIGNS.flatMap((sign) =>
    Array.from(frequency.subarray(start, end), (one) => sign * one),
  );
  const offset = new Float64Array(signed.length * centre.length).map(
    (_, at) => signed[Math.floor(at / centre.length)] - centre[at % centre.length],
  );
  const inside = offset.map((u, at) => Number(Math.abs(u) < cutoff[at % centre.length]));
  const shape = [SIGNS.length, end - start, centre.length];
  return { offset: upload(offset, shape), inside: upload(inside, shape) };
}

/** [point]: the power of two that brings the strengths of all layers near 1. */
function strengthScales({ points, layers, centre, coefficients }: LorentzSumInput): Float64Array {
  const count = centre.length * layers;
  const peak = (point: number, kind: number): number =>
    peakOf(coefficients, point * count * TERM_COEFFICIENTS + kind, count, TERM_COEFFICIENTS);
  return new Float64Array(points).map((_, point) =>
    scaleTo(0, Math.max(peak(point, 0), peak(point, 1))),
  );
}

/** For each layer, its coefficients as [point, 1, 1, line]. */
function coefficientsOf(
  input: LorentzSumInput,
  scales: Float64Array,
  first: number,
  end: number,
): tf.Tensor[][] {
  const { layers, centre, coefficients } = input;
  return Array.from({ length: layers }, (_, layer) =>
    Array.from({ length: TERM_COEFFICIENTS }, (_, kind) => {
      const values = new Float32Array((end - first) * centre.length).map((_, at) => {
        const value =
          coefficients[((first * centre.length + at) * layers + layer) * TERM_COEFFICIENTS + kind];
        return UNSCALED.includes(kind)
          ? value
          : value * scales[first + Math.floor(at / centre.length)];
      });
      return upload(values, [end - first, 1, 1, centre.length]);
    }),
  );
}

/** [layer, point, frequency] */
function sumTerms(
  { offset, inside }: Offsets,
  coefficients: tf.Tensor[][],
  { floored, centre }: LorentzSumInput,
): tf.Tensor {
  const [even, odd, widthSquared, , shift] = coefficients[0];
  const u = tf.sub(offset, shift);
  const inverse = tf.div(inside, mulAdd(u, u, widthSquared));
  const line = tf.mul(mulAdd(odd, u, even), inverse);
  const termsOf = (layer: number): tf.Tensor => {
    const [byEven, byOdd, byWidth, pedestal, byShift] = coefficients[layer];
    if (layer === 0) return tf.sub(line, tf.mul(pedestal, inside));
    const above = mulAdd(byOdd, u, tf.sub(byEven, tf.mul(odd, byShift)));
    const below = mulAdd(tf.mul(byShift, -2), u, byWidth);
    return tf.sub(tf.mul(tf.sub(above, tf.mul(line, below)), inverse), tf.mul(pedestal, inside));
  };
  const linesOf = (layer: number): tf.Tensor =>
    tf.add(...(tf.unstack(termsOf(layer), 1) as [tf.Tensor, tf.Tensor]));
  const isFloored = upload(
    centre.map((_, index) => Number(index < floored)),
    [centre.length],
  );
  const counts = tf.tidy(() => {
    const isNegative = tf.less(tf.sum(tf.mul(linesOf(0), isFloored), 2, true), 0);
    return tf.sub(1, tf.mul(tf.cast(isNegative, "float32"), isFloored));
  });
  return tf.stack(
    coefficients.map((_, layer) => tf.tidy(() => tf.sum(tf.mul(linesOf(layer), counts), 2))),
  );
}

export const tensorForm: TensorForm<LorentzSumInput, LorentzSumOutput> = (
  input,
  { result },
  device,
) => {
  const { points, layers, frequency, centre, scale, constant, base } = input;
  const scales = strengthScales(input);
  const perFrequency = LIVE * SIGNS.length * centre.length + 3 * layers;
  const perPoint = TERM_COEFFICIENTS * layers * centre.length;
  for (const [start, end] of ranges(frequency.length, device.fit(2 * perFrequency))) {
    device.chunk(() => {
      const width = end - start;
      const offsets = centre.length > 0 ? offsetsOf(input, start, end) : undefined;
      const most = device.fit((perFrequency + centre.length) * width + perPoint);
      for (const [first, last] of ranges(points, most)) {
        device.chunk(() => {
          const sums = offsets
            ? download(sumTerms(offsets, coefficientsOf(input, scales, first, last), input))
            : new Float32Array(layers * (last - first) * width);
          for (let layer = 0, from = 0; layer < layers; layer++) {
            for (let point = first; point < last; point++) {
              const row = (layer * points + point) * frequency.length;
              for (let f = start; f < end; f++)
                result[row + f] =
                  base[row + f] +
                  scale[f] * (constant[point * layers + layer] + sums[from++] / scales[point]);
            }
          }
        });
      }
    });
  }
};
