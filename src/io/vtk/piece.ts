import { allocate } from '../../base/memory.js';
import type { Convention } from '../node-order.js';

export interface DataArray {
  name: string;
  components: number;
  values: Float64Array;
}

export interface CellList {
  /** One for each cell, or one for all. */
  types: Float64Array | number;
  /** Where each cell ends in `connectivity`. */
  ends: Float64Array;
  connectivity: Float64Array;
}

/** A grid as both VTK formats describe it. The lengths of its arrays are already checked; their contents are not. */
export interface Piece {
  /** What messages call its file. */
  name: string;
  /** By the version of that file. */
  convention: Convention;
  points: Float64Array;
  /** Cells are numbered through all the lists in turn. */
  cells: CellList[];
  pointData: DataArray[];
  cellData: DataArray[];
  /** The names of the arrays that the file declares as RationalWeights and as HigherOrderDegrees. */
  weights?: string;
  degrees?: string;
  /** The same for the points' PedigreeIds. */
  pedigree?: string;
  /** The file's field data that defines groups. */
  groups?: DataArray[];
}

export const countPoints = (piece: Piece): number => piece.points.length / 3;
export const countCells = (piece: Piece): number => piece.cells.reduce((sum, list) => sum + list.ends.length, 0);

/** One array from a part for each piece. A missing part is `filler`, over the length given for it. */
export function joinParts(parts: (Float64Array | undefined)[], lengths: number[], filler: number): Float64Array {
  if (parts.length === 1 && parts[0]) return parts[0];
  const length = lengths.reduce((a, b) => a + b, 0);
  const whole = allocate('the joined pieces', Float64Array, length).fill(filler);
  let at = 0;
  parts.forEach((part, i) => {
    if (part) whole.set(part, at);
    at += lengths[i];
  });
  return whole;
}

/** Joins the arrays of the pieces by name. `counts` are the pieces' numbers of points or cells. */
export function joinArrays(arrays: DataArray[][], counts: number[]): DataArray[] {
  const joined = new Map<string, { first: DataArray; parts: (Float64Array | undefined)[] }>();
  arrays.forEach((list, piece) => {
    const copies = new Map<string, number>();
    for (const array of list) {
      const shape = `${array.components} ${array.name}`;
      copies.set(shape, (copies.get(shape) ?? 0) + 1);
      const key = `${copies.get(shape)} ${shape}`;
      const entry = joined.get(key) ?? { first: array, parts: counts.map(() => undefined) };
      entry.parts[piece] = array.values;
      joined.set(key, entry);
    }
  });
  return Array.from(joined.values(), ({ first, parts }) => {
    const lengths = counts.map((count) => count * first.components);
    return { ...first, values: joinParts(parts, lengths, NaN) };
  });
}
