// Turns the phase functions of a medium into the kernels' tables.
import { formatNumber } from "../../../../engine/format.js";
import { InputError, type MethodContext } from "../../../../engine/index.js";
import { concatenate } from "../../../../engine/math/arrays.js";
import { fingerprint } from "../../../../engine/workspace/fingerprint.js";
import type { PlainPhase, ScatteringComponent } from "../../../../variables/index.js";
import { valueAt } from "./curves.js";
import type { PhaseTables } from "../sampling/phase.js";
import { phaseTerms, phaseValues, type PhaseMatrix } from "../../../optics/index.js";

/**
 * A table has steps of 1/8 degree, halved as needed down to 1/256. A user's table in such steps is
 * reproduced exactly.
 */
const [LEAST_INTERVALS, MOST_INTERVALS] = [1440, 46080];
/** The share of the scattered light that interpolation in a table may misplace. */
const MOST_MISPLACED = 2e-5;
/**
 * A Legendre series with rounded coefficients may dip this far below zero, relative to its mean.
 */
const ROUNDING = 1e-5;

const nodeCosines = (intervals: number): Float64Array =>
  new Float64Array(intervals + 1).map((_, i) => Math.cos((Math.PI * i) / intervals));

/** By Simpson's rule, the mean distance between f11 and its table. */
function misplacedShare(matrix: PhaseMatrix, intervals: number): number {
  const cosines = nodeCosines(intervals);
  const values = cosines.map((cosine) => matrix(cosine)[0]);
  let share = 0;
  for (let i = 0; i < intervals; i++) {
    const middle = matrix((cosines[i] + cosines[i + 1]) / 2)[0];
    share +=
      (Math.abs(middle - (values[i] + values[i + 1]) / 2) * (cosines[i] - cosines[i + 1])) / 3;
  }
  return share;
}

interface Table {
  readonly matrix: Float64Array;
  readonly cumulative: Float64Array;
  readonly asymmetry: number;
}

function tabulate(
  matrixAt: PhaseMatrix,
  cosines: Float64Array,
  elements: number,
  name: string,
): Table {
  const matrix = new Float64Array(cosines.length * elements);
  const cumulative = new Float64Array(cosines.length);
  let moment = 0;
  cosines.forEach((cosine, node) => {
    const values = matrixAt(cosine);
    if (!(values[0] >= -ROUNDING)) {
      const angle = formatNumber((180 * node) / (cosines.length - 1));
      throw new InputError(
        `the phase function of ${name} is ${formatNumber(values[0])} at ${angle} degrees`,
        {
          hint: "Photons need one that is nowhere negative. Give more moments, or a table.",
        },
      );
    }
    if (values[0] > 0) matrix.set(values, node * elements);
    if (node === 0) return;
    const share =
      ((matrix[(node - 1) * elements] + matrix[node * elements]) * (cosines[node - 1] - cosine)) /
      4;
    cumulative[node] = cumulative[node - 1] + share;
    moment += (share * (cosines[node - 1] + cosine)) / 2;
  });
  const mean = cumulative[cosines.length - 1];
  if (!(mean > 0)) throw new InputError(`the phase function of ${name} is too narrow to tabulate`);
  const normalised = (values: Float64Array): Float64Array => values.map((value) => value / mean);
  return {
    matrix: normalised(matrix),
    cumulative: normalised(cumulative),
    asymmetry: moment / mean,
  };
}

type Context = Pick<MethodContext, "warn" | "memo">;

/** What a table needs of a phase function that is given by numbers. */
interface Sampled {
  readonly matrix: PhaseMatrix;
  readonly intervals: number;
  table?: Table;
}

function sampled(
  key: string,
  phase: PlainPhase,
  hertz: number,
  name: string,
  elements: 1 | 6,
  context: Context,
): Sampled {
  const frequency = Float64Array.of(hertz);
  const { intervals, misplaced } = context.memo(["photon phase steps", key], () => {
    for (let intervals = LEAST_INTERVALS; ; intervals *= 2) {
      const misplaced = misplacedShare(phaseValues(phase, frequency), intervals);
      if (!(misplaced > MOST_MISPLACED) || intervals >= MOST_INTERVALS)
        return { intervals, misplaced };
    }
  });
  if (misplaced > MOST_MISPLACED)
    context.warn(
      `the phase function of ${name} has detail finer than its table, which misplaces ${formatNumber(misplaced, 1)} of the scattered light`,
      `the phase table of ${name}`,
    );
  return { matrix: phaseValues(phase, frequency, elements), intervals };
}

function mixed(first: Table, second: Table, share: number): Table {
  const mix = (a: number, b: number): number => a + share * (b - a);
  return {
    matrix: first.matrix.map((value, i) => mix(value, second.matrix[i])),
    cumulative: first.cumulative.map((value, i) => mix(value, second.cumulative[i])),
    asymmetry: mix(first.asymmetry, second.asymmetry),
  };
}

/** Phase i belongs to component i, and `phaseAsymmetry` is filled in for tables too. */
export type PhasesAt = (hertz: number) => PhaseTables;

const FORMULAS: readonly PlainPhase["type"][] = ["isotropic", "henyey_greenstein", "rayleigh"];

export function phasesOf(
  components: readonly Pick<ScatteringComponent, "phase" | "name">[],
  phaseElements: 1 | 6,
  context: Context,
): PhasesAt {
  // Components and neighbouring frequencies often share a phase function. Only the last frequency's are kept.
  let kept = new Map<string, Sampled>();
  let nodeCosine: Float64Array = new Float64Array();

  return (hertz) => {
    const needed = new Map<string, Sampled>();
    const mixes = components.map(({ phase, name }) => {
      const terms = phaseTerms(phase, hertz);
      if (terms.length === 1 && FORMULAS.includes(terms[0].phase.type))
        return { name, formula: terms[0].phase, parts: [] };
      const parts = terms.map(({ weight, phase: one }) => {
        // A formula's parameters may vary with the frequency.
        const key = fingerprint(one) + (FORMULAS.includes(one.type) ? hertz : "");
        const source =
          needed.get(key) ??
          kept.get(key) ??
          sampled(key, one, hertz, name, phaseElements, context);
        needed.set(key, source);
        return { weight, key, source };
      });
      return { name, parts };
    });
    kept = needed;
    const intervals = Math.max(LEAST_INTERVALS, ...[...kept.values()].map((one) => one.intervals));
    if (nodeCosine.length !== intervals + 1) nodeCosine = nodeCosines(intervals);

    const tables = new Map<string | number, Table>();
    const keys: (string | number | undefined)[] = mixes.map(({ name, parts }) => {
      if (parts.length === 0) return undefined;
      const [first, second] = parts.map(({ key, source }) =>
        source.table?.cumulative.length === nodeCosine.length
          ? source.table
          : (source.table = context.memo(
              ["photon phase table", key, intervals, phaseElements],
              () => tabulate(source.matrix, nodeCosine, phaseElements, name),
            )),
      );
      const key = parts.map((part) => `${part.weight} ${part.key}`).join();
      tables.set(key, parts.length > 1 ? mixed(first, second, parts[1].weight) : first);
      return key;
    });
    const phaseAsymmetry = Float64Array.from(mixes, ({ name, formula }, i) => {
      if (!formula) return tables.get(keys[i] ?? "")?.asymmetry ?? 0;
      if (formula.type === "henyey_greenstein")
        return valueAt(formula.asymmetry, hertz, `the asymmetry of ${name}`);
      if (formula.type !== "rayleigh") return 0;
      const key = (keys[i] = valueAt(
        formula.depolarization,
        hertz,
        `the depolarization of ${name}`,
      ));
      const matrix = phaseValues(formula, Float64Array.of(hertz), phaseElements);
      if (!tables.has(key)) tables.set(key, tabulate(matrix, nodeCosine, phaseElements, name));
      return 0;
    });
    const order = [...tables.keys()];
    return {
      phaseTable: Int32Array.from(keys, (key) => (key === undefined ? -1 : order.indexOf(key))),
      phaseAsymmetry,
      nodeCosine,
      phaseElements,
      phaseMatrix: concatenate([...tables.values()].map(({ matrix }) => matrix)),
      phaseCumulative: concatenate([...tables.values()].map(({ cumulative }) => cumulative)),
    };
  };
}
