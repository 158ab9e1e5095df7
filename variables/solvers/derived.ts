// What is derived from radiances and fluxes: reflectances, band fluxes and heating rates.
import { counted, formatNumber, formatRange } from "../../engine/format.js";
import {
  defineGroup,
  defineVariable,
  type DatasetVariable,
  type Layer,
  type Panel,
  type Tensor,
} from "../../engine/index.js";
import { scalar, series, withStandardName } from "../../engine/io/dataset.js";
import { extent, rowOf, tensor } from "../../engine/math/arrays.js";
import { nanometres } from "../../engine/math/units.js";
import { indexGrid, midpoints } from "../../engine/math/grids.js";
import { madeByMethods } from "../../engine/workspace/schema.js";
import {
  axisOf,
  curveFamily,
  ERROR_CAPTION,
  errorSummary,
  GriddedField,
  jsonWithError,
  withErrorMarks,
  withStandardError,
} from "../basic/index.js";
import type { LineOfSight } from "../geometry/position.js";
import {
  areaArrays,
  areaJson,
  FLUX_AREA_DESCRIPTION,
  perGroundNote,
  type FluxArea,
} from "../optics/flux-area.js";

/** Sunlight that leaves the top of the atmosphere, as a distant sensor sees it. */
export interface Reflectance {
  /** [view], degrees: where the sensor stands. A negative zenith angle is on the opposite side. */
  readonly zenith: Float64Array;
  readonly azimuth: Float64Array;
  readonly sun: LineOfSight;
  /** nm. For a band, its mean. */
  readonly wavelength: Float64Array;
  /** [wavelength, view], W/(m2 sr nm) */
  readonly radiance: Tensor;
  /** [wavelength], W/(m2 nm) on a horizontal plane at the top. */
  readonly irradiance: Float64Array;
  /** [wavelength, view]: radiance over irradiance, and pi times that. */
  readonly brdf: Tensor;
  readonly brf: Tensor;
  /** From a Monte Carlo solver. */
  readonly standardError?: Readonly<Record<"radiance" | "brdf" | "brf", Tensor>>;
}

const MOST_CURVES = 12;

function reflectancePanel({ zenith, azimuth, wavelength, brf, standardError }: Reflectance): Panel {
  const error = standardError?.brf;
  const isPlane = azimuth.every((angle) => angle === azimuth[0]);
  const view = isPlane ? { name: "view zenith angle", unit: "deg" } : { name: "view" };
  const [spectral, at] = [
    { name: "wavelength", unit: "nm" },
    isPlane ? zenith : indexGrid(zenith.length),
  ];
  if (wavelength.length > Math.min(MOST_CURVES, zenith.length)) {
    const spectra = Array.from(at, (shade, i) => ({
      at: wavelength,
      values: wavelength.map((_, w) => brf.get(w, i)),
      standardError: error && wavelength.map((_, w) => error.get(w, i)),
      shade,
    }));
    return curveFamily(spectral, { name: "BRF" }, view, spectra);
  }
  const layers = Array.from(wavelength).flatMap((nm, w): Layer[] => {
    const curve = { x: at, y: rowOf(brf, w), label: `${Number(nm.toPrecision(5))} nm` };
    const points = withErrorMarks({ kind: "points", ...curve }, error && rowOf(error, w));
    return isPlane ? [{ kind: "dashed", ...curve }, ...points] : points;
  });
  return { title: error && ERROR_CAPTION, x: axisOf(view), y: { label: "BRF" }, layers };
}

export const Reflectance = defineGroup<Reflectance>({
  name: "Reflectance",
  description:
    "The `radiance`, `brdf` and `brf` by wavelength and view, and the `irradiance` on a " +
    "horizontal plane at the top of the atmosphere. Spectral quantities are per nm.",
  schema: () => madeByMethods("zenith", "azimuth", "wavelength", "radiance", "irradiance", "brf"),
  summarize: ({ zenith, wavelength, brf, standardError }) =>
    `${counted(wavelength.length, "wavelength")} x ${counted(zenith.length, "view")}, BRF ${formatRange(brf.data)}` +
    errorSummary(standardError?.brf.data),
  toJson: jsonWithError,
  toDataset: (value, { name }) => {
    const byView = (
      part: "radiance" | "brdf" | "brf",
      unit: string,
      description: string,
      standardName?: string,
    ): Record<string, DatasetVariable> =>
      withStandardError(
        `${name}_${part}`,
        withStandardName(
          {
            dimensions: ["wavelength", "view"],
            shape: value[part].shape,
            data: value[part].data,
            unit,
            description,
            attributes: {
              coordinates: "view_zenith_angle view_azimuth solar_zenith_angle solar_azimuth",
            },
          },
          standardName,
        ),
        value.standardError?.[part].data,
      );
    return {
      wavelength: series("wavelength", value.wavelength, "nm"),
      view_zenith_angle: series("view", value.zenith, "deg", "Negative opposite to view_azimuth"),
      view_azimuth: series("view", value.azimuth, "deg", "Where the sensor stands"),
      solar_zenith_angle: scalar(value.sun[0], "deg"),
      solar_azimuth: scalar(value.sun[1], "deg"),
      ...byView(
        "radiance",
        "W/(m2 sr nm)",
        "Radiance at the top",
        "toa_outgoing_radiance_per_unit_wavelength",
      ),
      ...byView("brdf", "1/sr", "Bidirectional reflectance distribution function"),
      ...byView("brf", "1", "Bidirectional reflectance factor", "toa_bidirectional_reflectance"),
      [`${name}_irradiance`]: series(
        "wavelength",
        value.irradiance,
        "W/(m2 nm)",
        "On a horizontal plane at the top",
      ),
    };
  },
  plot: (value) => ({ panels: [reflectancePanel(value)] }),
});

export const reflectance = defineVariable({
  name: "reflectance",
  group: Reflectance,
  description: "The radiance, BRDF and BRF that distant sensors see, with the irradiance.",
  knownAs: ["brf", "brdf"],
});

const BAND_PARTS = ["direct", "down", "up"] as const;

type BandParts = Readonly<Record<(typeof BAND_PARTS)[number], Tensor>>;

/** Each part is [level, band], in W/m2. `down` is diffuse. */
export interface BandFlux extends BandParts, FluxArea {
  /** Hz: band i lies between edges i and i + 1. */
  readonly edges: Float64Array;
  /** m, rising. */
  readonly altitude: Float64Array;
  /** As in SpectralFlux. */
  readonly isOpen?: boolean;
  /** From a Monte Carlo solver. */
  readonly standardError?: BandParts;
}

/** The net upward flux, [level, band]. */
export function netFlux({ direct, down, up }: BandFlux): Tensor {
  return tensor(
    up.shape,
    up.data.map((value, i) => value - down.data[i] - direct.data[i]),
  );
}

/** An upper bound on the standard error of `netFlux`, since the parts may be correlated. */
export function netFluxError({ standardError: error }: BandFlux): Tensor | undefined {
  if (!error) return undefined;
  const { direct, down, up } = error;
  return tensor(
    up.shape,
    up.data.map((value, i) => value + down.data[i] + direct.data[i]),
  );
}

export function bandCentres({ edges }: BandFlux): Float64Array {
  return midpoints(edges);
}

/** Hz. Bands that stay above the first are shortwave, and without a sun those below the second are longwave. */
const [LEAST_SHORTWAVE, MOST_LONGWAVE] = [5000, 3000].map(nanometres);

const isSunlit = ({ direct }: BandFlux): boolean => direct.data.some((flux) => flux > 0);

/** CF names the fluxes of sunlight and of heat, and none of both together. */
function standardFluxNames(flux: BandFlux): Record<string, string | undefined> {
  const [lowest, highest] = extent(flux.edges);
  if (isSunlit(flux) && lowest >= LEAST_SHORTWAVE)
    return {
      direct: "direct_downwelling_shortwave_flux_in_air",
      down: "diffuse_downwelling_shortwave_flux_in_air",
      up: "upwelling_shortwave_flux_in_air",
      net_up: "net_upward_shortwave_flux_in_air",
    };
  if (isSunlit(flux) || highest > MOST_LONGWAVE) return {};
  return {
    down: "downwelling_longwave_flux_in_air",
    up: "upwelling_longwave_flux_in_air",
    net_up: "net_upward_longwave_flux_in_air",
  };
}

function overBands(values: Tensor): Float64Array {
  return Float64Array.from({ length: values.shape[0] }, (_, level) =>
    rowOf(values, level).reduce((a, b) => a + b),
  );
}

export const BandFlux = defineGroup<BandFlux>({
  name: "BandFlux",
  description:
    "The `direct`, diffuse `down` and `up` fluxes in W/m2, by level and band. " +
    FLUX_AREA_DESCRIPTION,
  schema: () => madeByMethods("edges", "altitude", ...BAND_PARTS),
  summarize: ({ altitude, edges, direct, down, up, standardError: error }) => {
    const reaching = overBands(direct)[0] + overBands(down)[0];
    const shownErrors = error && [
      overBands(error.up)[altitude.length - 1],
      overBands(error.down)[0],
    ];
    return (
      `${counted(altitude.length, "level")} x ${counted(edges.length - 1, "band")}, ` +
      `${formatNumber(overBands(up)[altitude.length - 1])} W/m2 up at the top, ${formatNumber(reaching)} W/m2 down at the ground` +
      errorSummary(shownErrors, "W/m2")
    );
  },
  toJson: ({ levelArea, isPerLevel, ...rest }) =>
    jsonWithError({ ...rest, ...areaJson({ levelArea, isPerLevel }) }),
  toDataset: (flux, { name }) => {
    const arrays = (
      part: string,
      { shape, data }: Tensor,
      error?: Tensor,
    ): Record<string, DatasetVariable> => {
      const array = { dimensions: ["altitude", "band"], shape, data, unit: "W/m2" };
      // CF's fluxes are per area of the surface that they cross.
      const description = perGroundNote(flux, part);
      return withStandardError(
        `${name}_${part}`,
        description
          ? { ...array, description }
          : withStandardName(array, standardFluxNames(flux)[part]),
        error?.data,
      );
    };
    return {
      altitude: series("altitude", flux.altitude, "m"),
      band: series("band", bandCentres(flux), "Hz", "The middle of each band"),
      band_edge: series("band_edge", flux.edges, "Hz"),
      ...Object.fromEntries(
        BAND_PARTS.flatMap((part) =>
          Object.entries(arrays(part, flux[part], flux.standardError?.[part])),
        ),
      ),
      ...arrays("net_up", netFlux(flux), netFluxError(flux)),
      ...areaArrays(flux, name),
    };
  },
  plot: (flux) => ({
    panels: [
      {
        title: flux.standardError && ERROR_CAPTION,
        x: { label: "Flux in all bands", unit: "W/m2" },
        y: { label: "Altitude", unit: "m" },
        // Thermal radiation has no direct beam to draw.
        layers: BAND_PARTS.filter((part) => part !== "direct" || isSunlit(flux)).flatMap((part) =>
          withErrorMarks(
            {
              kind: "line",
              x: overBands(flux[part]),
              y: flux.altitude,
              label: part === "down" && isSunlit(flux) ? "diffuse down" : part,
            },
            flux.standardError && overBands(flux.standardError[part]),
            "y",
          ),
        ),
      },
    ],
  }),
});

export const band_flux = defineVariable({
  name: "band_flux",
  group: BandFlux,
  description: "Fluxes at each level of the medium, integrated over spectral bands.",
  knownAs: ["irradiance_field"],
});

export const heating_rate = defineVariable({
  name: "heating_rate",
  standardName: "tendency_of_air_temperature_due_to_radiative_heating",
  group: GriddedField,
  description: "The radiative heating of each layer by each band, in K/day.",
  knownAs: ["heating_rates"],
});
