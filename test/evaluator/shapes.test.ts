import { describe, expect, test } from 'vitest';
import { createPatches, domainPoints } from 'bernstein-gpu';
import { eachPoint } from '../math/algebra/support.js';
import { uploadFloats } from '../support/buffers.js';
import { bothBackends, epsilonOf } from '../support/evaluators.js';
import { expectClose } from '../support/oracle.js';
import { randomPatches, seededRandom } from '../support/random.js';
import { expectedAt, lattice, randomParameters } from './oracle.js';

const { each } = await bothBackends();
const STABLE = ['vs', 'de-casteljau', 'horner'];
const sum = (numbers) => numbers.reduce((total, x) => total + x);

describe.each(each)('on the %s', (_, evaluator) => {
  const epsilon = epsilonOf(evaluator);

  test.each([
    ['quad', [3, 2], 2, false],
    ['hex', [2, 0, 1], 2, false],
    ['prism', [2, 1], 1, true],
    ['pyramid', [1, 1, 2], 0, true],
    ['quad', [16, 32], 1, false],
    ['prism', [10, 9], 2, false],
    ['hex', [10, 10, 10], 1, true],
  ])('a %s of degrees %j has its derivatives to order %i', async (shape, degrees, derivatives, rational) => {
    const random = seededRandom(sum(degrees));
    const patches = randomPatches(random, { shape, degrees, components: 2, count: 2, rational });
    const list = [...lattice(patches, 1), ...randomParameters(random, patches, 4)];
    for (const algorithm of sum(degrees) < 6 ? [...STABLE, 'taylor'] : STABLE) {
      const result = await evaluator.evaluate(patches, { parameters: list.flat() }, { algorithm, derivatives });
      expect(result.derivatives).toHaveLength(derivatives);
      [result.values, ...result.derivatives].forEach((found, order) => {
        const tolerance = (4 * sum(degrees) + 4) * epsilon * (4 * patches.degree) ** order;
        expectClose(found, expectedAt(patches, list, order), algorithm === 'taylor' ? 8 * tolerance : tolerance);
      });
    }
  });

  test.each([
    ['hex', [2, 1, 2]],
    ['prism', [2, 1]],
  ])('on a bent %s, a linear field has its slopes as gradients, also after an update', async (shape, degrees) => {
    const random = seededRandom(2);
    const places = eachPoint(domainPoints({ shape, degrees }), 3).map(([, ...u]) => u.map((x) => x + 0.1 * random()));
    const geometry = createPatches({ shape, degrees, components: 3, coefficients: places.flat() });
    const field = createPatches({
      ...geometry,
      components: 1,
      coefficients: places.map(([x, y, z]) => 2 * x - y + 3 * z),
    });
    const job = await evaluator.prepare(randomPatches(random, field), { grid: 1 }, { geometry });
    job.update(evaluator.device ? uploadFloats(evaluator.device, field.coefficients) : field);
    const { gradients } = await job.read().finally(job.destroy);
    expectClose(
      gradients,
      lattice(field, 1).flatMap(() => [2, -1, 3]),
      128 * epsilon,
    );
  });

  test.each([
    ['quad', [2, 3], 'vs'],
    ['prism', [2, 1], 'vs'],
    ['hex', [1, 2, 1], 'horner'],
  ])('large jobs on a %s: a grid, and one patch a point', async (shape, degrees, algorithm) => {
    const random = seededRandom(1);
    const patches = randomPatches(random, { shape, degrees, components: 1, count: 32 });
    const grid = shape === 'quad' ? 16 : 8;
    const { values } = await evaluator.evaluate(patches, { grid }, { algorithm });
    expectClose(values, expectedAt(patches, lattice(patches, grid)), 24 * epsilon);
    const list = randomParameters(random, patches, 1001);
    const patchIds = list.map(() => Math.floor(32 * random()));
    const points = list.flatMap((point) => [1 - sum(point), ...point]);
    const scattered = await evaluator.evaluate(patches, { points, patchIds }, { algorithm });
    expectClose(scattered.values, expectedAt(patches, list, 0, patchIds), 24 * epsilon);
  });
});
