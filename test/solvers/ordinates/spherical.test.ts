import { expect } from "chai";
import fc from "fast-check";
import { tensor } from "../../../engine/math/arrays.js";
import { gaussLegendre } from "../../../engine/math/legendre.js";
import { expectClose, seeded } from "../../support/index.js";
import { between, DEGREE, hg, slabMedium, solveSlab, sunlitScene } from "../scenes.js";

const [RADIUS, MARS] = [6371e3, 3390e3];
const SPHERE = { ellipsoid: { equatorialRadius: RADIUS, polarRadius: RADIUS } };

describe("curved views in discrete ordinates", () => {
  const layers = (ssa, tau) => Array.from({ length: 100 }, () => ({ tau, ssa, phase: hg(0) }));
  const top = RADIUS + 100e3;
  const chord = (radius, cosine) =>
    Math.sqrt(top ** 2 - radius ** 2 * (1 - cosine ** 2)) - radius * cosine;

  it("cross the true length of each shell, also at the horizon", () => {
    const medium = slabMedium(layers(0, 1e-3), { ...SPHERE, sky: Float64Array.of(1) });
    const views = [0, -0.01, -0.5].map((cosine) => ({ altitude: 20e3, cosine, azimuth: 0 }));
    expectClose(
      solveSlab(medium, { views }).radiance,
      views.map(({ cosine }) => Math.exp(-1e-6 * chord(RADIUS + 20e3, -cosine))),
      { relative: 1e-7 },
    );
  });

  it("see the planet's shadow, in air that scatters once", () => {
    const [zenith, cosine] = [95, 0.2];
    const views = [0, Math.PI].map((azimuth) => ({ altitude: 0, cosine: -cosine, azimuth }));
    const { radiance } = solveSlab(slabMedium(layers(1, 1e-9), SPHERE), { zenith, views });
    const lit = views.map(({ azimuth }) => {
      // The point at a distance s is lit beyond the cylinder of the planet's shadow.
      const sun = [Math.sin(zenith * DEGREE), Math.cos(zenith * DEGREE)];
      const across = (s) =>
        (RADIUS + s * cosine) * sun[0] -
        s * Math.sqrt(1 - cosine ** 2) * Math.cos(azimuth) * sun[1];
      return Math.max(0, chord(RADIUS, cosine) - (RADIUS - across(0)) / (across(1) - across(0)));
    });
    expect(lit[0]).to.be.above(1.4 * lit[1]);
    // The edge of the shadow is good to a layer.
    expectClose(
      radiance,
      lit.map((length) => (1e-12 * length) / (4 * Math.PI)),
      { relative: 0.02 },
    );
  });

  it("warn when the sun's height along them matters", async () => {
    const warningsAt = async (zenith, los, pos = [0, 0, 0], radius = RADIUS) => {
      const ws = await sunlitScene({ sun: { zenith, azimuth: 0 } });
      await ws.surface_fieldFromRadii({ radius });
      ws.set("frequency_grid", "340 nm");
      ws.set("spectral_radiance_agenda", [
        "scattering_mediumFromAgenda",
        { spectral_radianceDiscreteOrdinates: { polarised: false } },
      ]);
      ws.set("ray_path_observers", { pos, los });
      await ws.spectral_radianceFromAgenda();
      return ws.warnings.join();
    };
    expect(await warningsAt(45, [89, 180])).to.equal("");
    expect(await warningsAt(89, [0, 0])).to.equal("");
    // The limb solver puts these errors at 6 to 7 %, and at 1 %.
    expect(await warningsAt(89, [80, 180])).to.match(
      /curvature.* zenith angle 80 by roughly [5-9] %.* Use /,
    );
    expect(await warningsAt(75, [80, 180], [0, 0, 0], MARS)).to.match(/roughly (0\.[6-9]|1) %/);
    expect(await warningsAt(80, [0, 0], [0, -15, 0])).to.match(/sun 5 deg below the horizon/);
  });
});

describe("diffuse light on a round planet, in discrete ordinates", () => {
  const planet = (radius) => ({ ellipsoid: { equatorialRadius: radius, polarRadius: radius } });
  const glowing = (levels, air, ground) => ({
    levels: tensor([levels, 1], new Float64Array(levels).fill(air)),
    surface: Float64Array.of(ground),
  });
  const clear = (count, tau) =>
    Array.from({ length: count }, () => ({ tau, ssa: 0, phase: hg(0) }));

  it("keeps a cavity at its temperature, with any streams and radius", () => {
    const scene = fc.record({
      radius: between(1e4, 1e7),
      streams: fc.constantFrom(2, 8, 40),
      polarised: fc.boolean(),
      ssa: between(0, 1),
    });
    const property = fc.property(scene, ({ radius, ssa, ...more }) => {
      const layers = [0.01, 1, 0.1].map((tau) => ({
        tau,
        ssa,
        phase: { type: "rayleigh", depolarization: 0 },
      }));
      const sources = { thermal: glowing(4, 1, 1), sky: Float64Array.of(1) };
      const { actinic, radiance } = solveSlab(
        slabMedium(layers, { ...planet(radius), ...sources }),
        {
          reflection: { type: "lambertian", albedo: 0.5 },
          views: [{ altitude: 3000, cosine: 0.3, azimuth: 0 }],
          ...more,
        },
      );
      expectClose(
        actinic,
        actinic.map(() => 4 * Math.PI),
        { relative: 1e-9 },
      );
      expectClose(radiance[0], 1, { relative: 1e-9 });
    });
    fc.assert(property, seeded(20));
  });

  for (const backend of ["js", "auto"]) {
    it(`sees the ground shrink with altitude (${backend})`, () => {
      const medium = slabMedium(clear(100, 0), { ...planet(RADIUS), thermal: glowing(101, 0, 1) });
      const { up, actinic } = solveSlab(medium, { backend });
      for (const km of [10, 50, 90]) {
        const area = (RADIUS / (RADIUS + 1000 * km)) ** 2;
        expectClose(up[km], Math.PI, { relative: 1e-12 });
        // A flat planet gives 2 pi, which at 50 km is 14 % more.
        expectClose(actinic[km], 2 * Math.PI * (1 - Math.sqrt(1 - area)), { relative: 0.015 });
      }
    });
  }

  it("lights the ground from a sky that ends at the horizon", () => {
    const { node, weight } = gaussLegendre(200);
    for (const radius of [RADIUS, MARS]) {
      const [height, depth] = [8000, 0.05];
      const skyAt = (mu) => {
        const path = Math.sqrt(height * (2 * radius + height) + (radius * mu) ** 2) - radius * mu;
        return -Math.expm1((-depth * path) / height);
      };
      const medium = slabMedium(clear(8, depth / 8), {
        ...planet(radius),
        thermal: glowing(9, 1, 0),
      });
      const { radiance } = solveSlab(medium, {
        reflection: { type: "lambertian", albedo: 1 },
        views: [{ altitude: 0, cosine: 1, azimuth: 0 }],
      });
      // Of the air's Planck radiance, so 0.04 K. A flat sky is 8e-4 too bright on Earth.
      const exact = node.reduce((sum, mu, i) => sum + 2 * mu * weight[i] * skyAt(mu), 0);
      expectClose(radiance[0], exact, { absolute: 1.5e-4 });
    }
  });

  it("has the sun's image spread by a round mirror", async () => {
    const ws = await sunlitScene({ sun: { zenith: 60, azimuth: 0 } });
    await ws.surface_fieldFromRadii({ radius: MARS });
    ws.set("frequency_grid", "2 um");
    ws.set("absorption_agenda", ["absorption_coefficientInit"]);
    ws.set("ray_path_observers", { pos: ["20 km", 0, 0], los: [0, 0] });
    await ws.scattering_mediumFromAtmosphere({ thermal: false });
    const seenOver = async (albedo) => {
      await ws.spectral_radianceDiscreteOrdinates({
        surface_reflection: { type: "specular", albedo },
      });
      return ws.get("spectral_radiance").data.data[0];
    };
    // Thin air at the height z = 26.5 km scatters the sun and its image alike. A convex mirror of
    // radius R dims a beam by (1 + 2 z / (R mu^2)) (1 + 2 z / R), to first order.
    const spread = 1 / ((1 + (8 * 26.5e3) / MARS) * (1 + (2 * 26.5e3) / MARS));
    expectClose((await seenOver(1)) / (await seenOver(0)) - 1, spread, { absolute: 0.01 });
  });
});
