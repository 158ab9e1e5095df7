// The default streams say when they are too few, and by how much.
import { expect } from "chai";
import { down, NOTHING, scene } from "../../optics/support.js";
import { hg } from "../scenes.js";

const SAID = /32 streams in place of 16 would change (.*) by roughly ([\d.]+) %/;
const sun = { zenith: 50, azimuth: 0 };
const FLAT = {
  frequency_grid: ["760 nm", "770 nm"],
  absorption_agenda: NOTHING,
  scattering_geometry: "plane_parallel",
  surface_reflection: { type: "lambertian", albedo: 0 },
};

/** What the default says, and its true error at the first frequency as a share of the peak of `read`. */
async function trial(settings, method, read, medium = { thermal: false }) {
  const ws = await scene({ ...FLAT, ...settings }, medium.thermal ? {} : { sun });
  await ws.scattering_mediumFromAtmosphere({ spacing: "20 km", ...medium });
  await ws[method]({ streams: 64, polarised: false });
  const want = read(ws);
  await ws[method]({ streams: 16, polarised: false });
  expect(ws.warnings.join()).not.to.match(SAID);
  await ws[method]({ polarised: false });
  const errors = read(ws).map((got, i) => Math.abs(got - want[i]));
  const [, what, percent] = SAID.exec(ws.warnings.join()) ?? [];
  const error = Math.max(...errors) / Math.max(...want.map(Math.abs));
  return { what, said: percent / 100, error };
}

const haze = (optical_depth, phase) => ({
  name: "haze",
  altitude: [0, 3e3],
  optical_depth,
  single_scattering_albedo: 1,
  phase,
});
const radiance = (ws) => [ws.get("spectral_radiance").data.get(0, 0, 0)];

describe("the default streams", () => {
  it("say nothing in a haze that they resolve", async () => {
    const settings = {
      scattering_particles: haze(0.3, hg(0.7)),
      ray_path_observers: down(140, 30),
    };
    const { what, error } = await trial(settings, "spectral_radianceDiscreteOrdinates", radiance);
    expect(what).to.equal(undefined);
    expect(error).to.be.below(0.003);
  });

  it("give the error of a radiance from a sharp phase function", async () => {
    const settings = { scattering_particles: haze(3, hg(0.95)), ray_path_observers: down(180, 0) };
    const found = await trial(settings, "spectral_radianceDiscreteOrdinates", radiance);
    expect(found.what).to.equal("a radiance");
    expect(found.said).to.be.closeTo(found.error, 0.4 * found.error);
  });

  it("give that of a Jacobian by a thin, high scatterer", async () => {
    const veil = { ...haze(1e-4, hg(0.9)), name: "veil", altitude: [35e3, 45e3] };
    const found = await trial(
      {
        scattering_particles: [haze(4, hg(0.54)), veil],
        ray_path_observers: down(110, 0),
        jacobian_targets: ["veil"],
      },
      "spectral_radianceDiscreteOrdinates",
      (ws) => ws.json("spectral_radiance_jacobian")[0][0][0],
    );
    expect(found.what).to.equal("the Jacobian by veil");
    expect(found.said).to.be.closeTo(found.error, 0.5 * found.error);
  });

  it("give that of the flux from a mirror whose table has a kink", async () => {
    const table = { zenith: [0, 60, 90], vertical: [0.6, 0.2, 1], horizontal: [0.6, 0.7, 1] };
    const found = await trial(
      { frequency_grid: "10 um", surface_reflection: { type: "mirror", ...table } },
      "spectral_fluxDiscreteOrdinates",
      (ws) => [...ws.get("spectral_flux").up.data],
      { thermal: true },
    );
    expect(found.what).to.equal("the fluxes");
    expect(found.said).to.be.closeTo(found.error, 0.4 * found.error);
  });

  it("give the error of leaving polarisation out, unless that was chosen or is small", async () => {
    for (const [frequency_grid, matters] of [
      [["800 nm", "350 nm"], true],
      [["2 um", "1.5 um"], false],
    ]) {
      const ws = await scene(
        { ...FLAT, frequency_grid, ray_path_observers: down(130, 180) },
        { sun },
      );
      await ws.scattering_mediumFromAtmosphere({ spacing: "20 km", thermal: false });
      const seen = async (given) => {
        await ws.spectral_radianceDiscreteOrdinates(given);
        return ws.get("spectral_radiance").data.get(0, 1, 0);
      };
      const error = 1 - (await seen({ polarised: false })) / (await seen({ polarised: true }));
      expect(ws.warnings.join()).not.to.match(/polarisation/);
      await seen({});
      const said = /polarisation would change a radiance by roughly ([\d.]+) %/.exec(
        ws.warnings.join(),
      );
      expect(said !== null).to.equal(matters);
      expect((said?.[1] ?? 0) / 100).to.be.closeTo(Math.abs(error), 0.005);
    }
  });

  it("do not pass off a number for the infinite actinic flux on a uniform ground", async () => {
    const ws = await scene(
      { ...FLAT, surface_reflection: { type: "uniform", albedo: 0.3 } },
      { sun },
    );
    await ws.scattering_mediumFromAtmosphere({ spacing: "20 km", thermal: false });
    const fluxes = [];
    for (const streams of [16, 32, 64]) {
      await ws.spectral_fluxDiscreteOrdinates({ streams });
      fluxes.push(ws.get("spectral_flux").actinic.get(0, 0));
    }
    expect((fluxes[2] - fluxes[1]) / (fluxes[1] - fluxes[0])).to.be.closeTo(1, 0.1);
    expect(ws.warnings.join()).to.match(/actinic flux on a uniform ground is infinite/);
  });
});
