import { NumberList } from '../../base/number-list.js';
import type { Block } from '../../model/model.js';
import { SHAPES } from './basis.js';
import type { CellSet } from './cell-table.js';
import { pickColumns } from './columns.js';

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

/** The ids of the positions that `pickFrom` gives. They take 32 bits where they fit. */
function idsOf(ids: Numbering, pickFrom: (base: number) => Uint32Array): Uint32Array | Float64Array {
  if (typeof ids === 'number' && ids >= 0 && ids < 2 ** 31) return pickFrom(ids);
  const list = pickFrom(0);
  for (let i = 0; i < list.length; i++) {
    const id = idAt(ids, list[i]);
    if (id >>> 0 !== id) return Float64Array.from(pickFrom(0), (position) => idAt(ids, position));
    list[i] = id;
  }
  return list;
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
  const { shape, nodeCount } = set.basis;
  const { pieces, corners } = SHAPES[shape];
  const rows = set.rows.data;
  return {
    cellIds: idsOf(cellIds, (base) => pickColumns({ entries: rows, width: 1 }, cells, Array(pieces).fill(0), base)),
    ...(pointIds !== undefined && {
      vertexIds: idsOf(pointIds, (base) =>
        pickColumns({ entries: set.nodes.data, width: nodeCount }, cells, corners, base),
      ),
    }),
    ...(groupsOf && groupsOfBlock(cells.length * pieces, (patch) => groupsOf(rows[cells[Math.floor(patch / pieces)]]))),
  };
}
