import { expect } from "chai";
import fc from "fast-check";
import { Compute } from "../../../engine/compute/compute.js";
import { tensor } from "../../../engine/math/arrays.js";
import { linspace } from "../../../engine/math/grids.js";
import {
  cosineBetween,
  phaseMoments,
  phaseValues,
  verticalPlaneFactors,
} from "../../../methods/optics/index.js";
import { geometryOf } from "../../../methods/solvers/ordinates/geometry.js";
import { groundTables } from "../../../methods/solvers/ordinates/ground.js";
import { ordinatesInput } from "../../../methods/solvers/ordinates/input.js";
import { discreteOrdinates } from "../../../methods/solvers/ordinates/kernel/js.js";
import { layoutOf } from "../../../methods/solvers/ordinates/layers.js";
import { expectClose, seeded } from "../../support/index.js";
import { between, BLACK, DEGREE, hg, slabMedium, solveSlab } from "../scenes.js";

const RAYLEIGH = { type: "rayleigh", depolarization: 0 };
const SEA = { type: "fresnel", refractive_index: 5.4, imaginary_index: 2.85 };
const anyPhase = fc.oneof(between(-0.6, 0.9).map(hg), fc.constant(RAYLEIGH));
const layersWith = (ssa) =>
  fc.array(
    fc.record({ tau: fc.oneof(between(0, 3), fc.constantFrom(0, 1e-9, 40)), ssa, phase: anyPhase }),
    { minLength: 1, maxLength: 3 },
  );
const anyStreams = fc.constantFrom(2, 4, 6, 10);
const anyBackend = fc.constantFrom("js", "auto");
const polarised = true;

describe("polarised discrete ordinates", () => {
  it("gives the corrected tables of Coulson, Dave and Sekera", () => {
    // Natraj, Li and Yung (2009): depth 0.5, mu0 = 0.2, mu = 0.02, 30 degrees, irradiance pi. Their Q and U are turned round.
    const { radiance } = solveSlab(slabMedium([{ tau: 0.5, ssa: 1, phase: RAYLEIGH }]), {
      zenith: Math.acos(0.2) / DEGREE,
      streams: 64,
      polarised,
      views: [{ altitude: 1000, cosine: 0.02, azimuth: 30 * DEGREE }],
    });
    expectClose(
      radiance.map((value) => Math.PI * value),
      [0.3944496, 0.06485313, -0.04390364],
      { absolute: 2e-6 },
    );
  });

  it("conserves energy over a Fresnel ground", () => {
    const cases = [layersWith(fc.constant(1)), between(0, 89), anyStreams, anyBackend];
    const property = fc.property(...cases, (layers, zenith, streams, backend) => {
      const options = { zenith, reflection: SEA, streams, backend, polarised };
      const { direct, down, up } = solveSlab(slabMedium(layers), options);
      const net = up.map((value, i) => direct[i] + down[i] - value);
      expectClose(
        net,
        net.map(() => net[0]),
        { absolute: 1e-9 },
      );
    });
    fc.assert(property, seeded(60));
  });

  it("keeps a cavity over a Fresnel ground unpolarised at its Planck radiance", () => {
    const cases = [layersWith(between(0, 1)), between(-1, 1), anyStreams, anyBackend];
    const property = fc.property(...cases, (layers, cosine, streams, backend) => {
      const levels = tensor([layers.length + 1, 1], new Float64Array(layers.length + 1).fill(2));
      const sources = { thermal: { levels, surface: Float64Array.of(2) }, sky: Float64Array.of(2) };
      const views = [{ altitude: 300, cosine, azimuth: 1 }];
      const options = { reflection: SEA, streams, backend, views, polarised };
      expectClose(solveSlab(slabMedium(layers, sources), options).radiance, [2, 0, 0], {
        absolute: 1e-9,
      });
    });
    fc.assert(property, seeded(60));
  });

  it("is reciprocal in I over a Fresnel ground", () => {
    const cases = [
      layersWith(between(0, 1)),
      between(0, 85),
      between(0, 85),
      between(0, 6.3),
      anyStreams,
    ];
    const property = fc.property(...cases, (layers, first, second, azimuth, streams) => {
      const brf = (zenith, view) => {
        const views = [
          { altitude: 1000 * layers.length, cosine: Math.cos(view * DEGREE), azimuth },
        ];
        const options = { zenith, reflection: SEA, streams, views, polarised };
        return solveSlab(slabMedium(layers), options).radiance[0] / Math.cos(zenith * DEGREE);
      };
      expectClose(brf(first, second), brf(second, first), { relative: 1e-7, absolute: 1e-12 });
    });
    fc.assert(property, seeded(60));
  });

  it("sees only horizontal polarisation of the sky at Brewster's angle", () => {
    const medium = slabMedium([{ tau: 0, ssa: 0, phase: RAYLEIGH }], { sky: Float64Array.of(1) });
    const { radiance } = solveSlab(medium, {
      reflection: { type: "fresnel", refractive_index: 1.5, imaginary_index: 0 },
      views: [{ altitude: 1000, cosine: Math.cos(Math.atan(1.5)), azimuth: 0 }],
      polarised,
    });
    const horizontal = ((1.5 ** 2 - 1) / (1.5 ** 2 + 1)) ** 2;
    expectClose(radiance, [horizontal / 2, -horizontal / 2, 0], { absolute: 1e-14 });
  });

  it("sees a perfect mirror as the other half of a doubled slab, with U turned round", () => {
    const layer = { tau: 0.6, ssa: 0.9, phase: RAYLEIGH };
    const common = { zenith: 50, polarised };
    const view = (altitude, cosine) => ({ altitude, cosine, azimuth: 2 });
    const reflection = { type: "specular", albedo: 1 };
    const mirrored = solveSlab(slabMedium([layer]), {
      ...common,
      reflection,
      views: [view(1000, 0.5)],
    });
    const views = [view(2000, 0.5), view(0, -0.5)];
    const [i, q, u, ...through] = solveSlab(slabMedium([layer, layer]), {
      ...common,
      views,
    }).radiance;
    expectClose(mirrored.radiance, [i + through[0], q + through[1], u - through[2]], {
      relative: 1e-8,
    });
  });

  it("turns Q and U with the azimuth of a vertical view", () => {
    const views = [0, 0.4].map((azimuth) => ({ altitude: 1000, cosine: 1, azimuth }));
    const medium = slabMedium([{ tau: 1, ssa: 1, phase: RAYLEIGH }]);
    const [i, q, u, ...turned] = solveSlab(medium, { zenith: 60, views, polarised }).radiance;
    expect(q).to.be.below(-0.2 * i);
    expectClose([u, ...turned], [0, i, q * Math.cos(0.8), q * Math.sin(0.8)], { absolute: 1e-14 });
  });

  for (const backend of ["js", "auto"]) {
    it(`takes a polarising ground as it does a thin sheet of air on a black one (${backend})`, () => {
      const sheet = 1e-7;
      const air = { tau: 0.4, ssa: 1, phase: RAYLEIGH };
      const views = [
        { altitude: 2000, cosine: 0.6, azimuth: 1 },
        { altitude: 1000, cosine: -0.4, azimuth: 4 },
      ];
      const radiance = (tau) =>
        solveSlab(slabMedium([{ ...air, tau }, air]), { zenith: 50, streams: 8, views, polarised })
          .radiance;
      const [bare, covered] = [radiance(0), radiance(sheet)];
      const matrix = (incoming, outgoing, azimuth) => {
        const angles = [-incoming, outgoing, azimuth + Math.PI];
        const elements = phaseValues(RAYLEIGH, Float64Array.of(5e14), 6)(cosineBetween(...angles));
        return verticalPlaneFactors(...angles).map(
          (factors) =>
            factors.reduce((sum, x, e) => sum + x * elements[e], 0) / (4 * incoming * outgoing),
        );
      };
      const diffuse = {
        scale: Float64Array.of(sheet),
        shapes: [(...angles) => matrix(...angles)[0]],
        matrices: [matrix],
      };
      const medium = slabMedium([{ ...air, tau: 0 }, air]);
      const beam = { zenith: 50, irradiance: Float64Array.of(1) };
      const problem = { medium, reflection: BLACK, beam, streams: 8, polarised };
      const layout = layoutOf(problem);
      const geometry = geometryOf(problem, layout.altitude, views);
      const reflected = new Compute({ backend }).run(discreteOrdinates, {
        ...ordinatesInput(problem, layout, geometry, { start: 0, count: 1 }),
        ...groundTables([[{ weight: 1, diffuse, hasAzimuth: true }]], geometry, false),
      }).radiance;
      const gain = (values) => values.map((value, i) => (value - bare[i]) / sheet);
      expectClose(gain(reflected), gain(covered), { relative: 1e-4 });
    });
  }

  it("expands a table and a spectral mix as it does the matrix that they sample", () => {
    const frequency = Float64Array.of(1, 1.25);
    const air = { type: "rayleigh", depolarization: 0.03 };
    const angle = linspace(0, 180, 721);
    const [f11, f12, f22, f33] = [0, 1, 2, 3].map((e) =>
      angle.map(
        (degrees) => phaseValues(air, Float64Array.of(1), 6)(Math.cos(degrees * DEGREE))[e],
      ),
    );
    const table = { type: "tabulated", angle, f11, f12, f22, f33 };
    const mix = { type: "spectral", frequency: Float64Array.of(1, 2), phases: [air, table] };
    for (const phase of [table, mix]) {
      expectClose(phaseMoments(phase, 6, frequency, 4), phaseMoments(air, 6, frequency, 4), {
        absolute: 1e-5,
      });
      expectClose(phaseValues(phase, frequency, 4)(0.3), phaseValues(air, frequency, 4)(0.3), {
        absolute: 1e-5,
      });
    }
  });
});
