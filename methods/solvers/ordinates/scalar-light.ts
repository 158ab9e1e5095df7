// Whether another solver's radiances need polarisation. A trial by discrete ordinates tells, at a
// small part of that solver's cost.
import { argument, type MethodContext } from "../../../engine/index.js";
import type { OptionalArgument } from "../../../engine/workspace/variable.js";
import * as v from "../../../variables/index.js";
import { lowestSeen, toDirection, toLineOfSight } from "../../geometry/index.js";
import { groundOf, solarIrradiance, type GroundInputs } from "../../optics/index.js";
import { DEFAULT_STREAMS, mostDiffuse, Trial } from "./convergence.js";
import { groupObservers } from "./observers.js";

/** The most views that are tried. */
const MOST_VIEWS = 4;
/** Shells cost as their number squared, so a medium of more is tried as a flat one. */
const MOST_SHELLS = 500;
/** The vertical optical depth under which a limb view sees little. */
const OPAQUE_LIMB = 0.03;
/** Degrees. A view at this zenith angle stands for one through the limb. */
const GRAZING = 89;

export const checkedPolarisation = (
  description: string,
): OptionalArgument<boolean, boolean | 0 | 1> =>
  argument(v.Flag, {
    description: `${description} By default it does not, with a warning if a trial at one frequency finds that this changes a sunlit radiance by 1 %. A value that is given is not tried.`,
    optional: true,
    knownAs: ["num_stokes"],
  });

function opaqueAltitude({ altitude, components }: v.ScatteringMedium, f: number): number {
  let level = altitude.length - 1;
  for (let depth = 0; level > 0 && depth < OPAQUE_LIMB; level--)
    for (const { extinction } of components)
      depth += (altitude[level] - altitude[level - 1]) * extinction.get(level - 1, f);
  return altitude[level];
}

/** The view itself, or for one through the limb, a grazing view from where its light comes. */
function standIn(medium: v.ScatteringMedium, f: number, observer: v.Observer): v.Observer {
  const { ellipsoid, altitude } = medium;
  if (!ellipsoid || observer.los[0] <= 90) return observer;
  const { pos, isOnGround } = lowestSeen(ellipsoid, altitude[0], observer);
  if (isOnGround) return observer;
  const [, azimuth] = toLineOfSight(pos, toDirection(observer.pos, observer.los));
  const height = Math.max(pos[0], Math.min(observer.pos[0], opaqueAltitude(medium, f)));
  return { ...observer, pos: [height, pos[1], pos[2]], los: [GRAZING, azimuth] };
}

export function warnOfScalarLight(
  solver: string,
  inputs: GroundInputs & {
    readonly ray_path_observers: readonly v.Observer[];
    readonly polarised: boolean | undefined;
  },
  context: MethodContext,
): void {
  const { scattering_medium: medium, ray_path_observers: observers, sun } = inputs;
  if (inputs.polarised !== undefined || !sun) return;
  const f = mostDiffuse(medium);
  const stride = Math.ceil(observers.length / MOST_VIEWS);
  const tried = observers.filter((_, i) => i % stride === 0).map((one) => standIn(medium, f, one));
  const column =
    medium.altitude.length > MOST_SHELLS ? { ...medium, ellipsoid: undefined } : medium;
  const problem = {
    medium: column,
    reflection: groundOf(inputs, context),
    streams: DEFAULT_STREAMS,
  };
  const irradiance = solarIrradiance(sun, medium.frequency);
  for (const { sunZenith: zenith, latitude, views } of groupObservers(medium, tried, sun)) {
    const lit = { ...problem, beam: { zenith, irradiance }, latitude };
    if (new Trial(lit, views, f, context).warnsOfPolarisation(solver)) return;
  }
}
