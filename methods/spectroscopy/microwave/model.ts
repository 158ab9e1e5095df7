// Microwave models as terms of the Lorentz sum: k = F^2 (constant + terms), F in GHz.
import { formatQuantity } from "../../../engine/format.js";
import { InputError, tensor, type MethodContext } from "../../../engine/index.js";
import { extent } from "../../../engine/math/arrays.js";
import { addScaled } from "../../../engine/math/dense.js";
import * as v from "../../../variables/index.js";
import { vmrOf } from "../../atmosphere/index.js";
import { withContribution } from "../absorption.js";
import { absorbers, withAbsorbers } from "../double-counting.js";
import { lorentzSum } from "../lorentz-kernel/js.js";
import type { LorentzSumInput } from "../lorentz-kernel/signature.js";
import { LineCores } from "./cores.js";
import { omittedWidthOf, type OmittedWidth } from "./omitted-widths.js";
import { TermTable } from "./term-table.js";

export const GASES = ["H2O", "O2", "N2"] as const;
/** Hz. The models have no lines above this. */
export const MICROWAVE_LIMIT = 1e12;

/** The air at one point, or the change in it for a unit change of one quantity. */
export interface State {
  /** 300 K / T */
  readonly theta: number;
  readonly H2O: number;
  readonly O2: number;
  readonly N2: number;
}

export interface GasModel {
  /**
   * The gases, collision pairs and continua that the model includes. They are not to be counted
   * twice.
   */
  readonly absorbers: readonly string[];
  /** The choices that `describe` depends on. They are part of the key of its cached results. */
  readonly options?: Readonly<Record<string, boolean>>;
  /** The mixing ratios that it reads. */
  readonly needs: readonly (keyof State)[];
  /** GHz */
  readonly centres: readonly number[];
  /** GHz */
  readonly cutoff: number;
  /**
   * Whether a negative sum of its terms becomes zero. Only one of the models in a sum may ask for
   * this.
   */
  readonly isFloored?: boolean;
  /** The broadening that its lines lack. */
  readonly omits?: OmittedWidth;
  /** `pressure` is in hPa. */
  describe(pressure: number, state: State, changes: readonly State[], sink: TermTable): void;
}

export function centresOf(lines: readonly (readonly number[])[]): number[] {
  return lines.map(([centre]) => centre);
}

function kernelInput(
  name: string,
  models: readonly GasModel[],
  air: v.AtmPoints,
  sum: v.Absorption,
): { input: LorentzSumInput; cores: LineCores } {
  const centre = Float64Array.from(models.flatMap(({ centres }) => centres));
  const cutoff = Float64Array.from(
    models.flatMap((model) => model.centres.map(() => model.cutoff)),
  );
  const [layers, points] = sum.data.shape;
  const [H2O, O2, N2] = GASES.map((gas) =>
    models.some(({ needs }) => needs.includes(gas))
      ? vmrOf(air, gas, name)
      : new Float64Array(points),
  );
  const frequency = sum.frequency.map((hertz) => hertz / 1e9);
  const scale = sum.frequency.map((hertz) => (hertz <= MICROWAVE_LIMIT ? (hertz / 1e9) ** 2 : 0));
  const cores = new LineCores(frequency, centre, cutoff, layers);
  const table = new TermTable(points, layers, cutoff, cores);
  const [{ temperature, pressure }, { quantities }] = [air, sum];
  for (let point = 0; point < points; point++) {
    const theta = 300 / temperature[point];
    const state = { theta, H2O: H2O[point], O2: O2[point], N2: N2[point] };
    const changes = quantities.map((quantity): State => ({
      theta: quantity === v.TEMPERATURE ? -theta / temperature[point] : 0,
      H2O: Number(quantity === "H2O"),
      O2: Number(quantity === "O2"),
      N2: Number(quantity === "N2"),
    }));
    let firstLine = 0;
    for (const model of models) {
      table.moveTo(point, firstLine);
      model.describe(pressure[point] / 100, state, changes, table);
      firstLine += model.centres.length;
    }
  }
  const input = {
    points,
    layers,
    floored: models[0].isFloored ? models[0].centres.length : 0,
    frequency,
    scale,
    centre,
    cutoff,
    coefficients: table.coefficients,
    constant: table.constants,
    base: sum.data.data,
  };
  return { input, cores };
}

export function requireMicrowaves(name: string, frequency: Float64Array): void {
  const [, highest] = extent(frequency);
  if (highest <= MICROWAVE_LIMIT) return;
  throw new InputError(
    `${name} ends at 1 THz, but a frequency is ${formatQuantity(highest / 1e12, "THz")}`,
    {
      hint: "Use line-by-line absorption there.",
    },
  );
}

/** Adds the models at the frequencies up to MICROWAVE_LIMIT. */
export function withModels(
  sum: v.Absorption,
  air: v.AtmPoints,
  name: string,
  models: readonly GasModel[],
  context: Pick<MethodContext, "compute" | "warn" | "memo">,
): v.Absorption {
  const flooredFirst = models.toSorted((a, b) => Number(!a.isFloored) - Number(!b.isFloored));
  const addedTo = (base: v.Absorption): Float64Array => {
    const { input, cores } = kernelInput(name, flooredFirst, air, base);
    const { result } = context.compute.run(lorentzSum, input);
    cores.addTo(result, input.scale);
    return result;
  };
  const read = models.flatMap(({ needs }) => needs);
  const own: readonly string[] = [v.TEMPERATURE, ...read];
  let result: Float64Array;
  if (sum.quantities.length === 0 || sum.quantities.some((one) => own.includes(one)))
    result = addedTo(sum);
  else {
    // While another gas or the wind is retrieved, the models are a background that stays the same.
    const variants = flooredFirst.map((model) => [model.absorbers, model.options]);
    const state = [air.pressure, air.temperature, ...read.map((gas) => vmrOf(air, gas, name))];
    const background = context.memo([name, variants, sum.frequency, state], () =>
      addedTo({ ...sum, quantities: [], data: tensor(sum.data.shape.with(0, 1)) }),
    );
    result = sum.data.data.slice();
    addScaled(result.subarray(0, background.length), 1, background);
  }
  const added = absorbers(
    name,
    models.flatMap((model) => model.absorbers),
    [[0, MICROWAVE_LIMIT]],
  );
  const whole = withAbsorbers(withContribution(sum, result, read), added, context);
  const caveats = models.flatMap(
    ({ omits, centres }) => (omits && omittedWidthOf(name, omits, centres, whole, air)) ?? [],
  );
  if (air.isColumn && caveats.length > 0)
    return { ...whole, caveats: [...(whole.caveats ?? []), ...caveats] };
  for (const { message, topic } of caveats) context.warn(message, topic);
  return whole;
}
