import { NumberList } from '../../math/number-list.js';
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
  for (let node = 0; node < basis.nodeCount; node++) {
    const first = field.entryAt(set, cell, node) * components;
    for (let c = 0; c < components; c++) if (!Number.isFinite(values[first + c])) return false;
  }
  return true;
}

function split(part: Part, field: Field, set: CellSet): Part[] {
  const byBasis = new Map<Basis | undefined, NumberList<Uint32Array>>();
  for (const cell of part.cells) {
    const given = field.basisOn(set, cell);
    const basis = given && isFiniteOn(field, given, set, cell) ? given : undefined;
    let cells = byBasis.get(basis);
    if (!cells) byBasis.set(basis, (cells = new NumberList(Uint32Array)));
    cells.push(cell);
  }
  return Array.from(byBasis, ([basis, cells]) => ({ cells: cells.view(), bases: [...part.bases, basis] }));
}

/** A block has a field on all of its cells or on none, so cells that differ in their fields must part. */
export function splitByCoverage(set: CellSet, fields: readonly Field[]): Part[] {
  const whole: Part = { cells: new Uint32Array(set.rows.length).map((_, cell) => cell), bases: [] };
  return fields.reduce((parts, field) => parts.flatMap((part) => split(part, field, set)), [whole]);
}
