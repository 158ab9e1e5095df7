// Stacks the labelled arrays of all jobs along a new first dimension, `job`.
import { InputError } from "../errors.js";
import { series, type DatasetVariable } from "../io/dataset.js";
import { allocate, sizeOf, sameItems } from "../math/arrays.js";
import { splitQuantity } from "../math/units.js";
import { toPlainJson } from "../workspace/values.js";
import { isAgenda } from "../workspace/agenda.js";
import { positionsOf, type JobAxis, type JobSet } from "./jobs.js";
import type { BatchResults, JobFailure, JobRecord } from "./types.js";

export const JOB = "job";

interface Survey {
  readonly first: DatasetVariable;
  /** Whether it is a coordinate with the same values in every job so far. */
  isSharedCoordinate: boolean;
}

/** The arrays in the jobs' results, with the least and greatest length of each dimension. */
class Layout {
  readonly arrays = new Map<string, Survey>();
  readonly lengths = new Map<string, [number, number]>();

  add(job: number, arrays: Readonly<Record<string, DatasetVariable>>): void {
    for (const [name, array] of Object.entries(arrays)) {
      const survey = this.arrays.get(name) ?? {
        first: array,
        isSharedCoordinate: array.dimensions.join() === name,
      };
      this.arrays.set(name, survey);
      if (
        array.unit !== survey.first.unit ||
        !sameItems(array.dimensions, survey.first.dimensions)
      ) {
        throw new InputError(
          `${name} has another unit or other dimensions in job ${job} than in earlier jobs`,
        );
      }
      survey.isSharedCoordinate &&= sameItems(array.data, survey.first.data);
      array.dimensions.forEach((dimension, axis) => {
        const [least, most] = this.lengths.get(dimension) ?? [Infinity, 0];
        this.lengths.set(dimension, [
          Math.min(least, array.shape[axis]),
          Math.max(most, array.shape[axis]),
        ]);
      });
    }
  }

  shapeOf({ dimensions }: DatasetVariable): number[] {
    return dimensions.map((dimension) => this.lengths.get(dimension)?.[1] ?? 0);
  }
}

/** Copies an array into the corner of a block, at `start`, that may be larger. */
function place<Item>(
  from: ArrayLike<Item>,
  shape: readonly number[],
  to: Record<number, Item>,
  start: number,
  block: readonly number[],
): void {
  if (sameItems(shape, block)) {
    for (let i = 0; i < from.length; i++) to[start + i] = from[i];
    return;
  }
  let next = 0;
  const walk = (axis: number, at: number): void => {
    if (axis === shape.length) to[at] = from[next++];
    else
      for (let i = 0, stride = sizeOf(block.slice(axis + 1)); i < shape[axis]; i++)
        walk(axis + 1, at + i * stride);
  };
  walk(0, start);
}

/** Numbers if every value is one, or is text with one and the same unit; otherwise text. */
function axisValues({ values, unit }: JobAxis): {
  values: readonly string[] | Float64Array;
  unit?: string;
} {
  if (values instanceof Float64Array) return { values, unit };
  if (values.every((value) => typeof value === "number"))
    return { values: Float64Array.from(values) };
  const texts = values.map((value) =>
    typeof value === "string" ? value : JSON.stringify(toPlainJson(value)),
  );
  const quantities = texts.every((text) => /^[+-]?[\d.]+(?:e[+-]?\d+)? [a-z%°]/i.test(text))
    ? texts.map(splitQuantity)
    : [];
  const isMeasured =
    quantities.length > 0 && quantities.every((quantity) => quantity.unit === quantities[0].unit);
  return isMeasured
    ? { values: Float64Array.from(quantities, ({ value }) => value), unit: quantities[0].unit }
    : { values: texts };
}

function axisArrays(jobs: JobSet): Record<string, DatasetVariable> {
  return Object.fromEntries(
    jobs.axes.flatMap((axis, i) => {
      // Steps make no label.
      if (isAgenda(axis.values[0])) return [];
      const { values, unit } = axisValues(axis);
      const length = { length: jobs.count };
      const data =
        values instanceof Float64Array
          ? Float64Array.from(length, (_, job) => values[positionsOf(jobs, job)[i]])
          : Array.from(length, (_, job) => values[positionsOf(jobs, job)[i]]);
      return [[`${JOB}_${axis.name}`, series(JOB, data, unit, `The ${axis.name} of each job`)]];
    }),
  );
}

/** Reads each record twice, for the layout and then for the values, so that only the result is in memory. */
export function gatherResults(
  jobs: JobSet,
  recordOf: (job: number) => JobRecord,
  visit: (record: JobRecord) => void,
): BatchResults {
  const { count } = jobs;
  const layout = new Layout();
  const failures: JobFailure[] = [];
  const failed = new Int32Array(count);
  for (let job = 0; job < count; job++) {
    const record = recordOf(job);
    visit(record);
    layout.add(job, record.arrays ?? {});
    if (record.error === undefined) continue;
    failures.push({ job, inputs: record.inputs ?? "", error: record.error });
    failed[job] = 1;
  }

  const labels = axisArrays(jobs);
  const arrays: Record<string, DatasetVariable> = {
    ...labels,
    job_failed: series(JOB, failed, "1", "1 where a job failed"),
  };
  const stacks = new Map<string, { data: Float64Array | string[]; block: number[] }>();
  for (const [name, { first, isSharedCoordinate }] of layout.arrays) {
    if (isSharedCoordinate) {
      arrays[name] = { ...first, data: first.data.slice() };
      continue;
    }
    const block = layout.shapeOf(first);
    const shape = [count, ...block];
    const numbers = allocate(shape, `the gathered ${name}`).fill(NaN);
    const data = ArrayBuffer.isView(first.data)
      ? numbers
      : new Array<string>(numbers.length).fill("");
    stacks.set(name, { data, block });
    const { unit, description } = first;
    arrays[layout.lengths.has(name) ? `${name}_of_job` : name] = {
      dimensions: [JOB, ...first.dimensions],
      shape,
      data,
      unit,
      description,
    };
  }
  const ragged = [...layout.lengths]
    .filter(([, [least, most]]) => least < most)
    .map(([dimension]) => dimension);
  const counts = new Map(ragged.map((dimension) => [dimension, new Int32Array(count)]));
  for (const [dimension, data] of counts)
    arrays[`${dimension}_count`] = series(JOB, data, "1", `The length of ${dimension} in each job`);

  for (let job = 0; job < count; job++) {
    for (const [name, { data, shape, dimensions }] of Object.entries(recordOf(job).arrays ?? {})) {
      const stack = stacks.get(name);
      if (stack)
        place<number | string>(data, shape, stack.data, job * sizeOf(stack.block), stack.block);
      dimensions.forEach((dimension, axis) =>
        counts.get(dimension)?.fill(shape[axis], job, job + 1),
      );
    }
  }
  return { count, arrays, axes: Object.keys(labels), failures };
}
