// Solves the views of a moving medium apart, each with its own Doppler shifts, and gathers the results.
import { tensor, type Tensor } from "../../engine/math/arrays.js";
import type * as v from "../../variables/index.js";
import {
  motionOfView,
  nearestSet,
  SAME_SPEED,
  shiftedMedium,
  type ViewMotion,
} from "../optics/index.js";
import type { MediumInputs, RadianceOutputs } from "./jacobian.js";

export type ViewInputs = Pick<MediumInputs, "scattering_medium" | "ray_path_observers">;

/** Whether the medium's tables were made for these views, or for views like them. */
export function coversViews(medium: v.ScatteringMedium, observers: readonly v.Observer[]): boolean {
  const { doppler } = medium;
  const isCovered = (observer: v.Observer): boolean =>
    doppler !== undefined &&
    nearestSet(doppler, motionOfView(medium, doppler, observer).speed).excess <= SAME_SPEED;
  return doppler?.gases.length === 0 || observers.every(isCovered);
}

/** `parts[g]` has a row for each of `rays[g]`. */
function gathered(parts: readonly Tensor[], rays: readonly (readonly number[])[]): Tensor {
  const whole = tensor(parts[0].shape.with(0, rays.flat().length));
  const size = parts[0].data.length / rays[0].length;
  parts.forEach(({ data }, g) =>
    rays[g].forEach((ray, i) =>
      whole.data.set(data.subarray(i * size, (i + 1) * size), ray * size),
    ),
  );
  return whole;
}

export async function solveShifted(
  { scattering_medium: medium, ray_path_observers: observers }: ViewInputs,
  doppler: v.MediumDoppler,
  solve: (changed: ViewInputs) => Promise<RadianceOutputs>,
): Promise<RadianceOutputs> {
  const groups = new Map<string, { motion: ViewMotion; rays: number[] }>();
  observers.forEach((observer, ray) => {
    const motion = motionOfView(medium, doppler, observer);
    const speeds = motion.speed.map((speed) => Math.round(speed / SAME_SPEED));
    const key = [
      ...speeds,
      ...motion.direction.flat().map((part) => Math.round(1e6 * part)),
    ].join();
    const group = groups.get(key) ?? { motion, rays: [] };
    groups.set(key, group);
    group.rays.push(ray);
  });
  const parts: RadianceOutputs[] = [];
  for (const { motion, rays } of groups.values())
    parts.push(
      await solve({
        scattering_medium: shiftedMedium(medium, doppler, motion),
        ray_path_observers: rays.map((ray) => observers[ray]),
      }),
    );
  const rays = [...groups.values()].map((group) => group.rays);
  const [{ spectral_radiance: first, spectral_radiance_jacobian: jacobian }] = parts;
  const all = (of: (part: RadianceOutputs) => Tensor | undefined): Tensor =>
    gathered(
      parts.flatMap((part) => of(part) ?? []),
      rays,
    );
  return {
    spectral_radiance: {
      ...first,
      observers,
      data: all((part) => part.spectral_radiance.data),
      ...(first.standardError && {
        standardError: all((part) => part.spectral_radiance.standardError),
      }),
    },
    spectral_radiance_jacobian: {
      ...jacobian,
      data: all((part) => part.spectral_radiance_jacobian.data),
    },
  };
}
