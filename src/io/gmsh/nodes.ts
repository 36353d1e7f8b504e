import { NumberList } from '../../base/number-list.js';
import { allFinite } from '../finite.js';
import {
  readBlocks,
  readTag,
  readTagRows,
  readTextCount,
  startData,
  type BlockHeader,
  type Source,
} from './numbers.js';
import { TagIndex } from './tag-index.js';

const POINTS_AT_A_TIME = 1 << 12;

/** The nodes of all the sections of a file. */
export class Nodes {
  readonly index = new TagIndex();
  /** [node][xyz] */
  readonly points = new NumberList(Float64Array);

  /** Reads $Nodes or, in version 2, $ParametricNodes. */
  readSection(source: Source, parametric: boolean): Promise<void> {
    if (source.version === 2) return this.readList(source, parametric);
    startData(source);
    return readBlocks(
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

  private async readList(source: Source, parametric: boolean): Promise<void> {
    const { numbers, scanner } = source;
    const count = readTextCount(source, 4, 'nodes');
    this.reserve(count);
    for (let i = 0; i < count; i++) {
      if (scanner.isDue) await scanner.pause();
      this.readPoint(source, this.readNode(source));
      if (!parametric) continue;
      const dimension = numbers.integer("a node's dimension");
      numbers.integer("a node's entity");
      skipParameters(source, dimension < 3 ? dimension : 0);
    }
  }

  private async readBlock(source: Source, { dimension, kind, count }: BlockHeader): Promise<void> {
    const { scanner } = source;
    if (kind !== 0 && kind !== 1) throw scanner.unexpected('a parametric flag of 0 or 1', String(kind));
    const nodeAt = source.version === 4.1 ? await this.readTagList(source, count) : undefined;
    const allNew = 3 * (this.index.length - count) === this.points.length;
    const done = nodeAt && allNew && kind === 0 ? await this.readFinitePoints(source, count) : 0;
    for (let i = done; i < count; i++) {
      if (scanner.isDue) await scanner.pause();
      this.readPoint(source, nodeAt ? nodeAt(i) : this.readNode(source));
      skipParameters(source, kind * dimension);
    }
  }

  /** Reads a tag, and returns the position of its node, which is new if there is none. */
  private readNode(source: Source): number {
    const tag = readTag(source, 'a node tag');
    const known = this.index.find(tag);
    return known < 0 ? this.index.add(tag) : known;
  }

  /** Reads `count` tags, and returns the way from a place in that list to its node. */
  private async readTagList(source: Source, count: number): Promise<(place: number) => number> {
    const first = this.index.length;
    const added = await readTagRows(source, count, 1, (tags) => this.index.addNew(tags, 1));
    const others = new Uint32Array(count - added).map(() => this.readNode(source));
    return (place) => (place < added ? first + place : others[place - added]);
  }

  /** Reads new points in bulk, and returns how many. It stops some way before one that is not finite. */
  private async readFinitePoints({ numbers, scanner }: Source, count: number): Promise<number> {
    for (let done = 0; done < count; done += POINTS_AT_A_TIME) {
      if (scanner.isDue) await scanner.pause();
      const [{ at }, { length }] = [scanner, this.points];
      numbers.reals(this.points, 3 * Math.min(POINTS_AT_A_TIME, count - done), 'a coordinate');
      if (allFinite(this.points.view().subarray(length))) continue;
      [scanner.at, this.points.length] = [at, length];
      return done;
    }
    return count;
  }

  /** A node may come again, as it does when views are appended with their mesh, but only at the same place. */
  private readPoint({ numbers, scanner }: Source, node: number): void {
    const { points, index } = this;
    for (let at = 3 * node; at < 3 * node + 3; at++) {
      const value = numbers.real('a coordinate');
      if (!Number.isFinite(value))
        throw scanner.error(`node ${index.tagAt(node)}: expected a finite coordinate, got ${value}`);
      if (at === points.length) points.push(value);
      else if (points.data[at] !== value) throw scanner.error(`node ${index.tagAt(node)} is given two positions`);
    }
  }
}

function skipParameters({ numbers }: Source, count: number): void {
  for (let i = 0; i < count; i++) numbers.real('a parametric coordinate');
}
