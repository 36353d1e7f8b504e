import { allocate } from '../../base/memory.js';
import { NumberList } from '../../base/number-list.js';

/** Numbers rows in the order in which they first come. Rows with the same bits are one. */
export class DistinctRows {
  /** For the caller to fill before `add`. */
  readonly row: Float64Array;
  count = 0;
  private readonly rowWords: Uint32Array;
  private readonly words = new NumberList(Uint32Array);
  /** A hash table of row numbers plus 1. */
  private slots: Uint32Array = new Uint32Array(16);

  constructor(width: number) {
    this.row = new Float64Array(width);
    this.rowWords = new Uint32Array(this.row.buffer);
  }

  /** The number of `row`. */
  add(): number {
    const slot = this.find(this.rowWords, 0);
    if (this.slots[slot] > 0) return this.slots[slot] - 1;
    const at = this.words.extend(this.rowWords.length);
    this.words.data.set(this.rowWords, at);
    this.slots[slot] = ++this.count;
    if (2 * this.count > this.slots.length) this.grow();
    return this.count - 1;
  }

  /** [row][column], for `count` columns from the one at `first`. */
  columns(first: number, count: number): Float64Array {
    const [width, stored] = [this.row.length, new Float64Array(this.words.data.buffer, 0, this.words.length / 2)];
    const values = allocate('an array of the file', Float64Array, this.count * count);
    for (let row = 0; row < this.count; row++) {
      for (let c = 0; c < count; c++) values[row * count + c] = stored[row * width + first + c];
    }
    return values;
  }

  /** The slot of the row that starts at `first` in `source`, or the free one that it would take. */
  private find(source: Uint32Array, first: number): number {
    const { slots } = this;
    const { length } = this.rowWords;
    const { data } = this.words;
    let hash = 0;
    for (let i = 0; i < length; i++) hash = Math.imul(hash ^ source[first + i] ^ (hash >>> 15), 0x9e3779b1);
    for (let slot = hash >>> (Math.clz32(slots.length) + 1); ; slot = (slot + 1) & (slots.length - 1)) {
      if (slots[slot] === 0) return slot;
      const other = (slots[slot] - 1) * length;
      let i = 0;
      while (i < length && source[first + i] === data[other + i]) i++;
      if (i === length) return slot;
    }
  }

  private grow(): void {
    this.slots = allocate('the points of the file', Uint32Array, 2 * this.slots.length);
    for (let row = 0; row < this.count; row++) {
      this.slots[this.find(this.words.data, row * this.rowWords.length)] = row + 1;
    }
  }
}
