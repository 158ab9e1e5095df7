// The slow part of the test of all pairs. AIRGLOW_SCENES=400 tries more scenes.
import { COMPARISONS } from "./comparisons.js";
import { expectAgreement, expectHeard } from "./pairs.js";
import { INPUTS } from "./random-scenes.js";

const SCENES = Number(process.env.AIRGLOW_SCENES ?? 48);
const PHOTONS = 16_384;
const KEYS = [
  "particles.phase",
  "particles.single_scattering_albedo",
  "spheres.size_distribution",
  "spheres.refractive_index",
  "plugin.albedo",
  "sun.azimuth",
];

describe("all pairs of solvers, on many scenes", function () {
  this.timeout(SCENES * 20_000);
  const seeds = Array.from({ length: SCENES }, (_, seed) => seed);
  for (const quantity of Object.keys(COMPARISONS))
    it(`agree on ${quantity}`, () => expectAgreement(quantity, seeds, PHOTONS));

  it("agree on thermal fluxes over the tabulated mirrors that 16 streams resolve worst, and under a soft edge", () =>
    expectAgreement("the thermal fluxes of a round planet", [73, 136, 337, 352, 697], PHOTONS));

  it("agree on dense absorbing layers, from both sides", () =>
    expectAgreement("radiances", [9, 137, 407, 419, 571, 591, 611], PHOTONS));

  it("agree on the polarised light of the sun's image, and over a uniform ground at low sun", () =>
    expectAgreement("radiances", [9, 575, 603, 699], PHOTONS));

  it("agree on thermal fields near the horizon", () =>
    expectAgreement("the thermal radiance within the air", [288, 433, 488], PHOTONS));

  it("agree on the actinic flux over a Lambertian and a bright uniform ground", () =>
    expectAgreement("the actinic flux", [51, 935], PHOTONS));

  it("agree on beams that graze the top of a layer", () =>
    expectAgreement("the beam through the limb", [407, 411], PHOTONS));

  for (const input of [...Object.keys(INPUTS), ...KEYS])
    it(`each change their result or say why not: ${input}`, () => expectHeard(input, SCENES / 48));
});
