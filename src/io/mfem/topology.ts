import { allocate } from '../../base/memory.js';
import { NumberList } from '../../base/number-list.js';
import { invalidFile } from '../file-error.js';
import type { Reading } from '../reading.js';
import type { Cells } from './cells.js';

/** Numbers triples of integers in the order in which they first come. */
class Triples {
  private readonly keys = new NumberList(Uint32Array);
  /** Numbers plus 1, by open addressing. */
  private readonly table: Uint32Array;

  constructor(most: number) {
    this.table = allocate('the mesh', Uint32Array, 2 ** Math.ceil(Math.log2(1.25 * most + 2)));
  }

  get count(): number {
    return this.keys.length / 3;
  }

  numberOf(a: number, b: number, c: number): number {
    const { table, keys } = this;
    const mixed = Math.imul(Math.imul(Math.imul(a, 0x9e3779b1) + b, 0x85ebca6b) + c, 0xc2b2ae35);
    let slot = (mixed ^ (mixed >>> 15)) & (table.length - 1);
    for (; table[slot] > 0; slot = (slot + 1) & (table.length - 1)) {
      const at = 3 * (table[slot] - 1);
      if (keys.data[at] === a && keys.data[at + 1] === b && keys.data[at + 2] === c) return at / 3;
    }
    keys.push(a);
    keys.push(b);
    keys.push(c);
    return (table[slot] = this.count) - 1;
  }
}

/** The edges and faces of a mesh, with MFEM's numbers: those of their first appearance. */
export interface Topology {
  readonly edgeCount: number;
  readonly faceCount: number;
  /** [cell]: where its edges start in `parts`. Its faces follow them. */
  readonly starts: Uint32Array;
  readonly parts: Uint32Array;
  /** Beside a face in `parts`, the cell's own vertices (3 bits each) that the face's first cell has first, second and last. */
  readonly frames: Uint16Array;
}

export const CELLS_BETWEEN_PAUSES = 1 << 13;

/** `listed` has the two vertices of edges that come before all others. */
export async function findTopology(cells: Cells, reading: Reading, listed: readonly number[] = []): Promise<Topology> {
  const { geometries, vertices } = cells;
  const total = (kind: 'edges' | 'faces'): number => geometries.reduce((sum, own) => sum + own[kind].length, 0);
  const [edges, faces] = [new Triples(total('edges') + listed.length / 2), new Triples(total('faces'))];
  const edgeOf = (a: number, b: number): number => edges.numberOf(Math.min(a, b), Math.max(a, b), 0);
  for (let i = 0; i < listed.length; i += 2) edgeOf(listed[i], listed[i + 1]);
  const starts = new Uint32Array(geometries.length);
  const parts = allocate('the mesh', Uint32Array, total('edges') + total('faces'));
  const frames = new Uint16Array(parts.length);
  /** [face]: its first, second and last vertex, and its number of vertices. */
  const firsts = new NumberList(Uint32Array);
  const sorted = new Uint32Array(4);
  for (let cell = 0, at = 0; cell < geometries.length; cell++) {
    if (cell % CELLS_BETWEEN_PAUSES === 0) await reading.checkpoint?.(0);
    const start = cells.starts[cell];
    const refuse = (problem: string): Error => invalidFile(reading.name, problem, `element ${cell}`);
    starts[cell] = at;
    for (const [from, to] of geometries[cell].edges) {
      if (vertices[start + from] === vertices[start + to]) throw refuse(`it has vertex ${vertices[start + to]} twice`);
      parts[at++] = edgeOf(vertices[start + from], vertices[start + to]);
    }
    for (const face of geometries[cell].faces) {
      const { length } = face;
      for (let i = 0; i < length; i++) {
        let slot = i;
        for (; slot > 0 && sorted[slot - 1] > vertices[start + face[i]]; slot--) sorted[slot] = sorted[slot - 1];
        sorted[slot] = vertices[start + face[i]];
      }
      const number = faces.numberOf(sorted[0], sorted[1], sorted[2]);
      if (4 * number === firsts.length) {
        for (const i of [0, 1, length - 1]) firsts.push(vertices[start + face[i]]);
        firsts.push(length);
      }
      const { data } = firsts;
      let first = 0;
      while (first < length && vertices[start + face[first]] !== data[4 * number]) first++;
      const [next, previous] = [face[(first + 1) % length], face[(first + length - 1) % length]];
      const [second, last] = vertices[start + next] === data[4 * number + 1] ? [next, previous] : [previous, next];
      const fits = vertices[start + second] === data[4 * number + 1] && vertices[start + last] === data[4 * number + 2];
      if (first === length || !fits || length !== data[4 * number + 3]) {
        throw refuse(
          `its face at the vertices ${sorted.subarray(0, length).join(', ')} does not match its neighbour's`,
        );
      }
      frames[at] = face[first] | (second << 3) | (last << 6);
      parts[at++] = number;
    }
  }
  return { edgeCount: edges.count, faceCount: faces.count, starts, parts, frames };
}
