import { Density } from '../math/algebra/density.js';
import { quadratureRule } from '../math/algebra/quadrature.js';
import { shapeOf } from '../math/shapes/shape.js';
import { numberBlocks, packCorners, vertexAt, type CellList } from './cells.js';
import type { Block, Model } from './model.js';
import type { Vertices } from './vertices.js';

/** Anticlockwise seen from outside a tetrahedron of positive volume. */
const OUTWARD_FACES = [
  [0, 2, 1],
  [0, 1, 3],
  [0, 3, 2],
  [1, 2, 3],
].map(packCorners);
const TRIANGLE = packCorners([0, 1, 2]);
/** A curve is held as a triangle whose last corner is its first again. */
export const CURVE = packCorners([0, 1, 0]);

export function turnedOver(corners: number): number {
  return packCorners([0, 2, 1].map((corner) => vertexAt(corners, corner)));
}

export interface Faces extends CellList {
  /** 1 where the cell is the outside of a volume, which fixes its orientation. */
  outward: Uint8Array;
}

/** Slot 4 p + f is face f of patch p. Returns, for each slot of a triangle or tetrahedron, the next with its vertices, in a ring. */
function linkFaces(dimensions: Uint8Array, { numbers, count }: Vertices): Int32Array {
  const rings = new Int32Array(numbers.length).map((_, slot) => slot);
  const [heads, links] = [new Int32Array(count).fill(-1), new Int32Array(numbers.length)];
  const [middles, lows] = [new Uint32Array(numbers.length), new Uint32Array(numbers.length)];
  for (let slot = 0; slot < numbers.length; slot++) {
    const [patch, face] = [slot >>> 2, slot & 3];
    if (dimensions[patch] < (face === 0 ? 2 : 3)) continue;
    const [a, b, c] = [0, 1, 2].map((corner) => numbers[4 * patch + vertexAt(OUTWARD_FACES[face], corner)]);
    // Listed under the highest number: a hub with very many faces is among the first vertices, and has a low one.
    const key = Math.max(a, b, c);
    lows[slot] = Math.min(a, b, c);
    middles[slot] = a + b + c - key - lows[slot];
    let other = heads[key];
    while (other >= 0 && (middles[other] !== middles[slot] || lows[other] !== lows[slot])) other = links[other];
    if (other >= 0) [rings[slot], rings[other]] = [rings[other], slot];
    else [links[slot], heads[key]] = [heads[key], slot];
  }
  return rings;
}

/** Returns whether each tetrahedron of a block has a negative volume. */
function inversionOf({ geometry }: Block): (patch: number) => boolean {
  if (geometry.degree === 0) return () => false;
  const density = new Density(geometry);
  const rule = quadratureRule(shapeOf(geometry), 2);
  return (patch) => {
    density.load(patch);
    const densities = density.at(rule);
    return rule.weights.reduce((sum, weight, point) => sum + weight * densities[point], 0) < 0;
  };
}

/** A listed triangle stands for its tetrahedron's face if it has fields that the tetrahedron lacks, and lacks none. */
function hasMoreFields(triangles: Block, tetrahedra: Block): boolean {
  const [own, others] = [triangles, tetrahedra].map(({ fields }) => Object.keys(fields));
  return own.length > others.length && others.every((name) => own.includes(name));
}

/** The model's triangles and the outer faces of its tetrahedra, each once, and its curves if asked for. */
export function findFaces(model: Model, vertices: Vertices, withCurves: boolean): Faces {
  const blocks = numberBlocks(model);
  const { numbers } = vertices;
  const dimensions = new Uint8Array(numbers.length / 4);
  const blockOf = new Uint32Array(dimensions.length);
  blocks.forEach(({ block, first, end }, i) => {
    dimensions.fill(block.geometry.dimension, first, end);
    blockOf.fill(i, first, end);
  });
  const rings = dimensions.includes(3) ? linkFaces(dimensions, vertices) : undefined;
  const chosen = new Int16Array(numbers.length).map((_, slot) => {
    const dimension = slot % 4 === 0 ? dimensions[slot / 4] : 0;
    return dimension === 2 ? TRIANGLE : dimension === 1 && withCurves ? CURVE : -1;
  });
  const outward = new Uint8Array(numbers.length);
  for (const { block, first, end } of blocks) {
    if (!rings || block.geometry.dimension !== 3) continue;
    const isInverted = inversionOf(block);
    for (let slot = 4 * first; slot < 4 * end; slot++) {
      const twins: number[] = [];
      for (let other = rings[slot]; other !== slot; other = rings[other]) twins.push(other);
      if (twins.some((twin) => dimensions[twin >>> 2] === 3)) continue;
      const patch = slot >>> 2;
      const corners = isInverted(patch - first) ? turnedOver(OUTWARD_FACES[slot & 3]) : OUTWARD_FACES[slot & 3];
      for (const twin of twins) chosen[twin] = -1;
      const kept = twins.find((twin) => hasMoreFields(blocks[blockOf[twin >>> 2]].block, block)) ?? slot;
      const inKept = (corner: number): number =>
        numbers.subarray(kept, kept + 3).indexOf(numbers[4 * patch + vertexAt(corners, corner)]);
      chosen[kept] = kept === slot ? corners : packCorners([0, 1, 2].map(inKept));
      outward[kept] = 1;
    }
  }
  const slots = numbers.map((_, slot) => slot).filter((slot) => chosen[slot] >= 0);
  return {
    dimension: 2,
    patchIds: slots.map((slot) => slot >>> 2),
    corners: new Uint8Array(slots.map((slot) => chosen[slot])),
    outward: new Uint8Array(slots.map((slot) => outward[slot])),
  };
}
