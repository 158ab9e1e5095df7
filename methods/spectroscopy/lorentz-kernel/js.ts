// The sum of Lorentz lines with first-order mixing that the microwave models use. Each is
// (even + odd u) / (u^2 + widthSquared) at the offset u. signature.ts has the whole equation.
import { defineKernel } from "../../../engine/compute/kernel.js";
import { allocate } from "../../../engine/math/arrays.js";
import { TERM_COEFFICIENTS, type LorentzSumInput, type LorentzSumOutput } from "./signature.js";

export const lorentzSum = defineKernel<LorentzSumInput, LorentzSumOutput>({
  name: "lorentzSum",
  tfjs: () => import("./tfjs.js"),
  cases: async () => (await import("./cases.js")).cases,
  allocate: ({ base }) => ({ result: allocate([base.length]) }),
  js(input, { result }) {
    const { points, layers, floored, frequency, scale, centre, cutoff, constant, base } = input;
    const c = input.coefficients;
    const sum = new Float64Array(layers);
    for (let point = 0; point < points; point++) {
      for (let f = 0; f < frequency.length; f++) {
        sum.fill(0);
        for (let line = 0; line < centre.length; line++) {
          const at = (point * centre.length + line) * layers * TERM_COEFFICIENTS;
          for (let sign = 1; sign >= -1; sign -= 2) {
            const offset = sign * frequency[f] - centre[line];
            if (!(Math.abs(offset) < cutoff[line])) continue;
            const u = offset - c[at + 4];
            const inverse = 1 / (u * u + c[at + 2]);
            const term = (c[at] + c[at + 1] * u) * inverse;
            sum[0] += term - c[at + 3];
            for (let layer = 1; layer < layers; layer++) {
              const d = at + layer * TERM_COEFFICIENTS;
              const above = c[d] + c[d + 1] * u - c[at + 1] * c[d + 4];
              sum[layer] += (above - term * (c[d + 2] - 2 * u * c[d + 4])) * inverse - c[d + 3];
            }
          }
          if (line + 1 === floored && sum[0] < 0) sum.fill(0);
        }
        for (let layer = 0; layer < layers; layer++) {
          const at = (layer * points + point) * frequency.length + f;
          result[at] = base[at] + scale[f] * (constant[point * layers + layer] + sum[layer]);
        }
      }
    }
  },
});
