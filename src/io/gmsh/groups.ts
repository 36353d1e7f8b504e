import type { Scanner } from '../scanner.js';
import { readCount, readName, startData, type Source } from './numbers.js';

/** The physical groups of a file. Each element has a label: a small number that stands for the groups it is in. */
export class Groups {
  /** All keys are "dimension tag". */
  private readonly names = new Map<string, string>();
  private readonly entityTags = new Map<string, number[]>();
  private readonly labels = new Map<string, number>();
  private readonly meanings: { dimension: number; entity?: number; tags: number[] }[] = [];
  private readonly ghostEntities = new Set<number>();
  private readonly seamEntities = new Set<string>();

  /** Whether an entity exists only for partitioning: it is a seam between partitions, or holds copies of cells. */
  isArtefact(dimension: number, entity: number): boolean {
    const key = `${dimension} ${entity}`;
    return this.seamEntities.has(key) || (this.ghostEntities.has(entity) && !this.entityTags.has(key));
  }

  /** Version 2 tells a seam by the name of its group, which lists several partitions. */
  isSeamGroup(dimension: number, tag: number): boolean {
    return /^_part\{\d+,/.test(this.names.get(`${dimension} ${tag}`) ?? '');
  }

  /** The label of the elements of an entity, in version 4. */
  labelOfEntity(dimension: number, entity: number): number {
    return this.meanings.push({ dimension, entity, tags: [] }) - 1;
  }

  /** The label of elements that name their groups themselves, in version 2. Tag 0 is no group. */
  labelOfTags(dimension: number, tags: number[]): number {
    const key = `${dimension} ${tags}`;
    if (!this.labels.has(key)) this.labels.set(key, this.meanings.push({ dimension, tags }) - 1);
    return this.labels.get(key) as number;
  }

  /** The label of an element that came twice. */
  joined(label: number, other: number): number {
    const { dimension, tags } = this.meanings[label];
    const added = this.meanings[other].tags.filter((tag) => !tags.includes(tag));
    return added.length === 0 ? label : this.labelOfTags(dimension, [...tags, ...added]);
  }

  /** The group names of each label. A group without a name goes by its tag. */
  namesByLabel(): string[][] {
    return this.meanings.map(({ dimension, entity, tags }) => {
      const all = (this.entityTags.get(`${dimension} ${entity}`) ?? tags).filter((tag) => tag !== 0).map(Math.abs);
      return [...new Set(all.map((tag) => this.names.get(`${dimension} ${tag}`) || String(tag)))];
    });
  }

  readNames(scanner: Scanner): void {
    for (let left = scanner.size('a number of names'); left > 0; left--) {
      const key = `${scanner.size("a group's dimension")} ${scanner.integer("a group's tag")}`;
      this.names.set(key, readName(scanner));
    }
  }

  /** Reads $Entities or $PartitionedEntities. */
  readEntities(source: Source, partitioned: boolean): void {
    startData(source);
    if (partitioned) {
      source.numbers.size('a number of partitions');
      readIntegers(source, 'ghost entities', 2).forEach((tag, i) => i % 2 || this.ghostEntities.add(tag));
    }
    const counts = ['points', 'curves', 'surfaces', 'volumes'].map((items) => readCount(source, 5, items));
    counts.forEach((count, dimension) => {
      for (let i = 0; i < count; i++) this.readEntity(source, dimension, partitioned);
    });
  }

  private readEntity(source: Source, dimension: number, partitioned: boolean): void {
    const { numbers, version } = source;
    const entity = numbers.integer("an entity's tag");
    const parentDimension = partitioned ? numbers.integer("a parent's dimension") : dimension;
    if (partitioned) {
      numbers.integer("a parent's tag");
      readIntegers(source, 'partitions');
    }
    for (let i = dimension === 0 && version === 4.1 ? 3 : 6; i > 0; i--) numbers.real("an entity's bounds");
    const tags = readIntegers(source, 'physical tags');
    if (parentDimension === dimension) this.entityTags.set(`${dimension} ${entity}`, tags);
    else this.seamEntities.add(`${dimension} ${entity}`);
    if (dimension > 0) readIntegers(source, 'bounding entities');
  }
}

function readIntegers(source: Source, items: string, each = 1): number[] {
  const length = each * readCount(source, each, items);
  return Array.from({ length }, () => source.numbers.integer(`one of the ${items}`));
}
