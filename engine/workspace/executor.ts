import type { BatchRequest, BatchResults } from "../batch/types.js";
import type { Compute } from "../compute/compute.js";
import { AirglowError, InputError, messageOf, RunError } from "../errors.js";
import { abandonable, checkInterruption } from "../interruption.js";
import { isAllocationFailure, notEnoughMemory } from "../memory.js";
import type { Agenda } from "./agenda.js";
import { Binder } from "./binding.js";
import type { HeldResults, ResultCache } from "./cache.js";
import { MOST_AGENDA_DEPTH, unsetOutput } from "./check.js";
import type { Files } from "./files.js";
import { deriveFingerprint, fingerprint } from "./fingerprint.js";
import type { Method, MethodContext, Progress } from "./method.js";
import type { Provenance } from "./provenance.js";
import type { Registry } from "./registry.js";
import { Scope } from "./scope.js";
import { keyPlaceOf, sourceAt } from "./source.js";
import { SET, type Step } from "./steps.js";
import { hasNaN } from "./values.js";
import type { Entry, ValueOf, Variable } from "./variable.js";
import { WrittenUnits } from "./written-units.js";

type NamedValues = Readonly<Record<string, unknown>>;

/** What steps need from their workspace. */
export interface Services {
  readonly registry: Registry;
  readonly compute: Compute;
  readonly files: Files;
  readonly provenance: Provenance;
  readonly cache?: ResultCache<NamedValues>;
  readonly warn: (message: string, topic?: string) => void;
  readonly report: (text: string) => void;
  readonly progress: (progress: Progress) => void;
  readonly runBatch: (
    request: BatchRequest,
    entries: readonly Entry[],
    progress: Services["progress"],
  ) => Promise<BatchResults>;
}

/** What a running method has done besides computing its outputs. */
interface Effects {
  impure: boolean;
  readonly assigned: Entry[];
}

/** A method that reads one of these from its context is not pure. */
type Outside = Pick<MethodContext, "files" | "provenance">;
const OUTSIDE = Symbol("outside");
interface WithOutside {
  readonly [OUTSIDE]: () => Outside;
}

function getterOf(name: keyof Outside): PropertyDescriptor & ThisType<WithOutside> {
  return {
    enumerable: true,
    configurable: true,
    get() {
      return this[OUTSIDE]()[name];
    },
  };
}

/**
 * All contexts share these. V8 puts a new getter among its long-lived objects, from where it would
 * keep every value of its call alive until the next full collection.
 */
const OUTSIDE_GETTERS = { files: getterOf("files"), provenance: getterOf("provenance") };

/** Runs steps that have passed the check. */
export class Executor {
  private readonly binder: Binder;
  private readonly units = new WrittenUnits();
  /** The held results of the iteration that is running. */
  private held?: HeldResults;
  private readonly warn: Services["warn"] = (message, topic = message) =>
    this.services.warn(this.units.reword(message), topic);

  constructor(private readonly services: Services) {
    this.binder = new Binder(services.registry, services.warn);
  }

  /** The variable of that name. Outside a check, no value is pending. */
  entry(name: string, scope: Scope): Entry {
    return this.binder.entry(name, scope) as Entry;
  }

  /** Runs one step. If it fails, `scope` is as it was. */
  async step(step: Step, scope: Scope, agendas: readonly string[] = []): Promise<void> {
    try {
      checkInterruption();
      if (step.name === SET) this.assign(step, scope);
      else await this.call(step, scope, agendas);
    } catch (thrown) {
      const error =
        thrown instanceof AirglowError
          ? thrown
          : isAllocationFailure(thrown)
            ? notEnoughMemory("this step", thrown)
            : new RunError(messageOf(thrown), { cause: thrown });
      this.units.rewordError(error);
      const place = keyPlaceOf(step.source);
      const blamed = error.argument !== undefined && Object.hasOwn(step.arguments, error.argument);
      throw error.within(
        { step: step.name, place, agenda: agendas.at(-1) },
        blamed ? sourceAt(step.source, error.argument).place : place,
      );
    }
  }

  assign(step: Step, scope: Scope): void {
    const staged = new Scope(scope);
    const names = Object.keys(step.arguments);
    for (const name of names) {
      const variable = this.binder.assigned(step, name, staged);
      staged.set(variable, this.binder.given(step, name, variable, staged));
      this.units.note(step.arguments[name], variable);
    }
    for (const { variable, value } of names.map((name) => this.entry(name, staged))) {
      scope.set(variable, value);
    }
  }

  private async call(step: Step, scope: Scope, agendas: readonly string[]): Promise<void> {
    const method = this.services.registry.method(step.name);
    const inputs: Record<string, unknown> = {};
    for (const [name, slot] of method.slots) {
      inputs[name] = this.binder.input(step, method, name, slot, scope);
      this.units.note(step.arguments[name], slot);
    }
    const destinations = method.outputs.map((output) => this.binder.destination(step, output));
    if (typeof inputs.seed === "number")
      this.services.provenance.recordSeed(step.name, inputs.seed);

    const { cache, compute, registry } = this.services;
    const known = (name: string): unknown => inputs[name] ?? scope.get(name)?.value;
    method.review?.({
      isCheck: false,
      registry,
      warn: this.warn,
      known: <V extends Variable>({ name }: V) => known(name) as ValueOf<V>,
      argument: (name) => inputs[name],
      has: ({ name }) => known(name) !== undefined,
    });
    if (compute.usesTensors) await compute.ready();
    const key = cache && method.pure ? fingerprint([method.name, inputs]) : undefined;
    const effects: Effects = { impure: false, assigned: [] };
    let outputs = key === undefined ? undefined : cache?.get(key);
    if (!outputs) {
      // The method's agendas see its inputs as it does, those given as arguments included.
      const inner = new Scope(scope);
      for (const input of method.inputs) {
        if (Object.hasOwn(step.arguments, input.name)) inner.set(input, inputs[input.name]);
      }
      const context = this.context(inner, agendas, effects);
      outputs = await abandonable(() => method.run(inputs, context));
      requireResults(method, outputs);
      if (key !== undefined && !effects.impure) this.remember(key, outputs);
    }
    for (const { variable, value } of effects.assigned) scope.set(variable, value);
    for (const [i, { name }] of method.outputs.entries()) scope.set(destinations[i], outputs[name]);
  }

  private memo<Result>(parts: readonly unknown[], compute: () => Result): Result {
    const { cache } = this.services;
    if (!cache) return compute();
    const key = fingerprint([parts]);
    const kept = this.held?.get(key) ?? cache.get(key) ?? { result: compute() };
    this.held?.hold(key, kept);
    cache.set(key, kept);
    return kept.result as Result;
  }

  private async holding<Result>(held: HeldResults, pass: () => Promise<Result>): Promise<Result> {
    const outer = this.held;
    held.startPass();
    this.held = held;
    try {
      return await pass();
    } finally {
      this.held = outer;
    }
  }

  private remember(key: string, outputs: NamedValues): void {
    for (const [name, value] of Object.entries(outputs)) deriveFingerprint(value, `${key}/${name}`);
    this.services.cache?.set(key, outputs);
  }

  private async agenda(
    agenda: Agenda,
    inputs: NamedValues,
    caller: Scope,
    agendas: readonly string[],
  ): Promise<NamedValues> {
    if (agendas.length >= MOST_AGENDA_DEPTH) {
      throw new InputError(`agendas are nested more than ${MOST_AGENDA_DEPTH} deep`);
    }
    const { registry } = this.services;
    const signature = registry.agenda(agenda.name);
    const scope = caller.forAgenda(signature, inputs);
    for (const step of agenda.steps) await this.step(step, scope, [...agendas, agenda.name]);
    const outputs: Record<string, unknown> = {};
    for (const { name } of signature.outputs) {
      const entry = scope.get(name);
      if (!entry) throw unsetOutput(agenda, name, registry);
      outputs[name] = entry.value;
    }
    return outputs;
  }

  private context(scope: Scope, agendas: readonly string[], effects: Effects): MethodContext {
    const { compute, registry, report, progress } = this.services;
    const impurely = <Result>(result: Result): Result => {
      effects.impure = true;
      return result;
    };
    const context: Omit<MethodContext, keyof Outside> & WithOutside = {
      compute,
      registry,
      warn: this.warn,
      progress(state) {
        checkInterruption();
        progress(state);
      },
      memo: (key, work) => this.memo(key, work),
      [OUTSIDE]: () => impurely(this.services),
      report: (text) => impurely(report(text)),
      runBatch: (request) => impurely(this.services.runBatch(request, scope.entries(), progress)),
      assign: (entry) => void impurely(effects.assigned.push(entry)),
      entries: (names) =>
        impurely(names?.map((name) => this.entry(name, scope)) ?? scope.entries()),
      call: <Inputs, Outputs>(
        agenda: Agenda<Inputs, Outputs>,
        inputs: Inputs,
        changed: readonly Entry[] = [],
        held?: HeldResults,
      ) => {
        const caller = new Scope(scope);
        for (const { variable, value } of changed) caller.set(variable, value);
        const run = (): Promise<NamedValues> =>
          this.agenda(agenda, inputs as NamedValues, caller, agendas);
        return impurely((held ? this.holding(held, run) : run()) as Promise<Outputs>);
      },
    };
    return Object.defineProperties(context, OUTSIDE_GETTERS) as typeof context & Outside;
  }
}

function requireResults(method: Method, outputs: NamedValues | undefined): void {
  if (typeof outputs !== "object") throw new RunError(`${method.name} must return its outputs`);
  for (const { name, allowsMissing } of method.outputs) {
    if (outputs[name] === undefined) throw new RunError(`${method.name} did not return ${name}`);
    if (!allowsMissing && hasNaN(outputs[name])) {
      throw new RunError(`${method.name} computed a NaN in ${name}`, {
        hint: "An input is probably far outside the range that the method is meant for.",
      });
    }
  }
}
