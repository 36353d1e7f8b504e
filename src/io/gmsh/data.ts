import { NumberList } from '../../base/number-list.js';
import { pickWords } from '../cells/columns.js';
import { BinaryNumbers, checkRoom, readName, startData, type Source } from './numbers.js';
import type { Scheme } from './schemes.js';

export type DataKind = 'NodeData' | 'ElementData' | 'ElementNodeData';

/** One data section: one step of a field, on some nodes or elements. */
export interface DataSection {
  kind: DataKind;
  name: string;
  schemeName?: string;
  /** The scheme of that name when the section was read. A later one may reuse the name. */
  scheme?: Scheme;
  step: number;
  time: number;
  components: number;
  /** The node or element of each record. */
  tags: Float64Array;
  /** Record r holds the entries from starts[r] up to starts[r + 1]. */
  starts: Uint32Array;
  /** [entry][component] */
  values: Float64Array;
}

function readTags<Tag>(source: Source, kind: string, readOne: () => Tag): Tag[] {
  const count = source.scanner.size(`a number of ${kind} tags`);
  source.scanner.checkRoom(count, 2, `${kind} tags`);
  return Array.from({ length: count }, readOne);
}

const roomForReals = ({ scanner }: Source): number => Math.floor((scanner.end - scanner.at) / (scanner.binary ? 8 : 2));

type Records = Pick<DataSection, 'tags' | 'starts' | 'values'>;

/** Gmsh's fields have 1, 3 or 9 components. Longer records are copied as fast one by one. */
const MOST_PICKED_COMPONENTS = 9;

/** Many little-endian records of one entry each are a table of 32-bit words: the tag, then the halves of each value. */
function pickRecords({ numbers, scanner }: Source, count: number, components: number): Records | undefined {
  if (!(numbers instanceof BinaryNumbers && numbers.littleEndian) || components > MOST_PICKED_COMPONENTS)
    return undefined;
  const shape = { count, width: 1 + 2 * components };
  const end = scanner.at + 4 * count * shape.width;
  const table = scanner.bytes.subarray(scanner.at, end);
  const tags = end <= scanner.end && pickWords(table, shape, [0]);
  const halves = tags && pickWords(table, shape, [...Array(shape.width).keys()].slice(1));
  if (!tags || !halves) return undefined;
  scanner.at = end;
  const starts = new NumberList(Uint32Array);
  starts.pushRun(count + 1, 0, 1);
  return {
    tags: new Float64Array(new Int32Array(tags.buffer)),
    starts: starts.view(),
    values: new Float64Array(halves.buffer),
  };
}

function readRecords(source: Source, kind: DataKind, count: number, components: number): Records {
  const { numbers } = source;
  const tags = new Float64Array(checkRoom(source, count, 1 + components, 'records'));
  const starts = new Uint32Array(count + 1);
  const values = new NumberList(Float64Array);
  for (let record = 0; record < count; record++) {
    tags[record] = numbers.integer(kind === 'NodeData' ? 'a node tag' : 'an element tag');
    const entries =
      kind === 'ElementNodeData' ? checkRoom(source, numbers.integer('a number of values'), components, 'values') : 1;
    // The first record tells the likely size of all, as far as the file can hold them.
    if (record === 0) values.reserve(Math.min(count * entries * components, roomForReals(source)));
    numbers.reals(values, entries * components, 'a value');
    starts[record + 1] = starts[record] + entries;
  }
  return { tags, starts, values: values.view() };
}

export function readDataSection(source: Source, kind: DataKind, schemes: ReadonlyMap<string, Scheme>): DataSection {
  const { scanner } = source;
  const [name, schemeName] = readTags(source, 'string', () => readName(scanner));
  const [time = 0] = readTags(source, 'real', () => scanner.real('a real tag'));
  const integers = readTags(source, 'integer', () => scanner.integer('an integer tag'));
  const [step, components, count] = integers;
  if (integers.length < 3 || step < 0 || components < 1) {
    throw scanner.unexpected('a step, a number of components and a number of records', integers.join(' ') || 'none');
  }
  startData(source);
  const header = { kind, name: name || kind, schemeName, scheme: schemes.get(schemeName), step, time, components };
  const picked = kind === 'ElementNodeData' ? undefined : pickRecords(source, count, components);
  return { ...header, ...(picked ?? readRecords(source, kind, count, components)) };
}
