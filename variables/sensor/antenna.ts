import { z } from "zod";
import { counted, formatRange } from "../../engine/format.js";
import { defineGroup, defineVariable, InputError, type Tensor } from "../../engine/index.js";
import { series } from "../../engine/io/dataset.js";
import {
  firstNonFinite,
  isTensor,
  sameItems,
  sizeOf,
  tensor,
  toNested,
} from "../../engine/math/arrays.js";
import { converting, expecting, mapOf } from "../../engine/workspace/schema.js";
import {
  curveFamily,
  Matrix,
  matrix,
  Vector,
  vector,
  type MatrixInput,
  type VectorInput,
} from "../basic/index.js";
import { namedGrid, requireRising, type GridInput } from "./gridded-input.js";

export const LosOffsets = defineGroup<Tensor, MatrixInput | VectorInput>({
  ...Matrix,
  name: "LosOffsets",
  description:
    "Directions relative to a line of sight: a Vector of zenith offsets, or rows of `[zenith, azimuth]` offsets.",
  accepts: ["Matrix", "Vector", "Numeric"],
  schema: (unit) =>
    z
      .union(
        [vector(unit).transform((zenith) => tensor([zenith.length, 1], zenith)), matrix(unit)],
        expecting("a list of zenith offsets, or of [zenith, azimuth]"),
      )
      .transform(
        converting((offsets) => {
          const [rows, columns] = offsets.shape;
          if (rows === 0) throw new InputError("there must be at least one direction");
          if (columns !== 1 && columns !== 2)
            throw new InputError(`a direction has one or two angles, not ${columns}`);
          return offsets;
        }),
      ),
  plot: (offsets) => {
    const [rows, columns] = offsets.shape;
    const angles = (axis: number): number[] =>
      Array.from({ length: rows }, (_, i) => (axis < columns ? offsets.get(i, axis) : 0));
    return {
      panels: [
        {
          x: { label: "Azimuth offset", unit: "deg" },
          y: { label: "Zenith offset", unit: "deg" },
          aspect: 1,
          layers: [{ kind: "points", x: angles(1), y: angles(0) }],
        },
      ],
    };
  },
});

export const dlos = defineVariable({
  name: "dlos",
  group: LosOffsets,
  unit: "deg",
  description: "The pencil beams that sample an antenna pattern, relative to each line of sight.",
  default: [0],
  knownAs: ["mblock_dlos", "mblock_dlos_grid"],
});

export const dlos_weight_vector = defineVariable({
  name: "dlos_weight_vector",
  group: Vector,
  unit: "1",
  description:
    "A weight for each direction of `dlos`: its solid angle in sr, or its share of the beam.",
  knownAs: ["solid_angles"],
});

export const antenna_dlos = defineVariable({
  name: "antenna_dlos",
  group: LosOffsets,
  unit: "deg",
  description: "Where each beam of the antenna points, relative to each line of sight.",
  default: [0],
});

/** A grid of one polarisation or one frequency stands for all. */
export interface AntennaResponse {
  readonly polarisation: readonly string[];
  /** Hz */
  readonly frequency: Float64Array;
  /** Offsets from the beam's axis (deg). */
  readonly zenith: Float64Array;
  readonly azimuth: Float64Array;
  /** [polarisation, frequency, zenith, azimuth] */
  readonly data: Tensor;
}

type Samples = Tensor | readonly number[] | readonly (readonly unknown[])[];

type AntennaResponseInput =
  | {
      readonly polarisation?: readonly string[];
      readonly frequency?: VectorInput;
      readonly zenith: VectorInput;
      readonly azimuth?: VectorInput;
      readonly data: Samples;
    }
  | {
      readonly grids: readonly [
        GridInput<readonly string[]>,
        GridInput<VectorInput>,
        GridInput<VectorInput>,
        GridInput<VectorInput>,
      ];
      readonly data: Samples;
    };

function shapeOfNested(samples: unknown): number[] {
  if (!Array.isArray(samples)) return [];
  const shapes = samples.map(shapeOfNested);
  if (shapes.some((shape) => !sameItems(shape, shapes[0])))
    throw new InputError("the lists differ in length", { argument: "data" });
  return [samples.length, ...(shapes[0] ?? [])];
}

function checkedResponse(grids: Omit<AntennaResponse, "data">, samples: Samples): AntennaResponse {
  const { polarisation, frequency, zenith, azimuth } = grids;
  requireRising(frequency, "the frequency grid");
  requireRising(zenith, "the zenith grid", 2);
  requireRising(azimuth, "the azimuth grid");
  const shape = [polarisation.length, frequency.length, zenith.length, azimuth.length];
  const given = isTensor(samples) ? samples.shape : shapeOfNested(samples);
  const longAxes = (lengths: number[]): string => lengths.filter((n) => n !== 1).join(" x ");
  if (sizeOf(shape) === 0 || longAxes(given) !== longAxes(shape)) {
    const reason = `the shape is ${given.join(" x ")}, but the grids make ${shape.join(" x ")}`;
    throw new InputError(reason, { argument: "data" });
  }
  const data = isTensor(samples)
    ? samples.data
    : Float64Array.from((samples as unknown[]).flat(given.length), (x) =>
        typeof x === "number" ? x : NaN,
      );
  const bad = firstNonFinite(data);
  if (bad >= 0) throw new InputError(`item ${bad} is not a finite number`, { argument: "data" });
  return { polarisation, frequency, zenith, azimuth, data: tensor(shape, data) };
}

function antennaSchema(): z.ZodType<AntennaResponse, AntennaResponseInput> {
  const data = z.custom<Samples>(
    (value) => isTensor(value) || Array.isArray(value),
    expecting("nested lists of numbers"),
  );
  const [names, hertz, degrees] = [z.array(z.string()), vector("Hz", "position"), vector("deg")];
  const none = Float64Array.of(0);
  return z.union(
    [
      mapOf({
        polarisation: names.optional(),
        frequency: hertz.optional(),
        zenith: degrees,
        azimuth: degrees.optional(),
        data,
      }).transform(
        converting(({ polarisation = ["NaN"], frequency = none, zenith, azimuth = none, data }) =>
          checkedResponse({ polarisation, frequency, zenith, azimuth }, data),
        ),
      ),
      mapOf({
        grids: z.tuple(
          [namedGrid(names), namedGrid(hertz), namedGrid(degrees), namedGrid(degrees)],
          expecting("four grids: polarisation, frequency, zenith and azimuth"),
        ),
        data,
      }).transform(
        converting(({ grids: [polarisation, frequency, zenith, azimuth], data }) =>
          checkedResponse({ polarisation, frequency, zenith, azimuth }, data),
        ),
      ),
    ],
    expecting("a map with zenith and data, or a gridded field"),
  );
}

export const AntennaResponse = defineGroup<AntennaResponse, AntennaResponseInput>({
  name: "AntennaResponse",
  description:
    "An antenna pattern: `{ zenith, data }`, with `polarisation`, `frequency` and `azimuth` if it " +
    "depends on them. `data` is nested as polarisation, frequency, zenith, azimuth.",
  schema: antennaSchema,
  summarize: ({ frequency, zenith, azimuth }) =>
    `${azimuth.length > 1 ? "2D" : "1D"}, ${counted(frequency.length, "frequency", "frequencies")}, ` +
    `zenith offsets ${formatRange(zenith, "deg")}`,
  toJson: ({ polarisation, frequency, zenith, azimuth, data }) => ({
    grids: [
      { name: "Polarisation", values: polarisation },
      { name: "Frequency", values: Array.from(frequency) },
      { name: "Zenith angle", values: Array.from(zenith) },
      { name: "Azimuth angle", values: Array.from(azimuth) },
    ],
    data: toNested(data.data, data.shape),
  }),
  toDataset: ({ polarisation, frequency, zenith, azimuth, data }, { name, description }) => {
    const grids = {
      antenna_polarisation: series("antenna_polarisation", polarisation),
      antenna_frequency: series("antenna_frequency", frequency, "Hz"),
      zenith_offset: series("zenith_offset", zenith, "deg"),
      azimuth_offset: series("azimuth_offset", azimuth, "deg"),
    };
    const dimensions = Object.keys(grids);
    return { ...grids, [name]: { dimensions, shape: data.shape, data: data.data, description } };
  },
  plot: ({ frequency, zenith, azimuth, data }) => {
    const size = zenith.length * azimuth.length;
    const pattern = (i: number): Float64Array => data.data.subarray(i * size, (i + 1) * size);
    if (azimuth.length === 1) {
      const panel = curveFamily(
        { name: "zenith_offset", unit: "deg" },
        { name: "response" },
        { name: "frequency", unit: "Hz" },
        Array.from(frequency, (shade, i) => ({ at: zenith, values: pattern(i), shade })),
      );
      return { panels: [panel] };
    }
    return {
      panels: [
        {
          x: { label: "Azimuth offset", unit: "deg" },
          y: { label: "Zenith offset", unit: "deg" },
          colour: { label: "Response at the first frequency" },
          aspect: 1,
          layers: [{ kind: "heatmap", x: azimuth, y: zenith, values: pattern(0) }],
        },
      ],
    };
  },
});

export const antenna_response = defineVariable({
  name: "antenna_response",
  group: AntennaResponse,
  description: "The antenna pattern, or the field of view of an optical instrument.",
});
