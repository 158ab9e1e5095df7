// Whether the defaults are good enough for a scene. One frequency is solved again with half the streams
// and, only if that changes the result, with twice as many. That last difference is the error. A few
// streams also show what polarisation would change.
import { formatNumber, formatQuantity } from "../../../engine/format.js";
import { InputError, type MethodContext, type Tensor } from "../../../engine/index.js";
import { extent } from "../../../engine/math/arrays.js";
import type { ScatteringMedium } from "../../../variables/index.js";
import { phasePolarises } from "../estimates.js";
import { polarises } from "./ground.js";
import { columnCount } from "./links.js";
import type { ColumnView, OrdinatesProblem, ViewTables } from "./problem.js";
import { solveOrdinates, viewTables, type OrdinatesSolution } from "./solve.js";

export const DEFAULT_STREAMS = 16;
/** These tell what polarisation does to I. */
const POLARISATION_STREAMS = 4;
/** The errors that draw a warning, as shares of a quantity's largest value. */
const MOST_ERROR = { flux: 0.001, thermal: 0.003, sunlit: 0.01, jacobian: 0.05 };
/** Half the streams err at least this many times as much, but for chance. */
const LEAST_GAIN = 2;
/** The frequencies among which one is chosen. */
const CANDIDATES = 64;
/** 1/m. It makes the clearest frequency the choice where nothing scatters. */
const TRACE = 1e-30;
/** Frequencies whose albedos are within this factor count as alike. */
const ALIKE = 0.9;
const RADIANCE = "a radiance";

interface Quantity {
  readonly name: string;
  readonly values: readonly number[];
  readonly tolerance: number;
}

type Solution = Pick<OrdinatesSolution, "flux"> & { readonly tables?: ViewTables };

const columnOf = (table: Tensor, f: number): number[] =>
  Array.from({ length: table.shape[0] }, (_, row) => table.get(row, f));

/** The index of the highest frequency at which scattering is about the largest share of the extinction. */
export function mostDiffuse({ components, frequency }: ScatteringMedium): number {
  const sumAt = (part: "scattering" | "extinction", f: number): number =>
    components.flatMap((one) => columnOf(one[part], f)).reduce((sum, k) => sum + k, TRACE);
  const stride = Math.ceil(frequency.length / CANDIDATES);
  const tried = [...frequency.keys()]
    .filter((f) => f % stride === 0)
    .sort((a, b) => frequency[b] - frequency[a]);
  const albedos = tried.map((f) => sumAt("scattering", f) / sumAt("extinction", f));
  return tried[albedos.findIndex((albedo) => albedo >= ALIKE * Math.max(...albedos))];
}

function quantitiesOf(
  { medium, beam, reflection, derivatives = [] }: OrdinatesProblem,
  { flux, tables }: Solution,
  f: number,
): Quantity[] {
  if (!tables) {
    const of = (...parts: Tensor[]): number[] => parts.flatMap((part) => columnOf(part, f));
    // On a uniform ground it has no limit, and that has a warning of its own.
    const actinic = of(flux.actinic).slice(Number(reflection.type === "uniform"));
    return [
      {
        name: "the fluxes",
        values: of(flux.direct, flux.down, flux.up),
        tolerance: MOST_ERROR.flux,
      },
      ...(beam
        ? [{ name: "the actinic flux", values: actinic, tolerance: MOST_ERROR.sunlit }]
        : []),
    ];
  }
  return tables.rays.flatMap((ray) => {
    const at = (ray * medium.frequency.length + f) * tables.stokes;
    let end = at * columnCount(derivatives);
    const jacobians = derivatives.flatMap((one) => {
      const values = [...tables.jacobian.subarray(end, (end += columnCount([one])))];
      // What a scatterer adds and takes may all but cancel, which leaves the streams' error standing.
      if (!("changes" in one && one.changes.some(({ scattering }) => scattering))) return [];
      return { name: `the Jacobian by ${one.quantity}`, values, tolerance: MOST_ERROR.jacobian };
    });
    const tolerance = MOST_ERROR[beam ? "sunlit" : "thermal"];
    return [{ name: RADIANCE, values: [tables.radiance[at]], tolerance }, ...jacobians];
  });
}

/** The quantity that is furthest beyond its tolerance. */
function worstOf(
  got: readonly Quantity[],
  want: readonly Quantity[],
): { name: string; error: number; excess: number } {
  return want
    .map(({ name, values, tolerance }, i) => {
      const [, peak] = extent(values.map(Math.abs));
      const [, most] = extent(values.map((value, k) => Math.abs(got[i].values[k] - value)));
      const error = peak > 0 ? most / peak : 0;
      return { name, error, excess: error / tolerance };
    })
    .reduce((worst, one) => (one.excess > worst.excess ? one : worst));
}

/** Solves a problem again at the frequency `f` alone, and warns of what a change does. */
export class Trial {
  constructor(
    private readonly problem: OrdinatesProblem,
    /** Without any, the trial is of fluxes. */
    private readonly views: readonly ColumnView[],
    private readonly f: number,
    private readonly context: MethodContext,
  ) {}

  solve(changed: Partial<OrdinatesProblem>): Quantity[] | undefined {
    const { views, f } = this;
    // Q and U converge as I does, at many times the cost.
    const trial = { ...this.problem, polarised: false, onlyFrequency: f, ...changed };
    const tables =
      views.length > 0 ? viewTables(trial, views.length, trial.polarised ? 3 : 1) : undefined;
    try {
      const { flux } = solveOrdinates(this.context.compute, trial, views, tables);
      return quantitiesOf(trial, { flux, tables }, f);
    } catch (error) {
      // Few streams may fail on a sharp phase function, and many on a medium of very many layers.
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  /** Says whether it warned. */
  warns(change: string, cure: string, before?: Quantity[], after?: Quantity[]): boolean {
    const worst = before && after && worstOf(before, after);
    if (!worst || worst.excess <= 1) return false;
    const size = `${formatNumber(100 * worst.error, 2)} %${worst.name === RADIANCE ? "" : " of the peak"}`;
    const where = formatQuantity(this.problem.medium.frequency[this.f], "Hz");
    this.context.warn(
      `${change} would change ${worst.name} by roughly ${size}, at ${where}. Give ${cure} to accept that`,
      `${change} and ${worst.name}`,
    );
    return true;
  }

  /** The same for polarisation, which `solver` leaves out. */
  warnsOfPolarisation(solver: string): boolean {
    const { medium, beam, reflection } = this.problem;
    const mayPolarise =
      medium.components.some(({ phase }) => phasePolarises(phase)) ||
      polarises(reflection, medium.frequency);
    if (!beam || !mayPolarise) return false;
    const few = { streams: POLARISATION_STREAMS, derivatives: [] };
    return this.warns(
      "polarisation",
      `${solver} polarised: true, or polarised: false`,
      this.solve(few),
      this.solve({ ...few, polarised: true }),
    );
  }
}

/**
 * Warns if `solved`, which has tables if there are `views`, needs more streams or, unless the user has
 * chosen, polarisation. Says whether it warned.
 */
export function warnOfDefaults(
  problem: OrdinatesProblem,
  views: readonly ColumnView[],
  solved: Solution,
  context: MethodContext,
  isScalarByDefault = false,
): boolean {
  const { medium, streams, polarised } = problem;
  const f = mostDiffuse(medium);
  const trial = new Trial(problem, views, f, context);
  const own = (polarised ? trial.solve({}) : undefined) ?? quantitiesOf(problem, solved, f);
  const coarse = trial.solve({ streams: streams / 2 });
  const needsStokes = isScalarByDefault && trial.warnsOfPolarisation("discrete ordinates");
  const needsStreams =
    !(coarse && worstOf(coarse, own).excess <= LEAST_GAIN) &&
    trial.warns(
      `${2 * streams} streams in place of ${streams}`,
      `discrete ordinates more streams, or streams: ${streams}`,
      own,
      trial.solve({ streams: 2 * streams }),
    );
  return needsStreams || needsStokes;
}
