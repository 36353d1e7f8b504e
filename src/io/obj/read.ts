import { wrapPatches } from '../../math/patches.js';
import type { Block } from '../../model/model.js';
import { pnTriangles } from '../../model/pn-triangles.js';
import { groupsOfBlock } from '../cells/labels.js';
import { triangulate } from '../cells/polygon.js';
import { invalidFile, quote } from '../file-error.js';
import { NumberList } from '../../base/number-list.js';
import { counted, listed, type Reading } from '../reading.js';
import { Scanner } from '../scanner.js';
import { FreeForms, type Vertices } from './free-form.js';

/** Statements about looks, which say nothing of the shape. */
const COSMETIC = new Set(['mtllib', 'usemtl', 's']);
/** Other text is skipped with a warning, but this is part of a damaged statement, whose loss would shift the numbering. */
const BROKEN = /^(v[tnp]?|[fl])?[-+]?\.?\d|\p{Cc}/u;
const NONE = -1;

/** The statements of a file, as lists. A corner is the numbers of its position, texture coordinate and normal. */
class Statements implements Vertices {
  readonly positions = new NumberList(Float64Array);
  readonly weights = new NumberList(Float64Array);
  readonly colours = new NumberList(Float64Array);
  readonly uvs = new NumberList(Float64Array);
  readonly normals = new NumberList(Float64Array);
  readonly corners = new NumberList(Float64Array);
  readonly faceOfTriangle = new NumberList(Uint32Array);
  readonly groupsOfFace: (readonly string[])[] = [];
  readonly segments = new NumberList(Uint32Array);
  readonly skipped = new Map<string, number>();
  readonly freeForms: FreeForms;
  private groups: string[] = [];

  constructor(private readonly scanner: Scanner) {
    this.freeForms = new FreeForms(scanner, this);
  }

  groupNames(): readonly string[] {
    return this.groups;
  }

  readControlPoints(): number[] {
    const { positions, weights } = this;
    return this.readCorners(2).flatMap(([v]) => [...positions.data.subarray(3 * v, 3 * v + 3), weights.data[v]]);
  }

  read(keyword: string): void {
    if (keyword === 'v') return this.readVertex();
    if (keyword === 'vn') return this.numbers(3, 3).forEach((x) => this.normals.push(x));
    if (keyword === 'vt') return [...this.numbers(1, 3), 0].slice(0, 2).forEach((x) => this.uvs.push(x));
    if (keyword === 'f') return this.readFace();
    if (keyword === 'l') {
      const points = this.readCorners(2).map(([position]) => position);
      return points.slice(1).forEach((end, i) => [points[i], end].forEach((point) => this.segments.push(point)));
    }
    if (this.freeForms.read(keyword)) return;
    const words: string[] = [];
    while (this.scanner.hasMoreInLine()) words.push(this.scanner.word());
    if (keyword === 'g' || keyword === 'o')
      this.groups = [...new Set(keyword === 'o' ? [words.join(' ')] : words)].filter(Boolean);
    else if (BROKEN.test(keyword)) throw this.scanner.unexpected('a statement such as v or f', keyword);
    else if (!COSMETIC.has(keyword)) this.skipped.set(keyword, (this.skipped.get(keyword) ?? 0) + 1);
  }

  private numbers(least: number, most: number): number[] {
    const values: number[] = [];
    while (this.scanner.hasMoreInLine()) values.push(this.scanner.finite('a number'));
    if (values.length >= least && values.length <= most) return values;
    throw this.scanner.error(`expected ${least} numbers on the line, got ${values.length}`);
  }

  private readVertex(): void {
    const values = this.numbers(3, 7);
    if (values.length === 5) throw this.scanner.error('expected x y z, then a weight or a colour, got 5 numbers');
    values.slice(0, 3).forEach((x) => this.positions.push(x));
    this.weights.push(values.length === 4 ? values[3] : 1);
    if (values.length >= 6) values.slice(3, 6).forEach((x) => this.colours.push(x));
  }

  private readCorners(least: number): number[][] {
    const { scanner } = this;
    const sizes = [this.positions.length / 3, this.uvs.length / 2, this.normals.length / 3];
    const corners: number[][] = [];
    while (scanner.hasMoreInLine()) {
      const word = scanner.word();
      if (!/^[+-]?\d+(\/([+-]?\d+)?){0,2}$/.test(word)) throw scanner.unexpected('a corner such as 1 or 1/2/3', word);
      const parts = word.split('/');
      corners.push(
        sizes.map((size, i) => {
          if (!parts[i]) return NONE;
          const given = Number(parts[i]);
          if (given !== 0 && Math.abs(given) <= size) return given > 0 ? given - 1 : size + given;
          throw scanner.unexpected(`one of the ${size} ${['v', 'vt', 'vn'][i]} lines so far, counted from 1`, word);
        }),
      );
    }
    if (corners.length < least) throw scanner.error(`expected at least ${least} corners, got ${corners.length}`);
    return corners;
  }

  private readFace(): void {
    const corners = this.readCorners(3);
    const vertices = corners.map(([position]) => position);
    triangulate(this.positions.data, vertices).forEach((corner, i) => {
      corners[corner].forEach((index) => this.corners.push(index));
      if (i % 3 === 0) this.faceOfTriangle.push(this.groupsOfFace.length);
    });
    this.groupsOfFace.push(this.groups);
  }
}

/** One attribute at every corner; undefined unless all have it. */
function gather(
  file: Statements,
  part: number,
  values: Float64Array,
  size: number,
  lack?: (count: number) => void,
): Float64Array | undefined {
  const indices = file.corners.view().filter((_, i) => i % 3 === part);
  const missing = indices.filter((index) => index === NONE).length;
  if (missing > 0 && missing < indices.length) lack?.(missing);
  if (missing > 0) return undefined;
  return new Float64Array(indices.length * size).map(
    (_, i) => values[indices[Math.floor(i / size)] * size + (i % size)],
  );
}

function surfaceBlock(file: Statements, { warnings, simplicesOnly }: Reading): Block {
  const lacking = (what: string, outcome: string) => (count: number) =>
    void warnings.add(`${what} are missing at ${counted(count, 'corner')}, so ${outcome}`);
  const cornerNormals = gather(file, 2, file.normals.view(), 3, lacking('normals', 'all were computed'));
  const indices = file.corners.view().filter((_, i) => i % 3 === 0);
  const [block] = pnTriangles({
    positions: file.positions.view(),
    indices,
    cornerNormals,
    quadraticNormals: !simplicesOnly,
  }).blocks;
  const uv = gather(file, 1, file.uvs.view(), 2, lacking('texture coordinates', 'all were left out'));
  if (uv) block.fields.uv = wrapPatches({ dimension: 2, degree: 1, components: 2 }, uv);
  const colour = file.colours.length === file.positions.length && gather(file, 0, file.colours.view(), 3);
  if (colour) block.fields.color = wrapPatches({ dimension: 2, degree: 1, components: 3 }, colour);
  else if (file.colours.length > 0) warnings.add('only some vertices have a colour, so colours were left out');
  const cellIds = file.faceOfTriangle.view().slice();
  return { ...block, cellIds, ...groupsOfBlock(cellIds.length, (patch) => file.groupsOfFace[cellIds[patch]]) };
}

function lineBlock({ segments, positions, groupsOfFace }: Statements): Block {
  const ends = new Float64Array(3 * segments.length).map(
    (_, i) => positions.data[3 * segments.data[Math.floor(i / 3)] + (i % 3)],
  );
  const geometry = wrapPatches({ dimension: 1, degree: 1, components: 3 }, ends);
  const cellIds = new Uint32Array(geometry.count).map((_, i) => groupsOfFace.length + i);
  return { geometry, cellIds, fields: {} };
}

function reportSkipped(
  { skipped, freeForms: { trimmed, refused } }: Statements,
  reading: Reading,
  hasMesh: boolean,
): void {
  const { warnings, simplicesOnly } = reading;
  // readModel promises the polygons of a file, whatever else it holds.
  if (refused && !(simplicesOnly && hasMesh)) throw refused.error;
  if (refused) warnings.add(`skipped ${counted(refused.count, 'spline')} of a type such as ${quote(refused.type)}`);
  if (trimmed > 0)
    warnings.add(`trimming is not applied: ${counted(trimmed, 'surface')} with trim or hole came out whole`);
  const kinds = Array.from(skipped, ([keyword, count]) => counted(count, `${quote(keyword)} statement`));
  if (kinds.length > 0) warnings.add(`skipped ${listed(kinds)}`);
}

/** Reads Wavefront OBJ. Cells are numbered from 0: faces as PN triangles, the segments of lines, then the spans of splines. */
export async function readObj(bytes: Uint8Array, reading: Reading): Promise<Block[]> {
  const scanner = new Scanner(bytes, reading, { comments: true, continuations: true });
  const file = new Statements(scanner);
  while (scanner.hasMore()) {
    const keyword = scanner.word().toLowerCase();
    file.read(keyword);
    // A few bytes can describe a large spline.
    if (scanner.isDue || keyword === 'end') await scanner.pause();
  }
  const { corners, segments, groupsOfFace, freeForms } = file;
  freeForms.checkClosed();
  reportSkipped(file, reading, corners.length + segments.length > 0);
  const blocks = [
    ...(corners.length > 0 ? [surfaceBlock(file, reading)] : []),
    ...(segments.length > 0 ? [lineBlock(file)] : []),
    ...freeForms.splines.toBlocks(groupsOfFace.length + segments.length / 2),
  ];
  if (blocks.length > 0) return blocks;
  throw invalidFile(reading.name, 'there are no faces, lines, curves or surfaces: the file may be cut');
}
