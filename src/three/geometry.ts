import { BufferAttribute, BufferGeometry } from 'three';
import { checkObject } from '../base/checks.js';
import type { TriangleMesh } from '../model/outputs.js';

/** A field's attribute has its name, with a prefix where that would hide the mesh's own. */
export function attributeNameOf(field: string): string {
  return /^(field_)*(position|normal|__proto__)$/.test(field) ? `field_${field}` : field;
}

/**
 * A geometry for any three.js renderer, which shares the mesh's arrays. Its positions are less the origin: put the
 * object at `mesh.origin`.
 */
export function toBufferGeometry(mesh: TriangleMesh): BufferGeometry {
  checkObject('mesh', mesh);
  const { positions, normals, indices, fields } = mesh;
  const geometry = new BufferGeometry().setIndex(new BufferAttribute(indices, 1));
  geometry.setAttribute('position', new BufferAttribute(positions, 3));
  geometry.setAttribute('normal', new BufferAttribute(normals, 3));
  for (const [name, values] of Object.entries(fields)) {
    geometry.setAttribute(
      attributeNameOf(name),
      new BufferAttribute(values, (3 * values.length) / positions.length || 1),
    );
  }
  return geometry;
}
