/* How a .vtu file holds what VTK has no word for: groups of cells, and which points are one vertex. */
import type { Labelling } from '../cells/labels.js';
import { countCells, joinParts, type DataArray, type Piece } from './piece.js';

/**
 * This cell array numbers the combinations of groups, and the field data "groupId:wall" lists the numbers that include
 * the group "wall". Both stay true when a filter removes or reorders cells.
 */
export const GROUP_ID = 'groupId';
/** A point array, declared as the PedigreeIds. */
export const VERTEX_ID = 'vertexId';

/** From the name of a group's field data: the name of the cell array, which may have had to make way for a field. */
export const groupArrayOf = (name: string): string | undefined => /^groupId(_\d+)?(?=:)/.exec(name)?.[0];

function groupsIn(piece: Piece): { array?: DataArray; names: Map<number, string[]> } {
  const { groups = [], cellData } = piece;
  const wanted = groups[0] && groupArrayOf(groups[0].name);
  const array = cellData.find(({ name, components }) => name === wanted && components === 1);
  const names = new Map<number, string[]>();
  for (const { name, values } of groups) {
    for (const id of new Set(values)) names.set(id, [...(names.get(id) ?? []), name.slice(name.indexOf(':') + 1)]);
  }
  return { array, names };
}

function vertexIdsIn({ pointData, pedigree }: Piece): DataArray | undefined {
  const array = pedigree?.startsWith(VERTEX_ID) ? pointData.find(({ name }) => name === pedigree) : undefined;
  return array?.components === 1 && array.values.every((id) => id === id >>> 0) ? array : undefined;
}

const NONE: readonly string[] = [];

/** The labels of the joined pieces, and the arrays that held them, which are no fields. */
export function labelsOfPieces(pieces: readonly Piece[]): Labelling & { arrays: Set<DataArray | undefined> } {
  const groups = pieces.map(groupsIn);
  const byRow = groups.some(({ array }) => array)
    ? groups.flatMap(({ array, names }, i) =>
        Array.from({ length: countCells(pieces[i]) }, (_, cell) => names.get(array?.values[cell] ?? NaN) ?? NONE),
      )
    : undefined;
  // Each piece numbers its own vertices.
  const ids = pieces.map(vertexIdsIn);
  let first = 0;
  const idsOf = ({ points }: Piece, i: number): Float64Array => {
    const own = new Float64Array(points.length / 3).map((_, point) => first + (ids[i]?.values[point] ?? point));
    first = own.reduce((end, id) => Math.max(end, id + 1), first);
    return own;
  };
  const parts = ids.some(Boolean) ? pieces.map(idsOf) : undefined;
  const lengths = parts?.map(({ length }) => length) ?? [];
  return {
    pointIds: parts && joinParts(parts, lengths, 0),
    groupsOf: byRow && ((row) => byRow[row]),
    arrays: new Set([...ids, ...groups.map(({ array }) => array)]),
  };
}
