// Matter in the air, as every solver reads it.
import path from "node:path";
import { expect } from "chai";
import fc from "fast-check";
import { phaseMoments, phaseValues } from "../../methods/optics/index.js";
import { phaseFunctionSchema } from "../../variables/index.js";
import { planck } from "../../variables/optics/planck.js";
import { hg } from "../solvers/scenes.js";
import {
  expectClose,
  expectRefusal,
  folderWith,
  quietWorkspace,
  seeded,
  within,
} from "../support/index.js";
import { down, kelvin, NOTHING, scene, seen, transmittance, UP } from "./support.js";

const layer = (altitude, optical_depth, more = {}) => ({
  name: "cloud",
  altitude,
  optical_depth,
  single_scattering_albedo: 0,
  phase: "isotropic",
  ...more,
});

async function isothermal(settings) {
  const ws = await scene({ absorption_agenda: NOTHING, ray_path_observers: UP, ...settings });
  await ws.atmospheric_fieldFromProfiles({
    altitude: [0, 10e3],
    pressure: [1e5, 3e4],
    temperature: 260,
  });
  return ws;
}

describe("a thin layer", () => {
  const shining = (depth) =>
    planck(31.4e9, 260) * -Math.expm1(-depth) + planck(31.4e9, 2.735) * Math.exp(-depth);

  it("has its whole optical depth wherever it lies, as particles or as a table", async () => {
    await fc.assert(
      fc.asyncProperty(within(1, 8000), within(1, 900), async (base, thickness) => {
        const table = {
          altitude: [0, base, base + thickness / 2, base + thickness, 10e3],
          frequency: 31.4e9,
          coefficient: [[0], [0], [0.08 / thickness], [0], [0]],
        };
        const forms = [
          { scattering_particles: layer([base, base + thickness], 0.04) },
          { absorption_agenda: [...NOTHING, { absorption_coefficientAddValues: table }] },
        ];
        for (const form of forms) {
          const ws = await isothermal(form);
          // Particles fade out over 1 cm on either side.
          const relative = 1e-6 + 0.011 / thickness;
          expectClose(-Math.log(await transmittance(ws)), 0.04, { relative });
          for (const solver of ["emission", "discrete_ordinates"])
            expectClose(await seen(ws, solver), shining(0.04), { relative });
          expect(ws.warnings).to.deep.equal([]);
        }
      }),
      seeded(6),
    );
  });

  it("is whole when it begins a rounding error above a level", async () => {
    const ws = await scene({
      absorption_agenda: NOTHING,
      ray_path_observers: UP,
      scattering_particles: layer([2000.0005, 2400], 0.04),
    });
    expectClose(-Math.log(await transmittance(ws)), 0.04, { relative: 1e-4 });
  });

  it("dims a beam by its extinction, and emits by its absorption", async () => {
    const cloud = layer([1000, 2000], 0.5, { single_scattering_albedo: 0.6 });
    const ws = await isothermal({ scattering_particles: cloud });
    expectClose(await transmittance(ws), Math.exp(-0.5), { relative: 1e-4 });
    expect(ws.warnings).to.deep.equal([]);
    expectClose(await seen(ws), shining(0.2), { relative: 1e-4 });
    expect(ws.warnings.join()).to.match(/scattering by cloud, an optical depth of up to 0.3 /);
  });

  it("names its reference when the spectrum does not reach it", async () => {
    const spectrum = { frequency: ["20 GHz", "40 GHz"], values: [1, 2] };
    const ws = await isothermal({ scattering_particles: layer([0, 1000], 1, { spectrum }) });
    await expectRefusal(() => seen(ws), /reference, 550 nm.*\n.*Set reference/);
  });
});

describe("Rayleigh extinction in transmission", () => {
  it("is Bodhaine's, and is counted once", async () => {
    const ws = await scene({ frequency_grid: "350 nm", absorption_agenda: NOTHING });
    await ws.atmospheric_fieldStandard({ name: "us_standard" });
    const [through] = await transmittance(ws);
    expectClose(-Math.log(through), 0.63, { absolute: 0.003 });
    expectClose(await transmittance(ws, { rayleigh: [] }), 1, {});
    ws.set("absorption_agenda", [...NOTHING, "absorption_coefficientAddRayleigh"]);
    expectClose(await transmittance(ws), through, { relative: 1e-12 });
    expect(ws.warnings).to.deep.equal([]);
    await seen(ws);
    await ws.scattering_mediumFromAgenda();
    expect(ws.warnings.join()).to.match(/emits what it should scatter\..*counts it twice/);
  });
});

describe("a phase function that varies", () => {
  it("with frequency is a linear mix, in its moments, values and matrix", () => {
    const phase = phaseFunctionSchema().parse({
      type: "spectral",
      frequency: [3e14, 1e14],
      phases: ["rayleigh", hg(0.6)],
    });
    const frequency = Float64Array.of(2.5e14, 1e14);
    expectClose(phaseMoments(phase, 3, frequency), [1, 1, 0.15, 0.6, 0.165, 0.36], {
      absolute: 1e-15,
    });
    const sideways = 0.64 / 1.36 ** 1.5;
    const mixed = 0.75 * 0.75 + 0.25 * sideways;
    expectClose(phaseValues(phase, frequency)(0), [mixed, sideways], { absolute: 1e-15 });
    expectClose(phaseValues(phase, Float64Array.of(2.5e14), 2)(0), [mixed, -0.75 * 0.75], {
      absolute: 1e-15,
    });
    expect(() => phaseMoments(phase, 3, Float64Array.of(4e14))).to.throw(/outside/);
  });

  it("with altitude is that of two layers that fade into each other", async () => {
    const common = { altitude: [1000, 4000], single_scattering_albedo: 0.9 };
    const ws = await scene(
      {
        frequency_grid: "550 nm",
        absorption_agenda: NOTHING,
        surface_reflection: { type: "lambertian", albedo: 0 },
        scattering_particles: {
          ...common,
          name: "haze",
          extinction: [1e-4, 1e-4],
          phase: [hg(0.8), hg(0)],
        },
      },
      { sun: { zenith: 40 } },
    );
    const one = await seen(ws, "single_scatter");
    ws.set("scattering_particles", [
      { ...common, name: "low", extinction: [1e-4, 0], phase: hg(0.8) },
      { ...common, name: "high", extinction: [0, 1e-4], phase: hg(0) },
    ]);
    expectClose(one, await seen(ws, "single_scatter"), { relative: 1e-12 });
  });
});

describe("a plug-in constituent", () => {
  const smoke = {
    name: "smoke",
    altitude: [1000, 1300, 3000],
    amount: [1e-5, 2e-4, 0],
    albedo: 0.5,
  };
  const twin = {
    name: "smoke",
    altitude: smoke.altitude,
    extinction: smoke.amount,
    single_scattering_albedo: 0.5,
    phase: hg(0.5),
  };
  const sunlit = {
    frequency_grid: "3.9 um",
    absorption_agenda: NOTHING,
    surface_reflection: { type: "lambertian", albedo: 0.2 },
  };
  const actinic = async (ws) => {
    await ws.photolysis_gridEarth();
    await ws.photolysis_cross_sectionsEarth();
    await ws.actinic_fluxFromAgenda({ actinic_flux_agenda: "two_stream" });
    return ws.get("actinic_flux").flux.data;
  };
  const photons = [
    "scattering_mediumFromAgenda",
    { spectral_radianceMonteCarlo: { photons: 256 } },
  ];
  const solvers = {
    emission: (ws) => seen(ws),
    transmission: transmittance,
    "single scatter": (ws) => seen(ws, "single_scatter"),
    "discrete ordinates": (ws) => seen(ws, "discrete_ordinates"),
    "Monte Carlo": (ws) => seen(ws, photons),
    photolysis: actinic,
  };
  for (const [name, solve] of Object.entries(solvers)) {
    it(`counts in ${name} as the same particles do`, async () => {
      const ws = await scene(sunlit, { surface: { temperature: 300 }, sun: { zenith: 30 } });
      const clear = await solve(ws);
      ws.set("scattering_particles", twin);
      const want = await solve(ws);
      expect(want).not.to.deep.equal(clear);
      ws.set("scattering_particles", []);
      await ws.constituentsAddSmoke(smoke);
      expectClose(await solve(ws), want, { relative: 1e-9 });
    });
  }

  it("is refused for bad optics, profiles and names, or without its plug-in", async () => {
    const adding = async (given) => {
      const ws = await scene();
      await ws.constituentsAddSmoke({ ...smoke, ...given });
      await seen(ws);
      return ws;
    };
    await expectRefusal(() => adding({ albedo: 2 }), /constituentsAddSmoke gives an extinction of/);
    await expectRefusal(() => adding({ amount: [1, 2] }), /2 values of amount for 3 altitudes/);
    await expectRefusal(() => adding({ name: "H2O" }), /the name H2O is taken/);
    const bare = quietWorkspace();
    bare.set("constituents", (await adding({})).get("constituents"));
    await bare.atmospheric_fieldStandard({ name: "tropical" });
    await expectRefusal(
      () =>
        bare.scattering_mediumFromAtmosphere({
          frequency_grid: 1e10,
          absorption_agenda: NOTHING,
          scattering_geometry: "plane_parallel",
        }),
      /constituentsAddSmoke, which is not loaded/,
    );
  });
});

describe("cross sections that are read once", () => {
  it("absorb along a ray as they do in photolysis", async () => {
    const ws = await scene({ absorption_agenda: "cross_sections" }, { sun: { zenith: 0 } });
    await ws.atmospheric_fieldRegrid({ altitude: { from: 0, to: 45e3, step: 1e3 } });
    await ws.photolysis_cross_sectionsEarth();
    ws.set("photolysis_grid", { wavelength: Float64Array.of(305e-9, 400e-9) });
    ws.set("frequency_grid", ["400 nm", "305 nm"]);
    await ws.actinic_fluxFromAgenda({ actinic_flux_agenda: "direct_beam" });
    const { flux } = ws.get("actinic_flux");
    const depths = [1, 0].map((f) => Math.log(flux.get(45, f) / flux.get(0, f)));
    expectClose(
      (await transmittance(ws)).map((t) => -Math.log(t)),
      depths,
      { relative: 1e-4 },
    );
  });

  it("shade photolysis as they absorb along a ray", async () => {
    const ws = await scene({ frequency_grid: "400 nm" }, { sun: { zenith: 0 } });
    await ws.atmospheric_fieldRegrid({ altitude: { from: 0, to: 45e3, step: 1e3 } });
    await ws.atmospheric_fieldSetSpecies({ species: "OClO", vmr: 1e-8 });
    const frequency = Float64Array.from({ length: 101 }, (_, i) => 7e14 + i * 1e12);
    const at = (temperature, pressure, value) => ({
      gases: ["OClO"],
      temperature,
      pressure,
      frequency,
      values: frequency.map((_, i) => value * (1 + i / 100)),
    });
    ws.set("absorption_xsc", [at(200, 100, 1e-22), at(300, 100, 3e-22), at(300, 1.1e5, 2e-22)]);
    ws.set("absorption_agenda", [...NOTHING, "absorption_coefficientAddXsc"]);
    ws.set("photolysis_cross_sections", { absorption: [], branches: [] });
    ws.set("photolysis_grid", { wavelength: Float64Array.of(400e-9, 600e-9) });
    await ws.scattering_mediumFromCrossSections({ rayleigh: "none" });
    await ws.actinic_fluxDirectBeam();
    const { flux } = ws.get("actinic_flux");
    const depth = -Math.log(await transmittance(ws, { rayleigh: [] }));
    expect(depth).to.be.above(0.5);
    expectClose(Math.log(flux.get(45, 0) / flux.get(0, 0)), depth, { relative: 1e-3 });
    expect(flux.get(0, 1)).to.equal(flux.get(45, 1));
  });
});

describe("the sources of a medium", () => {
  it("include the cosmic background, unless it is turned off", async () => {
    const ws = await scene({
      frequency_grid: "10 GHz",
      ray_path_observers: UP,
      absorption_agenda: NOTHING,
    });
    expectClose(await kelvin(ws, "discrete_ordinates"), 2.735, { absolute: 1e-6 });
    await ws.scattering_mediumFromAtmosphere({ thermal: false });
    expect(ws.get("scattering_medium")).not.to.have.any.keys("sky", "thermal");
  });

  it("include the air by day, and say when the ground's temperature is assumed", async () => {
    const ws = await scene(
      { frequency_grid: "57.29 GHz", ray_path_observers: UP },
      { surface: {}, sun: { zenith: 40 } },
    );
    expectClose(await kelvin(ws, "discrete_ordinates"), await kelvin(ws), { absolute: 0.05 });
    expect(ws.warnings).to.deep.equal([]);
    ws.set("ray_path_observers", down());
    await seen(ws, "discrete_ordinates");
    expect(ws.warnings.join()).to.match(
      /no temperature, so it emits at that of the lowest air, 288/,
    );
  });
});

describe("a scene with models, wind and balance", () => {
  it("gives the same after it is saved and loaded", async () => {
    const ws = await scene({
      wind_field: { altitude: [0, 45e3], up: 30 },
      jacobian_targets: ["smoke", "surface_salt", { quantity: "temperature", hydrostatic: true }],
    });
    await ws.atmospheric_fieldHydrostatic();
    await ws.constituentsAddSmoke({ name: "smoke", amount: 1e-6 });
    await ws.surface_reflectionBrine({ salt: 0.03 });
    await ws.scattering_mediumFromAgenda();
    await seen(ws);
    const file = path.join(folderWith(), "scene.nc");
    await ws.save(file);
    const loaded = await scene();
    await loaded.load(file);
    await seen(loaded);
    for (const name of ["spectral_radiance", "spectral_radiance_jacobian"])
      expect(loaded.json(name)).to.deep.equal(ws.json(name));
    for (const name of ["surface_reflection", "constituents", "atmospheric_field", "wind_field"])
      loaded.set(name, ws.get(name));
    await seen(loaded);
    expect(loaded.json("spectral_radiance_jacobian")).to.deep.equal(
      ws.json("spectral_radiance_jacobian"),
    );
  });
});
