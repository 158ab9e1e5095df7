import { argument, defineMethod } from "../../../engine/index.js";
import {
  ASTRONOMICAL_UNIT,
  DEGREE,
  SOLAR_RADIUS,
  SPEED_OF_LIGHT,
} from "../../../engine/math/constants.js";
import * as v from "../../../variables/index.js";
import {
  loadSunEphemeris,
  sunSeenFrom,
  toDirection,
  toLineOfSight,
  type SubsolarPoint,
  type Vector3,
} from "../../geometry/index.js";
import { curveAt } from "../../../variables/optics/curves.js";
import { solarTransmittanceAt } from "./solar-lines.js";

function continuumAt(
  { spectrum, distance }: Pick<v.Sun, "spectrum" | "distance">,
  frequency: Float64Array,
): Float64Array {
  if (spectrum.type === "blackbody") return v.blackbodyIrradiance(spectrum, distance, frequency);
  const atOneUnit =
    spectrum.type === "standard"
      ? v.standardSolarIrradiance(frequency)
      : curveAt(spectrum.irradiance, frequency, "the solar spectrum");
  return atOneUnit.map((irradiance) => irradiance * (ASTRONOMICAL_UNIT / distance) ** 2);
}

/** W/(m2 Hz), normal to the beam at the top of the atmosphere. */
export function solarIrradiance(
  sun: Pick<v.Sun, "spectrum" | "distance">,
  frequency: Float64Array,
): Float64Array {
  const { lines, velocity = 0 } = sun.spectrum;
  if (!lines && velocity === 0) return continuumAt(sun, frequency);
  const shift = Math.sqrt((SPEED_OF_LIGHT - velocity) / (SPEED_OF_LIGHT + velocity));
  const atRest = frequency.map((hertz) => hertz / shift);
  const transmittance = lines && solarTransmittanceAt(lines, atRest);
  // Radiance over the cube of frequency is the same to every observer.
  return continuumAt(sun, atRest).map(
    (irradiance, i) => irradiance * shift ** 3 * (transmittance?.[i] ?? 1),
  );
}

/** W/(m2 sr Hz): the mean over the disc, which has the Sun's radius unless the spectrum gives its own. */
export function solarRadiance(spectrum: v.SolarSpectrum, frequency: Float64Array): Float64Array {
  const radius = spectrum.type === "blackbody" ? spectrum.radius : SOLAR_RADIUS;
  return solarIrradiance({ spectrum, distance: radius }, frequency).map(
    (irradiance) => irradiance / Math.PI,
  );
}

/** The unit vector towards the sun, in planet-fixed coordinates. */
export function sunDirection({ pos, los }: v.Sun): Vector3 {
  return toDirection(pos, los);
}

/** The sun's zenith angle and azimuth at a place. */
export function sunAt(sun: v.Sun, pos: v.Position): v.LineOfSight {
  const isWhereGiven = pos[1] === sun.pos[1] && pos[2] === sun.pos[2];
  return isWhereGiven ? sun.los : toLineOfSight(pos, sunDirection(sun));
}

export const sunFromAngles = defineMethod({
  name: "sunFromAngles",
  description: `Sets the sun by its zenith angle and azimuth at one place.

The beam is parallel and fixed to the planet, so observers elsewhere see the sun at other angles.
The irradiance of \`solar_spectrum\` falls with the square of \`distance\`.`,
  outputs: [v.sun],
  inputs: [v.solar_spectrum],
  arguments: {
    zenith: argument(v.Numeric, {
      description: "The solar zenith angle. Above 90 the sun is below the horizon.",
      unit: "deg",
      check: v.between(0, 180),
      knownAs: ["sza"],
    }),
    azimuth: argument(v.Numeric, {
      description: "Where the sun stands: 0 is north and 90 east.",
      unit: "deg",
      default: 0,
      check: v.between(-360, 360),
      knownAs: ["saa"],
    }),
    pos: argument(v.Position, { description: "Where the angles hold.", default: [0, 0, 0] }),
    distance: argument(v.Numeric, {
      description: "The distance to the sun. The default is 1 au.",
      unit: "m",
      default: ASTRONOMICAL_UNIT,
      check: v.positive,
      plausible: v.plausible.starDistance,
    }),
  },
  knownAs: ["DirectionalIllumination", "sunBlackbody"],
  run: ({ zenith, azimuth, pos, distance, solar_spectrum: spectrum }) => ({
    sun: { pos, los: [zenith, azimuth] as const, distance, spectrum },
  }),
});

/** The sun as it stands over `pos` when it is overhead at another point. */
export function sunOver(
  point: SubsolarPoint,
  { pos, spectrum }: Pick<v.Sun, "pos" | "spectrum">,
): v.Sun {
  const { zenith, azimuth, distance } = sunSeenFrom(point, pos[1], pos[2]);
  return { pos, los: [zenith, azimuth], distance: distance * ASTRONOMICAL_UNIT, spectrum };
}

export const dopplerArgument = argument(v.Flag, {
  description:
    "Whether the Earth's orbit and rotation shift the solar spectrum, in place of any `velocity` of its own.",
  default: false,
});

/** m */
const EARTH_RADIUS = 6.371e6;
/** s. The velocity is the change of distance over twice this. */
const VELOCITY_STEP = 60;

export async function sunAtTime(
  time: v.Time,
  pos: v.Position,
  spectrum: v.SolarSpectrum,
  doppler: boolean,
): Promise<v.Sun> {
  const ephemeris = await loadSunEphemeris();
  if (!doppler) return sunOver(ephemeris(time), { pos, spectrum });
  const [before, after] = [-VELOCITY_STEP, VELOCITY_STEP].map((seconds) => {
    const { los, distance } = sunOver(ephemeris(time + seconds / v.SECONDS_PER_DAY), {
      pos,
      spectrum,
    });
    return distance - (EARTH_RADIUS + pos[0]) * Math.cos(los[0] * DEGREE);
  });
  return sunOver(ephemeris(time), {
    pos,
    spectrum: { ...spectrum, velocity: (after - before) / (2 * VELOCITY_STEP) },
  });
}

export const sunFromTime = defineMethod({
  name: "sunFromTime",
  description: `Sets the Sun's direction and distance from the date and a place on Earth.

The direction is good to about 0.005 degrees. It leaves out refraction.`,
  outputs: [v.sun],
  inputs: [v.time, v.solar_spectrum],
  arguments: { pos: argument(v.Position, { description: "The place." }), doppler: dopplerArgument },
  knownAs: ["solar zenith angle", "SolarGeometry"],
  run: async ({ time, pos, solar_spectrum, doppler }) => ({
    sun: await sunAtTime(time, pos, solar_spectrum, doppler),
  }),
});
