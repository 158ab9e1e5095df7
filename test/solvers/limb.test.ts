import { expect } from "chai";
import fc from "fast-check";
import { gaussLegendre } from "../../engine/math/legendre.js";
import { expectClose, expectRefusal, quietWorkspace, seeded } from "../support/index.js";
import { between, DEGREE, hg, sunlitScene, UNIT_SUN } from "./scenes.js";

const RADIUS = 6371e3;
const valuesOf = (ws) => ws.get("spectral_radiance").data.data;

/** Homogeneous shells of { optical_depth, single_scattering_albedo, phase }, between the same altitudes. */
async function shells(radius, altitude, matter, ground, frequency = "500 nm") {
  const ws = quietWorkspace({ threads: 1 });
  ws.set("frequency_grid", frequency);
  ws.set("solar_spectrum", UNIT_SUN);
  ws.set("surface_reflection", ground);
  await ws.scattering_mediumInit({ altitude, radius });
  for (const one of matter)
    await ws.scattering_mediumAddLayers({ single_scattering_albedo: 1, ...one });
  return ws;
}

async function limbScene(sun, tangent_altitude, more = {}) {
  const ws = await sunlitScene({ sun, threads: 1 });
  for (const [name, value] of Object.entries(more)) ws.set(name, value);
  await ws.ray_path_observersTangentAltitude({ pos: ["600 km", -23, 0], tangent_altitude });
  await ws.scattering_mediumFromAgenda();
  return ws;
}

describe("limb multiple scatter", function () {
  it("gives the I, Q and U of discrete ordinates on a huge planet, over any diffuse ground", async () => {
    const GROUNDS = [
      { type: "lambertian", albedo: 0.8 },
      { type: "rpv", rho_0: 0.2, k: 0.9, g: -0.15 },
      { type: "facets", refractive_index: 4, slope_variance: 0.2 },
    ];
    let run = 0;
    const angles = [between(0, 70), between(0, 360), between(0, 60), between(0.05, 0.5)];
    const property = fc.asyncProperty(...angles, async (zenith, azimuth, view, depth) => {
      const matter = [
        { optical_depth: [depth, depth], phase: "rayleigh" },
        { optical_depth: [depth, 0], single_scattering_albedo: 0.8, phase: hg(0.4) },
      ];
      const ws = await shells(1e9, [0, 100, 200], matter, GROUNDS[run++ % GROUNDS.length]);
      await ws.sunFromAngles({ zenith, azimuth });
      ws.set("ray_path_observers", [
        { pos: [200, 0, 0], los: [180 - view, 20] },
        { pos: [50, 0, 0], los: [view, 250] },
      ]);
      await ws.spectral_radianceDiscreteOrdinates({ polarised: true, streams: 24 });
      const flat = valuesOf(ws);
      await ws.spectral_radianceLimbMultipleScatter({ polarised: true, accuracy: 0.002 });
      for (const start of [0, 4])
        expectClose(valuesOf(ws).subarray(start, start + 4), flat.subarray(start, start + 4), {
          absolute: 0.002 * flat[start],
        });
    });
    await fc.assert(property, seeded(6));
  });

  it("sends back all the sunlight that a white planet with clear air intercepts", async () => {
    // The air is so deep that a fifth of the light passes the ground by.
    const [radius, top] = [1000e3, 100e3];
    const air = { optical_depth: [0.3, 0.2, 0.1], phase: "rayleigh" };
    const ws = await shells(radius, [0, 30e3, 60e3, top], [air], { type: "lambertian", albedo: 1 });
    await ws.sunFromAngles({ zenith: 0 });
    const rule = (count, ...bounds) =>
      bounds.slice(1).flatMap((to, i) => {
        const { node, weight } = gaussLegendre(count);
        return Array.from(node, (x, k) => [
          bounds[i] + x * (to - bounds[i]),
          weight[k] * (to - bounds[i]),
        ]);
      });
    const cosineAt = (altitude) => Math.sqrt(1 - ((radius + altitude) / (radius + top)) ** 2);
    const cosines = rule(3, 0, cosineAt(60e3), cosineAt(0), 1);
    // The flux through the top, over pi times its radius squared, at places along the equator.
    const [views, weights] = [[], []];
    for (const [sun, width] of rule(4, -0.8, -0.3, 0.2, 1)) {
      for (const [cosine, weight] of cosines) {
        for (const azimuth of [-67.5, -22.5, 22.5, 67.5]) {
          views.push({
            pos: [top, 0, Math.acos(sun) / DEGREE],
            los: [Math.acos(-cosine) / DEGREE, azimuth],
          });
          weights.push(Math.PI * width * cosine * weight);
        }
      }
    }
    await ws.spectral_radianceLimbMultipleScatter({ ray_path_observers: views });
    const sent = valuesOf(ws).reduce((sum, radiance, i) => sum + weights[i] * radiance, 0);
    const unscattered = rule(12, radius, radius + 30e3, radius + 60e3, radius + top).reduce(
      (sum, [least, width]) => {
        const reach = (altitude) => Math.sqrt(Math.max(0, (radius + altitude) ** 2 - least ** 2));
        const [a, b, c] = [30e3, 60e3, top].map(reach);
        const depth = 2 * ((0.3 * a) / 30e3 + (0.2 * (b - a)) / 30e3 + (0.1 * (c - b)) / 40e3);
        return sum + (2 * least * width * Math.exp(-depth)) / (radius + top) ** 2;
      },
      0,
    );
    expectClose(sent, 1 - unscattered, { relative: 0.005 });
  });

  for (const [name, sun, more] of [
    ["after sunset", { zenith: 92, azimuth: 120 }, {}],
    [
      "over a mirror",
      { zenith: 55, azimuth: 40 },
      { surface_reflection: { type: "fresnel", refractive_index: 5 } },
    ],
  ]) {
    it(`agrees with Monte Carlo ${name}`, async () => {
      const ws = await limbScene(sun, "20 km", { frequency_grid: "420 nm", ...more });
      await ws.spectral_radianceMonteCarlo({ polarised: true, photons: 40_000 });
      const { data, standardError } = ws.get("spectral_radiance");
      expect(standardError.data[0]).to.be.below(0.003 * data.data[0]);
      await ws.spectral_radianceLimbMultipleScatter({ polarised: true });
      expectClose(valuesOf(ws).subarray(0, 3), data.data.subarray(0, 3), {
        absolute: 0.01 * data.data[0],
      });
    });
  }

  it("resolves the low sky that a mirror reflects at grazing angles", async () => {
    const mirror = {
      type: "mirror",
      zenith: [0, 60, 90],
      vertical: [0.6, 0.2, 1],
      horizontal: [0.6, 0.7, 1],
    };
    const ws = await sunlitScene({ sun: { zenith: 65, azimuth: 224 }, threads: 1 });
    await ws.surface_fieldFromRadii({ radius: 3390e3 });
    ws.set("frequency_grid", "609 nm");
    ws.set("surface_reflection", mirror);
    ws.set("ray_path_observers", { pos: [8600, 0, 0], los: [80, 149] });
    await ws.scattering_mediumFromAtmosphere({ spacing: "4 km" });
    await ws.spectral_radianceMonteCarlo({ photons: 90_000 });
    const { data, standardError } = ws.get("spectral_radiance");
    expect(standardError.data[0]).to.be.below(0.001 * data.data[0]);
    await ws.spectral_radianceLimbMultipleScatter();
    expectClose(valuesOf(ws), data.data, { relative: 0.005 });
  });

  it("keeps its accuracy behind thick aerosol that scatters forward, where few harmonics would not", async () => {
    const scattering_particles = {
      name: "ash",
      altitude: [12e3, 20e3, 32e3],
      extinction: [0, 5e-6, 0],
      single_scattering_albedo: 1,
      phase: hg(0.7),
    };
    const ws = await limbScene({ zenith: 50, azimuth: 140 }, "20 km", {
      frequency_grid: "675 nm",
      scattering_particles,
    });
    await ws.spectral_radianceMonteCarlo({ photons: 100_000 });
    const { data, standardError } = ws.get("spectral_radiance");
    expect(standardError.data[0]).to.be.below(0.002 * data.data[0]);
    await ws.spectral_radianceLimbMultipleScatter();
    expectClose(valuesOf(ws), data.data, { relative: 0.01 });
  });

  it("is single scatter where there is next to no air and the ground is black", async () => {
    const ws = await limbScene({ zenith: 70, azimuth: 30 }, "30 km", {
      frequency_grid: "2500 nm",
      surface_reflection: { type: "lambertian", albedo: 0 },
    });
    await ws.spectral_radianceSingleScatter();
    const [once] = valuesOf(ws);
    await ws.spectral_radianceLimbMultipleScatter();
    expect(valuesOf(ws)[0] / once).to.be.within(1.0001, 1.003);
  });

  it("gives each frequency and view of many blocks what it gets alone", async () => {
    const frequency_grid = { from: "500 nm", to: "510 nm", points: 131 };
    const tangents = { from: "10 km", to: "42.5 km", step: "500 m" };
    const ws = await limbScene({ zenith: 50 }, tangents, {
      frequency_grid,
      jacobian_targets: ["O3", "surface_albedo"],
    });
    const [views, grid] = [ws.get("ray_path_observers"), ws.get("frequency_grid")];
    // Those that are compared take the ends of the blocks. Few views keep many frequencies quick.
    for (const [some, frequencies] of [
      [views, grid.slice(-3)],
      [views.slice(-2), grid],
    ]) {
      const solve = async (ray_path_observers, frequency_grid) => {
        await ws.spectral_radianceFromAgenda({
          ray_path_observers,
          frequency_grid,
          spectral_radiance_agenda: "limb_multiple_scatter",
        });
        const { data, shape } = ws.get("spectral_radiance_jacobian").data;
        return [valuesOf(ws).at(-1), data.slice(-shape[3], -1), data.at(-1)];
      };
      const [among, alone] = [
        await solve(some, frequencies),
        await solve(views.slice(-1), grid.slice(-1)),
      ];
      alone.forEach((wanted, i) => {
        const peak = Math.max(
          ...[wanted].flatMap((one) => (one.length ? [...one] : one)).map(Math.abs),
        );
        expectClose(among[i], wanted, { absolute: 2e-3 * peak });
      });
    }
  });

  it("has no step in the spectrum where two blocks of frequencies meet", async () => {
    const frequency_grid = { from: "330 nm", to: "500 nm", points: 140 };
    const more = { frequency_grid, absorption_agenda: ["absorption_coefficientInit"] };
    const ws = await limbScene({ zenith: 50, solar_spectrum: UNIT_SUN }, "20 km", more);
    await ws.spectral_radianceLimbMultipleScatter();
    const [a, b, c, d] = valuesOf(ws).subarray(126, 130);
    expect(Math.abs(a - 3 * b + 3 * c - d) / a).to.be.below(1e-5);
  });

  it("gives nothing for a view that misses the air, and the lit ground through a vacuum", async () => {
    const ws = await shells(RADIUS, [0, 50e3], [], { type: "lambertian", albedo: 0.5 });
    await ws.sunFromAngles({ zenith: 60 });
    const ray_path_observers = [10, 100, 180].map((zenith) => ({
      pos: [600e3, 0, 0],
      los: [zenith, 0],
    }));
    await ws.spectral_radianceLimbMultipleScatter({ ray_path_observers });
    expectClose(valuesOf(ws), [0, 0, 0.25 / Math.PI], { relative: 1e-12 });
  });

  it("bounds its error in twilight, for the views that are opaque in the shadow", async () => {
    const ground = { pos: [0, 0, 0], los: [85, 180] };
    for (const [sun, view, warns] of [
      [{ zenith: 90, azimuth: 20 }, "10 km", true],
      [{ zenith: 93, azimuth: 0 }, ground, true],
      [{ zenith: 93, azimuth: 20 }, "40 km", false],
      [{ zenith: 93, azimuth: 160 }, "10 km", false],
    ]) {
      const ws = await limbScene(sun, view === ground ? "10 km" : view, {
        frequency_grid: "320 nm",
        absorption_agenda: "uv_visible",
      });
      if (view === ground) ws.set("ray_path_observers", ground);
      await ws.spectral_radianceLimbMultipleScatter();
      const [got] = valuesOf(ws);
      const said = /off by up to about (\d+) %/.exec(ws.warnings.join())?.[1] / 100;
      await ws.spectral_radianceLimbMultipleScatter({ accuracy: 0.002 });
      const error = Math.abs(got / valuesOf(ws)[0] - 1);
      expect(said > 0).to.equal(warns);
      expect(error).to.be.within(...(warns ? [said / 4, said] : [0, 0.01]));
    }
  });

  it("says what it cannot do, or not to its accuracy", async () => {
    const dark = await limbScene({ zenith: 99, azimuth: 90 }, "40 km", {
      frequency_grid: "600 nm",
    });
    await dark.spectral_radianceLimbMultipleScatter();
    expect(dark.warnings.join()).to.match(/the sun is [89].* below the horizon/);

    const solve = async (layer, ground, zenith) => {
      const ws = await shells(RADIUS, [0, 2e3], [layer], ground);
      await ws.sunFromAngles({ zenith: 30 });
      await ws.spectral_radianceLimbMultipleScatter({
        ray_path_observers: { pos: [1e3, 0, 0], los: [zenith, 0] },
      });
      return ws.warnings.join();
    };
    const grey = { type: "lambertian", albedo: 0.2 };
    expect(await solve({ optical_depth: 0.1, phase: hg(0.5) }, grey, 90)).to.equal("");
    expect(await solve({ optical_depth: 0.1, phase: hg(0.93) }, grey, 90)).to.match(
      /too sharply forward/,
    );
    await expectRefusal(
      () => solve({ optical_depth: 90, phase: "rayleigh" }, grey, 90),
      /optical depth of 90/,
    );
    await expectRefusal(
      () => solve({ optical_depth: 0.1, phase: "rayleigh" }, { ...grey, type: "specular" }, 150),
      /meets a mirror/,
    );
    await expectRefusal(
      () => dark.spectral_radianceLimbMultipleScatter({ accuracy: 0.05 }),
      /accuracy/,
    );
    await dark.scattering_mediumInit({ altitude: [0, 1000] });
    await expectRefusal(
      () => dark.spectral_radianceLimbMultipleScatter(),
      /needs a spherical medium/,
    );
  });
});
