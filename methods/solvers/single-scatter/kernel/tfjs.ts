// The tensor form of js.ts. The optical depths of a ray's points are one matrix product, and the
// derivatives by the extinction are the transposed product. Direct and diffuse light are summed
// apart, each relative to its least dimmed point, so that deep twilight does not underflow float32.
import * as tf from "@tensorflow/tfjs-core";
import {
  peakOf,
  ranges,
  scaleTo,
  type Device,
  type TensorForm,
} from "../../../../engine/compute/tfjs/device.js";
import { download, upload } from "../../../../engine/compute/tfjs/ops.js";
import type { Block } from "../../blocks.js";
import { pointsOf, type Point } from "./points.js";
import { WANTS, type SightInput, type SightOutput } from "./signature.js";

/** [row, frequency of the block], as float32 values and a float64 factor for each frequency. */
interface Scaled {
  readonly values: tf.Tensor;
  readonly factor: Float64Array;
}

/** Some points of one ray at a block of frequencies. */
class Chunk {
  private readonly extinction: tf.Tensor;

  constructor(
    private readonly input: SightInput,
    private readonly output: SightOutput,
    private readonly ray: number,
    private readonly block: Block,
  ) {
    const values = this.table(
      input.rows,
      (row, f) => input.extinction[row * input.frequencies + f],
    );
    this.extinction = upload(values, [input.rows, block.count]);
  }

  private table(rows: number, valueAt: (row: number, f: number) => number): Float64Array {
    const { start, count } = this.block;
    const values = new Float64Array(rows * count);
    for (let row = 0, at = 0; row < rows; row++)
      for (let f = start; f < start + count; f++) values[at++] = valueAt(row, f);
    return values;
  }

  private scaled(rows: number, valueAt: (row: number, f: number) => number): Scaled {
    const { count } = this.block;
    const values = this.table(rows, valueAt);
    const factor = new Float64Array(count).map(
      (_, f) => 1 / scaleTo(0, peakOf(values, f, rows, count)),
    );
    for (let i = 0; i < values.length; i++) values[i] /= factor[i % count];
    return { values: upload(values, [rows, count]), factor };
  }

  /** Adds each row to the row `rowOf` of an output. */
  private add(to: Float64Array, { values, factor }: Scaled, rowOf: (row: number) => number): void {
    const { start, count } = this.block;
    const found = download(values);
    for (let row = 0; row * count < found.length; row++) {
      const first = rowOf(row) * this.input.frequencies + start;
      for (let f = 0; f < count; f++) to[first + f] += factor[f] * found[row * count + f];
    }
  }

  /** [point, row] */
  private weights(points: readonly Point[], of: (point: Point) => ArrayLike<number>): tf.Tensor {
    const values = new Float32Array(points.length * this.input.rows);
    points.forEach((point, i) => values.set(of(point), i * this.input.rows));
    return upload(values, [points.length, this.input.rows]);
  }

  /** Each point's length times its transmission along `paths`. */
  private transmitted(points: readonly Point[], paths: tf.Tensor): Scaled {
    const lengths = points.map(({ index }) => this.input.length[index]);
    const depth = tf.matMul(paths, this.extinction);
    const least = tf.min(depth, 0);
    return {
      values: tf.mul(tf.exp(tf.sub(least, depth)), upload(lengths, [points.length, 1])),
      factor: Float64Array.from(download(least), (tau) => Math.exp(-tau)),
    };
  }

  /** Adds what the points send along `paths` to the radiance and to its derivatives by extinction. */
  private addLight(
    paths: tf.Tensor,
    transmitted: Scaled,
    sourceOf: (view: number, component: number) => Scaled,
  ): void {
    const { stokes, rows, wants } = this.input;
    for (let s = 0, view = this.ray * stokes; s < stokes; s++, view++) {
      tf.tidy(() => {
        const source = sourceOf(view, s);
        const light = tf.mul(transmitted.values, source.values);
        const factor = source.factor.map((own, f) => own * transmitted.factor[f]);
        this.add(this.output.radiance, { values: tf.sum(light, 0), factor }, () => view);
        if (wants < WANTS.extinction) return;
        const lost = { values: tf.matMul(paths, light, true), factor: factor.map((x) => -x) };
        this.add(this.output.byExtinction, lost, (row) => view * rows + row);
      });
    }
  }

  /** The points must all be sunlit, and be either all in the air or the one on the ground. */
  addDirect(points: readonly Point[]): void {
    const { frequencies, rows, components, phase, scattering, reflected, wants } = this.input;
    const paths = this.weights(points, ({ toObserver, toSun }) =>
      toObserver.map((length, row) => length + (toSun?.[row] ?? 0)),
    );
    const lit = this.transmitted(points, paths);
    if (points[0].isGround) {
      this.addLight(paths, lit, (view) =>
        this.scaled(1, (_, f) => reflected[view * frequencies + f]),
      );
      if (wants >= WANTS.extinction) this.add(this.output.byReflected, lit, () => this.ray);
      return;
    }
    const places = this.weights(points, ({ place }) => place);
    this.addLight(paths, lit, (view) => {
      const { values, factor } = this.scaled(rows, (row, f) => {
        let sum = 0;
        for (let c = 0; c < components; c++)
          sum +=
            phase[(view * components + c) * frequencies + f] *
            scattering[(c * rows + row) * frequencies + f];
        return sum;
      });
      return { values: tf.matMul(places, values), factor };
    });
    if (wants < WANTS.scattering) return;
    const bySource = { ...lit, values: tf.matMul(places, lit.values, true) };
    this.add(this.output.bySource, bySource, (row) => this.ray * rows + row);
  }

  addDiffuse(points: readonly Point[]): void {
    const { frequencies, stokes, glow, wants } = this.input;
    const paths = this.weights(points, ({ toObserver }) => toObserver);
    const seen = this.transmitted(points, paths);
    this.addLight(paths, seen, (_, s) =>
      this.scaled(points.length, (i, f) => glow[(points[i].index * stokes + s) * frequencies + f]),
    );
    if (wants >= WANTS.extinction) this.add(this.output.byGlow, seen, (i) => points[i].index);
  }
}

/** The tensors that a chunk holds at its peak, for each [row, frequency], [point, row] and [point, frequency]. */
const [ROW_TABLES, PATH_TABLES, POINT_TABLES] = [4, 2, 8];

function inChunks(
  { rows, frequencies }: SightInput,
  points: readonly Point[],
  device: Device,
  work: (points: readonly Point[], block: Block) => void,
): void {
  // Half of the budget goes to the tables by row, and half to those by point.
  for (const [start, end] of ranges(frequencies, device.fit(2 * ROW_TABLES * rows))) {
    const count = end - start;
    const most = device.fit(2 * (PATH_TABLES * rows + POINT_TABLES * count));
    for (const range of ranges(points.length, most))
      device.chunk(() => work(points.slice(...range), { start, count }));
  }
}

export const tensorForm: TensorForm<SightInput, SightOutput> = (input, output, device) => {
  for (let ray = 0; ray < input.firstPoint.length - 1; ray++) {
    const points = pointsOf(input, ray);
    for (const onGround of [false, true]) {
      const sunlit = points.filter(({ toSun, isGround }) => toSun && isGround === onGround);
      inChunks(input, sunlit, device, (some, block) =>
        new Chunk(input, output, ray, block).addDirect(some),
      );
    }
    if (input.glow.length > 0)
      inChunks(input, points, device, (some, block) =>
        new Chunk(input, output, ray, block).addDiffuse(some),
      );
  }
};
