// The start and one flight of many backward paths at once.
import * as tf from "@tensorflow/tfjs-core";
import { GROUND_KIND, isShiny } from "../sampling/ground.js";
import { LaneGrounds, UNCHANGED, type LaneTurn } from "../sampling/tfjs/ground.js";
import * as l from "../sampling/tfjs/lanes.js";
import { add, div, lookup, mul, sub, where, type Lanes } from "../sampling/tfjs/lanes.js";
import { LanePhases } from "../sampling/tfjs/phase.js";
import * as v from "../sampling/tfjs/vectors.js";
import { SENSOR_KIND, type BackwardInput } from "./signature.js";
import { ASSUMED_ALBEDO, EVEN_ORDERS, OPAQUE } from "./steering.js";
import { Branching, type Generation, type Paths, type Suns, type Turns } from "./tfjs-branching.js";
import { flatLanes, type Flights, type LaneGeometry, type Points } from "./tfjs-geometry.js";
import { LaneMedium, type Optics } from "./tfjs-medium.js";
import {
  mirroredLight,
  received,
  turned,
  unitResponses,
  type Responses,
} from "./tfjs-polarisation.js";
import { shellLanes } from "./tfjs-shells.js";
import { sensorsOf, sunsOf, type Sensors } from "./tfjs-sensors.js";

/** How flights end. */
type Stops = {
  /** The collision, if there is one, and the factor on the path's weight there, or 0. */
  point: Points;
  weight: Lanes;
  collides: Lanes;
  /** That of a collision or a reflection. */
  chance: Lanes;
  /** The transmission to the sky and to the ground, of which one is 0. */
  toSky: Lanes;
  toGround: Lanes;
  landing: Lanes[];
};

/** -ln(1 - x). The log1p of tfjs's wasm backend loses a small x. */
function depthStopping(x: Lanes): Lanes {
  return tf.tidy(() => {
    const series = mul(x, add(mul(x, add(mul(x, add(mul(x, 1 / 4), 1 / 3)), 1 / 2)), 1));
    return where(tf.less(x, 0.02), series, tf.neg(tf.log(sub(1, l.clip(x, 0, l.BELOW_ONE)))));
  });
}

const vectorsAt = (at: l.Lookup, tables: v.Vectors): v.Vectors => v.vectors((i) => at(tables[i]));

export class PathTracer {
  /** Scores are in multiples of this, the brightest source, to stay within float32's range. */
  readonly unit: number;
  /** The most views of a sensor. */
  readonly views: number;
  readonly geometry: LaneGeometry;
  private readonly phases: LanePhases;
  private readonly grounds: LaneGrounds;
  private readonly medium: LaneMedium;
  private readonly suns: Suns;
  private readonly sensors: Sensors;
  private readonly branching: Branching;
  private readonly groundAlbedo: number;
  private readonly hasMirror: boolean;
  /** Whether the ground is a mirror or facets. */
  readonly shines: boolean;
  /** Of a phase matrix. */
  private readonly elements: number;

  constructor(private readonly input: BackwardInput) {
    const { irradiance, sky, groundPlanck, planck, groundKind, groundParameters } = input;
    this.unit =
      planck.reduce((a, b) => Math.max(a, b), Math.max(irradiance, sky, groundPlanck)) || 1;
    this.views = l.widestStep(input.viewStart);
    this.geometry = input.spherical ? shellLanes(input) : flatLanes(input);
    this.phases = new LanePhases(input);
    this.grounds = new LaneGrounds(input);
    this.medium = new LaneMedium(input, this.phases, this.unit);
    this.suns = sunsOf(input, this.views);
    this.sensors = sensorsOf(input, this.geometry);
    this.branching = new Branching(input, this.phases, this.suns);
    this.hasMirror = groundKind[0] === GROUND_KIND.specular;
    this.shines = isShiny(groundKind[0]);
    this.elements = input.stokes === 1 ? 1 : 6;
    this.groundAlbedo =
      groundKind[0] === GROUND_KIND.lambertian ? groundParameters[0] : ASSUMED_ALBEDO;
  }

  /** The optical depth towards the sun, which is HUGE in the dark. */
  private sunDepth(sensor: Lanes, position: Lanes[]): Lanes {
    if (this.input.irradiance === 0) return tf.fill(sensor.shape, l.HUGE, "float32");
    return tf.tidy(() => {
      const { depth, lands } = this.geometry.fly(
        position,
        vectorsAt(lookup(sensor), this.sensors.sun),
      );
      return where(tf.logicalOr(lands, tf.greater(depth, OPAQUE)), l.HUGE, depth);
    });
  }

  private reflectance(shape: number[], normal: v.Vectors, from: v.Vectors, to: v.Vectors): Lanes {
    return this.grounds.factor(tf.zeros(shape), normal, from, to);
  }

  private mirror(cosine: Lanes): Lanes[] {
    return this.grounds.mirror(tf.zerosLike(cosine), cosine, this.elements);
  }

  /** Starts the paths. Without `u` all sensors must be pencil beams, and with it none may be. */
  launch(
    photons: Pick<Paths, "batch" | "sensor" | "key">,
    generation: Generation,
    u?: Lanes[],
  ): Paths[] {
    const { sensors, branching } = this;
    const { sensor } = photons;
    const at = lookup(sensor);
    const [position, layer] = [sensors.origin.map(at), at(sensors.layer)];
    const axis = vectorsAt(at, sensors.direction);
    const responses = unitResponses(this.input.stokes, vectorsAt(at, sensors.reference));
    const sunDepth = this.sunDepth(sensor, position);
    // A hemisphere or sphere is normalised by the diffuse light alone. A depth of 0 turns the
    // aureole off.
    const norm = branching.importanceOf(sensor, layer, u ? tf.zerosLike(layer) : sunDepth, axis);
    const paths = { ...photons, ...responses, position, direction: axis, norm };
    if (!u) return [paths];
    const isSphere = tf.equal(at(sensors.kind), SENSOR_KIND.sphere);
    const versine = where(isSphere, mul(sub(1, u[0]), 2), sub(1, tf.sqrt(u[0])));
    const weigh: Turns["weigh"] = (direction) => {
      const density = where(isSphere, 1, mul(v.dot(direction, axis), 4));
      return { density, ...turned(responses, axis, direction, [density]) };
    };
    const direction = v.deflected(axis, versine, u[1]);
    return branching.offspring(paths, { layer, sunDepth, direction, weigh }, generation);
  }

  /** Where flights that must collide do so, and the factor on their weight. */
  private collisions(
    flights: Flights,
    order: number,
    stopped: Lanes,
    u: Lanes,
  ): [Points, l.Operand] {
    const share = order < EVEN_ORDERS && flights.even ? this.input.evenShare : 0;
    const drawn = depthStopping(mul(stopped, div(tf.relu(sub(u, share)), 1 - share)));
    if (!flights.even || share === 0) return [flights.atDepth(drawn), 1];
    const [point, depth] = flights.even.at(tf.less(u, share), l.clip(div(u, share), 0, 1), drawn);
    // The density of natural collisions, over that of even ones.
    const slope = l.ratio(mul(this.medium.extinctionAt(point), flights.even.length), stopped);
    const natural = mul(l.clip(slope, 0, l.HUGE), tf.exp(tf.neg(depth)));
    return [point, div(natural, add(mul(natural, 1 - share), share))];
  }

  private stopsOf({ position, direction }: Paths, order: number, u: Lanes): Stops {
    const flights = this.geometry.fly(position, direction);
    const depth = l.clip(flights.depth, 0, 2 * OPAQUE);
    const stopped = tf.neg(tf.expm1(tf.neg(depth)));
    const clear = where(tf.greater(depth, OPAQUE), 0, tf.exp(tf.neg(depth)));
    const toGround = where(flights.lands, clear, 0);
    const chance = add(stopped, mul(toGround, this.groundAlbedo));
    const collides = tf.less(mul(u, chance), stopped);
    const rescaled = l.clip(l.ratio(mul(u, chance), stopped), 0, 1);
    const [point, factor] = this.collisions(flights, order, stopped, rescaled);
    const weight = where(collides, mul(chance, factor), 0);
    return {
      point,
      weight,
      collides,
      chance,
      toGround,
      toSky: sub(clear, toGround),
      landing: flights.end(),
    };
  }

  /** What the sky, the air and a diffuse ground emit along the paths. */
  private emission(
    paths: Paths,
    stops: Stops,
    optics: Optics,
    [, forAngle, turns]: Lanes[],
  ): Lanes {
    const { sky, groundPlanck, groundKind, groundParameters } = this.input;
    const ofAir = add(mul(stops.toSky, sky / this.unit), mul(stops.weight, optics.emitted));
    if (!(groundPlanck > 0) || this.shines) return ofAir;
    // As `beamAlbedo` of ../sampling/ground.ts.
    const normal = this.geometry.normalAt(stops.landing);
    const onward = v.deflected(normal, sub(1, tf.sqrt(forAngle)), turns);
    const albedo =
      groundKind[0] === GROUND_KIND.uniform
        ? groundParameters[0]
        : this.reflectance(ofAir.shape, normal, v.scaled(paths.direction, -1), onward);
    return add(ofAir, mul(sub(1, albedo), stops.toGround, groundPlanck / this.unit));
  }

  /** [lane, view x stokes]. `sunDepths` are those of the collisions and the landings. */
  private scoresOf(
    paths: Paths,
    stops: Stops,
    optics: Optics,
    emitted: Lanes,
    order: number,
    sunDepths?: Lanes[],
  ): Lanes {
    const { direction, sensor } = paths;
    const suns = vectorsAt(lookup(sensor), this.suns.direction);
    if (!sunDepths) return received(paths, direction, suns, [add(emitted, tf.zerosLike(suns[0]))]);
    const irradiance = this.input.irradiance / this.unit;
    const [inAir, onGround] = sunDepths.map((depth) =>
      mul(tf.exp(tf.neg(depth)), irradiance / Math.PI),
    );
    const count = Math.min(2, this.input.stokes);
    const [intensity, ...linear] = this.phases
      .matrix(optics.terms, v.versineBetween(suns, direction), count)
      .map((element) => mul(element, mul(inAir, stops.weight, 1 / 4)));
    if (this.hasMirror)
      return received(paths, direction, suns, [add(intensity, emitted), ...linear]);
    const normal = this.geometry.normalAt(stops.landing);
    const cosine = tf.relu(v.dot(normal, suns));
    // As `seeShine` of ./tracer.ts.
    const isView = tf.equal(
      lookup(sensor)(this.sensors.kind),
      order === 0 ? SENSOR_KIND.pencil : -1,
    );
    const gain = this.shines
      ? where(isView, 1, this.grounds.glintGain(tf.zerosLike(cosine), cosine))
      : 1;
    const lit = mul(onGround, stops.toGround, cosine, gain);
    const back = v.scaled(direction, -1);
    const factors = this.shines
      ? this.grounds.glint(tf.zerosLike(lit), normal, suns, back, count)
      : [this.reflectance(lit.shape, normal, suns, back)];
    const light = [add(intensity, emitted), ...linear];
    factors.forEach((factor, i) => (light[i] = add(light[i], mul(lit, factor))));
    return received(paths, direction, suns, light);
  }

  /** As `scoresOf`, for what a mirror or facets emit: a blackbody, less what they would reflect of one. */
  private shinyEmission(paths: Paths, { toGround }: Stops, bounced: LaneTurn[]): Lanes {
    const { direction } = paths;
    const reflected = bounced.reduce<Responses>(
      (responses, turn, i) =>
        turned(responses, bounced[i - 1]?.direction ?? direction, turn.direction, turn.matrix),
      paths,
    );
    const planck = mul(toGround, tf.fill([1, this.views], this.input.groundPlanck / this.unit));
    const [black, lacking] = [paths, reflected].map((one) =>
      received(one, direction, direction, [planck]),
    );
    return sub(black, lacking);
  }

  /** As `scoresOf`, for what collisions make of the sun's image. `sunDepth` is that of the beam. */
  private glint(paths: Paths, { point, weight }: Stops, optics: Optics, sunDepth: Lanes): Lanes {
    const { geometry } = this;
    const at = lookup(paths.sensor);
    const [sun, suns] = [this.sensors.sun, this.suns.direction].map((all) => vectorsAt(at, all));
    const normal = geometry.normalAt(point.position);
    const image = geometry.imageAt(point.position, v.dot(normal, sun));
    const towards = (one: v.Vectors): v.Vectors =>
      v.vectors((i) => add(mul(one[i], image.ofSun), mul(normal[i], image.ofNormal)));
    const depth = tf.tidy(() => {
      const down = geometry.fly(point.position, towards(sun));
      const isLit = tf.logicalAnd(down.lands, tf.lessEqual(sunDepth, OPAQUE));
      const both = add(l.clip(down.depth, 0, l.HUGE), this.sunDepth(paths.sensor, down.end()));
      return where(isLit, both, l.HUGE);
    });
    const scale = this.input.irradiance / this.unit / (4 * Math.PI);
    const beam = mul(tf.exp(tf.neg(depth)), image.spread, weight, scale);
    const images = towards(suns);
    const versine = v.versineBetween(images, paths.direction);
    const light = mirroredLight(
      paths,
      [paths.direction, images, suns],
      this.phases.matrix(optics.terms, versine, this.elements),
      this.mirror(image.cosine).map((element) => mul(element, beam)),
    );
    return received(paths, paths.direction, images, light);
  }

  private turnsOf(
    paths: Paths,
    stops: Stops,
    optics: Optics,
    sunDepth: Lanes,
    u: Lanes[],
    bounced: LaneTurn[],
  ): Turns {
    const { collides, weight, chance, toGround } = stops;
    const before = paths.direction;
    const normal = this.geometry.normalAt(stops.landing);
    const versine = where(
      collides,
      this.medium.sampleVersine(optics, u[3], u[1]),
      sub(1, tf.sqrt(u[1])),
    );
    const reflects = tf.logicalAnd(tf.logicalNot(collides), tf.greater(toGround, 0));
    const gain = where(reflects, mul(chance, this.groundAlbedo > 0 ? 1 / this.groundAlbedo : 0), 0);
    const drawn = v.deflected(v.either(collides, before, normal), versine, u[2]);
    const [first, second] = [bounced.at(0), bounced.at(1)];
    return {
      layer: where(collides, stops.point.layer, 0),
      // A mirror or a facet has one way on, so no path is drawn around the sun.
      sunDepth: first ? where(collides, sunDepth, l.HUGE) : sunDepth,
      direction: first ? v.either(collides, drawn, (second ?? first).direction) : drawn,
      weigh: (after) =>
        tf.tidy(() => {
          const turn = v.versineBetween(before, after);
          const inAir = this.phases.matrix(optics.terms, turn, this.elements);
          const cosine = v.dot(after, normal);
          const onGround = first ? tf.onesLike(cosine) : mul(cosine, 4);
          const reflected = first?.matrix ?? [
            mul(onGround, this.reflectance(gain.shape, normal, after, v.scaled(before, -1))),
          ];
          const phase = inAir.map((element) => mul(element, weight));
          reflected.forEach((element, i) => (phase[i] = add(phase[i], mul(element, gain))));
          const density = where(collides, l.ratio(inAir[0], optics.albedo), onGround);
          if (!first || !second) return { density, ...turned(paths, before, after, phase) };
          const between = v.either(collides, after, first.direction);
          const again = second.matrix.map((element, i) => where(collides, UNCHANGED[i], element));
          return {
            density,
            ...turned(turned(paths, before, between, phase), between, after, again),
          };
        }),
    };
  }

  /** Follows paths of the order before `next`'s. Gives their scores and the paths that go on. */
  follow(paths: Paths, u: Lanes[], next: Generation): [scores: Lanes, Paths[]] {
    const order = next.order - 1;
    const stops = tf.tidy(() => this.stopsOf(paths, order, u[0]));
    const { collides, point, landing } = stops;
    const optics = this.medium.opticsAt(point);
    const emitted = tf.tidy(() => this.emission(paths, stops, optics, u));
    const { hasMirror, input } = this;
    const bounced = this.shines
      ? this.grounds.bounce(
          tf.zerosLike(u[0]),
          this.geometry.normalAt(landing),
          paths.direction,
          u.slice(1),
          this.elements,
        )
      : [];
    const ofMirror =
      this.shines && input.groundPlanck > 0
        ? [tf.tidy(() => this.shinyEmission(paths, stops, bounced))]
        : [];
    if (order >= input.mostOrders)
      return [add(this.scoresOf(paths, stops, optics, emitted, order), ...ofMirror), []];

    const sunDepths = [point.position, landing].map((at) => this.sunDepth(paths.sensor, at));
    const sunlit = this.input.irradiance > 0 ? sunDepths : undefined;
    if (hasMirror && sunlit && next.order < input.mostOrders)
      ofMirror.push(tf.tidy(() => this.glint(paths, stops, optics, sunDepths[0])));
    const scores = add(
      tf.tidy(() => this.scoresOf(paths, stops, optics, emitted, order, sunlit)),
      ...ofMirror,
    );
    const moved = {
      ...paths,
      position: landing.map((onGround, i) => where(collides, point.position[i], onGround)),
      // However thin the air, the first turn of a photon has a worth near 1.
      norm: order === 0 ? mul(paths.norm, stops.chance) : paths.norm,
    };
    const turns = this.turnsOf(
      paths,
      stops,
      optics,
      where(collides, sunDepths[0], sunDepths[1]),
      u,
      bounced,
    );
    return [scores, this.branching.offspring(moved, turns, next)];
  }
}
