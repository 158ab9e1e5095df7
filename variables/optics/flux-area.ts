// The area that diffuse fluxes are per, where levels grow with altitude, and how results state it.
import type { DatasetVariable } from "../../engine/index.js";
import { series } from "../../engine/io/dataset.js";

export interface FluxArea {
  /** [level]: its area in units of the ground's. Absent if the diffuse light crossed flat layers. */
  readonly levelArea?: Float64Array;
  /** With `levelArea`: true if `down` and `up` are per area of their level, and not of the ground. */
  readonly isPerLevel?: boolean;
}

export const FLUX_AREA_DESCRIPTION =
  "On a round planet, `level_area` is each level's area in units of the ground's, and `per_area_of` " +
  "says whether `down` and `up` are per area of the `ground` or of their `level`. Dividing the first " +
  "kind by `level_area` gives the second, which a radiometer measures. `direct` is always per area of its level.";

const perAreaOf = ({ isPerLevel }: FluxArea): string => (isPerLevel ? "level" : "ground");

const PER_GROUND_NOTES: Readonly<Record<string, string>> = {
  down: "Diffuse downward flux per area of the ground",
  up: "Upward flux per area of the ground",
  net_up:
    "Net upward flux: the diffuse parts per area of the ground, the beam per area of its level",
};

/** A description for each part of a flux that is not per area of its level. */
export function perGroundNote(
  { levelArea, isPerLevel }: FluxArea,
  part: string,
): string | undefined {
  return levelArea && !isPerLevel ? PER_GROUND_NOTES[part] : undefined;
}

export function areaJson(flux: FluxArea): Record<string, unknown> {
  if (!flux.levelArea) return {};
  return { level_area: Array.from(flux.levelArea), per_area_of: perAreaOf(flux) };
}

/** The array `NAME_level_area`, whose attribute `per_area_of` states the convention. */
export function areaArrays(flux: FluxArea, name: string): Record<string, DatasetVariable> {
  if (!flux.levelArea) return {};
  const area = perAreaOf(flux);
  const description = `Each level's area in units of the ground's. The diffuse fluxes are per area of the ${area}`;
  const array = series("altitude", flux.levelArea, "1", description);
  return { [`${name}_level_area`]: { ...array, attributes: { per_area_of: area } } };
}
