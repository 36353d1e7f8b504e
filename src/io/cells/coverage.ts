import { NumberList } from '../../base/number-list.js';
import { allFinite } from '../finite.js';
import type { Basis } from './basis.js';
import type { CellSet } from './cell-table.js';
import type { Field } from './fields.js';

/** Cells of one set on which each field has one basis, or is missing. */
export interface Part {
  readonly cells: Uint32Array;
  readonly bases: readonly (Basis | undefined)[];
}

export function isFiniteOn(field: Field, basis: Basis, set: CellSet, cell: number): boolean {
  const { values, components } = field;
  const entries = field.entriesOf?.(set);
  for (let at = field.startOf(set, cell), end = at + basis.nodeCount; at < end; at++) {
    const first = (entries ? entries[at] : at) * components;
    for (let c = 0; c < components; c++) if (!Number.isFinite(values[first + c])) return false;
  }
  return true;
}

function split({ cells, bases }: Part, field: Field, set: CellSet, hasGaps: boolean): Part[] {
  const basisOn = (cell: number): Basis | undefined => {
    const given = field.basisOn(set, cell);
    return given && hasGaps && !isFiniteOn(field, given, set, cell) ? undefined : given;
  };
  const first = basisOn(cells[0]);
  if ((field.isUniform && !hasGaps) || cells.every((cell) => basisOn(cell) === first)) {
    return [{ cells, bases: [...bases, first] }];
  }
  const byBasis = new Map<Basis | undefined, NumberList<Uint32Array>>();
  for (const cell of cells) {
    const basis = basisOn(cell);
    let members = byBasis.get(basis);
    if (!members) byBasis.set(basis, (members = new NumberList(Uint32Array)));
    members.push(cell);
  }
  return Array.from(byBasis, ([basis, members]) => ({ cells: members.view(), bases: [...bases, basis] }));
}

/** A block has a field on all of its cells or on none, so cells that differ in their fields must part. */
export function splitByCoverage(sets: readonly CellSet[], fields: readonly Field[]): Part[][] {
  const gaps = fields.map((field) => !allFinite(field.values));
  return sets.map((set) => {
    const cells = new NumberList(Uint32Array);
    cells.pushRun(set.rows.length, 0, 1);
    const whole: Part = { cells: cells.view(), bases: [] };
    return fields.reduce((parts, field, i) => parts.flatMap((part) => split(part, field, set, gaps[i])), [whole]);
  });
}
