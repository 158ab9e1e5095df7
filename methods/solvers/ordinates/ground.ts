// A reflection and its derivatives as the kernel's tables.
import { allocate, concatenate, sameItems } from "../../../engine/math/arrays.js";
import { addScaled } from "../../../engine/math/dense.js";
import { gaussLegendre } from "../../../engine/math/legendre.js";
import type { FacetReflection, Reflection } from "../../../variables/index.js";
import {
  facetWeights,
  mirrorReflectance,
  spectralReflectance,
  type Mirror,
  type ReflectanceMatrix,
  type SpectralReflectance,
} from "../../optics/index.js";
import type { ReflectionChange } from "../jacobian.js";
import type { Geometry as ColumnGeometry } from "./geometry.js";
import type { OrdinatesInput } from "./kernel/signature.js";

type Geometry = Pick<
  ColumnGeometry,
  "node" | "weight" | "modes" | "stokes" | "sunCosine" | "slope" | "viewTrack" | "viewAzimuth"
>;

export type GroundTables = Pick<
  OrdinatesInput,
  | "surfaces"
  | "mirror"
  | "emissivity"
  | "surfaceScale"
  | "surfaceModes"
  | "surfaceStokes"
  | "surfaceColumns"
  | "surfaceBrf"
  | "viewBrf"
>;

/** Points in azimuth besides those that the highest mode needs. Gauss's rule crowds them at the hot spot and the glint. */
const AZIMUTH_POINTS = 32;

/** A function that gives the Fourier terms of a matrix of order `stokes` in the azimuth of travel, [mode, element]. */
function fourierTerms(
  modes: number,
  points: number,
  stokes: number,
): (matrix: ReflectanceMatrix, incoming: number, outgoing: number) => Float64Array {
  const { node, weight } = gaussLegendre(points);
  const size = stokes * stokes;
  const basis = Array.from(node, (share, k) =>
    Float64Array.from({ length: modes * size }, (_, i) => {
      const [fromU, toU] = [i % stokes === 2, i % size >= 6];
      const angle = Math.floor(i / size) * Math.PI * share;
      // Between U and the others the matrix is odd in azimuth. The incident U is held turned round.
      return weight[k] * (fromU !== toU ? Math.sin(angle) : (fromU ? -1 : 1) * Math.cos(angle));
    }),
  );
  return (matrix, incoming, outgoing) => {
    const terms = new Float64Array(modes * size);
    node.forEach((share, k) => {
      // Light that keeps its azimuth leaves on the side opposite to its source.
      const values = matrix(incoming, outgoing, Math.PI * (share - 1));
      for (let i = 0; i < terms.length; i++) terms[i] += basis[k][i] * values[i % size];
    });
    return terms;
  };
}

/** The diffuse part of a ground. Its tables have a column for each shape. */
interface DiffuseTables {
  readonly scale: Float64Array;
  readonly columns: number;
  readonly brf: Float64Array;
  readonly toView: Float64Array;
  /** [direction, I and perhaps Q, column]: the albedo for light from each direction. */
  readonly albedo: Float64Array;
}

/** [view, stokes, column] */
function sunToViews(
  matrices: readonly ReflectanceMatrix[],
  { sunCosine, slope, viewTrack, viewAzimuth }: Geometry,
  stokes: number,
): Float64Array {
  const toView = allocate([viewTrack.length, stokes, matrices.length]);
  if (sunCosine <= 0) return toView;
  matrices.forEach((matrix, column) =>
    viewTrack.forEach((track, view) => {
      const values = matrix(sunCosine, slope[track], viewAzimuth[view] - Math.PI);
      for (let s = 0; s < stokes; s++)
        toView[(view * stokes + s) * matrices.length + column] = values[s * stokes];
    }),
  );
  return toView;
}

function diffuseTables(
  { scale, shapes, matrices }: SpectralReflectance,
  geometry: Geometry,
  modes: number,
  points: number,
  stokes: number,
): DiffuseTables {
  const { node, weight, sunCosine, slope } = geometry;
  const [columns, n, size] = [shapes.length, node.length, stokes * stokes];
  const [terms, means] = [modes, 1].map((count) => fourierTerms(count, points, stokes));
  const directions = [...node, ...slope];
  const sources = sunCosine > 0 ? [...node, sunCosine] : [...node];
  const emitting = Math.min(geometry.stokes, 2);
  const brf = allocate([modes, directions.length, n + 1, size, columns], "a table of reflectances");
  const albedo = new Float64Array(directions.length * emitting * columns);
  const all = shapes.map((shape, column): ReflectanceMatrix =>
    stokes > 1 && matrices
      ? matrices[column]
      : (...angles) => [shape(...angles), 0, 0, 0, 0, 0, 0, 0, 0],
  );
  all.forEach((matrix, column) => {
    directions.forEach((direction, row) => {
      sources.forEach((source, j) => {
        terms(matrix, source, direction).forEach((term, i) => {
          const pair = (Math.floor(i / size) * directions.length + row) * (n + 1) + j;
          brf[(pair * size + (i % size)) * columns + column] = term;
        });
      });
      node.forEach((mu, i) => {
        const mean = means(matrix, direction, mu);
        for (let s = 0; s < Math.min(stokes, 2); s++)
          albedo[(row * emitting + s) * columns + column] += 2 * weight[i] * mu * mean[s];
      });
    });
  });
  return { scale, columns, brf, toView: sunToViews(all, geometry, stokes), albedo };
}

/**
 * Facets' lobes can be narrower than the streams, so their tables hold weights of an interpolation.
 * The sun's light reaches the streams by reciprocity, and the views as its glint.
 */
function facetTables(
  reflection: FacetReflection,
  frequency: Float64Array,
  geometry: Geometry,
  modes: number,
): DiffuseTables {
  const { node, weight, sunCosine, slope, stokes } = geometry;
  const [columns, n, size] = [frequency.length, node.length, stokes * stokes];
  const directions = n + slope.length;
  const viewers = [...node, ...slope, ...(sunCosine > 0 ? [sunCosine] : [])];
  const elements = Array.from({ length: size }, (_, element) => element);
  const weights = facetWeights(reflection, frequency, {
    viewers,
    sun: directions,
    nodes: node,
    elements,
    modes,
  });
  const from = (viewer: number, mode: number, element: number, j: number): Float64Array => {
    const start = (((viewer * modes + mode) * size + element) * n + j) * columns;
    return weights.subarray(start, start + columns);
  };
  const emitting = Math.min(stokes, 2);
  const brf = allocate([modes, directions, n + 1, size, columns], "a table of reflectances");
  const albedo = new Float64Array(directions * emitting * columns);
  const add = (to: Float64Array, row: number, factor: number, values: Float64Array): void =>
    addScaled(to.subarray(row * columns, (row + 1) * columns), factor, values);
  for (let mode = 0; mode < modes; mode++) {
    for (let j = 0; j < n; j++) {
      const perFlux = 1 / (2 * weight[j] * node[j]);
      for (let row = 0; row < directions; row++) {
        const pair = (mode * directions + row) * (n + 1) + j;
        // The incident U is held turned round.
        for (const e of elements)
          add(brf, pair * size + e, e === 8 ? -perFlux : perFlux, from(row, mode, e, j));
        for (let s = 0; mode === 0 && s < emitting; s++)
          add(albedo, row * emitting + s, 1, from(row, 0, s * stokes, j));
      }
      const pair = (mode * directions + j) * (n + 1) + n;
      for (let s = 0; sunCosine > 0 && s < stokes; s++)
        add(brf, pair * size + s * stokes, perFlux, from(directions, mode, s, j));
    }
  }
  const { scale, matrices = [] } = spectralReflectance(reflection, frequency);
  return { scale, columns, brf, toView: sunToViews(matrices, geometry, stokes), albedo };
}

/** A table with its scale in it, and so a column for each frequency. */
function scaledTable({ scale, columns }: DiffuseTables, table: Float64Array): Float64Array {
  const count = scale.length;
  const scaled = allocate([table.length / columns, count], "a table of reflectances");
  for (let row = 0, i = 0; i < scaled.length; row++)
    for (let f = 0; f < count; f++)
      scaled[i++] = scale[f] * table[row * columns + (columns > 1 ? f : 0)];
  return scaled;
}

function mirrorTable(mirror: Mirror | undefined, geometry: Geometry, count: number): Float64Array {
  const { node, slope, sunCosine, stokes } = geometry;
  const cosines = [...node, ...slope, Math.abs(sunCosine)];
  if (!mirror) return new Float64Array(cosines.length * stokes * count);
  return concatenate(
    cosines.flatMap((cosine) => {
      const { r11, r12, r33 } = mirror(cosine);
      // The incident U is held turned round.
      return stokes === 1 ? [r11] : [r11, r12, r33.map((element) => -element)];
    }),
  );
}

/** A ground's two parts, at the frequencies of a block. */
export interface Reflector {
  readonly diffuse: SpectralReflectance;
  readonly mirror?: Mirror;
  readonly facets?: (geometry: Geometry, modes: number) => DiffuseTables;
  /** Whether the diffuse part depends on azimuth. */
  readonly hasAzimuth: boolean;
}

export function reflectorOf(reflection: Reflection, frequency: Float64Array): Reflector {
  const diffuse = spectralReflectance(reflection, frequency);
  return {
    diffuse,
    mirror: mirrorReflectance(reflection, frequency),
    ...(reflection.type === "facets" && {
      facets: (geometry, modes) => facetTables(reflection, frequency, geometry, modes),
    }),
    hasAzimuth: !("albedo" in reflection) && diffuse.scale.some((scale) => scale !== 0),
  };
}

/** `sums` holds the ground, then its derivatives, each as a weighted sum of reflectors. */
export function groundTables(
  sums: readonly (readonly (Omit<ReflectionChange[number], "reflection"> & Reflector)[])[],
  geometry: Geometry,
  emits: boolean,
): GroundTables {
  const all = sums.flat();
  const count = all[0].diffuse.scale.length;
  const hasAzimuth = all.some((one) => one.hasAzimuth);
  const modes = hasAzimuth ? geometry.modes : 1;
  const stokes = all.some(({ diffuse }) => diffuse.matrices) ? geometry.stokes : 1;
  const points = hasAzimuth ? AZIMUTH_POINTS + modes : 1;
  const hasMirror = all.some(({ mirror }) => mirror);
  const diffuse = all.map(
    (one) =>
      one.facets?.(geometry, modes) ?? diffuseTables(one.diffuse, geometry, modes, points, stokes),
  );
  const mirrors = all.map(({ mirror }) =>
    hasMirror ? mirrorTable(mirror, geometry, count) : new Float64Array(0),
  );
  const summed = (tableOf: (term: number) => Float64Array): Float64Array => {
    let term = 0;
    return concatenate(
      sums.map((terms) =>
        terms
          .map(({ weight }) => tableOf(term++).map((value) => weight * value))
          .reduce((sum, table) => sum.map((value, i) => value + table[i])),
      ),
    );
  };

  // By Kirchhoff's law, the ground emits what it does not reflect.
  const emitting = Math.min(geometry.stokes, 2);
  const emissivityOf = (term: number): Float64Array =>
    scaledTable(diffuse[term], diffuse[term].albedo).map((albedo, i) => {
      const [row, f] = [Math.floor(i / count), i % count];
      const [direction, s] = [Math.floor(row / emitting), row % emitting];
      const mirrored = hasMirror ? mirrors[term][(direction * geometry.stokes + s) * count + f] : 0;
      return Number(s === 0 && term === 0) - albedo - mirrored;
    });
  // Where only the scale differs, as with an albedo, the tables need no column for each frequency.
  const [first] = diffuse;
  const isAlike = diffuse.every(
    ({ brf, toView }) => sameItems(brf, first.brf) && sameItems(toView, first.toView),
  );
  const shapeTable = (key: "brf" | "toView"): Float64Array =>
    isAlike
      ? concatenate(sums.map(() => first[key]))
      : summed((term) => scaledTable(diffuse[term], diffuse[term][key]));
  return {
    surfaces: sums.length,
    mirror: summed((term) => mirrors[term]),
    emissivity: emits ? summed(emissivityOf) : new Float64Array(0),
    surfaceScale: isAlike
      ? summed((term) => diffuse[term].scale)
      : new Float64Array(sums.length * count).fill(1),
    surfaceModes: modes,
    surfaceStokes: stokes,
    surfaceColumns: isAlike ? first.columns : count,
    surfaceBrf: shapeTable("brf"),
    viewBrf: shapeTable("toView"),
  };
}

/** Whether a ground polarises the light that it reflects or emits at a slant. */
export function polarises(reflection: Reflection, frequency: Float64Array): boolean {
  const { mirror, diffuse } = reflectorOf(reflection, frequency);
  return diffuse.matrices !== undefined || (mirror?.(0.5).r12.some(Boolean) ?? false);
}
