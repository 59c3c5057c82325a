/** Typed arrays that grow, and the bit tricks that domains are made of. */

/** `array` itself if it has room for `length` entries, else a longer copy whose new entries are `fill`. */
export function roomy(array: Int32Array, length: number, fill = 0): Int32Array {
  if (length <= array.length) return array;
  const longer = new Int32Array(Math.max(length, 2 * array.length));
  longer.set(array);
  return fill === 0 ? longer : longer.fill(fill, array.length);
}

/** Small enough for V8 to keep on its own heap, which makes the many small stores of `relation.ts` cheap. */
export const smallArray = (fill = 0): Int32Array => new Int32Array(16).fill(fill);

export const lowestBit = (word: number): number => 31 - Math.clz32(word & -word);
export const highestBit = (word: number): number => 31 - Math.clz32(word);

export function bitCount(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The bits of a word from `from` to `to`. Either may lie outside 0..31. */
export function bitsBetween(from: number, to: number): number {
  if (from > 31 || to < 0 || from > to) return 0;
  return (from <= 0 ? -1 : -1 << from) & (to >= 31 ? -1 : ~(-2 << to));
}

/** The members of a list of ranges that lie in `start .. start + 31`, as a word. */
export function wordOf(set: readonly number[], start: number): number {
  let word = 0;
  for (let i = 0; i < set.length && set[i] < start + 32; i += 2)
    word |= bitsBetween(set[i] - start, set[i + 1] - start);
  return word;
}

/** Adds the bits of a word, whose first stands for `start`, to a list of lesser ranges. */
export function appendRanges(ranges: number[], word: number, start: number): number[] {
  for (let rest = word; rest !== 0; ) {
    const from = lowestBit(rest);
    // Adding the lowest bit carries through the lowest run of ones and clears it.
    const after = rest & (rest + (1 << from));
    const to = highestBit(rest ^ after);
    if (ranges.length > 0 && ranges[ranges.length - 1] === start + from - 1) ranges[ranges.length - 1] = start + to;
    else ranges.push(start + from, start + to);
    rest = after;
  }
  return ranges;
}
