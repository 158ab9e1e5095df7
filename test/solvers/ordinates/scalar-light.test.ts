// Solvers that leave out polarisation by default say what that does to I.
import { expect } from "chai";
import { sunlitScene } from "../scenes.js";

const SAID = /polarisation would change a radiance by roughly ([\d.]+) %/;
const LIMB = { pos: [600e3, -23, 0], los: [113.7, 0] };
const SKY = { pos: [0, 0, 0], los: [30, 0] };

async function scene(frequency_grid, ray_path_observers) {
  const ws = await sunlitScene({ sun: { zenith: 75, azimuth: 180 } });
  await ws.run([{ set: { frequency_grid, ray_path_observers } }, "scattering_mediumFromAgenda"]);
  return ws;
}

describe("scalar radiances", () => {
  for (const [solver, view, effort] of [
    ["spectral_radianceLimbMultipleScatter", LIMB, {}],
    ["spectral_radianceMonteCarlo", LIMB, { photons: 30_000 }],
    ["spectral_radianceMonteCarlo", SKY, { photons: 30_000 }],
  ]) {
    it(`of ${solver} at zenith angle ${view.los[0]} err by what a warning says`, async () => {
      for (const [wavelength, matters] of [
        ["350 nm", true],
        ["1 um", false],
      ]) {
        const ws = await scene(wavelength, view);
        const seen = async (given) => {
          await ws[solver]({ ...effort, ...given });
          return ws.get("spectral_radiance").data.data[0];
        };
        const [scalar, whole] = [await seen({ polarised: false }), await seen({ polarised: true })];
        expect(ws.warnings.join()).not.to.match(SAID);
        expect(await seen({})).to.equal(scalar);
        const [error, said] = [Math.abs(scalar / whole - 1), SAID.exec(ws.warnings.join())];
        if (matters) expect(said[1] / 100 / error).to.be.within(0.7, 1.4);
        else expect([said, error < 0.01]).to.eql([null, true]);
      }
    });
  }

  it("need no warning in the first order", async () => {
    const ws = await scene("350 nm", SKY);
    await ws.spectral_radianceMonteCarlo({ photons: 256, orders: 1 });
    expect(ws.warnings.join()).not.to.match(SAID);
  });
});
