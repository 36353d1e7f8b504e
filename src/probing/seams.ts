import { basisAt } from '../math/shapes/basis.js';
import { sidesOf } from '../math/shapes/parts.js';
import type { Surface } from '../model/topology/surface.js';
import type { Space } from './space.js';

/** Along each side. */
const SEGMENTS = 6;
/** In the space's units, and in what f64 leaves uncertain: a wider gap is the model's own, and no rounding of its file. */
const WIDEST = 2 ** -17;
const WIDEST_NOISE = 2 ** 30;
/** The gap may be wider between the points at which it is measured. */
const HEADROOM = 1.5;

/** How far apart, in the space's units, a file's rounding has left the faces that meet along an edge. */
export function widestSeam({ batches, sides }: Surface, { unit, noise }: Space): number {
  const width = 3 * (SEGMENTS + 1);
  const samples = new Float64Array(width * sides.edges.length);
  let widest = 0;
  for (const { cells, shapes, firstSide } of batches) {
    const { coefficients, weights } = shapes;
    const parts = sidesOf(cells.shape);
    const bases = parts.map(({ shape }) => basisAt(shape, shape.withDegrees(SEGMENTS).domainPoints()));
    for (let own = 0, side = firstSide; own < shapes.count * parts.length; own++, side++) {
      const [{ ranks }, basis] = [parts[own % parts.length], bases[own % parts.length]];
      const first = Math.floor(own / parts.length) * cells.shape.size;
      let gap = 0;
      for (let point = 0; point <= SEGMENTS; point++) {
        const at = width * side + 3 * (sides.reversed[side] ? SEGMENTS - point : point);
        let total = 0;
        for (let i = 0; i < ranks.length; i++) {
          const share = basis[point * ranks.length + i] * (weights ? weights[first + ranks[i]] : 1);
          total += share;
          for (let axis = 0; axis < 3; axis++)
            samples[at + axis] += share * coefficients[3 * (first + ranks[i]) + axis];
        }
        let square = 0;
        for (let i = at; i < at + 3; i++) {
          samples[i] /= total;
          square += ((samples[i] - samples[i + width * (sides.edges[side] - side)]) / unit) ** 2;
        }
        gap = Math.max(gap, Math.sqrt(square));
      }
      if (gap <= Math.min(2 ** -8, WIDEST + WIDEST_NOISE * noise)) widest = Math.max(widest, gap);
    }
  }
  return HEADROOM * widest;
}
