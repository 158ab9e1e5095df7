/** Some neighbouring frequencies or rays, which are solved together. */
export interface Block {
  readonly start: number;
  readonly count: number;
}

export function inBlocks(total: number, most: number): Block[] {
  return Array.from({ length: Math.ceil(total / most) }, (_, i) => ({
    start: i * most,
    count: Math.min(most, total - i * most),
  }));
}

export function within({ start, count }: Block, values: Float64Array): Float64Array {
  return values.subarray(start, start + count);
}
