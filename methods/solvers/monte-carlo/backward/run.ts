// Runs the backward kernel in rounds, over every sensor and frequency.
import { formatNumber } from "../../../../engine/format.js";
import { argument, InputError, RunError, type MethodContext } from "../../../../engine/index.js";
import * as v from "../../../../variables/index.js";
import { dot } from "../../../geometry/index.js";
import { groundOf, solarIrradiance, type GroundInputs } from "../../../optics/index.js";
import { geometryOf } from "../backward-kernel/geometry.js";
import { backwardPhotons } from "../backward-kernel/js.js";
import type { BackwardInput } from "../backward-kernel/signature.js";
import { glintAt } from "../backward-kernel/sunlight.js";
import { LATTICE } from "../sampling/draws.js";
import { GROUND_KIND } from "../sampling/ground.js";
import {
  accumulate,
  batchesPerRound,
  batchSizeFor,
  breathe,
  effortArguments,
  emptyTotals,
  estimateOf,
  estimatesOf,
  precisionArgument,
  type Effort,
} from "../statistics.js";
import { phasesOf } from "../tables/phases.js";
import { backwardScene, type BackwardScene } from "./scene.js";
import { sensorFields, type Sensor } from "./sensors.js";

const LARGEST_BATCH = 256;
const SENSORS_PER_CALL = 32;
const ALL_ORDERS = 2 ** 31 - 1;
/** Sensors whose solar cosines round to one multiple of this share a scene. */
const SUN_COSINE_STEP = 0.02;

/** A relative standard error above this means that fewer than about ten batches make up the result. */
const MOST_TRUSTED_ERROR = 0.3;

export const backwardArguments = {
  ...effortArguments,
  precision: precisionArgument(
    "Stop each result once its standard error is at most this share of it.",
  ),
  polarised: argument(v.Flag, {
    description: "Whether to follow the light's polarisation, which changes fluxes a little.",
    default: false,
  }),
  orders: argument(v.Index, {
    description:
      "Leave out light that is scattered or reflected more often. By default all counts.",
    optional: true,
    check: v.between(0, ALL_ORDERS),
  }),
};

export interface BackwardSetting extends Effort, GroundInputs {
  readonly polarised: boolean;
  readonly orders: number | undefined;
}

/** One view at one frequency. */
export interface Measurement {
  /** Its place among the results, and the index of its frequency. */
  readonly result: number;
  readonly f: number;
  /** [stokes]: the diffuse radiance that the sensor averages. */
  readonly radiance: v.Estimate<Float64Array>;
  /** The irradiance of the sun's beam at the sensor, normal to it. */
  readonly beam: number;
  /** That of its image in a mirror: normal to it, and on a level plane. */
  readonly glint: { readonly normal: number; readonly level: number };
}

function glintOf(scene: BackwardInput, { position, suns: [sun] }: Sensor): Measurement["glint"] {
  const geometry = geometryOf(scene);
  const point = geometry.locate(position);
  const glint = glintAt(scene, geometry, point, sun);
  const normal = glint.irradiance * glint.matrix[0];
  return { normal, level: -normal * dot(glint.towards(sun), geometry.normalAt(point)) };
}

function groupsOf(sensors: readonly Sensor[]): Sensor[][] {
  const groups = new Map<string, Sensor[][]>();
  for (const sensor of sensors) {
    const key = [sensor.radius, Math.round(sensor.sunCosine / SUN_COSINE_STEP)].join();
    const calls = groups.get(key) ?? [[]];
    if (calls[calls.length - 1].length === SENSORS_PER_CALL) calls.push([]);
    calls[calls.length - 1].push(sensor);
    groups.set(key, calls);
  }
  return [...groups.values()].flat();
}

/** There a result of 0 means only that no photon has found the sun yet. A flux from one side may be truly 0. */
function isInTwilight(scene: BackwardScene, { radius, sunCosine, kind }: Sensor): boolean {
  const isLit = scene.irradiance > 0 && scene.mostOrders > 1;
  return isLit && radius !== undefined && sunCosine < 0 && kind !== "hemisphere";
}

/**
 * `advance` is told how many more photons were traced, or skipped because the precision was met.
 * Returns the worst relative error.
 */
async function measure(
  scene: BackwardScene,
  sensors: readonly Sensor[],
  { photons, seed, precision }: Effort,
  { compute }: MethodContext,
  advance: (photons: number) => void,
  take: (measurement: Omit<Measurement, "f">) => void,
): Promise<number> {
  const { stokes } = scene;
  const batchSize = batchSizeFor(photons, LARGEST_BATCH);
  let active = sensors.map((sensor) => ({
    sensor,
    totals: emptyTotals(sensor.suns.length * stokes),
  }));
  let worst = 0;
  for (let done = 0; active.length > 0; await breathe()) {
    const round = Math.min(photons - done, batchesPerRound(compute, precision) * batchSize);
    const fields = sensorFields(active.map(({ sensor }) => sensor));
    const batches = {
      seed,
      firstBatch: done / batchSize,
      batchSize,
      photons: round,
      lattice: LATTICE,
    };
    const input = { ...scene, ...fields, ...batches };
    const output = compute.run(backwardPhotons, input);
    if (output.unfinished.some((count) => count > 0)) {
      throw new RunError(`a photon is still in flight after ${scene.mostFlights} steps`, {
        hint: "The medium is too thick for photons. Use discrete ordinates.",
      });
    }
    done += round;
    advance(round * active.length);
    active = active.filter(({ sensor, totals }, i) => {
      accumulate(totals, output, round, batchSize, fields.viewStart[i] * stokes);
      const errors = sensor.results.map((_, view) => {
        const { mean, standard_error } = estimateOf(totals, view * stokes);
        if (mean === 0 && isInTwilight(scene, sensor)) return 1;
        return standard_error > 0 ? standard_error / Math.abs(mean) : 0;
      });
      if (done < photons && !(precision !== undefined && Math.max(...errors) <= precision))
        return true;
      worst = Math.max(worst, ...errors);
      const beam = scene.irradiance * output.transmission[i];
      const hasGlint =
        beam > 0 && scene.groundKind[0] === GROUND_KIND.specular && scene.mostOrders > 0;
      const glint = hasGlint ? glintOf(input, sensor) : { normal: 0, level: 0 };
      sensor.results.forEach((result, view) =>
        take({ result, beam, glint, radiance: estimatesOf(totals, view * stokes, stokes) }),
      );
      advance(photons - done);
      return false;
    });
  }
  return worst;
}

export async function measureAll(
  setting: BackwardSetting,
  sensors: readonly Sensor[],
  context: MethodContext,
  take: (measurement: Measurement) => void,
): Promise<void> {
  const { scattering_medium: medium, sun, polarised, photons, precision } = setting;
  const { frequency } = medium;
  if (!sun && !medium.thermal && !medium.sky)
    throw new InputError("there is no light", {
      hint: "Set sun, or give the medium a temperature.",
    });
  const irradiance = sun ? solarIrradiance(sun, frequency) : new Float64Array(frequency.length);
  const phasesAt = phasesOf(medium.components, polarised ? 6 : 1, context);
  const common = {
    medium,
    reflection: groundOf(setting, context),
    stokes: polarised ? 4 : 1,
    mostOrders: setting.orders ?? ALL_ORDERS,
  };
  const total = photons * sensors.length * frequency.length;
  let [done, worst] = [0, 0];
  const advance = (more: number): void =>
    context.progress({ label: "photons", done: (done += more), total });
  const groups = groupsOf(sensors);
  for (let f = 0; f < frequency.length; f++) {
    const phases = phasesAt(frequency[f]);
    for (const group of groups) {
      const { radius } = group[0];
      const sunCosine = SUN_COSINE_STEP * Math.round(group[0].sunCosine / SUN_COSINE_STEP);
      const scene = backwardScene({
        ...common,
        f,
        phases,
        irradiance: irradiance[f],
        radius,
        sunCosine,
      });
      worst = Math.max(
        worst,
        await measure(scene, group, setting, context, advance, (one) => take({ ...one, f })),
      );
    }
  }
  if (precision !== undefined && worst > precision)
    context.warn(
      `${photons} photons leave a relative standard error of ${formatNumber(worst, 2)}, not the ${precision} that was asked for`,
    );
  if (worst > MOST_TRUSTED_ERROR && worst < Infinity)
    context.warn(
      `few or none of the ${photons} photons count in one of the results, so it is uncertain by ${formatNumber(100 * worst, 1)} % or more, and its standard error may be far too small. Use more photons`,
      "few photons count",
    );
}
