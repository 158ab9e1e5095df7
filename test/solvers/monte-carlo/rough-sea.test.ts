// Photons over facets, against the solvers that integrate over them.
import { expect } from "chai";
import { DEGREE } from "../../../engine/math/constants.js";
import { gaussLegendre } from "../../../engine/math/legendre.js";
import { facetsAt, facetWeights, glintMatrices } from "../../../methods/optics/surfaces/facets.js";
import { down, NOTHING, scene } from "../../optics/support.js";

const ONE = Float64Array.of(1);

const backward = (photons) => [
  "scattering_mediumFromAtmosphere",
  { spectral_radianceMonteCarlo: { polarised: true, photons, seed: 3 } },
];

async function radiance(ws, solver) {
  await ws.spectral_radianceFromAgenda({ spectral_radiance_agenda: solver });
  const { data, standardError } = ws.get("spectral_radiance");
  return { values: data.data, errors: standardError?.data };
}

/** Each Stokes component is within four standard errors, and `slack` of I. Those errors are below `most` of I. */
function expectAgreement({ values, errors }, want, slack, most) {
  values.forEach((value, i) => {
    const intensity = want.values[i - (i % 4)];
    expect(errors[i]).to.be.below(most * intensity);
    expect(value).to.be.closeTo(want.values[i], 4 * errors[i] + slack * intensity);
  });
}

describe("photons over a rough sea", () => {
  for (const [backend, photons] of [
    ["js", 4000],
    ["auto", 100000],
    ["tfjs-cpu", 4000],
  ]) {
    it(`see its emission and the low sky that it reflects, on ${backend}`, async () => {
      const ray_path_observers = [down(), down(135, 30), down(119)];
      const settings = { frequency_grid: "36.5 GHz", ray_path_observers };
      const ws = await scene(settings, { backend });
      await ws.surface_reflectionSea({ wind_speed: 15 });
      const want = await radiance(ws, "emission");
      expectAgreement(await radiance(ws, backward(photons)), want, 5e-4, 1 / Math.sqrt(photons));
      expect(ws.warnings).to.eql([]);
    });
  }

  const SUNLIT = {
    frequency_grid: "550 nm",
    absorption_agenda: NOTHING,
    scattering_geometry: "plane_parallel",
    surface_reflection: { type: "facets", refractive_index: 1.33, slope_variance: 0.04, foam: 0.1 },
    ray_path_observers: [
      down(140, 0),
      down(150, 25),
      down(130, 170),
      { pos: [0, 0, 0], los: [60, 20] },
    ],
  };
  const sun = { zenith: 40, azimuth: 0 };

  for (const [backend, photons] of [
    ["js", 4000],
    ["auto", 40000],
    ["tfjs-cpu", 4000],
  ]) {
    it(`see the sun's polarised glint, and the light that it adds to the sky, on ${backend}`, async () => {
      const ws = await scene(SUNLIT, { sun, backend });
      const streams = [
        "scattering_mediumFromAtmosphere",
        { spectral_radianceDiscreteOrdinates: { streams: 24 } },
      ];
      const want = await radiance(ws, streams);
      expect(want.values[0]).to.be.above(2 * want.values[8]);
      expectAgreement(await radiance(ws, backward(photons)), want, 2e-3, 4 / Math.sqrt(photons));
    });

    it(`carry its whole albedo for a low sun, both ways, on ${backend}`, async () => {
      const ws = await scene(SUNLIT, { sun: { zenith: 75, azimuth: 0 }, backend });
      await ws.scattering_mediumFromAtmosphere({ rayleigh: [], thermal: false, spacing: "200 km" });
      const reflection = ws.get("surface_reflection");
      const request = { viewers: [Math.cos(75 * DEGREE)], nodes: ONE, elements: [0], modes: 1 };
      const [albedo] = facetWeights(reflection, ONE, request);
      for (const [step, tolerance] of [
        [{ spectral_fluxDiscreteOrdinates: {} }, 1e-9],
        [{ spectral_fluxMonteCarloForward: { photons, seed: 3 } }, 4 / Math.sqrt(photons)],
        // The glint alone is 18 % less.
        [{ spectral_fluxMonteCarlo: { photons: 60000, seed: 3, altitude: 0 } }, 0.09],
      ]) {
        await ws.run([step]);
        const { up, direct } = ws.get("spectral_flux");
        expect(up.data[0] / direct.data[0]).to.be.closeTo(albedo, tolerance * albedo);
      }
      expect(ws.warnings.join()).not.to.match(/facet/);
    });
  }

  it("find an actinic flux on it to which the streams converge", async () => {
    const ws = await scene(SUNLIT, { sun: { zenith: 75, azimuth: 0 } });
    await ws.scattering_mediumFromAtmosphere({ thermal: false, spacing: "20 km" });
    await ws.spectral_fluxMonteCarlo({ photons: 100000, seed: 3, altitude: 0 });
    const { actinic, standardError } = ws.get("spectral_flux");
    const [want, error] = [actinic.data[0], standardError.actinic.data[0]];
    expect(error).to.be.below(0.006 * want);
    for (const streams of [16, 64]) {
      await ws.spectral_fluxDiscreteOrdinates({ streams });
      expect(ws.get("spectral_flux").actinic.data[0]).to.be.closeTo(want, 4 * error);
    }
  });

  it("get the whole albedo from the integral of the glint times its gain", () => {
    const [hertz, rule] = [Float64Array.of(5e14), gaussLegendre(96)];
    const reflection = {
      type: "facets",
      refractive_index: Float64Array.of(1.33),
      imaginary_index: Float64Array.of(0),
      slope_variance: Float64Array.of(0.04),
      foam: Float64Array.of(0.1),
    };
    const [glint] = glintMatrices(reflection, hertz);
    for (const cosine of [1, 0.5, 0.26, 0.1]) {
      let integral = 0;
      rule.node.forEach((mu, i) =>
        rule.node.forEach((share, j) => {
          const [factor] = glint(cosine, mu, Math.PI * share);
          integral += 2 * mu * rule.weight[i] * rule.weight[j] * factor;
        }),
      );
      const request = { viewers: [cosine], nodes: ONE, elements: [0], modes: 1 };
      const [albedo] = facetWeights(reflection, hertz, request);
      const gain = facetsAt(reflection, hertz[0]).gain(cosine);
      expect(albedo / gain).to.be.closeTo(integral, 1e-3 * albedo);
    }
  });

  it("say forwards by how much its reflection of skylight differs", async () => {
    const ws = await scene(SUNLIT, { sun: { zenith: 30, azimuth: 0 } });
    await ws.scattering_mediumFromAtmosphere({ thermal: false, spacing: "20 km" });
    await ws.spectral_fluxDiscreteOrdinates();
    const want = ws.get("spectral_flux").up.data[0];
    await ws.spectral_fluxMonteCarloForward({ photons: 300000, seed: 3 });
    const said = /skylight.* by roughly (\d+) %/.exec(ws.warnings.join())[1] / 100;
    expect(1 - ws.get("spectral_flux").up.data[0] / want).to.be.closeTo(said, 0.015);
  });
});
