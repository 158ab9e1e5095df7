// Finds the value of each input of a step. Checking and running share it, so they cannot disagree.
import { InputError, type Place } from "../errors.js";
import { suggestName } from "../suggest.js";
import {
  constrained,
  dollarTexts,
  fitsAsIs,
  literalOf,
  parseLiteral,
  requireFit,
  type Target,
} from "./literals.js";
import type { Method } from "./method.js";
import type { Registry } from "./registry.js";
import type { Scope } from "./scope.js";
import { keyPlaceOf, sourceAt } from "./source.js";
import { referenceIn, type Step } from "./steps.js";
import { mapLeaves } from "./values.js";
import type { Entry, Slot, Variable } from "./variable.js";

/** During a check, this stands for the value of a variable that an earlier step will compute. */
export const PENDING = Symbol("pending");

const MOST_WRITERS_LISTED = 4;

/** Literals without references, parsed once for the check and every run of their step. */
const parsedLiterals = new WeakMap<Step, Map<Slot, unknown>>();

/** The same for defaults. */
const parsedDefaults = new WeakMap<Slot, unknown>();

export class Binder {
  constructor(
    private readonly registry: Registry,
    private readonly warn: (message: string) => void,
    /** While checking: whether a variable that is not in scope may yet be set before it is read. */
    private readonly mayBeSet: (name: string, scope: Scope) => boolean = () => false,
  ) {}

  /** The variable `name` in scope, or with its default. Unset, it is an error that says how to set it. */
  entry(name: string, scope: Scope, place?: Place): Entry | typeof PENDING {
    const entry = scope.get(name);
    if (entry) return entry;
    const variable = this.registry.variables.get(name);
    if (this.mayBeSet(name, scope)) return variable ? { variable, value: PENDING } : PENDING;
    if (!variable) throw this.registry.unknownVariable(name, scope.names(), place);
    if (variable.default === undefined) {
      throw new InputError(`${name} is read before it is set`, {
        place,
        hint: this.howToSet(name),
      });
    }
    return { variable, value: this.defaultOf(name, variable, place) };
  }

  private defaultOf(name: string, slot: Slot, place?: Place): unknown {
    if (parsedDefaults.has(slot)) return parsedDefaults.get(slot);
    const value = parseLiteral({ name, slot, source: { place } }, slot.default, this.registry);
    // An agenda depends on the registry and the place, and a file's path on the working folder.
    if (slot.group.role !== "agenda" && slot.group.role !== "input-file")
      parsedDefaults.set(slot, value);
    return value;
  }

  private howToSet(name: string): string {
    const presets = [...this.registry.presetsOf(name).keys()];
    if (presets.length > 0) return `Set it to a list of steps or a preset: ${presets.join(", ")}.`;
    const writers = this.registry.writersOf(name).filter(({ slots }) => !slots.has(name));
    const names = writers.slice(0, MOST_WRITERS_LISTED).map((method) => method.name);
    return `Set it first, with ${names.length > 0 ? names.join(" or ") : `set: { ${name}: ... }`}.`;
  }

  /** The value of one input or argument: as given, from the scope, or by default. */
  input(step: Step, method: Method, name: string, slot: Slot, scope: Scope): unknown {
    const value = this.find(step, method, name, slot, scope);
    requireUsualForm(step, method, name, slot, value);
    return value;
  }

  private find(step: Step, method: Method, name: string, slot: Slot, scope: Scope): unknown {
    if (Object.hasOwn(step.arguments, name)) return this.given(step, name, slot, scope);
    const place = keyPlaceOf(step.source);
    const isVariable = !Object.hasOwn(method.arguments, name);
    if (isVariable) {
      if (slot.optional && slot.default === undefined && !scope.get(name)) return undefined;
      const entry = this.entry(name, scope, place);
      return entry === PENDING ? PENDING : entry.value;
    }
    if (slot.default !== undefined) return this.defaultOf(name, slot, place);
    if (slot.optional) return undefined;
    const hint = slot.description.trim().split("\n")[0];
    throw new InputError(`${method.name} needs the argument ${name}`, { place, hint });
  }

  /** The value of what the step gives for `name`, with each `$variable` in it replaced. */
  given(step: Step, name: string, slot: Slot, scope: Scope): unknown {
    const parsed = parsedLiterals.get(step) ?? new Map<Slot, unknown>();
    if (parsed.has(slot)) return parsed.get(slot);
    const literal = step.arguments[name];
    const target = { name, slot, source: sourceAt(step.source, name), beside: step.arguments };
    const reference = referenceIn(literal);
    if (reference !== undefined) return this.referred(target, reference, scope);
    // References in an agenda's steps are looked up when those steps run.
    const texts = slot.group.role === "agenda" ? [] : dollarTexts(literal, target.source);
    if (texts.length === 0) {
      const value = parseLiteral(target, literal, this.registry, this.warn);
      parsedLiterals.set(step, parsed.set(slot, value));
      return value;
    }
    const replacements = new Map<unknown, unknown>();
    for (const { text, source } of texts) {
      replacements.set(text, this.replacement(text, scope, source.place));
    }
    if ([...replacements.values()].includes(PENDING)) return PENDING;
    const replaced = mapLeaves(literal, (leaf) => replacements.get(leaf) ?? leaf);
    return parseLiteral(target, replaced, this.registry, this.warn);
  }

  private replacement(text: string, scope: Scope, place?: Place): unknown {
    const reference = referenceIn(text);
    if (reference === undefined) return text.startsWith("$$") ? text.slice(1) : text;
    const entry = this.entry(reference, scope, place);
    return entry === PENDING || entry.value === PENDING ? PENDING : literalOf(entry);
  }

  private referred(target: Target, reference: string, scope: Scope): unknown {
    const entry = this.entry(reference, scope, target.source.place);
    if (entry === PENDING) return PENDING;
    requireFit(target, entry.variable, target.source.place);
    if (entry.value === PENDING) return PENDING;
    const isAgenda = target.slot.group.role === "agenda";
    if (!isAgenda && fitsAsIs(entry.variable, target.slot)) return constrained(target, entry.value);
    return parseLiteral(target, literalOf(entry), this.registry, this.warn);
  }

  /** The variable that a `set` step assigns to. */
  assigned(step: Step, name: string, scope: Scope): Variable {
    const variable = this.registry.variables.get(name) ?? scope.get(name)?.variable;
    if (variable) return variable;
    const place = keyPlaceOf(sourceAt(step.source, name));
    throw this.registry.unknownVariable(name, scope.names(), place);
  }

  /** The variable that receives an output: itself, or the one that `out` names. */
  destination(step: Step, output: Variable): Variable {
    const name = Object.hasOwn(step.out, output.name) ? step.out[output.name] : output.name;
    if (name === output.name) return output;
    const declared = this.registry.variables.get(name);
    if (!declared) return { ...output, name };
    if (fitsAsIs(output, declared)) return declared;
    throw new InputError(
      `${output.name} cannot be stored as ${name}: their groups or units differ`,
      {
        place: sourceAt(step.source, "out", output.name).place,
        hint: "Choose a name that is not a workspace variable.",
      },
    );
  }
}

/** Refuses a special form of a group, such as a 2D atmosphere, unless the method reads it. */
export function requireUsualForm(
  step: Step,
  method: Method,
  name: string,
  slot: Slot,
  value: unknown,
): void {
  const isKnown = value !== undefined && value !== PENDING;
  const form = isKnown && !slot.takesAnyForm ? slot.group.specialForm?.(value) : undefined;
  if (form === undefined) return;
  throw new InputError(`${name} is ${form}, which ${method.name} cannot use`, {
    place: keyPlaceOf(step.source),
  });
}

/** Arguments and outputs that a step names but its method does not have. */
export function unknownNames(step: Step, method: Method): InputError[] {
  const unknown = (what: string, given: object, known: string[], ...path: string[]): InputError[] =>
    Object.keys(given)
      .filter((name) => !known.includes(name))
      .map((name) => {
        const alias = known.find((key) => method.slots.get(key)?.knownAs?.includes(name));
        return new InputError(`${method.name} has no ${what} ${name}`, {
          place: keyPlaceOf(sourceAt(step.source, ...path, name)),
          hint: alias === undefined ? suggestName(name, known) : `Did you mean ${alias}?`,
        });
      });
  const outputs = method.outputs.map(({ name }) => name);
  return [
    ...unknown("argument", step.arguments, [...method.slots.keys()]),
    ...unknown("output", step.out, outputs, "out"),
  ];
}
