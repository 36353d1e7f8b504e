import { describe, expect, test } from 'vitest';
import { coefficientsIn, createPatches } from 'bernstein-gpu';
import { basisAt } from '../../src/math/shapes/basis.js';
import { cutNet, directionsOf } from '../../src/math/shapes/halving.js';
import { edgesOf, facetsOf, findPart, sidesOf } from '../../src/math/shapes/parts.js';
import { product, simplex } from '../../src/math/shapes/shape.js';

const shapes = [
  [simplex(2, 3), 10, 3, 3],
  [simplex(3, 2), 10, 6, 4],
  [product('quad', [3, 2]), 12, 4, 4],
  [product('prism', [2, 3]), 24, 9, 5],
  [product('hex', [1, 2, 3]), 24, 12, 6],
];

const net = (shape) => Float64Array.from({ length: shape.size }, (_, i) => Math.sin(7 * i + 1));
const valueAt = (shape, values, point) => basisAt(shape, point).reduce((sum, b, i) => sum + b * values[i], 0);
const cornerPoints = (shape) => {
  const points = shape.linear.domainPoints();
  return shape.corners.map((_, i) => [...points.subarray(i * (shape.dimension + 1), (i + 1) * (shape.dimension + 1))]);
};
/** The point of a cell with these corners that has the given point of `shape`. */
const placed = (shape, corners, point) =>
  corners[0].map((_, v) =>
    valueAt(
      shape.linear,
      corners.map((corner) => corner[v]),
      point,
    ),
  );
const inner = (shape) => {
  const parameters = [0.2, 0.3, 0.1].slice(0, shape.dimension);
  return [1 - parameters.reduce((a, b) => a + b), ...parameters];
};
const determinant = ([a, b, c]) =>
  c
    ? a.reduce((sum, x, i) => sum + x * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]), 0)
    : a[0] * b[1] - a[1] * b[0];

describe.each(shapes)('%s', (shape, size, edges, facets) => {
  test('has the counts of its kind, and reproduces its own parameters', () => {
    expect([shape.size, edgesOf(shape).length, facetsOf(shape).length]).toEqual([size, edges, facets]);
    const points = shape.domainPoints();
    inner(shape).forEach((coordinate, v) => {
      const values = points.filter((_, i) => i % (shape.dimension + 1) === v);
      expect(valueAt(shape, values, inner(shape))).toBeCloseTo(coordinate, 14);
    });
  });

  test('has facets that carry its values and face outward', () => {
    const [corners, centre] = [cornerPoints(shape), shape.withDegrees(0).domainPoints()];
    for (const facet of facetsOf(shape)) {
      const own = facet.corners.map((corner) => corners[corner]);
      const point = placed(facet.shape, own, inner(facet.shape));
      const values = facet.ranks.map((rank) => net(shape)[rank]);
      expect(valueAt(facet.shape, values, inner(facet.shape))).toBeCloseTo(valueAt(shape, net(shape), point), 14);
      expect(shape.coordinate(point, 0, facet.factor, facet.opposite)).toBeCloseTo(0, 14);
      const axes = cornerPoints(facet.shape)
        .map((unit, corner) => [unit.indexOf(1), unit[0], own[corner]])
        .filter(([, first]) => first === 0)
        .sort(([a], [b]) => a - b);
      const from = (start, end) => end.map((x, v) => x - start[v]).slice(1);
      expect(determinant([from(centre, point), ...axes.map(([, , end]) => from(own[0], end))])).toBeGreaterThan(0);
    }
  });

  test('is cut into two pieces that keep its values', () => {
    directionsOf(shape).forEach((direction, d) => {
      const stride = shape.dimension + 1;
      const pieces = [net(shape), new Float64Array(shape.size)];
      const places = [shape.linear.domainPoints(), shape.linear.domainPoints()];
      cutNet(direction, pieces[0], 1, pieces[1], 0.3);
      cutNet(directionsOf(shape.linear)[d], places[0], stride, places[1], 0.3);
      pieces.forEach((piece, i) => {
        const corners = shape.corners.map((_, c) => [...places[i].subarray(c * stride, (c + 1) * stride)]);
        const point = placed(shape, corners, inner(shape));
        expect(valueAt(shape, piece, inner(shape))).toBeCloseTo(valueAt(shape, net(shape), point), 14);
      });
    });
  });
});

test("a quad's sides run round it, and its diagonal is no part", () => {
  const quad = product('quad', [3, 2]);
  expect(sidesOf(quad).map(({ corners }) => corners.join(''))).toEqual(['02', '23', '31', '10']);
  expect(sidesOf(quad).map(({ shape }) => shape.degree)).toEqual([3, 2, 3, 2]);
  expect(findPart(quad, [0, 3])).toBeUndefined();
  expect(findPart(quad, [0, 1, 3, 2])).toBeUndefined();
  expect(findPart(quad, [0, 2, 1, 3]).shape.degrees).toEqual([2, 3]);
});

test('createPatches takes a shape with its degrees, and names what does not fit', () => {
  const input = { shape: 'quad', degrees: [2, 1], components: 1, coefficients: [1, 1, 1, 1, 1, 1] };
  const quad = createPatches(input);
  expect(quad).toMatchObject({ shape: 'quad', degrees: [2, 1], dimension: 2, degree: 2, count: 1 });
  expect(createPatches(quad)).toEqual(quad);
  expect([...coefficientsIn(quad, 'mbb')]).toEqual([1, 1, 2, 2, 1, 1]);
  expect([...coefficientsIn(quad, 'taylor')]).toEqual([1, 0, 0, 0, 0, 0]);
  expect(() => createPatches({ ...input, degrees: [2, 1, 1] })).toThrow('2 degrees for a quad');
  expect(() => createPatches({ ...input, degrees: [2, 2] })).toThrow('a quad of degrees 2, 2 has 9 coefficients');
  expect(() => createPatches({ ...input, shape: 'cube' })).toThrow("shape: expected one of 'quad'");
  expect(createPatches({ dimension: 1, degree: 1, components: 1, coefficients: [0, 1] })).not.toHaveProperty('shape');
});
