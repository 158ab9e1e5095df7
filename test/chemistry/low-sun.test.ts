// Photolysis is as accurate as its description says by day, and as its warning says under a low sun.
import { expect } from "chai";
import { quietWorkspace } from "../support/index.js";

const SAID = /may be off by up to about (\d+) %/;
const solar_flux = [1, 1, 1];

async function column(zenith, set = {}) {
  const ws = quietWorkspace();
  await ws.run([
    { atmospheric_fieldStandard: { name: "us_standard" } },
    "surface_fieldEllipsoid",
    { photolysis_cross_sectionsEarth: { species: "O3" } },
    { photolysis_gridFromValues: { wavelength: ["320 nm", "400 nm", "600 nm"] } },
    { set: { surface_reflection: { type: "lambertian", albedo: 0.1 }, ...set } },
    { sunFromAngles: { zenith, solar_spectrum: { type: "per_frequency", irradiance: 1 } } },
    "scattering_mediumFromCrossSections",
  ]);
  return ws;
}

const saidIn = (ws) => Number(SAID.exec(ws.warnings.join())?.[1] ?? 0) / 100;

describe("photolysis under a low sun", () => {
  const cloud = {
    name: "cloud",
    altitude: [1e3, 2e3],
    optical_depth: 20,
    single_scattering_albedo: 1,
    phase: { type: "henyey_greenstein", asymmetry: 0.85 },
  };

  it("errs in two streams by what the description or the warning says", async () => {
    for (const zenith of [0, 70, 80, 85, 92]) {
      for (const scattering_particles of [[], [cloud]]) {
        const ws = await column(zenith, { scattering_particles });
        await ws.actinic_fluxTwoStream({ solar_flux });
        const [got, said] = [ws.get("actinic_flux").flux.data, saidIn(ws)];
        await ws.actinic_fluxDiscreteOrdinates({ solar_flux, streams: 16 });
        const errors = ws
          .get("actinic_flux")
          .flux.data.map((want, i) => (want > 0.01 ? Math.abs(got[i] / want - 1) : 0));
        expect(said > 0).to.equal(zenith > 70);
        expect(Math.max(...errors)).to.be.within((said || 0.25) / 3, said || 0.25);
      }
    }
  });

  it("errs in discrete ordinates by what the warning says in twilight", async () => {
    const ws = await column(94);
    await ws.actinic_fluxDiscreteOrdinates({ solar_flux });
    const got = ws.get("actinic_flux").flux.get(0, 2);
    await ws.spectral_fluxMonteCarlo({ altitude: 0, photons: 4000, seed: 1 });
    const error = 1 - got / ws.get("spectral_flux").actinic.get(0, 2);
    expect(error).to.be.within(saidIn(ws) / 2, saidIn(ws));
  });

  it("errs in thick layers by what the warning says", async () => {
    for (const zenith of [86, 90, 93]) {
      const ws = await column(zenith);
      const atmospheric_field = ws.get("atmospheric_field");
      const beamOn = async (step) => {
        await ws.atmospheric_fieldRegrid({
          atmospheric_field,
          altitude: { from: 0, to: 1e5, step },
        });
        await ws.run([
          "scattering_mediumFromCrossSections",
          { actinic_fluxDirectBeam: { solar_flux } },
        ]);
        return ws.json("actinic_flux").data;
      };
      const fine = await beamOn(125);
      expect(ws.warnings.join()).not.to.match(/thinner layers/);
      const errors = (await beamOn(2000)).flatMap((row, level) =>
        row.map((got, f) => Math.abs(got - fine[16 * level][f]) / Math.max(0.01, got)),
      );
      const said = /thinner layers would change .* by roughly (\d+) %/.exec(ws.warnings.join());
      if (zenith === 86) expect([said, Math.max(...errors) < 0.02]).to.eql([null, true]);
      else expect(said[1] / 100 / Math.max(...errors)).to.be.within(0.5, 2);
    }
  });

  it("errs in few streams by what the warning says, in the grazing light of a uniform ground", async () => {
    const ws = await column(20, { surface_reflection: { type: "uniform", albedo: 0.6 } });
    const aloft = async (streams) => {
      await ws.actinic_fluxDiscreteOrdinates({ solar_flux, streams });
      return ws.get("actinic_flux").flux.get(15, 2);
    };
    const want = await aloft(32);
    expect(ws.warnings.join()).not.to.match(/streams leave errors/);
    const error = (await aloft(8)) / want - 1;
    const said = /streams leave errors of up to about (\d+) %/.exec(ws.warnings.join())[1] / 100;
    expect(error).to.be.within(said / 3, said);
  });

  it("says nothing where nothing scatters", async () => {
    const ws = await column(85, { surface_reflection: { type: "lambertian", albedo: 0 } });
    await ws.scattering_mediumFromCrossSections({ rayleigh: "none" });
    await ws.actinic_fluxTwoStream({ solar_flux });
    expect(saidIn(ws)).to.equal(0);
  });

  it("warns a box in the polar winter, but not through a day with a high sun", async () => {
    for (const [latitude, warns] of [
      [65, true],
      [20, false],
    ]) {
      const ws = await column(0, { actinic_flux_agenda: "two_stream" });
      await ws.mechanismFromReactions({ reactions: [{ equation: "O3 => O2 + O", k: 1e-9 }] });
      await ws.chemical_stateFromAtmosphere({ altitude: 2e4 });
      const day = { date: "2024-12-20T12:00Z", longitude: 0, times: "6 h" };
      await ws.chemical_stateIntegrate({ ...day, latitude, photolysis_accuracy: 0.1 });
      expect(saidIn(ws) > 0).to.equal(warns);
    }
  });
});
