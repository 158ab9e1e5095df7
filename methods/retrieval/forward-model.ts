// Runs the forward model at a state, and gathers its derivatives by the state vector.
import type { forward_model_agenda } from "../../agendas/index.js";
import {
  InputError,
  RunError,
  tensor,
  type Entry,
  type MethodContext,
} from "../../engine/index.js";
import { firstNonFinite, sameItems } from "../../engine/math/arrays.js";
import {
  buildSparse,
  eachInRow,
  isIdentity,
  sparseDiagonal,
  sparseFromDense,
  sparseTransposed,
} from "../../engine/math/sparse-algebra.js";
import { rowCount, sparseProduct, type SparseMatrix } from "../../engine/math/sparse.js";
import { HeldResults } from "../../engine/workspace/cache.js";
import type { ValueOf } from "../../engine/workspace/variable.js";
import * as v from "../../variables/index.js";
import type { FactoredJacobian } from "../../variables/solvers/jacobian-columns.js";
import { differenceSteps, jacobianTargetsFor, slopesToCheck } from "./differencing.js";
import { applyMap, usedColumns, type AnyMap } from "./solver/linear-map.js";
import type { StateSpace } from "./solver/state.js";
import { stateJacobian, type Analytic, type Columns } from "./state-jacobian.js";
import { applyTargets } from "./targets/apply.js";
import { Calibration, type Calibrated } from "./targets/calibration.js";
import { physicalSlope } from "./targets/representation.js";

export type ForwardAgenda = ValueOf<typeof forward_model_agenda>;

export function emptyJacobian(rows = 0): v.Jacobian {
  return { blocks: [], dimensions: ["channel"], data: tensor([rows, 0]), unit: "1" };
}

/** The rms error allowed in a derivative from the spectrum's slope, as a share of the derivative. */
const MOST_SLOPE_ERROR = 0.01;

interface Run {
  readonly simulated: v.Measurement;
  readonly given: FactoredJacobian;
  readonly calibrated: Calibrated;
  /** For each target, the derivative of what it changed by its part of the state. */
  readonly slopes: readonly SparseMatrix[];
}

function byLevels({ given: { operator, ...given }, calibrated: { gain } }: Run): v.Jacobian {
  const whole = operator ? v.jacobianThrough(operator, given, given.dimensions) : given;
  return gain ? v.jacobianScaled(whole, gain) : whole;
}

export interface Linearised {
  readonly simulated: v.Measurement;
  readonly jacobian: AnyMap;
  /** The derivatives as the forward model gave them, such as by the atmosphere's levels, after any gain. */
  byLevels(): v.Jacobian;
}

export class ForwardModel {
  private hasRun = false;
  private readonly steps: (Float64Array | undefined)[];
  private readonly jacobianTargets: ReturnType<typeof jacobianTargetsFor>;
  private readonly calibration: Calibration;
  /** Cross sections and paths. There is nothing to gain while the temperature or pressure changes. */
  private readonly held?: HeldResults;

  constructor(
    private readonly agenda: ForwardAgenda,
    private readonly space: StateSpace,
    measured: Float64Array,
    private readonly context: MethodContext,
    /** Other variables for the agenda to see. */
    private readonly shown: readonly Entry[],
  ) {
    this.steps = differenceSteps(space.targets, agenda, context);
    this.jacobianTargets = jacobianTargetsFor(agenda, context);
    this.calibration = new Calibration(space.targets, measured);
    const changesAir = space.targets.some(
      ({ source }) =>
        source.kind === "profile" && [v.TEMPERATURE, v.AIR_DENSITY].includes(source.quantity),
    );
    if (!changesAir) this.held = new HeldResults();
  }

  /** The name under which the forward model differentiates by each target, if it does. */
  private get quantities(): (string | undefined)[] {
    return this.space.targets.map(({ source }, t) =>
      !this.steps[t] && "quantity" in source ? source.quantity : undefined,
    );
  }

  async linearise(state: Float64Array): Promise<Linearised> {
    const run = await this.run(
      state,
      this.quantities.flatMap((quantity) => quantity ?? []),
    );
    const jacobian = stateJacobian(
      run.simulated.values.length,
      this.analyticPart(run),
      await this.otherColumns(state, run),
    );
    if (!this.hasRun) {
      if (await this.dropsCoarseSlopes(state, jacobian)) return this.linearise(state);
      this.warnOfIdleTargets(jacobian);
    }
    this.hasRun = true;
    return { simulated: run.simulated, jacobian, byLevels: () => byLevels(run) };
  }

  async simulate(state: Float64Array): Promise<v.Measurement> {
    return (await this.run(state, [])).simulated;
  }

  private async run(state: Float64Array, quantities: readonly string[]): Promise<Run> {
    const {
      space: { targets },
      context,
    } = this;
    const values = this.space.physical(state);
    const applied = applyTargets(targets, values, quantities, context);
    const slopes = targets.map((target, t) => {
      const [outer, inner] = [applied.slopes[t], sparseDiagonal(physicalSlope(target, values[t]))];
      return outer ? sparseProduct(outer, inner) : inner;
    });
    const inputs = {
      jacobian_targets: this.jacobianTargets(quantities),
      measurement_jacobian: emptyJacobian(),
    };
    const { measurement_vector, measurement_jacobian: given } = await context.call(
      this.agenda,
      inputs,
      [...this.shown, ...applied.entries],
      this.held,
    );
    const calibrated = this.calibration.apply(measurement_vector.values, values);
    const bad = firstNonFinite(calibrated.values);
    if (bad >= 0)
      throw new RunError(`the forward model gave ${calibrated.values[bad]} for element ${bad}`);
    return {
      simulated: { ...measurement_vector, values: calibrated.values },
      given,
      calibrated,
      slopes,
    };
  }

  /**
   * A shift's derivative may come from the slope of the sampled spectrum, which is wrong if the samples
   * do not resolve it. One central difference tells, and such a target is differenced from then on.
   */
  private async dropsCoarseSlopes(state: Float64Array, jacobian: AnyMap): Promise<boolean> {
    const { space } = this;
    let isDropped = false;
    for (const { t, step, owners } of slopesToCheck(space.targets, this.steps, this.context)) {
      const [below, above] = [-1, 1].map((sign) =>
        space.moved(
          state,
          state.map((_, i) => sign * (step[i - space.offsets[t]] ?? 0)),
        ),
      );
      const predicted = applyMap(
        jacobian,
        above.map((x, i) => x - below[i]),
      );
      const [low, high] = [await this.simulate(below), await this.simulate(above)];
      const [misfit, size] = [step.map(() => 0), step.map(() => 0)];
      high.values.forEach((value, i) => {
        const change = value - low.values[i];
        misfit[owners?.[i] ?? 0] += (change - predicted[i]) ** 2;
        size[owners?.[i] ?? 0] += change ** 2;
      });
      if (misfit.every((own, element) => own < MOST_SLOPE_ERROR ** 2 * size[element])) continue;
      this.steps[t] = step;
      isDropped = true;
    }
    return isDropped;
  }

  /** The forward model's own Jacobian, if any target takes its derivatives from that. */
  private analyticPart({
    simulated,
    given,
    slopes,
    calibrated: { gain },
  }: Run): Analytic | undefined {
    const { quantities } = this;
    const { targets, offsets } = this.space;
    const blockOffsets = v.blockOffsets(given.blocks);
    const owners = given.blocks.map(({ quantity }) => quantities.indexOf(quantity));
    targets.forEach((target, t) => {
      if (quantities[t] === undefined) return;
      const [block, hint] = [
        given.blocks[owners.indexOf(t)],
        "Give the target a step, for finite differences.",
      ];
      if (!owners.includes(t))
        throw new InputError(`forward_model_agenda gave no Jacobian for ${target.name}`, { hint });
      if (v.blockWidth(block) !== rowCount(slopes[t]))
        throw new InputError(
          `the Jacobian for ${target.name} has ${v.blockWidth(block)} columns, not ${rowCount(slopes[t])}`,
          { hint },
        );
    });
    if (owners.every((owner) => owner < 0)) return undefined;
    const width = blockOffsets[owners.length];
    const rows = given.operator?.columns ?? simulated.values.length;
    if (!sameItems(given.data.shape, [rows, given.sparse ? 0 : width]))
      throw new InputError(
        `measurement_jacobian is ${given.data.shape.join(" x ")}, not ${simulated.values.length} x ${width}`,
      );
    const chain = buildSparse(width, offsets[targets.length], (sum, row) => {
      const block = blockOffsets.findIndex((offset) => offset > row) - 1;
      const t = owners[block];
      if (t >= 0)
        eachInRow(slopes[t], row - blockOffsets[block], (column, value) =>
          sum.add(offsets[t] + column, value),
        );
    });
    return { given, chain, gain };
  }

  /** The columns of gains, baselines and finite differences. */
  private async otherColumns(
    state: Float64Array,
    { simulated, slopes, calibrated }: Run,
  ): Promise<Columns[]> {
    const { targets, offsets } = this.space;
    const parts: Columns[] = [];
    for (const [t, { prior }] of targets.entries()) {
      const [step, exact] = [this.steps[t], calibrated.columns[t]];
      const matrix = step
        ? await this.differences(state, offsets[t], step, simulated.values.length)
        : exact && (isIdentity(slopes[t]) ? exact : sparseProduct(exact, slopes[t]));
      parts.push({ width: prior.length, matrix });
    }
    return parts;
  }

  /** Central differences, which stop at a bound. */
  private async differences(
    state: Float64Array,
    offset: number,
    step: Float64Array,
    length: number,
  ): Promise<SparseMatrix> {
    const rows = tensor([step.length, length]);
    for (const [i, size] of step.entries()) {
      const [below, above] = [-size, size].map((change) =>
        this.space.moved(
          state,
          state.map((_, j) => (j === offset + i ? change : 0)),
        ),
      );
      const span = above[offset + i] - below[offset + i];
      if (span === 0)
        throw new InputError(`the step of ${this.space.describe(offset + i)} is lost in rounding`);
      const [low, high] = [
        (await this.run(below, [])).simulated.values,
        (await this.run(above, [])).simulated.values,
      ];
      if (low.length !== length || high.length !== length)
        throw new InputError(`${this.space.describe(offset + i)} changes the measurement's length`);
      rows.data.set(
        high.map((value, j) => (value - low[j]) / span),
        i * length,
      );
    }
    return sparseTransposed(sparseFromDense(rows));
  }

  private warnOfIdleTargets(jacobian: AnyMap): void {
    const { targets, offsets } = this.space;
    const isUsed = usedColumns(jacobian);
    targets.forEach(({ name, source }, t) => {
      // A period matters only once its sinusoid has an amplitude.
      if (source.kind !== "period" && !isUsed.subarray(offsets[t], offsets[t + 1]).includes(1))
        this.context.warn(`the forward model does not depend on ${name}`);
    });
  }
}
