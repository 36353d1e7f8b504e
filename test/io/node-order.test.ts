import { expect, test } from 'vitest';
import { fileNodes, nodeRanks } from '../../src/io/node-order.js';
import { product, simplex } from '../../src/math/shapes/shape.js';

const spell = (nodes) => nodes.map((node) => node.join('')).join(' ');

function simplexNodes(convention, dimension, degree) {
  const shape = simplex(dimension, degree);
  return Array.from(nodeRanks(convention, shape), (rank) => shape.indices[rank][0]);
}

test('nodes come in the order that Gmsh and VTK use', () => {
  expect(spell(simplexNodes('gmsh', 1, 3))).toBe('30 03 21 12');
  expect(spell(simplexNodes('vtk', 2, 4))).toBe('400 040 004 310 220 130 031 022 013 103 202 301 211 121 112');
  expect(spell(simplexNodes('gmsh', 3, 3).slice(10))).toBe('1002 2001 0012 0021 0102 0201 1110 1101 1011 0111');
  expect(spell(simplexNodes('vtk', 3, 3).slice(10))).toBe('2001 1002 0201 0102 0021 0012 1101 0111 1011 1110');
  expect(spell(simplexNodes('gmsh', 3, 4).slice(22))).toBe(
    '2110 1120 1210 2101 1201 1102 2011 1012 1021 0112 0211 0121 1111',
  );
  expect(spell(simplexNodes('vtk', 3, 4).slice(22))).toBe(
    '2101 1201 1102 0121 0112 0211 2011 1012 1021 2110 1120 1210 1111',
  );
  expect(spell(fileNodes('gmsh', product('quad', [3, 3])))).toBe('00 30 33 03 10 20 31 32 23 13 02 01 11 21 22 12');
  expect(spell(fileNodes('vtk', product('quad', [3, 2])))).toBe('00 30 32 02 10 20 31 12 22 01 11 21');
});

test.each(['gmsh', 'vtk', 'vtk 8'] as const)('the %s order names every coefficient once', (convention) => {
  const cells = [1, 2, 3].map((dimension) => simplex(dimension, 1));
  for (const cell of [...cells, product('quad', [1, 1]), product('hex', [1, 1, 1]), product('prism', [1, 1])]) {
    for (let degree = 1; degree <= 10; degree++) {
      const shape = cell.withDegrees(degree);
      expect(nodeRanks(convention, shape).toSorted().join()).toBe([...Array(shape.size).keys()].join());
    }
  }
});
