export const vertexOf = ({ positions, origin }, vertex) => origin.map((x, axis) => x + positions[3 * vertex + axis]);

export const minus = (a, b) => a.map((x, axis) => x - b[axis]);
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

/** The vertices of each triangle, or of each line. */
export function piecesOf(mesh, size = 3) {
  const indices = size === 3 ? mesh.indices : mesh.lines;
  return Array.from({ length: indices.length / size }, (_, i) => [...indices.subarray(size * i, size * (i + 1))]);
}

const twiceArea = ([a, b, c]) => cross(minus(b, a), minus(c, a));
const cornersOf = (mesh, size = 3) => piecesOf(mesh, size).map((piece) => piece.map((v) => vertexOf(mesh, v)));

export const areaOf = (mesh) => cornersOf(mesh).reduce((sum, each) => sum + Math.hypot(...twiceArea(each)) / 2, 0);
export const lengthOf = (mesh) => cornersOf(mesh, 2).reduce((sum, [a, b]) => sum + Math.hypot(...minus(a, b)), 0);

/** Positive where the triangles face away from `centre`. */
export const volumeOf = (mesh, centre) =>
  cornersOf(mesh).reduce((sum, each) => sum + dot(twiceArea(each), minus(each[0], centre)) / 6, 0);

/** The directed edges that no triangle runs along the other way, by the numbers that `nameOf` gives the vertices. */
export function openEdges(mesh, nameOf = (vertex) => vertex) {
  const open = new Map();
  for (const triangle of piecesOf(mesh)) {
    triangle.forEach((from, i) => {
      const to = triangle[(i + 1) % 3];
      const [key, twin] = [`${nameOf(from)} ${nameOf(to)}`, `${nameOf(to)} ${nameOf(from)}`];
      if (!open.get(twin)?.pop()) open.set(key, [...(open.get(key) ?? []), [from, to]]);
    });
  }
  return [...open.values()].flat();
}

/** The largest size of `distanceAt` over the corners, the middles of the edges and the centres. */
export function furthestFrom(mesh, distanceAt, size = 3) {
  const mean = (points) => [0, 1, 2].map((axis) => points.reduce((sum, x) => sum + x[axis], 0) / points.length);
  let most = 0;
  for (const each of cornersOf(mesh, size)) {
    const samples = [...each, mean(each), ...each.map((x, i) => mean([x, each[(i + 1) % size]]))];
    most = Math.max(most, ...samples.map((x) => Math.abs(distanceAt(x))));
  }
  return most;
}
