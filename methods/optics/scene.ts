// The constituents of the air, summed into the optics that every solver reads.
import { InputError, type MethodContext } from "../../engine/index.js";
import { allocate, sameItems } from "../../engine/math/arrays.js";
import { addScaled } from "../../engine/math/dense.js";
import * as v from "../../variables/index.js";
import { topOf } from "../atmosphere/index.js";
import { heldRayleigh } from "../spectroscopy/index.js";
import { withMediator } from "./balance.js";
import {
  EDGE,
  kinksOf,
  type Coefficients,
  type Component,
  type Constituent,
  type OpticsRequest,
} from "./constituents/constituent.js";
import { withDifference } from "./constituents/difference.js";
import { modelled } from "./constituents/define.js";
import { gasOptics, type AbsorptionAgenda } from "./constituents/gas.js";
import { particles } from "./constituents/particles.js";
import { molecules } from "./constituents/rayleigh.js";
import { displaced, liftKinks, withRisingTop } from "./lift.js";
import {
  builtInTargets,
  columnLayout,
  targetKinks,
  windTarget,
  type ColumnLayout,
  type ScalarTargets,
} from "./targets.js";

/** The variables that hold matter besides the gases. */
export const MATTER_INPUTS = [v.scattering_particles, v.constituents] as const;

export interface MatterInputs {
  readonly atmospheric_field: v.AtmField;
  readonly scattering_particles: readonly v.Particles[];
  readonly constituents: readonly v.Modelled[];
}

/** The particles and modelled constituents, which must lie between `ground` and the top. */
export function matterOf(
  { atmospheric_field: field, scattering_particles, constituents }: MatterInputs,
  ground: number,
  context: Pick<MethodContext, "registry">,
): Constituent[] {
  const all = [
    ...scattering_particles.map(particles),
    ...constituents.map((part) => modelled(part, field.altitude, context)),
  ];
  const [taken, top] = [new Set(builtInTargets(field)), topOf(field)];
  all.forEach(({ name, altitude, targets }, i) => {
    const argument = MATTER_INPUTS[i < scattering_particles.length ? 0 : 1].name;
    for (const own of new Set([name, ...targets.keys()])) {
      if (taken.has(own) || /^rayleigh(_|$)/.test(own))
        throw new InputError(`the name ${own} is taken`, { argument });
      taken.add(own);
    }
    const [first, last] = altitude ? [altitude[0], altitude[altitude.length - 1]] : [ground, top];
    if (first >= ground && last <= top) return;
    throw new InputError(
      `${name} reaches from ${first} to ${last} m, but the air from ${ground} to ${top} m`,
      { argument },
    );
  });
  return all;
}

/** The air at some points and frequencies. */
export interface Optics {
  /** The first is the gases' absorption. */
  readonly components: readonly Component[];
  /** The gases' absorption, in the form that `absorption_agenda` gave. */
  readonly gas: v.Absorption;
}

export interface SceneSettings {
  /** m */
  readonly ground: number;
  /** The gases whose Rayleigh scattering counts. */
  readonly rayleigh: readonly string[];
  /** Whether the solver needs extinction alone, so that scattering may pass for absorption. */
  readonly onlyDims?: boolean;
  readonly scalars: ScalarTargets;
  /** m. The altitudes of the wind, for a solver that follows it. */
  readonly wind?: Float64Array;
  /** Whether the solver needs the derivative by `level_altitude`, be that a target or not. */
  readonly needsLift?: boolean;
}

/** Gives the warnings that concern air which an observer can see, or all if the observers are not known. */
export function warnOfCaveats(
  caveats: readonly v.Caveat[] | undefined,
  observers: readonly Pick<v.Observer, "pos">[] | undefined,
  { warn }: Pick<MethodContext, "warn">,
): void {
  for (const { message, topic, seenAbove } of caveats ?? [])
    if (observers?.some(({ pos }) => pos[0] > seenAbove) ?? true) warn(message, topic);
}

export class Scene {
  readonly layout: ColumnLayout;
  /** m: the altitudes that must be sample points. `Optics.gas` may name more. */
  readonly kinks: readonly number[];
  readonly matter: readonly Constituent[];
  /** What the optics are differentiated by: each profile, and then any that only the solver needs. */
  readonly quantities: readonly string[];
  /** The quantities that something has been found to depend on. */
  private readonly felt = new Set<string>();

  constructor(
    private readonly inputs: MatterInputs & {
      readonly absorption_agenda: AbsorptionAgenda;
      readonly jacobian_targets: readonly v.JacobianTarget[];
    },
    private readonly settings: SceneSettings,
    private readonly context: MethodContext,
  ) {
    const { atmospheric_field: field } = inputs;
    const { ground, wind, needsLift } = settings;
    this.matter = matterOf(inputs, ground, context);
    const units = new Map(v.WIND_COMPONENTS.map((name) => [windTarget(name), "m/s"]));
    const owners = [...this.matter, ...(wind ? [{ altitude: wind, targets: units }] : [])];
    const targets = withMediator(inputs.jacobian_targets, field);
    this.layout = columnLayout(targets, field, owners, settings.scalars);
    const profiles = this.layout.profiles.map(({ target }) => target.quantity);
    this.quantities = [...new Set([...profiles, ...(needsLift ? [v.LEVEL_ALTITUDE] : [])])];
    this.kinks = [
      ...owners.flatMap((owner) => (owner.altitude === field.altitude ? [] : kinksOf(owner))),
      ...targetKinks(this.layout),
      ...(this.quantities.includes(v.LEVEL_ALTITUDE)
        ? [...liftKinks(field), ground, ground + EDGE]
        : []),
    ];
  }

  get onlyDims(): boolean {
    return this.settings.onlyDims ?? false;
  }

  /** The first of the components that `opticsAt` gives. */
  async gasAt(air: v.AtmPoints, frequency: Float64Array): Promise<Component> {
    const request = { air, frequency, quantities: this.quantities };
    const { component } = await gasOptics(this.inputs.absorption_agenda, request, this.context);
    if (!this.quantities.includes(v.LEVEL_ALTITUDE)) return component;
    return (await this.lifted([[component]], [], request))[0][0];
  }

  async opticsAt(air: v.AtmPoints, frequency: Float64Array): Promise<Optics> {
    const { context, quantities, inputs } = this;
    const request = { air, frequency, quantities };
    const { absorption, component } = await gasOptics(inputs.absorption_agenda, request, context);
    const others = [...this.scatteringGases(absorption).map(molecules), ...this.matter];
    const parts = [[component], ...others.map((one) => one.optics(request, context))];
    const lifts = quantities.includes(v.LEVEL_ALTITUDE);
    const components = (lifts ? await this.lifted(parts, others, request) : parts).flat();
    for (const name of absorption.species) this.felt.add(name);
    for (const { derivatives } of components.slice(1))
      for (const name of derivatives.keys()) this.felt.add(name);
    return { components, gas: absorption };
  }

  /** The components of the gas and of `others`, with their derivatives by `level_altitude`. */
  private async lifted(
    parts: readonly Component[][],
    others: readonly Constituent[],
    { air: { altitude }, frequency }: OpticsRequest,
  ): Promise<Component[][]> {
    const { context, inputs } = this;
    const { air, perLift } = displaced(inputs.atmospheric_field, altitude, context);
    // A constituent that is given by altitude stays in place while the air moves past it.
    const sliding = { air: { ...air, altitude }, frequency, quantities: [] };
    const after = [
      [(await gasOptics(inputs.absorption_agenda, sliding, context)).component],
      ...others.map((one) => one.optics(one.altitude ? sliding : { ...sliding, air }, context)),
    ];
    return parts.map((own, i) =>
      withDifference(own, after[i], v.LEVEL_ALTITUDE, perLift).map((one) =>
        withRisingTop(one, altitude, topOf(inputs.atmospheric_field)),
      ),
    );
  }

  /**
   * The gases whose Rayleigh scattering is to be added. A solver that needs only extinction adds
   * none if `absorption_agenda` already has it.
   */
  private scatteringGases(absorption: v.Absorption): string[] {
    const { rayleigh, onlyDims } = this.settings;
    const held = heldRayleigh(absorption);
    if (onlyDims && held.length > 0) return [];
    if (!onlyDims && held.some(({ isMeant }) => !isMeant)) {
      this.context.warn(
        "absorption_agenda adds Rayleigh extinction as absorption, so the air emits what it should scatter" +
          `${rayleigh.length > 0 ? ", and this solver counts it twice" : ""}. ` +
          "Drop absorption_coefficientAddRayleigh, or set its as_absorption if that is meant",
      );
    }
    return [...new Set(rayleigh)];
  }

  /** [1 + profile, point, frequency]: the absorption, or with `onlyDims` the extinction, then its derivatives. */
  summed({ components, gas }: Optics, space = allocate): Float64Array {
    const { quantities } = this;
    if (components.length === 1 && sameItems(gas.quantities, quantities)) return gas.data.data;
    const size = components[0].extinction.length;
    const table = space([1 + quantities.length, size], "an absorption table");
    const add = (layer: number, coefficients: Coefficients | undefined, isFirst: boolean): void => {
      // `space` need not be zeroed.
      if (isFirst && (!coefficients || coefficients.span))
        table.fill(0, layer * size, (layer + 1) * size);
      if (!coefficients) return;
      const [from, to] = coefficients.span ?? [0, size];
      const sum = table.subarray(layer * size + from, layer * size + to);
      const extinction = coefficients.extinction.subarray(from, to);
      if (isFirst) sum.set(extinction);
      else addScaled(sum, 1, extinction);
      if (coefficients.scattering && !this.onlyDims)
        addScaled(sum, -1, coefficients.scattering.subarray(from, to));
    };
    for (const component of components) {
      const isFirst = component === components[0];
      add(0, component, isFirst);
      quantities.forEach((quantity, i) => add(1 + i, component.derivatives.get(quantity), isFirst));
    }
    return table;
  }

  /** Call once all frequencies are done. */
  warnOfIdleTargets(): void {
    for (const quantity of this.quantities) {
      if (Object.hasOwn(this.inputs.atmospheric_field.vmr, quantity) && !this.felt.has(quantity))
        this.context.warn(
          `nothing in absorption_agenda depends on ${quantity}, so its Jacobian is zero`,
        );
    }
  }
}
