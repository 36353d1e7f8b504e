import { fileError, invalidFile, quote } from './file-error.js';
import { decodeText } from './input.js';
import type { Reading } from './reading.js';
import { Scanner } from './scanner.js';

export type Format = 'gmsh' | 'vtk-xml' | 'vtk-legacy' | 'json' | 'obj' | 'patches';

/** Formats that people are likely to try, by how they start. */
const FOREIGN: [start: RegExp, name: string][] = [
  [/^ply\s/, 'a PLY file'],
  [/^solid\b/, 'an STL file'],
  [/^glTF/, 'a glTF file'],
  [/^PK\p{Cc}/u, 'a zip archive; unpack it first'],
  [/^.HDF/, 'an HDF5 file'],
  [/^MFEM /, "MFEM's own format; it can save VTK"],
  [/^<(!doctype html|html)/i, 'a web page; check the address that it came from'],
  [/^version \S+git-lfs/, 'a Git LFS pointer; fetch the file itself'],
];

const OBJ_STATEMENT = /^(v[tnp]?|[fglops]|mtllib|usemtl)$/;
const FORMATS = 'a Gmsh, VTK, BezierView, bpt, OBJ or JSON model';

/** Tells the format from the first bytes that are not spaces or comments. */
export function detectFormat(bytes: Uint8Array, reading: Reading): Format {
  const start = new Scanner(bytes, reading);
  if (!start.hasMore()) throw invalidFile(reading.name, `expected ${FORMATS}, but the file is empty`);
  const head = decodeText(bytes.subarray(start.at, start.at + 80));
  if (head.startsWith('$')) return 'gmsh';
  const foreign = FOREIGN.find(([pattern]) => pattern.test(head));
  if (foreign) throw fileError('unsupported', reading.name, `expected ${FORMATS}, got ${foreign[1]}`);
  if (head.startsWith('<')) return 'vtk-xml';
  if (head.startsWith('{')) return 'json';
  if (/^#\s*vtk\s+DataFile/i.test(head)) return 'vtk-legacy';
  const scanner = new Scanner(bytes, reading, { comments: true });
  scanner.hasMore();
  const line = decodeText(bytes.subarray(scanner.at, scanner.at + 80)).split(/[\r\n]/)[0];
  const [word] = line.split(/[\s,#]/);
  if (OBJ_STATEMENT.test(word)) return 'obj';
  if (/^(\+?\d+|group)$/i.test(word)) return 'patches';
  scanner.start = scanner.at;
  throw scanner.error(`expected the start of ${FORMATS}, got ${line ? quote(line) : 'only comments'}`);
}
