type Point = readonly [number, number];

/** The corners in the coordinate plane that shows the polygon best, running anticlockwise. */
function flatten(points: ArrayLike<number>, corners: ArrayLike<number>): Point[] {
  const seenAlong = (axis: number): Point[] =>
    Array.from(corners, (corner) => {
      const offset = (by: number): number =>
        points[3 * corner + ((axis + by) % 3)] - points[3 * corners[0] + ((axis + by) % 3)];
      return [offset(1), offset(2)];
    });
  const views = [0, 1, 2].map(seenAlong);
  const areas = views.map((view) => view.reduce((sum, b, i) => sum + turn(view[0], view.at(i - 1) ?? b, b), 0));
  const best = areas.reduce((most, area, axis) => (Math.abs(area) > Math.abs(areas[most]) ? axis : most), 0);
  return areas[best] < 0 ? views[best].map(([x, y]) => [y, x]) : views[best];
}

/** Twice the signed area of a triangle. */
function turn(a: Point, b: Point, c: Point): number {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/**
 * Cuts a polygon into triangles of the same orientation by clipping ears, and returns three positions in `corners`
 * for each. A convex polygon becomes the fan around its first corner.
 */
export function triangulate(points: ArrayLike<number>, corners: ArrayLike<number>): number[] {
  const count = corners.length;
  if (count === 3) return [0, 1, 2];
  const flat = flatten(points, corners);
  const next = flat.map((_, i) => (i + 1) % count);
  const dents = new Set([...flat.keys()].filter((i) => turn(flat.at(i - 1) ?? flat[i], flat[i], flat[next[i]]) <= 0));
  const isEar = (a: Point, b: Point, c: Point): boolean => {
    for (const dent of dents) {
      const p = flat[dent];
      const isCorner = [a, b, c].some(([x, y]) => x === p[0] && y === p[1]);
      if (!isCorner && turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0) return false;
    }
    return true;
  };
  const triangles: number[] = [];
  for (let a = 0, left = count, misses = 0; left > 2;) {
    const b = next[a];
    const c = next[b];
    // A polygon that crosses itself may have no ear: after a whole round without one, the rest becomes a fan.
    if (misses > count || (turn(flat[a], flat[b], flat[c]) > 0 && isEar(flat[a], flat[b], flat[c]))) {
      triangles.push(a, b, c);
      dents.delete(b);
      next[a] = c;
      left--;
      if (misses <= count) misses = 0;
    } else {
      a = b;
      misses++;
    }
  }
  return triangles;
}
