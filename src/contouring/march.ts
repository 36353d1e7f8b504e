import { NumberList } from '../base/number-list.js';
import type { Complex } from './complex.js';
import { PairTable } from './pair-table.js';

const LEAVES_AT_ONCE = 2 ** 15;

/** The orders of a simplex's corners that keep its orientation, by dimension. */
const TURNS = [
  [],
  [],
  ['012', '120', '201'],
  ['0123', '0231', '0312', '1032', '1203', '1320', '2013', '2130', '2301', '3021', '3102', '3210'],
];

/**
 * [dimension][corners below]: with those corners first, the edges that the set crosses, as triangles that face up the
 * level or as a line that has the higher side on its left.
 */
const CROSSED = [[], [], ['', '02 01', '02 12'], ['', '01 02 03', '02 03 13 02 13 12', '03 13 23']];

/** [mask of the corners above]: the corner below and the corner above of each of those edges in turn. */
function casesOf(dimension: number): number[][] {
  return Array.from({ length: 2 << dimension }, (_, mask) => {
    const isAbove = (corner: string): number => (mask >> Number(corner)) & 1;
    const turn = TURNS[dimension].find((order) => /^0+1+$/.test([...order].map(isAbove).join('')));
    if (!turn) return [];
    const below = [...turn].findIndex(isAbove);
    return [...CROSSED[dimension][below].replaceAll(' ', '')].map((place) => Number(turn[Number(place)]));
  });
}

/** Where a set crosses the edges of a complex. */
export interface Crossings {
  /** [crossing]: the vertex below and the vertex above. */
  ends: Uint32Array;
  /** [crossing]: the first on that edge in any cell. */
  leaders: Uint32Array;
  /** [triangle or line][corner]: crossings. */
  indices: Uint32Array;
}

/** Marching simplices. `above` is 1 or 0 for each vertex. */
export async function march(complex: Complex, above: Uint8Array, checkpoint: () => Promise<void>): Promise<Crossings> {
  const { dimension } = complex;
  const leaves = complex.leaves.view();
  const cases = casesOf(dimension);
  const [ends, leaders, indices] = [0, 1, 2].map(() => new NumberList(Uint32Array));
  const [onEdge, onNamedEdge] = [new PairTable(), new PairTable()];
  const marchOne = (first: number): void => {
    let mask = 0;
    for (let v = 0; v <= dimension; v++) mask |= above[leaves[first + v]] << v;
    const edges = cases[mask];
    for (let i = 0; i < edges.length; i += 2) {
      const low = leaves[first + edges[i]];
      const high = leaves[first + edges[i + 1]];
      const crossing = onEdge.claim(low, high, leaders.length);
      indices.push(crossing);
      if (crossing < leaders.length) continue;
      ends.push(low);
      ends.push(high);
      const labels = complex.labelsOf(low, high);
      leaders.push(labels ? onNamedEdge.claim(labels[low], labels[high], crossing) : crossing);
    }
  };
  for (let leaf = 0; leaf * (dimension + 1) < leaves.length; leaf++) {
    if (leaf % LEAVES_AT_ONCE === 0) await checkpoint();
    marchOne(leaf * (dimension + 1));
  }
  return { ends: ends.view(), leaders: leaders.view(), indices: indices.view() };
}
