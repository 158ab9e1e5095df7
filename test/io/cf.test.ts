import { readFileSync } from "node:fs";
import { expect } from "chai";
import { series } from "../../engine/io/dataset.js";
import { decodeNetcdf, encodeNetcdf } from "../../engine/io/netcdf.js";
import { inCfTerms } from "../../engine/io/netcdf/cf.js";
import { variables as v } from "../../index.js";
import { tensor } from "../../engine/math/arrays.js";
import { folderWith, quietWorkspace } from "../support/index.js";

describe("CF output", () => {
  it("names radiances, and gives a Jacobian the radiance's coordinates", async () => {
    const ws = quietWorkspace({ outputDirectory: folderWith() });
    const written = async (quantity, variables) => {
      await ws.run(["spectral_radianceFromAgenda", { spectral_radianceConvert: { quantity } }]);
      await ws.WriteNetCDF({ variables, file: "a.nc" });
      return (await decodeNetcdf(readFileSync(ws.files.locateOutput("a.nc")), "a.nc")).variables;
    };
    await ws.run([
      { atmospheric_fieldStandard: { name: "tropical" } },
      { surface_fieldEllipsoid: { temperature: 290 } },
      {
        set: {
          frequency_grid: [22e9, 31e9],
          absorption_agenda: "pwr98",
          ray_path_observer_agenda: "geometric",
          jacobian_targets: ["temperature"],
        },
      },
      { ray_path_observersZenithAngle: { pos: [0, 0, 0], zenith: [0, 30, 60] } },
    ]);
    const alone = await written("radiance", ["spectral_radiance_jacobian"]);
    expect([...alone.frequency.data, ...alone.ray_zenith_angle.data]).to.eql([
      22e9, 31e9, 0, 30, 60,
    ]);
    for (const [quantity, name] of [
      ["planck_temperature", "brightness_temperature"],
      ["radiance_per_wavelength", "downwelling_radiance_per_unit_wavelength_in_air"],
      ["rayleigh_jeans_temperature", undefined],
    ]) {
      const both = await written(quantity, ["spectral_radiance", "spectral_radiance_jacobian"]);
      expect(both.spectral_radiance.attributes.standard_name).to.equal(name);
      expect(both.spectral_radiance_jacobian_temperature.dimensions.slice(0, 3)).to.eql(
        both.spectral_radiance.dimensions,
      );
    }
  });

  it("names band fluxes only if they are of sunlight or of heat alone", () => {
    const nameOf = (micrometres, beam) => {
      const [edges, flux] = [
        Float64Array.from(micrometres, (um) => 2.99792458e14 / um),
        (x) => tensor([1, 1], Float64Array.of(x)),
      ];
      const value = {
        altitude: Float64Array.of(0),
        edges,
        direct: flux(beam),
        down: flux(1),
        up: flux(1),
      };
      return v.BandFlux.toDataset(value, { name: "f" }).f_up.attributes?.standard_name;
    };
    expect([nameOf([4, 0.3], 1), nameOf([100, 4], 0), nameOf([100, 0.3], 1)]).to.eql([
      "upwelling_shortwave_flux_in_air",
      "upwelling_longwave_flux_in_air",
      undefined,
    ]);
  });

  it("names no flux that is per area of the ground, and says what it is", () => {
    const one = tensor([1, 1], Float64Array.of(1));
    const flux = {
      altitude: Float64Array.of(1e4),
      edges: Float64Array.of(1e14, 1e15),
      direct: one,
      down: one,
      up: one,
    };
    const partsOf = (isPerLevel) => {
      const arrays = v.BandFlux.toDataset(
        { ...flux, levelArea: Float64Array.of(1.003), isPerLevel },
        { name: "f" },
      );
      return ["direct", "down", "up", "net_up"].map((part) => arrays[`f_${part}`]);
    };
    const named = (parts) => parts.map(({ attributes }) => Boolean(attributes?.standard_name));
    expect(named(partsOf(true))).to.eql([true, true, true, true]);
    expect(named(partsOf(false))).to.eql([true, false, false, false]);
    for (const { description } of partsOf(false).slice(1))
      expect(description).to.include("per area of the ground");
  });

  it("counts photons, and reads them back unless the unit has changed since", async () => {
    const { a } = inCfTerms({ a: series("x", Float64Array.of(1), "photon/(cm2 s)") });
    expect(a.unit).to.equal("count/(cm2 s)");
    const bytes = await encodeNetcdf({ variables: { a, b: { ...a, unit: "count/(m2 s)" } } });
    const { variables } = await decodeNetcdf(bytes, "a.nc");
    expect([variables.a.unit, variables.b.unit]).to.eql(["photon/(cm2 s)", "count/(m2 s)"]);
  });
});
