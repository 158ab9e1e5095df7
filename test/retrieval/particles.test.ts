import path from "node:path";
import { expect } from "chai";
import {
  lineFrom,
  lowestPoint,
  along,
  toGeodetic,
  toLineOfSight,
} from "../../methods/geometry/index.js";
import { transformMeasurement } from "../../methods/retrieval/transforms/apply.js";
import { uvVisibleCrossSection } from "../../methods/spectroscopy/index.js";
import { sunlitScene } from "../solvers/scenes.js";
import { expectClose, expectRefusal, folderWith, quietWorkspace } from "../support/index.js";

const SULPHATE = {
  name: "aerosol",
  altitude: [15e3, 20e3, 30e3],
  reference: "750 nm",
  size_distribution: { type: "log_normal", median_radius: "80 nm", geometric_sd: 1.6 },
  refractive_index: "sulphate",
};

/** Measures a scene without noise, changes it by `forget`, and retrieves. */
async function retrieved(ws, forget, targets) {
  await ws.run(["measurement_sensorInit", "measurement_vectorFromSensor"]);
  await ws.measurement_covarianceDetector({ relative: 1e-3 });
  await ws.run([...forget, ...targets, { retrievalRodgers: { tolerance: 1e-3 } }]);
  expect(ws.get("retrieval").converged).to.equal(true);
  expect(ws.warnings).to.deep.equal([]);
  return ws.get("retrieval").targets.map(({ value }) => Array.from(value));
}

describe("targets for particles and the ground", () => {
  it("find the extinction and the size of spheres in the limb", async () => {
    const ws = await sunlitScene();
    ws.set("frequency_grid", ["450 nm", "780 nm"]);
    ws.set("surface_reflection", { type: "lambertian", albedo: 0 });
    ws.set("spectral_radiance_agenda", "single_scatter");
    await ws.ray_path_observersTangentAltitude({
      pos: [600e3, -23, 0],
      tangent_altitude: [15e3, 20e3, 25e3],
    });
    await ws.constituentsAddMie({
      ...SULPHATE,
      extinction: [2e-7, 5e-7, 1e-7],
      effective_radius: 2e-7,
    });
    const found = await retrieved(
      ws,
      [
        { set: { constituents: [] } },
        { constituentsAddMie: { ...SULPHATE, extinction: [3e-7, 3e-7, 3e-7] } },
      ],
      ["aerosol", "aerosol_effective_radius"].map((name) => ({
        retrieval_targetsAddParticles: { name, representation: "log" },
      })),
    );
    expectClose(found, [2e-7, 5e-7, 1e-7, 2e-7], { relative: 1e-3 });
  });

  it("find a haze and the ground under it from above", async () => {
    const ws = await sunlitScene();
    const haze = (extinction) => ({
      name: "haze",
      altitude: [0, 5000],
      extinction,
      single_scattering_albedo: 0.9,
      phase: { type: "henyey_greenstein", asymmetry: 0.7 },
    });
    ws.set("frequency_grid", ["340 nm", "550 nm"]);
    ws.set("spectral_radiance_agenda", [
      "scattering_mediumFromAgenda",
      { spectral_radianceDiscreteOrdinates: { streams: 16 } },
    ]);
    ws.set(
      "ray_path_observers",
      [180, 150, 130].map((zenith) => ({ pos: [600e3, 0, 0], los: [zenith, 60] })),
    );
    ws.set("scattering_particles", haze([1e-4, 3e-5]));
    const found = await retrieved(
      ws,
      [
        {
          set: {
            scattering_particles: haze([5e-5, 5e-5]),
            surface_reflection: { type: "lambertian", albedo: 0.1 },
          },
        },
      ],
      [
        { retrieval_targetsAddParticles: { name: "haze" } },
        { retrieval_targetsAddSurface: { quantity: "albedo" } },
      ],
    );
    expectClose(found, [1e-4, 3e-5, 0.3], { relative: 1e-3 });
  });

  it("find the wind over the sea", async () => {
    const ws = quietWorkspace();
    await ws.atmospheric_fieldStandard({ name: "tropical" });
    await ws.surface_fieldEllipsoid({ temperature: 299 });
    await ws.surface_reflectionSea({ wind_speed: 12 });
    ws.set("frequency_grid", "19 GHz");
    ws.set("absorption_agenda", "r22");
    ws.set("spectral_radiance_agenda", "discrete_ordinates");
    ws.set("ray_path_observers", { pos: [800e3, 0, 0], los: [170, 0] });
    const found = await retrieved(
      ws,
      [{ surface_reflectionSea: { wind_speed: 9 } }],
      [{ retrieval_targetsAddSurface: { quantity: "wind_speed" } }],
    );
    expectClose(found, [12], { relative: 1e-3 });
    expectClose(ws.get("retrieval_targets")[0].minimum, [0], { absolute: 0 });
  });

  it("refuse what is not there", async () => {
    const ws = await sunlitScene();
    await ws.constituentsAddMie({ ...SULPHATE, extinction: 1e-7 });
    await expectRefusal(
      () => ws.retrieval_targetsAddParticles({ name: "aersol" }),
      /has aersol[^]*aerosol/,
    );
    await expectRefusal(
      () =>
        ws.retrieval_targetsAddParticles({ name: "aerosol", sigma: 1e-7, correlation_length: 1e3 }),
      /one number/,
    );
    await expectRefusal(
      () => ws.retrieval_targetsAddSurface({ quantity: "salinity" }),
      /has no salinity/,
    );
    for (const ground of [
      { type: "fresnel", refractive_index: 1.33 },
      { type: "lambertian", albedo: { frequency: ["300 nm", "800 nm"], values: [0.1, 0.2] } },
    ]) {
      ws.set("surface_reflection", ground);
      await expectRefusal(
        () => ws.retrieval_targetsAddSurface({ quantity: "albedo" }),
        /one albedo/,
      );
    }
  });
});

describe("a limb scan from a table", () => {
  const read = (ws, text, more) =>
    ws.measurement_vectorRead({
      file: path.join(folderWith({ "a.csv": text }), "a.csv"),
      variable: "y",
      unit: "1",
      logarithm: true,
      coordinates: { tangent_altitude: { variable: "z", unit: "km" } },
      ...more,
    });

  it("may hold logarithms, whose noise is a share", async () => {
    const ws = quietWorkspace();
    await read(ws, "z,y,s\n20,1,0.01\n35,-2,0.02\n", { noise: "s" });
    const { values, noise } = ws.get("measurement_vector");
    expectClose(values, [Math.E, Math.exp(-2)], { relative: 1e-15 });
    expectClose(noise, [0.01 * Math.E, 0.02 * Math.exp(-2)], { relative: 1e-15 });
    await expectRefusal(() => read(ws, "z,y\n20,1e12\n35,1e11\n"), /too large to be logarithms/);
  });

  it("is placed by a tangent point", async () => {
    const ws = quietWorkspace();
    await ws.surface_fieldEllipsoid({ model: "WGS84" });
    await read(ws, "z,y\n20,1\n35,0\n");
    const place = { tangent_point: [35e3, -66, 100], azimuth: 158, altitude: 833e3 };
    await ws.ray_path_observersFromMeasurement(place);
    const [{ ellipsoid }, { pos, los }] = [
      ws.get("surface_field"),
      ws.get("ray_path_observers")[1],
    ];
    const line = lineFrom(ellipsoid, pos, los);
    const tangent = toGeodetic(
      ellipsoid,
      along(line.origin, line.direction, lowestPoint(line).distance),
    );
    expectClose([pos[0], tangent[0]], [833e3, 35e3], { absolute: 0.01 });
    expectClose([...tangent.slice(1), toLineOfSight(tangent, line.direction)[1]], [-66, 100, 158], {
      absolute: 1e-5,
    });
    await expectRefusal(
      () => ws.ray_path_observersFromMeasurement({ ...place, pos }),
      /either pos, or tangent_point/,
    );
    await expectRefusal(
      () => ws.ray_path_observersFromMeasurement({ ...place, altitude: 30e3 }),
      /above the tangent point/,
    );
  });

  it("is normalised by channel, and a channel may be fitted alone", () => {
    const scan = {
      values: Float64Array.of(8, 27, 4, 9, 2, 3),
      coordinates: [
        { name: "frequency", unit: "Hz", values: Float64Array.of(100, 200, 100, 200, 100, 200) },
        { name: "tangent_altitude", unit: "m", values: Float64Array.of(1, 1, 2, 2, 3, 3) },
      ],
    };
    const own = { frequency: Float64Array.of(200), tangent_altitude_range: Float64Array.of(2, 2) };
    const byChannel = { kind: "normalisation", channels: [own] };
    const after = (...transforms) =>
      transformMeasurement(transforms, scan, "it").measurement.values;
    expectClose(after(byChannel), [4, 3, 2, 1 / 3], { relative: 1e-15 });
    const alone = {
      kind: "triplets",
      triplets: [{ absorbed: 200, reference: new Float64Array(0) }],
    };
    expectClose(after(byChannel, alone), [-Math.log(3), Math.log(3)], { relative: 1e-15 });
    expect(() => after({ ...byChannel, channels: [own, own] })).to.throw(/two ranges/);
  });

  it("takes cross sections as their means over a channel", async () => {
    const nm = Float64Array.from({ length: 1601 }, (_, i) => 311 + i / 200);
    const { values } = uvVisibleCrossSection(
      "O3",
      nm.map((x) => 299792458e9 / x),
      [235],
    );
    const slit = nm.map((x) => Math.exp(-4 * Math.LN2 * ((x - 315) / 2) ** 2));
    const mean =
      slit.reduce((sum, w, i) => sum + w * values[i], 0) / slit.reduce((sum, w) => sum + w);
    const ws = quietWorkspace();
    await ws.atmospheric_pointsFromValues({ pressure: 1000, temperature: 235, vmr: { O3: 1e-6 } });
    ws.set("frequency_grid", "315 nm");
    await ws.absorption_coefficientInit();
    await ws.absorption_coefficientAddUvVisible({ fwhm: "2 nm" });
    const density = 1e-3 / (1.380649e-23 * 235);
    expectClose(ws.get("absorption_coefficient").data.data[0] / density, mean, { relative: 1e-3 });
    expect(mean / values[800]).to.be.above(1.05);
  });
});
