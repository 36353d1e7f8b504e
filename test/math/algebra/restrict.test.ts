import { domainPoints, face, lagrangeValues, raiseDegree, restrict, subdivide } from 'bernstein-gpu';
import { describe, expect, test } from 'vitest';
import { expectClose, expectRefusal, valueByDefinition } from '../../support/oracle.js';
import { randomPatches, randomPoints, seededRandom } from '../../support/random.js';
import { eachPoint, expectFunction, identity, quarterCircle, simplex, sphereOctant } from './support.js';

function determinant(rows: number[][]): number {
  const minor = (column) => determinant(rows.slice(1).map((row) => row.toSpliced(column, 1)));
  return rows.length === 0 ? 1 : rows[0].reduce((sum, entry, i) => sum + (-1) ** i * entry * minor(i), 0);
}

describe.each([
  [1, 0, false],
  [1, 40, true],
  [2, 3, false],
  [2, 4, true],
  [3, 3, true],
  [3, 12, false],
  [4, 2, false],
])('dimension %i, degree %i, rational: %s', (dimension, degree, rational) => {
  const patches = randomPatches(seededRandom(degree), { dimension, degree, rational, count: 2 });
  const second = (u) => valueByDefinition(patches, 1, u);

  test('raising changes no value', () => {
    for (const by of [0, 1, 5]) expectFunction(raiseDegree(patches, degree + by), 1, second, 1e-14);
  });

  test('restricting changes no value', () => {
    for (let corners = 2; corners <= dimension + 1; corners++) {
      const vertices = randomPoints(seededRandom(corners), dimension, corners);
      const part = simplex(...eachPoint(vertices, dimension));
      expectFunction(restrict(patches, vertices), 1, (u) => second(valueByDefinition(part, 0, u)), 1e-14);
    }
  });

  test('subdividing changes no value', () => {
    const level = dimension < 3 ? 3 : 2;
    const [pieces, domains] = [patches, identity(dimension)].map((whole) => subdivide(whole, level));
    expect(pieces.count).toBe(2 * level ** dimension);
    for (let child = 0; child < domains.count; child++) {
      expectFunction(pieces, domains.count + child, (u) => second(valueByDefinition(domains, child, u)), 1e-14);
    }
  });

  test('a face is the restriction to its vertices', () => {
    const corners = eachPoint(domainPoints(dimension, 1), dimension);
    const edge = restrict(patches, [...corners[dimension], ...corners[0]]);
    expectClose(face(patches, [dimension, 0]).coefficients, edge.coefficients, 1e-15);
    const reversed = [...corners.keys()].reverse();
    expect(face(face(patches, reversed), reversed)).toEqual(patches);
  });
});

test.each([1, 2, 3, 4])('pieces in dimension %i are distinct, equal in volume and oriented alike', (dimension) => {
  const rows = eachPoint(subdivide(identity(dimension), 3).coefficients, dimension);
  const pieces = Array.from({ length: 3 ** dimension }, () => rows.splice(0, dimension + 1));
  for (const piece of pieces) expect(determinant(piece)).toBeCloseTo(3 ** -dimension, 14);
  expect(new Set(pieces.map((piece) => piece.map(String).sort().join())).size).toBe(pieces.length);
});

test('neighbouring pieces share their control points bit for bit', () => {
  const pieces = subdivide(randomPatches(seededRandom(1), { dimension: 2, degree: 3, rational: true }), 3);
  expect(new Set(eachPoint(pieces.coefficients, 2).map(String)).size).toBe(domainPoints(2, 9).length / 3);
});

test('a rational circle and sphere stay round to the last digits', () => {
  for (const round of [quarterCircle(), sphereOctant()]) {
    for (const patches of [round, raiseDegree(round, 9), subdivide(round, 5)]) {
      const radii = eachPoint(lagrangeValues(patches), round.components - 1).map((point) => Math.hypot(...point));
      expectClose(radii, new Array(radii.length).fill(1), 3 * Number.EPSILON);
    }
  }
});

test('bad input is refused', async () => {
  const triangle = identity(2);
  await expectRefusal(() => raiseDegree(triangle, 0), 'invalid-argument', /degree: expected at least/);
  await expectRefusal(() => raiseDegree(triangle, 33), 'limit-exceeded', /at most 32/);
  await expectRefusal(() => face(triangle, [0, 0]), 'invalid-argument', 'vertices[1]');
  await expectRefusal(() => face(triangle, [0, 3]), 'invalid-argument', 'vertices[1]');
  await expectRefusal(() => restrict(triangle, [1, 0, 0]), 'invalid-argument', /from 2 to 3 points/);
  await expectRefusal(() => subdivide(triangle, 0), 'invalid-argument', /level/);
  await expectRefusal(() => subdivide(triangle, 1e6), 'out-of-memory', /would need/);
});
