import { expect } from "chai";
import { DEGREE } from "../../../engine/math/constants.js";
import { gaussLegendre } from "../../../engine/math/legendre.js";
import { planck } from "../../../methods/solvers/emission/index.js";
import { expectClose, expectRefusal, quietWorkspace } from "../../support/index.js";
import { microwaveScene } from "../../support/scenes.js";
import { emit, uniformAbsorption } from "./scene.js";

async function traceProfile(ws, count) {
  const counts = { nup: count, nlimb: count, ndown: count };
  await ws.run([
    { ray_path_observersFieldProfilePseudo2D: { latitude: 30, longitude: 0, ...counts } },
    "ray_pathsFromAgenda",
  ]);
}

/** The exponential integral E3. */
function e3(x) {
  const { node: nodes, weight: weights } = gaussLegendre(60);
  return nodes.reduce((sum, mu, i) => sum + weights[i] * mu * Math.exp(-x / mu), 0);
}

/** The share by which a warning says that more rays would change a result. */
const saidIn = (ws) =>
  (/more rays .* by roughly ([\d.]+) %/.exec(ws.warnings.join())?.[1] ?? 0) / 100;

const FREQUENCY = [2e13, 2.1e13];

/** Air at 250 K of a total optical depth, over a black surface at 300 K. */
async function greySlab(radius, depth) {
  const ws = quietWorkspace();
  const altitude = [0, 2e3, 5e3, 1e4];
  await ws.atmospheric_fieldFromProfiles({
    altitude,
    pressure: [1e5, 8e4, 5e4, 2e4],
    temperature: 250,
  });
  await ws.surface_fieldFromRadii({ radius, temperature: 300 });
  ws.set("frequency_grid", FREQUENCY);
  ws.set("ray_path_observer_agenda", "geometric");
  ws.set("absorption_agenda", uniformAbsorption(FREQUENCY, [depth / 1e4, depth / 1e4], 1e4));
  return ws;
}

describe("thermal fluxes", () => {
  it("converge at second order to those of a grey slab, and so does its heating", async () => {
    const ws = await greySlab(6e9, 1);
    const depths = [0, 0.2, 0.5, 1];
    const [air, ground] = [250, 300].map((t) => FREQUENCY.map((f) => Math.PI * planck(f, t)));
    const down = depths.map((tau) => air.map((b) => b * (1 - 2 * e3(1 - tau))));
    const up = depths.map((tau) => air.map((b, f) => b + (ground[f] - b) * 2 * e3(tau)));
    const errors = [];
    for (const count of [21, 41]) {
      await traceProfile(ws, count);
      await ws.spectral_fluxEmission();
      errors.push(Math.abs(ws.json("spectral_flux").down[0][0] / down[0][0] - 1));
    }
    expectClose(errors[0] / errors[1], 4, { absolute: 0.3 });
    expectClose(ws.json("spectral_flux").up, up, { relative: 3e-4 });
    expectClose(ws.json("spectral_flux").down, down, { absolute: 3e-4 * air[0] });

    await ws.run([
      { band_fluxFromAgenda: { spectral_flux_agenda: "emission" } },
      "heating_rateFromBandFlux",
    ]);
    const net = depths.map((_, i) => 0.5e12 * (up[i][0] + up[i][1] - down[i][0] - down[i][1]));
    // Moles of air in a layer whose pressure falls exponentially, at 29.1 J/(mol K).
    const { altitude: z, pressure: p } = ws.get("atmospheric_field");
    const moles = (i) =>
      ((z[i + 1] - z[i]) * (p[i] - p[i + 1])) / Math.log(p[i] / p[i + 1]) / (8.31446 * 250);
    const want = [0, 1, 2].map((i) => (86400 * (net[i] - net[i + 1])) / (29.1 * moles(i)));
    expectClose(ws.json("heating_rate").data, want, { absolute: 2e-3 * Math.abs(want[2]) });
  });

  it("err by what a warning says, if their rays are few", async () => {
    for (const count of [6, 12, 100]) {
      const ws = await greySlab(6e9, 1);
      await traceProfile(ws, count);
      await ws.spectral_fluxEmission();
      const [air, ground] = [250, 300].map((t) => Math.PI * planck(FREQUENCY[0], t));
      const { up, down } = ws.json("spectral_flux");
      const errors = [0, 0.2, 0.5, 1].flatMap((tau, level) => [
        down[level][0] - air * (1 - 2 * e3(1 - tau)),
        up[level][0] - air - (ground - air) * 2 * e3(tau),
      ]);
      const error = Math.max(...errors.map(Math.abs)) / ground;
      if (count === 100) expect([saidIn(ws), error < 5e-4]).to.eql([0, true]);
      else expect(saidIn(ws) / error).to.be.within(0.5, 2);
    }
  });

  it("cool thin air by as much of the sky as it sees, in discrete ordinates too", async () => {
    const [radius, depth] = [5e5, 1e-4];
    const ws = await greySlab(radius, depth);
    await ws.surface_fieldFromRadii({ radius, temperature: 250 });
    await traceProfile(ws, 41);
    const air = 0.5e12 * (planck(FREQUENCY[0], 250) + planck(FREQUENCY[1], 250));
    for (const spectral_flux_agenda of ["emission", "discrete_ordinates"]) {
      await ws.run([{ band_fluxFromAgenda: { spectral_flux_agenda } }, "heating_rateFromBandFlux"]);
      const { grids, data } = ws.get("heating_rate");
      const z = grids[0].values.at(-1);
      // The sky covers 2 pi (1 + mu) above a horizon that is mu below the horizontal.
      const sky = 2 * Math.PI * (1 + Math.sqrt(1 - (radius / (radius + z)) ** 2));
      const [bottom, top] = [2 * z - 1e4, 1e4].map((at) => 5e4 * 0.4 ** (at / 5e3 - 1));
      const moles = (bottom - top) / Math.log(bottom / top) / (8.31446 * 250);
      const want = (-86400 * (depth / 1e4) * sky * air) / (29.1 * moles);
      // Flat layers give 15 % less, and a column that does not widen 3 % more.
      expectClose(data.data.at(-1), want, { relative: 0.01 });
    }
  });

  it("fall as the inverse square in clear air, and heat nothing", async () => {
    const ws = await greySlab(6.4e6, 0);
    await traceProfile(ws, 4);
    await ws.run([
      { spectral_fluxEmission: { per_area_of: "level" } },
      { band_fluxFromAgenda: { spectral_flux_agenda: "emission" } },
      "heating_rateFromBandFlux",
    ]);
    const { altitude, up } = ws.json("spectral_flux");
    const want = altitude.map((z) =>
      FREQUENCY.map((f) => (Math.PI * planck(f, 300)) / (1 + z / 6.4e6) ** 2),
    );
    expectClose(up, want, { relative: 1e-8 });
    // Left out, the growth of area would show as 0.01 K/day.
    expectClose(ws.json("heating_rate").data, [0, 0, 0], { absolute: 1e-8 });
  });

  it("are those of a blackbody in an isothermal enclosure", async () => {
    const ws = await greySlab(6.4e6, 0.3);
    await ws.surface_fieldEllipsoid({ altitude: 300, temperature: 250, emissivity: 0.5 });
    await traceProfile(ws, 3);
    await ws.spectral_fluxEmission({ background_temperature: 250, per_area_of: "level" });
    const { altitude, up, down, actinic } = ws.json("spectral_flux");
    expect(altitude).to.deep.equal([300, 2e3, 5e3, 1e4]);
    const flux = altitude.map(() => FREQUENCY.map((f) => Math.PI * planck(f, 250)));
    expectClose([up, down], [flux, flux], { relative: 1e-8 });
    expectClose(
      actinic,
      flux.flat().map((value) => 4 * value),
      { relative: 1e-8 },
    );
  });

  it("refuse rays that leave directions out", async () => {
    const ws = await greySlab(6.4e6, 1);
    await ws.ray_path_observersZenithAngle({ pos: [0, 0, 0], zenith: [0, 60] });
    await expectRefusal(
      () => ws.run(["ray_pathsFromAgenda", "spectral_fluxEmission"]),
      /do not cover all zenith/,
    );
  });
});

describe("a radiance field", () => {
  it("is what observers at its altitudes and angles see, through bent rays too", async () => {
    const ws = await microwaveScene({ surface: { model: "GEOID_SPHERE", emissivity: 0.7 } });
    ws.set("ray_path_observer_agenda", "refracted");
    ws.set("refractivity_agenda", "microwave");
    const [altitude, zenith] = [
      [1234, 9000],
      [0, 41, 133, 180],
    ];
    await traceProfile(ws, 46);
    await ws.spectral_radiance_fieldEmission({ altitude, zenith });
    const views = altitude.flatMap((z) =>
      zenith.map((angle) => ({ pos: [z, 0, 0], los: [angle, 0] })),
    );
    expectClose(ws.json("spectral_radiance_field").data, await emit(ws, views, {}, "radiance"), {
      relative: 5e-4,
    });
  });

  it("errs between its rays by what a warning says, and is silent on a ray", async () => {
    for (const zenith of [45, 50, 72, 77]) {
      const ws = await greySlab(6e9, 0.2);
      await traceProfile(ws, 11);
      await ws.spectral_radiance_fieldEmission({ altitude: 0, zenith });
      const want = -planck(FREQUENCY[0], 250) * Math.expm1(-0.2 / Math.cos(zenith * DEGREE));
      const error = Math.abs(ws.get("spectral_radiance_field").data.data[0] / want - 1);
      if (zenith % 9 === 0) expect([saidIn(ws), error < 1e-4]).to.eql([0, true]);
      else expect(saidIn(ws) / error).to.be.within(0.5, 2);
    }
  });
});
