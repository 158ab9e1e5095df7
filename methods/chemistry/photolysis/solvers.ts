// The actinic flux in a medium.
import { actinic_flux_agenda } from "../../../agendas/index.js";
import { formatNumber } from "../../../engine/format.js";
import {
  argument,
  defineMethod,
  InputError,
  optional,
  tensor,
  type MethodContext,
} from "../../../engine/index.js";
import { allocate, extent, sameItems } from "../../../engine/math/arrays.js";
import { ASTRONOMICAL_UNIT, DEGREE } from "../../../engine/math/constants.js";
import * as v from "../../../variables/index.js";
import { defineSolver, solveOrdinates, streamsArgument } from "../../solvers/index.js";
import { curveAt, groundOf, phaseMoments } from "../../optics/index.js";
import { alongBeam, layerColumns, middlesOf } from "./beam.js";
import { requireColumns } from "./grid.js";
import { ONE_COLUMN, TWO_STREAMS, warnOfLowSun, warnOfUniformLayers } from "./low-sun.js";
import { frequenciesOf, solarPhotons } from "./sunlight.js";
import { deltaScaled, twoStreamActinicFlux } from "./two-stream.js";

const inputs = [
  v.scattering_medium,
  v.photolysis_grid,
  v.sun,
  optional(v.atmospheric_field),
  optional(v.photolysis_cross_sections),
  v.component_cover,
] as const;
const groundInputs = [optional(v.surface_reflection), optional(v.surface_map)] as const;

const solar_flux = argument(v.Vector, {
  description: "Sunlight at 1 au on the grid, in place of the sun's own spectrum.",
  unit: v.ACTINIC_FLUX_UNIT,
  optional: true,
  check: v.atLeast(0),
});

interface SunlitColumn {
  readonly scattering_medium: v.ScatteringMedium;
  readonly photolysis_grid: v.WavelengthGrid;
  readonly sun: v.Sun;
  readonly atmospheric_field?: v.AtmField;
  readonly photolysis_cross_sections?: v.CrossSections;
  readonly solar_flux?: Float64Array;
}

/** Those of the absorbers whose cross sections depend on them. In shadow they are finite, but unused. */
function slantColumns({
  atmospheric_field: field,
  scattering_medium: medium,
  sun,
  ...given
}: SunlitColumn): Record<string, Float64Array> {
  if (!field || !sameItems(field.altitude, medium.altitude)) return {};
  const shielded = (given.photolysis_cross_sections?.absorption ?? []).filter(
    ({ species, crossSection }) =>
      crossSection.axis === "slant_column" && Object.hasOwn(field.vmr, species),
  );
  const columnOf = (gas: string): Float64Array =>
    alongBeam(medium, sun, layerColumns(field, middlesOf(field), gas)).map((column) =>
      Math.min(column, Number.MAX_VALUE),
    );
  return Object.fromEntries(shielded.map(({ species }) => [species, columnOf(species)]));
}

/** `solve` gives the actinic flux for a beam of 1, [level, wavelength]. */
function fluxOf(
  column: SunlitColumn,
  context: MethodContext,
  solve: () => Float64Array,
): { actinic_flux: v.ActinicFlux } {
  const { scattering_medium: medium, photolysis_grid: grid, sun, solar_flux: given } = column;
  const wanted = frequenciesOf(grid.wavelength);
  const isOff = (hertz: number, f: number): boolean => Math.abs(hertz / wanted[f] - 1) > 1e-9;
  if (medium.frequency.length !== wanted.length || medium.frequency.some(isOff)) {
    throw new InputError("scattering_medium is not on the wavelengths of photolysis_grid", {
      hint: "Make it with scattering_mediumFromCrossSections. A bin's wavelength is its middle.",
    });
  }
  if (given) requireColumns(given.length, grid, "solar_flux");
  const beam =
    given?.map((photons) => photons * (ASTRONOMICAL_UNIT / sun.distance) ** 2) ??
    solarPhotons(sun, grid);
  const data = solve();
  warnOfUniformLayers(medium, sun, data, () => depthsOf(medium, "extinction"), context);
  // Few streams can undershoot zero where almost no light arrives.
  for (let i = 0; i < data.length;)
    for (let k = 0; k < beam.length; k++, i++) data[i] = data[i] < 0 ? 0 : data[i] * beam[k];
  const flux = tensor([medium.altitude.length, beam.length], data);
  return {
    actinic_flux: { ...grid, altitude: medium.altitude, flux, slantColumn: slantColumns(column) },
  };
}

/** Optical depths, [layer, wavelength], summed over the components with a weight for each wavelength. */
function depthsOf(
  { components, altitude, frequency }: v.ScatteringMedium,
  part: "extinction" | "scattering",
  weightOf: (component: v.ScatteringComponent) => Float64Array = () => frequency.map(() => 1),
): Float64Array {
  const count = frequency.length;
  const depth = allocate([altitude.length - 1, count]);
  for (const component of components) {
    const [{ data }, weight, next] = [
      component[part],
      weightOf(component),
      component.profile === "levels" ? count : 0,
    ];
    for (let layer = 0, i = 0; layer + 1 < altitude.length; layer++) {
      const half = (altitude[layer + 1] - altitude[layer]) / 2;
      for (let f = 0; f < count; f++, i++)
        depth[i] += half * (data[i] + data[i + next]) * weight[f];
    }
  }
  return depth;
}

/** For a beam of 1, [level, wavelength]. */
const directBeam = ({ scattering_medium: medium, sun }: SunlitColumn): Float64Array =>
  alongBeam(medium, sun, depthsOf(medium, "extinction")).map((slant) => Math.exp(-slant));

export const actinic_fluxDirectBeam = defineSolver({
  name: "actinic_fluxDirectBeam",
  description: `Computes the actinic flux of the direct beam alone.

Light that is scattered counts as lost, so this serves where absorption dominates. In a spherical
medium the sun may be below the horizon.`,
  outputs: [v.actinic_flux],
  inputs,
  arguments: { solar_flux },
  solver: { title: "the direct beam", kind: "actinic", uses: [], unaffectedBy: ["surface_map"] },
  knownAs: ["Beer-Lambert"],
  run: (column, context) => fluxOf(column, context, () => directBeam(column)),
});

export const actinic_fluxTwoStream = defineSolver({
  name: "actinic_fluxTwoStream",
  description: `Computes the actinic flux in the delta-Eddington approximation, over Lambertian ground.

The beam passes through the shells of a spherical medium. In Earth's clear troposphere the rate for
NO2 comes out up to 16 % below that of 16 streams. With the sun up to 70 degrees from the zenith, the
flux at one level and wavelength is off by up to 25 %, in clear air or cloud. Under a lower sun the
error reaches 65 %, and a warning gives it.`,
  outputs: [v.actinic_flux],
  inputs: [...inputs, ...groundInputs],
  arguments: { solar_flux },
  references: [
    "Joseph, Wiscombe and Weinman (1976), J. Atmos. Sci. 33, 2452",
    "Toon et al. (1989), JGR 94, 16287",
  ],
  solver: { title: "two streams", kind: "actinic", uses: [] },
  knownAs: ["delta-Eddington", "ps2str"],
  run: (column, context) =>
    fluxOf(column, context, () => {
      const { scattering_medium: medium, sun } = column;
      const { frequency } = medium;
      const ground = groundOf(column, context);
      if (ground.type !== "lambertian")
        throw new InputError("two streams need a lambertian surface_reflection", {
          hint: "Use actinic_fluxDiscreteOrdinates.",
        });
      const asymmetry = ({ phase }: v.ScatteringComponent): Float64Array =>
        phaseMoments(phase, 2, frequency).subarray(frequency.length);
      const layers = deltaScaled(
        depthsOf(medium, "extinction"),
        depthsOf(medium, "scattering"),
        depthsOf(medium, "scattering", asymmetry),
      );
      const albedo = curveAt(ground.albedo, frequency, "the albedo");
      const flux = twoStreamActinicFlux(
        layers,
        alongBeam(medium, sun, layers.depth),
        Math.cos(sun.los[0] * DEGREE),
        albedo,
      );
      warnOfLowSun(TWO_STREAMS, sun, flux, () => directBeam(column), context);
      return flux;
    }),
});

/** These resolve the light of a uniform ground, which crowds at the horizon. */
const UNIFORM_GROUND_STREAMS = 32;
/** The error of 8 streams over a white one, against Monte Carlo. It goes about as the root of the albedo. */
const UNIFORM_GROUND_ERROR = 0.1;

function warnOfUniformGround(albedo: Float64Array, context: MethodContext): void {
  const error = UNIFORM_GROUND_ERROR * Math.sqrt(extent(albedo)[1]);
  if (error > 0.01)
    context.warn(
      `over a uniform ground, 8 streams leave errors of up to about ${formatNumber(100 * error, 1)} % in the actinic flux, even high above it. Give streams: ${UNIFORM_GROUND_STREAMS}`,
    );
}

export const actinic_fluxDiscreteOrdinates = defineSolver({
  name: "actinic_fluxDiscreteOrdinates",
  description: `Computes the actinic flux by discrete ordinates. The sun is the only source.

In a spherical medium the beam passes through the shells, so the sun may be below the horizon. The
diffuse light is that of a round planet which has the same solar zenith angle everywhere.

With 8 streams the flux is off by up to 2 % by day, 3 % with the sun 85 degrees from the zenith, and
8 % with it on the horizon. In twilight, and over a \`uniform\` ground, a warning gives the error.`,
  outputs: [v.actinic_flux],
  inputs: [...inputs, ...groundInputs],
  arguments: {
    streams: streamsArgument(8),
    pseudo_spherical: argument(v.Flag, {
      description:
        "Whether the diffuse light travels as in a flat medium, as it does in TUV. That overstates the light from below, and so Earth's actinic flux by about 3 % at 50 km.",
      default: false,
    }),
    solar_flux,
  },
  solver: { title: "discrete ordinates", kind: "actinic", uses: [] },
  knownAs: ["TUV", "TUV-x"],
  run: ({ streams, pseudo_spherical, ...column }, context) =>
    fluxOf(column, context, () => {
      const reflection = groundOf(column, context);
      const medium = { ...column.scattering_medium, thermal: undefined, sky: undefined };
      const beam = { zenith: column.sun.los[0], irradiance: medium.frequency.map(() => 1) };
      const problem = {
        medium,
        reflection,
        beam,
        streams,
        latitude: column.sun.pos[1],
        pseudoSpherical: pseudo_spherical,
      };
      const flux = solveOrdinates(context.compute, problem).flux.actinic.data;
      if (reflection.type === "uniform" && streams < UNIFORM_GROUND_STREAMS)
        warnOfUniformGround(curveAt(reflection.albedo, medium.frequency, "the albedo"), context);
      warnOfLowSun(ONE_COLUMN, column.sun, flux, () => directBeam(column), context);
      return flux;
    }),
});

export const actinic_fluxFromAgenda = defineMethod({
  name: "actinic_fluxFromAgenda",
  description: "Computes the actinic flux in the atmosphere with `actinic_flux_agenda`.",
  outputs: [v.actinic_flux],
  inputs: [v.atmospheric_field, v.sun, actinic_flux_agenda],
  run: ({ actinic_flux_agenda: agenda, ...given }, context) => context.call(agenda, given),
});
