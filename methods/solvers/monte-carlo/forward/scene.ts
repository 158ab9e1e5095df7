// Turns the medium, ground and sun into the forward kernel's tables.
import { formatNumber } from "../../../../engine/format.js";
import { InputError, type MethodContext } from "../../../../engine/index.js";
import { DEGREE } from "../../../../engine/math/constants.js";
import { suggestName } from "../../../../engine/suggest.js";
import type * as v from "../../../../variables/index.js";
import { COVER_SLACK } from "../../../../variables/solvers/cover-slack.js";
import type { ForwardInput } from "../forward-kernel/signature.js";
import type { Batches } from "../sampling/draws.js";
import { layerMean } from "../tables/curves.js";
import { groundTables } from "../tables/grounds.js";
import type { PhasesAt } from "../tables/phases.js";

export type DetectorFields = Pick<
  ForwardInput,
  | "levels"
  | "levelSpacing"
  | "countsActinic"
  | "columns"
  | "rows"
  | "mapsAbsorption"
  | "planeHeight"
>;
export type Roulette = Pick<ForwardInput, "weightThreshold" | "survivalChance">;
export type ForwardScene = Omit<ForwardInput, keyof Batches>;

/** What the forward methods read from the workspace. */
export interface ForwardSetting {
  readonly scattering_medium: v.ScatteringMedium;
  readonly sun: v.Sun;
  /** A map, or one reflection without a pattern. */
  readonly ground: Pick<v.SurfaceMap, "reflections"> & Partial<v.SurfaceMap>;
  readonly component_cover: v.ComponentCover;
  readonly photon_domain: v.PhotonDomain;
}

/** Enough for a cloud that does not absorb, up to an optical depth of about 2000. */
const MOST_STEPS = 1e8;

function coverOf({
  scattering_medium: medium,
  component_cover: cover,
}: ForwardSetting): (Float64Array | undefined)[] {
  const layers = medium.altitude.length - 1;
  const names = medium.components.map(({ name }) => name);
  for (const [name, { length }] of Object.entries(cover)) {
    const argument = "component_cover";
    if (!names.includes(name))
      throw new InputError(`component_cover names ${name}, which is not in the medium`, {
        argument,
        hint: suggestName(name, names),
      });
    if (length !== 1 && length !== layers)
      throw new InputError(
        `component_cover has ${length} shares of ${name}, but there are ${layers} layers`,
        { argument },
      );
  }
  return names.map((name) => {
    if (!Object.hasOwn(cover, name)) return undefined;
    return cover[name].length === layers
      ? cover[name]
      : new Float64Array(layers).fill(cover[name][0]);
  });
}

/** What a photon may find in a layer: with which chance, and which components at what density. */
interface Material {
  readonly chance: number;
  readonly parts: readonly { readonly component: number; readonly density: number }[];
}

function materialsOf(
  { components }: v.ScatteringMedium,
  cover: readonly (Float64Array | undefined)[],
  layer: number,
  f: number,
): Material[] {
  const present = components.flatMap((component, i) =>
    layerMean(component, "extinction", layer, f) > 0 ? [i] : [],
  );
  const blended = present.filter((i) => !cover[i]).map((component) => ({ component, density: 1 }));
  const drawn = present.flatMap((component): Material[] => {
    const chance = cover[component]?.[layer];
    if (chance === 0) {
      const reason = `${components[component].name} has extinction in layer ${layer + 1}, but no share of it`;
      throw new InputError(reason, { argument: "component_cover" });
    }
    return chance ? [{ chance, parts: [...blended, { component, density: 1 / chance }] }] : [];
  });
  const rest = 1 - drawn.reduce((sum, { chance }) => sum + chance, 0);
  if (rest < -COVER_SLACK) {
    const reason = `the shares of layer ${layer + 1} add up to ${formatNumber(1 - rest)}, which is more than 1`;
    throw new InputError(reason, { argument: "component_cover" });
  }
  return rest > Number.EPSILON ? [...drawn, { chance: rest, parts: blended }] : drawn;
}

type MediumFields = Pick<
  ForwardInput,
  | "boundary"
  | "materialStart"
  | "materialCumulative"
  | "extinction"
  | "singleScatteringAlbedo"
  | "componentStart"
  | "componentCumulative"
  | "componentPhase"
>;

function mediumFields(setting: ForwardSetting, f: number): MediumFields {
  const { altitude, components } = setting.scattering_medium;
  const cover = coverOf(setting);
  const [materialStart, componentStart] = [[0], [0]];
  const [materialCumulative, extinction, albedo, componentCumulative, componentPhase]: number[][] =
    [[], [], [], [], []];
  for (let layer = 0; layer < altitude.length - 1; layer++) {
    let cumulative = 0;
    for (const { chance, parts } of materialsOf(setting.scattering_medium, cover, layer, f)) {
      let [total, scattered] = [0, 0];
      const running: number[] = [];
      for (const { component, density } of parts) {
        total += density * layerMean(components[component], "extinction", layer, f);
        const own = density * layerMean(components[component], "scattering", layer, f);
        if (!(own > 0)) continue;
        running.push((scattered += own));
        componentPhase.push(component);
      }
      // The kernel draws a direction even where nothing scatters, from the spare last phase.
      if (running.length === 0) componentPhase.push(components.length);
      componentCumulative.push(
        ...(running.length > 0 ? running.map((sum) => sum / scattered) : [1]),
      );
      componentStart.push(componentPhase.length);
      materialCumulative.push((cumulative += chance));
      extinction.push(total);
      albedo.push(total > 0 ? scattered / total : 0);
    }
    materialStart.push(extinction.length);
  }
  return {
    boundary: altitude.map((level) => level - altitude[0]),
    materialStart: Int32Array.from(materialStart),
    materialCumulative: Float64Array.from(materialCumulative),
    extinction: Float64Array.from(extinction),
    singleScatteringAlbedo: Float64Array.from(albedo),
    componentStart: Int32Array.from(componentStart),
    componentCumulative: Float64Array.from(componentCumulative),
    componentPhase: Int32Array.from(componentPhase),
  };
}

type MapFields = Pick<
  ForwardInput,
  "mapGround" | "mapColumns" | "mapRows" | "mapFrame" | "mapRepeats" | "mapRadius"
>;

function mapFields(pattern?: v.SurfaceMap["pattern"]): MapFields {
  const plain = {
    mapGround: Int32Array.of(0),
    mapColumns: 1,
    mapRows: 1,
    mapFrame: Float64Array.of(0, 0, 1, 1),
    mapRepeats: 0,
    mapRadius: 0,
  };
  if (!pattern) return plain;
  if (pattern.type === "circle")
    return { ...plain, mapGround: Int32Array.of(0, 1), mapRows: 2, mapRadius: pattern.radius };
  return {
    ...plain,
    mapGround: pattern.cells,
    mapColumns: pattern.columns,
    mapRows: pattern.cells.length / pattern.columns,
    mapFrame: Float64Array.of(...pattern.corner, ...pattern.cellSize),
    mapRepeats: Number(pattern.repeats),
  };
}

/** Skylight on facets matters from this optical depth of scattering. */
const LEAST_SKY = 0.005;

/** Wilheit's facets are not quite reciprocal, so it matters from which end a ray is followed. */
export function warnOfSkyOnFacets(
  { scattering_medium: { altitude, frequency, components }, ground }: ForwardSetting,
  context: MethodContext,
): void {
  if (!ground.reflections.some(({ type }) => type === "facets")) return;
  const depthAt = (f: number): number =>
    components.reduce(
      (sum, one) =>
        altitude
          .subarray(1)
          .reduce(
            (depth, top, l) => depth + (top - altitude[l]) * layerMean(one, "scattering", l, f),
            sum,
          ),
      0,
    );
  if (frequency.some((_, f) => depthAt(f) > LEAST_SKY))
    context.warn(
      "facets reflect skylight differently for forward photons, which changes the light that leaves the ground by roughly 3 %. " +
        "For the model of the other solvers, use spectral_fluxDiscreteOrdinates or spectral_fluxMonteCarlo",
    );
}

/** The scene at the medium's frequency of index `f`. */
export function forwardScene(
  setting: ForwardSetting,
  phasesAt: PhasesAt,
  f: number,
): Omit<ForwardScene, keyof DetectorFields | keyof Roulette> {
  const { scattering_medium: medium, ground, photon_domain, sun } = setting;
  if (medium.ellipsoid) {
    throw new InputError("forward photons need a plane-parallel medium", {
      argument: "scattering_medium",
      hint: "Set scattering_geometry to plane_parallel, or use the backward solver.",
    });
  }
  const hertz = medium.frequency[f];
  const phases = phasesAt(hertz);
  const [zenith, azimuth] = sun.los.map((angle) => angle * DEGREE);
  return {
    ...mediumFields(setting, f),
    ...phases,
    phaseTable: Int32Array.of(...phases.phaseTable, -1),
    phaseAsymmetry: Float64Array.of(...phases.phaseAsymmetry, 0),
    ...groundTables(ground.reflections, hertz),
    ...mapFields(ground.pattern),
    beam: Float64Array.of(
      -Math.sin(zenith) * Math.sin(azimuth),
      -Math.sin(zenith) * Math.cos(azimuth),
      -Math.cos(zenith),
    ),
    domain: Float64Array.from(photon_domain.size),
    periodic: Number(photon_domain.boundary === "periodic"),
    mostSteps: MOST_STEPS,
  };
}
