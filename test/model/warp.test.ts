import { measure, warp } from 'bernstein-gpu';
import { describe, expect, test } from 'vitest';
import { findSurface } from '../../src/model/topology/surface.js';
import { pointsIn, PRODUCTS, randomCells, valueAt } from '../math/algebra/products.js';
import { expectClose, expectRefusal } from '../support/oracle.js';
import { seededRandom } from '../support/random.js';
import { gridCells, modelOf } from '../support/solids.js';

const random = seededRandom(15);
const blockOf = (geometry, fields) => ({ geometry, cellIds: [0, 1], fields });
const CELLS = [
  ...PRODUCTS,
  { shape: 'pyramid', degrees: [1, 2, 1] },
  ...[1, 2, 3].map((dimension) => ({ dimension, degree: 2 })),
];

describe.each(CELLS)('a vector field on %o', (cell: { degrees?: readonly number[] }) => {
  const other = cell.degrees ? { ...cell, degrees: cell.degrees.toReversed() } : { ...cell, degree: 3 };

  test.each(['neither', 'geometry', 'field', 'both', 'shared'])('moves every point exactly; weights: %s', (which) => {
    const geometry = randomCells(random, cell, { count: 2, rational: !['neither', 'field'].includes(which) });
    const u =
      which === 'shared'
        ? { ...randomCells(random, cell, { count: 2 }), weights: geometry.weights }
        : randomCells(random, other, { count: 2, rational: ['field', 'both'].includes(which) });
    const before = geometry.coefficients.slice();
    const [block] = warp({ blocks: [blockOf(geometry, { u })], warnings: [] }, { field: 'u', scale: -2.5 }).blocks;
    for (const point of pointsIn(random, cell, 3)) {
      const expected = valueAt(geometry, 1, point).map((x, axis) => x - 2.5 * valueAt(u, 1, point)[axis]);
      expectClose(valueAt(block.geometry, 1, point), expected, 1e-13);
    }
    if (which === 'shared') expect(block.geometry.degree).toBe(geometry.degree);
    expect(block.fields.u).toBe(u);
    expect(geometry.coefficients).toEqual(before);
  });
});

describe('a scalar field', () => {
  const lifted = (bend, height, round = (x) => x) => {
    const model = modelOf(gridCells('quad', 2), {
      degree: 2,
      bend: (x) => bend(x).map(round),
      fields: { h: height },
      fieldDegree: 3,
    });
    const middle = ({ blocks }) => valueAt(blocks[0].geometry, 3, [0, 0.5, 0.5]);
    return middle(warp(model, { field: 'h', scale: 2 })).map((x, axis) => x - middle(model)[axis]);
  };

  test('lifts a model in a level plane up, whichever way its cells face', () => {
    expectClose(
      lifted(
        ([x, y]) => [x, y, 4],
        ([x]) => x ** 3,
      ),
      [0, 0, 2 * 0.75 ** 3],
      1e-13,
    );
    expectClose(
      lifted(
        ([x, y]) => [y, x, 0],
        () => 1,
      ),
      [0, 0, 2],
      1e-13,
    );
  });

  test('lifts a tilted one, rounded to f32, to the side that it faces', () => {
    expectClose(
      lifted(
        ([x, y]) => [30 + 0.6 * x, y, 0.8 * x],
        () => 1,
        Math.fround,
      ),
      [-1.6, 0, 1.2],
      1e-4,
    );
    expectClose(
      lifted(
        ([x, y]) => [0.6 * y, x, 0.8 * y],
        () => 1,
      ),
      [1.6, 0, -1.2],
      1e-13,
    );
  });

  test('is refused on a bent surface and in a solid', async () => {
    await expectRefusal(
      () =>
        lifted(
          ([x, y]) => [x, y, 0.01 * x * x],
          () => 1,
        ),
      'unsupported',
      /"h" is a scalar/,
    );
    const solid = modelOf(gridCells('hex', 1), { fields: { h: () => 1 } });
    await expectRefusal(() => warp(solid, { field: 'h' }), 'unsupported', /planar/);
  });
});

test('two components move along x and y, and the rest of the model is kept', () => {
  const model = { ...modelOf(gridCells('prism', 2), { fields: { u: ([x, y]) => [x, 2 * y] } }), times: [3] };
  const bent = warp(model, { field: 'u' });
  expectClose([measure(bent).volume], [6], 1e-13);
  expect(bent.times).toEqual([3]);
  expect(bent.blocks[0].vertexIds).toBe(model.blocks[0].vertexIds);
});

test('a field that jumps parts the cells there, and only there', () => {
  const model = modelOf(gridCells('hex', 2), { fields: { u: ([x]) => [x > 0.5 ? 1e-3 : 0, 0, 0] }, fieldDegree: 0 });
  expect(findSurface(warp(model, { field: 'u' }), false).outward.length).toBe(24 + 8);
});

test('cells without the field stay, with a warning, and bad options are named', async () => {
  const model = modelOf([...gridCells('hex', 1), ...gridCells('triangle', 1)], {
    fields: { u: (x) => x, s: (x) => [...x, ...x] },
  });
  delete model.blocks[1].fields.u;
  const { blocks, warnings } = warp(model, { field: 'u' });
  expect(blocks[1].geometry).toBe(model.blocks[1].geometry);
  expect(warnings).toEqual([expect.stringMatching(/^2 .*"u"/)]);
  await expectRefusal(() => warp(model, { field: 'toString' }), 'invalid-argument', /"u", "s".*"toString"/);
  await expectRefusal(() => warp(model, { field: 's' }), 'invalid-argument', /"s".*got 6/);
  await expectRefusal(() => warp(model, { field: 'u', scale: NaN }), 'invalid-argument', /scale/);
});
