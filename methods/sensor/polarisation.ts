import { argument, defineMethod, InputError } from "../../engine/index.js";
import { sameItems } from "../../engine/math/arrays.js";
import { sparseRow } from "../../engine/math/sparse.js";
import * as v from "../../variables/index.js";
import { applyStage, channelAt, type Polarisation } from "./stages.js";

const STOKES_COMPONENTS = 4;

/** Whether the number is that of one polarised state, and not of a Stokes component. */
export const isSingleState = (number: number): boolean => number > STOKES_COMPONENTS;

/** The Stokes component, from 0, that a polarisation measures besides I. */
function componentOf(number: number): number {
  return isSingleState(number) ? Math.ceil((number - STOKES_COMPONENTS) / 2) : number - 1;
}

/** A single state is nv (I ± Q), nv (I ± U) or nv (I ± V). With nv = 0.5 that is its radiance. */
export function polarisationOf(number: number, nv = 0.5): Polarisation {
  const vector = new Float64Array(STOKES_COMPONENTS);
  if (isSingleState(number)) {
    vector[0] = nv;
    vector[componentOf(number)] = number % 2 === 1 ? nv : -nv;
  } else vector[componentOf(number)] = 1;
  return { number, vector };
}

export function requireComponents(number: number, stokes_dim: number): void {
  if (componentOf(number) < stokes_dim) return;
  throw new InputError(
    `the polarisation ${v.POLARISATIONS[number - 1]} needs ${componentOf(number) + 1} Stokes components, not ${stokes_dim}`,
    { argument: "stokes_dim" },
  );
}

/** Refuses a sensor whose channels are not Stokes components with the same weights. */
export function requireUnpolarised({ weights, polarisationNumber, axes }: v.Sensor): void {
  polarisationNumber.forEach((number, channel) => {
    const component = channel % axes.polarisations;
    if (number !== component + 1 || isSingleState(number))
      throw new InputError("the sensor's channels have their polarisation already");
    if (component === 0) return;
    const [own, first] = [sparseRow(weights, channel), sparseRow(weights, channel - component)];
    if (sameItems(own.value, first.value) && sameItems(own.column, first.column)) return;
    throw new InputError("the sensor's antenna pattern differs between Stokes components", {
      hint: "Add the polarisations first, and then an antenna with a pattern for each.",
    });
  });
}

export const measurement_sensorAddPolarisation = defineMethod({
  name: "measurement_sensorAddPolarisation",
  description: `Adds a stage that measures each channel in the given polarisations.

\`Iv\` and \`Ih\` are $n(I \\pm Q)$, \`I+45\` and \`I-45\` are $n(I \\pm U)$, and \`Ilhc\` and \`Irhc\` are
$n(I \\pm V)$. For a radiance, $n$ is 1/2. A brightness temperature is that of the radiance with $n = 1$, so a
blackbody shows its own temperature. The choice follows \`measurement_quantity\` when measuring.`,
  outputs: [v.measurement_sensor],
  inputs: [v.measurement_sensor],
  arguments: {
    polarisation: argument(v.Polarisations, {
      description: "What to measure.",
      check: v.nonEmpty,
      knownAs: ["instrument_pol"],
    }),
  },
  knownAs: ["sensor_responsePolarisation"],
  run({ measurement_sensor: sensor, polarisation }) {
    requireUnpolarised(sensor);
    const states = polarisation.map((number) => polarisationOf(number));
    return {
      measurement_sensor: applyStage(
        sensor,
        { ...sensor.axes, polarisations: states.length },
        (place) => ({
          column: [channelAt(sensor.axes, { ...place, polarisation: 0 })],
          value: [1],
        }),
        (place) => states[place.polarisation],
      ),
    };
  },
});

export const stokesDimension = { check: v.between(1, STOKES_COMPONENTS), knownAs: ["n_pol"] };

export const stokes_weightsFromPolarisation = defineMethod({
  name: "stokes_weightsFromPolarisation",
  description: "Sets the vector whose dot product with a Stokes vector gives one polarisation.",
  outputs: [v.stokes_weights],
  arguments: {
    polarisation: argument(v.Polarisations, {
      description: "What to measure.",
      check: ({ length }) => (length === 1 ? undefined : "must be one polarisation"),
    }),
    stokes_dim: argument(v.Index, {
      ...stokesDimension,
      description: "The length of the Stokes vector.",
      default: STOKES_COMPONENTS,
    }),
    nv: argument(v.Numeric, {
      description:
        "The weight of I in a single state: 0.5 for radiances, 1 for brightness temperatures.",
      unit: "1",
      default: 1,
    }),
  },
  knownAs: ["stokes2pol"],
  run({ polarisation: [number], stokes_dim, nv }) {
    requireComponents(number, stokes_dim);
    return {
      stokes_weights: Float64Array.from(polarisationOf(number, nv).vector).slice(0, stokes_dim),
    };
  },
});
