import { allocate } from '../base/memory.js';

/** A hash table from ordered pairs of numbers to numbers, all from 0 up to 2^31. */
export class PairTable {
  /** [slot]: the pair, and its value plus one. */
  private slots = new Int32Array(3 * 256);
  private mask = 255;
  private count = 0;

  /** -1 for a pair that has no value. */
  get(a: number, b: number): number {
    return this.slots[this.find(a, b) + 2] - 1;
  }

  /** The pair's value, which becomes `value` if it had none. */
  claim(a: number, b: number, value: number): number {
    const { slots } = this;
    const at = this.find(a, b);
    if (slots[at + 2] > 0) return slots[at + 2] - 1;
    slots[at] = a;
    slots[at + 1] = b;
    slots[at + 2] = value + 1;
    if (2 * ++this.count > this.mask) this.grow();
    return value;
  }

  private find(a: number, b: number): number {
    const { slots, mask } = this;
    const mixed = Math.imul(Math.imul(a, 0x9e3779b1) + b, 0x85ebca6b);
    for (let slot = (mixed ^ (mixed >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      const at = 3 * slot;
      if (slots[at + 2] === 0 || (slots[at] === a && slots[at + 1] === b)) return at;
    }
  }

  private grow(): void {
    const old = this.slots;
    this.slots = allocate('the mesh', Int32Array, 2 * old.length);
    this.mask = 2 * this.mask + 1;
    this.count = 0;
    for (let at = 0; at < old.length; at += 3) if (old[at + 2] > 0) this.claim(old[at], old[at + 1], old[at + 2] - 1);
  }
}
