import { basisAt } from '../../math/shapes/basis.js';
import { sidesOf } from '../../math/shapes/parts.js';
import type { CellBatch } from './cells.js';
import type { Face } from './face.js';
import { gapBetween, type Vertices } from './vertices.js';

/** The sides of all cells, cell after cell, each cell's as `sidesOf` gives them. Every array is by side. */
export interface Sides {
  cells: Uint32Array;
  /** The vertices that it runs from and to. */
  starts: Uint32Array;
  ends: Uint32Array;
  /** The first side that lies on the same curve, which stands for the edge. */
  edges: Uint32Array;
  /** 1 where it runs against that one. */
  reversed: Uint8Array;
  /** 1 where it is a single point. */
  collapsed: Uint8Array;
  /** The side across its edge, or -1 at an open or branching edge, and on a curve. */
  twins: Int32Array;
}

/** [side][4][xyz]: its points at 0, 1/3, 2/3 and 1. */
function sampleSides(batches: readonly CellBatch[], count: number): Float64Array {
  const samples = new Float64Array(12 * count);
  let at = 0;
  for (const { cells, shapes } of batches) {
    const { coefficients, weights } = shapes;
    const { size } = cells.shape;
    const parts = sidesOf(cells.shape);
    const bases = parts.map(({ shape }) => basisAt(shape, shape.withDegrees(3).domainPoints()));
    for (let first = 0; first < shapes.count * size; first += size) {
      for (let side = 0; side < parts.length; side++) {
        const { ranks } = parts[side];
        const basis = bases[side];
        for (let row = 0; row < basis.length; row += ranks.length) {
          let x = 0;
          let y = 0;
          let z = 0;
          let total = 0;
          for (let i = 0; i < ranks.length; i++) {
            const point = first + ranks[i];
            const share = weights ? basis[row + i] * weights[point] : basis[row + i];
            total += share;
            x += share * coefficients[3 * point];
            y += share * coefficients[3 * point + 1];
            z += share * coefficients[3 * point + 2];
          }
          samples[at++] = x / total;
          samples[at++] = y / total;
          samples[at++] = z / total;
        }
      }
    }
  }
  return samples;
}

/** Of a side's length: how far two sides between the same nodes may part, as a straight and a curved one do. */
const LOOSE_SHARE = 0.25;

function listSides(batches: readonly CellBatch[], faces: readonly Face[]): Pick<Sides, 'cells' | 'starts' | 'ends'> {
  const count = batches.reduce((sum, { cells }) => sum + cells.patchIds.length * sidesOf(cells.shape).length, 0);
  const [cells, starts, ends] = [0, 1, 2].map(() => new Uint32Array(count));
  let [cell, side] = [0, 0];
  for (const batch of batches) {
    const parts = sidesOf(batch.cells.shape);
    for (const end = cell + batch.shapes.count; cell < end; cell++) {
      for (const { corners } of parts) {
        cells[side] = cell;
        starts[side] = faces[cell].vertices[corners[0]];
        ends[side++] = faces[cell].vertices[corners[1]];
      }
    }
  }
  return { cells, starts, ends };
}

function findTwins({ cells, edges }: Pick<Sides, 'cells' | 'edges'>, faces: readonly Face[]): Int32Array {
  const [uses, sums] = [new Uint32Array(edges.length), new Float64Array(edges.length)];
  const counts = (side: number): boolean => faces[cells[side]].chart.shape.dimension === 2;
  edges.forEach((edge, side) => {
    if (!counts(side)) return;
    uses[edge]++;
    sums[edge] += side;
  });
  return new Int32Array(edges).map((edge, side) => (counts(side) && uses[edge] === 2 ? sums[edge] - side : -1));
}

/**
 * Finds the sides that join the same vertices by the same curve. Two edges may well join the same vertices. `faces` are
 * the batches' cells, in order.
 */
export function matchSides(batches: readonly CellBatch[], faces: readonly Face[], vertices: Vertices): Sides {
  const { cells, starts, ends } = listSides(batches, faces);
  const edges = starts.map((_, side) => side);
  const [reversed, collapsed, shared] = [0, 1, 2].map(() => new Uint8Array(starts.length));
  const samples = sampleSides(batches, starts.length);
  const lengthOf = (side: number): number =>
    Math.max(...[1, 2, 3].map((i) => gapBetween(samples, 4 * side, 4 * side + i)));
  const join = (side: number, other: number, tolerance: number): boolean => {
    for (let against = 0; against < 2; against++) {
      if ((against ? ends : starts)[side] !== starts[other]) continue;
      if (gapBetween(samples, 4 * side + 1, 4 * other + 1 + against) > tolerance) continue;
      if (gapBetween(samples, 4 * side + 2, 4 * other + 2 - against) > tolerance) continue;
      edges[side] = other;
      reversed[side] = against;
      shared[other] = 1;
      return true;
    }
    return false;
  };

  // Edges are listed under their higher vertex. `rivals` gathers those that join one pair of vertices.
  const [heads, links] = [new Int32Array(vertices.count).fill(-1), new Int32Array(starts.length)];
  const rivals = new Map<number, number[]>();
  for (let side = 0; side < starts.length; side++) {
    const high = Math.max(starts[side], ends[side]);
    const low = Math.min(starts[side], ends[side]);
    if (high === low && lengthOf(side) <= 4 * vertices.tolerance) {
      collapsed[side] = 1;
      continue;
    }
    let other = heads[high];
    while (other >= 0 && Math.min(starts[other], ends[other]) !== low) other = links[other];
    if (other < 0) {
      links[side] = heads[high];
      heads[high] = side;
    } else if (!join(side, other, 4 * vertices.tolerance)) {
      const known = rivals.get(other) ?? [];
      if (!known.some((rival) => join(side, rival, 4 * vertices.tolerance))) rivals.set(other, [...known, side]);
    }
  }
  for (const [first, [second, third]] of rivals) {
    const isKnownToJoin = vertices.numbered || faces[cells[first]].chart.cut || faces[cells[second]].chart.cut;
    if (isKnownToJoin && third === undefined && !shared[second]) join(second, first, LOOSE_SHARE * lengthOf(first));
  }
  return { cells, starts, ends, edges, reversed, collapsed, twins: findTwins({ cells, edges }, faces) };
}
