import path from "node:path";
import { expect } from "chai";
import fc from "fast-check";
import { series } from "../../engine/io/dataset.js";
import { encodeNetcdf } from "../../engine/io/netcdf.js";
import {
  expectClose,
  expectRefusal,
  folderWith,
  quietWorkspace,
  seeded,
  within,
} from "../support/index.js";
import { down, kelvin, NOTHING, scene, seen, UP } from "./support.js";

const GHZ = (...values) => ({ values, unit: "GHz" });

/** The extinction and scattering (1/m) of all constituents, by frequency, in air of one temperature. */
async function opticsOf(steps, frequency_grid, temperature = 270) {
  const ws = quietWorkspace();
  await ws.atmospheric_fieldFromProfiles({
    altitude: [0, "100 m"],
    pressure: [1e5, 9.9e4],
    temperature,
  });
  await ws.run([
    { set: { frequency_grid, absorption_agenda: NOTHING, scattering_geometry: "plane_parallel" } },
    ...steps,
  ]);
  await ws.scattering_mediumFromAtmosphere({ rayleigh: [], thermal: false });
  const { components, frequency } = ws.get("scattering_medium");
  const [extinction, scattering] = ["extinction", "scattering"].map((part) =>
    frequency.map((_, f) => components.reduce((sum, one) => sum + one[part].get(0, f), 0)),
  );
  return { extinction, scattering, warnings: ws.warnings.join("\n") };
}

const add = (type, water_content, more = {}) => ({
  constituentsAddHydrometeors: { name: "it", type, water_content, ...more },
});

describe("permittivities", () => {
  it("are those of pyrtlib, SMRT and FASTEM at 1.4 GHz", async () => {
    const ws = quietWorkspace();
    for (const [model, given, real, imaginary] of [
      ["water_turner_2016", { temperature: 238.15 }, 60.2599235, 47.2865029],
      ["sea_klein_swift_1977", { temperature: 273.15, salinity: 35 }, 76.225686, 48.0069235],
      ["sea_liu_2011", { temperature: 272.15, salinity: "35 psu" }, 77.6200603, 46.974247],
      ["ice_maetzler_2006", { temperature: 190 }, 3.1127335, 4.11181605e-5],
    ]) {
      await ws.permittivityFromModel({ frequency_grid: "1.4 GHz", model, ...given });
      const got = ws.json("permittivity");
      expectClose([got.real[0][0], got.imaginary[0][0]], [real, imaginary], { relative: 1e-7 });
    }
    expect(ws.warnings).to.deep.equal([]);
  });

  it("want a salinity for the sea alone, and say where they end", async () => {
    const ws = quietWorkspace();
    const compute = (given) =>
      ws.permittivityFromModel({ frequency_grid: "37 GHz", temperature: 280, ...given });
    await expectRefusal(() => compute({ model: "sea_liu_2011" }), /needs a salinity/);
    await expectRefusal(
      () => compute({ model: "ice_maetzler_2006", salinity: 5 }),
      /takes no salinity/,
    );
    await compute({ model: "sea_klein_swift_1977", salinity: 35 });
    await compute({ model: "ice_maetzler_2006" });
    expect(ws.warnings.join("\n")).to.match(/klein.* 37 GHz\n.*ice_maetzler.* 280 K/);
  });
});

describe("hydrometeors", () => {
  it("absorb as pyrtlib's drops and SMRT's ice do, if small", async () => {
    const small = { optics: "small" };
    const liquid = await opticsOf([add("cloud_liquid", 1e-4)], GHZ(1.4, 10.65), 248.15);
    expectClose(liquid.extinction, [0.00116678534e-4, 0.0581253523e-4], { relative: 3e-4 });
    const ice = await opticsOf([add("cloud_ice", 1e-4, small)], GHZ(1.4, 10.65), 255);
    expectClose(ice.extinction, [1.93155295e-10, 5.74760131e-9], { relative: 3e-5 });
    expect(liquid.warnings + ice.warnings).to.equal("");
  });

  it("absorb alike on a dense grid, which is interpolated, and at single frequencies", async () => {
    const dense = Array.from({ length: 2000 }, (_, i) => 1 + (999 * i) / 1999);
    const few = (values) => values.filter((_, i) => i < 5 || i % 97 === 0 || i > 1997);
    for (const [type, temperature] of [
      ["cloud_liquid", 250],
      ["cloud_liquid", 300],
      ["cloud_ice", 230],
    ]) {
      const steps = [add(type, 1e-4, { optics: "small" })];
      const all = await opticsOf(steps, GHZ(...dense), temperature);
      const single = await opticsOf(steps, GHZ(...few(dense)), temperature);
      expectClose(few(all.extinction), single.extinction, { relative: 1e-6 });
    }
  });

  it("meet Mie theory as they shrink, and say when they are not small", async () => {
    const [grid, tiny] = [GHZ(23.8, 89, 183), { effective_radius: "0.5 um" }];
    for (const type of ["cloud_liquid", "graupel"]) {
      const [small, mie] = [
        await opticsOf([add(type, 1e-4, { ...tiny, optics: "small" })], grid),
        await opticsOf([add(type, 1e-4, { ...tiny, optics: "mie" })], grid),
      ];
      expectClose(small.extinction, mie.extinction, { relative: 2e-4 });
    }
    expect((await opticsOf([add("rain", 1e-4, { optics: "small" })], grid)).warnings).to.match(
      /not small/,
    );
    expect((await opticsOf([add("cloud_liquid", 1e-4)], "10 um")).warnings).to.match(/not small/);
  });

  it("absorb by their ice alone, however much air small spheres hold", async () => {
    const [solid, soft] = [
      await opticsOf([add("cloud_ice", 1e-4, { optics: "small" })], GHZ(37)),
      await opticsOf(
        [add("cloud_ice", 1e-4, { optics: "small", refractive_index: { ice_density: 80 } })],
        GHZ(37),
      ),
    ];
    expectClose(soft.extinction, solid.extinction, { relative: 1e-9 });
  });

  it("follow Marshall and Palmer's sizes to 1 %, at any content", async () => {
    const kinds = [
      ["rain", "water", 1000, 8e6],
      ["snow", { ice_density: 100 }, 100, 3e6],
    ];
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...kinds),
        within(-5.5, -2.7),
        async ([type, refractive_index, density, intercept], power) => {
          const content = 10 ** power;
          const slope = ((Math.PI * density * intercept) / content) ** 0.25;
          const size_distribution = { type: "exponential", mean_radius: 0.5 / slope };
          const exact = {
            name: "it",
            size_distribution,
            refractive_index,
            number_density: intercept / slope,
          };
          const [got, want] = [
            await opticsOf([add(type, content)], GHZ(19, 165)),
            await opticsOf([{ constituentsAddMie: exact }], GHZ(19, 165)),
          ];
          for (const part of ["extinction", "scattering"])
            expectClose(got[part], want[part], { relative: 0.01 });
        },
      ),
      seeded(8),
    );
  });

  for (const [solver, type, altitude] of [
    ["emission", "cloud_liquid", [1e3, 2e3, 3e3]],
    ["discrete_ordinates", "rain", [0, 1e3, 2e3]],
    ["discrete_ordinates", "graupel", [3e3, 4e3, 5e3]],
  ]) {
    it(`have the Jacobians of differences: ${type} in ${solver}`, async () => {
      const content = [2e-4, 4e-4, 1e-4];
      const cloudy = async (wetter, warmer, jacobian_targets = []) => {
        const ws = await scene({
          frequency_grid: GHZ(37, 89),
          ray_path_observers: down(140),
          jacobian_targets,
        });
        const field = ws.get("atmospheric_field");
        ws.set("atmospheric_field", {
          ...field,
          temperature: field.temperature.with(1, field.temperature[1] + warmer),
        });
        ws.set("surface_reflection", { type: "specular", albedo: 0.5 });
        await ws.constituentsAddHydrometeors({
          name: "it",
          type,
          altitude,
          water_content: content.with(1, content[1] + wetter),
        });
        return { ws, radiance: await seen(ws, solver, "rayleigh_jeans_temperature") };
      };
      const { data } = (await cloudy(0, 0, ["it", "temperature"])).ws.get(
        "spectral_radiance_jacobian",
      );
      for (const [column, wetter, warmer] of [
        [1, 1e-9, 0],
        [4, 0, 1e-3],
      ]) {
        const [above, below] = [await cloudy(wetter, warmer), await cloudy(-wetter, -warmer)];
        const want = above.radiance.map(
          (value, f) => (value - below.radiance[f]) / (2 * (wetter + warmer)),
        );
        expectClose(
          [0, 1].map((f) => data.get(0, f, 0, column)),
          want,
          { relative: 1e-3 },
        );
      }
    });
  }

  it("are the same cloud to emission and discrete ordinates, and emission says what rain it leaves out", async () => {
    const ws = await scene({ surface_reflection: { type: "specular", albedo: 0.5 } });
    const [clear] = await kelvin(ws);
    await ws.constituentsAddHydrometeors({
      name: "cloud",
      type: "cloud_liquid",
      altitude: [1e3, 2e3],
      water_path: "200 g/m2",
    });
    const [cloudy] = await kelvin(ws);
    expect(cloudy - clear).to.be.within(7, 11);
    expectClose(await kelvin(ws, "discrete_ordinates"), [cloudy], { absolute: 0.02 });
    expect(ws.warnings).to.deep.equal([]);
    await ws.constituentsAddHydrometeors({
      name: "rain",
      type: "rain",
      altitude: [0, 2e3],
      water_content: "0.2 g/m3",
    });
    await kelvin(ws);
    expect(ws.warnings.join()).to.match(/leaves out the scattering by rain.*DiscreteOrdinates/);
  });

  it("refuse an amount that is lacking or cannot be placed, and doubt a bare or melting one", async () => {
    const ws = quietWorkspace();
    const cloud = (given) =>
      ws.constituentsAddHydrometeors({ name: "it", type: "cloud_liquid", ...given });
    await expectRefusal(() => cloud({}), /give water_content, water_path or both/);
    await expectRefusal(() => cloud({ water_path: 0.1 }), /water_path needs altitude/);
    await cloud({ water_content: 0.3 });
    await cloud({ water_path: 100, altitude: ["1 km", "2 km"] });
    expect(ws.warnings.join("\n")).to.match(/Did you mean 0.3 g\/m3.*\n.*Did you mean 100 g\/m2/);
    expect((await opticsOf([add("snow", 1e-5)], GHZ(19), 285)).warnings).to.match(
      /taken as dry ice/,
    );
    expect((await opticsOf([add("cloud_liquid", 1e-5)], GHZ(19), 240)).warnings).to.match(
      /known from 248 K/,
    );
  });
});

describe("a water path as a target", () => {
  const LAYER = { name: "cloud", type: "cloud_liquid", altitude: ["1 km", "1.5 km", "3 km"] };
  async function retrieved(truth, first, target = {}) {
    const ws = await scene({ ray_path_observers: UP, measurement_quantity: "planck_temperature" });
    await ws.measurement_sensorInit({ frequency_grid: GHZ(31.4, 90) });
    await ws.constituentsAddHydrometeors({ ...LAYER, ...truth });
    await ws.measurement_vectorFromSensor();
    await ws.measurement_covarianceDiagonal({ sigma: 0.2 });
    await ws.constituentsAddHydrometeors({ constituents: [], ...LAYER, ...first });
    await ws.retrieval_targetsAddWaterPath({ name: "cloud", sigma: "5 kg/m2", ...target });
    await ws.retrievalRodgers();
    expect(ws.warnings).to.deep.equal([]);
    return ws.get("retrieval").targets[0];
  }

  it("scales the cloud's profile to the truth, with the error that differences give", async () => {
    const water_content = [0, 3e-4, 0];
    const given = [{ water_content }, { water_content, water_path: "20 g/m2" }];
    const [analytic, differenced] = [
      await retrieved(...given),
      await retrieved(...given, { step: "0.1 g/m2" }),
    ];
    expect(analytic.name).to.equal("cloud_water_path");
    expectClose(analytic.value, [0.3], { relative: 1e-4 });
    expectClose(analytic.error, differenced.error, { relative: 1e-4 });
  });

  it("fills an empty layer evenly, and stops at no cloud", async () => {
    expectClose((await retrieved({ water_path: 0.08 }, { water_path: 0 })).value, [0.08], {
      relative: 1e-4,
    });
    expectClose((await retrieved({ water_path: 0 }, { water_path: 0.1 })).value, [0], {
      absolute: 1e-5,
    });
  });

  it("names a cloud that is not there", async () => {
    const ws = await scene();
    await ws.constituentsAddHydrometeors({ ...LAYER, water_path: 0.1 });
    await expectRefusal(
      () => ws.retrieval_targetsAddWaterPath({ name: "clod" }),
      /no constituent clod/,
    );
  });
});

describe("a constituent's altitudes", () => {
  it("may count from the lowest level", async () => {
    const through = async (placed) => {
      const ws = await scene({}, { surface: { temperature: 290, altitude: 2e3 } });
      await ws.atmospheric_fieldRegrid({ altitude: [2e3, 5e3, 20e3] });
      await ws.constituentsAddHydrometeors({
        name: "it",
        type: "cloud_liquid",
        water_path: 0.5,
        ...placed,
      });
      return kelvin(ws);
    };
    const [relative, absolute] = [
      await through({ altitude: [500, 1500], above_lowest_level: true }),
      await through({ altitude: [2500, 3500] }),
    ];
    expectClose(relative, absolute, { relative: 1e-14 });
  });
});

describe("a file's cloud fields", () => {
  const fileOf = (name, content) => path.join(folderWith({ [name]: content }), name);
  const cloudsIn = (ws) =>
    Object.fromEntries(
      ws
        .get("constituents")
        .map(({ given }) => [given.name, [[...given.altitude], [...given.water_content]]]),
    );
  const TABLE = `altitude [km],pressure [hPa],temperature [K],H2O [ppmv],LWC [g/m3],rain [g/kg],snow [g/m3]
4,600,260,,0,0,0
3,700,265,0,0,0,0
2,800,270,0,0,0,0
1,900,275,0,0.25,,0
0,1000,280,0,0,0.1,0
-0.1,1012,281,,0,0.5,0
`;

  it("come from a table by volume or by mass, on the levels that the atmosphere keeps", async () => {
    const [ws, file] = [quietWorkspace(), fileOf("air.csv", TABLE)];
    await ws.atmospheric_fieldReadWithClouds({ file });
    await ws.atmospheric_fieldReadWithClouds({ file });
    const { cloud_liquid, rain, ...others } = cloudsIn(ws);
    expect([cloud_liquid, others]).to.deep.equal([
      [
        [0, 1e3, 2e3],
        [0, 2.5e-4, 0],
      ],
      {},
    ]);
    expectClose(rain.flat(), [0, 1e3, (1e-4 * 1e5) / (287.05 * 280), 0], { relative: 1e-4 });
    expect(ws.warnings.join("\n"))
      .to.match(/rain \[g\/kg\] is missing in 1 level, from line 5/)
      .and.not.match(/left out/);
    ws.set("frequency_grid", "37 GHz");
    ws.set("absorption_agenda", NOTHING);
    await ws.scattering_mediumFromAtmosphere({ scattering_geometry: "plane_parallel" });
    expect(ws.get("scattering_medium").components.map(({ name }) => name)).to.include.members([
      "cloud_liquid",
      "rain",
    ]);
  });

  it("are named by the reader that leaves them out", async () => {
    const ws = quietWorkspace();
    await ws.atmospheric_fieldRead({ file: fileOf("air.csv", TABLE) });
    expect(ws.warnings.join()).to.match(
      /the clouds are left out: LWC .*atmospheric_fieldReadWithClouds/,
    );
  });

  it("come from a model's NetCDF, but not from a saturation humidity named as snow", async () => {
    const on = (values, unit, description) =>
      series("level", Float64Array.from(values), unit, description);
    const variables = {
      level: on([700, 850, 1000], "hPa"),
      t: on([270, 280, 290], "K"),
      clwc: on([0, 2e-4, 0], "kg kg**-1", "Specific cloud liquid water content"),
      qs: on([4e-3, 7e-3, 1e-2], "kg/kg", "Saturation specific humidity"),
    };
    const ws = quietWorkspace();
    await ws.atmospheric_fieldReadWithClouds({
      file: fileOf("model.nc", await encodeNetcdf({ variables })),
      lowest_altitude: 0,
    });
    expect(Object.keys(cloudsIn(ws))).to.deep.equal(["cloud_liquid"]);
    expectClose(cloudsIn(ws).cloud_liquid[1], [0, (2e-4 * 85e3) / (287.05 * 280), 0], {
      relative: 1e-4,
    });
  });

  it("must be there, with a unit of mass", async () => {
    const read = (text) =>
      quietWorkspace().atmospheric_fieldReadWithClouds({ file: fileOf("air.csv", text) });
    await expectRefusal(() => read(TABLE.replace(/LWC.*/, "a,b,c")), /has no cloud fields/);
    await expectRefusal(
      () => read(TABLE.replace("g/kg", "mm/h")),
      /rain \[mm\/h\] needs a unit of mass/,
    );
    await expectRefusal(() => read(TABLE.replace("0.25", "-0.25")), /must be at least 0/);
  });
});
