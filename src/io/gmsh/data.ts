import { NumberList } from '../../base/number-list.js';
import { checkRoom, readName, startData, type Source } from './numbers.js';
import type { Scheme } from './schemes.js';

export type DataKind = 'NodeData' | 'ElementData' | 'ElementNodeData';

/** One data section: one step of a field, on some nodes or elements. */
export interface DataSection {
  kind: DataKind;
  name: string;
  /** What messages call its file, if that is not the mesh's. */
  file?: string;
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

async function readRecords(source: Source, kind: DataKind, count: number, components: number): Promise<Records> {
  const { numbers, scanner } = source;
  const tags = new Float64Array(checkRoom(source, count, 1 + components, 'records'));
  const starts = new Uint32Array(count + 1);
  const values = new NumberList(Float64Array);
  for (let record = 0; record < count; record++) {
    if (scanner.isDue) await scanner.pause();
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

export async function readDataSection(
  source: Source,
  kind: DataKind,
  schemes: ReadonlyMap<string, Scheme>,
): Promise<DataSection> {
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
  return { ...header, ...(await readRecords(source, kind, count, components)) };
}
