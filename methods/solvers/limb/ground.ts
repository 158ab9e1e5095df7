// How the ground reflects the streams of the diffuse field into each other, and into the lines of
// sight that end on it.
import { InputError } from "../../../engine/index.js";
import { allocate, concatenate } from "../../../engine/math/arrays.js";
import { addScaled } from "../../../engine/math/dense.js";
import { lagrangeWeights } from "../../../engine/math/interpolation.js";
import type { Quadrature } from "../../../engine/math/legendre.js";
import type { Reflection } from "../../../variables/index.js";
import { groundTables, reflectorOf, type Reflector } from "../ordinates/ground.js";
import { azimuthAt, sunCosineAt, type SphericalRay } from "../single-scatter/spherical-ray.js";
import type { Columns } from "./columns.js";
import type { Harmonics } from "./harmonics.js";
import { type FieldOutput, type Ground } from "./kernel/signature.js";

export interface GroundSetting {
  readonly frequency: Float64Array;
  readonly lines: readonly SphericalRay[];
  readonly columns: Columns;
  readonly harmonics: Harmonics;
  readonly streams: Quadrature;
}

/** A Fourier term of the reflectance factor at each frequency, or nothing if it is zero. */
type Factor = (
  mode: number,
  to: number,
  from: number,
  out: number,
  into: number,
) => Float64Array | undefined;

/**
 * In the result, `to` numbers the streams and then `views`, and `from` the streams and then the
 * sun.
 */
function factorsOf(
  reflector: Reflector,
  { frequency, harmonics: { modes, stokes }, streams }: GroundSetting,
  sunCosine: number,
  views: readonly number[],
): Factor {
  const n = streams.node.length;
  const geometry = {
    ...streams,
    modes,
    stokes,
    sunCosine,
    slope: new Float64Array(views),
    viewTrack: new Int32Array(0),
    viewAzimuth: new Float64Array(0),
  };
  const tables = groundTables([[{ weight: 1, ...reflector }]], geometry, false);
  const { surfaceModes, surfaceStokes: size, surfaceColumns: width, surfaceBrf } = tables;
  return (mode, to, from, out, into) => {
    if (mode >= surfaceModes || out >= size || into >= size) return undefined;
    const pair = (mode * (n + views.length) + to) * (n + 1) + from;
    const at = ((pair * size + out) * size + into) * width;
    // The tables of discrete ordinates hold the incident U with the opposite sign.
    const sign = into === 2 ? -1 : 1;
    const values = frequency.map(
      (_, f) => sign * tables.surfaceScale[f] * surfaceBrf[at + (f % width)],
    );
    return values.some(Boolean) ? values : undefined;
  };
}

export class ReflectingGround {
  readonly tables: Ground;
  /**
   * [view, stream, slot, frequency]: the radiance that each view receives per unit of radiance that
   * falls on the ground. It is empty if no line ends on the ground.
   */
  readonly seen: Float64Array;
  private readonly areas: Float64Array;
  private readonly slots: number;

  constructor(
    reflection: Reflection,
    private readonly setting: GroundSetting,
  ) {
    const { frequency, lines, columns, harmonics, streams } = setting;
    const reflector = reflectorOf(reflection, frequency);
    const ending = lines.filter(({ endsOnGround }) => endsOnGround);
    if (reflector.mirror && ending.length > 0) {
      throw new InputError(
        "a view meets a mirror, whose image of the sky limb multiple scatter does not follow",
        {
          argument: "ray_path_observers",
          hint: "Use spectral_radianceDiscreteOrdinates or spectral_radianceMonteCarlo for that view.",
        },
      );
    }
    this.areas = streams.node.map((cosine, i) => 2 * cosine * streams.weight[i]);
    this.slots = harmonics.stokes * columns.angle.length * harmonics.modes;
    const cosines = ending.map(({ end, radii }) => Math.min(1, -end / radii[0]));
    const factor = factorsOf(reflector, setting, 0, cosines);
    this.tables = {
      ...this.betweenStreams(reflector, factor),
      groundBeam: this.fromSun(reflector),
    };
    this.seen = ending.length > 0 ? this.intoViews(factor) : new Float64Array(0);
  }

  /** [stream, slot, frequency]: the diffuse and direct light that the ground reflects upward. */
  rising({ field, groundLight }: FieldOutput): Float64Array {
    const { groundTo, groundFrom, groundFactor, groundBeam } = this.tables;
    const [count, columns] = [this.setting.frequency.length, this.setting.columns.angle.length];
    const { modes } = this.setting.harmonics;
    const falling = field.subarray(-groundBeam.length);
    const rising = groundBeam.map(
      (factor, i) =>
        factor * groundLight[(Math.floor(i / count / modes) % columns) * count + (i % count)],
    );
    groundTo.forEach((to, k) => {
      const area = this.areas[Math.floor(groundFrom[k] / this.slots)];
      for (let at = 0; at < columns * modes; at += modes)
        for (let f = 0; f < count; f++)
          rising[(to + at) * count + f] +=
            area * groundFactor[k * count + f] * falling[(groundFrom[k] + at) * count + f];
    });
    return rising;
  }

  /** [view, frequency]: the diffuse light that it sends along each line. */
  glow({ field }: FieldOutput): Float64Array {
    const { frequency, lines, harmonics } = this.setting;
    const falling = field.subarray(-this.tables.groundBeam.length);
    const glow = allocate([lines.length, harmonics.stokes, frequency.length]);
    addProducts(glow, 1, this.seen, falling, frequency.length);
    return glow;
  }

  private slot(stream: number, stokes: number, column: number, mode: number): number {
    const { columns, harmonics } = this.setting;
    return stream * this.slots + (stokes * columns.angle.length + column) * harmonics.modes + mode;
  }

  /** Each stream, mode and Stokes component. */
  private *terms(): Generator<[stream: number, mode: number, stokes: number]> {
    const { modes, stokes } = this.setting.harmonics;
    for (let stream = 0; stream < this.areas.length; stream++)
      for (let mode = 0; mode < modes; mode++)
        for (let s = 0; s < stokes; s++) yield [stream, mode, s];
  }

  private betweenStreams({ mirror }: Reflector, factor: Factor): Omit<Ground, "groundBeam"> {
    const { streams, harmonics } = this.setting;
    const mirrors = mirror && Array.from(streams.node, mirror);
    const entries: [to: number, from: number, factor: Float64Array][] = [];
    for (const [from, mode, into] of this.terms()) {
      for (let out = 0; out < harmonics.stokes; out++) {
        const add = (to: number, values: Float64Array | undefined): unknown =>
          values &&
          entries.push([this.slot(to, out, 0, mode), this.slot(from, into, 0, mode), values]);
        this.areas.forEach((_, to) => add(to, factor(mode, to, from, out, into)));
        if (!mirrors || (out === 2) !== (into === 2)) continue;
        const element = out === 2 ? "r33" : out === into ? "r11" : "r12";
        add(
          from,
          mirrors[from][element].map((value) => value / this.areas[from]),
        );
      }
    }
    return {
      groundTo: Int32Array.from(entries, ([to]) => to),
      groundFrom: Int32Array.from(entries, ([, from]) => from),
      groundFactor: concatenate(entries.map(([, , values]) => values)),
    };
  }

  private fromSun(reflector: Reflector): Float64Array {
    const { frequency, columns, streams } = this.setting;
    const table = allocate([this.areas.length, this.slots, frequency.length]);
    columns.angle.forEach((zenith, c) => {
      if (zenith >= Math.PI / 2) return;
      const cosine = Math.cos(zenith);
      const factor = factorsOf(reflector, this.setting, cosine, []);
      // The sun's image is shared among the streams so that its moments are kept.
      const [image, shares] = [reflector.mirror?.(cosine), lagrangeWeights(streams.node, cosine)];
      for (const [to, mode, out] of this.terms()) {
        const row = table.subarray(this.slot(to, out, c, mode) * frequency.length);
        const diffuse = factor(mode, to, this.areas.length, out, 0);
        if (diffuse) addScaled(row, cosine / Math.PI, diffuse);
        // The sine's lowest power in each mode is taken out, so that an overhead sun has mode 0 alone.
        // In Q the even modes have no such factor, and r12 vanishes there.
        const power = out === 0 ? mode && 2 - (mode % 2) : mode % 2;
        const sines = (Math.sin(zenith) / Math.sqrt(1 - streams.node[to] ** 2)) ** power;
        const share = (sines * shares[to].weight) / (2 * Math.PI * streams.weight[to]);
        if (image && out < 2) addScaled(row, share, out === 0 ? image.r11 : image.r12);
      }
    });
    return table;
  }

  private intoViews(factor: Factor): Float64Array {
    const { frequency, lines, columns, harmonics } = this.setting;
    const { stokes, modes } = harmonics;
    const size = this.areas.length * this.slots;
    const table = allocate(
      [lines.length, stokes, size, frequency.length],
      "a table of reflectances",
    );
    const [weights, fourier] = [new Float64Array(columns.width), new Float64Array(2 * modes)];
    let to = this.areas.length;
    lines.forEach((line, ray) => {
      if (!line.endsOnGround) return;
      const first = columns.stencil(Math.acos(sunCosineAt(line, line.end)), weights, 0);
      harmonics.azimuthal(azimuthAt(line, line.end), fourier);
      for (const [from, mode, into] of this.terms()) {
        for (let out = 0; out < stokes; out++) {
          const values = factor(mode, to, from, out, into);
          const share = this.areas[from] * fourier[(out === 2 ? modes : 0) + mode];
          for (let c = 0; values && c < columns.width; c++) {
            const row = (ray * stokes + out) * size + this.slot(from, into, first + c, mode);
            addScaled(table.subarray(row * frequency.length), share * weights[c], values);
          }
        }
      }
      to++;
    });
    return table;
  }
}

/** Adds to `sums` [view, frequency] a factor times the products of `weights` [view, i, frequency] and `values` [i, frequency]. */
export function addProducts(
  sums: Float64Array,
  factor: number,
  weights: Float64Array,
  values: Float64Array,
  count: number,
): void {
  for (let at = 0, to = 0; at < weights.length; to += count)
    for (let from = 0; from < values.length; from += count)
      for (let f = 0; f < count; f++) sums[to + f] += factor * weights[at++] * values[from + f];
}
