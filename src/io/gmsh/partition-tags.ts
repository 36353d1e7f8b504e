import type { CellSet } from '../cells/cell-table.js';

/** What partitioning has added to a file of version 2, which shows only in its elements' lists of partitions. */
export class PartitionTags {
  /** The dimensions of the elements that list partitions. */
  private readonly dimensions = new Set<number>();
  /** The rows of those with neither partitions nor a group, among others of their dimension that have partitions. */
  private readonly strays = new Set<number>();
  /** By type and nodes: the first row of each element that is a ghost in some partition. */
  private readonly ghosts = new Map<string, number>();

  note(row: number, dimension: number, isPartitioned: boolean, physical: number): void {
    if (isPartitioned) this.dimensions.add(dimension);
    else if (physical === 0 && this.dimensions.has(dimension)) this.strays.add(row);
  }

  /** A ghost is written again for each partition that sees it. If the set's last nodes came before, gives that row. */
  findOriginal({ nodes, basis }: CellSet, type: number, row: number): number | undefined {
    const key = `${type} ${nodes.data.subarray(nodes.length - basis.nodeCount, nodes.length)}`;
    const original = this.ghosts.get(key);
    if (original === undefined) this.ghosts.set(key, row);
    return original;
  }

  /** The seams between partitions belong to none of them. */
  dropSeams(sets: readonly CellSet[]): void {
    if (this.strays.size === 0) return;
    for (const set of sets) {
      if (set.basis.shape.dimension < Math.max(...this.dimensions)) set.keepRows((row) => !this.strays.has(row));
    }
  }
}
