// Forward Monte Carlo with weighted photons (Marchuk et al. 1980, The Monte Carlo Methods in
// Atmospheric Optics). A free path is -ln(u) / extinction, for a uniform draw u. A collision or a
// reflection multiplies the weight by the albedo and draws a new direction, and Russian roulette ends
// light photons without bias. A flux is the mean weight per photon that crosses a level.
import { defineKernel } from "../../../../engine/compute/kernel.js";
import { allocate } from "../../../../engine/math/arrays.js";
import { scaled, type Vector3 } from "../../../geometry/index.js";
import { deflected, vectorAt, UP } from "../sampling/directions.js";
import { batchCount, Draws, photonsIn } from "../sampling/draws.js";
import {
  GROUND_KIND,
  GROUND_PARAMETERS,
  bounce,
  isShiny,
  reflectanceFactor,
} from "../sampling/ground.js";
import { sampleCosine } from "../sampling/phase.js";
import {
  FATE,
  LEAST_CROSSING_COSINE,
  tallyLayout,
  type ForwardInput,
  type ForwardOutput,
  type TallyLayout,
} from "./signature.js";
import { tallyZones } from "./zones.js";

/** A photon that flies level still reaches the edge of an empty layer. */
const LEAST_SLOPE = 1e-30;

/** Item `owner`'s first choice whose cumulative chance exceeds `u`. */
function choose(start: Int32Array, cumulative: Float64Array, owner: number, u: number): number {
  let choice = start[owner];
  while (choice + 1 < start[owner + 1] && cumulative[choice] <= u) choice++;
  return choice;
}

const fractionalPart = (x: number): number => x - Math.floor(x);
const indexBelow = (x: number, limit: number): number =>
  Math.max(0, Math.min(limit - 1, Math.floor(x)));

function groundAt(input: ForwardInput, x: number, y: number): number {
  const { domain, mapGround, mapFrame, mapRadius, mapColumns, mapRows } = input;
  if (input.periodic) {
    x = (fractionalPart(x / domain[0] + 0.5) - 0.5) * domain[0];
    y = (fractionalPart(y / domain[1] + 0.5) - 0.5) * domain[1];
  }
  if (mapRadius > 0) return mapGround[x * x + y * y < mapRadius ** 2 ? 0 : mapGround.length - 1];
  const along = (cells: number, count: number): number =>
    indexBelow(input.mapRepeats ? fractionalPart(cells / count) * count : cells, count);
  const column = along((x - mapFrame[0]) / mapFrame[2], mapColumns);
  return mapGround[column * mapRows + along((y - mapFrame[1]) / mapFrame[3], mapRows)];
}

/** The new direction, and the share of the weight that it keeps. */
function reflect(
  input: ForwardInput,
  ground: number,
  direction: Vector3,
  u: number,
  turns: number,
): [Vector3, number] {
  const kind = input.groundKind[ground];
  const albedo = input.groundParameters[GROUND_PARAMETERS * ground];
  if (isShiny(kind)) {
    const bounced = bounce(input, ground, UP, direction, [u, turns], true);
    const kept = bounced.turns.reduce((share, { matrix }) => share * matrix[0], bounced.weight);
    return [bounced.turns[bounced.turns.length - 1].direction, kept];
  }
  if (kind === GROUND_KIND.uniform) return [deflected(UP, u, turns), albedo];
  const outgoing = deflected(UP, Math.sqrt(u), turns);
  return [outgoing, reflectanceFactor(input, ground, UP, scaled(direction, -1), outgoing)];
}

export type Visitor = (x: number, y: number, z: number, weight: number) => void;

/** Follows photons one at a time, and adds up what a batch of them leaves in the detectors. */
export class PhotonTracer {
  private readonly draws: Draws;
  private readonly layout: TallyLayout;
  private readonly tally = new Map<number, number>();
  /** As `tallyZones` takes them. */
  private readonly zones: Float64Array;

  constructor(private readonly input: ForwardInput) {
    this.draws = new Draws(input);
    this.layout = tallyLayout(input);
    this.zones = new Float64Array(4 * (input.levels + 1));
  }

  private add(index: number, weight: number): void {
    this.tally.set(index, (this.tally.get(index) ?? 0) + weight);
  }

  private cellAt(x: number, y: number): number {
    const { domain, columns, rows } = this.input;
    const column = indexBelow(fractionalPart(x / domain[0] + 0.5) * columns, columns);
    return indexBelow(fractionalPart(y / domain[1] + 0.5) * rows, rows) * columns + column;
  }

  /** `visit` sees each point of the path, with the weight on leaving it. Returns a FATE. */
  trace(batch: number, photon: number, visit?: Visitor): number {
    const { input, draws, zones, layout } = this;
    const { boundary, materialStart, materialCumulative, levels, planeHeight } = input;
    const layers = boundary.length - 1;
    draws.select(batch, photon);
    const start = draws.at(0);
    let x = (start[0] - 0.5) * input.domain[0];
    let y = (start[1] - 0.5) * input.domain[1];
    let z = boundary[layers];
    let layer = layers - 1;
    let material = choose(materialStart, materialCumulative, layer, start[2]);
    let direction = vectorAt(input.beam, 0);
    let weight = 1;
    let zone = levels;
    // z, but infinite in space and in the ground, so that a plane at either end is crossed.
    let height = Infinity;
    visit?.(x, y, z, weight);

    for (let step = 1; step <= input.mostSteps; step++) {
      const [forPath, forCosine, turns, forChoice] = draws.at(step);
      const rises = direction[2] > 0;
      const edge = boundary[rises ? layer + 1 : layer];
      const toEdge = Math.abs(edge - z) / Math.max(LEAST_SLOPE, Math.abs(direction[2]));
      const freePath = -Math.log(forPath) / input.extinction[material];
      const collides = freePath < toEdge;
      const escapes = !collides && rises && layer === layers - 1;
      const lands = !collides && !rises && layer === 0;
      const newZ = collides ? z + freePath * direction[2] : edge;
      const newHeight = escapes ? Infinity : lands ? -Infinity : newZ;
      for (let plane = 0; plane < planeHeight.length; plane++) {
        if (height > planeHeight[plane] === newHeight > planeHeight[plane]) continue;
        const distance = (planeHeight[plane] - z) / direction[2];
        const cell = this.cellAt(x + distance * direction[0], y + distance * direction[1]);
        const map = (rises ? planeHeight.length : 0) + plane;
        this.add(layout.planes + map * input.columns * input.rows + cell, weight);
      }
      const newZone = escapes
        ? levels
        : lands
          ? 0
          : 1 + indexBelow(newZ / input.levelSpacing, levels - 1);
      if (newZone !== zone) {
        const [low, high] = [4 * Math.min(zone, newZone), 4 * Math.max(zone, newZone)];
        const slant =
          (input.countsActinic * weight) / Math.max(LEAST_CROSSING_COSINE, Math.abs(direction[2]));
        zones[low + Number(rises)] += weight;
        zones[high + Number(rises)] -= weight;
        zones[low + 3] += slant;
        zones[high + 3] -= slant;
      }
      x += Math.min(freePath, toEdge) * direction[0];
      y += Math.min(freePath, toEdge) * direction[1];
      [z, height, zone] = [newZ, newHeight, newZone];

      let kept = 1;
      if (collides) {
        const component = choose(
          input.componentStart,
          input.componentCumulative,
          material,
          forChoice,
        );
        const cosine = sampleCosine(input, input.componentPhase[component], forCosine);
        direction = deflected(direction, cosine, turns);
        kept = input.singleScatteringAlbedo[material];
      } else if (lands) {
        [direction, kept] = reflect(input, groundAt(input, x, y), direction, forCosine, turns);
        if (input.mapsAbsorption) this.add(layout.surface + this.cellAt(x, y), weight * (1 - kept));
      } else if (escapes) {
        zones[4 * zone + 2] += weight;
        visit?.(x, y, z, weight);
        return FATE.reflected;
      } else {
        layer += rises ? 1 : -1;
        material = choose(materialStart, materialCumulative, layer, forChoice);
      }
      zones[4 * zone + 2] += weight * (1 - kept);
      weight *= kept;
      if (weight > 0 && weight < input.weightThreshold && (collides || lands))
        weight = draws.at(step, 1)[0] < input.survivalChance ? weight / input.survivalChance : 0;
      visit?.(x, y, z, weight);
      if (!(weight > 0)) return lands ? FATE.surface : FATE.atmosphere;
    }
    this.add(FATE.unfinished, weight);
    return FATE.unfinished;
  }

  /** Moves the tallies of a batch of `photons` to the output. */
  closeBatch(photons: number, { sum, squares }: ForwardOutput): void {
    const { zones } = this;
    tallyZones(this.input, zones, (index, weight) => this.add(index, weight));
    for (const [index, weight] of this.tally) {
      sum[index] += weight;
      squares[index] += (weight * weight) / photons;
    }
    this.tally.clear();
    zones.fill(0);
  }
}

export const forwardPhotons = defineKernel<ForwardInput, ForwardOutput>({
  name: "forwardPhotons",
  allocate(input) {
    const { length } = tallyLayout(input);
    return { sum: allocate([length]), squares: allocate([length]) };
  },
  js(input, output) {
    const tracer = new PhotonTracer(input);
    for (let batch = 0; batch < batchCount(input); batch++) {
      const photons = photonsIn(input, batch);
      for (let photon = 0; photon < photons; photon++) tracer.trace(batch, photon);
      tracer.closeBatch(photons, output);
    }
  },
  tfjs: () => import("./tfjs.js"),
  cases: async () => (await import("./cases.js")).cases,
});
