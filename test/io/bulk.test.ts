// The helpers that hand large arrays to WebAssembly, on both sides of each threshold and batch.
import { expect, test } from 'vitest';
import { pickColumns } from '../../src/io/cells/columns.js';
import { allFinite } from '../../src/io/finite.js';

test.each([9, 2 ** 16, 2 ** 16 + 3])('allFinite finds a fault anywhere in %i numbers', (length) => {
  const values = new Float64Array(length + 1).fill(-Number.MAX_VALUE).fill(NaN, 0, 1).subarray(1);
  expect(allFinite(values)).toBe(true);
  for (const at of [0, 1, 8191, 8192, length - 4, length - 3, length - 1].filter((at) => at < length)) {
    for (const fault of [NaN, Infinity, -Infinity]) expect(allFinite(values.with(at, fault))).toBe(false);
  }
});

test.each([
  ['a few rows', 5, (i) => 2 + i],
  ['a long run', 20_001, (i) => 2 + i],
  ['rows with a gap', 5000, (i) => (i < 4000 ? i : i + 1)],
])('pickColumns takes %s', (_, count, rowAt) => {
  const rows = new Uint32Array(count).map((_, i) => rowAt(i));
  for (const [width, ...columns] of [
    [1, 0, 0],
    [20, 0, 1, 2, 3],
    [4, 0, 1, 2, 0, 2, 3],
  ]) {
    const entries = new Uint32Array((count + 9) * width).map((_, i) => 3 * i);
    const base = 2 ** 31 - 1;
    const expected = [...rows].flatMap((row) => columns.map((column) => base + 3 * (row * width + column)));
    expect(pickColumns({ entries, width }, rows, columns, base).join()).toBe(expected.join());
  }
});
