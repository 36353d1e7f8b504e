import { expect, test } from 'vitest';
import { createDraw, KRONECKER_STEPS, threefry } from '../../src/sampling/generator.js';

const ROTATIONS = [
  [10, 26],
  [11, 21],
  [13, 27],
  [23, 5],
  [6, 20],
  [17, 11],
  [25, 10],
  [18, 20],
];

/** Threefry-4x32 with any number of rounds, as its authors define it. */
function byDefinition(counter, key, rounds) {
  const schedule = [...key, key.reduce((parity, word) => parity ^ word, 0x1bd11bda)];
  const x = Uint32Array.from(counter, (word, i) => word + schedule[i]);
  for (let round = 0; round < rounds; round++) {
    (round % 2 ? [3, 1] : [1, 3]).forEach((other, pair) => {
      const by = ROTATIONS[round % 8][pair];
      x[2 * pair] += x[other];
      x[other] = ((x[other] << by) | (x[other] >>> (32 - by))) ^ x[2 * pair];
    });
    const block = (round + 1) / 4;
    if (round % 4 === 3) x.forEach((_, i) => (x[i] += schedule[(block + i) % 5] + (i === 3 ? block : 0)));
  }
  return [...x];
}

test('the generator is Threefry', () => {
  // The published answer for 13 rounds.
  expect(byDefinition([0, 0, 0, 0], [0, 0, 0, 0], 13)).toEqual([0x531c7e4f, 0x39491ee5, 0x2c855a92, 0x3d6abf9a]);
  const words = new Uint32Array(4);
  threefry(words, 0xfedcba98, 77, 3, 0x12345678, 99);
  expect([...words]).toEqual(byDefinition([0xfedcba98, 77, 3, 0], [0x12345678, 99, 0, 0], 12));
});

test('the low-discrepancy sequence steps by the root of 2 in 64 bits, at any index', () => {
  const step = (BigInt(KRONECKER_STEPS[4]) << 32n) + BigInt(KRONECKER_STEPS[0]);
  expect(Number(step) / 2 ** 64).toBeCloseTo(Math.SQRT2 - 1, 15);
  const draw = createDraw({ seed: 5, lowDiscrepancy: true });
  const [first] = draw(0, 0);
  for (const index of [1, 2 ** 32 - 1, 2 ** 52 + 12345]) {
    expect((draw(index, 0)[0] - first) >>> 0).toBe(Number(BigInt.asUintN(64, step * BigInt(index)) >> 32n));
  }
});
