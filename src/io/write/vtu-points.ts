import type { PointSet } from '../../model/outputs.js';
import { fieldAttributes, pointCount, truePositions, type Attribute } from './attributes.js';
import type { Parts } from './bytes.js';
import type { TableWriter } from './table.js';
import { VTU_END, vtuPiece, vtuStart, type DataArray } from './vtu.js';
import type { Warn } from './warnings.js';

const VTK_VERTEX = 1;

/** VTK keeps each array whole, so a stream is cut into pieces, each of about this many numbers. VTK reads them as one. */
const NUMBERS_A_PIECE = 1 << 22;

type Arrays = (Attribute & Pick<DataArray, 'role'>)[];

/** Copies, since the source may fill its arrays again. The positions come first. */
function arraysOf(points: PointSet): Arrays {
  const arrays: Arrays = [{ name: '', components: 3, values: truePositions(points) }, ...fieldAttributes(points)];
  if (points.normals) arrays.push({ name: 'Normals', components: 3, values: points.normals, role: 'Normals' });
  return arrays.map((array) => ({ ...array, values: array.values.slice() }));
}

function piece(chunks: readonly Arrays[], count: number, warn: Warn): Parts {
  const [points, ...pointData] = chunks[0].map((array, i) => {
    const values = new (array.values instanceof Float32Array ? Float32Array : Float64Array)(count * array.components);
    chunks.reduce((at, chunk) => (values.set(chunk[i].values, at), at + chunk[i].values.length), 0);
    return { ...array, values };
  });
  const connectivity = new Uint32Array(count).map((_, point) => point);
  const [offsets, types] = [connectivity.map((point) => point + 1), new Uint8Array(count).fill(VTK_VERTEX)];
  return vtuPiece({ points: points.values, connectivity, offsets, types, pointData, cellData: [] }, warn);
}

/** One vertex cell a point. */
export function vtuPointWriter(warn: Warn): TableWriter {
  const warned = new Set<string>();
  const warnOnce: Warn = (message) => void (warned.has(message) || (warned.add(message), warn(message)));
  let [chunks, count]: [Arrays[], number] = [[], 0];
  return {
    header: () => vtuStart(warn),
    *rows(chunk, columns) {
      if (count * columns.length >= NUMBERS_A_PIECE) {
        yield* piece(chunks, count, warnOnce);
        [chunks, count] = [[], 0];
      }
      chunks.push(arraysOf(chunk));
      count += pointCount(chunk);
    },
    *end() {
      yield* piece(chunks, count, warnOnce);
      yield VTU_END;
    },
  };
}
