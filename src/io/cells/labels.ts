import { NumberList } from '../../base/number-list.js';
import type { Block } from '../../model/model.js';
import type { CellSet } from './cell-table.js';

/** A file's numbers for its points or cells: all of them, or the first of numbers that count up by one. */
export type Numbering = Float64Array | number;

/** What a file calls its points and cells. */
export interface Labelling {
  /** Left out if the format shares no points between cells. */
  pointIds?: Numbering;
  /** By row; 0 by default. */
  cellIds?: Numbering;
  /** The distinct names of the groups that a cell is in. */
  groupsOf?: (row: number) => readonly string[];
}

export const idAt = (ids: Numbering, position: number): number =>
  typeof ids === 'number' ? ids + position : ids[position];

/** Turns positions into their ids, in place if those fit in 32 bits. */
function idsOf(ids: Numbering, positions: Uint32Array): Uint32Array | Float64Array {
  for (let i = 0; i < positions.length; i++) {
    const id = idAt(ids, positions[i]);
    if (id >>> 0 !== id) return Float64Array.from(positions, (position) => idAt(ids, position));
  }
  for (let i = 0; i < positions.length; i++) positions[i] = idAt(ids, positions[i]);
  return positions;
}

/** For each of `rows` in a table of `width` columns, its entries in `columns`. */
function pickColumns(table: Uint32Array, width: number, rows: Uint32Array, columns: readonly number[]): Uint32Array {
  const picked = new Uint32Array(rows.length * columns.length);
  for (let i = 0, at = 0; i < rows.length; i++) {
    for (let k = 0; k < columns.length; k++) picked[at++] = table[rows[i] * width + columns[k]];
  }
  return picked;
}

/** The members of each group, from the group names of each patch in a block. */
export function groupsOfBlock(count: number, namesAt: (patch: number) => readonly string[]): Pick<Block, 'groups'> {
  const groups = new Map<string, NumberList<Uint32Array>>();
  // Neighbours mostly share one list of names, and are then added as a run.
  for (let first = 0, end = 1; first < count; first = end++) {
    const names = namesAt(first);
    while (end < count && namesAt(end) === names) end++;
    for (const name of names) {
      let members = groups.get(name);
      if (!members) groups.set(name, (members = new NumberList(Uint32Array)));
      members.pushRun(end - first, first, 1);
    }
  }
  if (groups.size === 0) return {};
  return { groups: Object.fromEntries(Array.from(groups, ([name, members]) => [name, members.view().slice()])) };
}

/** The ids and groups of the block that holds these cells of a set. */
export function labelsOf(file: Labelling, set: CellSet, cells: Uint32Array): Omit<Block, 'geometry' | 'fields'> {
  const { pointIds, cellIds = 0, groupsOf } = file;
  const { nodeCount, corners } = set.basis;
  const rows = set.rows.data;
  return {
    cellIds: idsOf(cellIds, pickColumns(rows, 1, cells, [0])),
    ...(pointIds !== undefined && {
      vertexIds: idsOf(pointIds, pickColumns(set.nodes.data, nodeCount, cells, corners)),
    }),
    ...(groupsOf && groupsOfBlock(cells.length, (patch) => groupsOf(rows[cells[patch]]))),
  };
}
