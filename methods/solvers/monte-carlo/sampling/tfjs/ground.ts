// Reflectance factors on tensors.
import * as tf from "@tensorflow/tfjs-core";
import { DEGREE } from "../../../../../engine/math/constants.js";
import { linspace } from "../../../../../engine/math/grids.js";
import {
  facetValue,
  GROUND_KIND,
  GROUND_PARAMETERS,
  isShiny,
  LEAST_COSINE,
  mirrorMatrix,
  type GroundTables,
} from "../ground.js";
import { PHASE_ELEMENTS } from "../phase.js";
import * as l from "./lanes.js";
import { add, div, lookup, mul, sub, tableOf, type Lanes, type Lookup } from "./lanes.js";
import { deflected, dot, either, mirrored, scaled, vectors, type Vectors } from "./vectors.js";

/** A direction away from the ground: its cosine, and its part along the ground. */
interface Slant {
  readonly cosine: Lanes;
  readonly level: Vectors;
}

function slantOf(normal: Vectors, direction: Vectors): Slant {
  const cosine = dot(normal, direction);
  const level = vectors((i) => sub(direction[i], mul(cosine, normal[i])));
  return { cosine: l.atLeast(cosine, LEAST_COSINE), level };
}

/** The direction after a reflection, and its matrix. */
export type LaneTurn = { direction: Vectors; matrix: Lanes[] };

/** The PHASE_ELEMENTS of light that goes straight on. */
export const UNCHANGED = [1, 0, 1, 1, 0, 1];
/** A squared slope that no facet has. It keeps float32 from overflowing. */
const STEEPEST = 1e4;

export class LaneGrounds {
  /** [ground] */
  private readonly kind: Lanes;
  private readonly parameters: Lanes[];
  /** [ground]. Those without a table are given the first one's. */
  private readonly shape: Lanes[];
  private readonly values: Lanes;
  /** [ground]: where its rows start in `mirrorColumns`, and how many intervals they span. */
  private readonly mirrorRows: Lanes[];
  /** The area that faces each angle, the gain of the glint, and then the PHASE_ELEMENTS. */
  private readonly mirrorColumns: Lanes[];
  private readonly longestAxis: number;

  constructor(private readonly tables: GroundTables) {
    const { groundKind, groundParameters, groundShape } = tables;
    const grounds = groundKind.length;
    const spare = Math.max(0, groundKind.indexOf(GROUND_KIND.tabulated));
    const isOf = (ground: number, kind: number): boolean => groundKind[ground] === kind;
    this.kind = l.table(groundKind);
    this.parameters = [0, 1, 2, 3].map((i) =>
      tableOf(grounds, (ground) => groundParameters[GROUND_PARAMETERS * ground + i]),
    );
    this.shape = [0, 1, 2, 3].map((i) =>
      tableOf(grounds, (at) => groundShape[4 * (isOf(at, GROUND_KIND.tabulated) ? at : spare) + i]),
    );
    this.values = l.table(tables.groundValues);
    const mirrors = Array.from(groundKind, (kind, ground) => {
      const nodes = isShiny(kind) ? Math.max(2, groundShape[4 * ground + 1]) : 2;
      return Array.from(linspace(0, Math.PI / 2, nodes).map(Math.cos), (cosine) => [
        ...(["area", "gain"] as const).map((column) =>
          kind === GROUND_KIND.facets ? facetValue(tables, ground, column, cosine) : 1,
        ),
        ...(isShiny(kind) ? mirrorMatrix(tables, ground, cosine) : []),
      ]);
    });
    this.mirrorRows = [
      tableOf(grounds, (ground) => mirrors.slice(0, ground).flat().length),
      tableOf(grounds, (ground) => mirrors[ground].length - 1),
    ];
    this.mirrorColumns = Array.from({ length: 2 + PHASE_ELEMENTS.length }, (_, i) =>
      l.table(mirrors.flat().map((row) => row[i] ?? 0)),
    );
    this.longestAxis = groundShape.reduce((most, n, i) => (i % 4 ? Math.max(most, n) : most), 0);
  }

  /** Whether each lane's ground is of this GROUND_KIND. */
  is(ground: Lanes, kind: number): Lanes {
    return tf.equal(lookup(ground)(this.kind), kind);
  }

  private tabulated(ofGround: Lookup, source: Slant, viewer: Slant): Lanes {
    const { values } = this;
    const [start, ...lengths] = this.shape.map(ofGround);
    const sines = [source, viewer].map(({ level }) => tf.sqrt(dot(level, level)));
    const both = mul(sines[0], sines[1]);
    const azimuthCosine = l.where(
      tf.greater(both, 0),
      div(dot(source.level, viewer.level), both),
      1,
    );
    const angles = [
      tf.atan2(sines[0], source.cosine),
      tf.atan2(sines[1], viewer.cosine),
      tf.acos(l.clip(azimuthCosine, -1, 1)),
    ];
    let [axisStart, corner] = [start, tf.zerosLike(start)];
    const fractions = angles.map((radians, axis) => {
      const angle = div(radians, DEGREE);
      const end = add(axisStart, lengths[axis]);
      const at = l.search(values, angle, axisStart, sub(end, 2), this.longestAxis - 2);
      corner = add(mul(corner, lengths[axis]), sub(at, axisStart));
      axisStart = end;
      const below = lookup(at)(values);
      return div(sub(angle, below), sub(lookup(add(at, 1))(values), below));
    });
    const strides = [mul(lengths[1], lengths[2]), lengths[2], 1];
    const valueAt = (at: Lanes, axis: number): Lanes =>
      tf.tidy(() =>
        axis === 3
          ? lookup(at)(values)
          : l.mix(
              valueAt(at, axis + 1),
              valueAt(add(at, strides[axis]), axis + 1),
              fractions[axis],
            ),
      );
    return valueAt(add(axisStart, corner), 0);
  }

  private rpv(ofGround: Lookup, source: Slant, viewer: Slant): Lanes {
    const [albedo, k, g, hotSpot] = this.parameters.map(ofGround);
    const cosines = mul(source.cosine, viewer.cosine);
    const between = add(dot(source.level, viewer.level), cosines);
    // The distance between the two tangents, as a difference that keeps the hot spot sharp.
    const [a, b] = [source, viewer].map(({ level, cosine }) => scaled(level, div(1, cosine)));
    const apart = vectors((i) => sub(a[i], b[i]));
    const base = add(tf.square(g), mul(g, between, 2), 1);
    return mul(
      albedo,
      tf.exp(mul(tf.log(mul(cosines, add(source.cosine, viewer.cosine))), sub(k, 1))),
      div(sub(1, tf.square(g)), mul(base, tf.sqrt(base))),
      add(div(sub(1, hotSpot), add(tf.sqrt(dot(apart, apart)), 1)), 1),
    );
  }

  private columnsAt(ground: Lanes, cosine: Lanes, from: number, to: number): Lanes[] {
    return tf.tidy(() => {
      const [start, intervals] = this.mirrorRows.map(lookup(ground));
      const position = mul(tf.acos(l.clip(cosine, 0, 1)), intervals, 2 / Math.PI);
      const node = tf.minimum(tf.floor(position), sub(intervals, 1));
      const [here, next] = [0, 1].map((step) => lookup(add(start, node, step)));
      return this.mirrorColumns
        .slice(from, to)
        .map((column) => l.mix(here(column), next(column), sub(position, node)));
    });
  }

  /** The first `count` elements of `mirrorMatrix`, which are 0 for a diffuse ground. */
  mirror(ground: Lanes, cosine: Lanes, count: number): Lanes[] {
    return this.columnsAt(ground, cosine, 2, 2 + count);
  }

  /** All that facets reflect of a beam, over its glint. */
  glintGain(ground: Lanes, cosine: Lanes): Lanes {
    return this.columnsAt(ground, cosine, 1, 2)[0];
  }

  private facingBoth(ground: Lanes, one: Lanes, other: Lanes): Lanes {
    const [ofOne, ofOther] = [one, other].map((cosine) => this.columnsAt(ground, cosine, 0, 1)[0]);
    return add(mul(ofOne, other), mul(sub(ofOther, other), one));
  }

  /**
   * As `bounce` of ../ground.ts, with `count` elements and the weight in the first matrix. Unless there are
   * facets there is one turn. Otherwise there are two, and the second may change nothing.
   */
  bounce(
    ground: Lanes,
    normal: Vectors,
    direction: Vectors,
    [u, around]: Lanes[],
    count: number,
    isForward = false,
  ): LaneTurn[] {
    return tf.tidy(() => {
      const turn = (from: Vectors, mirror: Vectors): LaneTurn => ({
        direction: mirrored(from, mirror),
        matrix: this.mirror(ground, tf.neg(dot(from, mirror)), count),
      });
      if (!this.tables.groundKind.includes(GROUND_KIND.facets)) return [turn(direction, normal)];
      const isRough = this.is(ground, GROUND_KIND.facets);
      const [, variance, water] = this.parameters.map(lookup(ground));
      const tanSquared = l.where(isRough, mul(variance, tf.neg(tf.log(l.atLeast(u, l.TINY)))), 0);
      const secant = tf.sqrt(add(tanSquared, 1));
      const facet = deflected(normal, div(tanSquared, mul(secant, add(secant, 1))), around);
      const first = turn(direction, facet);
      const [falling, rising] = [tf.neg(dot(direction, normal)), dot(first.direction, normal)];
      const shown = mul(water, tf.relu(tf.neg(dot(direction, facet))), secant);
      const ofFacet = isForward
        ? l.ratio(
            mul(shown, this.glintGain(ground, falling), tf.relu(rising)),
            this.facingBoth(ground, falling, tf.relu(rising)),
          )
        : l.ratio(shown, this.columnsAt(ground, falling, 0, 1)[0]);
      const weight = l.where(isRough, ofFacet, 1);
      const second = turn(first.direction, normal);
      const dives = tf.logicalAnd(isRough, tf.less(rising, 0));
      return [
        { ...first, matrix: first.matrix.map((element) => mul(element, weight)) },
        {
          direction: either(dives, second.direction, first.direction),
          matrix: second.matrix.map((element, i) => l.where(dives, element, UNCHANGED[i])),
        },
      ];
    });
  }

  /** The first `count` elements of `glintMatrix`, in the shape of `ground`. */
  glint(
    ground: Lanes,
    normal: Vectors,
    toSource: Vectors,
    toViewer: Vectors,
    count: number,
  ): Lanes[] {
    return tf.tidy(() => {
      const [, variance, water] = this.parameters.map(lookup(ground));
      const spread = (x: Lanes): Lanes => add(x, tf.zerosLike(ground));
      const [a, b] = [toSource, toViewer].map((direction) => slantOf(normal, direction));
      const [source, viewer] = [spread(a.cosine), spread(b.cosine)];
      // The slope of the facet whose normal halves the two directions.
      const slope = vectors((i) => div(add(a.level[i], b.level[i]), add(source, viewer)));
      const tanSquared = l.clip(dot(slope, slope), 0, STEEPEST);
      const density = div(
        mul(tf.exp(tf.neg(div(tanSquared, variance))), tf.square(add(tanSquared, 1))),
        variance,
      );
      const facing = this.facingBoth(ground, source, viewer);
      const factor = l.ratio(mul(water, density, 1 / 4), facing);
      const incidence = l.root(mul(add(spread(dot(toSource, toViewer)), 1), 0.5));
      return this.mirror(ground, incidence, count).map((element) => mul(element, factor));
    });
  }

  /** As `reflectanceFactor`. The result has the shape of `ground`. */
  factor(ground: Lanes, normal: Vectors, toSource: Vectors, toViewer: Vectors): Lanes {
    return tf.tidy(() => {
      const ofGround = lookup(ground);
      const albedo = ofGround(this.parameters[0]);
      const spread = (x: Lanes): Lanes =>
        x.size === ground.size ? x : add(x, tf.zerosLike(ground));
      const slant = (direction: Vectors): Slant =>
        tf.tidy(() => {
          const full = vectors((i) => spread(direction[i]));
          return { ...slantOf(normal, full) };
        });
      const forms: [number, () => Lanes][] = [
        [GROUND_KIND.uniform, () => div(albedo, mul(slant(toViewer).cosine, 2))],
        [GROUND_KIND.rpv, () => this.rpv(ofGround, slant(toSource), slant(toViewer))],
        [GROUND_KIND.tabulated, () => this.tabulated(ofGround, slant(toSource), slant(toViewer))],
      ];
      return forms
        .filter(([kind]) => this.tables.groundKind.includes(kind))
        .reduce(
          (rest, [kind, form]) => l.where(this.is(ground, kind), tf.tidy(form), rest),
          albedo,
        );
    });
  }
}
