import { expect } from "chai";
import fc from "fast-check";
import { Exponentials } from "../../methods/spectroscopy/microwave/exponentials.js";
import { expectClose, seeded } from "../support/index.js";

describe("the exponentials of a line table", () => {
  const rates = [0, 0.5, -3, 20, 0.5, 8.163];

  it("are Math.exp to rounding, whatever was asked before", () => {
    const used = new Exponentials(rates);
    const property = fc.property(fc.double({ min: -5, max: 1, noNaN: true }), (x) => {
      const [got, fresh] = [used, new Exponentials(rates)].map((table) => {
        table.evaluate(x);
        return rates.map((_, line) => table.of(line));
      });
      // Rounding the product moves an exponential by up to 1e-16 of its argument.
      const relative = 5e-16 + 2.3e-16 * Math.abs(20 * x);
      expectClose(
        got,
        rates.map((rate) => Math.exp(rate * x)),
        { relative },
      );
      expect(got).to.deep.equal(fresh);
    });
    fc.assert(property, seeded(500));
  });

  it("refuse a rate that the series is too short for", () => {
    expect(() => new Exponentials([21])).to.throw(/exceeds 20/);
  });
});
