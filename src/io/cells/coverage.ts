import { NumberList } from '../../base/number-list.js';
import { allFinite } from '../finite.js';
import { cornerBasis, type Basis } from './basis.js';
import type { CellSet } from './cell-table.js';
import type { Field } from './fields.js';

/** Cells of one set on which each field has one basis, or is missing. */
export interface Part {
  readonly set: CellSet;
  readonly cells: Uint32Array;
  readonly bases: readonly (Basis | undefined)[];
}

/** The entry of each node of a cell. */
function entriesOn(field: Field, set: CellSet, cell: number): (node: number) => number {
  const [entries, start] = [field.entriesOf?.(set), field.startOf(set, cell)];
  return (node) => (entries ? entries[start + node] : start + node);
}

function isFiniteAt({ values, components }: Field, entry: number): boolean {
  for (let c = 0; c < components; c++) if (!Number.isFinite(values[entry * components + c])) return false;
  return true;
}

export function isFiniteOn(field: Field, basis: Basis, set: CellSet, cell: number): boolean {
  const entryOf = entriesOn(field, set, cell);
  return basis.order.every((node) => isFiniteAt(field, entryOf(node)));
}

/** Marks the entries of a field that lie at a corner of some cell. */
function cornerEntries(field: Field, sets: readonly CellSet[]): Uint8Array {
  const marks = new Uint8Array(field.values.length / field.components);
  for (const set of sets) {
    for (let cell = 0; cell < set.rows.length; cell++) {
      const entryOf = entriesOn(field, set, cell);
      for (const node of field.basisOn(set, cell)?.corners ?? []) marks[entryOf(node)] = 1;
    }
  }
  return marks;
}

type BasisChoice = (set: CellSet, cell: number) => Basis | undefined;

/**
 * For a field that lacks some values. Where it has them at the corners alone, as the pressure of Taylor-Hood elements
 * does, it is linear. The corner of a finer neighbour may hang on a cell's other nodes.
 */
function choiceAmongGaps(field: Field, sets: readonly CellSet[]): BasisChoice {
  const isCorner = cornerEntries(field, sets);
  return (set, cell) => {
    const given = field.basisOn(set, cell);
    if (!given || isFiniteOn(field, given, set, cell)) return given;
    const entryOf = entriesOn(field, set, cell);
    const atCornersOnly =
      given.corners.length > 0 &&
      given.order.every((node) => isCorner[entryOf(node)] || !isFiniteAt(field, entryOf(node)));
    return atCornersOnly && isFiniteOn(field, cornerBasis(given), set, cell) ? cornerBasis(given) : undefined;
  };
}

function split({ set, cells, bases }: Part, field: Field, amongGaps: BasisChoice | undefined): Part[] {
  const basisOn = (cell: number): Basis | undefined => (amongGaps ?? field.basisOn)(set, cell);
  const first = basisOn(cells[0]);
  if ((field.isUniform && !amongGaps) || cells.every((cell) => basisOn(cell) === first)) {
    return [{ set, cells, bases: [...bases, first] }];
  }
  const byBasis = new Map<Basis | undefined, NumberList<Uint32Array>>();
  for (const cell of cells) {
    const basis = basisOn(cell);
    let members = byBasis.get(basis);
    if (!members) byBasis.set(basis, (members = new NumberList(Uint32Array)));
    members.push(cell);
  }
  return Array.from(byBasis, ([basis, members]) => ({ set, cells: members.view(), bases: [...bases, basis] }));
}

/** A block has a field on all of its cells or on none, so cells that differ in their fields must part. */
export function splitByCoverage(sets: readonly CellSet[], fields: readonly Field[]): Part[] {
  const gaps = fields.map((field) => (allFinite(field.values) ? undefined : choiceAmongGaps(field, sets)));
  return sets.flatMap((set) => {
    const cells = new NumberList(Uint32Array);
    cells.pushRun(set.rows.length, 0, 1);
    const whole: Part = { set, cells: cells.view(), bases: [] };
    return fields.reduce((parts, field, i) => parts.flatMap((part) => split(part, field, gaps[i])), [whole]);
  });
}
