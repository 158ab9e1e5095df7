// Finite differences for the Jacobian targets that a solver of a medium cannot give analytically.
import type { MethodContext } from "../../engine/index.js";
import { allocate, extent, tensor, type Tensor } from "../../engine/math/arrays.js";
import { trapezoidWeights } from "../../engine/math/trapezoid.js";
import * as v from "../../variables/index.js";
import { planckSlope } from "../../variables/optics/planck.js";
import { levelShares, movedGround, type LevelShare } from "../optics/index.js";
import { isLimb } from "./estimates.js";
import {
  blocksOf,
  radianceOutputs,
  tilted,
  type MediumInputs,
  type RadianceOutputs,
} from "./jacobian.js";
import { percent } from "./parts.js";

/** How far each kind of target is moved. */
interface Steps {
  /** An optical depth along the views. The error of a difference is about this. */
  readonly depth: number;
  /** A share of an albedo's range, or of any other value of the ground's. */
  readonly surface: number;
  /** Degrees, for views of the limb and for any other. */
  readonly pointing: readonly [number, number];
}

const EXACT: Steps = { depth: 1e-5, surface: 1e-6, pointing: [5e-4, 5e-4] };
/**
 * Steps that are large enough to rise above random noise. A second step, twice as long, cancels the
 * error from curvature.
 */
const NOISY: Steps = { depth: 0.1, surface: 0.05, pointing: [0.01, 1] };
/** The path of a limb view through a layer, over its thickness. */
const LIMB_AIRMASS = 100;

/** The inputs with a target moved by `times` its step. */
interface Trial {
  readonly inputs: (times: number) => Partial<MediumInputs>;
  /** [frequency]. Zero where the target has no effect. */
  readonly step: Float64Array;
}

/** The step that changes the optical depth by `depth`, or less if a coefficient would otherwise halve. */
function stepFor(
  medium: v.ScatteringMedium,
  { changes }: v.MediumDerivative,
  shares: readonly LevelShare[],
  depth: number,
): Float64Array {
  const thickness = trapezoidWeights(medium.altitude);
  return medium.frequency.map((_, f) => {
    let [size, up, down] = [0, Infinity, Infinity];
    const limit = (value: number, slope: number): void => {
      if (slope < 0) up = Math.min(up, value / -slope / 2);
      if (slope > 0) down = Math.min(down, value / slope / 2);
    };
    for (const { level, share } of shares) {
      const at = level * medium.frequency.length + f;
      let [absorbed, scattered] = [0, 0];
      for (const { component, extinction, scattering } of changes) {
        const base = medium.components[component];
        const toScatter = share * (scattering?.data[at] ?? 0);
        const toAbsorb = share * extinction.data[at] - toScatter;
        limit(base.scattering.data[at], toScatter);
        limit(base.extinction.data[at] - base.scattering.data[at], toAbsorb);
        absorbed += toAbsorb;
        scattered += toScatter;
      }
      size += thickness[level] * (Math.abs(absorbed) + Math.abs(scattered));
    }
    const room = Math.max(up, down) > 0 ? Math.max(up, down) : Infinity;
    const step = Math.min(depth / size, room) * (up >= down ? 1 : -1);
    return Number.isFinite(step) ? step : 0;
  });
}

function moved(
  base: Tensor,
  slope: Tensor | undefined,
  shares: readonly LevelShare[],
  step: Float64Array,
  times: number,
): Tensor {
  if (!slope) return base;
  const data = base.data.slice();
  for (const { level, share } of shares)
    for (let f = 0, at = level * step.length; f < step.length; f++, at++)
      data[at] += times * step[f] * share * slope.data[at];
  return tensor(base.shape, data);
}

/** For one column: a change of the coefficients, and one of the Planck radiances. */
function profileTrials(
  medium: v.ScatteringMedium,
  derivative: v.MediumDerivative,
  shares: readonly LevelShare[],
  depth: number,
): Trial[] {
  const { thermal, frequency } = medium;
  const step = stepFor(medium, derivative, shares, depth);
  const withMatter = (times: number): Partial<MediumInputs> => {
    const components = [...medium.components];
    for (const { component, extinction, scattering } of derivative.changes) {
      const base = components[component];
      components[component] = {
        ...base,
        extinction: moved(base.extinction, extinction, shares, step, times),
        scattering: moved(base.scattering, scattering, shares, step, times),
      };
    }
    return { scattering_medium: { ...medium, components } };
  };
  const trials = step.some(Boolean) ? [{ inputs: withMatter, step }] : [];
  if (!thermal || !derivative.planck || shares.length === 0) return trials;
  // Radiance is linear in the Planck function, so any step is exact.
  const kelvin = frequency.map(() => 10);
  const warmed = (times: number): Partial<MediumInputs> => {
    const levels = moved(thermal.levels, derivative.planck, shares, kelvin, times);
    return { scattering_medium: { ...medium, thermal: { ...thermal, levels } } };
  };
  return [...trials, { inputs: warmed, step: kelvin }];
}

function surfaceTrial(
  inputs: MediumInputs,
  quantity: string,
  size: number,
  context: MethodContext,
): Trial {
  const { scattering_medium: medium } = inputs;
  const { frequency, thermal, surface } = medium;
  const { step } = movedGround(inputs, quantity, context, size);
  const temperature = surface?.temperature ?? 0;
  const warms = thermal && quantity === v.SURFACE_TEMPERATURE;
  return {
    step: frequency.map(() => step),
    inputs: (times) => ({
      surface_reflection: movedGround(inputs, quantity, context, times * size).reflection,
      scattering_medium: {
        ...medium,
        surface: surface && { ...surface, stated: undefined },
        thermal: warms
          ? {
              ...thermal,
              surface: thermal.surface.map(
                (own, f) => own + times * step * planckSlope(frequency[f], temperature),
              ),
            }
          : thermal,
      },
    }),
  };
}

/**
 * If one side of a central difference is this many times the other, its view has crossed the
 * horizon.
 */
const JUMP = 30;

/** A derivative of every radiance, and the most that random noise may put into each. */
interface Derivative {
  readonly slope: Float64Array;
  readonly noise: Float64Array;
}

class Differencer {
  private readonly steps: Steps;

  constructor(
    private readonly inputs: MediumInputs,
    private readonly base: v.SpectralRadiance,
    private readonly solve: (changed: Partial<MediumInputs>) => Promise<Float64Array>,
    private readonly context: MethodContext,
  ) {
    this.steps = base.standardError ? NOISY : EXACT;
  }

  private seesLimb(observer: v.Observer): boolean {
    const { ellipsoid } = this.inputs.scattering_medium;
    return ellipsoid !== undefined && isLimb(observer, ellipsoid.equatorialRadius);
  }

  private async column(trials: readonly Trial[]): Promise<Derivative> {
    const { data, standardError } = this.base;
    const [, count, stokes] = data.shape;
    const [slope, noise] = [0, 1].map(() => new Float64Array(data.data.length));
    for (const { inputs, step } of trials) {
      const once = await this.solve(inputs(1));
      const twice = standardError && (await this.solve(inputs(2)));
      data.data.forEach((value, i) => {
        const size = step[Math.floor(i / stokes) % count];
        if (size === 0) return;
        slope[i] += (twice ? (4 * once[i] - twice[i] - 3 * value) / 2 : once[i] - value) / size;
        // The root of the summed squares of that formula's weights.
        if (standardError) noise[i] += (Math.sqrt(6.5) * standardError.data[i]) / Math.abs(size);
      });
    }
    return { slope, noise };
  }

  async profile(derivative: v.MediumDerivative): Promise<Derivative[]> {
    const { scattering_medium: medium, ray_path_observers: observers } = this.inputs;
    const isSlant = this.steps === NOISY && observers.some((one) => this.seesLimb(one));
    const depth = this.steps.depth / (isSlant ? LIMB_AIRMASS : 1);
    const shares = levelShares(derivative, medium.altitude);
    const columns = [];
    for (let column = 0; column < derivative.altitude.length; column++) {
      const own = shares.filter((share) => share.column === column);
      columns.push(await this.column(profileTrials(medium, derivative, own, depth)));
    }
    return columns;
  }

  surface(quantity: string): Promise<Derivative> {
    return this.column([surfaceTrial(this.inputs, quantity, this.steps.surface, this.context)]);
  }

  async pointing(): Promise<Derivative> {
    const { ray_path_observers: observers } = this.inputs;
    const { data, standardError } = this.base;
    const steps = observers.map((observer) => this.steps.pointing[this.seesLimb(observer) ? 0 : 1]);
    const beside = (side: number): Promise<Float64Array> =>
      this.solve({
        ray_path_observers: observers.map((one, ray) => tilted(one, side * steps[ray])),
      });
    const [before, after] = [await beside(-1), await beside(1)];
    const stepAt = (i: number): number => steps[Math.floor((i * observers.length) / after.length)];
    const slope = data.data.map((value, i) => {
      const [lesser, greater] = [value - before[i], after[i] - value].sort(
        (a, b) => Math.abs(a) - Math.abs(b),
      );
      const jumps = !standardError && Math.abs(greater) > JUMP * Math.abs(lesser);
      return (jumps ? lesser : (lesser + greater) / 2) / stepAt(i);
    });
    const noise = slope.map((_, i) => ((standardError?.data[i] ?? 0) * Math.SQRT1_2) / stepAt(i));
    return { slope, noise };
  }
}

function warnOfNoise(
  quantity: string,
  columns: readonly Derivative[],
  { warn }: Pick<MethodContext, "warn">,
): void {
  const largest = (part: keyof Derivative): number =>
    Math.max(...columns.map((column) => extent(column[part].map(Math.abs))[1]));
  const share = largest("noise") / largest("slope");
  if (!(share > 0.01)) return;
  warn(
    `the Jacobian by ${quantity} is a difference of Monte Carlo results, whose noise may ` +
      `${share < 1 ? `reach ${percent(share)} of` : "exceed"} its largest value. Use more photons, or another solver`,
    `noise in the Jacobian by ${quantity}`,
  );
}

/** The outputs for all of `jacobian_targets`, of which the solver cannot give the `others`. */
export async function withDifferences(
  inputs: MediumInputs,
  others: readonly v.JacobianTarget[],
  solve: (changed: Partial<MediumInputs>) => Promise<RadianceOutputs>,
  context: MethodContext,
): Promise<RadianceOutputs> {
  const { jacobian_targets: targets } = inputs;
  const blocks = blocksOf(inputs, context);
  const own = await solve({ jacobian_targets: targets.filter((one) => !others.includes(one)) });
  const { spectral_radiance: base, spectral_radiance_jacobian: analytic } = own;
  const radiance = async (changed: Partial<MediumInputs>): Promise<Float64Array> =>
    (await solve({ ...changed, jacobian_targets: [] })).spectral_radiance.data.data;
  const differencer = new Differencer(inputs, base, radiance, context);
  const slopes: Float64Array[] = [];
  let nextAnalytic = 0;
  for (const [i, block] of blocks.entries()) {
    const { quantity } = block;
    if (!others.includes(targets[i])) {
      const rows = v.jacobianBlock(analytic, nextAnalytic++);
      rows[0].forEach((_, column) => slopes.push(Float64Array.from(rows, (row) => row[column])));
      continue;
    }
    const columns =
      "changes" in block
        ? await differencer.profile(block)
        : [
            await (quantity === v.POINTING
              ? differencer.pointing()
              : differencer.surface(quantity)),
          ];
    warnOfNoise(quantity, columns, context);
    slopes.push(...columns.map(({ slope }) => slope));
  }
  const jacobian = allocate([base.data.data.length, slopes.length], "a Jacobian");
  slopes.forEach((slope, column) =>
    slope.forEach((value, row) => (jacobian[row * slopes.length + column] = value)),
  );
  const labelled = radianceOutputs(
    base.observers,
    base.frequency,
    base.data.data,
    blocks,
    jacobian,
  );
  return { ...own, spectral_radiance_jacobian: labelled.spectral_radiance_jacobian };
}
