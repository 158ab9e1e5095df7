import type { DatasetVariable } from "../io/dataset.js";
import { sameItems } from "../math/arrays.js";
import type { Entry } from "./variable.js";

type Arrays = Record<string, DatasetVariable>;

function sameData(a: DatasetVariable, b: DatasetVariable): boolean {
  return a.unit === b.unit && sameItems(a.data, b.data);
}

function dimensionsOf(arrays: Arrays): Map<string, number> {
  return new Map(
    Object.values(arrays).flatMap(({ dimensions, shape }) =>
      dimensions.map((name, axis) => [name, shape[axis]] as const),
    ),
  );
}

/** The arrays, with new names for them, their dimensions and the arrays that they refer to. */
function renamed(arrays: Arrays, rename: (name: string) => string): [string, DatasetVariable][] {
  return Object.entries(arrays).map(([name, array]) => {
    let { attributes } = array;
    for (const key of ["coordinates", "ancillary_variables"]) {
      const listed = attributes?.[key];
      if (typeof listed === "string" && listed)
        attributes = { ...attributes, [key]: listed.split(" ").map(rename).join(" ") };
    }
    return [rename(name), { ...array, attributes, dimensions: array.dimensions.map(rename) }];
  });
}

/** The labelled arrays of a variable on its own, which need not have its name in front. */
export function ownArrays({ variable, value }: Entry): Arrays {
  const arrays = variable.group.toDataset?.(value, variable) ?? {};
  const [dimensions, prefix] = [dimensionsOf(arrays), `${variable.name}_`];
  const shortened = (name: string): string => {
    const short =
      name.startsWith(prefix) && !dimensions.has(name) ? name.slice(prefix.length) : name;
    return Object.hasOwn(arrays, short) || dimensions.has(short) ? name : short;
  };
  return Object.fromEntries(renamed(arrays, shortened));
}

/**
 * The labelled arrays of several variables, side by side. They share a dimension when its length
 * and coordinate agree. Any other name that is taken gets its variable's name in front.
 */
export function labelledArrays(entries: readonly Entry[]): Arrays {
  const all: Arrays = {};
  const ownNames = new Set(entries.map(({ variable }) => variable.name));
  for (const { variable, value } of entries) {
    const own = variable.group.toDataset?.(value, variable) ?? {};
    const [lengths, ownLengths] = [dimensionsOf(all), dimensionsOf(own)];
    const isTaken = (name: string): boolean =>
      Object.hasOwn(all, name) ||
      lengths.has(name) ||
      (name !== variable.name && ownNames.has(name));
    const sharesDimension = (name: string): boolean =>
      lengths.get(name) === ownLengths.get(name) &&
      (all[name] && own[name] ? sameData(all[name], own[name]) : all[name] === own[name]);
    const isShared = (name: string): boolean =>
      ownLengths.has(name)
        ? sharesDimension(name)
        : Object.hasOwn(all, name) &&
          sameData(all[name], own[name]) &&
          sameItems(all[name].dimensions, own[name].dimensions.map(rename));
    const rename = (name: string): string => {
      let free = name;
      if (!isShared(name)) while (isTaken(free)) free = `${variable.name}_${free}`;
      return free;
    };
    for (const [name, array] of renamed(own, rename)) all[name] ??= array;
  }
  return all;
}
