import { frameAt, innerBases, tripleProduct } from '../math/shapes/frames.js';
import type { Leaves } from './leaves.js';

/** Whether the three vectors from position 3 on are independent beyond rounding; for a surface, the first two. */
function spans(f: Float64Array, dimension: number): boolean {
  let terms = 0;
  let area = 0;
  for (let i = 0; i < 3; i++) {
    const a = f[3 + ((i + 1) % 3)] * f[6 + ((i + 2) % 3)];
    const b = f[3 + ((i + 2) % 3)] * f[6 + ((i + 1) % 3)];
    terms += (Math.abs(a) + Math.abs(b)) * (dimension === 3 ? Math.abs(f[9 + i]) : 1);
    area += Math.abs(a - b);
  }
  return (dimension === 3 ? Math.abs(tripleProduct(f, 3, 6, 9)) : area) > 2 ** -46 * terms;
}

/** Tells whether a cell has volume or area: no point lies in the others. The edges at one corner settle nearly all. */
export function solidityOf({ shape, shapes, scale }: Leaves): (cell: number) => boolean {
  const { coefficients, dimension } = shapes;
  const ends = shape.corners.flatMap((corner, c) =>
    corner.filter((vertex) => vertex > 0).length === 1 ? [3 * shape.cornerRanks[c]] : [],
  );
  const frame = new Float64Array(12);
  const scaled = (x: number): number => x * scale;
  return (cell) => {
    const first = 3 * shape.size * cell;
    for (let v = 0; v < dimension; v++) {
      for (let axis = 0; axis < 3; axis++) {
        frame[3 + 3 * v + axis] = (coefficients[first + ends[v] + axis] - coefficients[first + axis]) * scale;
      }
    }
    if (spans(frame, dimension)) return true;
    return innerBases(shape).some((basis) => spans(frameAt(shapes, cell, basis, frame).map(scaled), dimension));
  };
}
