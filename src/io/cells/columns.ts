import { doWhile, encodeModule, get, i32, set } from '../../base/wasm/encoding.js';
import { scratchKernel } from '../../base/wasm/scratch.js';

/** A table of 32-bit entries, [row][column]. */
export interface Table {
  readonly entries: Uint32Array;
  readonly width: number;
}

/** Fewer rows are picked faster than the kernel is compiled. A batch stays in the cache. */
const [LEAST_ROWS, ENTRIES_AT_A_TIME] = [1 << 12, 1 << 14];

/** Whether rising rows, at least one, follow each other without a gap. */
export const isRun = (rows: Uint32Array): boolean => rows[rows.length - 1] - rows[0] === rows.length - 1;

/** `run(source, sourceEnd, sourceStep, target, targetStep, base)` copies one column, and adds `base`. */
function columnModule(): Uint8Array<ArrayBuffer> {
  const [SOURCE, SOURCE_END, SOURCE_STEP, TARGET, TARGET_STEP, BASE] = Array(6).keys();
  const copy = [
    i32.store(get(TARGET), 0, i32.add(get(BASE), i32.load(get(SOURCE), 0))),
    set(SOURCE, i32.add(get(SOURCE), get(SOURCE_STEP))),
    set(TARGET, i32.add(get(TARGET), get(TARGET_STEP))),
  ];
  const code = doWhile(copy, i32.below(get(SOURCE), get(SOURCE_END)));
  return encodeModule({ parameters: 6, integers: 0, vectors: 0, code });
}

/**
 * What `pickColumns` gives for the first `count` rows of `width` words in `source`, which need not be aligned.
 * Undefined where WebAssembly would not pay, or is forbidden.
 */
export function pickWords(
  source: ArrayBufferView,
  { count, width }: { count: number; width: number },
  columns: readonly number[],
  base = 0,
): Uint32Array | undefined {
  const step = Math.ceil(ENTRIES_AT_A_TIME / width);
  const kernel = count >= LEAST_ROWS && scratchKernel('column', columnModule, 4 * step * (width + columns.length));
  if (!kernel) return undefined;
  const [bytes, words] = [new Uint8Array(kernel.buffer), new Uint32Array(kernel.buffer)];
  const picked = new Uint32Array(count * columns.length);
  for (let first = 0; first < count; first += step) {
    const rows = Math.min(step, count - first);
    const end = rows * width;
    bytes.set(new Uint8Array(source.buffer, source.byteOffset + 4 * first * width, 4 * end));
    columns.forEach((column, k) => kernel.run(4 * column, 4 * end, 4 * width, 4 * (end + k), 4 * columns.length, base));
    picked.set(words.subarray(end, end + rows * columns.length), first * columns.length);
  }
  return picked;
}

/** For each of the rising `rows`, `base` plus its entries in `columns`. */
export function pickColumns(table: Table, rows: Uint32Array, columns: readonly number[], base: number): Uint32Array {
  const { entries, width } = table;
  const compiled =
    isRun(rows) && pickWords(entries.subarray(rows[0] * width), { count: rows.length, width }, columns, base);
  if (compiled) return compiled;
  const picked = new Uint32Array(rows.length * columns.length);
  for (let i = 0, at = 0; i < rows.length; i++) {
    for (let k = 0; k < columns.length; k++) picked[at++] = base + entries[rows[i] * width + columns[k]];
  }
  return picked;
}
