import { NumberList } from '../../base/number-list.js';
import { idAt, type Numbering } from '../cells/labels.js';

/** Tags this far beyond the number of items still go in the array. */
const SLACK = 8;

/** Tags in any order, sparse, and as large as 2^53. */
class TagTable {
  /** The tag of each item. */
  readonly tags = new NumberList(Float64Array);
  /** Positions plus 1, by tag. */
  private dense = new Uint32Array(0);
  private readonly sparse = new Map<number, number>();

  find(tag: number): number {
    const position = tag >= 0 && tag < this.dense.length ? this.dense[tag] - 1 : -1;
    return position >= 0 ? position : (this.sparse.get(tag) ?? -1);
  }

  add(tag: number): void {
    this.tags.push(tag);
    this.alias(tag, this.tags.length - 1);
  }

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

/** How many of every `stride`-th tag count up by one from `first`. */
function countRising(tags: Int32Array, stride: number, first: number): number {
  let count = 0;
  for (let at = 0; at < tags.length && tags[at] === first + count; at += stride) count++;
  return count;
}

/** Finds an item by its tag. While tags count up by one, as Gmsh's own do, nothing is stored. */
export class TagIndex {
  /** The number of items. */
  length = 0;
  private firstTag = 0;
  private expected = 0;
  private table?: TagTable;

  /** Announces `count` more items. */
  reserve(count: number): void {
    this.expected = this.length + count;
    this.table?.tags.reserve(count);
  }

  get numbering(): Numbering {
    return this.table?.tags.data ?? this.firstTag;
  }

  tagAt(position: number): number {
    return idAt(this.numbering, position);
  }

  /** The position of the item, or -1. */
  find(tag: number): number {
    if (this.table) return this.table.find(tag);
    const position = tag - this.firstTag;
    return position >= 0 && position < this.length ? position : -1;
  }

  /** Takes rows of `width` tags, and finds all but the first of each. Returns the number of rows before one that fails. */
  findInRows(tags: Int32Array, width: number, positions: Uint32Array): number {
    const { table, firstTag, length } = this;
    for (let first = 0, to = 0; first < tags.length; first += width) {
      for (let at = first + 1; at < first + width; at++) {
        const position = table ? table.find(tags[at]) : tags[at] - firstTag;
        if (position < 0 || position >= length) return first / width;
        positions[to++] = position;
      }
    }
    return tags.length / width;
  }

  /** Gives the tag to a new item, and returns its position. */
  add(tag: number): number {
    if (this.length === 0) this.firstTag = tag;
    if (this.table || tag !== this.firstTag + this.length) this.toTable().add(tag);
    return this.length++;
  }

  /** Gives every `stride`-th tag to a new item, as long as no item has it, and returns how many were given. */
  addNew(tags: Int32Array, stride: number): number {
    const before = this.length;
    if (before === 0 && tags.length > 0) this.firstTag = tags[0];
    if (!this.table) this.length += countRising(tags, stride, this.firstTag + before);
    for (let at = (this.length - before) * stride; at < tags.length && this.find(tags[at]) < 0; at += stride)
      this.add(tags[at]);
    return this.length - before;
  }

  /** Makes the tag find an item that is already there. */
  alias(tag: number, position: number): void {
    this.toTable().alias(tag, position);
  }

  private toTable(): TagTable {
    if (this.table) return this.table;
    const table = new TagTable();
    table.tags.reserve(Math.max(this.expected, this.length));
    for (let position = 0; position < this.length; position++) table.add(this.firstTag + position);
    return (this.table = table);
  }
}
