import type { TriangleMesh } from '../../model/outputs.js';
import { truePositions } from './attributes.js';
import type { Parts } from './bytes.js';
import { formatterFor } from './numbers.js';
import { warnOfFieldsLeftOut, type Warn } from './warnings.js';

function* statements(keyword: string, values: ArrayLike<number>, size: number, format = formatterFor(values)): Parts {
  for (let first = 0; first < values.length; first += size) {
    let line = keyword;
    for (let i = first; i < first + size; i++) line += ` ${format(values[i])}`;
    yield `${line}\n`;
  }
}

export function* objMesh(mesh: TriangleMesh, warn: Warn): Parts {
  warnOfFieldsLeftOut('OBJ', mesh.fields, warn);
  yield* statements('v', truePositions(mesh), 3);
  yield* statements('vn', mesh.normals, 3);
  yield* statements('f', mesh.indices, 3, (index) => `${index + 1}//${index + 1}`);
  yield* statements('l', mesh.lines ?? [], 2, (index) => `${index + 1}`);
}
