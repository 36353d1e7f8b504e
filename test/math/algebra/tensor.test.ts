import { face, tensorToTriangles } from 'bernstein-gpu';
import { describe, expect, test } from 'vitest';
import { expectClose, expectRefusal, valueByDefinition } from '../../support/oracle.js';
import { randomPoints, seededRandom } from '../../support/random.js';
import { eachPoint, tensorValue } from './support.js';

function randomQuads(p, q, rational) {
  const random = seededRandom(100 * p + q);
  const size = 2 * (p + 1) * (q + 1);
  const weights = rational ? Array.from({ length: size }, () => 0.5 + random()) : undefined;
  return { degrees: [p, q], components: 3, coefficients: Array.from({ length: size * 3 }, random), weights };
}

const SHAPES = [
  [0, 0, false],
  [0, 2, true],
  [1, 1, false],
  [3, 3, false],
  [2, 5, true],
  [4, 1, true],
  [16, 16, false],
];

describe('tensorToTriangles', () => {
  test.each(SHAPES)('keeps every value at degrees (%i, %i), rational: %s', (p, q, rational) => {
    const quads = randomQuads(p, q, rational);
    const triangles = tensorToTriangles(quads);
    expect([triangles.degree, triangles.count]).toEqual([p + q, 4]);
    for (const [a, b, c] of eachPoint(randomPoints(seededRandom(1), 2, 4), 2)) {
      expectClose(valueByDefinition(triangles, 2, [a, b, c]), tensorValue(quads, 1, b + c, c), 1e-14);
      expectClose(valueByDefinition(triangles, 3, [a, b, c]), tensorValue(quads, 1, b, b + c), 1e-14);
    }
    const length = 3 * (p + q + 1);
    const diagonal = face(triangles, [0, 2]).coefficients.slice(0, length);
    expect(face(triangles, [0, 1]).coefficients.slice(length, 2 * length)).toEqual(diagonal);
  });

  test('refuses bad input', async () => {
    const quads = randomQuads(1, 1, true);
    await expectRefusal(() => tensorToTriangles({ ...quads, degrees: [20, 13] }), 'limit-exceeded', /at most 32.*33/);
    await expectRefusal(() => tensorToTriangles({ ...quads, degrees: [2, 1] }), 'invalid-argument', /coefficients/);
    const weights = quads.weights.with(5, 0);
    await expectRefusal(() => tensorToTriangles({ ...quads, weights }), 'invalid-argument', 'weights[5]');
  });
});
