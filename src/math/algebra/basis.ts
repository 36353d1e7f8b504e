import { checkInteger, countItems } from '../../base/checks.js';
import { checkBarycentric } from '../barycentric.js';
import { MAX_DIMENSION } from '../limits.js';
import { gridPoints } from '../multi-index.js';
import { basisAt } from '../shapes/basis.js';
import { checkShape } from '../shapes/check.js';
import type { ShapeName } from '../shapes/shape.js';
import { checkNodes, nodePoints, type NodeFamily } from './nodes.js';
import { checkNoOverflow } from './results.js';

/** A cell with its degrees, named as for `createPatches`. Patches will do. */
export type ShapeInput = { dimension: number; degree: number } | { shape: ShapeName; degrees: readonly number[] };

/** Checks a list of barycentric points, and returns how many there are. */
export function countPoints(name: string, points: ArrayLike<number>, dimension: number): number {
  const count = countItems(name, points, dimension + 1, `a point has ${dimension + 1} barycentric coordinates`);
  checkBarycentric(name, points, dimension);
  return count;
}

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** Every Bernstein polynomial of a degree at each point (u0, .., uk): [point][coefficient]. */
export function bernsteinBasis(shape: ShapeInput, points: ArrayLike<number>): Float64Array;
export function bernsteinBasis(dimension: number, degree: number, points: ArrayLike<number>): Float64Array;
export function bernsteinBasis(first: ShapeInput | number, ...rest: unknown[]): Float64Array {
  const shape = checkShape('', isObject(first) ? first : { dimension: first, degree: rest.shift() as number });
  const points = rest[0] as ArrayLike<number>;
  countPoints('points', points, shape.dimension);
  return checkNoOverflow('bernsteinBasis', basisAt(shape, points));
}

/**
 * The points i / degree, or with `nodes` those of that family, in coefficient order: [point][u0, .., uk]. Degree 0 has
 * the centroid.
 */
export function domainPoints(shape: ShapeInput & { nodes?: NodeFamily }): Float64Array;
export function domainPoints(dimension: number, degree: number): Float64Array;
export function domainPoints(first: (ShapeInput & { nodes?: NodeFamily }) | number, degree?: number): Float64Array {
  if (!isObject(first)) {
    return gridPoints(checkInteger('dimension', first, 1, MAX_DIMENSION), checkInteger('degree', degree, 0));
  }
  const [shape, nodes] = [checkShape('', first), checkNodes(first.nodes)];
  return shape.productPoints(shape.factors.map((factor) => nodePoints(factor.dimension, factor.degree, nodes)));
}
