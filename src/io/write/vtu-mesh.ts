import type { TriangleMesh } from '../../model/outputs.js';
import { fieldAttributes, truePositions } from './attributes.js';
import type { Parts } from './bytes.js';
import { VTU_END, vtuPiece, vtuStart, type DataArray } from './vtu.js';
import type { Warn } from './warnings.js';

const VTK_LINE = 3;
const VTK_TRIANGLE = 5;

export function* vtuMesh(mesh: TriangleMesh, warn: Warn): Parts {
  const { indices, lines = [] } = mesh;
  const triangles = indices.length / 3;
  const connectivity = new Uint32Array(indices.length + lines.length);
  connectivity.set(indices);
  connectivity.set(lines, indices.length);
  const types = new Uint8Array(triangles + lines.length / 2).fill(VTK_TRIANGLE).fill(VTK_LINE, triangles);
  const offsets = new Uint32Array(types.length).map((_, cell) => 2 * (cell + 1) + Math.min(cell + 1, triangles));
  const normals: DataArray = { name: 'Normals', components: 3, values: mesh.normals, role: 'Normals' };
  const pointData = [...fieldAttributes(mesh), normals];
  yield* vtuStart(warn);
  yield* vtuPiece({ points: truePositions(mesh), connectivity, offsets, types, pointData, cellData: [] }, warn);
  yield VTU_END;
}
