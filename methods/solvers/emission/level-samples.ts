// In an atmosphere that is the same all round the planet, every crossing of a level by a ray
// samples the radiance there at one zenith angle. Fields and fluxes are sums over those samples.
import { InputError } from "../../../engine/index.js";
import { countBelow } from "../../../engine/math/grids.js";
import { lagrangeWeights, locate } from "../../../engine/math/interpolation.js";
import { denseRow, type SparseRow } from "../../../engine/math/sparse.js";
import { trapezoidWeights } from "../../../engine/math/trapezoid.js";
import type { RayPath } from "../../../variables/index.js";
import type { Probes } from "./bundle.js";
import type { Piece } from "./cells.js";
import { ALTITUDE_SLACK } from "./slabs.js";

/** The probes at one level, by the rising cosine of the zenith angle in which they look. */
export interface LevelSamples {
  /** m */
  readonly altitude: number;
  readonly probe: readonly number[];
  readonly cosine: Float64Array;
  /** The first sample that sees past the ground. The radiance jumps just before it. */
  readonly horizon: number;
}

/** A level's samples must come this near to the cosines of straight up and down. */
const VERTICAL_SLACK = 1e-6;

export function sampleLevels(
  paths: readonly RayPath[],
  rays: readonly (readonly Piece[])[],
  levels: Float64Array,
): { probes: Probes; samples: LevelSamples[] } {
  const found = Array.from(levels, (): { probe: number; cosine: number; isSky: number }[] => []);
  const probeStart = new Int32Array(rays.length + 1);
  const probeCell: number[] = [];
  rays.forEach((pieces, ray) => {
    for (let cells = 0; pieces.length > 0 && cells <= pieces.length; cells++) {
      const { arc, from, to } = pieces[Math.min(cells, pieces.length - 1)];
      const distance = cells < pieces.length ? from : to;
      const altitude = arc.altitude(distance);
      const level = countBelow(levels, altitude - ALTITUDE_SLACK);
      if (!(levels[level] <= altitude + ALTITUDE_SLACK)) continue;
      const isSky = Number(paths[ray].endsIn === "space");
      found[level].push({ probe: probeCell.length, cosine: arc.slope(distance), isSky });
      probeCell.push(cells);
    }
    probeStart[ray + 1] = probeCell.length;
  });
  const samples = found.map((list, level) => {
    // The radiance jumps at the horizon, where only rounding tells the two sides' angles apart.
    list.sort((a, b) => a.isSky - b.isSky || a.cosine - b.cosine);
    const cosine = Float64Array.from(list, (sample) => sample.cosine);
    for (let i = 1; i < cosine.length; i++) cosine[i] = Math.max(cosine[i], cosine[i - 1]);
    if (!(cosine[0] < VERTICAL_SLACK - 1 && cosine[cosine.length - 1] > 1 - VERTICAL_SLACK)) {
      throw new InputError(`the rays do not cover all zenith angles at ${levels[level]} m`, {
        hint: "Trace them from ray_path_observersFieldProfilePseudo2D, up to the atmosphere's last level.",
      });
    }
    const horizon = list.findIndex(({ isSky }) => isSky);
    return { altitude: levels[level], probe: list.map(({ probe }) => probe), cosine, horizon };
  });
  return { probes: { probeStart, probeCell: new Int32Array(probeCell) }, samples };
}

/** The radiance at a cosine, linearly between the samples. */
export function radianceRow({ probe, cosine }: LevelSamples, at: number): SparseRow {
  const [i, share] = locate(cosine, at);
  return { column: [probe[i], probe[i + 1]], value: [1 - share, share] };
}

/**
 * The error of `radianceRow`: its distance from a parabola through a third sample, whose cosine is
 * greater or less by `side`. The row is empty if that would lie across the horizon.
 */
export function radianceErrorRow(samples: LevelSamples, at: number, side: 1 | -1): SparseRow {
  const { probe, cosine, horizon } = samples;
  const [i, share] = locate(cosine, at);
  // A sample that all but repeats one of the two would magnify their rounding.
  const gap = (cosine[i + 1] - cosine[i]) / 2;
  const third =
    side > 0 ? countBelow(cosine, cosine[i + 1] + gap) : countBelow(cosine, cosine[i] - gap) - 1;
  const [first, end] = i < horizon ? [0, horizon] : [horizon, cosine.length];
  const picked = [i, i + 1, third];
  if (gap === 0 || picked.some((k) => k < first || k >= end)) return { column: [], value: [] };
  const [nodes, line] = [picked.map((k) => cosine[k]), [1 - share, share, 0]];
  return {
    column: picked.map((k) => probe[k]),
    value: lagrangeWeights(nodes, at).map(({ weight }, k) => line[k] - weight),
  };
}

/**
 * The power through `area` from the half of the sky whose cosines have the sign `side`. The rule is the trapezoid in
 * the squared cosine, in which each ray stands for the same tube at every level, so that clear air
 * conserves energy exactly.
 */
export function fluxRow(
  { probe, cosine }: Pick<LevelSamples, "probe" | "cosine">,
  side: 1 | -1,
  area: number,
): SparseRow {
  const value = new Float64Array(probe.length);
  for (let i = 1; i < probe.length; i++) {
    const [inner, outer] = side > 0 ? [i - 1, i] : [i, i - 1];
    const [low, high] = [side * cosine[inner], side * cosine[outer]];
    if (high <= 0) continue;
    const ring = area * Math.PI * (high ** 2 - Math.max(0, low) ** 2);
    // Across the horizontal, the radiance is linear in the cosine.
    const outerShare = low >= 0 ? 1 / 2 : ((2 / 3) * high - low) / (high - low);
    value[outer] += ring * outerShare;
    value[inner] += ring * (1 - outerShare);
  }
  return { column: probe, value };
}

/**
 * The error of `fluxRow`. Every other sample alone errs about three times as much: four times where
 * the radiance is smooth, and less at the horizon.
 */
export function fluxErrorRow(samples: LevelSamples, side: 1 | -1, area: number): SparseRow {
  const { probe, cosine, horizon } = samples;
  const kept = [...probe.keys()].filter(
    (i) =>
      (i < horizon ? horizon - 1 - i : i - horizon) % 2 === 0 || i === 0 || i === probe.length - 1,
  );
  const coarse = { probe: kept, cosine: Float64Array.from(kept, (i) => cosine[i]) };
  const rough = denseRow(fluxRow(coarse, side, area), probe.length);
  const { value } = fluxRow(samples, side, area);
  return { column: probe, value: rough.map((weight, i) => (weight - value[i]) / 2) };
}

/** The integral over all directions. */
export function actinicRow({ probe, cosine }: LevelSamples): SparseRow {
  return { column: probe, value: trapezoidWeights(cosine).map((width) => 2 * Math.PI * width) };
}
