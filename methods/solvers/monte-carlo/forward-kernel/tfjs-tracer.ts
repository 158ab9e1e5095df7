// One step of many forward photons at once.
import * as tf from "@tensorflow/tfjs-core";
import { GROUND_KIND, isShiny } from "../sampling/ground.js";
import { LaneGrounds } from "../sampling/tfjs/ground.js";
import * as l from "../sampling/tfjs/lanes.js";
import {
  add,
  div,
  indicator,
  lookup,
  mul,
  sub,
  where,
  type Lanes,
} from "../sampling/tfjs/lanes.js";
import { LanePhases, type PhaseKinds } from "../sampling/tfjs/phase.js";
import { picked, repetitions, type Outcome, type Repetition } from "../sampling/tfjs/swarm.js";
import type { Scores } from "../sampling/tfjs/tally.js";
import * as v from "../sampling/tfjs/vectors.js";
import { LEAST_CROSSING_COSINE, tallyLayout, type ForwardInput } from "./signature.js";
import * as scene from "./tfjs-scene.js";

export type Photons = {
  batch: Lanes;
  /** Its number in the batch. */
  key: Lanes;
  weight: Lanes;
  material: Lanes;
  fraction: Lanes;
  zone: Lanes;
  direction: v.Vectors;
  /** x and y, or nothing if the scene is the same everywhere and has no maps. */
  place: Lanes[];
  /** How many planes are below it, or nothing if there are none. */
  slice: Lanes[];
};

/** Photons at the ends of their flights. */
type Flown = { photons: Photons; collides: Lanes; rises: Lanes; edge: Lanes };

/** A photon that flies level still reaches the edge of an empty layer, within float32's range. */
const LEAST_SLOPE = 1e-12;
const COLUMN = { absorbed: 2, actinic: 3 };

export class LaneTracer {
  private readonly phases: LanePhases;
  private readonly phaseKinds: PhaseKinds;
  private readonly componentPhase: Lanes;
  private readonly grounds: LaneGrounds;
  private readonly materials: ReturnType<typeof scene.materialTables>;
  private readonly chooseMaterial: ReturnType<typeof scene.chooser>;
  private readonly chooseComponent: ReturnType<typeof scene.chooser>;
  private readonly groundAt: ReturnType<typeof scene.groundFinder>;
  private readonly zones: scene.Slicing;
  private readonly planes: scene.PlaneSlicing;
  private readonly layers: number;
  /** The rows of each batch in the two tallies. */
  readonly zoneRows: number;
  readonly mapRows: number;

  constructor(private readonly input: ForwardInput) {
    this.phases = new LanePhases(input);
    this.phaseKinds = this.phases.kindsOf(input.componentPhase);
    this.componentPhase = l.table(input.componentPhase);
    this.grounds = new LaneGrounds(input);
    this.materials = scene.materialTables(input);
    this.chooseMaterial = scene.chooser(input.materialStart, input.materialCumulative);
    this.chooseComponent = scene.chooser(input.componentStart, input.componentCumulative);
    this.groundAt = scene.groundFinder(input);
    this.zones = scene.zoneSlicing(input);
    this.planes = scene.planeSlicing(input);
    this.layers = input.boundary.length - 1;
    const layout = tallyLayout(input);
    this.zoneRows = 4 * (input.levels + 1);
    this.mapRows = layout.length - layout.surface;
  }

  launch(batch: Lanes, key: Lanes, [x, y, forMaterial]: Lanes[]): Photons {
    const { beam, levels, planeHeight, mapGround } = this.input;
    const all = (value: number): Lanes => tf.fill(batch.shape, value, "float32");
    return {
      batch,
      key,
      weight: all(1),
      material: this.chooseMaterial(all(this.layers - 1), forMaterial),
      fraction: all(1),
      zone: all(levels),
      direction: v.vectors((axis) => all(beam[axis])),
      place: this.mapRows > 0 || mapGround.length > 1 ? [x, y] : [],
      slice: planeHeight.length > 0 ? [all(planeHeight.length)] : [],
    };
  }

  private moved({ place, direction }: Photons, distance: Lanes): Lanes[] {
    const { domain, periodic } = this.input;
    return place.map((share, axis) => {
      const shift = div(mul(distance, direction[axis]), domain[axis]);
      // A long flight must not round the start away.
      return periodic ? l.fractionalPart(add(share, l.fractionalPart(shift))) : add(share, shift);
    });
  }

  private fly(from: Photons, forPath: Lanes): Flown {
    const { materials } = this;
    const ofMaterial = lookup(from.material);
    const layer = ofMaterial(materials.layer);
    const slope = from.direction[2];
    const rises = indicator(tf.greater(slope, 0));
    const toEdge = div(tf.abs(sub(rises, from.fraction)), l.atLeast(tf.abs(slope), LEAST_SLOPE));
    const depth = tf.neg(tf.log(forPath));
    const collides = tf.less(depth, mul(toEdge, ofMaterial(materials.depth)));
    const climb = mul(depth, slope, ofMaterial(materials.inverseDepth));
    const inside = l.clip(add(from.fraction, climb), l.TINY, l.BELOW_ONE);
    const edge = add(layer, rises);
    const [ofLayer, ofEdge] = [layer, edge].map(lookup);
    const sliceOf = (slicing: scene.Slicing): Lanes =>
      where(collides, slicing.within(ofLayer, inside), ofEdge(slicing.atEdge));
    const distance = (): Lanes =>
      where(
        collides,
        mul(depth, ofMaterial(materials.freePath)),
        mul(toEdge, ofMaterial(materials.thickness)),
      );
    const photons = {
      ...from,
      // At an edge, this is the fraction of the next layer.
      fraction: where(collides, inside, sub(1, rises)),
      zone: sliceOf(this.zones),
      place: from.place.length > 0 ? this.moved(from, distance()) : [],
      slice: from.slice.map(() => sliceOf(this.planes)),
    };
    return { photons, collides, rises, edge };
  }

  private zoneRow(batch: Lanes, zone: Lanes): Lanes {
    return add(mul(batch, this.zoneRows), mul(zone, 4));
  }

  private levelCrossings(from: Photons, { photons: { zone }, rises }: Flown): Scores[] {
    const weight = mul(from.weight, indicator(tf.notEqual(zone, from.zone)));
    const low = this.zoneRow(from.batch, tf.minimum(zone, from.zone));
    const high = this.zoneRow(from.batch, tf.maximum(zone, from.zone));
    const pair = (column: l.Operand, values: Lanes): Scores[] => [
      { rows: add(low, column), values },
      { rows: add(high, column), values: tf.neg(values) },
    ];
    if (!this.input.countsActinic) return pair(rises, weight);
    const slant = div(weight, l.atLeast(tf.abs(from.direction[2]), LEAST_CROSSING_COSINE));
    return [...pair(rises, weight), ...pair(COLUMN.actinic, slant)];
  }

  /** The scores of the plane crossings numbered from `start` up to, but not including, `end`. */
  private planeCrossings(
    from: Photons,
    to: Photons,
    crossings: Repetition,
    start: number,
    end: number,
  ): Scores {
    const { input, planes, materials } = this;
    const sources = crossings.sources(start, end);
    const photons = picked({ ...from, slice: [tf.minimum(from.slice[0], to.slice[0])] }, sources);
    const ofPlane = lookup(add(photons.slice[0], crossings.ranks(sources, start)));
    const ofMaterial = lookup(photons.material);
    const slope = photons.direction[2];
    const height = mul(photons.fraction, ofMaterial(materials.thickness));
    const climb = sub(planes.heightIn(ofPlane, lookup(ofMaterial(materials.layer))), height);
    const distance = div(tf.abs(climb), l.atLeast(tf.abs(slope), LEAST_SLOPE));
    const side = mul(indicator(tf.greater(slope, 0)), input.planeHeight.length);
    const map = add(ofPlane(planes.place), side, input.mapsAbsorption);
    const cell = scene.cellAt(input, this.moved(photons, distance));
    const rows = add(mul(photons.batch, this.mapRows), mul(map, input.columns * input.rows), cell);
    return { rows, values: photons.weight };
  }

  private afterRoulette(weight: Lanes, u: Lanes): Lanes {
    const { weightThreshold, survivalChance } = this.input;
    const gain = div(indicator(tf.less(u, survivalChance)), survivalChance);
    return where(tf.less(weight, weightThreshold), mul(weight, gain), weight);
  }

  /** Scatters those that collide, and lets the others into their next layer. */
  private goOn({ photons, collides, rises, edge }: Flown, u: Lanes[]): [Photons, Lanes] {
    const [, forAngle, turns, forChoice, forRoulette] = u;
    const { material, weight, direction } = photons;
    const phase = lookup(this.chooseComponent(material, forChoice))(this.componentPhase);
    const versine = this.phases.sampleVersine(phase, this.phaseKinds, forAngle);
    const kept = where(collides, mul(weight, lookup(material)(this.materials.albedo)), weight);
    const next = l.clip(add(edge, rises, -1), 0, this.layers - 1);
    const onward = {
      ...photons,
      direction: v.either(collides, v.deflected(direction, versine, turns), direction),
      material: where(collides, material, this.chooseMaterial(next, forChoice)),
      weight: where(collides, this.afterRoulette(kept, forRoulette), weight),
    };
    return [onward, sub(weight, kept)];
  }

  private reflect(arrived: Photons, u: Lanes[], sources: Lanes): Outcome<Photons> {
    const { input, grounds } = this;
    const { u: drawn, ...photons } = picked({ ...arrived, u: [u[1], u[2], u[4]] }, sources);
    const [forAngle, turns, forRoulette] = drawn;
    const { batch, place, direction, weight } = photons;
    const ground =
      place.length > 0 ? this.groundAt(place) : tf.fill(batch.shape, input.mapGround[0], "float32");
    const isUniform = grounds.is(ground, GROUND_KIND.uniform);
    const up = v.upwards(batch.shape[0]);
    const diffuse = v.deflected(up, sub(1, where(isUniform, forAngle, tf.sqrt(forAngle))), turns);
    const shines = tf.logicalOr(
      grounds.is(ground, GROUND_KIND.specular),
      grounds.is(ground, GROUND_KIND.facets),
    );
    const bounced = input.groundKind.some(isShiny)
      ? grounds.bounce(ground, up, direction, [forAngle, turns], 1, true)
      : [];
    // A uniform ground is sampled exactly, so its weight is the albedo: its factor at a cosine of 1/2.
    const toViewer: v.Vectors = [diffuse[0], diffuse[1], where(isUniform, 0.5, diffuse[2])];
    const factor = grounds.factor(ground, up, v.scaled(direction, -1), toViewer);
    const kept = mul(
      weight,
      where(shines, mul(1, ...bounced.map(({ matrix }) => matrix[0])), factor),
    );
    const lost = (rows: Lanes): Scores => ({ rows, values: sub(weight, kept) });
    const onward = {
      ...photons,
      direction: v.either(shines, bounced.at(-1)?.direction ?? diffuse, diffuse),
      fraction: tf.zerosLike(weight),
      weight: tf.relu(this.afterRoulette(kept, forRoulette)),
    };
    const inZones = [lost(add(mul(batch, this.zoneRows), COLUMN.absorbed))];
    if (!input.mapsAbsorption) return { pieces: [onward], scores: [inZones, []] };
    const inMap = lost(add(mul(batch, this.mapRows), scene.cellAt(input, place)));
    return { pieces: [onward], scores: [inZones, [inMap]] };
  }

  /**
   * `u` holds the step's four draws, and one for roulette. The scores are for the zones and the
   * maps. Photons that die on the ground stay for one more step without weight, to save a read-back.
   */
  advance(from: Photons, u: Lanes[]): Outcome<Photons> {
    const flown = tf.tidy(() => this.fly(from, u[0]));
    const to = flown.photons;
    const [onward, absorbed] = tf.tidy(() => this.goOn(flown, u));
    const [lands, escapes] = [0, this.input.levels].map((zone) =>
      indicator(tf.equal(to.zone, zone)),
    );
    const isAlive = indicator(tf.greater(onward.weight, 0));
    const [staying, landing, crossings] = repetitions(
      mul(isAlive, sub(1, add(lands, escapes))),
      mul(isAlive, lands),
      ...from.slice.map((slice) => tf.abs(sub(to.slice[0], slice))),
    );
    const left = {
      rows: add(this.zoneRow(from.batch, to.zone), COLUMN.absorbed),
      values: add(absorbed, mul(escapes, from.weight)),
    };
    const inZones = [...tf.tidy(() => this.levelCrossings(from, flown)), left];
    const inMaps: Scores[] = [];
    const lanes = from.batch.shape[0];
    for (let start = 0; crossings && start < crossings.total; start += lanes) {
      const end = Math.min(crossings.total, start + lanes);
      inMaps.push(tf.tidy(() => this.planeCrossings(from, to, crossings, start, end)));
    }
    const pieces = staying.total > 0 ? [picked(onward, staying.sources())] : [];
    if (landing.total === 0) return { pieces, scores: [inZones, inMaps] };
    const reflected = tf.tidy(() => this.reflect(to, u, landing.sources()));
    return {
      pieces: [...pieces, ...reflected.pieces],
      scores: [inZones.concat(reflected.scores[0]), inMaps.concat(reflected.scores[1])],
    };
  }
}
