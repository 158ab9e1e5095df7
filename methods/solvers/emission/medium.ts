// The atmosphere on the nodes that a set of rays shares. Its absorption is computed for one block
// of frequencies at a time.
import { formatNumber } from "../../../engine/format.js";
import { concatenate, extent } from "../../../engine/math/arrays.js";
import { intervalOf } from "../../../engine/math/grids.js";
import { scratchSource } from "../../../engine/math/reused-arrays.js";
import { sparseRow } from "../../../engine/math/sparse.js";
import * as v from "../../../variables/index.js";
import { repeated, TrackLocator } from "../../atmosphere/index.js";
import {
  shifted,
  warmingByLift,
  warnOfCaveats,
  type ColumnLayout,
  type MotionInputs,
  type Optics,
  type Scene,
} from "../../optics/index.js";
import { LEAST_SCATTERING } from "../parts.js";
import type { SolverContext } from "../solver.js";
import { arcsOf, type Arc } from "./arcs.js";
import { bendingLinks, followsPaths, type BendingInputs } from "./bending.js";
import { piecesOf } from "./cells.js";
import type { Backdrop } from "./ground.js";
import { LayerLinks, linksOf, profileLinks, type Links } from "./links.js";
import { Motion } from "./motion.js";
import { edgeCuts, nodesFor, type Nodes } from "./nodes.js";

export interface MediumInputs extends BendingInputs, MotionInputs {
  readonly frequency_grid: Float64Array;
  readonly spacing: number;
  /** Altitudes at which to end cells. */
  readonly breaks?: readonly number[];
  /** They tell which paths reach an observer by reflection from the ground. */
  readonly backdrops?: readonly Backdrop[];
}

/** The observer of each path that reaches one by way of the ground. */
function reflectedTo(backdrops: readonly Backdrop[]): Map<v.RayPath | undefined, v.Observer> {
  const observers = new Map<v.RayPath | undefined, v.Observer>();
  for (const { paths, ground } of backdrops) {
    ground?.rays.forEach((ray, i) => {
      const { skyPaths, sunlight, optics } = ground;
      const sky = Array.from(sparseRow(optics.skyWeights, i).column, (view) => skyPaths.at(view));
      for (const path of [...sky, sunlight?.paths[sunlight.view[i]]])
        observers.set(path, paths[ray].observer);
    });
  }
  return observers;
}

export interface FrequencyBlock {
  /** Where the block starts in the whole grid. */
  readonly first: number;
  readonly frequency: Float64Array;
  /**
   * [1 + layer, node, frequency]: the absorption coefficient, or for transmission the extinction,
   * and then its derivatives.
   */
  readonly absorption: Float64Array;
  /** Its first layer. */
  readonly coefficient: Float64Array;
}

/** 16 MiB. An absorption agenda holds a few tables of this size at once. */
const BLOCK_ABSORPTION_NUMBERS = 2 ** 21;
/** 64 MiB */
const BLOCK_RESULT_NUMBERS = 2 ** 23;
/** Blocks are whole multiples of this, which fills the vectors and spreads the cost of a call. */
const BLOCK_STEP = 64;

const tableSpace = scratchSource({ isZeroed: false });

export class Medium {
  readonly layout: ColumnLayout;
  readonly nodes: Nodes;
  readonly motion?: Motion;
  /** K, at the kernel's nodes. In moving air, each Doppler shift has its own copy of the nodes. */
  readonly temperature: Float64Array;
  links: Links = linksOf([], 0, 0);
  /**
   * The derivatives that the kernel's table has beyond the scene's. Each is zero, or the
   * coefficient itself.
   */
  private readonly extraLayers: ("zero" | "coefficient")[] = [];
  private readonly arcs = new Map<v.RayPath, Arc[]>();
  /** Altitudes at which the absorption has turned out to need a node. */
  private missed: readonly number[] = [];
  /** For each component that scatters, its greatest coefficient at each altitude of the nodes. */
  private readonly scattering = new Map<string, Float64Array>();

  /**
   * Does `work` in the medium for `paths`, which must include every path that it will follow. If
   * the absorption turns out to have kinks or soft edges between the nodes, it starts again with more.
   */
  static async along<Result>(
    paths: readonly v.RayPath[],
    inputs: MediumInputs,
    scene: Scene,
    context: SolverContext,
    work: (medium: Medium) => Promise<Result>,
  ): Promise<Result> {
    for (let added: readonly number[] = []; ;) {
      const medium = await new Medium(inputs, scene, paths, context, added).linked();
      const result = await work(medium);
      if (medium.missed.length === 0) return result;
      added = [...added, ...medium.missed];
    }
  }

  private constructor(
    private readonly inputs: MediumInputs,
    private readonly scene: Scene,
    paths: readonly v.RayPath[],
    readonly context: SolverContext,
    private readonly added: readonly number[],
  ) {
    const { atmospheric_field: field, breaks = [], backdrops = [] } = inputs;
    const locator = field.track && new TrackLocator(field.track);
    for (const path of paths) this.arcs.set(path, arcsOf(path, locator?.anglesAlong(path)));
    this.layout = scene.layout;
    const kinks = [...scene.kinks, ...breaks, ...added];
    const nodes = (this.nodes = nodesFor(field, [...this.arcs.values()], kinks, inputs.spacing));
    const observers = inputs.observer_velocity && reflectedTo(backdrops);
    this.motion = Motion.of(
      inputs,
      scene.quantities,
      nodes,
      paths,
      (path) => piecesOf(this.arcsOf(path), nodes),
      (path) => observers?.get(path) ?? path.observer,
    );
    const { temperature } = nodes.air;
    this.temperature = this.motion ? repeated(temperature, this.motion.copies) : temperature;
  }

  private async linked(): Promise<this> {
    const { nodes, layout, inputs, motion } = this;
    const own = new Map(
      layout.profiles.map((profile) => {
        const { quantity } = profile.target;
        return [quantity, profileLinks(profile, nodes, Number(quantity === v.TEMPERATURE))];
      }),
    );
    const layers = this.scene.quantities.map((quantity) => own.get(quantity) ?? new LayerLinks());
    const lift = layers[this.scene.quantities.indexOf(v.LEVEL_ALTITUDE)] as LayerLinks | undefined;
    if (
      lift &&
      followsPaths(
        inputs,
        layout.profiles.map(({ target }) => target),
      )
    ) {
      const bending = await bendingLinks(own, nodes, inputs, this.context);
      bending.lift.forEach((...link) => lift.add(...link));
      layers.push(bending.scale);
      this.extraLayers.push("coefficient");
    }
    if (lift) {
      const [warmed, warming] = [
        new LayerLinks(1),
        warmingByLift(inputs.atmospheric_field, nodes.altitude),
      ];
      lift.forEach((node, column, weight) => warmed.add(node, column, weight * warming[node]));
      layers.push(warmed);
      this.extraLayers.push("zero");
    }
    this.links = linksOf(motion?.links(layers) ?? layers, this.temperature.length, layout.columns);
    return this;
  }

  arcsOf(path: v.RayPath): readonly Arc[] {
    const arcs = this.arcs.get(path);
    if (!arcs) throw new RangeError("the medium was not made for this path");
    return arcs;
  }

  /** The integral along a path of a value at the nodes of one column, roughly. */
  integral(path: v.RayPath, values: Float64Array): number {
    return piecesOf(this.arcsOf(path), this.nodes).reduce((sum, { arc, from, to }) => {
      const slab = intervalOf(this.nodes.bounds, arc.altitude((from + to) / 2));
      return sum + (to - from) * values[2 * slab + 1];
    }, 0);
  }

  /**
   * Calls `visit` for each block of frequencies. A block's tables are valid only during its visit.
   * `resultNumbers` is how many numbers a visit allocates per frequency.
   */
  async forEachBlock(resultNumbers: number, visit: (block: FrequencyBlock) => void): Promise<void> {
    const { scene, nodes, motion } = this;
    const grid = this.inputs.frequency_grid;
    const observers = Array.from(this.arcs.keys(), ({ observer }) => observer);
    const tableNumbers = this.temperature.length * (1 + this.links.targetWarming.length);
    const fitting = Math.min(
      BLOCK_ABSORPTION_NUMBERS / tableNumbers,
      BLOCK_RESULT_NUMBERS / resultNumbers,
    );
    const size = BLOCK_STEP * Math.max(1, Math.floor(fitting / BLOCK_STEP));
    for (let first = 0; first < grid.length; first += size) {
      const frequency = size >= grid.length ? grid : grid.slice(first, first + size);
      const tables: Float64Array[] = [];
      for (const speed of motion?.speeds ?? [0]) {
        const optics = await scene.opticsAt(nodes.air, shifted(frequency, speed));
        warnOfCaveats(optics.gas.caveats, observers, this.context);
        const table = this.tableOf(optics);
        if (this.missesNodes(optics, table, frequency)) return;
        if (!scene.onlyDims) this.noteScattering(optics, frequency.length);
        tables.push(table);
      }
      const absorption = motion?.table(tables, frequency, this.context) ?? tables[0];
      const coefficient = absorption.subarray(0, this.temperature.length * frequency.length);
      visit({ first, frequency, absorption, coefficient });
      if (size < grid.length)
        this.context.progress({
          label: "frequencies",
          done: first + frequency.length,
          total: grid.length,
        });
    }
    scene.warnOfIdleTargets();
    this.warnOfScattering();
  }

  private missesNodes(
    { gas: { kinks = [] } }: Optics,
    table: Float64Array,
    frequency: Float64Array,
  ): boolean {
    const { nodes, added, scene } = this;
    const [bottom, top] = extent(nodes.bounds);
    const isNew = (z: number): boolean =>
      z > bottom && z < top && !nodes.bounds.includes(z) && !added.includes(z);
    this.missed = kinks.filter(isNew);
    if (this.missed.length === 0 && !scene.onlyDims)
      this.missed = edgeCuts(nodes, table, frequency).filter(isNew);
    return this.missed.length > 0;
  }

  private tableOf(optics: Optics): Float64Array {
    // Moving air holds several tables at once.
    const table = this.scene.summed(optics, this.motion ? undefined : tableSpace);
    if (this.extraLayers.length === 0) return table;
    const { length } = optics.components[0].extinction;
    const extra = this.extraLayers.map((kind) =>
      kind === "zero" ? new Float64Array(length) : table.subarray(0, length),
    );
    return concatenate([table, ...extra]);
  }

  private noteScattering({ components }: Optics, count: number): void {
    for (const { name, scattering } of components) {
      if (!scattering) continue;
      const before = this.scattering.get(name);
      const most = this.nodes.altitude.map((_, node) =>
        Math.max(
          before?.[node] ?? 0,
          extent(scattering.subarray(node * count, (node + 1) * count))[1],
        ),
      );
      this.scattering.set(name, most);
    }
  }

  private warnOfScattering(): void {
    if (this.scattering.size === 0) return;
    const all = [...this.scattering.values()];
    const sum = this.nodes.altitude.map((_, node) => all.reduce((to, one) => to + one[node], 0));
    const [, depth] = extent([...this.arcs.keys()].map((path) => this.integral(path, sum)));
    if (!(depth > LEAST_SCATTERING)) return;
    const names = this.scene.matter
      .map(({ name }) => name)
      .filter((name) => this.scattering.has(name));
    this.context.omits(
      "particle_scattering",
      `the scattering by ${names.join(", ")}, an optical depth of up to ${formatNumber(depth, 2)} along a ray, and counts only the absorption`,
    );
  }
}
