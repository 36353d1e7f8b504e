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
