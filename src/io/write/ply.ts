import type { TriangleMesh } from '../../model/outputs.js';
import { pointCount } from './attributes.js';
import { records, type Parts } from './bytes.js';
import { fitNames } from './names.js';
import { binaryRows, columnsOf, isSingle, type Column } from './table.js';
import type { Warn } from './warnings.js';

/** Readers have line buffers of a fixed size. */
const LONGEST_NAME = 100;

/** A property's name is one word of ASCII, and some readers end the header wherever they see end_header. */
function toWord(name: string): string {
  return name
    .replace(/[^!-~]/gu, '_')
    .replaceAll('end_header', 'end-header')
    .slice(0, LONGEST_NAME);
}

/** `elements` are the header lines of what follows the vertices. */
export function plyHeader(columns: readonly Column[], count: number, warn: Warn, elements: string[] = []): string {
  const wanted = columns.map(({ name }) => name);
  const properties = fitNames(wanted, toWord, warn).map((name, c) => {
    return `property ${isSingle(columns[c]) ? 'float' : 'double'} ${name}`;
  });
  const start = ['ply', 'format binary_little_endian 1.0', `element vertex ${count}`];
  return [...start, ...properties, ...elements, 'end_header\n'].join('\n');
}

export function* plyMesh(mesh: TriangleMesh, warn: Warn): Parts {
  const { indices, lines = [] } = mesh;
  const columns = columnsOf(mesh);
  const elements = [`element face ${indices.length / 3}`, 'property list uchar int vertex_indices'];
  if (lines.length > 0)
    elements.push(`element edge ${lines.length / 2}`, 'property int vertex1', 'property int vertex2');
  yield plyHeader(columns, pointCount(mesh), warn, elements);
  yield* binaryRows(columns, pointCount(mesh));
  yield records(indices.length / 3, 13, (view, at, face) => {
    view.setUint8(at, 3);
    for (let corner = 0; corner < 3; corner++) view.setInt32(at + 1 + 4 * corner, indices[3 * face + corner], true);
  });
  yield records(lines.length, 4, (view, at, i) => view.setInt32(at, lines[i], true));
}
