// Follows the paths of one sensor, one photon at a time. js.ts gives the method.
import { dot, scaled, type Vector3 } from "../../../geometry/index.js";
import { deflected, mirrored, vectorAt } from "../sampling/directions.js";
import { Draws } from "../sampling/draws.js";
import {
  beamAlbedo,
  bounce,
  facetValue,
  glintMatrix,
  GROUND_KIND,
  isShiny,
  reflectanceFactor,
} from "../sampling/ground.js";
import { addPhaseMatrix, sampleCosine } from "../sampling/phase.js";
import { extinctionAt, type Flight, type Geometry, type Point } from "./geometry.js";
import { turned, unitResponse, weighted, type Response } from "./polarisation.js";
import { SENSOR_KIND, type BackwardInput } from "./signature.js";
import {
  ASSUMED_ALBEDO,
  BRANCH_CHANCE_PER_CONTRAST,
  EVEN_ORDERS,
  LEAST_CONTRAST,
  LEAST_WORTH,
  MOST_BRANCH_CHANCE,
  MOST_COPIES,
  MOST_WORTH,
  OPAQUE,
  ROULETTE_WORTH,
} from "./steering.js";
import { depthToSun, glintAt } from "./sunlight.js";

/** With this many paths waiting, no more are split or drawn around the sun. */
const MOST_WAITING = 256;

interface Path {
  readonly from: Point;
  readonly direction: Vector3;
  readonly response: Response;
  readonly order: number;
  /** Weight times importance is divided by this to give the path's worth. */
  readonly norm: number;
}

/** How a path goes on from a point. */
interface Turn {
  /** Drawn from `density`. */
  readonly direction: Vector3;
  /**
   * The probability density of a direction, with a mean of 1 over the sphere, and the response
   * before it is divided by that.
   */
  weigh(direction: Vector3): { density: number; response: Response };
}

export class SensorTracer {
  private readonly draws: Draws;
  private readonly suns: Vector3[] = [];
  private readonly origin: Point;
  private readonly waiting: Path[] = [];
  private readonly elements: number;
  private readonly hasMirror: boolean;
  /** The share of the extra paths towards the sun that aim at its mirror image instead. */
  private readonly imageShare: number;
  private step = 0;
  /** [view, stokes] */
  readonly score: Float64Array;

  constructor(
    private readonly input: BackwardInput,
    private readonly geometry: Geometry,
    private readonly sensor: number,
  ) {
    const { viewStart, stokes } = input;
    for (let view = viewStart[sensor]; view < viewStart[sensor + 1]; view++)
      this.suns.push(vectorAt(input.sunDirection, view));
    this.draws = new Draws(input);
    this.origin = geometry.locate(vectorAt(input.sensorPosition, sensor));
    this.elements = stokes === 1 ? 1 : 6;
    this.hasMirror = input.groundKind[0] === GROUND_KIND.specular;
    const albedo = this.hasMirror ? input.groundParameters[0] : 0;
    this.imageShare = albedo / (1 + albedo);
    this.score = new Float64Array(this.suns.length * stokes);
  }

  sunDepth(point = this.origin): number {
    return depthToSun(this.geometry, point, this.suns[0]);
  }

  private scoreView(view: number, { matrix }: Response, radiance: number): void {
    const { stokes } = this.input;
    for (let i = 0; i < stokes; i++) this.score[view * stokes + i] += matrix[i * stokes] * radiance;
  }

  private scoreAll(response: Response, radiance: number): void {
    if (radiance !== 0) this.suns.forEach((_, view) => this.scoreView(view, response, radiance));
  }

  private aureolePhase(cosine: number): number {
    const sum = [0];
    addPhaseMatrix(this.input, this.input.aureole, cosine, 1, sum);
    return sum[0];
  }

  private aroundSuns(point: Point, direction: Vector3): number {
    const { suns, imageShare } = this;
    const around = (way: Vector3): number =>
      suns.reduce((sum, sun) => sum + this.aureolePhase(dot(way, sun)), 0) / suns.length;
    if (imageShare === 0) return around(direction);
    const other = mirrored(direction, this.geometry.normalAt(point));
    return (1 - imageShare) * around(direction) + imageShare * around(other);
  }

  /** A guess at the aureole's radiance per unit of phase function, or 0 where it does not matter. */
  private glowAt({ layer }: Point, sunDepth: number): number {
    const { aureole, irradiance, importance } = this.input;
    if (aureole < 0) return 0;
    // About half of what a peaked phase function scatters stays in the aureole.
    const glow = (irradiance * Math.exp(-0.5 * sunDepth) * Math.min(1, sunDepth)) / (4 * Math.PI);
    return glow * this.aureolePhase(1) > LEAST_CONTRAST * importance[layer] ? glow : 0;
  }

  /** Queues a path after roulette or splitting, which bring its worth near 1. */
  private queue(path: Path, importance: number): void {
    const worth = (path.response.matrix[0] * importance) / path.norm;
    if (!(worth > 0)) return;
    let [copies, factor] = [1, 1];
    if (path.order > 0 && worth < LEAST_WORTH) {
      if (this.draws.at(this.step++)[0] * ROULETTE_WORTH >= worth) return;
      factor = ROULETTE_WORTH / worth;
    } else if (path.order > 0 && worth > MOST_WORTH && this.waiting.length < MOST_WAITING) {
      copies = Math.floor(Math.min(MOST_COPIES, worth));
      factor = 1 / copies;
    }
    const copy = factor === 1 ? path : { ...path, response: weighted(path.response, factor) };
    for (let i = 0; i < copies; i++) this.waiting.push(copy);
  }

  /**
   * Continues a path in its sampled direction and, with some probability, also in a direction near
   * the sun. The two share the weight by the balance heuristic of multiple importance sampling, so
   * a path that hits the forward peak never carries a large weight.
   */
  private branch(from: Point, order: number, norm: number, sunDepth: number, turn: Turn): void {
    const { input, suns } = this;
    const glow = this.glowAt(from, sunDepth);
    const diffuse = input.importance[from.layer];
    const directions = [turn.direction];
    let chance = 0;
    if (glow > 0 && this.waiting.length < MOST_WAITING) {
      const contrast = (glow * this.aureolePhase(1)) / diffuse;
      chance = Math.min(MOST_BRANCH_CHANCE, BRANCH_CHANCE_PER_CONTRAST * contrast);
      const u = this.draws.at(this.step++);
      const sun = suns[Math.floor(u[3] * suns.length)];
      if (u[0] < chance) {
        const near = deflected(sun, sampleCosine(input, input.aureole, u[1]), u[2]);
        const isImage = u[0] < chance * this.imageShare;
        directions.push(isImage ? mirrored(near, this.geometry.normalAt(from)) : near);
      }
    }
    for (const direction of directions) {
      const { density, response } = turn.weigh(direction);
      if (!(density > 0)) continue;
      const near = glow > 0 ? this.aroundSuns(from, direction) : 0;
      const shared = weighted(response, 1 / (density + chance * near));
      this.queue({ from, direction, response: shared, order, norm }, diffuse + glow * near);
    }
  }

  private launch(): void {
    const { input, sensor, origin } = this;
    const axis = vectorAt(input.sensorDirection, sensor);
    const response = unitResponse(input.stokes, vectorAt(input.sensorReference, sensor));
    const kind = input.sensorKind[sensor];
    const sunDepth = this.sunDepth();
    const diffuse = input.importance[origin.layer];
    if (kind === SENSOR_KIND.pencil) {
      const glow = this.glowAt(origin, sunDepth);
      const norm = diffuse + (glow > 0 ? glow * this.aroundSuns(origin, axis) : 0);
      this.waiting.push({ from: origin, direction: axis, response, order: 0, norm });
      return;
    }
    const [u, turns] = this.draws.at(this.step++);
    const isSphere = kind === SENSOR_KIND.sphere;
    this.branch(origin, 0, diffuse, sunDepth, {
      direction: deflected(axis, isSphere ? 2 * u - 1 : Math.sqrt(u), turns),
      weigh(direction) {
        const density = isSphere ? 1 : 4 * dot(direction, axis);
        return { density, response: turned(response, axis, direction, [density]) };
      },
    });
  }

  /**
   * Scores the ground's emission and its reflection of the beam, times the transmittance `clear`.
   * Returns the optical depth from there to the sun.
   */
  private seeGround(path: Path, point: Point, clear: number, onward: Vector3): number {
    const { input } = this;
    const normal = this.geometry.normalAt(point);
    const back = scaled(path.direction, -1);
    if (input.groundPlanck > 0) {
      const emissivity = 1 - beamAlbedo(input, 0, normal, back, onward);
      this.scoreAll(path.response, clear * emissivity * input.groundPlanck);
    }
    const sunDepth = this.sunDepth(point);
    if (path.order >= input.mostOrders || sunDepth === Infinity) return sunDepth;
    const beam =
      (clear * input.irradiance * Math.exp(-sunDepth) * dot(normal, this.suns[0])) / Math.PI;
    this.suns.forEach((sun, view) =>
      this.scoreView(view, path.response, beam * reflectanceFactor(input, 0, normal, sun, back)),
    );
    return sunDepth;
  }

  /** Scores what a mirror or facets emit and make of the beam, seen through `clear`, and queues the reflected path. */
  private seeShine(path: Path, from: Point, clear: number, u: readonly number[]): void {
    const { input } = this;
    const normal = this.geometry.normalAt(from);
    const { turns, weight } = bounce(input, 0, normal, path.direction, u);
    let { direction, response } = path;
    for (const turn of turns)
      [direction, response] = [
        turn.direction,
        turned(response, direction, turn.direction, turn.matrix),
      ];
    response = weighted(response, clear * weight);
    // Kirchhoff's law: a blackbody, less what the ground would reflect of one.
    this.scoreAll(path.response, clear * input.groundPlanck);
    this.scoreAll(response, -input.groundPlanck);
    if (path.order >= input.mostOrders) return;
    const sunDepth = this.hasMirror || !(input.irradiance > 0) ? Infinity : this.sunDepth(from);
    if (sunDepth < Infinity) {
      const cosine = dot(normal, this.suns[0]);
      // A view sees the glint alone. Fluxes and the air also get what one facet reflects onto another.
      const isView = path.order === 0 && input.sensorKind[this.sensor] === SENSOR_KIND.pencil;
      const gain = isView ? 1 : facetValue(input, 0, "gain", cosine);
      const beam = (clear * gain * input.irradiance * Math.exp(-sunDepth) * cosine) / Math.PI;
      this.suns.forEach((sun, view) => {
        const matrix = glintMatrix(input, 0, normal, sun, scaled(path.direction, -1));
        this.scoreView(view, turned(path.response, path.direction, sun, matrix), beam);
      });
    }
    const glow = input.aureole < 0 ? 0 : this.glowAt(from, this.sunDepth(from));
    this.queue(
      { ...path, from, direction, response, order: path.order + 1 },
      input.importance[0] + (glow > 0 ? glow * this.aroundSuns(from, direction) : 0),
    );
  }

  /** Scores the light of the sun's mirror image that is scattered at a collision. */
  private seeGlint(point: Point, weigh: Turn["weigh"]): void {
    const glint = glintAt(this.input, this.geometry, point, this.suns[0]);
    this.suns.forEach((sun, view) => {
      const down = glint.towards(sun);
      const response = turned(weigh(down).response, down, sun, glint.matrix);
      this.scoreView(view, response, glint.irradiance / (4 * Math.PI));
    });
  }

  /** Where a flight that must collide does so, and the factor on its weight. */
  private collision(flight: Flight, order: number, stopped: number, u: number): [Point, number] {
    const share = order < EVEN_ORDERS && flight.even ? this.input.evenShare : 0;
    let point: Point;
    let depth: number;
    if (flight.even && u < share) [point, depth] = flight.even.at(u / share);
    else point = flight.atDepth((depth = -Math.log1p((-stopped * (u - share)) / (1 - share))));
    if (!flight.even || share === 0) return [point, 1];
    const natural = (extinctionAt(this.input, point) * Math.exp(-depth)) / stopped;
    return [point, natural / ((1 - share) * natural + share / flight.even.length)];
  }

  private collide(path: Path, point: Point, weight: number, u: readonly number[]): void {
    const { input } = this;
    const { layer, fraction } = point;
    const { componentScattering: coefficients, componentPhase, planck } = input;
    const extinction = extinctionAt(input, point);
    if (!(extinction > 0 && weight > 0)) return;
    const [first, end] = [input.componentStart[layer], input.componentStart[layer + 1]];
    const albedoOf = (i: number): number =>
      (coefficients[2 * i] + fraction * (coefficients[2 * i + 1] - coefficients[2 * i])) /
      extinction;
    let albedo = 0;
    for (let i = first; i < end; i++) albedo += albedoOf(i);
    const [bottom, top] = input.extinction.subarray(2 * layer);
    const depthShare = (fraction * (bottom + extinction)) / (bottom + top);
    const emitted = planck[layer] + depthShare * (planck[layer + 1] - planck[layer]);
    this.scoreAll(path.response, weight * Math.max(0, 1 - albedo) * emitted);
    if (!(albedo > 0) || path.order >= input.mostOrders) return;

    const weigh: Turn["weigh"] = (direction) => {
      const phase = new Array<number>(this.elements).fill(0);
      const cosine = dot(path.direction, direction);
      for (let i = first; i < end; i++)
        addPhaseMatrix(input, componentPhase[i], cosine, weight * albedoOf(i), phase);
      const response = turned(path.response, path.direction, direction, phase);
      return { density: phase[0] / (weight * albedo), response };
    };
    const sunDepth = this.sunDepth(point);
    const beam = (input.irradiance * Math.exp(-sunDepth)) / (4 * Math.PI);
    if (beam > 0) this.suns.forEach((sun, view) => this.scoreView(view, weigh(sun).response, beam));
    if (beam > 0 && this.hasMirror && path.order + 1 < input.mostOrders)
      this.seeGlint(point, weigh);

    let chosen = first;
    for (let rest = u[3] * albedo; chosen + 1 < end && (rest -= albedoOf(chosen)) >= 0;) chosen++;
    const direction = deflected(
      path.direction,
      sampleCosine(input, componentPhase[chosen], u[1]),
      u[2],
    );
    this.branch(point, path.order + 1, path.norm, sunDepth, { direction, weigh });
  }

  private follow(path: Path): void {
    const { input, geometry } = this;
    const u = this.draws.at(this.step++);
    const flight = geometry.fly(path.from, path.direction);
    const stopped = flight.depth > OPAQUE ? 1 : -Math.expm1(-flight.depth);
    const clear = flight.depth > OPAQUE ? 0 : Math.exp(-flight.depth);
    // Over a mirror or facets the path is not chosen at random: it both collides in the air and is reflected.
    const shines = isShiny(input.groundKind[0]);
    if (shines && flight.lands && clear > 0) this.seeShine(path, flight.end(), clear, u.slice(1));
    const diffuses = flight.lands && !shines;
    const albedo =
      input.groundKind[0] === GROUND_KIND.lambertian ? input.groundParameters[0] : ASSUMED_ALBEDO;
    const chance = stopped + (diffuses ? clear * albedo : 0);
    // However thin the air, the first turn of a photon has a worth near 1.
    if (path.order === 0) path = { ...path, norm: path.norm * chance };
    const collides = u[0] * chance < stopped;
    if (!flight.lands) {
      this.scoreAll(path.response, clear * input.sky);
    } else if (diffuses && clear > 0) {
      const point = flight.end();
      const normal = geometry.normalAt(point);
      const onward = deflected(normal, Math.sqrt(u[1]), u[2]);
      const sunDepth = this.seeGround(path, point, clear, onward);
      if (!collides && chance > 0 && path.order < input.mostOrders) {
        const { response, direction: before } = path;
        this.branch(point, path.order + 1, path.norm, sunDepth, {
          direction: onward,
          weigh(direction) {
            const density = 4 * dot(direction, normal);
            const factor = reflectanceFactor(input, 0, normal, direction, scaled(before, -1));
            return {
              density,
              response: turned(response, before, direction, [(density * factor * chance) / albedo]),
            };
          },
        });
      }
    }
    if (!collides) return;
    const [point, factor] = this.collision(flight, path.order, stopped, (u[0] * chance) / stopped);
    this.collide(path, point, chance * factor, u);
  }

  /** Adds one photon's radiance to `score`. False if it was given up. */
  trace(batch: number, photon: number): boolean {
    this.draws.select(batch, photon);
    this.step = 0;
    this.waiting.length = 0;
    this.launch();
    for (let flights = 0; flights < this.input.mostFlights; flights++) {
      const path = this.waiting.pop();
      if (!path) break;
      this.follow(path);
    }
    return this.waiting.length === 0;
  }
}
