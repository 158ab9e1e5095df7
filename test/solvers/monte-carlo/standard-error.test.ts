// The standard error follows a Monte Carlo result into all that is made from it.
import { expect } from "chai";
import fc from "fast-check";
import { tensor } from "../../../engine/math/arrays.js";
import { errorOfSum } from "../../../engine/math/standard-error.js";
import * as v from "../../../variables/index.js";
import { expectClose, expectRefusal, seeded } from "../../support/index.js";
import { sunlitScene } from "../scenes.js";

const SEEDS = 40;
const BAND = { wavelength: [500, 520, 540], response: [0, 1, 0] };
const VIEW = { pos: ["60 km", 0, 0], los: [150, 0] };

async function scene() {
  const ws = await sunlitScene();
  ws.set("scattering_geometry", "plane_parallel");
  ws.set("frequency_grid", ["540 nm", "530 nm", "520 nm", "510 nm", "500 nm"]);
  ws.set("scattering_medium_agenda", [{ scattering_mediumFromAtmosphere: { spacing: "5 km" } }]);
  ws.set("ray_path_observers", VIEW);
  useSeed(ws, 0);
  return ws;
}

function useSeed(ws, seed, more = {}) {
  const effort = { photons: 512, seed };
  const medium = { scattering_mediumFromAgenda: { jacobian_targets: [] } };
  ws.set("spectral_radiance_agenda", [
    medium,
    { spectral_radianceMonteCarlo: { ...effort, ...more } },
  ]);
  ws.set("spectral_flux_agenda", [medium, { spectral_fluxMonteCarloForward: effort }]);
}

/** The spread of a result over seeds, over the mean error that it claims. */
async function spreadOverClaim(ws, estimate, more) {
  const runs = [];
  for (let seed = 0; seed < SEEDS; seed++) {
    useSeed(ws, seed, more);
    runs.push(await estimate());
  }
  const mean = (of) => runs.reduce((sum, run) => sum + of(run), 0) / SEEDS;
  const centre = mean(([value]) => value);
  return Math.sqrt(mean(([value]) => (value - centre) ** 2)) / mean(([, error]) => error);
}

/** A spread from 40 seeds is good to 11 %, and this allows three times that. */
const expectHonest = (ratio) => expect(ratio).to.be.within(0.66, 1.34);

function expectShown(ws, name, array = name) {
  const [variable, value] = [v[name], ws.get(name)];
  const { group } = variable;
  const arrays = group.toDataset(value, variable);
  expect(arrays[array].attributes.ancillary_variables).to.equal(`${array}_standard_error`);
  expect(Math.max(...arrays[`${array}_standard_error`].data)).to.be.above(0);
  expect(group.summarize(value, variable)).to.match(/standard error up to \d/);
  expect(JSON.stringify(ws.json(name))).to.match(/standard_error/);
  expect(group.plot(value, variable).panels[0].title).to.match(/standard error/);
}

describe("Monte Carlo standard errors", () => {
  it("of a band's reflectance are its spread over seeds", async () => {
    const ws = await scene();
    const ratio = await spreadOverClaim(ws, async () => {
      await ws.reflectanceDistant({ zenith: [30] });
      await ws.reflectanceBandAverage({ bands: BAND });
      const { brf, standardError } = ws.get("reflectance");
      return [brf.data[0], standardError.brf.data[0]];
    });
    expectHonest(ratio);
    expectShown(ws, "reflectance", "reflectance_brf");
  });

  for (const polarised of [false, true]) {
    it(`of a channel's temperature are its spread over seeds, polarised ${polarised}`, async () => {
      const ws = await scene();
      ws.set("measurement_quantity", "planck_temperature");
      await ws.measurement_sensorInit();
      await ws.measurement_sensorAddBands({ bands: BAND });
      if (polarised) await ws.measurement_sensorAddPolarisation({ polarisation: "Iv" });
      const estimate = async () => {
        await ws.measurement_vectorFromSensor();
        const { values, standardError } = ws.get("measurement_vector");
        return [values[0], standardError[0]];
      };
      const ratio = await spreadOverClaim(ws, estimate, { polarised });
      // The errors of I and Q are only partly correlated, so their sum is a bound.
      if (polarised) expect(ratio).to.be.within(0.4, 1.34);
      else expectHonest(ratio);
      expectShown(ws, "measurement_vector");
      const { standardError } = ws.get("measurement_vector");
      ws.set("measurement_vector", ws.json("measurement_vector"));
      expect(ws.get("measurement_vector").standardError).to.deep.equal(standardError);
    });
  }

  it("of a band's flux are its spread over seeds, and bound that of the heating", async () => {
    const ws = await scene();
    const flux = async () => {
      await ws.band_fluxFromAgenda({ chunk: 2 });
      const { up, standardError } = ws.get("band_flux");
      return [up.data.at(-1), standardError.up.data.at(-1)];
    };
    expectHonest(await spreadOverClaim(ws, flux));
    const heating = async () => {
      await flux();
      await ws.heating_rateFromBandFlux();
      const { data, standardError } = ws.get("heating_rate");
      return [data.data[4], standardError.data[4]];
    };
    expect(await spreadOverClaim(ws, heating)).to.be.within(1e-3, 1);
    await ws.spectral_fluxFromAgenda();
    expectShown(ws, "spectral_flux", "spectral_flux_up");
    expectShown(ws, "band_flux", "band_flux_net_up");
    expectShown(ws, "heating_rate");
  });

  for (const quantity of Object.keys(v.RADIANCE_UNITS)) {
    it(`convert to ${quantity} as a small change of the radiance does`, async () => {
      const ws = await scene();
      await ws.spectral_radianceFromAgenda();
      const given = ws.get("spectral_radiance");
      const spectral_radiance_jacobian = ws.get("spectral_radiance_jacobian");
      const converted = async (step) => {
        const data = given.data.data.map((x, i) => x + step * given.standardError.data[i]);
        const spectral_radiance = { ...given, data: tensor(given.data.shape, data) };
        await ws.spectral_radianceConvert({
          spectral_radiance,
          spectral_radiance_jacobian,
          quantity,
        });
        return ws.get("spectral_radiance");
      };
      const [above, below, centre] = [
        await converted(0.01),
        await converted(-0.01),
        await converted(0),
      ];
      const slopes = above.data.data.map((x, i) => (x - below.data.data[i]) / 0.02);
      expectClose(centre.standardError.data, slopes, { relative: 1e-6 });
      expectShown(ws, "spectral_radiance");
    });
  }

  it("draw a warning where few photons count, as in deep twilight", async () => {
    for (const [zenith, warns] of [
      [40, false],
      [100, true],
      [115, true],
    ]) {
      const ws = await sunlitScene({ sun: { zenith } });
      ws.set("ray_path_observers", { pos: [0, 0, 0], los: [0, 0] });
      await ws.scattering_mediumFromAtmosphere({ thermal: false });
      await ws.spectral_radianceMonteCarlo({ photons: 512 });
      expect(/few or none of the 512 photons count/.test(ws.warnings.join())).to.equal(warns);
    }
  });

  it("are gone once another solver has run", async () => {
    const ws = await scene();
    await ws.reflectanceDistant({ zenith: [30] });
    ws.set("spectral_radiance_agenda", "discrete_ordinates");
    await ws.reflectanceDistant({ zenith: [30] });
    expect(ws.get("reflectance")).not.to.have.property("standardError");
  });

  it("of a given spectrum do not shrink in a band average", async () => {
    const ws = await scene();
    const given = { bands: BAND, spectrum: [1, 2, 3, 4, 5] };
    await ws.measurement_vectorBandAverage({ ...given, standard_error: 0.1 });
    expectClose(ws.get("measurement_vector").standardError, [0.1], { relative: 1e-12 });
    await expectRefusal(
      () => ws.measurement_vectorBandAverage({ ...given, standard_error: -1 }),
      /negative/,
    );
  });

  it("of a sum bound it for every correlation, and skip terms without weight", () => {
    const real = (min, max) => fc.double({ min, max, noNaN: true });
    const terms = fc.array(fc.tuple(real(-5, 5), real(0, 5), real(0, 7)), { maxLength: 8 });
    // Each term's noise is a unit vector at some angle, which gives any correlation between two.
    const isBound = (all) => {
      const along = (part) =>
        all.reduce((sum, [w, error, angle]) => sum + w * error * part(angle), 0);
      const bound = errorOfSum(
        all.map(([w]) => w),
        (i) => all[i][1],
      );
      return Math.hypot(along(Math.cos), along(Math.sin)) <= bound + 1e-12;
    };
    fc.assert(fc.property(terms, isBound), seeded());
    expect(errorOfSum([0, -2], (i) => [Infinity, 3][i])).to.equal(6);
  });
});
