import { describe, test } from 'vitest';
import { createPatches } from 'bernstein-gpu';
import { bothBackends, epsilonOf } from '../support/evaluators.js';
import { expectClose } from '../support/oracle.js';
import { randomPatches, seededRandom } from '../support/random.js';
import { expectedAt, factorsOf } from './oracle.js';

const { cpu, gpu } = await bothBackends();

test('points that tie in f32 and not in f64 give no NaN', async () => {
  const points = [];
  for (let i = 0; i <= 10; i++) for (let j = 0; i + j <= 10; j++) points.push(1 - i / 10 - j / 10, i / 10, j / 10);
  const patches = createPatches({ dimension: 2, degree: 3, components: 3, coefficients: Array(6000).fill(1) });
  expectClose((await gpu.evaluate(patches, { points })).values, Array(39600).fill(1), 16 * 2 ** -23);
});

/** In each factor, some coordinates share the largest value, or miss it by about a rounding of f64 or of f32. */
function tiedParameters(random, patches): number[] {
  const pick = (items) => items[Math.floor(random() * items.length)];
  return factorsOf(patches).flatMap(([dimension]) => {
    const sizes = Array.from({ length: dimension + 1 }, () => pick([1, 1, 1, 0, random()]));
    sizes[Math.floor(random() * sizes.length)] = 1;
    const nudged = sizes.map(
      (size) => size * (1 + pick([-1, 1]) * pick([0, 0, 2 ** -52, 2 ** -40, 2 ** -25, 2 ** -23])),
    );
    const total = nudged.reduce((sum, size) => sum + size);
    return nudged.slice(1).map((size) => size / total);
  });
}

describe.each([
  { dimension: 1, degree: 3 },
  { dimension: 2, degree: 3 },
  { dimension: 3, degree: 2 },
  { shape: 'quad', degrees: [2, 1] },
  { shape: 'prism', degrees: [1, 2] },
  { shape: 'hex', degrees: [1, 1, 1] },
])('ties and near ties on %j', (tag) => {
  const random = seededRandom(13);
  // On many patches, the host sorts the points into bundles by region; on few, the shader picks the regions.
  const many = randomPatches(random, { ...tag, components: 1, count: 70 });
  const few = createPatches({ ...many, coefficients: many.coefficients.subarray(0, many.coefficients.length / 35) });
  const list = Array.from({ length: 120 }, () => tiedParameters(random, many));
  const expected = [0, 1].map((order) => expectedAt(many, list, order));

  test.each([
    ['cpu', cpu, 'single'],
    ['gpu', gpu, 'single'],
    ['gpu', gpu, 'extended'],
  ])('on the %s (%#)', async (_, evaluator, precision) => {
    const epsilon = precision === 'extended' ? 2 ** -44 : epsilonOf(evaluator);
    for (const algorithm of ['vs', 'de-casteljau', 'horner', 'taylor', ...(tag.dimension === 1 ? ['zhang'] : [])]) {
      // Only VS has regions, and only at single precision does the size of a job change its kernel.
      for (const patches of algorithm === 'vs' ? [few, many] : [precision === 'extended' ? few : many]) {
        const options = { algorithm, precision, derivatives: 1 };
        const { values, derivatives } = await evaluator.evaluate(patches, { parameters: list.flat() }, options);
        const tolerance = (/taylor|zhang/.test(algorithm) ? 128 : 16) * epsilon;
        [values, derivatives[0]].forEach((found, order) => {
          const own = expected[order].slice(0, (expected[order].length * patches.count) / many.count);
          expectClose(found, own, tolerance * 6 ** order);
        });
      }
    }
  });
});
