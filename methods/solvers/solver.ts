// A solver declares the parts of a scene that it follows. Any other part that matters draws a
// warning or an error.
import { formatQuantity } from "../../engine/format.js";
import {
  defineMethod,
  InputError,
  type Method,
  type MethodContext,
  type Preview,
  type Slot,
  type Variable,
} from "../../engine/index.js";
import type { MethodDeclaration } from "../../engine/workspace/method.js";
import type { Registry } from "../../engine/workspace/registry.js";
import { mapRecord } from "../../engine/workspace/values.js";
import * as v from "../../variables/index.js";
import {
  inBalance,
  modelTargets,
  refuseTarget,
  warnOfCaveats,
  windComponentOf,
  withMediator,
} from "../optics/index.js";
import { standing } from "../path/index.js";
import { withDifferences } from "./differences.js";
import { overSunlight, reflectingGround } from "./estimates.js";
import type { MediumInputs, RadianceOutputs } from "./jacobian.js";
import { coversViews, solveShifted, type ViewInputs } from "./moving-views.js";
import { PARTS, type Part, type PartName, type SolverKind } from "./parts.js";

/** `surface` is any number that belongs to the ground. */
export type TargetKind = "profile" | "surface" | "pointing";

export interface Capabilities {
  /** In messages and the manual's table, as in "discrete ordinates". */
  readonly title: string;
  readonly kind: SolverKind;
  /** With an argument `polarised`, polarisation counts only while that is set. */
  readonly uses: readonly PartName[];
  /** Omissions whose size only the run knows. It reports them by `context.omits`. */
  readonly measures?: readonly PartName[];
  /** Parts that other solvers refuse, and that this one only warns of. */
  readonly tolerates?: readonly PartName[];
  /** Parts that have no bearing on what it computes. */
  readonly unaffectedBy?: readonly PartName[];
  /**
   * The targets that `run` differentiates analytically, if it gives Jacobians. A solver of
   * `scattering_medium` is asked for these alone, and is run again for the others.
   */
  readonly analytic?: readonly TargetKind[];
}

export interface SolverContext extends MethodContext {
  /** Warns that a part is left out, or refuses it. `what` is worded as the part's `find` words it. */
  omits(part: PartName, what: string): void;
}

export type Solver = Method & { readonly solver: Capabilities };

export function solversIn({ methods }: Registry): Solver[] {
  return [...methods.values()].filter((method): method is Solver => "solver" in method);
}

function cureFor(name: PartName, own: Solver, registry: Registry): string {
  if (name === "polarisation" && own.slots.has("polarised")) return "Set its argument polarised.";
  const part: Part = PARTS[name];
  const able = solversIn(registry).filter(({ solver }) => solver.uses.includes(name));
  const alike = able.filter(({ solver }) => solver.kind === own.solver.kind);
  const names = (alike.length > 0 ? alike : able).map((method) => method.name);
  const cures = [names.length > 0 && `Use ${names.join(" or ")}`, part.cure];
  return cures.flatMap((cure) => (cure ? `${cure}.` : [])).join(" ");
}

function say(
  own: Solver,
  name: PartName,
  what: string,
  { registry, warn }: Pick<Preview, "registry" | "warn">,
): void {
  const [{ refused }, cure]: [Part, string] = [PARTS[name], cureFor(name, own, registry)];
  if (refused && own.solver.tolerates?.includes(name))
    return warn(`${what}, and ignores it. ${cure}`);
  if (refused) throw new InputError(what, { argument: refused, hint: cure });
  // The topic leaves out the figures, so that a retrieval or a scan warns only once.
  const topic = `${own.name} ${what.replace(/\b\d[\d.e+-]*/g, "")}`;
  warn(`${own.solver.title} leaves out ${what}. ${cure}`.trim(), topic);
}

/** The ground of a medium emits at the lowest air's temperature if it has none of its own. */
function warnOfAssumedGround(scene: Preview, kind: SolverKind): void {
  const medium = scene.known(v.scattering_medium);
  if (!medium?.thermal || !medium.surface?.isAssumed) return;
  const { frequency, thermal, components, surface } = medium;
  const isClear = components.every(
    ({ name }) => name === v.ABSORPTION || name.startsWith("rayleigh_"),
  );
  const looksUp = scene.known(v.ray_path_observers)?.every(({ los }) => los[0] <= 90);
  if (kind === "radiance" && isClear && looksUp) return;
  if (overSunlight(scene, frequency, thermal.surface) < 1e-3) return;
  scene.warn(
    `the ground has no temperature, so it emits at that of the lowest air, ${formatQuantity(surface.temperature ?? 0, "K")}. ` +
      "Give surface_field one, or for sunlight alone give scattering_mediumFromAtmosphere thermal: false",
    "the ground's temperature",
  );
}

/** The radiance of a uniform ground grows as 1/cosine, whose integral over all directions has no limit. */
function warnOfEndlessActinicFlux({ outputs, slots }: Solver, scene: Preview): void {
  const isGiven = outputs.some((output) => output === v.actinic_flux || output === v.spectral_flux);
  const isLit = slots.has(v.sun.name) && slots.has(v.surface_reflection.name) && scene.has(v.sun);
  if (isGiven && isLit && reflectingGround(scene)?.type === "uniform")
    scene.warn(
      "the actinic flux on a uniform ground is infinite, so its value at that level means nothing. Take it higher up, or use a lambertian ground",
    );
}

function review(own: Solver, given: Preview): void {
  const { kind, uses, measures = [], unaffectedBy = [] } = own.solver;
  // A medium that was made for another solver is no part of this one's scene.
  const scene: Preview = {
    ...given,
    known: (variable) =>
      variable.name === v.scattering_medium.name && !own.slots.has(variable.name)
        ? undefined
        : given.known(variable),
  };
  // A solver that reads the sensor turns polarisation on for it, unless told not to.
  const isScalar =
    own.slots.has("polarised") &&
    !(scene.argument("polarised") ?? own.slots.has(v.measurement_sensor.name));
  for (const [name, part] of Object.entries<Part>(PARTS) as [PartName, Part][]) {
    const isOff = name === "polarisation" && isScalar;
    if ((uses.includes(name) && !isOff) || unaffectedBy.includes(name)) continue;
    // What the run measures, a check may warn of but cannot refuse.
    const isLeftToRun = measures.includes(name) && (!scene.isCheck || part.refused);
    if (!part.kinds.includes(kind) || isLeftToRun) continue;
    const what = part.find(scene, kind);
    if (what) say(own, name, what, scene);
  }
  if (uses.includes("thermal")) warnOfAssumedGround(scene, kind);
  warnOfEndlessActinicFlux(own, scene);
  const observers = kind === "radiance" ? scene.known(v.ray_path_observers) : undefined;
  warnOfCaveats(scene.known(v.scattering_medium)?.caveats, observers, scene);
}

/**
 * Lifts observers who are just under the ground onto it. The path methods do this for the solvers
 * that follow rays.
 */
function withObserversStanding<Inputs extends object>(
  inputs: Inputs,
  context: MethodContext,
): Inputs {
  const { scattering_medium: medium, ray_path_observers: observers } = inputs as {
    scattering_medium?: v.ScatteringMedium;
    ray_path_observers?: readonly v.Observer[];
  };
  if (!medium || !observers) return inputs;
  return {
    ...inputs,
    ray_path_observers: observers.map((one) => standing(one, medium.altitude[0], context)),
  };
}

/** Runs a solver, and adds the Jacobians that it does not give itself. */
async function withAllTargets(
  own: Solver,
  inputs: Partial<MediumInputs> & { readonly atmospheric_field?: v.AtmField },
  run: (changed: Partial<MediumInputs>) => unknown,
  context: SolverContext,
): Promise<unknown> {
  const { analytic } = own.solver;
  const { jacobian_targets: asked = [], surface_reflection, scattering_medium } = inputs;
  if (!analytic || asked.length === 0) return run({});
  const field =
    asked.some(({ hydrostatic }) => hydrostatic) &&
    (inputs.atmospheric_field ??
      (context.entries([v.atmospheric_field.name])[0].value as v.AtmField));
  const jacobian_targets = field ? withMediator(asked, field) : asked;
  const kindOf = ({ quantity }: v.JacobianTarget): TargetKind => {
    if (quantity === v.POINTING) return "pointing";
    const isOwn = modelTargets(surface_reflection, context).has(quantity);
    return isOwn || v.SCALAR_TARGET_UNITS.has(quantity) ? "surface" : "profile";
  };
  const others = jacobian_targets.filter((target) => !analytic.includes(kindOf(target)));
  for (const { quantity } of others) context.provenance.recordDifference(own.name, quantity);
  const solve = async (changed: Partial<MediumInputs>): Promise<RadianceOutputs> =>
    (await run(changed)) as RadianceOutputs;
  const outputs = await (others.length > 0 && scattering_medium
    ? withDifferences({ ...(inputs as MediumInputs), jacobian_targets }, others, solve, context)
    : solve({ jacobian_targets }));
  if (!field) return outputs;
  return mapRecord<unknown, unknown>(outputs, (value, name) =>
    own.outputs.some((output) => output.name === name && output.group === v.Jacobian)
      ? inBalance(value as v.Jacobian, asked, field, context)
      : value,
  );
}

/** Runs a solver with all its targets, and in a moving medium once for each view's Doppler shifts. */
async function withMotion(
  ...[own, inputs, run, context]: Parameters<typeof withAllTargets>
): Promise<unknown> {
  const { scattering_medium: medium, ray_path_observers: observers } = inputs;
  const doppler = medium?.doppler;
  if (!medium || !observers || !doppler?.gases.length || own.solver.kind !== "radiance")
    return withAllTargets(own, inputs, run, context);
  if (!coversViews(medium, observers)) {
    const what = "the Doppler shifts, since scattering_medium was made for other views";
    const target = inputs.jacobian_targets?.find(({ quantity }) => windComponentOf(quantity) >= 0);
    if (target) refuseTarget(target, `needs ${what}`);
    context.omits("diffuse_motion", what);
    return withAllTargets(own, inputs, run, context);
  }
  const shifted = (
    views: readonly v.Observer[],
    solve: (one: ViewInputs) => unknown,
  ): Promise<unknown> =>
    solveShifted(
      { scattering_medium: medium, ray_path_observers: views },
      doppler,
      async (one) => (await solve(one)) as RadianceOutputs,
    );
  return shifted(observers, (group) => {
    // The views of a difference in pointing have shifts of their own.
    const runGroup = (changed: Partial<MediumInputs>): unknown =>
      changed.ray_path_observers
        ? shifted(changed.ray_path_observers, (one) => run({ ...changed, ...one }))
        : run({ ...group, ...changed });
    return withAllTargets(own, { ...inputs, ...group }, runGroup, context);
  });
}

/** A Jacobian's plot names its curves by the views and frequencies of the radiance. */
function withLabels(outputs: unknown): unknown {
  const { spectral_radiance: radiance, spectral_radiance_jacobian: jacobian } =
    outputs as Partial<RadianceOutputs>;
  if (!radiance || !jacobian?.blocks.length) return outputs;
  const labels = [
    { ...v.viewCoordinate(radiance.observers), axis: 0 },
    { name: "frequency", unit: "Hz", values: radiance.frequency, axis: 1 },
  ];
  return { ...(outputs as RadianceOutputs), spectral_radiance_jacobian: { ...jacobian, labels } };
}

type Arguments = Readonly<Record<string, Slot>>;
type Run<Declaration extends { run(...given: never[]): unknown }> = (
  inputs: Parameters<Declaration["run"]>[0],
  context: SolverContext,
) => ReturnType<Declaration["run"]>;

/** A method with capabilities. They drive `ws check`, warnings, the manual's table and Jacobians by differences. */
export function defineSolver<
  const Name extends string,
  const Outputs extends readonly Variable[],
  const Inputs extends readonly Variable[] = [],
  Own extends Arguments = Record<never, Slot>,
>(
  declaration: Omit<MethodDeclaration<Name, Inputs, Own, Outputs>, "run" | "review"> & {
    readonly solver: Capabilities;
    readonly run: Run<MethodDeclaration<Name, Inputs, Own, Outputs>>;
  },
): Method<Name, Inputs, Own, Outputs> {
  type Declared = MethodDeclaration<Name, Inputs, Own, Outputs>;
  const method = defineMethod<Name, Outputs, Inputs, Own>({
    ...declaration,
    review: (scene) => review(method as Method as Solver, scene),
    run(written, given) {
      const inputs = withObserversStanding(written, given);
      const own = method as Method as Solver;
      const omits: SolverContext["omits"] = (part, what) => say(own, part, what, given);
      const context = Object.assign(Object.create(given) as MethodContext, { omits });
      const run = (changed: Partial<MediumInputs>): unknown =>
        declaration.run({ ...inputs, ...changed }, context);
      const outputs = withMotion(own, inputs, run, context).then(withLabels);
      return outputs as ReturnType<Declared["run"]>;
    },
  });
  return method;
}
