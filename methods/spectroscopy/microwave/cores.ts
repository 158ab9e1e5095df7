// What the Lorentz sum lacks at the frequencies that lie near the centre of a line.
import { ascendingOrder, countBelow } from "../../../engine/math/grids.js";
import { TERM_COEFFICIENTS } from "../lorentz-kernel/signature.js";
import { coreReach, mayReach, setCore, type LineState } from "./core-shapes.js";

export class LineCores {
  private readonly order: Int32Array;
  private readonly rising: Float64Array;
  /** [line]: GHz to the nearest frequency. */
  private readonly gap: Float64Array;
  private readonly offsets: Float64Array;
  /** For each core in turn: its point, its first place in `rising`, and how many frequencies it has. */
  private readonly cores: number[] = [];
  /** [core, frequency, layer]: the line's own shape, less the kernel's term. */
  private excess = new Float64Array();
  private used = 0;

  /** The arrays are in GHz. */
  constructor(
    frequency: Float64Array,
    private readonly centre: Float64Array,
    private readonly cutoff: Float64Array,
    private readonly layers: number,
  ) {
    this.order = ascendingOrder(frequency);
    this.rising = frequency.map((_, i) => frequency[this.order[i]]);
    this.gap = centre.map((one) => this.distanceFrom(one));
    this.offsets = new Float64Array(frequency.length);
  }

  private distanceFrom(centre: number): number {
    const { rising } = this;
    const next = countBelow(rising, centre);
    const below = next > 0 ? centre - rising[next - 1] : Infinity;
    return next < rising.length ? Math.min(below, rising[next] - centre) : below;
  }

  /** The kernel's coefficients for this line at this point begin at `c[at]`. */
  note(
    point: number,
    line: number,
    states: readonly LineState[],
    c: Float64Array,
    at: number,
  ): void {
    if (mayReach(states[0], this.gap[line])) this.add(point, line, states, c, at);
  }

  /** This is apart from `note`, so that V8 can put the usual case in line. */
  private add(
    point: number,
    line: number,
    states: readonly LineState[],
    c: Float64Array,
    at: number,
  ): void {
    const { shift } = states[0];
    const reach = coreReach(states[0]);
    if (!(reach > 0 && this.gap[line] < reach + Math.abs(shift))) return;
    const { rising, offsets, layers, used } = this;
    const centre = this.centre[line];
    const first = countBelow(rising, centre + Math.max(shift - reach, -this.cutoff[line]));
    const end = centre + Math.min(shift + reach, this.cutoff[line]);
    let count = 0;
    for (; first + count < rising.length && rising[first + count] < end; count++)
      offsets[count] = rising[first + count] - centre - shift;
    this.cores.push(point, first, count);
    const excess = this.roomFor(count * layers);
    setCore(offsets, count, states, excess, used);
    const even = c[at];
    const odd = c[at + 1];
    const widthSquared = c[at + 2];
    for (let i = 0, to = used; i < count; i++) {
      const u = offsets[i];
      const inverse = 1 / (u * u + widthSquared);
      const term = (even + odd * u) * inverse;
      excess[to++] -= term;
      for (let layer = 1; layer < layers; layer++) {
        const d = at + layer * TERM_COEFFICIENTS;
        const above = c[d] + c[d + 1] * u - odd * c[d + 4];
        excess[to++] -= (above - term * (c[d + 2] - 2 * u * c[d + 4])) * inverse;
      }
    }
  }

  private roomFor(numbers: number): Float64Array {
    this.used += numbers;
    if (this.used <= this.excess.length) return this.excess;
    const larger = new Float64Array(4 * this.used);
    larger.set(this.excess);
    return (this.excess = larger);
  }

  /** Turns the terms in the kernel's `result` into the lines' own shapes. */
  addTo(result: Float64Array, scale: Float64Array): void {
    const { cores, order, excess, layers } = this;
    const perLayer = result.length / layers;
    for (let layer = 0; layer < layers; layer++) {
      for (let core = 0, from = layer; core < cores.length; core += 3) {
        const row = layer * perLayer + cores[core] * order.length;
        for (let i = cores[core + 1], end = i + cores[core + 2]; i < end; i++, from += layers) {
          const f = order[i];
          result[row + f] += scale[f] * excess[from];
        }
      }
    }
  }
}
