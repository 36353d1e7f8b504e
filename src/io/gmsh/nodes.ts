import { NumberList } from '../../math/number-list.js';
import { readBlocks, readTag, readTextCount, startData, type BlockHeader, type Source } from './numbers.js';
import { TagIndex } from './tag-index.js';

/** The nodes of all the sections of a file. */
export class Nodes {
  readonly index = new TagIndex();
  /** [node][xyz] */
  readonly points = new NumberList(Float64Array);

  /** Reads $Nodes or, in version 2, $ParametricNodes. */
  readSection(source: Source, parametric: boolean): void {
    if (source.version === 2) return this.readList(source, parametric);
    startData(source);
    readBlocks(
      source,
      'nodes',
      (total) => this.reserve(total),
      (header) => this.readBlock(source, header),
    );
  }

  private reserve(count: number): void {
    this.index.reserve(count);
    this.points.reserve(3 * count);
  }

  private readList(source: Source, parametric: boolean): void {
    const { numbers } = source;
    const count = readTextCount(source, 4, 'nodes');
    this.reserve(count);
    for (let i = 0; i < count; i++) {
      this.readPoint(source, readTag(source, 'a node tag'));
      if (!parametric) continue;
      const dimension = numbers.integer("a node's dimension");
      numbers.integer("a node's entity");
      skipParameters(source, dimension < 3 ? dimension : 0);
    }
  }

  private readBlock(source: Source, { dimension, kind, count }: BlockHeader): void {
    if (kind !== 0 && kind !== 1) throw source.scanner.unexpected('a parametric flag of 0 or 1', String(kind));
    const tags = source.version === 4.1 ? new Float64Array(count) : undefined;
    for (let i = 0; tags && i < count; i++) tags[i] = readTag(source, 'a node tag');
    for (let i = 0; i < count; i++) {
      this.readPoint(source, tags ? tags[i] : readTag(source, 'a node tag'));
      skipParameters(source, kind * dimension);
    }
  }

  /** A node may come again, as it does when views are appended with their mesh, but only at the same place. */
  private readPoint({ numbers, scanner }: Source, tag: number): void {
    const known = this.index.find(tag);
    if (known < 0) this.index.add(tag);
    for (let axis = 0; axis < 3; axis++) {
      const value = numbers.real('a coordinate');
      if (!Number.isFinite(value)) throw scanner.error(`node ${tag}: expected a finite coordinate, got ${value}`);
      if (known < 0) this.points.push(value);
      else if (this.points.data[3 * known + axis] !== value) throw scanner.error(`node ${tag} is given two positions`);
    }
  }
}

function skipParameters({ numbers }: Source, count: number): void {
  for (let i = 0; i < count; i++) numbers.real('a parametric coordinate');
}
