import { createPatches, domainPoints, tensorToTriangles } from 'bernstein-gpu';
import { expectClose, valueByDefinition } from '../../support/oracle.js';
import { randomPatches, randomPoints, seededRandom } from '../../support/random.js';

/** A flat list of barycentric points as one array a point. */
export function eachPoint(points: ArrayLike<number>, dimension: number): number[][] {
  const all = Array.from(points);
  const stride = dimension + 1;
  return Array.from({ length: all.length / stride }, (_, i) => all.slice(i * stride, (i + 1) * stride));
}

/** One tensor-product patch at (u, v), as a curve of curves in homogeneous coordinates. */
export function tensorValue({ degrees: [p, q], components, coefficients, weights }, patch, u, v): number[] {
  const at = (values, width) => {
    const row = valueByDefinition(
      { dimension: 1, degree: p, components: (q + 1) * width, coefficients: values },
      patch,
      [1 - u, u],
    );
    return valueByDefinition({ dimension: 1, degree: q, components: width, coefficients: row }, 0, [1 - v, v]);
  };
  if (!weights) return at(coefficients, components);
  const weighted = Array.from(coefficients, (value: number, i) => value * weights[Math.floor(i / components)]);
  return at(weighted, components).map((value) => value / at(weights, 1)[0]);
}

/** Patches whose control points are random barycentric points of a simplex of dimension `target`. */
export function randomInner(random, target: number, { dimension, degree, count = 1, rational = false }) {
  const shape = randomPatches(random, { dimension, degree, count, rational, components: target + 1 });
  const coefficients = randomPoints(random, target, shape.coefficients.length / (target + 1));
  return createPatches({ ...shape, coefficients });
}

/** Compares one patch with a function at a few seeded points. */
export function expectFunction(patches, patch: number, expected: (point: number[]) => number[], tolerance: number) {
  for (const point of eachPoint(randomPoints(seededRandom(7), patches.dimension, 3), patches.dimension)) {
    expectClose(valueByDefinition(patches, patch, point), expected(point), tolerance);
  }
}

const ARC = [1, 0, 1, 1, 0, 1];
const ARC_WEIGHTS = [1, Math.SQRT1_2, 1];

export function quarterCircle() {
  return createPatches({ dimension: 1, degree: 2, components: 2, coefficients: ARC, weights: ARC_WEIGHTS });
}

/** An eighth of the unit sphere: the quarter circle turned about the z axis. One edge collapses into the pole. */
export function sphereOctant() {
  const arc = eachPoint(ARC, 1);
  const coefficients = arc.flatMap(([x, y]) => arc.flatMap(([radius, z]) => [radius * x, radius * y, z]));
  const weights = ARC_WEIGHTS.flatMap((a) => ARC_WEIGHTS.map((b) => a * b));
  return tensorToTriangles({ degrees: [2, 2], components: 3, coefficients, weights });
}

/** The simplex with these Cartesian vertices, as a patch of degree 1. */
export function simplex(...vertices: number[][]) {
  const shape = { dimension: vertices.length - 1, degree: 1, components: vertices[0].length };
  return createPatches({ ...shape, coefficients: vertices.flat() });
}

/** The map from a simplex to its own barycentric coordinates. */
export function identity(dimension: number) {
  return simplex(...eachPoint(domainPoints(dimension, 1), dimension));
}
