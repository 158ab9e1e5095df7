// Sunlight along lines of sight, in blocks of rays and frequencies. Another solver may add diffuse light.
import { InputError, optional } from "../../../engine/index.js";
import { allocate } from "../../../engine/math/arrays.js";
import * as v from "../../../variables/index.js";
import {
  groundOf,
  phaseValues,
  solarIrradiance,
  spectralReflectance,
  sunDirection,
} from "../../optics/index.js";
import { inBlocks, within, type Block } from "../blocks.js";
import {
  radianceOutputs,
  STOKES_COMPONENTS,
  targetsOf,
  type MediumInputs,
  type RadianceOutputs,
} from "../jacobian.js";
import { MAPPED_GROUND, PATCHY_INPUTS } from "../parts.js";
import { requireAboveGround } from "../shells.js";
import type { SolverContext } from "../solver.js";
import { ChainRule, type Gradient } from "./chain-rule.js";
import { linesOfSight } from "./kernel/js.js";
import { scatteringPoints, type Points } from "./quadrature.js";
import { addRows, extinctionRows, rowCount, scatterersOf } from "./rows.js";
import { azimuthAt, radiusAt, sightLine, sunCosineAt, type SphericalRay } from "./spherical-ray.js";

/**
 * The most in one kernel call. Polarised derivatives need more memory, so a polarised block has a
 * quarter of the frequencies.
 */
const [BLOCK_FREQUENCIES, BLOCK_RAYS] = [128, 64];

/** What both solvers along lines of sight read and set. */
export const SUNLIGHT_VARIABLES = {
  outputs: [v.spectral_radiance, v.spectral_radiance_jacobian],
  inputs: [
    v.scattering_medium,
    v.sun,
    optional(v.surface_reflection),
    v.ray_path_observers,
    v.jacobian_targets,
    ...PATCHY_INPUTS,
  ],
} as const;

export interface SunlightInputs extends MediumInputs {
  readonly sun: v.Sun;
  readonly surface_map?: unknown;
  readonly polarised: boolean;
}

/** Some lines of sight, at a block of frequencies. */
export interface Bundle {
  readonly lines: readonly SphericalRay[];
  readonly points: Points;
  readonly block: Block;
  /** [row, frequency] */
  readonly extinction: Float64Array;
}

/** Light that has been scattered or reflected before it is scattered into the lines. */
export interface Diffuse {
  /** Groups the indices of the lines that can share one diffuse field. */
  groups(lines: readonly SphericalRay[]): number[][];
  /**
   * [scatterer][frequency]: the share of the scattering that is in the truncated forward peak, and
   * counts as unscattered.
   */
  readonly peaks: readonly Float64Array[];
  shine(bundle: Bundle): Glow;
}

export interface Glow {
  /** [point, stokes, frequency] */
  readonly glow: Float64Array;
  /** The part of the derivatives that comes from the change of the diffuse field. */
  readonly gradient: (byGlow: Float64Array, wants: number, wantsGround: boolean) => Gradient;
}

/** [ray, stokes, component, frequency]. Once-scattered light is polarised about the plane of scattering, by f12. */
function phaseTable(
  lines: readonly SphericalRay[],
  matrices: readonly ((cosine: number) => Float64Array)[],
  stokes: number,
  count: number,
): Float64Array {
  const table = allocate([lines.length, stokes, matrices.length, count]);
  lines.forEach(({ scatteringCosine, upward, leftward }, ray) => {
    // The observer's left is clockwise from `upward` for one who travels with the light.
    const twice = 2 * Math.atan2(leftward, upward);
    const factors = [1, Math.cos(twice), Math.sin(twice)];
    matrices.forEach((matrix, c) => {
      const values = matrix(scatteringCosine);
      for (let s = 0; s < stokes; s++) {
        const to = ((ray * stokes + s) * matrices.length + c) * count;
        for (let f = 0; f < count; f++)
          table[to + f] = (factors[s] * values[s > 0 ? count + f : f]) / (4 * Math.PI);
      }
    });
  });
  return table;
}

/** [ray, stokes, frequency]. `ground` is asked for only if a line ends on sunlit ground. */
function reflectedTable(
  lines: readonly SphericalRay[],
  ground: () => v.Reflection,
  stokes: number,
  frequency: Float64Array,
): Float64Array {
  const table = allocate([lines.length, stokes, frequency.length]);
  const isLit = (line: SphericalRay): boolean =>
    line.endsOnGround && sunCosineAt(line, line.end) > 0;
  if (!lines.some(isLit)) return table;
  const { scale, shapes, matrices } = spectralReflectance(ground(), frequency);
  lines.forEach((line, ray) => {
    if (!isLit(line)) return;
    const incoming = sunCosineAt(line, line.end);
    const outgoing = Math.min(1, -line.end / radiusAt(line, line.end));
    const angles = [incoming, outgoing, azimuthAt(line, line.end) - Math.PI] as const;
    const values = shapes.map((brf, i) => matrices?.[i](...angles) ?? [brf(...angles)]);
    for (let s = 0; s < (matrices ? stokes : 1); s++) {
      const column = scale.map(
        (one, f) => (one * values[f % values.length][3 * s] * incoming) / Math.PI,
      );
      table.set(column, (ray * stokes + s) * frequency.length);
    }
  });
  return table;
}

/** Copies [column, frequency], times the beam, to every `stride`th row of a table from `row`. */
function place(
  values: Float64Array,
  beam: Float64Array,
  table: Float64Array,
  row: number,
  stride: number,
): void {
  const [count, width] = [beam.length, values.length / beam.length];
  for (let f = 0; f < count; f++) {
    const factor = beam[f];
    for (let from = f, to = (row + f * stride) * width; from < values.length; from += count)
      table[to++] = factor * values[from];
  }
}

/** `title` names the solver. */
export function linesOf(inputs: SunlightInputs, title: string): SphericalRay[] {
  const { ellipsoid, altitude } = inputs.scattering_medium;
  if (!ellipsoid) {
    throw new InputError(`${title} needs a spherical medium`, {
      hint: "Set scattering_geometry to spherical, or give scattering_mediumInit a radius.",
    });
  }
  const sun = sunDirection(inputs.sun);
  return inputs.ray_path_observers.map((observer) => {
    requireAboveGround(observer.pos[0], altitude[0], "ray_path_observers");
    return sightLine(ellipsoid, altitude, observer, sun);
  });
}

export function scatteredSunlight(
  inputs: SunlightInputs,
  all: readonly SphericalRay[],
  context: SolverContext,
  diffuse?: Diffuse,
): RadianceOutputs {
  const { scattering_medium: medium, ray_path_observers: observers, sun } = inputs;
  const { altitude, frequency, components } = medium;
  const ground = (): v.Reflection => {
    if (inputs.surface_map) context.omits("surface_map", MAPPED_GROUND);
    return groundOf(inputs, context);
  };
  const targets = targetsOf(inputs, ground, context);
  const chain = new ChainRule(
    medium,
    targets.map(({ derivative }) => derivative),
  );
  const { width, grounds } = chain;
  const [stokes, stored] = inputs.polarised ? [3, STOKES_COMPONENTS] : [1, 1];
  const radiance = allocate([observers.length, frequency.length, stored], "a table of radiances");
  const jacobian = allocate([radiance.length, width], "a Jacobian");
  const irradiance = solarIrradiance(sun, frequency);
  const groups = (diffuse?.groups(all) ?? [all.map((_, ray) => ray)]).flatMap((rays) =>
    inBlocks(rays.length, BLOCK_RAYS).map(({ start, count }) => rays.slice(start, start + count)),
  );
  const rows = rowCount(medium);
  const scatterers = scatterersOf(medium);

  for (const block of inBlocks(frequency.length, BLOCK_FREQUENCIES / stored)) {
    const { start, count } = block;
    const own = within(block, frequency);
    const extinction = extinctionRows(medium, block);
    const scattering = allocate([scatterers.length, rows, count]);
    const peaks = diffuse?.peaks.map((all) => within(block, all));
    scatterers.forEach((c, i) => {
      addRows(scattering.subarray(i * rows * count), components[c], "scattering", block);
      const lost = peaks?.[i].map((share) => -share);
      if (lost) addRows(extinction, components[c], "scattering", block, lost);
    });
    const matrices = scatterers.map((c) =>
      phaseValues(components[c].phase, own, stokes > 1 ? 2 : 1),
    );
    for (const rays of groups) {
      const lines = rays.map((ray) => all[ray]);
      const points = scatteringPoints(lines, extinction, count);
      const light = diffuse?.shine({ lines, points, block, extinction });
      const phase = phaseTable(lines, matrices, stokes, count);
      const seen = context.compute.run(linesOfSight, {
        ...points,
        frequencies: count,
        stokes,
        rows,
        components: scatterers.length,
        altitude,
        extinction,
        scattering,
        phase,
        reflected: reflectedTable(lines, ground, stokes, own),
        glow: light?.glow ?? new Float64Array(0),
        wants: chain.wants,
      });
      const more =
        width > 0 ? light?.gradient(seen.byGlow, chain.wants, grounds.length > 0) : undefined;
      const byGround = grounds.map((change) => {
        const sums = allocate([rays.length, stokes, count]);
        for (const { weight, reflection } of change) {
          more?.addByGround(sums, weight, reflection);
          reflectedTable(lines, () => reflection, stokes, own).forEach((reflected, i) => {
            const ray = Math.floor(i / (stokes * count));
            sums[i] += weight * reflected * seen.byReflected[ray * count + (i % count)];
          });
        }
        return sums;
      });
      const found = { ...seen, phase, peaks, more, byGround };
      for (let view = 0; view < rays.length * stokes; view++) {
        const ray = Math.floor(view / stokes);
        const columns = chain.columns(found, block, ray, view);
        const row = (rays[ray] * frequency.length + start) * stored + (view % stokes);
        const beam = within(block, irradiance);
        place(
          seen.radiance.subarray(view * count, (view + 1) * count),
          beam,
          radiance,
          row,
          stored,
        );
        place(columns, beam, jacobian, row, stored);
      }
    }
  }
  const blocks = targets.map(({ block }) => block);
  return radianceOutputs(observers, frequency, radiance, blocks, jacobian);
}
