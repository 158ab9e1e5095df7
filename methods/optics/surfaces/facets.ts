// Geometric optics of a rough dielectric: Fresnel's law on facets whose slopes are Gaussian and isotropic.
import { allocate, clamp } from "../../../engine/math/arrays.js";
import { countBelow } from "../../../engine/math/grids.js";
import { linearWeights } from "../../../engine/math/interpolation.js";
import type { FacetReflection } from "../../../variables/index.js";
import { faddeeva } from "../../spectroscopy/index.js";
import { fresnelMatrices } from "./fresnel.js";
import { ELEMENTS, FacetSet, MOST_FACETS } from "./facet-set.js";

let shared: FacetSet | undefined;

/** The sky's radiance is a cubic in the logarithm of the cosine, between the nodes at which it is known. */
const SKY_POINTS = 4;

/** The rows of the table that some frequencies need, and how each frequency lies between them. */
function rowsFor(
  { frequency: table }: FacetReflection,
  frequency: Float64Array,
): { used: number[]; lower: Int32Array; fraction: Float64Array } {
  const { lower, fraction } =
    table && table.length > 1
      ? linearWeights(table, frequency, { name: "the facets' table", unit: "Hz" })
      : { lower: new Int32Array(frequency.length), fraction: new Float64Array(frequency.length) };
  const upper = lower.map((row, f) => row + Number(fraction[f] > 0));
  return { used: [...new Set([...lower, ...upper])], lower: Int32Array.from(lower), fraction };
}

export interface FacetRequest {
  /** The cosines of the viewers' zenith angles. */
  readonly viewers: ArrayLike<number>;
  /** The viewer that stands for the sun, whose beam reaches the nodes by reciprocity. */
  readonly sun?: number;
  /** The rising cosines at which the sky's radiance is known. */
  readonly nodes: Float64Array;
  /** Which of the nine elements of the Mueller matrix are wanted. */
  readonly elements: readonly number[];
  /** Fourier terms in the azimuth of travel: sines for elements between U and the others, else cosines. */
  readonly modes: number;
}

/** The elements between U and the others, which are odd in azimuth. */
const IS_ODD = Uint8Array.of(0, 0, 1, 0, 0, 1, 1, 1, 0);

/** Sums the facets' matrices into weights on the sky's nodes. */
class SkySums {
  private readonly logNode: Float64Array;
  private readonly points: number;
  /** [facet]: the first of the nodes that give its light. */
  private readonly first = new Int32Array(MOST_FACETS);
  /** [facet, point]: its share, times the weight of each of those nodes. */
  private readonly weights = new Float64Array(MOST_FACETS * SKY_POINTS);
  /** [mode, even or odd, facet]: the cosine or sine of a multiple of its azimuth. */
  private readonly harmonics: Float64Array;

  constructor(
    private readonly facets: FacetSet,
    private readonly request: FacetRequest,
  ) {
    this.logNode = request.nodes.map(Math.log);
    this.points = Math.min(SKY_POINTS, request.nodes.length);
    this.harmonics = new Float64Array(2 * request.modes * MOST_FACETS).fill(1, 0, MOST_FACETS);
  }

  /** Call whenever the facets have changed. */
  locate(): void {
    const { logNode, points, first, weights, harmonics } = this;
    const { count, source, share, x, y } = this.facets;
    for (let i = 0; i < count; i++) {
      const at = Math.max(logNode[0], Math.log(Math.abs(source[i])));
      const start = clamp(countBelow(logNode, at) - (points >> 1), 0, logNode.length - points);
      first[i] = start;
      for (let a = start; a < start + points; a++) {
        let above = share[i];
        let below = 1;
        for (let b = start; b < start + points; b++) {
          if (b === a) continue;
          above *= at - logNode[b];
          below *= logNode[a] - logNode[b];
        }
        weights[i * points + a - start] = above / below;
      }
      for (let mode = 1; mode < this.request.modes; mode++) {
        const angle = mode * Math.atan2(y[i], x[i]);
        harmonics[2 * mode * MOST_FACETS + i] = Math.cos(angle);
        harmonics[(2 * mode + 1) * MOST_FACETS + i] = Math.sin(angle);
      }
    }
  }

  /** `sums` is [mode, element, node]. */
  addTo(sums: Float64Array): void {
    const { points, first, weights, harmonics } = this;
    const { count, matrix } = this.facets;
    const { modes, elements, nodes } = this.request;
    for (let mode = 0, row = 0; mode < modes; mode++) {
      for (let e = 0; e < elements.length; e++, row += nodes.length) {
        const element = elements[e];
        if (mode === 0 && IS_ODD[element]) continue;
        const harmonic = (2 * mode + IS_ODD[element]) * MOST_FACETS;
        for (let i = 0; i < count; i++) {
          const value = matrix[ELEMENTS * i + element] * harmonics[harmonic + i];
          const at = row + first[i];
          for (let a = 0; a < points; a++) sums[at + a] += value * weights[i * points + a];
        }
      }
    }
  }
}

/**
 * [viewer, mode, element, node, frequency]: the weight of the sky's radiance at each node in the
 * light that is reflected to each viewer. The reflected lobe may be far narrower than the nodes'
 * spacing, so the sky is interpolated, and some weights are negative. Their sum over the nodes is
 * the albedo.
 */
export function facetWeights(
  reflection: FacetReflection,
  frequency: Float64Array,
  request: FacetRequest,
): Float64Array {
  const { viewers, sun, nodes, elements, modes } = request;
  const { refractive_index: n, imaginary_index: k, slope_variance, foam } = reflection;
  const { used, lower, fraction } = rowsFor(reflection, frequency);
  const [size, count] = [modes * elements.length * nodes.length, frequency.length];
  const result = allocate([viewers.length, size, count], "a table of reflectances");
  const facets = (shared ??= new FacetSet());
  const sky = new SkySums(facets, request);
  const byVariance = used.toSorted((a, b) => slope_variance[a] - slope_variance[b]);
  // [row of the table, mode, element, node]. The spare row lets the last one be interpolated.
  const rows = new Float64Array((n.length + 1) * size);
  const setRows = (cosine: number, isBeam: boolean): void =>
    byVariance.forEach((row, i) => {
      if (slope_variance[row] !== slope_variance[byVariance[i - 1]]) {
        facets.setVisible(cosine, slope_variance[row]);
        sky.locate();
      }
      facets.reflect(n[row], k[row]);
      if (isBeam) gatherIntoGlint(facets, cosine, slope_variance[row]);
      const sums = rows.subarray(row * size, (row + 1) * size).fill(0);
      sky.addTo(sums);
      for (let at = 0; at < size; at++) sums[at] *= 1 - foam[row];
    });

  const interpolate = (column: number, to: number): void => {
    for (let f = 0; f < count; f++) {
      const at = lower[f] * size + column;
      result[to + f] = rows[at] + fraction[f] * (rows[at + size] - rows[at]);
    }
  };

  // The two halves of a scan have the same angles up to rounding, so each angle is computed once.
  const done = new Map<string, number>();
  for (let viewer = 0; viewer < viewers.length; viewer++) {
    const [key, start] = [viewers[viewer].toPrecision(12), viewer * size * count];
    const twin = done.get(key);
    if (twin !== undefined && viewer !== sun) {
      result.copyWithin(start, twin, twin + size * count);
      continue;
    }
    done.set(key, start);
    setRows(viewers[viewer], viewer === sun);
    for (let i = 0; i < size; i++) interpolate(i, start + i * count);
  }
  return result;
}

/**
 * The area of the facets that face a direction, projected along it, per area of level ground. It is
 * cosine (1 + Lambda), with Smith's (1967) function Lambda. Of those facets, 1 / (1 + Lambda) are not hidden.
 */
export function facingArea(cosine: number, variance: number): number {
  const slope = Math.sqrt(variance * (1 - cosine * cosine));
  const a = cosine / slope;
  if (!(a < 6)) return cosine;
  return (
    cosine + 0.5 * Math.exp(-a * a) * (slope / Math.sqrt(Math.PI) - cosine * faddeeva(0, a).re)
  );
}

/** The product of two rays' cosines, times Smith's 1 + Lambda + Lambda for the two. `area` faces the first. */
const facingBoth = (area: number, one: number, other: number, variance: number): number =>
  area * other + facingArea(other, variance) * one - one * other;

/** The glint of a beam at each frequency, as `ReflectanceMatrix`: one reflection, by facets that neither ray finds hidden. */
export function glintMatrices(
  reflection: FacetReflection,
  frequency: Float64Array,
): ((incoming: number, outgoing: number, azimuth: number) => number[])[] {
  const { refractive_index: n, imaginary_index: k, slope_variance, foam } = reflection;
  const { lower, fraction } = rowsFor(reflection, frequency);
  const glint = (row: number, incoming: number, outgoing: number, azimuth: number): number[] => {
    const [sinIn, sinOut] = [incoming, outgoing].map((cosine) => Math.sqrt(1 - cosine * cosine));
    // The normal halves the angle between the viewer and the source.
    const half = [
      sinOut + sinIn * Math.cos(azimuth),
      sinIn * Math.sin(azimuth),
      incoming + outgoing,
    ];
    const [nx, ny, nz] = half.map((part) => part / Math.hypot(...half));
    const variance = slope_variance[row];
    const density = Math.exp((1 - 1 / nz ** 2) / variance) / (variance * nz ** 4);
    const facing = facingBoth(facingArea(incoming, variance), incoming, outgoing, variance);
    const factor = ((1 - foam[row]) * density) / (4 * facing);
    const facet = (shared ??= new FacetSet());
    facet.setOne([nx, ny, nz], outgoing);
    facet.reflect(n[row], k[row]);
    return Array.from({ length: ELEMENTS }, (_, element) => factor * facet.matrix[element]);
  };
  return Array.from(fraction, (share, f) => (...angles) => {
    const below = glint(lower[f], ...angles);
    if (share === 0) return below;
    return glint(lower[f] + 1, ...angles).map((above, i) => below[i] + share * (above - below[i]));
  });
}

/**
 * Turns the matrices of the facets that a beam lights into those of its glint, and returns the gain by
 * which that glint carries the whole albedo. So the light that one facet reflects onto another leaves
 * in the glint's directions. Left in its own, it would make the radiance infinite at the horizon.
 */
function gatherIntoGlint(facets: FacetSet, cosine: number, variance: number): number {
  const { count, share, source, matrix } = facets;
  const lit = facingArea(cosine, variance);
  let [albedo, glint] = [0, 0];
  for (let i = 0; i < count; i++) {
    // By reciprocity, the beam takes the viewer's place.
    const rising = Math.min(1, source[i]);
    const escaping = rising > 0 ? (lit * rising) / facingBoth(lit, cosine, rising, variance) : 0;
    albedo += share[i] * matrix[ELEMENTS * i];
    for (let at = ELEMENTS * i; at < ELEMENTS * (i + 1); at++) matrix[at] *= escaping;
    glint += share[i] * matrix[ELEMENTS * i];
  }
  const gain = glint > 0 ? albedo / glint : 1;
  for (let at = 0; at < ELEMENTS * count; at++) matrix[at] *= gain;
  return gain;
}

/** The facets at one frequency. */
export interface FacetsAt {
  readonly variance: number;
  /** The share of the surface that is not foam. */
  readonly water: number;
  /** [cosine of incidence, element]: one facet's r11, r12, r33 and r34. */
  fresnel(cosines: Float64Array): Float64Array;
  /** All that they reflect of a beam, over its glint. */
  gain(cosine: number): number;
}

export function facetsAt(reflection: FacetReflection, hertz: number): FacetsAt {
  const { refractive_index: n, imaginary_index: k, slope_variance, foam } = reflection;
  const { lower, fraction } = rowsFor(reflection, Float64Array.of(hertz));
  const [below, above] = [lower[0], lower[0] + Number(fraction[0] > 0)];
  const between = (low: number, high: number): number => low + fraction[0] * (high - low);
  return {
    variance: between(slope_variance[below], slope_variance[above]),
    water: 1 - between(foam[below], foam[above]),
    fresnel(cosines) {
      const [low, high] = [below, above].map((row) => fresnelMatrices(n[row], k[row], cosines));
      return low.map((element, i) => between(element, high[i]));
    },
    gain(cosine) {
      const facets = (shared ??= new FacetSet());
      const gainOf = (row: number): number => {
        facets.setVisible(cosine, slope_variance[row]);
        facets.reflect(n[row], k[row]);
        return gatherIntoGlint(facets, cosine, slope_variance[row]);
      };
      return above > below ? between(gainOf(below), gainOf(above)) : gainOf(below);
    },
  };
}
