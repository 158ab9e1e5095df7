// Comparisons with a statistical error.
import { flatten } from "./case.js";

/**
 * Caps on a pooled standard error. A first look passes a residual within FIRST_SIGMAS, half of a
 * bias of 1 %. Any other gets a second look, where 4 standard errors are at most 0.6 %.
 */
const [FIRST_CAP, SECOND_CAP, FIRST_SIGMAS] = [0.0025, 0.0015, 2];
/** The cap for one value, as a share of the largest of its quantity in its run. */
const VALUE_CAP = 0.05;
/** A value that is more precise than this gains no more weight, so that no few values rule a pool. */
const LEAST_WEIGHED_ERROR = 0.005;
/** Runs aim this far below each cap. */
const MARGIN = 0.85;
/** As multiples of a run's `photons`: a pilot, and the range of any later run. */
const [PILOT, LEAST_EFFORT, MOST_EFFORT] = [0.25, 0.4, 4000];
/** Fewer photons give too rough a standard error to weigh a run by. */
const LEAST_PHOTONS = 256;
/** A run that can afford fewer than the first of these gets the second, once, and joins no pool. */
const [LEAST_POOLED, UNPOOLED_PHOTONS] = [32, 96];
/** How many times more photons a run gets after a miss. */
const CONFIRMATION = 4;
const MOST_TRIES = 3;

const sum = (items, of) => items.reduce((total, item, i) => total + of(item, i), 0);

function valuesOf(quantities, bias) {
  return quantities.flatMap((quantity) => {
    const {
      name,
      got,
      error,
      want,
      scale = want,
      theirs = 0,
      absolute = 0,
      relative = 0,
    } = quantity;
    const [values, errors, wanted] = [got, error, want].map(flatten);
    if (values.length !== wanted.length)
      throw new Error(`${name} has ${values.length} values, not ${wanted.length}`);
    const largest = Math.max(...flatten(scale).map(Math.abs));
    return wanted.map((target, i) => ({
      name,
      target,
      largest,
      residual: values[i] * (errors[i] > 0 ? 1 + bias : 1) - target,
      error: errors[i],
      tolerance: absolute + relative * Math.abs(target),
      theirs,
    }));
  });
}

/** The error of a run's weighted sum of relative residuals, if they are fully correlated. */
const boundOf = (values, weights) =>
  sum(values, ({ error, target }, i) => weights[i] && (weights[i] * error) / Math.abs(target));

/** Inverse variances, within a run and then between runs. Exact values have none. */
function weightsOf(values) {
  const inverse = (error) => 1 / (error ** 2 + LEAST_WEIGHED_ERROR ** 2);
  const within = values.map(({ error, target, tolerance }) =>
    error > 0 && Math.abs(target) > 10 * tolerance
      ? inverse(Math.hypot(error, tolerance) / Math.abs(target))
      : 0,
  );
  const total = sum(within, (weight) => weight);
  return within.map(
    (weight) => weight && (weight / total) * inverse(boundOf(values, within) / total),
  );
}

/** The weighted mean of the relative residuals, of one quantity or of all. */
function poolOf(results, allWeights, only) {
  const weights = allWeights.map((run, j) =>
    run.map((weight, i) => (only && results[j][i].name !== only ? 0 : weight)),
  );
  const total = sum(weights.flat(), (weight) => weight);
  const mean = (of) =>
    sum(results, (values, j) =>
      sum(values, (value, i) => weights[j][i] && weights[j][i] * of(value)),
    ) / total;
  return (
    total > 0 && {
      residual: mean(({ residual, target }) => residual / target),
      tolerance: mean(({ tolerance, target }) => tolerance / Math.abs(target)),
      theirs: mean(({ theirs, target }) => theirs / Math.abs(target)),
      error: Math.hypot(...results.map((values, j) => boundOf(values, weights[j]))) / total,
    }
  );
}

/** The checks of one run's values, each as [name, error, allowed, isCap]. */
function valueChecks(values, { sigmas, valueSlack }) {
  return values.flatMap(({ name, residual, tolerance, error, theirs, largest }) => [
    [name, Math.abs(residual), tolerance + sigmas * Math.hypot(error, theirs)],
    [`the standard error of ${name}`, error, valueSlack * VALUE_CAP * largest + tolerance, true],
  ]);
}

/** The same for the pool of each quantity, and for that of all, which has `cap` and `allSigmas`. */
function poolChecks(results, weights, sigmas, cap, allSigmas = sigmas) {
  const names = [...new Set(results.flat().map(({ name }) => name))];
  return [...names, undefined].flatMap((name) => {
    const pool = poolOf(results, weights, name);
    if (!pool) return [];
    const label = `pooled ${name ?? `${names[0].split(" ")[0]} values`}`;
    const spread = (name ? sigmas : allSigmas) * Math.hypot(pool.error, pool.theirs);
    const check = [label, Math.abs(pool.residual), pool.tolerance + spread];
    return name ? [check] : [check, [`the standard error of ${label}`, pool.error, cap, true]];
  });
}

const misses = ([, error, allowed]) => !(error <= allowed);

/** Photons for each run that should meet the caps, most of them where they lower the pooled error most. */
function planOf(runs, pilots, cap, settings) {
  const pilotWeights = pilots.map(({ values }) => weightsOf(values));
  const least = pilots.map(({ values, photons }, j) => {
    const caps = valueChecks(values, settings).filter(([, , , isCap]) => isCap);
    const excess = Math.max(...caps.map(([, error, allowed]) => error && error / allowed));
    return Math.max(
      LEAST_PHOTONS,
      LEAST_EFFORT * runs[j].photons,
      photons * (excess / MARGIN) ** 2,
    );
  });
  // Each run's own `photons` cost about the same.
  const worth = pilotWeights.map(
    (weights, j) => (sum(weights, (weight) => weight) * runs[j].photons) / pilots[j].photons,
  );
  for (let effort = LEAST_EFFORT; ; effort *= 1.1) {
    const photons = runs.map((run, j) => {
      const wanted = effort * run.photons * (worth[j] && worth[j] / Math.max(...worth)) ** 2;
      return Math.min(MOST_EFFORT * run.photons, Math.max(least[j], wanted));
    });
    const gains = photons.map((count, j) => count / pilots[j].photons);
    const weights = pilotWeights.map((run, j) => run.map((weight) => weight * gains[j]));
    const foreseen = pilots.map(({ values }, j) =>
      values.map((value) => ({ ...value, error: value.error / Math.sqrt(gains[j]) })),
    );
    if (!(poolOf(foreseen, weights).error > MARGIN * cap) || effort > MOST_EFFORT)
      return { photons, weights };
  }
}

/**
 * Each of `runs` is { photons, measure }, and gets seeds of its own. `measure({ photons, seed })`
 * lists { name, got, error, want, absolute, relative }, of which `got`, `error` and `want` are arrays.
 * `theirs` is the standard error of `want`, and `scale` stands for `want` in the cap, as I does for Q.
 *
 * Each value, each quantity's pooled residual and that of all may be off by its tolerance and
 * `sigmas` standard errors. Those errors are capped, one value's at `valueSlack` times the cap
 * above. Earlier runs set the weights and the photons, so neither depends on the result that is judged.
 *
 * Among the thousands of values in a file, chance alone puts one beyond 4 sigma about every other
 * time. So what misses is judged by an independent run with half the standard error, in which a
 * true bias stands out twice as far. `bias` is injected into every value that is not exact.
 */
export async function compareStatistically(compare, allRuns, given) {
  const runs = allRuns.filter(({ photons }) => photons >= LEAST_POOLED);
  const { sigmas, valueSlack = 1 } = given;
  const bias = given.bias ?? Number(process.env.AIRGLOW_PHOTON_BIAS ?? 0);
  if (!(sigmas > 0)) throw new Error("the case has no Monte Carlo tolerance");
  const settings = { sigmas, valueSlack };
  let seed = 0;
  const measured = async ({ measure }, count) => {
    const photons = Math.round(count);
    return { photons, values: valuesOf(await measure({ photons, seed: ++seed }), bias) };
  };
  const look = async (photons) => {
    const all = [];
    for (const [j, run] of runs.entries()) all.push(await measured(run, photons[j]));
    return all;
  };

  let results = await look(runs.map(({ photons }) => Math.max(LEAST_PHOTONS, PILOT * photons)));
  let pooled;
  // The second cap comes twice, in case the first try falls short of it.
  for (const [cap, allSigmas] of [[FIRST_CAP, FIRST_SIGMAS], [SECOND_CAP], [SECOND_CAP]]) {
    const plan = planOf(runs, results, cap, settings);
    results = await look(plan.photons);
    pooled = poolChecks(
      results.map(({ values }) => values),
      plan.weights,
      sigmas,
      cap,
      allSigmas,
    );
    if (!pooled.some((check) => misses(check) && (allSigmas ?? check[3]))) break;
  }
  const checks = [...pooled];
  for (const run of allRuns) {
    const { values, photons } =
      results[runs.indexOf(run)] ?? (await measured(run, UNPOOLED_PHOTONS));
    let own = valueChecks(values, settings);
    // One rare, heavy photon can lift a faint value's error over its cap, so that gets more tries.
    for (let tries = 1; tries <= MOST_TRIES; tries++) {
      if (!own.some((check) => misses(check) && (tries === 1 || check[3]))) break;
      const again = await measured(run, CONFIRMATION ** tries * photons);
      own = valueChecks(again.values, settings);
    }
    checks.push(...own);
  }
  // Runs aim at the caps, so one that is met says nothing of the worst error.
  for (const check of checks) if (!check[3] || misses(check)) compare.error(...check);
}

/** One Stokes component of the radiance in a workspace, and its standard error. */
export function stokesOf(ws, component, sign = 1) {
  const [got, error] = ["data", "standardError"].map((part) => {
    const { data, shape } = ws.get("spectral_radiance")[part];
    return data.filter((_, i) => i % shape[2] === component);
  });
  return { got: got.map((value) => sign * value), error };
}
