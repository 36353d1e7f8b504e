import { checkInteger, checkVector } from '../base/checks.js';
import { allocate } from '../base/memory.js';

type Triple = ArrayLike<number>;

/** The first edge runs fastest. A count of 1 takes the middle of its edge. */
function lattice(corner: Triple, edges: readonly Triple[], counts: ArrayLike<number>): Float64Array {
  const sizes = Array.from(counts, (count, i) => checkInteger(counts.length > 1 ? `counts[${i}]` : 'count', count, 1));
  const xyz = allocate(
    'the points',
    Float64Array,
    sizes.reduce((product, size) => product * size, 3),
  );
  for (let at = 0; at < xyz.length; at += 3) {
    for (let axis = 0; axis < 3; axis++) xyz[at + axis] = corner[axis];
    for (let edge = 0, rest = at / 3; edge < sizes.length; rest = Math.floor(rest / sizes[edge++])) {
      const share = sizes[edge] === 1 ? 0.5 : (rest % sizes[edge]) / (sizes[edge] - 1);
      for (let axis = 0; axis < 3; axis++) xyz[at + axis] += share * edges[edge][axis];
    }
  }
  return xyz;
}

function checkTriples(named: Record<string, Triple>): void {
  for (const [name, triple] of Object.entries(named)) checkVector(name, triple, 3);
}

/** `count` evenly spaced points, with both ends. */
export function pointsOnLine(from: ArrayLike<number>, to: ArrayLike<number>, count: number): Float64Array {
  checkTriples({ from, to });
  return lattice(from, [Array.from(to, (x, axis) => x - from[axis])], [count]);
}

/** A grid on the parallelogram with these edges from `corner`, its borders included. The first edge runs fastest. */
export function pointsOnPlane(
  corner: ArrayLike<number>,
  edge1: ArrayLike<number>,
  edge2: ArrayLike<number>,
  counts: readonly [number, number],
): Float64Array {
  checkTriples({ corner, edge1, edge2 });
  checkVector('counts', counts, 2);
  return lattice(corner, [edge1, edge2], counts);
}

/** A voxel grid from `min` to `max`, both included; x runs fastest, then y. */
export function pointsInBox(
  min: ArrayLike<number>,
  max: ArrayLike<number>,
  counts: readonly [number, number, number],
): Float64Array {
  checkTriples({ min, max, counts });
  const edges = [0, 1, 2].map((edge) => [0, 0, 0].with(edge, max[edge] - min[edge]));
  return lattice(min, edges, counts);
}
