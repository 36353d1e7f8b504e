/* The fastest way through the tags of a large binary block: little-endian, and numbered as Gmsh numbers them. */
import { doWhile, encodeModule, get, i32, increase, set, whileDo, type Code } from '../../base/wasm/encoding.js';
import { scratchKernel } from '../../base/wasm/scratch.js';
import { BinaryNumbers, type Source } from './numbers.js';
import type { TagIndex } from './tag-index.js';

/** Fewer tags are read faster than the kernel is compiled. A batch stays in the cache. */
const [LEAST_TAGS, TAGS_AT_A_TIME] = [1 << 12, 1 << 13];
/** Memory starts with a word that is 0 if the whole batch is plain. The rows follow, then their nodes' positions. */
const ROWS = 8;

/** `run(rowsEnd, rowBytes, tag, firstNode, nodeCount)`, for tags of this many bytes. */
function rowsModule(tagBytes: number): Uint8Array<ArrayBuffer> {
  const [ROWS_END, ROW_BYTES, TAG, FIRST_NODE, NODE_COUNT, AT, ROW_END, TARGET, POSITION, FAULT] = Array(10).keys();
  const passUnless = (fault: Code): Code => [
    set(FAULT, i32.or(get(FAULT), tagBytes === 8 ? i32.or(fault, i32.load(get(AT), 4)) : fault)),
    increase(AT, tagBytes),
  ];
  const node: Code = [
    set(POSITION, i32.subtract(i32.load(get(AT), 0), get(FIRST_NODE))),
    i32.store(get(TARGET), 0, get(POSITION)),
    increase(TARGET, 4),
    passUnless(i32.atLeast(get(POSITION), get(NODE_COUNT))),
  ];
  const row: Code = [
    set(ROW_END, i32.add(get(AT), get(ROW_BYTES))),
    passUnless(i32.subtract(i32.load(get(AT), 0), get(TAG))),
    increase(TAG, 1),
    whileDo(i32.below(get(AT), get(ROW_END)), node),
  ];
  const code = [
    set(AT, i32.constant(ROWS)),
    set(TARGET, get(ROWS_END)),
    doWhile(row, i32.below(get(AT), get(ROWS_END))),
    i32.store(i32.constant(0), 0, get(FAULT)),
  ];
  return encodeModule({ parameters: 5, integers: 5, vectors: 0, code });
}

const isSmallRun = (first: unknown, count: number): first is number =>
  typeof first === 'number' && first >= 0 && first + count < 2 ** 31;

/** The tags that follow each row's own: `each` of `index`, whose positions go to `positions`. */
export interface RowNodes {
  readonly index: TagIndex;
  readonly each: number;
  readonly positions: Uint32Array;
}

/**
 * Reads up to `count` rows whose tags count on from those of `index`, adds them to it, and returns how many.
 * It stops some way before anything else, without an error, and reads nothing where WebAssembly is forbidden.
 */
export function readPlainRows(source: Source, count: number, index: TagIndex, nodes?: RowNodes): number {
  const { numbers, scanner } = source;
  const each = nodes?.each ?? 0;
  if (!(numbers instanceof BinaryNumbers && numbers.littleEndian) || count * (1 + each) < LEAST_TAGS) return 0;
  const tagBytes = source.version === 4.1 ? numbers.sizeBytes : 4;
  const rowBytes = tagBytes * (1 + each);
  if (scanner.at + count * rowBytes > scanner.end) return 0;
  const firstTag = index.length > 0 ? index.nextTag : numbers.peekInteger();
  const [firstNode, nodeCount] = nodes ? [nodes.index.numbering, nodes.index.length] : [0, 0];
  if (!isSmallRun(firstTag, count) || !isSmallRun(firstNode, nodeCount)) return 0;
  const step = Math.ceil(TAGS_AT_A_TIME / (1 + each));
  const kernel = scratchKernel(`rows ${tagBytes}`, () => rowsModule(tagBytes), ROWS + step * (rowBytes + 4 * each));
  if (!kernel) return 0;
  const [bytes, words] = [new Uint8Array(kernel.buffer), new Uint32Array(kernel.buffer)];
  let done = 0;
  while (done < count) {
    const rows = Math.min(step, count - done);
    const end = ROWS + rows * rowBytes;
    bytes.set(scanner.bytes.subarray(scanner.at, scanner.at + rows * rowBytes), ROWS);
    kernel.run(end, rowBytes, firstTag + done, firstNode, nodeCount);
    if (words[0] !== 0) break;
    nodes?.positions.set(words.subarray(end / 4, end / 4 + rows * each), done * each);
    scanner.at += rows * rowBytes;
    done += rows;
  }
  index.addRun(firstTag, done);
  return done;
}
