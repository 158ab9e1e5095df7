// What the solvers share to turn a medium's derivatives into a Jacobian.
import { InputError, type MethodContext } from "../../engine/index.js";
import { tensor } from "../../engine/math/arrays.js";
import { fingerprint } from "../../engine/workspace/fingerprint.js";
import * as v from "../../variables/index.js";
import { planckSlope } from "../../variables/optics/planck.js";
import {
  movedGround,
  requireEachOnce,
  scalarBlock,
  scalarTargets,
  type GroundInputs,
} from "../optics/index.js";

export interface MediumInputs extends GroundInputs {
  readonly ray_path_observers: readonly v.Observer[];
  readonly jacobian_targets: readonly v.JacobianTarget[];
}

export type RadianceOutputs = ReturnType<typeof radianceOutputs>;

const formOf = ({ per = "mixing_ratio", altitude, width }: v.JacobianTarget): string =>
  fingerprint([per, altitude, width]);

/** Each target's block of the Jacobian. That of a profile is the medium's derivative by it. */
export function blocksOf(
  inputs: MediumInputs,
  context: MethodContext,
): (v.JacobianBlock | v.MediumDerivative)[] {
  const { scattering_medium: medium, jacobian_targets: targets, ray_path_observers } = inputs;
  const [ground, observer] = [medium.altitude[0], ray_path_observers[0].pos[0]];
  const scalars = scalarTargets(inputs.surface_reflection, ground, observer, context);
  requireEachOnce(targets);
  return targets.map((target) => {
    const { quantity } = target;
    const scalar = scalars.get(quantity);
    if (scalar) return scalarBlock(target, scalar);
    const found = medium.derivatives.find((derivative) => derivative.quantity === quantity);
    if (found && formOf(found.target ?? { quantity }) === formOf(target)) return found;
    throw new InputError(
      `scattering_medium has no derivatives by ${quantity}${found ? " in this form" : ""}`,
      {
        argument: "jacobian_targets",
        hint: "Set jacobian_targets before scattering_mediumFromAtmosphere makes the medium.",
      },
    );
  });
}

/** The derivative of a reflection by a parameter: the sum of these reflections times their weights. */
export type ReflectionChange = readonly {
  readonly weight: number;
  readonly reflection: v.Reflection;
}[];

/** A change of the ground, which is one column of a Jacobian. */
export interface GroundDerivative {
  readonly reflection?: ReflectionChange;
  /** [frequency]: the derivative of its Planck radiance. */
  readonly planck?: Float64Array;
}

/** Each target's block of the Jacobian, and what the solver needs to fill it. */
export function targetsOf(
  inputs: MediumInputs,
  reflection: () => v.Reflection,
  context: MethodContext,
): { block: v.JacobianBlock; derivative: v.MediumDerivative | GroundDerivative }[] {
  const { scattering_medium: medium } = inputs;
  return blocksOf(inputs, context).map((block) => {
    if ("changes" in block) return { block, derivative: block };
    const { reflection: moved, step } = movedGround(inputs, block.quantity, context);
    const temperature = block.quantity === v.SURFACE_TEMPERATURE && medium.surface?.temperature;
    return {
      block,
      derivative: {
        reflection: [
          { weight: 1 / step, reflection: moved },
          { weight: -1 / step, reflection: reflection() },
        ],
        ...(temperature && {
          planck: medium.frequency.map((hertz) => planckSlope(hertz, temperature)),
        }),
      },
    };
  });
}

/** An observer whose zenith angle is greater by `offset` degrees. */
export function tilted({ pos, los: [zenith, azimuth] }: v.Observer, offset: number): v.Observer {
  const turned = zenith + offset;
  if (turned >= 0 && turned <= 180) return { pos, los: [turned, azimuth] };
  return { pos, los: [turned < 0 ? -turned : 360 - turned, (azimuth + 180) % 360] };
}

/** A polarised result has V too, which is zero. */
export const STOKES_COMPONENTS = 4;

/** Labels radiances [ray, frequency, stokes] and their derivatives, which have one more axis. */
export function radianceOutputs(
  observers: readonly v.Observer[],
  frequency: Float64Array,
  radiance: Float64Array,
  derivatives: readonly v.JacobianBlock[],
  jacobian: Float64Array,
): { spectral_radiance: v.SpectralRadiance; spectral_radiance_jacobian: v.Jacobian } {
  const shape = [
    observers.length,
    frequency.length,
    radiance.length / (observers.length * frequency.length),
  ];
  return {
    spectral_radiance: {
      observers,
      frequency,
      data: tensor(shape, radiance),
      quantity: "radiance",
    },
    spectral_radiance_jacobian: {
      blocks: derivatives.map(({ quantity, unit, altitude, thickness }) => ({
        quantity,
        unit,
        altitude,
        ...(thickness && { thickness }),
      })),
      dimensions: v.RADIANCE_DIMENSIONS,
      data: tensor([...shape, jacobian.length / radiance.length], jacobian),
      unit: v.RADIANCE_UNITS.radiance,
    },
  };
}
