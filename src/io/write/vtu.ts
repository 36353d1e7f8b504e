import type { Attribute } from './attributes.js';
import { concatenate, records, type Parts } from './bytes.js';
import { fitNames } from './names.js';
import type { Warn } from './warnings.js';
import { escapeXml, toXmlText } from './xml.js';

type Values = Float32Array | Float64Array | Int32Array | Uint32Array | Uint8Array;

/** A function makes the values only when their turn comes. */
export interface DataArray extends Attribute<Values | (() => Values)> {
  /** What VTK is to use the array for. */
  role?: 'Normals' | 'RationalWeights' | 'HigherOrderDegrees' | 'PedigreeIds';
}

/** An unstructured grid, in VTK's terms. */
export interface Grid {
  points: Float32Array | Float64Array;
  connectivity: Uint32Array;
  /** Where each cell ends in `connectivity`. */
  offsets: Uint32Array;
  types: Uint8Array;
  pointData: DataArray[];
  cellData: DataArray[];
}

/** A multiple of 3, so that only the last piece is padded. */
const BYTES_A_PIECE = 3 * 2048;

function* base64(bytes: Uint8Array): Parts {
  for (let at = 0; at < bytes.length; at += BYTES_A_PIECE) {
    yield btoa(Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + BYTES_A_PIECE)));
  }
}

function typeName(values: Values): string {
  const isFloat = values instanceof Float32Array || values instanceof Float64Array;
  return `${isFloat ? 'Float' : values instanceof Int32Array ? 'Int' : 'UInt'}${8 * values.BYTES_PER_ELEMENT}`;
}

function* dataArray(name: string, components: number, values: Values, statesLength = false): Parts {
  const length = records(1, 8, (view) => view.setBigUint64(0, BigInt(values.byteLength), true));
  const body = new Uint8Array(values.buffer as ArrayBuffer, values.byteOffset, values.byteLength);
  const shape = components > 1 ? ` NumberOfComponents="${components}"` : '';
  const tuples = statesLength ? ` NumberOfTuples="${values.length / components}"` : '';
  yield `        <DataArray type="${typeName(values)}" Name="${escapeXml(name)}"${shape}${tuples} format="binary">`;
  // With one byte of the body, the length fills whole groups of base64.
  yield* base64(concatenate([length, body.subarray(0, 1)]));
  yield* base64(body.subarray(1));
  yield '</DataArray>\n';
}

function* dataSection(tag: string, arrays: readonly DataArray[], warn: Warn): Parts {
  const wanted = arrays.map(({ name }) => name);
  const names = fitNames(wanted, toXmlText, warn);
  const roles = arrays.map(({ role }, i) => (role ? ` ${role}="${escapeXml(names[i])}"` : ''));
  yield `      <${tag}${roles.join('')}>\n`;
  for (const [i, { components, values }] of arrays.entries()) {
    yield* dataArray(names[i], components, typeof values === 'function' ? values() : values, tag === 'FieldData');
  }
  yield `      </${tag}>\n`;
}

/** VTK's XML format, with the arrays inline in base64 so that the file is well-formed XML. Pieces and VTU_END follow. */
export function* vtuStart(warn: Warn, version = '1.0', fieldData: readonly DataArray[] = []): Parts {
  yield '<?xml version="1.0" encoding="UTF-8"?>\n';
  yield `<VTKFile type="UnstructuredGrid" version="${version}" byte_order="LittleEndian" header_type="UInt64">\n`;
  yield '  <UnstructuredGrid>\n';
  if (fieldData.length > 0) yield* dataSection('FieldData', fieldData, warn);
}

export function* vtuPiece(grid: Grid, warn: Warn): Parts {
  yield `    <Piece NumberOfPoints="${grid.points.length / 3}" NumberOfCells="${grid.types.length}">\n`;
  yield* dataSection('PointData', grid.pointData, warn);
  yield* dataSection('CellData', grid.cellData, warn);
  yield '      <Points>\n';
  yield* dataArray('Points', 3, grid.points);
  yield '      </Points>\n      <Cells>\n';
  for (const name of ['connectivity', 'offsets', 'types'] as const) yield* dataArray(name, 1, grid[name]);
  yield '      </Cells>\n    </Piece>\n';
}

export const VTU_END = '  </UnstructuredGrid>\n</VTKFile>\n';
