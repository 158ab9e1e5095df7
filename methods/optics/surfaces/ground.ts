// The one ground of a scene, from the several variables that can describe it, and its Jacobian targets.
import { InputError, type MethodContext } from "../../../engine/index.js";
import { extent } from "../../../engine/math/arrays.js";
import { nanometres } from "../../../engine/math/units.js";
import * as v from "../../../variables/index.js";
import { refuseTarget, type ScalarTargets } from "../targets.js";
import { modelTargets, reflectionOf, type SurfaceConditions } from "./define.js";
import { emissivityAt, surfaceOpticsOf } from "./views.js";

type Context = Pick<MethodContext, "registry" | "warn">;

const ROUNDING = 1e-9;
/** nm. At shorter wavelengths the ground matters for the sunlight that it reflects. */
const SOLAR_RANGE = 5000;
const BLACK: v.Reflection = { type: "lambertian", albedo: 0 };

/** The targets that are one number, labelled with the altitude of the ground or of an observer. */
export function scalarTargets(
  surface: v.Surface | undefined,
  ground: number,
  observer: number,
  context: Pick<MethodContext, "registry">,
): ScalarTargets {
  const own = [...modelTargets(surface, context)].map(([name, { unit }]) => [name, unit] as const);
  return new Map(
    [...v.SCALAR_TARGET_UNITS, ...own].map(([name, unit]) => [
      name,
      { unit, label: name === v.POINTING ? observer : ground },
    ]),
  );
}

export const isBlack = (surface: v.Surface): boolean => "albedo" in surface && surface.albedo === 0;

/**
 * Whether two descriptions of the ground agree. They must have the same emissivity. Unless only an
 * emissivity was stated, they must also both be mirrors or both be diffuse.
 */
export function agrees(
  stated: v.StatedGround,
  reflection: v.Reflection,
  frequency: Float64Array,
): boolean {
  const views = [180, 120].map((zenith): v.Observer => ({ pos: [0, 0, 0], los: [zenith, 0] }));
  try {
    const [a, b] = [stated.reflection, reflection].map((one) =>
      surfaceOpticsOf(one, views, frequency),
    );
    const isShapeAlike =
      stated.emissivity !== undefined ||
      isBlack(reflection) ||
      a.skyViews.length === b.skyViews.length;
    const differs = (f: number): boolean =>
      [0, 1].some((ray) =>
        [0, 1].some(
          (s) => Math.abs(emissivityAt(a, ray, f, s) - emissivityAt(b, ray, f, s)) > ROUNDING,
        ),
      );
    return isShapeAlike && !frequency.some((_, f) => differs(f));
  } catch (error) {
    // A table that does not reach these frequencies.
    if (error instanceof InputError) return false;
    throw error;
  }
}

export function warnOfTwoGrounds(
  { emissivity }: Pick<v.StatedGround, "emissivity">,
  used: "stated" | "surface_reflection",
  { warn }: Pick<MethodContext, "warn">,
): void {
  const other =
    emissivity === undefined
      ? "surface_optics_agenda"
      : `the emissivity ${emissivity} of surface_field`;
  const name = used === "stated" ? other : used;
  warn(
    `${other} and surface_reflection describe different grounds, and this solver uses ${name}. Set only one of them`,
    `two grounds: ${used}, ${emissivity === undefined}`,
  );
}

function isSunlit(sun: v.Sun | undefined, frequency: Float64Array): boolean {
  return sun !== undefined && nanometres(extent(frequency)[1]) < SOLAR_RANGE;
}

/** For a ground of which only the emissivity is stated. */
export function warnOfDefaultMirror(
  sun: v.Sun | undefined,
  frequency: Float64Array,
  { warn }: Pick<MethodContext, "warn">,
): void {
  if (!isSunlit(sun, frequency)) return;
  warn(
    "a ground with only an emissivity is a mirror, so no view sees the sunlight that it reflects. " +
      "For land, set surface_reflection or make surface_optics_agenda lambertian",
  );
}

export interface GroundInputs {
  readonly scattering_medium: v.ScatteringMedium;
  readonly surface_reflection: v.Surface | undefined;
  readonly sun?: v.Sun | undefined;
}

function conditionsOf({ frequency, surface }: v.ScatteringMedium): SurfaceConditions {
  return { frequency, temperature: surface?.temperature };
}

function surfaceOf(
  { scattering_medium: medium, surface_reflection: given, sun }: GroundInputs,
  context: Context,
): v.Surface {
  const { frequency, surface } = medium;
  const stated = surface?.stated;
  if (given) {
    if (!stated || agrees(stated, reflectionOf(given, conditionsOf(medium), context), frequency))
      return given;
    // Files written for 0.1.0 set a black ground beside an agenda only to satisfy the solver, so
    // the agenda wins.
    const yields = isBlack(given) && stated.emissivity === undefined;
    warnOfTwoGrounds(stated, yields ? "stated" : "surface_reflection", context);
    return yields ? stated.reflection : given;
  }
  if (stated?.emissivity !== undefined) warnOfDefaultMirror(sun, frequency, context);
  if (stated) return stated.reflection;
  if (surface && !isSunlit(sun, frequency)) return BLACK;
  throw new InputError("the ground is needed, but surface_reflection is not set", {
    hint: "Set it, as in { type: lambertian, albedo: 0.3 }.",
  });
}

/** The ground under a medium. If two variables describe it differently, a warning says which counts. */
export function groundOf(inputs: GroundInputs, context: Context): v.Reflection {
  return reflectionOf(surfaceOf(inputs, context), conditionsOf(inputs.scattering_medium), context);
}

/** A reflection after a target has changed by `step`. */
export interface MovedGround {
  readonly reflection: v.Reflection;
  readonly step: number;
}

/** The usual change of a target, as a share of its value or of its unit. */
const STEP = 1e-6;

/** A share that is moved towards the middle of its range. */
function shifted(share: v.SpectralCurve, size: number): [v.SpectralCurve, number] {
  const step = (typeof share === "number" ? share : extent(share.values)[0]) > 0.5 ? -size : size;
  if (typeof share === "number") return [share + step, step];
  return [{ ...share, values: share.values.map((value) => value + step) }, step];
}

/** The surface with one of its targets changed a little. The ground's own Planck radiance is the caller's. */
export function movedSurface(
  surface: v.Surface,
  quantity: string,
  conditions: SurfaceConditions,
  context: Context,
  size = STEP,
): MovedGround {
  const key = modelTargets(surface, context).get(quantity)?.key;
  if (surface.type === "model" && key !== undefined) {
    const value = Number(surface.given[key]);
    const ahead = size * (Math.abs(value) || 1);
    const fault = context.registry
      .method(surface.method)
      .slots.get(key)
      ?.check?.(value + ahead);
    const step = fault ? -ahead : ahead;
    const moved = { ...surface, given: { ...surface.given, [key]: value + step } };
    return { reflection: reflectionOf(moved, conditions, context), step };
  }
  if (quantity === v.SURFACE_TEMPERATURE) {
    const { frequency, temperature = 0 } = conditions;
    const step = size * temperature;
    return {
      reflection: reflectionOf(surface, { frequency, temperature: temperature + step }, context),
      step,
    };
  }
  const reflection = reflectionOf(surface, conditions, context);
  if ("albedo" in reflection) {
    const [albedo, step] = shifted(reflection.albedo, size);
    return {
      reflection: { ...reflection, albedo },
      step: quantity === v.SURFACE_ALBEDO ? step : -step,
    };
  }
  if (reflection.type !== "rpv" || quantity !== v.SURFACE_ALBEDO)
    refuseTarget({ quantity }, `needs a ground with an albedo, but this one is ${reflection.type}`);
  const [rho_0, step] = shifted(reflection.rho_0, size);
  return { reflection: { ...reflection, rho_0 }, step };
}

/** The same for the ground under a medium. */
export function movedGround(
  inputs: GroundInputs,
  quantity: string,
  context: Context,
  size?: number,
): MovedGround {
  const conditions = conditionsOf(inputs.scattering_medium);
  if (quantity === v.SURFACE_TEMPERATURE && !conditions.temperature)
    refuseTarget({ quantity }, "needs a medium whose ground has a temperature");
  return movedSurface(surfaceOf(inputs, context), quantity, conditions, context, size);
}
