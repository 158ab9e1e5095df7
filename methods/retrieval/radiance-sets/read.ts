// skretrieval's layout. xarray may store the dimensions of a variable in any order.
import ndarray from "ndarray";
import { InputError, tensor, type Dataset, type Tensor } from "../../../engine/index.js";
import { warnOfUnread } from "../../../engine/io/names.js";
import {
  converterOf,
  findNumbers,
  requireNumbers,
  variablesBeside,
  type NumericVariable,
} from "../../../engine/io/netcdf/variables.js";
import { firstNonFinite, packedCopy, sameItems } from "../../../engine/math/arrays.js";
import type { RadianceSet } from "../../../variables/index.js";
import { asSpectralImage } from "./reshape.js";

/** How far from 1 the length of a look vector that was stored in float32 may be. */
const UNIT_LENGTH_SLACK = 1e-5;

class LabelledFile {
  readonly taken: string[] = [];

  constructor(
    private readonly dataset: Dataset,
    private readonly file: string,
  ) {}

  has(name: string): boolean {
    return findNumbers(this.dataset, [name], this.file) !== undefined;
  }

  get(name: string): NumericVariable {
    this.taken.push(name);
    return requireNumbers(this.dataset, [name], this.file);
  }

  /** The variable with its dimensions in this order. */
  array(name: string, order: readonly string[]): Tensor {
    const { dimensions, shape, data } = this.get(name);
    if (!sameItems(dimensions.toSorted(), order.toSorted()))
      throw new InputError(
        `${name} runs along ${dimensions.join(", ") || "nothing"}, and not ${order.join(", ")}`,
      );
    if (data.length === 0) throw new InputError(`${name} is empty`);
    return packedCopy(
      ndarray(data, [...shape]).transpose(
        ...order.map((dimension) => dimensions.indexOf(dimension)),
      ),
    );
  }

  /** The same, with no value missing. skretrieval states no units, and means `unit`. */
  complete(name: string, order: readonly string[], unit?: string): Float64Array {
    const { data, shape } = this.array(name, order);
    if (order.at(-1) === "xyz" && shape.at(-1) !== 3)
      throw new InputError("the dimension xyz must have length 3");
    if (firstNonFinite(data) >= 0)
      throw new InputError(`${name} has a missing value at element ${firstNonFinite(data)}`);
    return unit
      ? data.map(
          converterOf(this.get(name), this.file, {
            unit,
            bareUnit: unit,
            spectral: unit === "nm" ? "position" : undefined,
          }),
        )
      : data;
  }
}

function unitVectors(look: Float64Array): Float64Array {
  return look.map((component, at) => {
    const line = Math.floor(at / 3);
    const length = Math.hypot(...look.subarray(3 * line, 3 * line + 3));
    if (Math.abs(length - 1) > UNIT_LENGTH_SLACK)
      throw new InputError(`los_vectors has length ${length} at line ${line}, and not 1`);
    return Math.abs(length - 1) > 4 * Number.EPSILON ? component / length : component;
  });
}

function imageNumbers(numbers: Float64Array): Int32Array {
  if (
    numbers.every((image, i) =>
      i === 0 ? image === 0 : image === numbers[i - 1] || image === numbers[i - 1] + 1,
    )
  )
    return Int32Array.from(numbers);
  throw new InputError("image must count up from 0, in steps of 1");
}

function decode(dataset: Dataset, file: LabelledFile): RadianceSet {
  const { variables } = dataset;
  const { dimensions, unit } = file.get("radiance");
  const isRaw = dimensions.includes("meas");
  const lines = isRaw ? ["meas"] : dimensions.includes("nx") ? ["ny", "nx"] : ["los"];
  const values = isRaw ? lines : ["wavelength", ...lines];
  const radiance = file.array("radiance", values);
  const wavelength = file.complete("wavelength", [values[0]], "nm");
  if (wavelength.some((value) => value <= 0))
    throw new InputError("every wavelength must be positive");
  const noise = file.has("radiance_noise") ? file.array("radiance_noise", values).data : undefined;
  if (noise?.some((sigma) => sigma < 0)) throw new InputError("radiance_noise is negative");
  const noiseUnit = noise && file.get("radiance_noise").unit;
  if (noiseUnit !== undefined && noiseUnit !== unit)
    throw new InputError("radiance_noise has another unit than radiance");
  const jacobians = Object.keys(variables)
    .filter((name) => variables[name].dimensions.length > values.length)
    .concat(dataset.unreadable ?? [])
    .filter((name) => /^wf(?:_|$)/.test(name))
    .map((name) => {
      const { data } = file.array(name, [
        ...values,
        ...file.get(name).dimensions.filter((dimension) => !values.includes(dimension)),
      ]);
      return [name, tensor([radiance.size, data.length / radiance.size], data)] as const;
    });
  const look = unitVectors(file.complete("los_vectors", [...lines, "xyz"]));
  const isOrbit = lines[0] === "los" && file.has("image");
  const set: RadianceSet = {
    isRaw,
    wavelength,
    observer: file.complete("observer_position", [...lines, "xyz"], "m"),
    look,
    mjd: file.has("mjd")
      ? file.array("mjd", lines).data
      : new Float64Array(look.length / 3).fill(NaN),
    radiance: radiance.data,
    noise,
    unit,
    jacobians: Object.fromEntries(jacobians),
    image: isOrbit ? imageNumbers(file.complete("image", lines)) : undefined,
  };
  const columns = isOrbit ? file.get("image").attributes?.num_columns : radiance.shape.at(2);
  return columns === undefined ? set : asSpectralImage(set, Number(columns));
}

export function radianceSetFromDataset(
  dataset: Dataset,
  file: string,
  warn: (message: string) => void,
): RadianceSet {
  try {
    const labelled = new LabelledFile(dataset, file);
    const set = decode(dataset, labelled);
    warnOfUnread(file, variablesBeside(dataset, labelled.taken), warn);
    return set;
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(error.reason, { place: { file }, hint: error.hint })
      : error;
  }
}
