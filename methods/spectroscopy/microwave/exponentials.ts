/** exp(rate x) for a column of rates. Many lines share a rate, and each is evaluated once. */
export class Exponentials {
  private readonly rates: Float64Array;
  private readonly places: Int32Array;
  private readonly values: Float64Array;

  constructor(column: Float64Array | readonly number[]) {
    this.rates = Float64Array.from(new Set(column));
    this.places = Int32Array.from(column, (rate) => this.rates.indexOf(rate));
    this.values = new Float64Array(this.rates.length);
  }

  evaluate(x: number): void {
    for (let i = 0; i < this.rates.length; i++) this.values[i] = Math.exp(this.rates[i] * x);
  }

  of(line: number): number {
    return this.values[this.places[line]];
  }
}
