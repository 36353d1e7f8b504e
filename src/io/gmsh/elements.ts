import { isProductSolid } from '../cells/basis.js';
import { CellTable, type CellSet } from '../cells/cell-table.js';
import { BernsteinError } from '../../base/errors.js';
import { NumberList } from '../../base/number-list.js';
import { elementType, MAX_TYPE } from './element-types.js';
import type { Groups } from './groups.js';
import {
  checkRoom,
  readBlocks,
  readTag,
  readTagRows,
  readTextCount,
  startData,
  type BlockHeader,
  type Source,
} from './numbers.js';
import { findMiscount } from './miscount.js';
import { PartitionTags } from './partition-tags.js';
import { TagIndex } from './tag-index.js';

/** The elements of all the sections of a file. An element's row is its position in `index`, skipped ones included. */
export class Elements {
  readonly cells = new CellTable();
  readonly index = new TagIndex();
  /** By row: see `Groups`. */
  readonly labels = new NumberList(Uint32Array);
  /** How many elements merely repeated the one before them, for another group. */
  repeats = 0;
  /** A tag that two different elements have. Some writers count each dimension from 1. */
  sharedTag?: number;
  /** By type; undefined where the type is skipped. */
  private readonly sets = new Map<number, CellSet | undefined>();
  /** By row. */
  private readonly types = new NumberList(Uint32Array);
  private readonly partitions = new PartitionTags();
  private previous = { physical: 0, entity: 0, type: 0, label: 0 };

  constructor(
    private readonly nodes: TagIndex,
    private readonly groups: Groups,
  ) {}

  async readSection(source: Source): Promise<void> {
    const { scanner } = source;
    const { at } = scanner;
    try {
      await (source.version === 2 ? this.readList(source) : this.readBlocks(source));
      if (!scanner.binary && !scanner.startsWith('$')) throw scanner.unexpected('$EndElements', scanner.word());
    } catch (error) {
      const isMisread = error instanceof BernsteinError && error.code === 'invalid-file' && !scanner.binary;
      throw (isMisread && findMiscount(source, at)) || error;
    }
  }

  private readBlocks(source: Source): Promise<void> {
    startData(source);
    return readBlocks(
      source,
      'elements',
      (total) => this.reserve(total),
      (header) => this.readBlock(source, header),
    );
  }

  private reserve(count: number): void {
    for (const list of [this.index, this.labels, this.types]) list.reserve(count);
  }

  private setOf({ scanner }: Source, type: number): CellSet | undefined {
    if (!this.sets.has(type)) {
      if (type < 1 || type > MAX_TYPE) throw scanner.unexpected(`an element type from 1 to ${MAX_TYPE}`, String(type));
      const { basis } = elementType(type);
      const isRead = basis && !(scanner.reading.simplicesOnly && isProductSolid(basis.shape));
      this.sets.set(type, isRead ? this.cells.setFor(basis) : undefined);
    }
    return this.sets.get(type);
  }

  private async readBlock(source: Source, { dimension, entity, kind: type, count }: BlockHeader): Promise<void> {
    const set = this.setOf(source, type);
    if (this.groups.isArtefact(dimension, entity)) return this.skipBlock(source, type, count);
    set?.reserve(checkRoom(source, count, 1 + set.basis.nodeCount, 'elements'));
    const label = this.groups.labelOfEntity(dimension, entity);
    const kept = set ? await this.readNew(source, count, set) : 0;
    if (set) this.keepRun(kept, set, type, label);
    for (let i = kept; i < count; i++) {
      if (source.scanner.isDue) await source.scanner.pause();
      const tag = readTag(source, 'an element tag');
      if (set) this.readNodes(source, set, tag);
      else this.skipNodes(source, type);
      this.keep(tag, type, label);
    }
  }

  private skipBlock(source: Source, type: number, count: number): void {
    for (let i = 0; i < count; i++) {
      readTag(source, 'an element tag');
      this.skipNodes(source, type);
    }
  }

  /** Reads tags and nodes in bulk, up to an element that is repeated or faulty, and returns how many came before it. */
  private readNew(source: Source, count: number, { nodes, basis: { nodeCount } }: CellSet): Promise<number> {
    const width = 1 + nodeCount;
    return readTagRows(source, count, width, (tags) => {
      const sound = this.nodes.findInRows(tags, width, nodes.data.subarray(nodes.length));
      const added = this.index.addNew(tags.subarray(0, sound * width), width);
      nodes.extend(added * nodeCount);
      return added;
    });
  }

  /** Records the elements that `readNew` has just read. */
  private keepRun(count: number, set: CellSet, type: number, label: number): void {
    this.labels.pushRun(count, label, 0);
    this.types.pushRun(count, type, 0);
    set.rows.pushRun(count, this.index.length - count, 1);
  }

  /** Version 2. A binary file has runs of elements with one type and number of tags. */
  private async readList(source: Source): Promise<void> {
    const { numbers, scanner } = source;
    let left = readTextCount(source, 4, 'elements');
    this.reserve(left);
    while (left > 0 && scanner.binary) {
      const type = numbers.integer('an element type');
      const count = numbers.integer('a number of elements');
      if (count < 0 || count > left) throw scanner.unexpected(`a run of at most ${left} elements`, String(count));
      const tagCount = numbers.integer('a number of tags');
      for (let i = 0; i < count; i++) {
        if (scanner.isDue) await scanner.pause();
        this.readListed(source, numbers.integer('an element tag'), type, tagCount);
      }
      left -= count;
    }
    for (; left > 0; left--) {
      if (scanner.isDue) await scanner.pause();
      const tag = numbers.integer('an element tag');
      this.readListed(source, tag, numbers.integer('an element type'), numbers.integer('a number of tags'));
    }
    this.partitions.dropSeams(this.cells.sets);
  }

  private readListed(source: Source, tag: number, type: number, tagCount: number): void {
    const { numbers } = source;
    const set = this.setOf(source, type);
    checkRoom(source, tagCount, 1, 'tags');
    const physical = tagCount > 0 ? numbers.integer('a physical tag') : 0;
    const entity = tagCount > 1 ? numbers.integer('an entity') : 0;
    let isGhost = false;
    for (let i = 2; i < tagCount; i++) if (numbers.integer('a partition') < 0) isGhost = true;
    const { previous } = this;
    const isNew = physical !== previous.physical || entity !== previous.entity || type !== previous.type;
    const dimension = set?.basis.shape.dimension ?? 0;
    if (isNew && set && this.groups.isSeamGroup(dimension, physical)) return this.skipNodes(source, type);
    if (set) this.readNodes(source, set, tag);
    else this.skipNodes(source, type);
    if (set && isGhost && this.joinGhost(set, tag, type, physical)) return;
    if (set) this.partitions.note(this.index.length, dimension, tagCount > 3, physical);
    if (isNew) {
      const label = this.groups.labelOfTags(dimension, [physical]);
      this.previous = { physical, entity, type, label };
      if (set && type === previous.type && entity === previous.entity && this.joinRepeat(set, tag, label)) return;
    }
    this.keep(tag, type, this.previous.label);
  }

  private joinGhost(set: CellSet, tag: number, type: number, physical: number): boolean {
    const row = this.partitions.findOriginal(set, type, this.index.length);
    if (row === undefined || row >= this.index.length || !dropIfSame(set, set.cellAt(row))) return false;
    if (this.index.find(tag) < 0) this.index.alias(tag, row);
    const label = this.groups.labelOfTags(set.basis.shape.dimension, [physical]);
    this.labels.data[row] = this.groups.joined(this.labels.data[row], label);
    return true;
  }

  /** Version 2 writes an element once for each of its groups, each time with a new tag. */
  private joinRepeat(set: CellSet, tag: number, label: number): boolean {
    const last = set.rows.length - 1;
    if (last < 0 || this.index.find(tag) >= 0 || !dropIfSame(set, last)) return false;
    const row = set.rows.data[last];
    this.index.alias(tag, row);
    this.labels.data[row] = this.groups.joined(this.labels.data[row], label);
    this.repeats++;
    return true;
  }

  private readNodes(source: Source, { nodes, basis }: CellSet, element: number): void {
    const { scanner } = source;
    nodes.reserve(basis.nodeCount);
    for (let i = 0; i < basis.nodeCount; i++) {
      const tag = readTag(source, 'a node tag');
      const node = this.nodes.find(tag);
      if (node < 0) throw scanner.error(`element ${element} uses node ${tag}, which is not in $Nodes`);
      nodes.data[nodes.length++] = node;
    }
  }

  private skipNodes(source: Source, type: number): void {
    const { scanner } = source;
    const { nodeCount } = elementType(type);
    if (nodeCount) for (let i = 0; i < nodeCount; i++) readTag(source, 'a node tag');
    else if (!scanner.binary) scanner.skipLine();
    else
      throw scanner.error(
        `elements of type ${type} cannot be skipped in a binary file; save it as text`,
        'unsupported',
      );
  }

  /** Records the element whose nodes have just been read, unless it is there already. */
  private keep(tag: number, type: number, label: number): void {
    const set = this.sets.get(type);
    const known = this.index.find(tag);
    if (known >= 0 && this.types.data[known] === type && (!set || dropIfSame(set, set.cellAt(known)))) {
      this.labels.data[known] = this.groups.joined(this.labels.data[known], label);
      return;
    }
    if (known >= 0) this.sharedTag ??= tag;
    const row = this.index.add(tag);
    this.labels.push(label);
    this.types.push(type);
    if (set) set.rows.push(row);
    else this.cells.skip(elementType(type).noun, `Gmsh type ${type}`, elementType(type).basis !== undefined);
  }
}

/** Takes back the nodes last added to the set, if they are those of `cell`. */
function dropIfSame({ nodes, basis: { nodeCount } }: CellSet, cell: number): boolean {
  const last = nodes.length - nodeCount;
  for (let i = 0; i < nodeCount; i++) if (nodes.data[cell * nodeCount + i] !== nodes.data[last + i]) return false;
  nodes.length = last;
  return true;
}
