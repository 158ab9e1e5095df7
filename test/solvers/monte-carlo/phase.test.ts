import { sampleCosine } from "../../../methods/solvers/monte-carlo/sampling/phase.js";
import { phaseValues } from "../../../methods/optics/phase-matrix.js";
import { phasesOf } from "../../../methods/solvers/monte-carlo/tables/phases.js";
import { phaseFunctionSchema } from "../../../variables/index.js";
import { expectClose, expectRefusal } from "../../support/index.js";
import { hg } from "../scenes.js";
import { integral } from "./support.js";

const parse = (phase) => phaseFunctionSchema().parse(phase);
const tablesOf = (phase) =>
  phasesOf([{ name: "cloud", phase: parse(phase) }], 1, {
    warn() {},
    memo: (_, compute) => compute(),
  })(5e14);

describe("phase functions for photons", () => {
  const series = Array.from({ length: 200 }, (_, l) => 0.85 ** l);
  for (const [name, phase, moments] of [
    ["isotropic", "isotropic", [0, 0]],
    ["Henyey-Greenstein", hg(0.85), [0.85, 0.85 ** 2]],
    ["nearly isotropic Henyey-Greenstein", hg(1e-12), [0, 0]],
    ["Rayleigh", { type: "rayleigh", depolarization: 0.03 }, [0, 0.97 / (5 * 2.03)]],
    ["Legendre", { type: "legendre", moments: series }, [0.85, 0.85 ** 2]],
    // p = 4 cos in the forward hemisphere.
    ["tabulated", { type: "tabulated", angle: [0, 90, 180], f11: [1, 0, 0] }, [2 / 3, 1 / 4]],
  ]) {
    it(`samples the first two moments of the ${name} one without bias`, () => {
      const tables = tablesOf(phase);
      const mean = (f) => integral((u) => f(sampleCosine(tables, 0, u)), 100_000);
      expectClose([mean((x) => x), mean((x) => 1.5 * x * x - 0.5)], moments, { absolute: 1e-5 });
    });
  }

  it("sums Rayleigh's Greek coefficients to Rayleigh's matrix", () => {
    const [a1, a2, a4, b1] = [
      [1, 0, 0.5],
      [0, 0, 3],
      [0, 1.5, 0],
      [0, 0, -Math.sqrt(6) / 2],
    ];
    const [matrix, rayleigh] = [{ type: "greek", a1, a2, a4, b1 }, "rayleigh"].map((given) =>
      phaseValues(parse(given), Float64Array.of(1), 6),
    );
    for (const cosine of [-1, -0.4, 0.2, 1])
      expectClose(matrix(cosine), rayleigh(cosine), { absolute: 1e-14 });
  });

  it("refuses a series that goes negative", () =>
    expectRefusal(() => tablesOf({ type: "legendre", moments: [1, 0.9] }), /cloud is -.* degrees/));
});
