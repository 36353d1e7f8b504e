import { checkChoice } from '../../base/checks.js';
import type { TriangleMesh } from '../../model/outputs.js';
import { checkMesh } from './attributes.js';
import { concatenate } from './bytes.js';
import { glbMesh } from './glb.js';
import { objMesh } from './obj.js';
import { plyMesh } from './ply.js';
import { stlMesh } from './stl.js';
import { vtuMesh } from './vtu-mesh.js';
import { warnerOf, type WriteOptions } from './warnings.js';

export const MESH_FORMATS = ['glb', 'ply', 'stl', 'obj', 'vtu'] as const;

/** The formats of `writeMesh`; each is also the file's extension. */
export type MeshFormat = (typeof MESH_FORMATS)[number];

/** The bytes of a file that holds the mesh at its true position, with normals and fields where the format has them. */
export async function writeMesh(
  mesh: TriangleMesh,
  format: MeshFormat,
  options: WriteOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  checkChoice('format', format, MESH_FORMATS);
  const warn = warnerOf(options);
  checkMesh(mesh);
  return concatenate({ glb: glbMesh, ply: plyMesh, stl: stlMesh, obj: objMesh, vtu: vtuMesh }[format](mesh, warn));
}
