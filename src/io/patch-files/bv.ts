import type { Mesh } from '../cells/assemble.js';
import type { Basis } from '../cells/basis.js';
import { cellNodeField } from '../cells/fields.js';
import { triangulate } from '../cells/polygon.js';
import { NumberList } from '../../base/number-list.js';
import type { Scanner } from '../scanner.js';
import { patchBasis } from './bases.js';
import { PatchList } from './patch-list.js';

const POLYHEDRON = 1;
const SQUARE_TENSOR = 4;

const KINDS: Record<number, { degrees: 1 | 2; rational?: true; normals?: true } | undefined> = {
  3: { degrees: 1 },
  [SQUARE_TENSOR]: { degrees: 1 },
  5: { degrees: 2 },
  8: { degrees: 2, rational: true },
  9: { degrees: 1, normals: true },
  10: { degrees: 2, normals: true },
  11: { degrees: 1, rational: true },
};

/** The normals that some patches bring, by patch. */
class Normals {
  readonly values = new NumberList(Float64Array);
  readonly bases: Basis[] = [];
  readonly starts: number[] = [];

  read(scanner: Scanner, patch: number, basis: Basis): void {
    this.bases[patch] = basis;
    this.starts[patch] = this.values.length / 3;
    for (let i = 0; i < 3 * basis.nodeCount; i++) this.values.push(scanner.finite("a normal's coordinate"));
  }
}

/** Each face counts as a patch. */
function readPolyhedron(list: PatchList): void {
  const { scanner } = list;
  const [vertexCount, faceCount] = [scanner.size('a number of vertices'), scanner.size('a number of faces')];
  const first = list.readPoints(vertexCount);
  for (let face = 0; face < faceCount; face++) {
    const length = scanner.size('a number of corners');
    if (length < 3) throw scanner.unexpected('at least 3 corners', String(length));
    scanner.checkRoom(length, 2, 'corners');
    const corners = Array.from({ length }, () => {
      const vertex = scanner.size('a vertex');
      if (vertex >= vertexCount) throw scanner.unexpected(`a vertex below ${vertexCount}`, String(vertex));
      return first + vertex;
    });
    const nodes = triangulate(list.points.data, corners).map((corner) => corners[corner]);
    list.add(patchBasis(scanner, [1]), nodes);
  }
}

function readPatch(list: PatchList, normals: Normals): void {
  const { scanner } = list;
  const kind = scanner.integer('a kind of patch');
  if (kind === POLYHEDRON) return readPolyhedron(list);
  if (kind === 6 || kind === 7)
    throw scanner.error(`trim curves and B-splines (kind ${kind}) are not read`, 'unsupported');
  const layout = KINDS[kind];
  if (!layout) throw scanner.unexpected('a kind of patch (1, 3, 4, 5, 8, 9, 10 or 11)', String(kind));
  const readBasis = (): Basis => {
    const degrees = Array.from({ length: layout.degrees }, () => scanner.size('a degree'));
    return patchBasis(scanner, kind === SQUARE_TENSOR ? [degrees[0], degrees[0]] : degrees);
  };
  const basis = readBasis();
  const normalBasis = layout.normals && readBasis();
  list.read(basis, layout.rational);
  if (normalBasis) normals.read(scanner, list.count - 1, normalBasis);
}

/** The number is only a colour. Words after the name on its line are a remark, but numbers start a patch. */
function readGroupName(scanner: Scanner): string {
  scanner.word();
  scanner.integer("a group's colour");
  const name = scanner.word();
  if (scanner.hasMoreInLine() && !/^\d/.test(scanner.peek())) scanner.skipLine();
  if (!scanner.hasMore()) throw scanner.unexpected('a patch in this group', '');
  return name;
}

/** Reads BezierView's format. */
export function readBv(scanner: Scanner): Mesh {
  const list = new PatchList(scanner);
  const normals = new Normals();
  const groups: string[][] = [];
  let group: string[] = [];
  while (scanner.hasMore()) {
    if (scanner.peek().toLowerCase() === 'group') group = [readGroupName(scanner)];
    else readPatch(list, normals);
    while (groups.length < list.count) groups.push(group);
  }
  const { values, starts, bases } = normals;
  const field = cellNodeField('normal', 3, values.view(), { starts, basisOf: (_, row) => bases[row] });
  return { ...list.toMesh(), fields: values.length > 0 ? [field] : [], groupsOf: (row) => groups[row] };
}
