import { cached } from '../../base/cache.js';
import { multiIndices, rankOf } from '../multi-index.js';
import type { Patches } from '../patches.js';
import { basisAt } from './basis.js';
import type { Shape } from './shape.js';

/** [1 + dimension][coefficient]: the Bernstein polynomials at one point, and then their derivatives in u1..uk. */
export function frameBasis(shape: Shape, point: ArrayLike<number>): Float64Array {
  const { size } = shape;
  const rows = new Float64Array((shape.dimension + 1) * size);
  rows.set(basisAt(shape, point));
  shape.factors.forEach(({ dimension, degree, size: ownSize, stride, axis }, f) => {
    if (degree === 0) return;
    const lowered = basisAt(shape.withDegrees(shape.degrees.with(f, degree - 1)), point);
    const indices = multiIndices(dimension, degree - 1);
    indices.forEach((index, rank) => {
      for (let v = 1; v <= dimension; v++) {
        const ahead = (rankOf(index.with(v, index[v] + 1)) - rank) * stride;
        for (let outer = 0; outer * ownSize * stride < size; outer++) {
          const from = (outer * indices.length + rank) * stride;
          const to = (axis + v - 1) * size + (outer * ownSize + rank) * stride;
          for (let i = 0; i < stride; i++) {
            rows[to + i + ahead] += degree * lowered[from + i];
            rows[to + i] -= degree * lowered[from + i];
          }
        }
      }
    });
  });
  return rows;
}

/**
 * Fills `frame`, [1 + dimension][xyz], with one patch's position and tangents at the point of `basis`. For a few
 * points, where a back end's tables would cost more than they save.
 */
export function frameAt(geometry: Patches, patch: number, basis: Float64Array, frame: Float64Array): Float64Array {
  const { dimension, coefficients, weights } = geometry;
  const size = basis.length / (dimension + 1);
  const base = 3 * patch * size;
  let total = 1;
  for (let row = 0; row <= dimension; row++) {
    let x = 0;
    let y = 0;
    let z = 0;
    let w = 0;
    for (let i = 0, at = base; i < size; i++, at += 3) {
      const share = weights ? basis[row * size + i] * weights[patch * size + i] : basis[row * size + i];
      x += share * (coefficients[at] - coefficients[base]);
      y += share * (coefficients[at + 1] - coefficients[base + 1]);
      z += share * (coefficients[at + 2] - coefficients[base + 2]);
      w += share;
    }
    if (row === 0) total = w;
    const growth = row > 0 && weights ? w : 0;
    frame[3 * row] = (x - (growth && growth * frame[0])) / total;
    frame[3 * row + 1] = (y - (growth && growth * frame[1])) / total;
    frame[3 * row + 2] = (z - (growth && growth * frame[2])) / total;
  }
  for (let axis = 0; axis < 3; axis++) frame[axis] += coefficients[base + axis];
  return frame;
}

/** The determinant of the three vectors of `v` that start at a, b and c. */
export function tripleProduct(v: ArrayLike<number>, a: number, b: number, c: number): number {
  return (
    v[a] * (v[b + 1] * v[c + 2] - v[b + 2] * v[c + 1]) +
    v[a + 1] * (v[b + 2] * v[c] - v[b] * v[c + 2]) +
    v[a + 2] * (v[b] * v[c + 1] - v[b + 1] * v[c])
  );
}

/** The `frameBasis` half way from the centre to each corner. A plain mean over those is close to Gauss's rule of order 2. */
export const innerBases = cached((shape: Shape): readonly Float64Array[] => {
  const centre = shape.withDegrees(0).domainPoints();
  const corners = shape.linear.domainPoints();
  return shape.corners.map((_, corner) =>
    frameBasis(
      shape,
      centre.map((u, v) => (u + corners[corner * centre.length + v]) / 2),
    ),
  );
});
