import { blossom, compose, composeBlossom, createPatches, raiseDegree, restrict } from 'bernstein-gpu';
import { describe, expect, test } from 'vitest';
import { chooseLargeSimplex } from '../../../src/math/algebra/large-simplex.js';
import { expectClose, expectRefusal, valueByDefinition } from '../../support/oracle.js';
import { randomPatches, randomPoints, seededRandom } from '../../support/random.js';
import { expectFunction, identity, quarterCircle, randomInner, simplex } from './support.js';

const ALGORITHMS = [undefined, 'shared-prefix', 'optimal', 'de-casteljau'];

function expectComposition(outer, inner, algorithm, tolerance = 1e-13) {
  const composed = compose(outer, inner, { algorithm });
  const count = Math.max(outer.count, inner.count);
  expect([composed.degree, composed.count]).toEqual([outer.degree * inner.degree, count]);
  for (const pair of [0, count - 1]) {
    const twice = (u) => valueByDefinition(outer, pair % outer.count, valueByDefinition(inner, pair % inner.count, u));
    expectFunction(composed, pair, twice, tolerance);
  }
  return composed;
}

describe('compose', () => {
  test.each(Array.from({ length: 60 }, (_, seed) => seed))('equals evaluating twice, seed %i', (seed) => {
    const random = seededRandom(seed);
    const upTo = (most) => Math.floor(random() * (most + 1));
    const [outerCount, innerCount] = [
      [1, 1],
      [3, 3],
      [1, 3],
      [50, 1],
    ][seed % 4];
    const shape = (most, count) => ({ dimension: 1 + upTo(3), degree: upTo(most), count, rational: random() < 0.4 });
    const outer = randomPatches(random, shape(4, outerCount));
    const inner = randomInner(random, outer.dimension, shape(2, innerCount));
    const [first, ...others] = ALGORITHMS.map((algorithm) => expectComposition(outer, inner, algorithm));
    for (const other of others) expectClose(other.coefficients, first.coefficients, 1e-13);
  });

  test.each([
    [1, 64, 1, 1],
    [1, 8, 1, 8],
    [2, 32, 1, 2],
    [2, 8, 2, 4],
    [3, 20, 3, 1],
    [3, 10, 3, 2],
    [3, 5, 3, 4],
    [8, 5, 2, 3],
  ])('reaches the degree limit: dimension %i, degree %i after %i, %i', (target, m, dimension, degree) => {
    const random = seededRandom(m);
    const outer = randomPatches(random, { dimension: target, degree: m, components: 1 });
    const inner = randomInner(random, target, { dimension, degree });
    expectComposition(outer, inner, undefined);
    expectComposition(outer, inner, 'optimal', 1e-10);
  });

  test.each([1e-3, 1e-9, 1e-15, 0])('stays accurate on an inner simplex of thickness %d', (thickness) => {
    const random = seededRandom(5);
    const thin = simplex([1, 0, 0], [0, 0.5, 0.5], [0.5, 0.25 + thickness, 0.25 - thickness]);
    const inner = compose(thin, randomInner(random, 2, { dimension: 2, degree: 3 }));
    expectComposition(randomPatches(random, { dimension: 2, degree: 5 }), inner, 'optimal');
  });

  test('chooses the largest simplex for the optimal algorithm', () => {
    const points = [0.4, 0.3, 0.3, 0.8, 0.1, 0.1, 0.3, 0.4, 0.3, 0.1, 0.8, 0.1, 0.1, 0.1, 0.8];
    expect(chooseLargeSimplex(new Float64Array(points), 3)?.toSorted()).toEqual([1, 3, 4]);
    expect(chooseLargeSimplex(Float64Array.of(1, 0, 0, 0.5, 0.5, 0, 0, 1, 0), 3)).toBeUndefined();
  });

  test('takes an empty batch, and refuses bad input', async () => {
    const random = seededRandom(1);
    const outer = randomPatches(random, { dimension: 2, degree: 6, count: 2 });
    const inner = (shape) => randomInner(random, 2, { dimension: 2, degree: 1, ...shape });
    expect(compose(createPatches({ ...outer, coefficients: [] }), inner({})).count).toBe(0);
    await expectRefusal(() => compose(outer, identity(3)), 'invalid-argument', /inner.components: expected 3.*got 4/);
    await expectRefusal(() => compose(outer, inner({ count: 3 })), 'invalid-argument', /inner.count.*2.*got 3/);
    await expectRefusal(() => compose(outer, inner({ degree: 6 })), 'limit-exceeded', /at most 32.*got 36/);
    await expectRefusal(() => compose(outer, simplex([1, 1, 0], [0, 1, 0])), 'invalid-argument', /sum is 1/);
    await expectRefusal(() => compose(outer, inner({}), { algorithm: 'vs' }), 'invalid-argument', /algorithm/);
    const outside = [4, -3, -3, 4];
    await expectRefusal(() => restrict(quarterCircle(), outside), 'out-of-range', /positive weights.*patch 0/);
    await expectRefusal(() => compose(quarterCircle(), simplex([4, -3], [-3, 4])), 'out-of-range', /positive weights/);
  });
});

describe('the blossom', () => {
  const patches = randomPatches(seededRandom(2), { dimension: 2, degree: 3, rational: true });

  test('is symmetric, gives values on its diagonal and coefficients at the vertices', () => {
    const [a, b, c] = [1, 2, 3].map((seed) => [...randomPoints(seededRandom(seed), 2, 1)]);
    expectClose(blossom(patches, [a, b, c].flat()), blossom(patches, [c, a, b].flat()), 1e-15);
    expectClose(blossom(patches, [a, a, a].flat()), valueByDefinition(patches, 0, a), 1e-15);
    expectClose(blossom(patches, identity(2).coefficients), patches.coefficients.slice(12, 15), 1e-15);
  });

  test('takes one polynomial for each argument', () => {
    const random = seededRandom(3);
    const inners = [2, 0, 3].map((degree) =>
      randomInner(random, 2, { dimension: 3, degree, count: degree === 2 ? 2 : 1, rational: degree === 3 }),
    );
    const at = (u) => inners.flatMap((inner) => valueByDefinition(inner, inner.count - 1, u));
    expectFunction(composeBlossom(patches, inners), 1, (u) => [...blossom(patches, at(u))], 1e-14);
  });

  test('raises the degree with the identity for arguments', () => {
    const raised = composeBlossom(patches, [raiseDegree(identity(2), 2), identity(2), identity(2)]);
    expectClose(raised.coefficients, raiseDegree(patches, 4).coefficients, 1e-15);
  });

  test('refuses the wrong arguments', async () => {
    await expectRefusal(() => blossom(patches, [1, 0, 0]), 'invalid-argument', /3 points/);
    await expectRefusal(() => composeBlossom(patches, [identity(2)]), 'invalid-argument', /array of 3/);
    const mixed = [identity(2), identity(2), simplex([1, 0, 0], [0, 1, 0])];
    await expectRefusal(() => composeBlossom(patches, mixed), 'invalid-argument', 'inners[2].dimension');
  });
});
