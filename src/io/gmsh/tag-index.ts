import { NumberList } from '../../math/number-list.js';

/** Tags this far beyond the number of items still go in the array. */
const SLACK = 8;

/** Finds an item by its tag. Tags may be in any order, sparse, and as large as 2^53. */
export class TagIndex {
  /** The tag of each item. */
  readonly tags = new NumberList(Float64Array);
  /** Positions plus 1, by tag. */
  private dense = new Uint32Array(0);
  private readonly sparse = new Map<number, number>();

  reserve(count: number): void {
    this.tags.reserve(count);
  }

  /** The position of the item, or -1. */
  find(tag: number): number {
    const position = tag >= 0 && tag < this.dense.length ? this.dense[tag] - 1 : -1;
    return position >= 0 ? position : (this.sparse.get(tag) ?? -1);
  }

  /** Gives the tag to a new item, and returns its position. */
  add(tag: number): number {
    this.tags.push(tag);
    this.alias(tag, this.tags.length - 1);
    return this.tags.length - 1;
  }

  /** Makes the tag find an item that is already there. */
  alias(tag: number, position: number): void {
    if (tag >= this.dense.length && tag < SLACK * this.tags.data.length) {
      const grown = new Uint32Array(Math.max(2 * tag, this.tags.data.length + 1));
      grown.set(this.dense);
      this.dense = grown;
    }
    if (tag >= 0 && tag < this.dense.length) this.dense[tag] = position + 1;
    else this.sparse.set(tag, position);
  }
}
