import { forEachMultiIndex, type MultiIndex } from '../multi-index.js';

/**
 * Visits the level^dimension simplices of equal volume of Freudenthal's subdivision, each oriented as the whole is.
 * `vertices` is [vertex][barycentric coordinate], times `level`, so that it holds integers.
 */
export function forEachSubsimplex(dimension: number, level: number, visit: (vertices: number[]) => void): void {
  // From each vertex to the next, one unit moves from coordinate `axis - 1` to `axis`; each axis is used once.
  const extend = (path: readonly MultiIndex[], axes: readonly number[], swaps: number): void => {
    if (axes.length === 0) return visit((swaps % 2 ? [path[1], path[0], ...path.slice(2)] : path).flat());
    const last = path[path.length - 1];
    axes.forEach((axis, position) => {
      if (last[axis - 1] === 0) return;
      const next = last.with(axis - 1, last[axis - 1] - 1).with(axis, last[axis] + 1);
      extend([...path, next], axes.toSpliced(position, 1), swaps + position);
    });
  };
  const axes = Array.from({ length: dimension }, (_, axis) => axis + 1);
  forEachMultiIndex(dimension, level - 1, (index) => extend([index.with(0, index[0] + 1)], axes, 0));
}
