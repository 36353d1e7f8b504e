import { areEqual } from '../equal-numbers.js';
import { countCells, type DataArray, type Piece } from './piece.js';

const isAmong = (arrays: readonly DataArray[], { name, values }: DataArray): boolean =>
  arrays.some((array) => array.name === name && areEqual(array.values, values));

/** The arrays that say what the cells are, and which of them count. */
function definingArrays({
  pointData,
  cellData,
  weights = 'RationalWeights',
  degrees = 'HigherOrderDegrees',
}: Piece): DataArray[] {
  return [
    ...pointData.filter(({ name }) => name === weights),
    ...cellData.filter(({ name }) => name === degrees || name.startsWith('vtkGhost')),
  ];
}

function haveSameCells(a: Piece, b: Piece): boolean {
  const [own, others] = [definingArrays(a), definingArrays(b)];
  const listsOf = ({ cells }: Piece): ArrayLike<number>[] =>
    cells.flatMap(({ types, ends, connectivity }) => [typeof types === 'number' ? [types] : types, ends, connectivity]);
  const [lists, otherLists] = [listsOf(a), listsOf(b)];
  return (
    a.convention === b.convention &&
    areEqual(a.points, b.points) &&
    lists.length === otherLists.length &&
    lists.every((list, i) => areEqual(list, otherLists[i])) &&
    own.length === others.length &&
    own.every((array) => isAmong(others, array))
  );
}

/** Pieces with the very same cells become one, which has the arrays of all. */
export function mergeTwins(pieces: readonly Piece[]): Piece[] {
  const similar = new Map<string, Piece[]>();
  return pieces.flatMap((piece) => {
    const key = `${countCells(piece)} ${piece.points.reduce((sum, x) => sum + x, 0)}`;
    const candidates = similar.get(key) ?? [];
    const twin = candidates.find((other) => haveSameCells(other, piece));
    if (!twin) {
      const copy = { ...piece };
      similar.set(key, [...candidates, copy]);
      return copy;
    }
    for (const kind of ['pointData', 'cellData'] as const) {
      twin[kind] = [...twin[kind], ...piece[kind].filter((array) => !isAmong(twin[kind], array))];
    }
    return [];
  });
}
