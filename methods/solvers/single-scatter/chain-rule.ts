// From the derivatives by rows of coefficients to the columns of a Jacobian.
import { addScaled } from "../../../engine/math/dense.js";
import * as v from "../../../variables/index.js";
import { levelShares, type LevelShare } from "../../optics/index.js";
import type { GroundDerivative, ReflectionChange } from "../jacobian.js";
import { WANTS, type SightOutput } from "./kernel/signature.js";
import type { Block } from "../blocks.js";
import { rowCount, scatterersOf } from "./rows.js";

/** What diffuse light adds to the derivatives. A view is a Stokes component of a ray. */
export interface Gradient {
  /** [view, row, frequency] */
  readonly byExtinction: Float64Array;
  /** Adds the derivatives by a scatterer's coefficient to [row, frequency]. */
  addByScattering(sums: Float64Array, view: number, scatterer: number): void;
  /** Adds the derivatives by the amount of a reflection, times a weight, to [view, frequency]. */
  addByGround(sums: Float64Array, weight: number, reflection: v.Reflection): void;
}

interface Derivatives extends SightOutput {
  /** [view, scatterer, frequency] */
  readonly phase: Float64Array;
  /** [scatterer][frequency]: the share of scattering that was taken off the extinction. */
  readonly peaks?: readonly Float64Array[];
  readonly more?: Gradient;
  /** For each of `grounds`, [view, frequency]. */
  readonly byGround: readonly Float64Array[];
}

interface Profile {
  readonly firstColumn: number;
  readonly changes: v.MediumDerivative["changes"];
  readonly shares: readonly LevelShare[];
}

export class ChainRule {
  readonly width: number;
  readonly wants: number;
  readonly grounds: ReflectionChange[] = [];
  private readonly groundColumns: number[] = [];
  private readonly profiles: Profile[] = [];
  private readonly scatterers: readonly number[];
  private readonly rows: number;
  private sums = new Float64Array(0);
  private byScattering = new Float64Array(0);

  constructor(
    private readonly medium: v.ScatteringMedium,
    derivatives: readonly (v.MediumDerivative | GroundDerivative)[],
  ) {
    let width = 0;
    for (const derivative of derivatives) {
      if ("changes" in derivative) {
        const shares = levelShares(derivative, medium.altitude);
        this.profiles.push({ firstColumn: width, changes: derivative.changes, shares });
        width += v.blockWidth(derivative);
      } else {
        this.grounds.push(derivative.reflection ?? []);
        this.groundColumns.push(width++);
      }
    }
    this.width = width;
    this.scatterers = scatterersOf(medium);
    this.rows = rowCount(medium);
    const scatters = this.profiles.some(({ changes }) =>
      changes.some(
        ({ component, scattering }) => scattering && this.scatterers.includes(component),
      ),
    );
    this.wants = scatters ? WANTS.scattering : width > 0 ? WANTS.extinction : WANTS.nothing;
  }

  /** One view's Jacobian, [column, frequency]. The next call overwrites it. */
  columns(found: Derivatives, block: Block, ray: number, view: number): Float64Array {
    const { count } = block;
    const size = this.rows * count;
    if (this.byScattering.length !== size) {
      this.byScattering = new Float64Array(size);
      this.sums = new Float64Array(this.width * count);
    }
    const { sums, byScattering } = this;
    sums.fill(0);
    let byExtinction = found.byExtinction.subarray(view * size, (view + 1) * size);
    if (found.more)
      addScaled(
        (byExtinction = byExtinction.slice()),
        1,
        found.more.byExtinction.subarray(view * size, (view + 1) * size),
      );
    for (const profile of this.profiles) {
      for (const { component, extinction, scattering } of profile.changes) {
        this.add(profile, byExtinction, extinction.data, block);
        const scatterer = this.scatterers.indexOf(component);
        if (!scattering || scatterer < 0) continue;
        const phase = found.phase.subarray((view * this.scatterers.length + scatterer) * count);
        const peak = found.peaks?.[scatterer];
        for (let i = 0; i < size;) {
          for (let f = 0; f < count; f++, i++)
            byScattering[i] =
              phase[f] * found.bySource[ray * size + i] - (peak ? peak[f] * byExtinction[i] : 0);
        }
        found.more?.addByScattering(byScattering, view, scatterer);
        this.add(profile, byScattering, scattering.data, block);
      }
    }
    this.groundColumns.forEach((column, i) =>
      sums.set(found.byGround[i].subarray(view * count, (view + 1) * count), column * count),
    );
    return sums;
  }

  private add(
    { firstColumn, shares }: Profile,
    gradient: Float64Array,
    change: Float64Array,
    { start, count }: Block,
  ): void {
    const { sums } = this;
    for (const { level, column, share } of shares) {
      const to = (firstColumn + column) * count;
      const from = level * this.medium.frequency.length + start;
      for (let f = 0; f < count; f++)
        sums[to + f] += share * gradient[level * count + f] * change[from + f];
    }
  }
}
