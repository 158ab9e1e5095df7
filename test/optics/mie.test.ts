import { expect } from "chai";
import fc from "fast-check";
import { rowOf } from "../../engine/math/arrays.js";
import { phaseValues } from "../../methods/optics/index.js";
import { materialOf } from "../../methods/optics/mie/materials.js";
import { expectClose, expectRefusal, quietWorkspace, seeded, within } from "../support/index.js";

/** At this wavelength a radius in um is the size parameter. */
const UNIT_WAVE = `${2 * Math.PI} um`;
const sphere = (size) => ({ type: "monodisperse", radius: `${size} um` });
const SULPHATE = { type: "log_normal", median_radius: "80 nm", geometric_sd: 1.6 };

async function opticsOf(size_distribution, refractive_index, more = {}) {
  const ws = quietWorkspace();
  await ws.particle_opticsMie({
    frequency_grid: UNIT_WAVE,
    size_distribution,
    refractive_index,
    ...more,
  });
  return { ...ws.get("particle_optics"), warnings: ws.warnings };
}

describe("Mie spheres", () => {
  it("are dipoles when small", async () => {
    const got = await opticsOf(sphere(1e-4), { real: 2, imaginary: 1 }, { angle: [0, 90] });
    // (m^2 - 1) / (m^2 + 2) is (26 + 12i) / 41.
    const [scattering, absorption] = [(8e-16 / 3) * (820 / 41 ** 2), 4e-4 * (12 / 41)];
    expectClose(got.scattering_cross_section[0] / got.area, scattering, { relative: 1e-7 });
    expectClose(got.extinction_cross_section[0] / got.area, absorption, { relative: 1e-7 });
    expectClose([...got.f11.data, ...got.f12.data], [1.5, 0.75, 0, -0.75], { absolute: 1e-7 });
    expectClose(got.b1.data[2], -Math.sqrt(6) / 2, { relative: 1e-7 });
    expectClose(got.lidar_ratio[0] * got.single_scattering_albedo[0], (8 * Math.PI) / 3, {
      relative: 1e-7,
    });
  });

  it("give Wiscombe's test values", async () => {
    for (const [size, real, imaginary, ...want] of [
      [100, 1.33, 1e-5, 2.101321, 2.096594, 0.868959],
      [1, 1.5, 1, 2.336321, 0.6634538, 0.192136],
      [1e4, 1.33, 1e-5, 2.004089, 1.723857, 0.90784],
    ]) {
      const got = await opticsOf(sphere(size), { real, imaginary }, { terms: 0 });
      const efficiencies = [got.extinction_cross_section, got.scattering_cross_section];
      expectClose([...efficiencies.map(([c]) => c / got.area), got.asymmetry[0]], want, {
        absolute: 1e-6,
      });
    }
  });

  it("keep polarised light pure, and have a Greek series that sums to their matrix", () => {
    const size = fc.oneof(within(1e-3, 60), fc.constantFrom(Math.PI, 2 * Math.PI));
    const angle = [0, 7, 60, 133, 180];
    const property = fc.asyncProperty(
      size,
      within(1.1, 5),
      within(0, 2),
      async (x, real, imaginary) => {
        const got = await opticsOf(sphere(x), { real, imaginary }, { angle });
        const series = ["a1", "a2", "a3", "a4", "b1", "b2"].map((key) => [key, rowOf(got[key], 0)]);
        const matrixAt = phaseValues(
          { type: "greek", ...Object.fromEntries(series) },
          Float64Array.of(1),
          6,
        );
        angle.forEach((degrees, i) => {
          const [f11, f12, f33, f34] = ["f11", "f12", "f33", "f34"].map((key) => got[key].data[i]);
          expectClose(Math.hypot(f12, f33, f34), f11, { relative: 1e-10 });
          const summed = matrixAt(Math.cos((degrees * Math.PI) / 180));
          expectClose(summed, [f11, f12, f11, f33, f34, f33], { absolute: 1e-9 * got.f11.data[0] });
        });
        expectClose([got.a1.data[0], got.a1.data[1] / 3], [1, got.asymmetry[0]], {
          absolute: 1e-10,
        });
        expect(got.single_scattering_albedo[0]).to.be.within(imaginary === 0 ? 1 : 0, 1);
      },
    );
    return fc.assert(property, seeded(25));
  });

  it("have the moments of each distribution's closed form", async () => {
    const s2 = Math.log(1.6) ** 2;
    for (const [distribution, radius, variance, area] of [
      [SULPHATE, 0.08 * Math.exp(2.5 * s2), Math.exp(s2) - 1, 0.08 ** 2 * Math.exp(2 * s2)],
      [
        { type: "gamma", effective_radius: "2 um", effective_variance: 0.45 },
        2,
        0.45,
        4 * 0.55 * 0.1,
      ],
      [{ type: "exponential", mean_radius: "1 um" }, 3, 1 / 3, 2],
      [{ type: "modified_gamma", alpha: 6, b: 1.5, gamma: 1 }, 6, 1 / 9, (7 * 8) / 1.5 ** 2],
      [
        { type: "tabulated", radius: ["1 um", "2 um"], number: [5, 5] },
        45 / 28,
        (31 * 7 * 16) / (15 * 225) - 1,
        7 / 3,
      ],
      [
        { type: "mixture", modes: [sphere(1), sphere(2)], shares: [3, 1] },
        11 / 7,
        (19 * 7) / 121 - 1,
        7 / 4,
      ],
    ]) {
      const got = await opticsOf(distribution, { real: 1.4, imaginary: 0.1 }, { terms: 0 });
      const moments = [
        1e6 * got.effective_radius,
        got.effective_variance,
        (1e12 * got.area) / Math.PI,
      ];
      expectClose(moments, [radius, variance, area], { relative: 1e-6 });
    }
  });

  it("sum a distribution as a plain sum over its spheres does", async () => {
    const radius = Array.from({ length: 400 }, (_, i) => 1 + (19 * (i + 0.5)) / 400);
    const shares = radius.map((r) => Math.exp(-r / 4));
    const cut = {
      type: "exponential",
      mean_radius: "4 um",
      min_radius: "1 um",
      max_radius: "20 um",
    };
    const index = { real: 1.5, imaginary: 0.02 };
    const got = await opticsOf(cut, index);
    const want = await opticsOf({ type: "mixture", modes: radius.map(sphere), shares }, index);
    for (const key of ["extinction_cross_section", "single_scattering_albedo", "asymmetry"])
      expectClose(got[key], want[key], { relative: 3e-5 });
    expectClose(got.f11.data, want.f11.data, { relative: 5e-4 });
  });

  it("meet their accuracy among the resonances of a cloud", async () => {
    // Deirmendjian's cloud C1 at 700 nm, by miepython on 48,000 radii.
    const cloud = { type: "modified_gamma", alpha: 6, b: 1.5, gamma: 1 };
    const got = await opticsOf(cloud, 1.33, { frequency_grid: "700 nm", terms: 0, angle: 0 });
    expectClose([1e12 * got.extinction_cross_section[0], got.asymmetry[0]], [168.2354, 0.848044], {
      relative: 1e-4,
    });
    expect(got.warnings).to.deep.equal([]);
  });

  it("know water in the infrared and, by temperature, in the microwave", async () => {
    const { indexAt } = materialOf("water");
    const permittivity = (...state) => {
      const { real, imaginary } = indexAt(...state);
      return [real ** 2 - imaginary ** 2, 2 * real * imaginary];
    };
    // pyrtlib's values of the same model.
    expectClose(permittivity(31.4e9, 258.15), [9.62732885, 13.4510276], { relative: 1e-7 });
    expectClose(permittivity(1.4e9, 273.15), [85.8935975, 12.6988702], { relative: 1e-7 });
    // Hale and Querry (1973) at 12 um.
    expectClose(Object.values(indexAt(299792458 / 12e-6, 0)), [1.111, 0.199], { relative: 0.03 });
    const drop = (more) => opticsOf(sphere(10), "water", { frequency_grid: "31 GHz", ...more });
    await expectRefusal(() => drop(), /needs a temperature/);
    expect((await drop({ temperature: 240 })).warnings.join()).to.match(/known from 248 K/);
  });

  it("interpolate a table of indices, and never extend it", async () => {
    const table = { frequency: [4e14, 2e14], real: [1.6, 1.4], imaginary: [1e-2, 1e-4] };
    const at = (index, frequency_grid) => opticsOf(SULPHATE, index, { frequency_grid, terms: 0 });
    const [got, want] = [await at(table, 3e14), await at({ real: 1.5, imaginary: 1e-3 }, 3e14)];
    expectClose(got.extinction_cross_section, want.extinction_cross_section, { relative: 1e-10 });
    await expectRefusal(
      () => at("sulphate", "60 um"),
      /covers 0.2 to 50 um, but is needed at 60 um/,
    );
  });

  it("have the infrared bands of sulphuric acid", () => {
    // Palmer and Williams (1975) at 300 K, by wavenumber in cm-1. Cold acid is about 5 % denser.
    for (const [wavenumber, real, imaginary] of [
      [540, 1.926, 0.299],
      [580, 1.741, 0.594],
      [900, 1.739, 0.463],
    ]) {
      const index = materialOf("sulphate").indexAt(wavenumber * 2.99792458e10, NaN);
      expect(index.real / real).to.be.within(1, 1.05);
      expect(index.imaginary / imaginary).to.be.within(1, 1.15);
    }
  });

  it("refuse what would give a plausible wrong number", async () => {
    for (const [distribution, index, pattern] of [
      [{ type: "monodisperse", radius: 10 }, 1.5, /bare number is in metres/],
      [{ ...SULPHATE, median_radius: 0.08 }, 1.5, /size parameter of/],
      [{ ...SULPHATE, geometric_sd: 0.47 }, 1.5, /geometric_sd/],
      [{ ...SULPHATE, min_radius: "2 um", max_radius: "1 um" }, 1.5, /above min_radius/],
      [{ type: "modified_gamma", alpha: -2, b: 1, gamma: 1 }, 1.5, /cannot be counted/],
      [{ type: "mixture", modes: [SULPHATE], shares: [1, 1] }, 1.5, /2 values for 1 modes/],
      [SULPHATE, { real: 1.5, imaginary: -0.01 }, /imaginary/],
      [SULPHATE, { real: [1.5, 1.4] }, /frequency has none/],
      [SULPHATE, "sulfate", /sulphate/],
      [SULPHATE, 1, /empty space/],
    ])
      await expectRefusal(() => opticsOf(distribution, index), pattern);
  });
});
