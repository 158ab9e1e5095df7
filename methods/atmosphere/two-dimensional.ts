import { z } from "zod";
import { anyForm, argument, defineMethod, InputError, type Tensor } from "../../engine/index.js";
import { sameItems } from "../../engine/math/arrays.js";
import { linearWeights } from "../../engine/math/interpolation.js";
import { expecting } from "../../engine/workspace/schema.js";
import { mapRecord } from "../../engine/workspace/values.js";
import * as v from "../../variables/index.js";
import { fieldFromLevels, requirePhysical, warnOfSlips } from "./profile.js";
import { columnOf, mapState, planeTrack, repeated, TRACK_GRID, trackThrough } from "./track.js";

export const outsideTrack = argument(v.choice(["error", "nearest"]), {
  description: "Whether a ray past an end of the track is an error, or sees the end column.",
  default: "error",
});

const BETWEEN_COLUMNS = `Between columns, absorption and Planck's function are linear in angle, and nothing changes across
the track. Jacobians are then sparse. Methods that know only one profile refuse a 2D atmosphere.`;

function spreadAlong(profile: v.AtmField, track: v.Track): v.AtmField {
  return { ...mapState(profile, (values) => repeated(values, track.angle.length)), track };
}

export function trackOf({ track }: v.AtmField): v.Track {
  if (track) return track;
  throw new InputError("the atmosphere is not 2D", {
    hint: "Make it so with atmospheric_fieldAlongPlane or atmospheric_fieldAlongTrack.",
  });
}

/** Refuses a 2D atmosphere in which any column could not be a 1D one. */
function requireColumns(field: v.AtmField): void {
  requirePhysical(field);
  trackOf(field).angle.forEach((angle, column) => {
    try {
      fieldFromLevels(columnOf(field, column));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`at ${angle} deg, ${error.reason}`, { argument: error.argument });
    }
  });
}

export const atmospheric_fieldAlongPlane = defineMethod({
  name: "atmospheric_fieldAlongPlane",
  description: `Makes the atmosphere 2D, with a copy of its profile in each column along a great circle.

${BETWEEN_COLUMNS}`,
  outputs: [v.atmospheric_field],
  inputs: [v.atmospheric_field],
  arguments: {
    angle: argument(v.Vector, {
      description: "The angle of each column from the origin.",
      unit: "deg",
      check: v.ascending,
    }),
    latitude: argument(v.Numeric, {
      description: "The latitude of the origin.",
      unit: "deg",
      default: 0,
      check: v.between(-90, 90),
    }),
    longitude: argument(v.Numeric, {
      description: "The longitude of the origin.",
      unit: "deg",
      default: 0,
      check: v.between(-360, 360),
    }),
    azimuth: argument(v.Numeric, {
      description: "The direction in which the angle grows at the origin.",
      unit: "deg",
      default: 0,
      check: v.between(-360, 360),
    }),
    outside: outsideTrack,
  },
  knownAs: ["OpticalTableDimensions"],
  run: ({ atmospheric_field, angle, latitude, longitude, azimuth, outside }) => ({
    atmospheric_field: spreadAlong(
      atmospheric_field,
      planeTrack([latitude, longitude, azimuth], angle, outside),
    ),
  }),
});

export const atmospheric_fieldAlongTrack = defineMethod({
  name: "atmospheric_fieldAlongTrack",
  description: `Makes the atmosphere 2D, with a copy of its profile at each place of a ground track.

Angles are counted along the track from its first place. ${BETWEEN_COLUMNS}`,
  outputs: [v.atmospheric_field],
  inputs: [v.atmospheric_field],
  arguments: {
    latitude: argument(v.Vector, {
      description: "The latitude of each column.",
      unit: "deg",
      check: v.between(-90, 90),
    }),
    longitude: argument(v.Vector, {
      description: "The longitude of each column.",
      unit: "deg",
      check: v.between(-360, 360),
    }),
    outside: outsideTrack,
  },
  run: ({ atmospheric_field, latitude, longitude, outside }) => ({
    atmospheric_field: spreadAlong(atmospheric_field, trackThrough(latitude, longitude, outside)),
  }),
});

export const atmospheric_fieldSetColumns = defineMethod({
  name: "atmospheric_fieldSetColumns",
  description:
    "Replaces fields of a 2D atmosphere. Each matrix has a row for each column, from the lowest level up.",
  outputs: [v.atmospheric_field],
  inputs: [anyForm(v.atmospheric_field)],
  arguments: {
    temperature: argument(v.Matrix, {
      description: "Temperatures.",
      unit: "K",
      plausible: v.plausible.temperature,
      optional: true,
    }),
    pressure: argument(v.Matrix, {
      description: "Pressures.",
      unit: "Pa",
      plausible: v.plausible.pressure,
      optional: true,
    }),
    vmr: argument(
      v.structure("A map from species to a Matrix.", (unit) =>
        z.record(z.string(), v.matrix(unit), expecting("a map from species to mixing ratios")),
      ),
      {
        description: "Mixing ratios of the species to add or replace.",
        unit: "mol/mol",
        default: {},
      },
    ),
  },
  run({ atmospheric_field: field, temperature, pressure, vmr }, context) {
    warnOfSlips(Object.keys(vmr), Object.keys(field.vmr), (message) => context.warn(message));
    const due = [trackOf(field).angle.length, field.altitude.length];
    const valuesOf = ({ shape, data }: Tensor, name: string, argument = name): Float64Array => {
      if (sameItems(shape, due)) return data;
      throw new InputError(
        `${name} is ${shape.join(" x ")}, but there are ${due[0]} columns x ${due[1]} levels`,
        { argument },
      );
    };
    const atmospheric_field = {
      ...field,
      temperature: temperature ? valuesOf(temperature, "temperature") : field.temperature,
      pressure: pressure ? valuesOf(pressure, "pressure") : field.pressure,
      vmr: { ...field.vmr, ...mapRecord(vmr, (values, gas) => valuesOf(values, gas, "vmr")) },
    };
    requireColumns(atmospheric_field);
    return { atmospheric_field };
  },
});

export const atmospheric_fieldAtAngle = defineMethod({
  name: "atmospheric_fieldAtAngle",
  description: "Takes one profile from a 2D atmosphere, linearly between its columns.",
  outputs: [v.atmospheric_field],
  inputs: [anyForm(v.atmospheric_field)],
  arguments: {
    angle: argument(v.Numeric, { description: "The angle along the track.", unit: "deg" }),
  },
  run({ atmospheric_field: field, angle }) {
    const { lower, fraction } = linearWeights(trackOf(field).angle, [angle], TRACK_GRID);
    const levels = field.altitude.length;
    const blend = (values: Float64Array): Float64Array =>
      field.altitude.map((_, level) => {
        const at = lower[0] * levels + level;
        return (1 - fraction[0]) * values[at] + fraction[0] * values[at + levels];
      });
    return { atmospheric_field: mapState(field, blend) };
  },
});
