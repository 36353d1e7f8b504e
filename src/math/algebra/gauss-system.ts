import { cached } from '../../base/cache.js';
import { BernsteinError } from '../../base/errors.js';
import { createLinearMap, type LinearMap, type Term } from '../linear-map.js';
import { basisAt } from '../shapes/basis.js';
import { simplex } from '../shapes/shape.js';
import { nodePoints, type NodeFamily } from './nodes.js';

/** The equations that a simplex's coefficients meet at Gauss nodes. Unlike uniform nodes' they have no exact inverse. */
export interface GaussSystem {
  /** Takes coefficients to values. */
  readonly collocation: LinearMap;
  /** Takes [patch][node][lane] to coefficients, in place. */
  solve(values: Float64Array, lanes: number): Float64Array;
}

/** Every shape up to dimension 3 stays below this. */
const MAX_NODES = 2048;

/** One step of an elimination: the equation `row` settles the coefficient `column`. */
interface Pivot {
  row: number;
  column: number;
}

/**
 * Gaussian elimination in place. Corners go first, then edges and faces, and a pivot comes from the unknown's own face:
 * so the zeros stay, and a face's coefficients depend on its own values alone. `faces` has each node's, as bits.
 */
function eliminate(matrix: Float64Array, faces: readonly number[]): Pivot[] {
  const size = faces.length;
  const columns = [...faces.keys()].sort((a, b) => faces[a] - faces[b]);
  const open = new Set(columns);
  return columns.map((column, step) => {
    const weigh = (row: number): number => (faces[row] === faces[column] ? Math.abs(matrix[row * size + column]) : -1);
    const row = [...open].reduce((best, each) => (weigh(each) > weigh(best) ? each : best));
    open.delete(row);
    const later = columns.slice(step + 1).filter((each) => matrix[row * size + each] !== 0);
    for (const other of open) {
      const factor = (matrix[other * size + column] /= matrix[row * size + column]);
      if (factor !== 0) for (const each of later) matrix[other * size + each] -= factor * matrix[row * size + each];
    }
    return { row, column };
  });
}

export const gaussSystem = cached((dimension: number, degree: number, nodes: NodeFamily): GaussSystem => {
  const shape = simplex(dimension, degree);
  const { size } = shape;
  if (size > MAX_NODES) {
    throw new BernsteinError(
      'limit-exceeded',
      `degree: expected at most ${MAX_NODES} '${nodes}' nodes, got ${size} for degree ${degree} in dimension ${dimension}`,
    );
  }
  const points = nodePoints(dimension, degree, nodes);
  const matrix = basisAt(shape, points);
  const rows = shape.indices.map((_, row) =>
    shape.indices.map((_, column): Term => [column, matrix[row * size + column]]),
  );
  const faces = shape.indices.map(([index], node) =>
    index.reduce((bits, _, v) => bits | (Math.sign(points[node * index.length + v]) << v), 0),
  );
  const pivots = eliminate(matrix, faces);
  const factors = Float64Array.from(
    pivots.flatMap(({ row }) => pivots.map(({ column }) => matrix[row * size + column])),
  );
  const work = new Float64Array(size);
  return {
    collocation: createLinearMap(size, rows),
    solve(values, lanes) {
      for (let line = 0; line < values.length / size; line++) {
        const first = Math.floor(line / lanes) * lanes * size + (line % lanes);
        for (let i = 0; i < size; i++) {
          let sum = values[first + pivots[i].row * lanes];
          for (let j = 0; j < i; j++) sum -= factors[i * size + j] * work[j];
          work[i] = sum;
        }
        for (let i = size - 1; i >= 0; i--) {
          let sum = work[i];
          for (let j = i + 1; j < size; j++) sum -= factors[i * size + j] * work[j];
          values[first + pivots[i].column * lanes] = work[i] = sum / factors[i * size + i];
        }
      }
      return values;
    },
  };
});
