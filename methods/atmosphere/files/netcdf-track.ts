import { InputError } from "../../../engine/index.js";
import type { Selection } from "../../../engine/io/netcdf/slabs.js";
import { extent, sameItems } from "../../../engine/math/arrays.js";
import { sortedUnique } from "../../../engine/math/grids.js";
import type { AtmField, Track } from "../../../variables/index.js";
import { LATITUDE_NAMES, LONGITUDE_NAMES, type ProfileFile } from "./netcdf.js";
import { airAt, topOf } from "../profile.js";
import { joinedColumns, requireSteps, trackThrough } from "../track.js";

/** A 2D atmosphere from the profiles along one dimension of a file. `read` reads one of them. */
export function fieldAlong(
  profiles: ProfileFile,
  { along, select, outside }: { along: string; select: Selection; outside: Track["outside"] },
  read: (selection: Selection) => AtmField,
  warn: (message: string) => void,
): AtmField {
  const place = { file: profiles.file };
  const selections = Array.from({ length: profiles.lengthOf(along) }, (_, i) => ({
    ...select,
    [along]: i,
  }));
  const coordinates = (names: readonly string[]): Float64Array =>
    Float64Array.from(selections, (selection) => profiles.coordinate(names, selection) ?? NaN);
  const [latitude, longitude, angle] = [LATITUDE_NAMES, LONGITUDE_NAMES, ["angle"]].map(
    coordinates,
  );
  if (longitude.includes(NaN) || !latitude.every((value) => Math.abs(value) <= 90))
    throw new InputError(`each profile along ${along} needs a latitude and a longitude`, { place });
  const measured = trackThrough(latitude, longitude, outside);
  const track = along === "angle" && !angle.includes(NaN) ? { ...measured, angle } : measured;
  requireSteps(track.angle);

  let columns = selections.map(read);
  let [{ altitude }] = columns;
  if (columns.some((column) => !sameItems(column.altitude, altitude))) {
    const [, bottom] = extent(columns.map((column) => column.altitude[0]));
    const [top] = extent(columns.map(topOf));
    if (!(bottom < top))
      throw new InputError("the profiles have no altitudes in common", { place });
    altitude = sortedUnique([bottom, ...altitude.filter((z) => z > bottom && z < top), top]);
    columns = columns.map((column) => airAt(column, altitude));
    warn(
      `${profiles.file}: the profiles are interpolated to the first one's altitudes, from ${Math.ceil(bottom)} to ${Math.floor(top)} m, which all cover`,
    );
  }
  return { ...joinedColumns(columns), altitude, track };
}
