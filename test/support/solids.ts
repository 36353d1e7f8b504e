import { createPatches } from 'bernstein-gpu';
import { basisAt } from '../../src/math/shapes/basis.js';
import { product, simplex } from '../../src/math/shapes/shape.js';

/** The corners of a unit cube's cells, as positions 4 x + 2 y + z in the cube, and 8 for its centre. */
const CUTS = {
  hex: [[0, 1, 2, 3, 4, 5, 6, 7]],
  prism: [
    [0, 1, 4, 5, 6, 7],
    [0, 1, 6, 7, 2, 3],
  ],
  pyramid: [
    [0, 2, 4, 6],
    [1, 3, 5, 7],
    [0, 1, 4, 5],
    [2, 3, 6, 7],
    [0, 1, 2, 3],
    [4, 5, 6, 7],
  ].map((base) => base.flatMap((corner) => [corner, 8])),
  tetrahedron: [
    [4, 6],
    [4, 5],
    [2, 6],
    [2, 3],
    [1, 5],
    [1, 3],
  ].map(([a, b]) => [0, a, b, 7]),
  quad: [[0, 2, 4, 6]],
  triangle: [
    [0, 4, 6],
    [0, 6, 2],
  ],
};

/** The straight cells, each a list of corners, of the cube (or its bottom square) with this low corner and side. */
export function cubeCells(kind, low = [0, 0, 0], side = 1) {
  const place = (corner) => low.map((x, axis) => x + side * (corner === 8 ? 0.5 : (corner >> (2 - axis)) & 1));
  return CUTS[kind].map((corners) => ({ kind, corners: corners.map(place) }));
}

/** The same cube in n parts an edge. */
export function gridCells(kind, n, low = [0, 0, 0], side = 1) {
  const layers = kind === 'quad' || kind === 'triangle' ? 1 : n;
  return Array.from({ length: n * n * layers }, (_, i) => {
    const steps = [i % n, Math.floor(i / n) % n, Math.floor(i / n / n)];
    return cubeCells(
      kind,
      low.map((x, axis) => x + (steps[axis] * side) / n),
      side / n,
    );
  }).flat();
}

function shapeFor(kind, degree) {
  if (kind === 'triangle' || kind === 'tetrahedron') return simplex(kind === 'triangle' ? 2 : 3, degree);
  return product(kind, new Array(kind === 'hex' || kind === 'pyramid' ? 3 : 2).fill(degree));
}

function solve(matrix, size, columns) {
  const rows = columns.map((right, i) => [...matrix.subarray(i * size, (i + 1) * size), ...right]);
  for (let i = 0; i < size; i++) {
    for (let other = 0; other < size; other++) {
      const factor = rows[other][i] / rows[i][i];
      if (other !== i && factor !== 0) rows[other] = rows[other].map((x, c) => x - factor * rows[i][c]);
    }
  }
  return rows.flatMap((row, i) => row.slice(size).map((x) => x / row[i]));
}

/** Patches that interpolate a function of the straight cells' points. */
function fitted(kind, degree, cells, valueAt) {
  const shape = shapeFor(kind, degree);
  const points = shape.domainPoints();
  const [matrix, shares] = [basisAt(shape, points), basisAt(shape.linear, points)];
  const coefficients = cells.flatMap(({ corners }) => {
    const straight = (i) =>
      [0, 1, 2].map((axis) => corners.reduce((x, corner, c) => x + shares[i * corners.length + c] * corner[axis], 0));
    return solve(
      matrix,
      shape.size,
      Array.from({ length: shape.size }, (_, i) => [valueAt(straight(i))].flat()),
    );
  });
  return createPatches({ ...shape.tag, components: coefficients.length / cells.length / shape.size, coefficients });
}

/**
 * A model of straight cells, bent by `bend` at `degree`. `fields` are functions of the bent points. `nodeOf` names the
 * node at a straight corner of a cell; by default its place does.
 */
export function modelOf(
  cells,
  {
    degree = 1,
    bend = (x) => x,
    fields = {},
    fieldDegree = degree,
    nodeOf = (corner) => corner.map((x) => +x.toFixed(12)).join(),
  } = {},
) {
  const nodes = new Map();
  const blocks = [...new Set(cells.map(({ kind }) => kind))].map((kind) => {
    const own = cells.filter((cell) => cell.kind === kind);
    const numberOf = (name) => nodes.get(name) ?? nodes.set(name, nodes.size).get(name);
    const fit = ([name, field]) => [name, fitted(kind, fieldDegree, own, (x) => field(bend(x)))];
    return {
      geometry: fitted(kind, degree, own, bend),
      cellIds: own.map((cell) => cells.indexOf(cell)),
      vertexIds: own.flatMap((cell) => cell.corners.map((corner) => numberOf(nodeOf(corner, cell)))),
      fields: Object.fromEntries(Object.entries(fields).map(fit)),
    };
  });
  return { blocks, warnings: [] };
}
