import { basisAt } from '../shapes/basis.js';
import { simplex, type Shape } from '../shapes/shape.js';

/** Every combination of one point from each factor's list, with the last factor running fastest. */
export interface Lattice {
  /** [factor][point][barycentric coordinate]. */
  readonly lists: readonly Float64Array[];
}

export function pointCount({ factors }: Shape, { lists }: Lattice): number {
  return factors.reduce((count, { dimension }, f) => (count * lists[f].length) / (dimension + 1), 1);
}

const tables = new WeakMap<Float64Array, Float64Array[]>();

/** A simplex's basis at a list of its points, [point][coefficient], kept for as long as the list is. */
function tableFor(list: Float64Array, dimension: number, degree: number): Float64Array {
  if (!tables.has(list)) tables.set(list, []);
  return ((tables.get(list) as Float64Array[])[degree] ??= basisAt(simplex(dimension, degree), list));
}

/** Takes [block][coefficient][run] to [block][point][run], where `run` is a multiple of 4. */
function contract(
  table: Float64Array,
  size: number,
  blocks: number,
  run: number,
  input: Float64Array,
  output: Float64Array,
): void {
  for (let block = 0, to = 0; block < blocks; block++) {
    for (let row = 0; row < table.length; row += size) {
      for (let lane = 0; lane < run; lane += 4) {
        let x = 0;
        let y = 0;
        let z = 0;
        let w = 0;
        for (let entry = row, at = block * size * run + lane; entry < row + size; entry++, at += run) {
          const factor = table[entry];
          x += factor * input[at];
          y += factor * input[at + 1];
          z += factor * input[at + 2];
          w += factor * input[at + 3];
        }
        output[to++] = x;
        output[to++] = y;
        output[to++] = z;
        output[to++] = w;
      }
    }
  }
}

/** Evaluates polynomials of one shape and 4 components on lattices, one factor at a time. */
export class LatticeValues {
  private readonly stages: Float64Array[];

  constructor(private readonly shape: Shape) {
    this.stages = shape.factors.map(() => new Float64Array(0));
  }

  /** [point][4]. The array is reused, and may be longer than that. */
  at({ lists }: Lattice, net: Float64Array): Float64Array {
    const { stages } = this;
    let values = net;
    for (let f = 0, blocks = 1; f < lists.length; f++) {
      const { dimension, degree, size, stride } = this.shape.factors[f];
      const points = lists[f].length / (dimension + 1);
      if (stages[f].length < 4 * blocks * points * stride) stages[f] = new Float64Array(4 * blocks * points * stride);
      contract(tableFor(lists[f], dimension, degree), size, blocks, 4 * stride, values, stages[f]);
      values = stages[f];
      blocks *= points;
    }
    return values;
  }
}
