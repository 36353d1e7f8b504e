import { cellRanks, numberBlocks, packCorners } from './cells.js';
import { coefficientCount } from '../math/multi-index.js';
import type { Model } from './model.js';
import { controlBounds, reachOf, sizeOf } from './origin.js';
import { findRepresentatives } from './weld.js';

/** Which patches meet at which corners. */
export interface Vertices {
  /** [patch][4]: one number for all the corners in one place. */
  numbers: Uint32Array;
  count: number;
  /** Points this close along every axis are taken as one. */
  tolerance: number;
  /** Whether every block has node numbers. */
  numbered: boolean;
}

/** Of the model's size: files often store six or seven digits. */
const WELD_SHARE = 2 ** -20;
/** Of the model's size: further apart, equal node numbers come from different files. */
const NODE_SHARE = 2 ** -7;

function cornerPositions(model: Model): Float64Array {
  const blocks = numberBlocks(model);
  const positions = new Float64Array(12 * (blocks.at(-1)?.end ?? 0));
  for (const { block, first } of blocks) {
    const { dimension, degree, count, coefficients } = block.geometry;
    const size = coefficientCount(dimension, degree);
    for (let corner = 0; corner < 4; corner++) {
      const [rank] = cellRanks(dimension, degree, 0, packCorners([Math.min(corner, dimension)]));
      for (let patch = 0; patch < count; patch++) {
        for (let axis = 0; axis < 3; axis++) {
          positions[12 * (first + patch) + 3 * corner + axis] = coefficients[3 * (patch * size + rank) + axis];
        }
      }
    }
  }
  return positions;
}

export function gapBetween(points: Float64Array, a: number, b: number): number {
  const along = (axis: number): number => Math.abs(points[3 * a + axis] - points[3 * b + axis]);
  return Math.max(along(0), along(1), along(2));
}

/** Moves the corners with one node number to one place, and returns the shortest edge that is longer than `noise`. */
function joinByNumber(model: Model, positions: Float64Array, size: number, noise: number): number {
  const firsts = new Map<number, number>();
  let shortest = Infinity;
  for (const { block, first, end } of numberBlocks(model)) {
    const { vertexIds = [], geometry } = block;
    for (let patch = first, at = 0; patch < end && vertexIds.length > 0; patch++) {
      for (let corner = 4 * patch; corner <= 4 * patch + geometry.dimension; corner++, at++) {
        const earlier = firsts.get(vertexIds[at]);
        if (earlier === undefined) firsts.set(vertexIds[at], corner);
        else if (gapBetween(positions, earlier, corner) <= NODE_SHARE * size)
          positions.copyWithin(3 * corner, 3 * earlier, 3 * earlier + 3);
        for (let other = 4 * patch; other < corner; other++) {
          const length = gapBetween(positions, other, corner);
          if (length > noise) shortest = Math.min(shortest, length);
        }
      }
    }
  }
  return shortest;
}

/**
 * Corners are one if they have one node number, or lie in one place: discontinuous solvers write each cell's nodes
 * anew. Cells with node numbers are never welded shut, however thin.
 */
export function findVertices(model: Model): Vertices {
  const bounds = controlBounds(model.blocks.map(({ geometry }) => geometry));
  const size = sizeOf(bounds);
  const noise = 2 ** -48 * reachOf(bounds);
  const positions = cornerPositions(model);
  const shortest = joinByNumber(model, positions, size, noise);
  const tolerance = Math.max(noise, Math.min(WELD_SHARE * size, shortest / 256));
  const numbers = findRepresentatives(positions, tolerance);
  let count = 0;
  numbers.forEach((earlier, corner) => (numbers[corner] = earlier === corner ? count++ : numbers[earlier]));
  return { numbers, count, tolerance, numbered: model.blocks.every(({ vertexIds }) => vertexIds) };
}
