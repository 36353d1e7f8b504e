import { allocate } from '../../base/memory.js';
import { multiIndices, multinomials } from '../multi-index.js';
import type { Shape } from './shape.js';

/** Every Bernstein polynomial of a shape at each point: [point][coefficient]. Nothing is checked. */
export function basisAt(shape: Shape, points: ArrayLike<number>): Float64Array {
  const stride = shape.dimension + 1;
  const count = points.length / stride;
  const basis = allocate('the basis', Float64Array, count * shape.size).fill(1);
  shape.factors.forEach(({ dimension, degree, size, stride: run }, f) => {
    const indices = multiIndices(dimension, degree);
    const factors = multinomials(dimension, degree);
    const vertices = dimension + 1;
    const powers = new Float64Array((degree + 1) * vertices).fill(1);
    for (let point = 0; point < count; point++) {
      for (let v = 0; v < vertices; v++) {
        const coordinate = shape.coordinate(points, point * stride, f, v);
        for (let i = vertices + v; i < powers.length; i += vertices) powers[i] = powers[i - vertices] * coordinate;
      }
      for (let rank = 0; rank < size; rank++) {
        let own = factors[rank];
        for (let v = 0; v < vertices; v++) own *= powers[indices[rank][v] * vertices + v];
        for (let at = point * shape.size + rank * run; at < (point + 1) * shape.size; at += size * run) {
          for (let i = at; i < at + run; i++) basis[i] *= own;
        }
      }
    }
  });
  return basis;
}
