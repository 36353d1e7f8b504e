import { describe, expect, test } from 'vitest';
import { frameAt, innerBases, tripleProduct } from '../../src/math/shapes/frames.js';
import { findSurface, openSides } from '../../src/model/topology/surface.js';
import { cubeCells, gridCells, modelOf } from '../support/solids.js';

const SOLIDS = ['tetrahedron', 'hex', 'prism', 'pyramid'];

/** Exact for flat faces. */
function inspect(model, orientation) {
  const surface = findSurface(model, true, orientation);
  let [area, volume] = [0, 0];
  for (const { cells, shapes } of surface.batches) {
    const bases = innerBases(cells.shape);
    for (let cell = 0; cell < shapes.count; cell++) {
      for (const basis of bases) {
        const f = frameAt(shapes, cell, basis, new Float64Array(9));
        const weight = cells.shape.volume / bases.length;
        area += weight * Math.hypot(f[4] * f[8] - f[5] * f[7], f[5] * f[6] - f[3] * f[8], f[3] * f[7] - f[4] * f[6]);
        volume += (weight * tripleProduct(f, 0, 3, 6)) / 3;
      }
    }
  }
  return { area, volume, open: openSides(surface).length };
}

const closed = (area, volume, digits = 9) => ({
  area: expect.closeTo(area, digits),
  volume: expect.closeTo(volume, digits),
  open: 0,
});

describe.each(SOLIDS)('a cube of the shape %s', (kind) => {
  test('has a closed outside that faces outward, mirrored or not', () => {
    expect(inspect(modelOf(gridCells(kind, 2), { degree: 2 }))).toEqual(closed(6, 1));
    expect(inspect(modelOf(gridCells(kind, 2), { bend: ([x, y, z]) => [-x, y, z] }))).toEqual(closed(6, 1));
    expect(inspect(modelOf(gridCells(kind, 2)), 'flipped')).toEqual(closed(6, -1));
  });

  test('is closed far out in Float32, with each cell on nodes of its own', () => {
    let count = 0;
    const [c, s] = [Math.cos(0.7), Math.sin(0.7)];
    const bend = ([x, y, z]) =>
      [c * x - s * y, s * x + c * y, z].map((u) => Math.fround(1000.1 + u + 4e-5 * Math.sin(count++)));
    const cells = gridCells(kind, 2);
    const model = modelOf(cells, { bend, nodeOf: (corner, cell) => `${corner} ${cells.indexOf(cell)}` });
    expect(inspect(model)).toEqual(closed(6, 1, 2));
  });

  test('keeps a slit that its nodes keep apart, and joins its partitions', () => {
    const isLeft = ({ corners }) => corners.some(([x]) => x < 0.5);
    const slit = (corner, cell) => `${corner} ${corner[0] === 0.5 && corner[1] < 0.5 && isLeft(cell)}`;
    expect(inspect(modelOf(gridCells(kind, 2), { nodeOf: slit }))).toEqual(closed(7, 1));
    const hinge = (corner, cell) => `${corner} ${corner[1] < 1 && isLeft(cell)}`;
    expect(inspect(modelOf(gridCells(kind, 2), { nodeOf: hinge }))).toEqual(closed(8, 1));
    const partitions = (corner, cell) => `${corner} ${isLeft(cell)}`;
    expect(inspect(modelOf(gridCells(kind, 2), { nodeOf: partitions }))).toEqual(closed(6, 1));
  });
});

test('quad faces meet triangle faces, and listed faces count once', () => {
  const pyramids = cubeCells('pyramid', [1, 0, 0]);
  const [a, apex, b, , c, , d] = pyramids.pop().corners;
  const cells = [
    ...cubeCells('hex'),
    ...cubeCells('quad'),
    ...pyramids,
    { kind: 'tetrahedron', corners: [a, b, d, apex] },
    { kind: 'tetrahedron', corners: [a, c, d, apex] },
    ...cubeCells('prism', [0, 1, 0]),
    ...cubeCells('triangle', [0, 1, 0]),
  ];
  expect(inspect(modelOf(cells, { degree: 2 }))).toEqual(closed(14, 3));
});

test.each(['quad', 'triangle'])("'outward' turns a cap of the shape %s to its convex side", (kind) => {
  for (const sign of [1, -1]) {
    const cap = modelOf(gridCells(kind, 2), {
      degree: 2,
      bend: ([x, y]) => [x, y, 50 + sign * (x - x * x + y - y * y)],
    });
    expect(new Set(findSurface(cap, true, 'outward').turned)).toEqual(new Set([Number(sign < 0)]));
    expect(new Set(findSurface(cap, true, 'file').turned)).toEqual(new Set([0]));
  }
});

describe('hanging nodes', () => {
  /** A unit cube or square whose corner at (1, 0, 0) is refined again and again, in `n` parts. */
  function graded(kind, levels, n = 2, side = 1, low = [0, 0, 0]) {
    if (levels === 0) return cubeCells(kind, low, side);
    return gridCells(kind === 'quad' || kind === 'triangle' ? 'quad' : 'hex', n, low, side).flatMap(({ corners }, i) =>
      graded(kind, i === n - 1 ? levels - 1 : 0, n, side / n, corners[0]),
    );
  }
  const bend = ([x, y, z]) => [x + 0.1 * y * y, y + 0.2 * x * z, z + 0.3 * x * (1 - x) + 0.2 * y * y];

  test.each(SOLIDS.flatMap((kind) => [2, 3].map((n) => [kind, n])))(
    'close a solid of the shape %s, in %i parts',
    (kind, n) => {
      const cells = [...graded(kind, 3, n), ...cubeCells(kind, [1, 0, 0])];
      expect(inspect(modelOf(cells))).toEqual(closed(10, 2));
      const curved = inspect(modelOf(cells, { degree: 2, bend }));
      const whole = inspect(
        modelOf(
          [0, 1].flatMap((x) => gridCells('hex', 4, [x, 0, 0])),
          { degree: 2, bend },
        ),
      );
      expect(curved.open).toBe(0);
      expect(curved.area / whole.area).toBeCloseTo(1, 2);
    },
  );

  test.each(SOLIDS.flatMap((kind) => [2, 3].map((degree) => [kind, degree])))(
    'close cells of the shape %s and degree %i that only interpolate the true shape',
    (kind, degree) => {
      const wave = (point) => point.map((x, i) => x + 0.1 * Math.sin(2 * point[(i + 1) % 3] + point[(i + 2) % 3] + 1));
      const { open, area } = inspect(
        modelOf([...graded(kind, 3), ...cubeCells(kind, [1, 0, 0])], { degree, bend: wave }),
      );
      expect(open).toBe(0);
      expect(area).toBeCloseTo(10, 0);
    },
  );

  test('close a hexahedron against tetrahedra, far out in Float32', () => {
    const cells = [
      ...gridCells('tetrahedron', 2),
      ...cubeCells('hex', [1, 0, 0]),
      ...cubeCells('tetrahedron', [2, 0, 0]),
    ];
    const far = ([x, y, z]) => [0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y, z].map((u) => Math.fround(u + 300.1));
    expect(inspect(modelOf(cells, { bend: far }))).toEqual(closed(14, 3, 2));
  });

  test('close thin cells, whose narrow sides lie as near the coarse face as the finer faces do', () => {
    const strips = [0, 1, 2, 3, 4].map((i) => ({
      kind: 'hex',
      corners: cubeCells('hex', [1, i, 0])[0].corners.map(([x, y, z]) => [x, y / 5, z]),
    }));
    const squash = ([x, y, z]) => [1e-4 * x, y + 3e-5 * x, z + 2e-5 * x];
    const { open, area } = inspect(modelOf([...cubeCells('hex'), ...strips], { bend: squash }));
    expect(open).toBe(0);
    expect(area).toBeCloseTo(2.0008, 3);
  });

  test('leave a face that is only partly covered', () => {
    const cells = [...gridCells('hex', 2).slice(0, -1), ...cubeCells('hex', [1, 0, 0])];
    expect(inspect(modelOf(cells)).area).toBeCloseTo(12, 9);
  });

  test.each(['quad', 'triangle'])('leave a curved sheet of the shape %s open at its rim alone', (kind) => {
    const model = modelOf([...graded(kind, 3), ...cubeCells(kind, [1, 0, 0])], { degree: 2, bend });
    const surface = findSurface(model, true);
    // Sides along the rim: 4 and 2 in y = 0 and y = 1 of the refined square, 2 in x = 0, and 3 of the coarse one.
    expect(openSides(surface)).toHaveLength(11);
    for (const { cells, shapes } of surface.batches) {
      for (let cell = 0; cell < shapes.count; cell++) {
        const [x, y, z] = frameAt(shapes, cell, innerBases(cells.shape)[1], new Float64Array(9));
        const straight = x - 0.1 * y * y;
        expect(z).toBeCloseTo(bend([straight, y, 0])[2], 12);
      }
    }
  });
});

test('a face listed between two volumes shows if it is named or among simplices, and never in the outside alone', () => {
  const stacked = (solid, face) => modelOf([...cubeCells(solid), ...cubeCells(solid, [0, 0, -1]), ...cubeCells(face)]);
  const [bricks, simplices] = [stacked('hex', 'quad'), stacked('tetrahedron', 'triangle')];
  expect(inspect(bricks)).toEqual(closed(10, 2));
  bricks.blocks[1].groups = { baffle: [0] };
  for (const model of [bricks, simplices]) {
    expect(inspect(model).area).toBeCloseTo(11, 9);
    expect(openSides(findSurface(model, false, 'outward', false))).toEqual([]);
  }
});
