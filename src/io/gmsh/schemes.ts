import { applyLinearMap, createLinearMap, type LinearMap, type Term } from '../../math/linear-map.js';
import { multiIndices } from '../../math/multi-index.js';
import { degreeLimit, lagrangeBasis, SHAPES, type Basis, type Shape } from '../cells/basis.js';
import type { Scanner } from '../scanner.js';
import { readName } from './numbers.js';

/** A scheme's bases, by shape. Each is made on first use. */
export type Scheme = Map<Shape, { nodeCount: number; basis(): Basis }>;

const TOPOLOGIES: Record<number, Shape | undefined> = { 2: 'curve', 3: 'triangle', 4: 'quad', 5: 'tetrahedron' };

function readMatrix(scanner: Scanner): number[][] {
  const [rows, columns] = [scanner.size('a number of rows'), scanner.size('a number of columns')];
  scanner.checkRoom(rows * Math.max(columns, 1), 2, 'matrix entries');
  const readRow = (): number[] => Array.from({ length: columns }, () => scanner.finite('a matrix entry'));
  return Array.from({ length: rows }, readRow);
}

/** Gmsh's coordinates of the slots of a Lagrange basis. Curves and quads live on [-1, 1]. */
function slotCoordinates(shape: Shape, degree: number): number[][] {
  const steps = Array.from({ length: degree + 1 }, (_, i) => (2 * i - degree) / degree);
  if (shape === 'curve') return steps.map((u) => [u]);
  if (shape === 'quad') return steps.flatMap((u) => steps.map((v) => [u, v]));
  return multiIndices(SHAPES[shape].dimension, degree).map((index) => index.slice(1).map((n) => n / degree));
}

const denseMap = (inputs: number, rows: number[][]): LinearMap =>
  createLinearMap(
    inputs,
    rows.map((row) => row.map((factor, column): Term => [column, factor])),
  );

/** Function i is the sum over j of factors[i][j] times the monomial with the exponents powers[j]. */
function schemeBasis(shape: Shape, degree: number, factors: number[][], powers: number[][]): Basis {
  const lagrange = lagrangeBasis('gmsh', shape, degree);
  const monomialsAt = (point: number[]): number[] =>
    powers.map((exponents) => exponents.reduce((product, n, axis) => product * (point[axis] ?? 0) ** n, 1));
  const toMonomials = denseMap(
    factors.length,
    powers.map((_, j) => factors.map((row) => row[j])),
  );
  const toSlots = denseMap(powers.length, slotCoordinates(shape, degree).map(monomialsAt));
  return {
    shape,
    nodeCount: factors.length,
    order: Uint32Array.from(factors.keys()),
    convert: (values, components) =>
      lagrange.convert(
        applyLinearMap(toSlots, applyLinearMap(toMonomials, values, components), components),
        components,
      ),
  };
}

/** The least degree, at least 1, of a Lagrange basis that holds the monomials. */
function checkedDegree(scanner: Scanner, shape: Shape, factors: number[][], powers: number[][]): number {
  if (factors.length === 0 || powers.length === 0 || factors[0].length !== powers.length) {
    throw scanner.error(`expected a row of exponents for each column of coefficients, got ${powers.length} rows`);
  }
  if (powers[0].length > 3 || !powers.flat().every((n) => Number.isInteger(n) && n >= 0)) {
    throw scanner.error('expected exponents that are whole numbers of at least 0, at most 3 to a row');
  }
  if (new Set(powers.map(String)).size < powers.length) throw scanner.error('the scheme lists a monomial twice');
  const degreeOf = (row: number[]): number => (shape === 'quad' ? Math.max(...row) : row.reduce((a, b) => a + b, 0));
  const degree = powers.reduce((most, row) => Math.max(most, degreeOf(row)), 1);
  const limit = degreeLimit(shape) / SHAPES[shape].pieces;
  if (degree <= limit) return degree;
  throw scanner.error(`expected a scheme of degree at most ${limit} on a ${shape}, got ${degree}`, 'limit-exceeded');
}

/** Reads $InterpolationScheme, which is always text. */
export function readScheme(scanner: Scanner): [name: string, scheme: Scheme] {
  const name = readName(scanner);
  const scheme: Scheme = new Map();
  for (let left = scanner.size('a number of topologies'); left > 0; left--) {
    const shape = TOPOLOGIES[scanner.size('a topology')];
    const count = scanner.size('a number of matrices');
    if (count !== 2 && count !== 4) throw scanner.unexpected('2 or 4 matrices', String(count));
    // A second pair repeats how the geometry is interpolated, which the element type already tells.
    const [factors, powers] = Array.from({ length: count }, () => readMatrix(scanner));
    if (!shape) continue;
    const degree = checkedDegree(scanner, shape, factors, powers);
    let basis: Basis | undefined;
    scheme.set(shape, {
      nodeCount: factors.length,
      basis: () => (basis ??= schemeBasis(shape, degree, factors, powers)),
    });
  }
  return [name, scheme];
}
