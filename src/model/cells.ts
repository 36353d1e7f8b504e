import { faceRanks } from '../math/algebra/face.js';
import { raiseDegree } from '../math/algebra/raise-degree.js';
import { cached } from '../base/cache.js';
import { allocate } from '../base/memory.js';
import { coefficientCount } from '../math/multi-index.js';
import { wrapPatches, type Patches } from '../math/patches.js';
import type { Block, Model } from './model.js';
import { relativeTo, type Vector3 } from './origin.js';

/**
 * Some of a model's patches, or faces of them, all of one dimension. A model's patches are numbered through its blocks
 * in order, and cells come in that order too.
 */
export interface CellList {
  dimension: number;
  patchIds: Uint32Array;
  /** For each cell, the vertices of its patch that are its corners, from `packCorners`. */
  corners: Uint8Array;
}

export function packCorners(vertices: readonly number[]): number {
  return vertices.reduce((packed, vertex, corner) => packed | (vertex << (2 * corner)), 0);
}

export function vertexAt(corners: number, corner: number): number {
  return (corners >> (2 * corner)) & 3;
}

/** A block with the number of its first patch. */
export interface NumberedBlock {
  block: Block;
  first: number;
  end: number;
}

export function numberBlocks({ blocks }: Model): NumberedBlock[] {
  let end = 0;
  return blocks.map((block) => ({ block, first: end, end: (end += block.geometry.count) }));
}

/** The blocks that have cells in the list, each with the range of those cells. */
export function runsOf(
  model: Model,
  { patchIds }: Pick<CellList, 'patchIds'>,
): (NumberedBlock & { firstCell: number; endCell: number })[] {
  let endCell = 0;
  return numberBlocks(model).flatMap((numbered) => {
    const firstCell = endCell;
    while (endCell < patchIds.length && patchIds[endCell] < numbered.end) endCell++;
    return endCell > firstCell ? [{ ...numbered, firstCell, endCell }] : [];
  });
}

export function highestDimension({ blocks }: Model): number {
  return Math.max(0, ...blocks.map(({ geometry }) => (geometry.count > 0 ? geometry.dimension : 0)));
}

/** All the patches of one dimension, whole. */
export function cellsOfDimension(model: Model, dimension: number): CellList {
  const ids: number[] = [];
  for (const { block, first, end } of numberBlocks(model)) {
    if (block.geometry.dimension === dimension) for (let id = first; id < end; id++) ids.push(id);
  }
  return {
    dimension,
    patchIds: new Uint32Array(ids),
    corners: new Uint8Array(ids.length).fill(packCorners([0, 1, 2, 3])),
  };
}

/** The positions in a patch of the coefficients of one of its cells. */
export const cellRanks = cached(
  (patchDimension: number, degree: number, dimension: number, corners: number): number[] =>
    faceRanks(
      patchDimension,
      degree,
      Array.from({ length: dimension + 1 }, (_, corner) => vertexAt(corners, corner)),
    ),
);

function extract(source: Patches, firstPatch: number, { dimension, patchIds, corners }: CellList): Patches {
  const sourceSize = coefficientCount(source.dimension, source.degree);
  const size = coefficientCount(dimension, source.degree);
  const coefficients = allocate('the cells', Float64Array, 3 * size * patchIds.length);
  const weights = source.weights && new Float64Array(size * patchIds.length);
  const known: number[][] = [];
  for (let cell = 0, to = 0; cell < patchIds.length; cell++) {
    const ranks = (known[corners[cell]] ??= cellRanks(source.dimension, source.degree, dimension, corners[cell]));
    for (let i = 0; i < size; i++, to++) {
      const from = (patchIds[cell] - firstPatch) * sourceSize + ranks[i];
      for (let axis = 0; axis < 3; axis++) coefficients[3 * to + axis] = source.coefficients[3 * from + axis];
      if (weights && source.weights) weights[to] = source.weights[from];
    }
  }
  return wrapPatches({ ...source, dimension }, coefficients, weights);
}

/** The cells' shapes less `origin`, as one batch: of the highest degree among them, at least 1, and rational if any is. */
export function shapesOf(model: Model, cells: CellList, origin: Readonly<Vector3>): Patches {
  const { dimension } = cells;
  const runs = runsOf(model, cells);
  const degree = Math.max(1, ...runs.map(({ block }) => block.geometry.degree));
  const parts = runs.map(({ block, first, firstCell, endCell }) => {
    const own = {
      dimension,
      patchIds: cells.patchIds.subarray(firstCell, endCell),
      corners: cells.corners.subarray(firstCell, endCell),
    };
    const part = relativeTo(origin, extract(block.geometry, first, own));
    return part.degree < degree ? raiseDegree(part, degree) : part;
  });
  if (parts.length === 1) return parts[0];
  const size = coefficientCount(dimension, degree);
  const coefficients = allocate('the cells', Float64Array, 3 * size * cells.patchIds.length);
  const weights = parts.some((part) => part.weights)
    ? new Float64Array(size * cells.patchIds.length).fill(1)
    : undefined;
  parts.forEach((part, i) => {
    coefficients.set(part.coefficients, 3 * size * runs[i].firstCell);
    if (part.weights) weights?.set(part.weights, size * runs[i].firstCell);
  });
  return wrapPatches({ dimension, degree, components: 3 }, coefficients, weights);
}

/** The file's cell id of each of the model's patches; in 32 bits where all fit. */
export function allCellIds(model: Model): Uint32Array | Float64Array {
  const numbered = numberBlocks(model);
  const ids = new Float64Array(numbered.at(-1)?.end ?? 0);
  for (const { block, first } of numbered) ids.set(block.cellIds, first);
  return ids.every((id) => id >>> 0 === id) ? new Uint32Array(ids) : ids;
}

export function lookUp<Ids extends Uint32Array | Float64Array>(ids: Ids, patchIds: Uint32Array): Ids {
  const found = new (ids.constructor as new (length: number) => Ids)(patchIds.length);
  for (let i = 0; i < patchIds.length; i++) found[i] = ids[patchIds[i]];
  return found;
}
