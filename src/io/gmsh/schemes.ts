import { cached } from '../../base/cache.js';
import { interpolateOn } from '../../math/algebra/interpolation.js';
import { maxDegree } from '../../math/limits.js';
import { applyLinearMap, createLinearMap, type LinearMap, type Term } from '../../math/linear-map.js';
import type { Shape } from '../../math/shapes/shape.js';
import { isProductSolid, nounOf, type Basis } from '../cells/basis.js';
import type { Scanner } from '../scanner.js';
import { KINDS } from './element-types.js';
import { readName } from './numbers.js';

/** A scheme's bases, by the linear shape of their cells. */
export type Scheme = Map<Shape, Basis>;

function readMatrix(scanner: Scanner): number[][] {
  const [rows, columns] = [scanner.size('a number of rows'), scanner.size('a number of columns')];
  scanner.checkRoom(rows * Math.max(columns, 1), 2, 'matrix entries');
  const readRow = (): number[] => Array.from({ length: columns }, () => scanner.finite('a matrix entry'));
  return Array.from({ length: rows }, readRow);
}

/** Gmsh's coordinates of a domain point. A factor that is a curve lives on [-1, 1], but for a pyramid's height. */
function coordinatesOf(shape: Shape, slot: number): number[] {
  return shape.indices[slot].flatMap(([rest, ...steps], f) => {
    const degree = shape.degrees[f];
    const isCentred = steps.length === 1 && !(shape.product === 'pyramid' && f === 2);
    return steps.map((n) => (isCentred ? n - rest : n) / degree);
  });
}

/** On a pyramid, the exponents (i, j, k) also bring this power of 1 - w. */
const taperOf = (cell: Shape, [i = 0, j = 0]: number[]): number => (cell.product === 'pyramid' ? Math.max(i, j) : 0);

const denseMap = (inputs: number, rows: number[][]): LinearMap =>
  createLinearMap(
    inputs,
    rows.map((row) => row.map((factor, column): Term => [column, factor])),
  );

/** Function i is the sum over j of factors[i][j] times the monomial with the exponents powers[j]. */
function schemeBasis(shape: Shape, factors: number[][], powers: number[][]): Basis {
  const monomialsAt = (point: number[]): number[] =>
    powers.map((exponents) => {
      const taper = (1 - (point[2] ?? 0)) ** taperOf(shape, exponents);
      return exponents.reduce((product, n, axis) => product * (point[axis] ?? 0) ** n, taper);
    });
  const maps = cached(() => {
    const toMonomials = powers.map((_, j) => factors.map((row) => row[j]));
    const toSlots = shape.indices.map((_, slot) => monomialsAt(coordinatesOf(shape, slot)));
    return [denseMap(factors.length, toMonomials), denseMap(powers.length, toSlots)];
  });
  return {
    shape,
    nodeCount: factors.length,
    corners: [],
    order: Uint32Array.from(factors.keys()),
    convert(values, components) {
      const slots = maps().reduce((before, map) => applyLinearMap(map, before, components), values);
      return interpolateOn(shape, components, slots).coefficients;
    },
  };
}

/** The least degree, at least 1, at which the cell holds the monomials. */
function checkedDegree(scanner: Scanner, cell: Shape, factors: number[][], powers: number[][]): number {
  if (factors.length === 0 || powers.length === 0 || factors[0].length !== powers.length) {
    throw scanner.error(`expected a row of exponents for each column of coefficients, got ${powers.length} rows`);
  }
  if (powers[0].length > 3 || !powers.flat().every((n) => Number.isInteger(n) && n >= 0)) {
    throw scanner.error('expected exponents that are whole numbers of at least 0, at most 3 to a row');
  }
  if (new Set(powers.map(String)).size < powers.length) throw scanner.error('the scheme lists a monomial twice');
  const degreesOf = (row: number[]): number[] =>
    cell.factors.map(({ axis, dimension }) =>
      row.slice(axis - 1, axis - 1 + dimension).reduce((a, b) => a + b, axis === 3 ? taperOf(cell, row) : 0),
    );
  const degree = powers.reduce((most, row) => Math.max(most, ...degreesOf(row)), 1);
  const limit = maxDegree(cell.dimension);
  if (degree <= limit) return degree;
  const problem = `expected a scheme of degree at most ${limit} on a ${nounOf(cell)}, got ${degree}`;
  throw scanner.error(problem, 'limit-exceeded');
}

/** Reads $InterpolationScheme, which is always text. */
export function readScheme(scanner: Scanner): [name: string, scheme: Scheme] {
  const name = readName(scanner);
  const scheme: Scheme = new Map();
  for (let left = scanner.size('a number of topologies'); left > 0; left--) {
    const topology = scanner.size('a topology');
    const cell = KINDS.find((kind) => kind.topology === topology)?.cell;
    const count = scanner.size('a number of matrices');
    if (count !== 2 && count !== 4) throw scanner.unexpected('2 or 4 matrices', String(count));
    // A second pair repeats how the geometry is interpolated, which the element type already tells.
    const [factors, powers] = Array.from({ length: count }, () => readMatrix(scanner));
    if (!cell || (scanner.reading.simplicesOnly && isProductSolid(cell))) continue;
    scheme.set(cell, schemeBasis(cell.withDegrees(checkedDegree(scanner, cell, factors, powers)), factors, powers));
  }
  return [name, scheme];
}
