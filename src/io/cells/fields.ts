import { quote } from '../file-error.js';
import type { Reading } from '../reading.js';
import { constantBasis, type Basis } from './basis.js';
import type { CellSet } from './cell-table.js';

/** Numbers that a file attaches to its points or cells. A value that is not finite counts as missing. */
export interface Field {
  readonly name: string;
  /** What the values belong to, such as 'cell'. It tells two fields of one name apart. */
  readonly location: string;
  readonly components: number;
  /** [entry][component] */
  readonly values: Float64Array;
  /** Whether `basisOn` is the same for all the cells of a set. */
  readonly isUniform: boolean;
  /** Undefined where the field leaves the cell out. */
  basisOn(set: CellSet, cell: number): Basis | undefined;
  /** The nodes of that basis are at the positions from this one on. */
  startOf(set: CellSet, cell: number): number;
  /** The entry at each position, where cells follow each other without a gap. Left out where positions are entries. */
  entriesOf?(set: CellSet): Uint32Array;
}

/** One entry for each point of the file. */
export function pointField(name: string, components: number, values: Float64Array): Field {
  return {
    name,
    location: 'point',
    components,
    values,
    isUniform: true,
    basisOn: (set) => set.basis,
    startOf: (set, cell) => cell * set.basis.nodeCount,
    entriesOf: (set) => set.nodes.data,
  };
}

/** One entry for each cell of the file. */
export function cellField(name: string, components: number, values: Float64Array): Field {
  const bases = new Map<CellSet, Basis>();
  return {
    name,
    location: 'cell',
    components,
    values,
    isUniform: true,
    basisOn: (set) => bases.get(set) ?? bases.set(set, constantBasis(set.basis.shape)).get(set),
    startOf: (set, cell) => set.rows.data[cell],
  };
}

/** Entries of each cell's own: `runs` gives, by the cell's row, their basis and the first of them. */
export function cellNodeField(
  name: string,
  components: number,
  values: Float64Array,
  runs: { starts: ArrayLike<number>; basisOf(set: CellSet, row: number): Basis | undefined },
): Field {
  return {
    name,
    location: 'cell node',
    components,
    values,
    isUniform: false,
    basisOn: (set, cell) => runs.basisOf(set, set.rows.data[cell]),
    startOf: (set, cell) => runs.starts[set.rows.data[cell]],
  };
}

/** The first field of a name keeps it. The others become "name (cell)", or "name (2)" if that tells nothing. */
export function withDistinctNames(fields: readonly Field[], { warnings }: Reading): Field[] {
  const taken = new Set(fields.map((field) => field.name));
  const firsts = new Map<string, { location: string; copies: number }>();
  return fields.map((field) => {
    const first = firsts.get(field.name);
    if (!first) {
      firsts.set(field.name, { location: field.location, copies: 1 });
      return field;
    }
    let name = first.location === field.location ? field.name : `${field.name} (${field.location})`;
    while (taken.has(name)) name = `${field.name} (${++first.copies})`;
    taken.add(name);
    warnings.add(`the name ${quote(field.name)} is used again by a ${field.location} field, now ${quote(name)}`);
    return { ...field, name };
  });
}
