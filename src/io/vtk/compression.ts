import { allocate } from '../../base/memory.js';
import { inflate } from '../inflate.js';

export interface Compressor {
  /** No data shrinks by more than this factor. */
  maxRatio: number;
  /** Fills `target` as far as the block goes, and returns the block's size. */
  expand(block: Uint8Array, target: Uint8Array, refuse: (problem: string) => Error): Promise<number>;
}

const streamed = (format: 'deflate' | 'xz', maxRatio: number): Compressor => ({
  maxRatio,
  async expand(block, target, refuse) {
    const bytes = await inflate(block, format, target.length, refuse);
    target.set(bytes);
    return bytes.length;
  },
});

export const COMPRESSORS: Record<string, Compressor | undefined> = {
  vtkZLibDataCompressor: streamed('deflate', 1032),
  vtkLZMADataCompressor: streamed('xz', 8192),
  vtkLZ4DataCompressor: {
    maxRatio: 255,
    async expand(block, target) {
      // Loaded on demand, since it allocates several megabytes as it loads.
      const { default: lz4 } = await import('lz4js');
      return lz4.decompressBlock(block, target, 0, block.length, 0);
    },
  },
};

/** The header of a compressed array, and the means to read on. */
export interface CompressedData {
  sizes(count: number): Float64Array;
  take(length: number): Uint8Array;
}

const BLOCKS_AT_A_TIME = 16;

/** Reads a compressed array that must come to `length` bytes. Every stated size is checked before it is allocated. */
export async function decompress(
  data: CompressedData,
  compressor: Compressor,
  length: number,
  refuse: (problem: string) => Error,
): Promise<Uint8Array> {
  const [count, fullSize, lastSize] = data.sizes(3);
  const total = count === 0 ? 0 : (count - 1) * fullSize + (lastSize || fullSize);
  if (total !== length) throw refuse(`expected ${length} bytes, but its compressed blocks state ${total}`);
  const sizeOf = (block: number): number => (block === count - 1 && lastSize) || fullSize;
  const blocks = Array.from(data.sizes(count), (packed, block) => {
    const size = sizeOf(block);
    if (size > packed * compressor.maxRatio) throw refuse(`block ${block}: ${packed} bytes cannot inflate to ${size}`);
    return data.take(packed);
  });
  const whole = allocate('the inflated data', Uint8Array, length);
  const expand = async (block: number): Promise<void> => {
    const damaged = (problem: string): Error => refuse(`compressed block ${block} is damaged: ${problem}`);
    const target = whole.subarray(block * fullSize, block * fullSize + sizeOf(block));
    const size = await compressor.expand(blocks[block], target, damaged);
    if (size === target.length) return;
    throw damaged(
      `it inflates ${size > target.length ? 'past' : 'to less than'} its stated size of ${target.length} bytes`,
    );
  };
  for (let first = 0; first < count; first += BLOCKS_AT_A_TIME) {
    const length = Math.min(BLOCKS_AT_A_TIME, count - first);
    const outcomes = await Promise.allSettled(Array.from({ length }, (_, i) => expand(first + i)));
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }
  return whole;
}
