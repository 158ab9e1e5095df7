// Gives the emission solver a ground: an emissivity for each ray, and weighted views of the sky
// that it reflects.
import { InputError } from "../../../engine/index.js";
import { allocate, tensor } from "../../../engine/math/arrays.js";
import { DEGREE } from "../../../engine/math/constants.js";
import { addScaled } from "../../../engine/math/dense.js";
import { linspace } from "../../../engine/math/grids.js";
import { gaussLegendre, type Quadrature } from "../../../engine/math/legendre.js";
import { sparseFromRows, sparseRow } from "../../../engine/math/sparse.js";
import type * as v from "../../../variables/index.js";
import { curveAt } from "../../../variables/optics/curves.js";
import { facetWeights } from "./facets.js";
import { mirrorReflectance } from "./mirror.js";
import { spectralReflectance, type ReflectanceFactor } from "./reflection.js";

type Sky = Pick<v.SurfaceOptics, "skyViews" | "skyWeights">;

/** `directions` gives the views from the place of one observer, with their weights. */
export function skyOf(
  observers: readonly v.Observer[],
  directions: (los: v.LineOfSight) => { los: v.LineOfSight; weight: number }[],
): Sky {
  const skyViews: v.Observer[] = [];
  const rows = observers.map(({ pos, los }) => {
    const views = directions(los);
    return {
      column: views.map((view) => skyViews.push({ pos, los: view.los }) - 1),
      value: views.map(({ weight }) => weight),
    };
  });
  return { skyViews, skyWeights: sparseFromRows(rows, skyViews.length) };
}

/** One Stokes component of the emissivity, from an array whose axes of length 1 serve all. */
export function emissivityAt(
  { emissivity }: Pick<v.SurfaceOptics, "emissivity">,
  ray: number,
  f: number,
  component: number,
): number {
  const [rays, count, stokes] = emissivity.shape;
  return component < stokes ? emissivity.get(ray % rays, f % count, component) : 0;
}

/** Degrees from the vertical. */
export function incidenceOf([zenith]: v.LineOfSight): number {
  if (zenith >= 90) return 180 - zenith;
  throw new InputError(
    `an observer at a zenith angle of ${zenith} deg does not look at the surface`,
  );
}

/** How many directions sample the sky. */
export interface SkySampling {
  readonly zeniths: number;
  readonly azimuths: number;
  /** Whether all rays see the same sky, as they do in a 1D atmosphere at rest. */
  readonly isAlike?: boolean;
}

/** With four azimuths, the mean is exact for a sky that varies quadratically along the track. */
export const AZIMUTHS_IN_2D = 4;
export const LAMBERTIAN_ZENITHS = 8;
const AZIMUTH_POINTS = 32;
/** Replaces the cosine of a grazing view, at which some reflectance factors are infinite. */
const LEAST_COSINE = 1e-9;

/** The emissivity, and the weights of the sky's views, of a ground that is not Lambertian. */
function shaped(
  reflection: v.Reflection,
  cosines: readonly number[],
  frequency: Float64Array,
  { node, weight }: Quadrature,
  azimuths: number,
): Pick<v.SurfaceOptics, "emissivity" | "skyGains"> {
  const { scale, shapes } = spectralReflectance(reflection, frequency);
  const around = gaussLegendre(AZIMUTH_POINTS);
  const mean = (brf: ReflectanceFactor, incoming: number, outgoing: number): number =>
    around.node.reduce(
      (sum, x, k) => sum + around.weight[k] * brf(incoming, outgoing, Math.PI * x),
      0,
    );
  const [count, views] = [frequency.length, node.length * azimuths];
  const emissivity = tensor([cosines.length, count, 1]);
  const gains = allocate([cosines.length, views, count], "a table of reflectances");
  cosines.forEach((cosine, ray) => {
    const integrals = shapes.map((brf) => ({
      albedo: node.reduce((sum, mu, i) => sum + 2 * mu * weight[i] * mean(brf, cosine, mu), 0),
      fromSky: node.map((mu) => mean(brf, mu, cosine)),
    }));
    for (let f = 0; f < count; f++) {
      const { albedo, fromSky } = integrals[f % shapes.length];
      emissivity.data[ray * count + f] = 1 - scale[f] * albedo;
      for (let view = 0; view < views; view++)
        gains[(ray * views + view) * count + f] = scale[f] * fromSky[Math.floor(view / azimuths)];
    }
  });
  return { emissivity, skyGains: tensor([cosines.length, 1, views, count], gains) };
}

/** The cosines at which facets sample the sky. They crowd at the horizon, and give a clear sky to 0.03 K. */
export const facetCosines = (): Float64Array => linspace(0.1, 1, 12).map((x) => x ** 2.5);

/** One set of views serves all rays if the sky `isShared`. Otherwise each ray has its own, in its azimuth. */
function faceted(
  reflection: v.FacetReflection,
  observers: readonly v.Observer[],
  viewers: readonly number[],
  frequency: Float64Array,
  isShared: boolean,
): Omit<v.SurfaceOptics, "followsField"> {
  const nodes = facetCosines();
  const sky = skyOf(isShared ? observers.slice(0, 1) : observers, (los) =>
    Array.from(nodes, (cosine) => ({ los: [Math.acos(cosine) / DEGREE, los[1]], weight: 1 })),
  );
  const rows = observers.map((_, ray) => sparseRow(sky.skyWeights, isShared ? 0 : ray));
  // The elements that take unpolarised light to I and to Q.
  const gains = facetWeights(reflection, frequency, { viewers, nodes, elements: [0, 3], modes: 1 });
  const count = frequency.length;
  const emissivity = tensor([observers.length, count, 4]);
  const emitted = new Float64Array(count);
  for (let row = 0; row < 2 * observers.length; row++) {
    const [ray, s] = [row >> 1, row & 1];
    emitted.fill(Number(s === 0));
    for (let at = row * nodes.length; at < (row + 1) * nodes.length; at++)
      addScaled(emitted, -1, gains.subarray(at * count, (at + 1) * count));
    emitted.forEach((value, f) => (emissivity.data[4 * (ray * count + f) + s] = value));
  }
  return {
    reflection,
    emissivity,
    skyViews: sky.skyViews,
    skyWeights: sparseFromRows(rows, sky.skyViews.length),
    skyGains: tensor([observers.length, 2, nodes.length, count], gains),
  };
}

/** Each observer stands where a ray meets the surface. */
export function surfaceOpticsOf(
  reflection: v.Reflection,
  observers: readonly v.Observer[],
  frequency: Float64Array,
  { zeniths, azimuths, isAlike = false }: SkySampling = {
    zeniths: LAMBERTIAN_ZENITHS,
    azimuths: 1,
  },
): Omit<v.SurfaceOptics, "followsField"> {
  const cosinesOf = (): number[] =>
    observers.map(({ los }) => Math.max(LEAST_COSINE, Math.cos(incidenceOf(los) * DEGREE)));
  if (reflection.type === "facets")
    return faceted(reflection, observers, cosinesOf(), frequency, isAlike);
  const mirror = mirrorReflectance(reflection, frequency);
  const rule = gaussLegendre(zeniths);
  const wholeSky = Array.from(rule.node).flatMap((cosine, i) =>
    Array.from({ length: azimuths }, (_, j) => ({
      los: [Math.acos(cosine) / DEGREE, (360 * j) / azimuths] as const,
      weight: (2 * cosine * rule.weight[i]) / azimuths,
    })),
  );
  const sky = skyOf(observers, (los) =>
    mirror ? [{ los: [incidenceOf(los), los[1]], weight: 1 }] : wholeSky,
  );
  if (reflection.type === "lambertian" || reflection.type === "specular") {
    const { albedo } = reflection;
    const at = typeof albedo === "number" ? frequency.subarray(0, 1) : frequency;
    const emitted = curveAt(albedo, at, "the surface's albedo").map((share) => 1 - share);
    return { reflection, ...sky, emissivity: tensor([1, at.length, 1], emitted) };
  }
  if (!mirror)
    return { reflection, ...sky, ...shaped(reflection, cosinesOf(), frequency, rule, azimuths) };
  const emissivity = tensor([observers.length, frequency.length, 4]);
  cosinesOf().forEach((cosine, ray) => {
    const { r11, r12 } = mirror(cosine);
    for (let f = 0, at = ray * frequency.length * 4; f < frequency.length; f++, at += 4) {
      emissivity.data[at] = 1 - r11[f];
      emissivity.data[at + 1] = 0 - r12[f];
    }
  });
  return { reflection, ...sky, emissivity };
}
