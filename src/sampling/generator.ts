/* Where a point's random bits come from; shaders/sampling/generator.wgsl is the twin. */

/** Everything that selects a stream of points. */
export interface Stream {
  seed: number;
  lowDiscrepancy: boolean;
}

export const wordsOf = (whole: number): [low: number, high: number] => [whole >>> 0, Math.floor(whole / 2 ** 32)];

const rotate = (x: number, by: number): number => (x << by) | (x >>> (32 - by));

/** Threefry-4x32 of 12 rounds (Salmon, Moraes, Dror and Shaw, 2011), with the last counter and two key words zero. */
export function threefry(out: Uint32Array, low: number, high: number, attempt: number, k0: number, k1: number): void {
  const k4 = k0 ^ k1 ^ 0x1bd11bda;
  let a = (low + k0) | 0;
  let b = (high + k1) | 0;
  let c = attempt | 0;
  let d = 0;
  for (let block = 1; block <= 3; block++) {
    const odd = block !== 2;
    b = rotate(b, odd ? 10 : 6) ^ (a = (a + b) | 0);
    d = rotate(d, odd ? 26 : 20) ^ (c = (c + d) | 0);
    d = rotate(d, odd ? 11 : 17) ^ (a = (a + d) | 0);
    b = rotate(b, odd ? 21 : 11) ^ (c = (c + b) | 0);
    b = rotate(b, odd ? 13 : 25) ^ (a = (a + b) | 0);
    d = rotate(d, odd ? 27 : 10) ^ (c = (c + d) | 0);
    d = rotate(d, odd ? 23 : 18) ^ (a = (a + d) | 0);
    b = rotate(b, odd ? 5 : 20) ^ (c = (c + b) | 0);
    a = (a + (block === 1 ? k1 : 0)) | 0;
    b = (b + (block === 3 ? k4 : 0)) | 0;
    c = (c + (block === 2 ? k4 : block === 3 ? k0 : 0)) | 0;
    d = (d + block + (block === 1 ? k4 : block === 2 ? k0 : k1)) | 0;
  }
  out[0] = a;
  out[1] = b;
  out[2] = c;
  out[3] = d;
}

/** The fractional parts of the square roots of 2, 3, 5 and 7, in 64 bits: low words, then high words. */
export const KRONECKER_STEPS = [
  0xf3bcc908, 0x84caa73b, 0xfe94f82b, 0x5f1d36f1, 0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a,
];

/** Where a seed starts its Kronecker sequence. No point has this counter. */
export function kroneckerShifts(seed: number): Uint32Array {
  const shifts = new Uint32Array(4);
  threefry(shifts, 0, 0xffffffff, 0, ...wordsOf(seed));
  return shifts;
}

function highProduct(a: number, b: number): number {
  return Math.floor(((a >>> 16) * b + Math.floor(((a & 0xffff) * b) / 65536)) / 65536);
}

/**
 * Returns a function that gives four words for an attempt at a point. Word 0 and the low byte of word 1 pick a piece
 * of the model; the high 24 bits of words 1 to 3, a place in it; the low bytes of words 2 and 3, whether to accept that.
 * A low-discrepancy stream takes piece and place from a Kronecker sequence at the first attempt.
 */
export function createDraw({ seed, lowDiscrepancy }: Stream): (index: number, attempt: number) => Uint32Array {
  const words = new Uint32Array(4);
  const [k0, k1] = wordsOf(seed);
  const shifts = kroneckerShifts(seed);
  return (index, attempt) => {
    const low = index >>> 0;
    const high = Math.floor(index / 2 ** 32);
    threefry(words, low, high, attempt, k0 | 0, k1);
    for (let i = 0; lowDiscrepancy && attempt === 0 && i < 4; i++) {
      const turns =
        highProduct(low, KRONECKER_STEPS[i]) +
        Math.imul(low, KRONECKER_STEPS[4 + i]) +
        Math.imul(high, KRONECKER_STEPS[i]);
      words[i] = i === 0 ? turns + shifts[i] : ((turns + shifts[i]) & ~0xff) | (words[i] & 0xff);
    }
    return words;
  };
}
