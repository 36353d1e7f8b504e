/** A pivot this far below the first one is rounding noise: the points span no simplex. */
const FLAT = 2 ** -44;

/** A vertex is exchanged for another point only if the volume grows by more than this factor. */
const WORTHWHILE_GROWTH = 1.01;

/** Makes the point that holds entry `pivot` the vertex of that entry's column, and rewrites all coordinates to suit. */
function exchange(coordinates: Float64Array, corners: number, pivot: number): void {
  const vertex = pivot % corners;
  const own = pivot - vertex;
  for (let first = 0; first < coordinates.length; first += corners) {
    if (first === own) continue;
    const share = coordinates[first + vertex] / coordinates[pivot];
    for (let v = 0; v < corners; v++) coordinates[first + v] -= share * coordinates[own + v];
    coordinates[first + vertex] = share;
  }
  for (let v = 0; v < corners; v++) coordinates[own + v] = v === vertex ? 1 : 0;
}

/** The largest entry among the columns that have no vertex yet, or among all once each has one. */
function findPivot(coordinates: Float64Array, vertices: readonly number[]): number {
  const open = vertices.indexOf(-1);
  let pivot = Math.max(open, 0);
  for (let v = 0; v < vertices.length; v++) {
    if (open >= 0 && vertices[v] >= 0) continue;
    for (let at = v; at < coordinates.length; at += vertices.length) {
      if (Math.abs(coordinates[at]) > Math.abs(coordinates[pivot])) pivot = at;
    }
  }
  return pivot;
}

/**
 * Chooses `corners` of the points whose simplex is large: no exchange of one vertex makes it notably larger. Returns
 * their numbers, or undefined if the points span no simplex. `coordinates` comes in as the points' barycentric
 * coordinates and leaves as those over the new simplex, none much above 1 in size however thin it is.
 */
export function chooseLargeSimplex(coordinates: Float64Array, corners: number): number[] | undefined {
  const vertices = new Array<number>(corners).fill(-1);
  const noise = FLAT * Math.abs(coordinates[findPivot(coordinates, vertices)]);
  for (let round = 0; ; round++) {
    const pivot = findPivot(coordinates, vertices);
    const size = Math.abs(coordinates[pivot]);
    if (round < corners && !(size > noise && size < Infinity)) return undefined;
    if (round >= corners && !(size > WORTHWHILE_GROWTH)) return vertices;
    exchange(coordinates, corners, pivot);
    vertices[pivot % corners] = Math.floor(pivot / corners);
  }
}
