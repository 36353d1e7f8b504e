import { fileError } from '../file-error.js';
import { NumberList } from '../../base/number-list.js';
import { counted, type Reading } from '../reading.js';
import type { Basis } from './basis.js';

/** The cells that share a basis. */
export class CellSet {
  /** [cell][node]: positions in the list of points. */
  readonly nodes = new NumberList(Uint32Array);
  /** Each cell's position among all the cells of the file. They never fall. */
  readonly rows = new NumberList(Uint32Array);

  constructor(
    readonly basis: Basis,
    /** Whether the weights of the points apply. */
    readonly rational = false,
  ) {}

  reserve(cells: number): void {
    this.nodes.reserve(cells * this.basis.nodeCount);
    this.rows.reserve(cells);
  }

  keepRows(isKept: (row: number) => boolean): void {
    const { nodes, rows } = this;
    const { nodeCount } = this.basis;
    let count = 0;
    rows.view().forEach((row, cell) => {
      if (!isKept(row)) return;
      nodes.data.copyWithin(count * nodeCount, cell * nodeCount, (cell + 1) * nodeCount);
      rows.data[count++] = row;
    });
    [rows.length, nodes.length] = [count, count * nodeCount];
  }

  /** The first cell in a row that is one of `rows`. */
  cellAt(row: number): number {
    let [low, high] = [0, this.rows.length - 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.rows.data[middle] < row) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** The cells of a file, sorted by basis as they are read. */
export class CellTable {
  private readonly byBasis = new Map<Basis, CellSet>();
  private readonly skipped = new Map<string, { count: number; noun: string; openable: boolean }>();

  get sets(): CellSet[] {
    return [...this.byBasis.values()].filter((set) => set.rows.length > 0);
  }

  setFor(basis: Basis, rational = false): CellSet {
    let set = this.byBasis.get(basis);
    if (!set) this.byBasis.set(basis, (set = new CellSet(basis, rational)));
    return set;
  }

  /** Counts a cell that is not read, such as a 'prism' of 'Gmsh type 13'. `openable` if `openModel` would read it. */
  skip(noun: string, type: string, openable = false): void {
    const entry = this.skipped.get(type) ?? { count: 0, noun, openable };
    entry.count++;
    this.skipped.set(type, entry);
  }

  /** Warns of the skipped cells, or fails if there are no others. */
  reportSkipped({ name, warnings }: Reading): void {
    const kinds = Array.from(
      this.skipped,
      ([type, { count, noun, openable }]) => `${counted(count, noun)} (${type})${openable ? OPENABLE : ''}`,
    );
    if (this.sets.length > 0) return kinds.forEach((kind) => warnings.add(`skipped ${kind}`));
    if (kinds.length === 0) return void warnings.add('the file holds no cells');
    throw onlySkipped(name, kinds);
  }
}

/** What `readModel` says after cells that it skips. */
export const OPENABLE = ', which openModel reads';

export function onlySkipped(name: string, kinds: readonly string[]): Error {
  return fileError('unsupported', name, `expected cells of a kind that is read, got only ${kinds.join('; ')}`);
}
