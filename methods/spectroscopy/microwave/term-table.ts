import { scratchSource } from "../../../engine/math/reused-arrays.js";
import { TERM_COEFFICIENTS } from "../lorentz-kernel/signature.js";
import type { LineState } from "./core-shapes.js";
import type { LineCores } from "./cores.js";

const coefficientSpace = scratchSource();

/**
 * The coefficients of a Lorentz sum, which each gas fills in at one point after another. Layer 0
 * holds the values, and each further layer their derivatives by one quantity.
 */
export class TermTable {
  readonly coefficients: Float64Array;
  readonly constants: Float64Array;
  private point = 0;
  private firstLine = 0;
  /** Where the coefficients of that line at that point begin. */
  private start = 0;

  constructor(
    points: number,
    private readonly layers: number,
    /** [line], in GHz. */
    private readonly cutoff: Float64Array,
    private readonly cores: LineCores,
  ) {
    this.coefficients = coefficientSpace([points, cutoff.length, layers, TERM_COEFFICIENTS]);
    this.constants = new Float64Array(points * layers);
  }

  /** Selects a point and a gas. Indices then count from that gas's first line. */
  moveTo(point: number, firstLine: number): void {
    this.point = point;
    this.firstLine = firstLine;
    this.start = (point * this.cutoff.length + firstLine) * this.layers * TERM_COEFFICIENTS;
  }

  /** Sets one layer of a line. The kernel adds its mirror image at the negative frequency. */
  lorentz(
    line: number,
    layer: number,
    even: number,
    odd: number,
    widthSquared: number,
    pedestal: number,
  ): void {
    const c = this.coefficients;
    const at = this.start + (line * this.layers + layer) * TERM_COEFFICIENTS;
    c[at] = even;
    c[at + 1] = odd;
    c[at + 2] = widthSquared;
    c[at + 3] = pedestal;
  }

  /** Sets a line at zero frequency, which is its own mirror image. */
  nonResonant(line: number, layer: number, even: number, widthSquared: number): void {
    this.lorentz(line, layer, even / 2, 0, widthSquared, 0);
  }

  /** Sets every layer of a line, and gives it its true shape near the centre. */
  line(index: number, states: readonly LineState[]): void {
    const { strength, width, doppler } = states[0];
    const reach = this.cutoff[this.firstLine + index];
    const atCutoff = reach === Infinity ? 0 : 1 / (reach * reach + width * width);
    const first = this.start + index * this.layers * TERM_COEFFICIENTS;
    for (let layer = 0; layer < this.layers; layer++) {
      const one = states[layer];
      const even = layer > 0 ? one.strength * width + strength * one.width : strength * width;
      const square = (layer > 0 ? 2 : 1) * (width * one.width + doppler * one.doppler);
      const widening = layer > 0 ? 2 * strength * width * width * one.width * atCutoff : 0;
      const at = first + layer * TERM_COEFFICIENTS;
      this.coefficients[at] = even;
      this.coefficients[at + 1] = one.mixing;
      this.coefficients[at + 2] = square;
      this.coefficients[at + 3] = (even - widening) * atCutoff;
      this.coefficients[at + 4] = one.shift;
    }
    this.cores.note(this.point, this.firstLine + index, states, this.coefficients, first);
  }

  /** Adds a part that does not depend on frequency. */
  constant(layer: number, value: number): void {
    this.constants[this.point * this.layers + layer] += value;
  }
}
