import { edgesOf } from '../../math/shapes/parts.js';
import { shapeOf } from '../../math/shapes/shape.js';
import type { Model } from '../model.js';
import { controlBounds, reachOf, sizeOf } from '../origin.js';
import { findRepresentatives } from '../weld.js';
import { numberBlocks } from './blocks.js';

/** Which patches meet at which corners. */
export interface Vertices {
  /** [patch]: where its corners start in `numbers` and `nodes`. */
  starts: Uint32Array;
  /** One number for all the corners in one place. */
  numbers: Uint32Array;
  /** One number for all the corners that the file gives one node. */
  nodes: Uint32Array;
  count: number;
  /** [vertex][xyz] */
  positions: Float64Array;
  /** Points this close along every axis are taken as one. */
  tolerance: number;
  /** Whether every block has node numbers. */
  numbered: boolean;
}

/** Of the model's size: files often store six or seven digits. */
const WELD_SHARE = 2 ** -20;
/** Of the model's size: further apart, equal node numbers come from different files. */
const NODE_SHARE = 2 ** -7;

export function gapBetween(points: Float64Array, a: number, b: number): number {
  const x = Math.abs(points[3 * a] - points[3 * b]);
  return Math.max(x, Math.abs(points[3 * a + 1] - points[3 * b + 1]), Math.abs(points[3 * a + 2] - points[3 * b + 2]));
}

interface Nodes extends Pick<Vertices, 'starts' | 'nodes'> {
  /** [node][xyz] */
  places: Float64Array;
}

function findNodes(model: Model, size: number): Nodes {
  const blocks = numberBlocks(model);
  const total = model.blocks.reduce((sum, { geometry }) => sum + geometry.count * shapeOf(geometry).corners.length, 0);
  const starts = new Uint32Array(blocks.at(-1)?.end ?? 0);
  const [nodes, places] = [new Uint32Array(total), new Float64Array(3 * total + 3)];
  // Node numbers are mostly dense, and an array is several times faster than a map.
  const [dense, sparse] = [new Int32Array(4 * total).fill(-1), new Map<number, number>()];
  let [count, at] = [0, 0];
  for (const { block, first, end } of blocks) {
    const { vertexIds, geometry } = block;
    const { size: length, cornerRanks } = shapeOf(geometry);
    for (let patch = first, own = 0; patch < end; patch++) {
      starts[patch] = at;
      for (let corner = 0; corner < cornerRanks.length; corner++, own++) {
        const from = 3 * ((patch - first) * length + cornerRanks[corner]);
        for (let axis = 0; axis < 3; axis++) places[3 * count + axis] = geometry.coefficients[from + axis];
        const id = vertexIds?.[own];
        const isDense = id !== undefined && id >>> 0 === id && id < dense.length;
        const earlier = isDense ? dense[id] : id === undefined ? -1 : (sparse.get(id) ?? -1);
        if (earlier >= 0 && gapBetween(places, earlier, count) <= NODE_SHARE * size) {
          nodes[at++] = earlier;
          continue;
        }
        if (isDense) dense[id] = count;
        else if (id !== undefined) sparse.set(id, count);
        nodes[at++] = count++;
      }
    }
  }
  return { starts, nodes, places: places.subarray(0, 3 * count) };
}

/** The shortest edge that is longer than `noise`, in the blocks with node numbers or in the others. */
function shortestEdge(model: Model, { starts, nodes, places }: Nodes, numbered: boolean, noise: number): number {
  let shortest = Infinity;
  for (const { block, first, end } of numberBlocks(model)) {
    if (Boolean(block.vertexIds) !== numbered) continue;
    for (const { corners } of edgesOf(shapeOf(block.geometry))) {
      const [from, to] = corners;
      for (let patch = first; patch < end; patch++) {
        const length = gapBetween(places, nodes[starts[patch] + from], nodes[starts[patch] + to]);
        if (length > noise && length < shortest) shortest = length;
      }
    }
  }
  return shortest;
}

/** Whether the numbers have been through f32, and perhaps been printed with nine digits since. */
export const isSinglePrecision = (values: Float64Array): boolean =>
  values.every((x) => Math.abs(x - Math.fround(x)) <= 2 ** -27 * Math.abs(x));

/**
 * Corners are one if they have one node number, or lie in one place: discontinuous solvers write each cell's nodes
 * anew, and f32 rounds those apart by more the further out they lie. Cells with node numbers are never welded shut,
 * however thin.
 */
export function findVertices(model: Model): Vertices {
  const bounds = controlBounds(model.blocks.map(({ geometry }) => geometry));
  const [size, reach] = [sizeOf(bounds), reachOf(bounds)];
  const noise = 2 ** -48 * reach;
  const found = findNodes(model, size);
  const { starts, nodes, places } = found;
  const shortest = shortestEdge(model, found, true, noise);
  let tolerance = Math.max(noise, Math.min(WELD_SHARE * size, shortest / 256));
  if (isSinglePrecision(places)) {
    const anyShortest = Math.min(shortest, shortestEdge(model, found, false, Math.max(noise, WELD_SHARE * size)));
    tolerance = Math.max(tolerance, Math.min(2 ** -21 * reach, anyShortest / 8));
  }
  const ofNode = findRepresentatives(places, tolerance);
  let count = 0;
  ofNode.forEach((earlier, node) => {
    if (earlier === node) for (let axis = 0; axis < 3; axis++) places[3 * count + axis] = places[3 * node + axis];
    ofNode[node] = earlier === node ? count++ : ofNode[earlier];
  });
  const numbers = new Uint32Array(nodes.length);
  for (let corner = 0; corner < nodes.length; corner++) numbers[corner] = ofNode[nodes[corner]];
  const numbered = model.blocks.every(({ vertexIds }) => vertexIds);
  return { starts, numbers, nodes, count, positions: places.slice(0, 3 * count), tolerance, numbered };
}
