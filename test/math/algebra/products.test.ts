import {
  bernsteinBasis,
  blossom,
  boundingBoxes,
  compose,
  composeBlossom,
  createPatches,
  domainPoints,
  face,
  integrate,
  interpolate,
  lagrangeValues,
  measure,
  multiply,
  raiseDegree,
  restrict,
  subdivide,
  tensorToTriangles,
  toMonomials,
  trianglesToTensor,
} from 'bernstein-gpu';
import { describe, expect, test } from 'vitest';
import { expectClose, expectRefusal } from '../../support/oracle.js';
import { seededRandom } from '../../support/random.js';
import { cellsOf, nodesOf, pointsIn, PRODUCTS, randomCells, valueAt } from './products.js';

const random = seededRandom(14);

describe.each(PRODUCTS)('a $shape', (cell) => {
  test('has a basis that gives its values', () => {
    const patches = randomCells(random, cell, { components: 1 });
    const [point] = pointsIn(random, cell, 1);
    const sum = bernsteinBasis(patches, point).reduce((total, share, i) => total + share * patches.coefficients[i], 0);
    expectClose([sum], valueAt(patches, 0, point), 1e-15);
  });

  test.each([false, true])(
    'gives its values at the domain points, and keeps them when raised; rational: %s',
    (rational) => {
      const patches = randomCells(random, cell, { count: 2, rational });
      const values = [0, 1].flatMap((patch) => nodesOf(cell).flatMap((node) => valueAt(patches, patch, node)));
      expectClose(lagrangeValues(patches), values, 1e-14);
      const degrees = cell.degrees.map((degree, f) => degree + f);
      expect(raiseDegree(patches, degrees).degrees).toEqual(degrees);
      for (const raised of [raiseDegree(patches, degrees), raiseDegree(patches, 4)]) {
        for (const u of pointsIn(random, cell, 3)) expectClose(valueAt(raised, 1, u), valueAt(patches, 1, u), 1e-14);
      }
    },
  );

  test.each([false, true])('is multiplied, and lies in its box; rational: %s', (rational) => {
    const a = randomCells(random, cell, { count: 2, rational });
    const b = randomCells(random, { ...cell, degrees: cell.degrees.map((_, f) => f) }, { components: 1 });
    const { min, max } = boundingBoxes(a);
    for (const u of pointsIn(random, cell, 3)) {
      const [value, [factor]] = [valueAt(a, 1, u), valueAt(b, 0, u)];
      expectClose(
        valueAt(multiply(a, b), 1, u),
        value.map((x) => x * factor),
        1e-14,
      );
      expect(value.every((x, c) => x > min[3 + c] && x < max[3 + c])).toBe(true);
    }
    expect(max[5]).toBe(Math.max(...a.coefficients.slice(a.coefficients.length / 2).filter((_, i) => i % 3 === 2)));
  });

  test.each([false, true])('is cut into pieces that fill it; rational: %s', (rational) => {
    const patches = randomCells(random, cell, { count: 2, rational });
    const places = subdivide(
      cellsOf(cell, (u) => u),
      3,
    );
    const pieces = subdivide(patches, 3);
    expect([pieces.shape, pieces.count]).toEqual([cell.shape, 2 * 3 ** patches.dimension]);
    const middles = new Set();
    const [u] = pointsIn(random, cell, 1);
    for (let piece = 0; piece < places.count; piece++) {
      const place = valueAt(places, piece, u);
      middles.add(place.map((x) => x.toFixed(6)).join());
      expectClose(valueAt(pieces, places.count + piece, u), valueAt(patches, 1, [0, ...place]), 1e-14);
    }
    expect(middles.size).toBe(places.count);
    const { area, volume } = measure(places);
    expectClose([area + volume], [cell.shape === 'prism' ? 0.5 : 1], 1e-14);
  });

  test('is refused, by name, where only simplices have a meaning', async () => {
    const patches = randomCells(random, cell, { components: cell.shape === 'quad' ? 3 : 4 });
    const simplex = randomCells(random, { dimension: patches.dimension, degree: 1 });
    const corners = nodesOf({ dimension: patches.dimension, degree: 1 }).map((u) => u.slice(1));
    const calls = {
      compose: () => compose(simplex, patches),
      composeBlossom: () => composeBlossom(patches, []),
      blossom: () => blossom(patches, []),
      restrict: () => restrict(patches, []),
      toMonomials: () => toMonomials(corners, patches),
      trianglesToTensor: () => trianglesToTensor(patches),
    };
    for (const [name, call] of Object.entries(calls)) {
      await expectRefusal(call, 'unsupported', new RegExp(`^${name}: .*'${cell.shape}'`));
    }
    await expectRefusal(() => multiply(simplex, patches), 'invalid-argument', new RegExp(`b.shape.*${cell.shape}`));
  });

  test('is not raised to a lower degree', async () => {
    const patches = randomCells(random, cell);
    await expectRefusal(() => raiseDegree(patches, 2), 'invalid-argument', /at least the patches' own, 3/);
    await expectRefusal(() => raiseDegree(patches, [5]), 'invalid-argument', /degree: expected . numbers/);
  });
});

describe('faces', () => {
  const hex = randomCells(random, PRODUCTS[1], { rational: true });
  const prism = randomCells(random, PRODUCTS[2]);

  test('have the degrees and values of their cell, in the order of their corners', () => {
    const [s, t] = [0.2, 0.7];
    const cases = [
      [hex, [4, 5, 6, 7], [1, 3], [1, s, t]],
      [hex, [7, 3, 6, 2], [3, 2], [1 - t, 1, 1 - s]],
      [prism, [1, 5, 3], undefined, [t, s, 1]],
      [prism, [2, 3, 4, 5], [3, 2], [1 - s, s, t]],
    ] as const;
    for (const [cell, corners, degrees, place] of cases) {
      const own = face(cell, corners);
      expect(own.degrees).toEqual(degrees);
      expectClose(valueAt(own, 0, [1 - s - t, s, t]), valueAt(cell, 0, [0, ...place]), 1e-14);
    }
    expectClose(valueAt(face(hex, [3, 1]), 0, [1 - s, s]), valueAt(hex, 0, [0, 0, 1 - s, 1]), 1e-14);
  });

  test('are refused where the corners span none', async () => {
    for (const corners of [
      [0, 3],
      [0, 1, 2],
      [0, 1, 3, 2],
      [0, 1, 6, 7],
      [0, 1, 2, 3, 4],
    ]) {
      await expectRefusal(() => face(hex, corners), 'invalid-argument', /face of a hex/);
    }
  });

  test('that are quads become triangles, and solids do not', async () => {
    const quad = face(hex, [0, 1, 2, 3]);
    expectClose(valueAt(tensorToTriangles(quad), 0, [0.5, 0.3, 0.2]), valueAt(quad, 0, [0.3, 0.5, 0.2]), 1e-14);
    await expectRefusal(() => tensorToTriangles(prism), 'unsupported', /'prism'/);
  });
});

describe('node families', () => {
  const simplices = [
    { dimension: 1, degree: 0 },
    { dimension: 2, degree: 1 },
    { dimension: 2, degree: 7 },
    { dimension: 3, degree: 5 },
  ];

  test.each(['uniform', 'gauss-lobatto', 'gauss-legendre'] as const)('%s values give the patch back', (nodes) => {
    for (const cell of [...PRODUCTS, ...simplices]) {
      const patches = randomCells(random, cell, { count: 2 });
      const values = [0, 1].flatMap((patch) => nodesOf({ ...cell, nodes }).flatMap((u) => valueAt(patches, patch, u)));
      expectClose(interpolate({ ...cell, nodes, components: 3, values }).coefficients, patches.coefficients, 1e-12);
    }
  });

  test('lie where the closed forms put them', () => {
    const along = (degree, nodes) => domainPoints({ dimension: 1, degree, nodes }).filter((_, i) => i % 2);
    expectClose(along(3, 'gauss-lobatto'), [0, 0.5 - 0.05 ** 0.5, 0.5 + 0.05 ** 0.5, 1], 3e-16);
    expectClose(along(2, 'gauss-legendre'), [0.5 - 0.15 ** 0.5, 0.5, 0.5 + 0.15 ** 0.5], 3e-16);
    const [low, high] = [0.5 - 12 ** -0.5, 0.5 + 12 ** -0.5];
    const [first] = nodesOf({ dimension: 2, degree: 1, nodes: 'gauss-legendre' });
    expectClose(
      first,
      [high, low, low].map((c) => c / (high + 2 * low)),
      3e-16,
    );
  });

  test('Gauss-Lobatto nodes keep faces apart, and meet smooth data at a high degree far from zero', () => {
    const nodes = 'gauss-lobatto';
    const data = randomCells(random, { dimension: 3, degree: 5 });
    const through = ({ dimension, coefficients }) =>
      interpolate({ dimension, degree: 5, components: 3, nodes, values: coefficients });
    expect(face(through(data), [0, 2, 3])).toEqual(through(face(data, [0, 2, 3])));
    const curve = cellsOf({ dimension: 1, degree: 40, nodes }, ([u]) => [1e6 + Math.sin(5 * u)]);
    expectClose(valueAt(curve, 0, [0.97, 0.03]), [1e6 + Math.sin(0.15)], 1e-8);
  });

  test('Bernstein values are the coefficients, and other names are refused', async () => {
    const input = { dimension: 1, degree: 2, components: 1, values: [1, 5, 2] };
    expect([...interpolate({ ...input, nodes: 'bernstein' }).coefficients]).toEqual([1, 5, 2]);
    await expectRefusal(
      () => interpolate({ ...input, nodes: 'gll' as never }),
      'invalid-argument',
      /nodes.*gauss-lobatto/,
    );
  });
});

describe('measures and integrals', () => {
  // The Jacobian is 1 + u1 + u2 + u3.
  const bent = ([u, v, w]) => [u + v * v, v, w * (1 + u + v + w / 2)];
  const pyramid = cellsOf({ shape: 'pyramid', degrees: [1, 1, 1] }, ([u, v, w]) => [
    2 * u * (1 - w),
    v * (1 - w),
    3 * w,
  ]);

  test('are exact on polynomial solids', () => {
    const hex = cellsOf({ shape: 'hex', degrees: [1, 2, 2] }, bent);
    const prism = cellsOf({ shape: 'prism', degrees: [2, 2] }, bent);
    expectClose(
      [hex, prism, pyramid].map((cells) => measure(cells).volume),
      [5 / 2, 13 / 12, 2],
      1e-14,
    );
    const height = cellsOf({ shape: 'pyramid', degrees: [0, 0, 1] }, ([, , w]) => [3 * w]);
    expectClose([...integrate(height, pyramid), ...integrate(height)], [1.5, 1.5], 1e-14);
    expectClose(integrate(cellsOf({ shape: 'prism', degrees: [1, 2] }, ([u, , w]) => [u * w * w])), [1 / 18], 1e-16);
  });

  test('converge on rational cells', () => {
    const arc = [
      [1, 0, 1],
      [1, 1, Math.SQRT1_2],
      [0, 1, 1],
    ];
    const ring = (radii) => ({
      components: 3,
      coefficients: arc.flatMap(([x, y]) => radii.flatMap((r) => [0, 3].flatMap((z) => [r * x, r * y, z]))),
      weights: arc.flatMap(([, , weight]) => new Array(2 * radii.length).fill(weight)),
    });
    expectClose([measure(createPatches({ shape: 'quad', degrees: [2, 1], ...ring([2]) })).area], [3 * Math.PI], 1e-11);
    expectClose(
      [measure(createPatches({ shape: 'hex', degrees: [2, 1, 1], ...ring([1, 2]) })).volume],
      [2.25 * Math.PI],
      1e-11,
    );
  });

  test('are zero where a direction has degree 0', () => {
    expect(measure(randomCells(random, { shape: 'quad', degrees: [2, 0] })).area).toBe(0);
  });
});
