import { BernsteinError } from '../base/errors.js';
import type { Piece, Region } from './envelope.js';

/** Picks pieces in proportion to their size under their ceilings, in constant time, by Walker's alias method. */
export interface Lottery {
  /** There are 2^bits columns. One gives the piece of its own number below its threshold, and else its alias. */
  bits: number;
  thresholds: Uint32Array;
  aliases: Uint32Array;
  /** By piece. */
  cells: Uint32Array;
  regions: Uint32Array;
  /** By piece; 0 where every point is accepted. */
  ceilings: Float64Array;
  /** [region][vertex][coordinate], padded to 4 by 4. */
  vertices: Float64Array;
}

function aliasTable(sizes: Float64Array): Pick<Lottery, 'bits' | 'thresholds' | 'aliases'> {
  const bits = Math.max(1, Math.ceil(Math.log2(sizes.length)));
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const heights = new Float64Array(2 ** bits);
  sizes.forEach((size, piece) => (heights[piece] = (size / total) * heights.length));
  const tallest = heights.reduce((best, height, column) => (height > heights[best] ? column : best), 0);
  const thresholds = new Uint32Array(heights.length);
  const aliases = thresholds.map((_, column) => (heights[column] > 0 ? column : tallest));
  const short: number[] = [];
  const tall: number[] = [];
  heights.forEach((height, column) => (height < 1 ? short : tall).push(column));
  while (short.length > 0 && tall.length > 0) {
    const [column, donor] = [short.pop() as number, tall[tall.length - 1]];
    thresholds[column] = heights[column] * 2 ** 32;
    aliases[column] = donor;
    heights[donor] -= 1 - heights[column];
    if (heights[donor] < 1) short.push(tall.pop() as number);
  }
  return { bits, thresholds, aliases };
}

export function createLottery(pieces: readonly Piece[], dimension: number): Lottery {
  const sizes = Float64Array.from(pieces, ({ region, ceiling }) => region.share * ceiling);
  if (!sizes.some((size) => size > 0)) {
    const measure = ['length', 'area', 'volume'][dimension - 1];
    throw new BernsteinError('degenerate-geometry', `model: its cells have no ${measure} to sample`);
  }
  const numbers = new Map<Region, number>();
  for (const { region } of pieces) if (!numbers.has(region)) numbers.set(region, numbers.size);
  const vertices = new Float64Array(16 * numbers.size);
  const corners = dimension + 1;
  numbers.forEach((number, region) => {
    region.vertices.forEach((u, i) => (vertices[16 * number + 4 * Math.floor(i / corners) + (i % corners)] = u));
  });
  return {
    ...aliasTable(sizes),
    cells: Uint32Array.from(pieces, ({ cell }) => cell),
    regions: Uint32Array.from(pieces, ({ region }) => numbers.get(region) as number),
    ceilings: Float64Array.from(pieces, ({ ceiling, mean }) => (ceiling === mean ? 0 : ceiling)),
    vertices,
  };
}
