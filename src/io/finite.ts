import { doWhile, encodeModule, f64x2, get, i32, increase, set } from '../base/wasm/encoding.js';
import { scratchKernel } from '../base/wasm/scratch.js';

/** Fewer numbers are checked faster than the kernel is compiled. A batch stays in the cache. */
const [LEAST_NUMBERS, NUMBERS_AT_A_TIME] = [1 << 16, 1 << 13];

/** `run(end)` sums x - x over the vectors before `end`, and leaves at byte 0 zeros if all are finite. */
function finiteModule(): Uint8Array<ArrayBuffer> {
  const [END, AT, VALUE, FAULT] = Array(4).keys();
  const check = [
    set(VALUE, f64x2.load(get(AT), 0)),
    set(FAULT, f64x2.add(get(FAULT), f64x2.subtract(get(VALUE), get(VALUE)))),
    increase(AT, 16),
  ];
  const code = [doWhile(check, i32.below(get(AT), get(END))), f64x2.store(i32.constant(0), 0, get(FAULT))];
  return encodeModule({ parameters: 1, integers: 1, vectors: 2, code });
}

export function allFinite(values: Float64Array): boolean {
  const kernel = values.length >= LEAST_NUMBERS && scratchKernel('finite', finiteModule, 8 * NUMBERS_AT_A_TIME);
  let at = 0;
  if (kernel) {
    const numbers = new Float64Array(kernel.buffer);
    for (; at + NUMBERS_AT_A_TIME <= values.length; at += NUMBERS_AT_A_TIME) {
      numbers.set(values.subarray(at, at + NUMBERS_AT_A_TIME));
      kernel.run(8 * NUMBERS_AT_A_TIME);
      if (numbers[0] !== 0 || numbers[1] !== 0) return false;
    }
  }
  // A first call of a loop in JavaScript is slower than three native ones.
  return ![NaN, Infinity, -Infinity].some((value) => values.includes(value, at));
}
