// npm run -s bench -- [NAME...] [--json] [--backend B] [--threads N] [--scale N] [--quick]
// The workload `name` is workloads/name.ts. Its default export reads its files and returns
// { run, measure }: `run` is timed, and `measure` gives { error, tolerance } for the last run.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { register } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { readJson, REFERENCE_ROOT } from "../reference/case.js";

// V8 is still compiling the TypeScript of a short workload after a second.
const WARM_UP_SECONDS = 2;
const TIMED_SECONDS = 1.5;
const LEAST_REPEATS = 3;
const SLOW_SECONDS = 3;

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    json: { type: "boolean" },
    apart: { type: "boolean" },
    backend: { type: "string" },
    threads: { type: "string", default: "1" },
    scale: { type: "string", default: "1" },
    // For slow backends: a run that takes seconds is timed once, with no warm-up.
    quick: { type: "boolean" },
  },
});
const folder = path.join(import.meta.dirname, "workloads");
const known = readdirSync(folder)
  .map((file) => path.parse(file).name)
  .sort();
// Tomography takes minutes, so it runs only when it is named.
const routine = known.filter((name) => name !== "tomography");
const unknown = positionals.filter((name) => !known.includes(name));
if (unknown.length > 0) {
  console.error(`unknown workload ${unknown.join(", ")}. Choose from ${known.join(", ")}.`);
  process.exit(2);
}

function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Returns a map in which `compute` from now on adds up the CPU seconds of each kernel. */
function timeKernels(compute) {
  const spent = new Map();
  const run = compute.run.bind(compute);
  compute.run = (kernel, input) => {
    const start = cpuSeconds();
    const output = run(kernel, input);
    spent.set(kernel.name, (spent.get(kernel.name) ?? 0) + cpuSeconds() - start);
    return output;
  };
  return spent;
}

async function repeat(run, inKernels, seconds, least) {
  const samples = [];
  for (
    const end = performance.now() + 1000 * seconds;
    samples.length < least || performance.now() < end;
  ) {
    inKernels.clear();
    const [cpu, start] = [cpuSeconds(), performance.now()];
    await run();
    const wall = (performance.now() - start) / 1000;
    samples.push({ cpu: cpuSeconds() - cpu, wall, kernels: new Map(inKernels) });
  }
  return samples;
}

const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** Each kernel's share of the CPU time of all samples, so that the rest includes rare collections of garbage. */
function kernelShares(samples) {
  const total = samples.reduce((sum, { cpu }) => sum + cpu, 0);
  const shares = {};
  for (const { kernels } of samples)
    for (const [name, seconds] of kernels) shares[name] = (shares[name] ?? 0) + seconds / total;
  return { kernel_share: Object.values(shares).reduce((a, b) => a + b, 0), kernels: shares };
}

/** The peers' times, scaled to this machine by the yardstick. */
function peerEstimates() {
  const bench = path.join(REFERENCE_ROOT, "..", "bench");
  if (!existsSync(path.join(bench, "peers.json")) || flags.scale !== "1") return () => ({});
  const { yardstick_s, workloads } = readJson(path.join(bench, "peers.json"));
  const here = Number(execFileSync(process.execPath, [path.join(bench, "yardstick.mjs")]));
  return (name, seconds) => {
    const { peer, peer_s, target } = workloads[name] ?? {};
    return peer ? { peer, estimated_ratio: (peer_s * here) / yardstick_s / seconds, target } : {};
  };
}

async function measureHere(name) {
  // The bundle that users run, which `npm run bench` has just built.
  register("./load-bundle.js", import.meta.url);
  const { Workspace } = await import("../../dist/index.js");
  const ws = new Workspace({
    backend: flags.backend,
    threads: Number(flags.threads),
    cache: false,
    onReport() {},
  });
  const { default: prepare } = await import(pathToFileURL(path.join(folder, `${name}.ts`)).href);
  const { run, measure } = await prepare({
    ws,
    scale: Number(flags.scale),
    locate: (file) => path.join(REFERENCE_ROOT, file),
  });
  const inKernels = timeKernels(ws.compute);
  const cold = await repeat(run, inKernels, WARM_UP_SECONDS, 1);
  const isOnce = flags.quick && cold[0].wall > SLOW_SECONDS;
  const samples = isOnce
    ? cold
    : await repeat(run, inKernels, TIMED_SECONDS, flags.quick ? 1 : LEAST_REPEATS);
  const [cpu_s, wall_s] = [
    median(samples.map(({ cpu }) => cpu)),
    median(samples.map(({ wall }) => wall)),
  ];
  const peak_mb = process.resourceUsage().maxRSS / 1024;
  const { backend, threads } = ws.compute;
  return {
    cpu_s,
    ...(await measure()),
    backend,
    threads,
    wall_s,
    peak_mb,
    ...kernelShares(samples),
  };
}

/** In a process of its own, so that its memory and garbage are its own. */
function measureApart(name) {
  const options = ["backend", "threads", "scale"].flatMap((flag) =>
    flags[flag] ? [`--${flag}`, flags[flag]] : [],
  );
  const words = [
    ...process.execArgv,
    import.meta.filename,
    name,
    "--apart",
    ...options,
    ...(flags.quick ? ["--quick"] : []),
  ];
  const { status, stdout } = spawnSync(process.execPath, words, {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  if (status !== 0) process.exit(status ?? 1);
  return JSON.parse(stdout);
}

if (flags.apart) {
  console.log(JSON.stringify(await measureHere(positionals[0])));
  process.exit(0);
}

const estimate = peerEstimates();
const results = {};
for (const name of positionals.length > 0 ? positionals : routine) {
  const measured = measureApart(name);
  const { cpu_s, wall_s, backend } = measured;
  const result = { ...measured, ...estimate(name, cpu_s) };
  results[name] = result;
  // JSON has turned a NaN into null.
  if (!((result.error ?? NaN) <= result.tolerance)) process.exitCode = 1;
  if (flags.json) continue;
  const ratio = result.peer
    ? `, about ${result.estimated_ratio.toFixed(1)} times ${result.peer} (target ${result.target})`
    : "";
  const percent = (share) => `${(100 * share).toFixed(0)} %`;
  const kernels = Object.entries(result.kernels).map(
    ([kernel, share]) => `${kernel} ${percent(share)}`,
  );
  console.log(
    `${name}: ${(1000 * cpu_s).toFixed(1)} ms CPU, ${(1000 * wall_s).toFixed(1)} ms wall on ${backend}, ` +
      `error ${Number(result.error ?? NaN).toExponential(2)} of ${result.tolerance}${ratio}\n` +
      `  ${percent(result.kernel_share)} in kernels: ${kernels.join(", ")}`,
  );
}
if (flags.json) console.log(JSON.stringify(results));
