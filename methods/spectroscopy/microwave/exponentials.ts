/** The spacing of the arguments at which exponentials are kept. */
const STEP = 1 / 256;
/** For larger rates, the series would need more terms. */
const GREATEST_RATE = 20;

/**
 * exp(rate x) for a column of rates, at the many similar x of an atmosphere. Each is the exponential
 * at the nearest multiple of STEP, which is kept, times a short series. That is good to rounding.
 */
export class Exponentials {
  private readonly rates: Float64Array;
  private readonly places: Int32Array;
  private readonly values: Float64Array;
  private readonly kept = new Map<number, Float64Array>();

  constructor(column: ArrayLike<number>) {
    this.rates = Float64Array.from(new Set(Array.from(column)));
    if (this.rates.some((rate) => Math.abs(rate) > GREATEST_RATE))
      throw new RangeError(`a rate exceeds ${GREATEST_RATE}`);
    this.places = Int32Array.from(column, (rate) => this.rates.indexOf(rate));
    this.values = new Float64Array(this.rates.length);
  }

  private keep(steps: number): Float64Array {
    const row = this.rates.map((rate) => Math.exp(rate * (steps * STEP)));
    this.kept.set(steps, row);
    return row;
  }

  evaluate(x: number): void {
    const { rates, values } = this;
    const steps = Math.round(x / STEP);
    const nearest = this.kept.get(steps) ?? this.keep(steps);
    const rest = x - steps * STEP;
    for (let i = 0; i < rates.length; i++) {
      const r = rates[i] * rest;
      const square = r * r;
      const high = 1 / 24 + r * (1 / 120) + square * (1 / 720 + r * (1 / 5040));
      values[i] = nearest[i] * (1 + r + square * (1 / 2 + r * (1 / 6) + square * high));
    }
  }

  of(line: number): number {
    return this.values[this.places[line]];
  }
}
