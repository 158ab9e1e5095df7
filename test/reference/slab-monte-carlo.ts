import { flatten } from "./case.js";
import { compareStatistically, stokesOf } from "./monte-carlo.js";
import { slabFluxes, slabTolerance } from "./slab-scene.js";

/** Collisions for each case and solver, which take about half a second, unless the caps need more. */
const BUDGET = 5e6;
const MOST_PHOTONS = 100_000;
/**
 * Deep in thick cloud, one value's standard error would take minutes to meet its cap. Beyond this
 * optical depth of scattering that cap is doubled, and goes on growing.
 */
const THICK = 50;
/** Forward photons say nothing of levels that fewer of them reach. */
const LEAST_ARRIVALS = 1000;

/** About how many photons the budget pays for, if each collides this often. */
const affordable = (collisions) => Math.min(MOST_PHOTONS, BUDGET / collisions);

/** Compares both Monte Carlo solvers with a case whose scene `setSlab` has set. */
export async function compareMonteCarlo({ ws, inputs, expected, tolerance, compare }, scene, bias) {
  const { layers, mu = [], thermal, top_isotropic_radiance } = inputs;
  const depth = layers.reduce((sum, { tau, ssa }) => sum + tau * ssa, 0);
  const settings = { sigmas: tolerance.monte_carlo_sigmas, bias };
  const fluxes = (solver, outputs, levels) => {
    const flux = ws.get("spectral_flux");
    const [values, errors] = [flux, flux.standardError].map((parts) => slabFluxes(parts, levels));
    return Object.keys(values)
      .filter((name) => expected[name])
      .map((name) => ({
        name: `${solver} ${name}`,
        got: values[name],
        error: errors[name],
        want: outputs.map((output) => expected[name][output]),
        scale: outputs.map((output) => expected.flux_direct[output] + expected[name][output]),
        ...slabTolerance(name, tolerance),
      }));
  };

  // Each sensor is a run of its own, so that their errors are independent and pooling lowers them.
  const observers = expected.radiance ? ws.get("ray_path_observers") : [];
  const radiance = flatten(expected.radiance ?? []);
  const runs = scene.levels.flatMap((level, output) => {
    // Within a cloud, a random walk takes about as many steps as the product of the depths to its faces.
    const above = Math.min(depth, scene.tau[output]);
    const photons = affordable(
      scene.levels.length * (3 + mu.length) * (4 + 1.5 * depth + 0.1 * above * (depth - above / 2)),
    );
    const flux = async (effort) => {
      const altitude = ws.get("scattering_medium").altitude[level];
      await ws.spectral_fluxMonteCarlo({ altitude, ...effort });
      return fluxes("backward", [output], [0]);
    };
    const views = observers.length / scene.levels.length;
    const radiances = (expected.radiance ? mu : []).map((_, i) => async (effort) => {
      const ofSensor = (all) =>
        all.slice(output * views, (output + 1) * views).filter((_, k) => k % mu.length === i);
      await ws.spectral_radianceMonteCarlo({ ray_path_observers: ofSensor(observers), ...effort });
      const want = ofSensor(radiance);
      return [
        {
          name: "backward radiance",
          ...stokesOf(ws, 0),
          want,
          ...slabTolerance("radiance", tolerance),
        },
      ];
    });
    return [flux, ...radiances].map((measure) => ({ photons, measure }));
  });
  const valueSlack = depth > THICK ? 2 * Math.sqrt(depth / THICK) : 1;
  await compareStatistically(compare, runs, { ...settings, valueSlack });

  if (thermal || top_isotropic_radiance) return;
  const photons = 2 * affordable(2 + 2 * depth);
  const reached = [...scene.levels.keys()].filter((output) => {
    const down = expected.flux_direct[output] + expected.flux_down_diffuse[output];
    return (photons * down) / (inputs.mu0 * inputs.beam_irradiance) > LEAST_ARRIVALS;
  });
  const measure = async (effort) => {
    await ws.spectral_fluxMonteCarloForward(effort);
    return fluxes(
      "forward",
      reached,
      reached.map((output) => scene.levels[output]),
    );
  };
  await compareStatistically(compare, [{ photons, measure }], settings);
}
