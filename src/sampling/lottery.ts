import { sumOf } from './envelope.js';

/** Picks pieces in proportion to their sizes, in constant time, by Walker's alias method. */
export interface Lottery {
  /** There are 2^bits columns. One gives the piece of its own number below its threshold, and else its alias. */
  bits: number;
  /** [column][threshold, alias] */
  columns: Uint32Array;
}

export function createLottery(sizes: Float64Array): Lottery {
  const bits = Math.max(1, Math.ceil(Math.log2(sizes.length)));
  const total = sumOf(sizes);
  const heights = new Float64Array(2 ** bits);
  let tallest = 0;
  for (let piece = 0; piece < sizes.length; piece++) {
    heights[piece] = (sizes[piece] / total) * heights.length;
    if (heights[piece] > heights[tallest]) tallest = piece;
  }
  const columns = new Uint32Array(2 * heights.length);
  const [short, tall] = [new Uint32Array(heights.length), new Uint32Array(heights.length)];
  let [shortCount, tallCount] = [0, 0];
  for (let column = 0; column < heights.length; column++) {
    columns[2 * column + 1] = heights[column] > 0 ? column : tallest;
    if (heights[column] < 1) short[shortCount++] = column;
    else tall[tallCount++] = column;
  }
  while (shortCount > 0 && tallCount > 0) {
    const column = short[--shortCount];
    const donor = tall[tallCount - 1];
    columns[2 * column] = heights[column] * 2 ** 32;
    columns[2 * column + 1] = donor;
    heights[donor] -= 1 - heights[column];
    if (heights[donor] < 1) short[shortCount++] = tall[--tallCount];
  }
  return { bits, columns };
}

/** The piece for an attempt's words. */
export function pickPiece({ bits, columns }: Lottery, words: Uint32Array): number {
  const column = words[0] >>> (32 - bits);
  const height = ((words[0] << bits) | ((words[1] << 24) >>> (32 - bits))) >>> 0;
  return height < columns[2 * column] ? column : columns[2 * column + 1];
}
