import { expect } from 'vitest';
import { BernsteinError } from '../../src/base/errors.js';

const factorial = (n: number) => (n < 2 ? 1 : n * factorial(n - 1));

/** Multi-indices in descending lexicographic order, written apart from the library's. */
export function exponentLists(length: number, sum: number): number[][] {
  if (length === 1) return [[sum]];
  return Array.from({ length: sum + 1 }, (_, rest) =>
    exponentLists(length - 1, rest).map((tail) => [sum - rest, ...tail]),
  ).flat();
}

/** One patch at one barycentric point, straight from the definition of the Bernstein form. */
export function valueByDefinition(patches, patch: number, point: ArrayLike<number>): number[] {
  const { dimension, degree, components, coefficients, weights } = patches;
  const indices = exponentLists(dimension + 1, degree);
  const sum = new Array(components).fill(0);
  let weightSum = 0;
  indices.forEach((index, rank) => {
    const at = patch * indices.length + rank;
    const basis = index.reduce((product, n, v) => (product * point[v] ** n) / factorial(n), factorial(degree));
    const weight = basis * (weights?.[at] ?? 1);
    weightSum += weight;
    for (let c = 0; c < components; c++) sum[c] += weight * coefficients[at * components + c];
  });
  return weights ? sum.map((value) => value / weightSum) : sum;
}

/** Fails on a different length, a NaN, or an absolute difference above `tolerance`. */
export function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance: number) {
  expect(actual.length, 'length').toBe(expected.length);
  for (let i = 0; i < expected.length; i++) {
    if (!(Math.abs(actual[i] - expected[i]) <= tolerance)) {
      expect.fail(`entry ${i} is ${actual[i]}, expected ${expected[i]} within ${tolerance}`);
    }
  }
}

/** Fails unless `action` throws or rejects with the library's error, with this code and message. */
export async function expectRefusal(action: () => unknown, code: string, message: RegExp | string) {
  const error = await (async () => action())().then(
    () => expect.fail(`expected an error with code ${code}`),
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(BernsteinError);
  expect(error.message).toMatch(message);
  expect(error.code).toBe(code);
}
