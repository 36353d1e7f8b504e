import { expect, test } from 'vitest';
import { coefficientCount } from '../../src/math/multi-index.js';
import { gmshQuadNodes, nodeRanks, simplexNodes, vtkQuadNodes } from '../../src/io/node-order.js';

const spell = (nodes) => nodes.map((node) => node.join('')).join(' ');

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
  expect(spell(gmshQuadNodes(3))).toBe('00 30 33 03 10 20 31 32 23 13 02 01 11 21 22 12');
  expect(spell(vtkQuadNodes(3, 2))).toBe('00 30 32 02 10 20 31 12 22 01 11 21');
});

test.each(['gmsh', 'vtk'] as const)('the %s order names every coefficient once', (convention) => {
  for (let dimension = 1; dimension <= 3; dimension++) {
    for (let degree = 0; degree <= 12; degree++) {
      const all = Uint32Array.from({ length: coefficientCount(dimension, degree) }, (_, rank) => rank);
      expect(nodeRanks(convention, dimension, degree).toSorted()).toEqual(all);
    }
  }
});
