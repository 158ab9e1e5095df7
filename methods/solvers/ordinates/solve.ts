// Discrete ordinates as a plain function.
import type { Compute } from "../../../engine/compute/compute.js";
import { formatNumber } from "../../../engine/format.js";
import { InputError } from "../../../engine/index.js";
import { allocate, firstNonFinite, tensor } from "../../../engine/math/arrays.js";
import { FLUX_PARTS, type SpectralFlux } from "../../../variables/index.js";
import { inBlocks, within, type Block } from "../blocks.js";
import { levelArea } from "../shells.js";
import { addAureole } from "./aureole.js";
import { curvatureError } from "./curvature.js";
import { geometryOf, hasCurvedViews, isSunlit, type Geometry } from "./geometry.js";
import { ordinatesInput } from "./input.js";
import { discreteOrdinates } from "./kernel/js.js";
import type { OrdinatesInput, OrdinatesOutput } from "./kernel/signature.js";
import { layoutOf, type Layout } from "./layers.js";
import { columnCount } from "./links.js";
import type { ColumnView, OrdinatesProblem, ViewTables } from "./problem.js";
import { Scan } from "./scan.js";

export interface OrdinatesSolution extends Pick<ViewTables, "radiance" | "jacobian"> {
  /** At the medium's levels and the views' altitudes. */
  readonly flux: SpectralFlux;
  /** [view]: a rough relative error, from the change of the diffuse sunlight along its line. */
  readonly curvatureError: Float64Array;
}

export function viewTables(
  { medium, derivatives = [] }: OrdinatesProblem,
  count: number,
  stokes: number,
): ViewTables {
  const radiance = allocate([count, medium.frequency.length, stokes], "a table of radiances");
  const jacobian = allocate([radiance.length, columnCount(derivatives)], "a Jacobian");
  return { radiance, jacobian, stokes, rays: Array.from({ length: count }, (_, ray) => ray) };
}

/** Streams times Stokes components, squared, times layers. Each needs about 100 bytes on each thread. */
export const MOST_WORK = 1e7;
/** About the most numbers in the tables of one call of the kernel. */
const BLOCK_SIZE = 2 ** 22;
/** The frequencies of a block are a multiple of this, which fills the vectors of two threads. */
const BLOCK_STEP = 16;

function blocksOf(
  { medium, derivatives = [], onlyFrequency }: OrdinatesProblem,
  { partPhase, scatterers }: Layout,
  { layers, stokes, viewLevel }: Geometry,
): Block[] {
  if (onlyFrequency !== undefined) return [{ start: onlyFrequency, count: 1 }];
  const rows = 2 * layers + partPhase.length;
  const ofView = stokes * (1 + scatterers.length + columnCount(derivatives));
  const size = (3 + 2 * derivatives.length) * rows + viewLevel.length * ofView;
  const most = BLOCK_STEP * Math.ceil(BLOCK_SIZE / size / BLOCK_STEP);
  return inBlocks(medium.frequency.length, most);
}

function requireFinite(
  { actinic, radiance }: OrdinatesOutput,
  frequency: Float64Array,
  streams: number,
): void {
  const bad = Math.max(firstNonFinite(actinic), firstNonFinite(radiance));
  if (bad < 0) return;
  throw new InputError(
    `with ${streams} streams a phase function makes light grow, at ${formatNumber(frequency[bad % frequency.length])} Hz`,
    {
      argument: "streams",
      hint: "Use more streams, and check that the phase function is nowhere negative.",
    },
  );
}

function store(
  { radiance, jacobian, stokes, rays }: ViewTables,
  input: OrdinatesInput,
  output: OrdinatesOutput,
  { start, count }: Block,
  width: number,
): void {
  const [solved, columns] = [input.stokes, input.firstLink.length - 1];
  rays.forEach((ray, view) => {
    for (let f = 0; f < count; f++) {
      const [from, to] = [(view * count + f) * solved, (ray * width + start + f) * stokes];
      for (let s = 0; s < solved; s++)
        radiance[to + s] = output.radiance[(view * solved + s) * count + f];
      if (columns > 0)
        jacobian.set(
          output.jacobian.subarray(from * columns, (from + solved) * columns),
          to * columns,
        );
    }
  });
}

/** Solves for some views, and fills their part of the tables and their curvature errors. */
function solveViews(
  compute: Compute,
  problem: OrdinatesProblem,
  layout: Layout,
  views: readonly ColumnView[],
  tables: ViewTables,
  errors: Float64Array,
): Omit<SpectralFlux, "frequency" | "altitude"> {
  const { medium, streams } = problem;
  const geometry = geometryOf(problem, layout.altitude, views);
  const width = medium.frequency.length;
  const phases = layout.scatterers.map((c) => medium.components[c].phase);
  const shape = [layout.altitude.length, width];
  let flux: Float64Array[] = [];
  for (const block of blocksOf(problem, layout, geometry)) {
    const { start, count } = block;
    const frequency = within(block, medium.frequency);
    const input = ordinatesInput(problem, layout, geometry, block);
    const output = compute.run(discreteOrdinates, input);
    requireFinite(output, frequency, streams);
    addAureole(input, geometry, phases, frequency, output);
    if (hasCurvedViews(problem) && isSunlit(problem))
      for (let view = 0; view < views.length; view++)
        errors[view] = Math.max(errors[view], curvatureError(input, geometry, output, view));
    flux = FLUX_PARTS.map((part, p) => {
      if (count === width) return output[part];
      const whole = flux.at(p) ?? allocate(shape, "a table of fluxes");
      for (let level = 0; level < shape[0]; level++)
        whole.set(output[part].subarray(level * count, (level + 1) * count), level * width + start);
      return whole;
    });
    store(tables, input, output, block, width);
  }
  const [direct, down, up, actinic] = flux.map((data) => tensor(shape, data));
  const { radii } = geometry;
  const areas = hasCurvedViews(problem) && {
    levelArea: radii.map((r) => levelArea(0, radii[0], r)),
  };
  return { direct, down, up, actinic, ...areas };
}

/** The cosine below which a view of the sky grazes, and the heights over its viewer, in m, at which layers are then cut. */
const [GRAZING, GRAZING_CUTS] = [0.1, [15, 60, 200]];

/** A grazing view gets much of its sunlight from the air just over the viewer, which a layer's mean does not stand for. */
function cutsFor(problem: OrdinatesProblem, views: readonly ColumnView[]): number[] {
  const top = problem.medium.altitude[problem.medium.altitude.length - 1];
  const refines = hasCurvedViews(problem) && isSunlit(problem);
  return views.flatMap(({ altitude, cosine }) => {
    const heights = refines && cosine <= 0 && cosine > -GRAZING ? GRAZING_CUTS : [];
    return [altitude, ...heights.map((height) => Math.min(top, altitude + height))];
  });
}

export function solveOrdinates(
  compute: Compute,
  problem: OrdinatesProblem,
  views: readonly ColumnView[] = [],
  tables = viewTables(problem, views.length, problem.polarised ? 3 : 1),
): OrdinatesSolution {
  const { medium, streams, polarised } = problem;
  const scan = isSunlit(problem) ? undefined : Scan.of(views);
  if (scan) {
    const solved = viewTables(problem, scan.few.length, polarised ? 3 : 1);
    const { flux } = solveOrdinates(compute, problem, scan.few, solved);
    if (scan.isSmooth(solved)) {
      scan.spread(solved, tables);
      const { radiance, jacobian } = tables;
      return { flux, radiance, jacobian, curvatureError: new Float64Array(views.length) };
    }
  }
  const { frequency } = medium;
  const layout = layoutOf(problem, cutsFor(problem, views));
  const { altitude } = layout;
  const [layers, stokes] = [altitude.length - 1, polarised ? 3 : 1];
  if ((streams * stokes) ** 2 * layers > MOST_WORK) {
    throw new InputError(`${streams} streams are too many for ${layers} layers`, {
      argument: "streams",
      hint: `Streams squared times layers may be at most ${MOST_WORK}, or a ninth of that if polarised.`,
    });
  }
  const errors = new Float64Array(views.length);
  // Each curved view has its own table of the sun's paths.
  const hasPaths = hasCurvedViews(problem) && isSunlit(problem);
  const most = hasPaths ? Math.ceil(BLOCK_SIZE / layers ** 2) : views.length;
  const solveFrom = (first: number): ReturnType<typeof solveViews> => {
    const some = { ...tables, rays: tables.rays.slice(first, first + most) };
    return solveViews(
      compute,
      problem,
      layout,
      views.slice(first, first + most),
      some,
      errors.subarray(first),
    );
  };
  const parts = solveFrom(0);
  for (let first = most; first < views.length; first += most) solveFrom(first);
  const { radiance, jacobian } = tables;
  const isOpen = medium.ellipsoid !== undefined && isSunlit(problem);
  return {
    flux: { frequency, altitude, ...parts, ...(isOpen && { isOpen }) },
    radiance,
    jacobian,
    curvatureError: errors,
  };
}
