import { doWhile, encodeModule, f64x2, get, i32, increase, set, whileDo, type Code } from '../../base/wasm/encoding.js';
import { scratchKernel } from '../../base/wasm/scratch.js';
import type { AffineMap, Mapper, MappingJob } from './mapper.js';

/** Below these, compiling and copying the map take longer than they save. */
const [LEAST_PRODUCTS, LEAST_PATCHES] = [2 ** 17, 16];
/** Two vectors for each pair of components are held in registers. */
const MOST_COMPONENTS = 16;

/**
 * Memory starts with a vector that is 0 unless a result is not finite. The map follows as records: a row (its anchor
 * and the address of the next row), then each of its terms (its input and its factor).
 */
const [MAP, RECORD_BYTES] = [16, 16];

/** `run(mapEnd, patch, patchesEnd, patchBytes, result, values)` maps two components at a time, one in each lane. */
function mappingModule(components: number): Uint8Array<ArrayBuffer> {
  const [MAP_END, PATCH, PATCHES_END, PATCH_BYTES, RESULT, VALUES, RECORD, ROW_END, SOURCE] = Array(9).keys();
  const [FAULT, FACTOR, MINUS_ZERO] = [9, 10, 11];
  const pairs = Array.from({ length: Math.ceil(components / 2) }, (_, i) => ({
    offset: 16 * i,
    value: (2 * i + 1 < components ? f64x2.load : f64x2.loadOne)(get(SOURCE), 16 * i),
    anchor: 12 + 2 * i,
    sum: 13 + 2 * i,
  }));
  const entry = i32.load(i32.add(get(PATCH), i32.load(get(RECORD), 0)), 0);
  const findSource = set(SOURCE, i32.add(get(VALUES), i32.multiply(entry, i32.constant(8 * components))));
  const term: Code = [
    findSource,
    set(FACTOR, f64x2.loadSplat(get(RECORD), 8)),
    pairs.map(({ value, anchor, sum }) =>
      set(sum, f64x2.add(get(sum), f64x2.multiply(get(FACTOR), f64x2.subtract(value, get(anchor))))),
    ),
    increase(RECORD, RECORD_BYTES),
  ];
  const row: Code = [
    findSource,
    pairs.map(({ value, anchor, sum }) => [set(anchor, value), set(sum, get(MINUS_ZERO))]),
    set(ROW_END, i32.load(get(RECORD), 4)),
    increase(RECORD, RECORD_BYTES),
    whileDo(i32.below(get(RECORD), get(ROW_END)), term),
    // An idle lane is stored too, and the next row writes over it.
    pairs.map(({ offset, anchor, sum }) => [
      set(sum, f64x2.add(get(anchor), get(sum))),
      f64x2.store(get(RESULT), offset, get(sum)),
      set(FAULT, f64x2.add(get(FAULT), f64x2.subtract(get(sum), get(sum)))),
    ]),
    increase(RESULT, 8 * components),
  ];
  const patch: Code = [
    set(RECORD, i32.constant(MAP)),
    doWhile(row, i32.below(get(RECORD), get(MAP_END))),
    set(PATCH, i32.add(get(PATCH), get(PATCH_BYTES))),
  ];
  const code = [
    set(MINUS_ZERO, f64x2.constant(-0)),
    doWhile(patch, i32.below(get(PATCH), get(PATCHES_END))),
    f64x2.store(i32.constant(0), 0, get(FAULT)),
  ];
  return encodeModule({ parameters: 6, integers: 3, vectors: 3 + 2 * pairs.length, code });
}

function writeRecords({ outputs, rowStarts, columns, factors, anchors }: AffineMap, buffer: ArrayBuffer): void {
  const view = new DataView(buffer);
  for (let row = 0, at = MAP; row < outputs; row++) {
    view.setUint32(at, 4 * anchors[row], true);
    view.setUint32(at + 4, MAP + RECORD_BYTES * (row + 1 + rowStarts[row + 1]), true);
    at += RECORD_BYTES;
    for (let term = rowStarts[row]; term < rowStarts[row + 1]; term++, at += RECORD_BYTES) {
      view.setUint32(at, 4 * columns[term], true);
      view.setFloat64(at + 8, factors[term], true);
    }
  }
}

/** A mapper in WebAssembly SIMD, where that pays and is allowed. It lasts until the next `scratchKernel`. */
export function compiledMapper(map: AffineMap, job: MappingJob): Mapper | undefined {
  const { inputs, outputs } = map;
  const { components, count, step, valueCount } = job;
  const records = outputs + map.rowStarts[outputs];
  // The values are copied, and a few cells of a large mesh need only a few of them.
  const pays = count >= LEAST_PATCHES && count * records * components >= Math.max(LEAST_PRODUCTS, valueCount);
  if (!pays || components > MOST_COMPONENTS) return undefined;
  const resultAt = MAP + RECORD_BYTES * records;
  const entriesAt = resultAt + 8 * (step * outputs * components + 1);
  const valuesAt = entriesAt + 8 * Math.ceil((step * inputs) / 2);
  const kernel = scratchKernel(`map ${components}`, () => mappingModule(components), valuesAt + 8 * valueCount);
  if (!kernel) return undefined;
  const { run, buffer } = kernel;
  const [numbers, words] = [new Float64Array(buffer), new Uint32Array(buffer)];
  writeRecords(map, buffer);
  return {
    load: (values) => numbers.set(values, valuesAt / 8),
    run(entries, result) {
      words.set(entries, entriesAt / 4);
      run(resultAt, entriesAt, entriesAt + entries.byteLength, 4 * inputs, resultAt, valuesAt);
      result.set(numbers.subarray(resultAt / 8, resultAt / 8 + (entries.length / inputs) * outputs * components));
      return numbers[0] === 0 && numbers[1] === 0;
    },
  };
}
