import { expect } from "chai";
import fc from "fast-check";
import { sumOf } from "../../../engine/math/arrays.js";
import { heldValueAt } from "../../../engine/math/interpolation.js";
import { expectClose, seeded, within } from "../../support/index.js";
import { microwaveScene } from "../../support/scenes.js";
import { emit } from "./scene.js";

const worst = (got, want) =>
  got.reduce((most, value, i) => Math.max(most, Math.abs(value - want[i])), 0);

describe("cell schemes", () => {
  const view = { pos: [8e5, 0, 0], los: [150, 0] };

  it("converge at fourth order, or at second with a simpler source or extinction", async () => {
    const ws = await microwaveScene();
    const want = await emit(ws, view, { spacing: 10 });
    const schemes = [
      [{}, 16],
      [{ source_order: 0 }, 4],
      [{ extinction: "linear" }, 4],
      [{ extinction: "constant" }, 4],
    ];
    for (const [scheme, gain] of schemes) {
      const coarse = worst(await emit(ws, view, { ...scheme, spacing: 125 }), want);
      const fine = worst(await emit(ws, view, { ...scheme, spacing: 62.5 }), want);
      expectClose(coarse / fine, gain, { relative: 0.15 });
    }
  });

  it("see as deep into a cloud's soft edge as the closed form has it, from either side", async () => {
    const ws = await microwaveScene();
    ws.set("frequency_grid", 1e10);
    const { altitude, temperature } = ws.get("atmospheric_field");
    const at = (z) => heldValueAt(altitude, temperature, z);
    for (const [edge, inward, observer] of [
      [6000, -1, { pos: [8e5, 0, 0], los: [180, 0] }],
      [4000, 1, { pos: [0, 0, 0], los: [0, 0] }],
    ]) {
      // The optical depth is `depth` times the squared distance from the edge, in km.
      for (const depth of [20, 50, 400, 10000]) {
        const table = {
          altitude: [0, 4000, 5000, 6000, altitude.at(-1)],
          frequency: [1e9, 1e11],
          coefficient: [0, 0, depth / 500, 0, 0].map((k) => [k, k]),
        };
        ws.set("absorption_agenda", [
          "absorption_coefficientInit",
          { absorption_coefficientAddValues: table },
        ]);
        const [got] = await emit(ws, observer);
        expect(got).to.be.closeTo(at(edge + inward * 500 * Math.sqrt(Math.PI / depth)), 0.03);
      }
    }
  });

  it("resolve a thin soft edge against the dark sky, and so do the levels of a medium", async () => {
    const ws = await microwaveScene();
    const table = {
      altitude: [0, 2000, 2100, 2700, ws.get("atmospheric_field").altitude.at(-1)],
      frequency: [1e13, 1e14],
      coefficient: [0, 0, 1e-4, 0, 0].map((k) => [k, k]),
    };
    ws.set("frequency_grid", "10 um");
    ws.set("absorption_agenda", [
      "absorption_coefficientInit",
      { absorption_coefficientAddValues: table },
    ]);
    for (const altitude of [2450, 2520, 2600]) {
      const observer = { pos: [altitude, 0, 0], los: [84, 0] };
      const [want] = await emit(ws, observer, { spacing: 2 });
      expect((await emit(ws, observer))[0]).to.be.closeTo(want, 0.02);
      await ws.scattering_mediumFromAtmosphere({ rayleigh: [] });
      await ws.spectral_radianceDiscreteOrdinates({ ray_path_observers: observer });
      await ws.spectral_radianceConvert({ quantity: "planck_temperature" });
      expect(ws.get("spectral_radiance").data.data[0]).to.be.closeTo(want, 0.04);
    }
  });

  it("gain accuracy from splitting by optical depth or by extinction ratio", async () => {
    const ws = await microwaveScene();
    const want = await emit(ws, view, { spacing: 10 });
    const cases = [
      [{ source_order: 0 }, { max_cell_optical_depth: 0.001 }],
      [{ extinction: "constant" }, { min_extinction_ratio: 0.995 }],
    ];
    for (const [scheme, limit] of cases) {
      const whole = worst(await emit(ws, view, { ...scheme, spacing: 125 }), want);
      const split = worst(await emit(ws, view, { ...scheme, ...limit, spacing: 125 }), want);
      expect(split).to.be.below(whole / 20);
    }
  });
});

describe("the cells of a limb ray", () => {
  /** The radiances, and the cells that the kernel got. */
  async function limb(ws, tangent_altitude, max_step = 2e4) {
    const run = ws.compute.run.bind(ws.compute);
    let cells;
    ws.compute.run = (kernel, input) => {
      if (kernel.name === "emissionTransfer") cells = input;
      return run(kernel, input);
    };
    await ws.ray_path_observersTangentAltitude({ pos: [6e5, 0, 0], tangent_altitude });
    await ws.run([{ ray_pathsGeometric: { max_step } }, "spectral_radianceEmission"]);
    delete ws.compute.run;
    const twins = cells.cellTwin.filter((twin, cell) => twin !== cell).length;
    return { radiance: ws.get("spectral_radiance").data.data, length: cells.cellLength, twins };
  }

  it("are at most a step long, and add up to the chord", async () => {
    const ws = await microwaveScene({ cache: false });
    await ws.surface_fieldFromRadii({ radius: 6.4e6 });
    await fc.assert(
      fc.asyncProperty(within(1e3, 1e5), within(3e3, 5e4), async (tangent, step) => {
        const { length } = await limb(ws, tangent, step);
        expect(Math.max(...length)).to.be.at.most(step * (1 + 1e-6));
        const chord = 2 * Math.sqrt(6.52e6 ** 2 - (6.4e6 + tangent) ** 2);
        expectClose(sumOf(length), chord, { relative: 1e-8 });
      }),
      seeded(10),
    );
  });

  it("are twins over a sphere, and give what they give as single cells", async () => {
    const ws = await microwaveScene({ cache: false });
    await ws.surface_fieldFromRadii({ radius: 6.4e6 });
    const paired = await limb(ws, 12345);
    expect(paired.twins).to.be.above(0.9 * paired.length.length);
    // The same air in two dimensions has no twins.
    await ws.atmospheric_fieldAlongPlane({ angle: [-45, 45], azimuth: 0 });
    const single = await limb(ws, 12345);
    expect(single.twins).to.equal(0);
    expectClose(paired.radiance, single.radiance, { relative: 1e-8 });
  });
});

describe("blocks of frequencies", () => {
  it("give the numbers that each frequency gives alone", async () => {
    const steps = [];
    const ws = await microwaveScene({ onProgress: ({ done }) => steps.push(done) });
    ws.set("surface_optics_agenda", [
      { surface_opticsFresnel: { refractive_index: [7, 3], frequency: [2e10, 2e11] } },
    ]);
    ws.set("jacobian_targets", ["H2O", "pointing", "surface_temperature"]);
    const views = [
      { pos: [8e5, 0, 0], los: [130, 0] },
      { pos: [0, 0, 0], los: [30, 0] },
    ];
    const grid = Float64Array.from({ length: 500 }, (_, i) => 2e10 + 3e8 * i);
    const picked = [0, 300, 499];
    const run = async (frequency, kept) => {
      ws.set("frequency_grid", frequency);
      await emit(ws, views, { spacing: 25 });
      const arrays = [
        ws.json("spectral_radiance").data,
        ws.json("spectral_radiance_jacobian"),
        ws.json("optical_depth").data,
      ];
      return arrays.map((rays) => rays.map((spectrum) => kept.map((f) => spectrum[f])));
    };
    const whole = await run(grid, picked);
    expect(steps.length).to.be.above(2);
    expectClose(
      whole,
      await run(
        picked.map((f) => grid[f]),
        [0, 1, 2],
      ),
      { relative: 1e-7, absolute: 1e-7 },
    );
  });
});
