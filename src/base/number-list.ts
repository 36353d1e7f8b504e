import { allocate } from './memory.js';

interface ArrayClass<Values> {
  new (length: number): Values;
  readonly BYTES_PER_ELEMENT: number;
}

/** A typed array that grows. */
export class NumberList<Values extends Uint32Array | Float64Array> {
  /** The storage, whose first `length` entries count. Growing replaces it. */
  data: Values;
  length = 0;

  constructor(private readonly Type: ArrayClass<Values>) {
    this.data = new Type(0);
  }

  /** Makes room for `extra` more entries. */
  reserve(extra: number): void {
    if (this.length + extra <= this.data.length) return;
    const capacity = Math.max(this.length + extra, Math.ceil(1.5 * this.data.length), 16);
    const grown = allocate('the mesh', this.Type, capacity);
    grown.set(this.view());
    this.data = grown;
  }

  /** Adds `count` entries for the caller to fill, and returns the position of the first. */
  extend(count: number): number {
    this.reserve(count);
    return (this.length += count) - count;
  }

  push(value: number): void {
    if (this.length === this.data.length) this.reserve(1);
    this.data[this.length++] = value;
  }

  /** Adds `count` entries that start at `first` and rise by `step`. */
  pushRun(count: number, first: number, step: number): void {
    const start = this.extend(count);
    const { data } = this;
    if (step === 0) data.fill(first, start, start + count);
    else for (let i = 0; i < count; i++) data[start + i] = first + i * step;
  }

  /** The entries so far, without a copy. */
  view(): Values {
    return this.data.subarray(0, this.length) as Values;
  }
}
