import { checkFinite, checkObject, checkVector, countItems } from '../../base/checks.js';
import { invalidArgument } from '../../base/errors.js';
import { allocate } from '../../base/memory.js';
import type { PointSet, TriangleMesh } from '../../model/outputs.js';

/** Numbers that belong to each point, as [point][component]. */
export interface Attribute<Values = Float32Array | Float64Array> {
  name: string;
  components: number;
  values: Values;
}

export function pointCount({ positions }: PointSet): number {
  return positions.length / 3;
}

function checkFloats(name: string, values: unknown): asserts values is Float32Array | Float64Array {
  if (!(values instanceof Float32Array || values instanceof Float64Array)) {
    throw invalidArgument(name, 'a Float32Array or a Float64Array', values);
  }
}

/** Fields may hold NaN, which stands for no value. */
export function checkPointSet(name: string, points: PointSet): void {
  checkObject(name, points);
  const { positions, normals, fields, origin } = points;
  checkFloats(`${name}.positions`, positions);
  const count = countItems(`${name}.positions`, positions, 3, 'x, y and z');
  checkFinite(`${name}.positions`, positions);
  checkVector(`${name}.origin`, origin, 3);
  if (normals !== undefined) {
    checkFloats(`${name}.normals`, normals);
    checkVector(`${name}.normals`, normals, positions.length);
  }
  checkObject(`${name}.fields`, fields);
  for (const [key, values] of Object.entries(fields)) {
    const fieldName = `${name}.fields[${JSON.stringify(key)}]`;
    checkFloats(fieldName, values);
    if (count === 0 ? values.length > 0 : values.length === 0 || values.length % count !== 0) {
      throw invalidArgument(fieldName, `as many numbers for each of the ${count} points`, values.length);
    }
  }
}

function checkIndices(name: string, indices: Uint32Array, stride: number, vertices: number): void {
  countItems(name, indices, stride, 'the vertices of one cell');
  const bad = indices.findIndex((index) => !(Number.isInteger(index) && index >= 0 && index < vertices));
  if (bad >= 0) throw invalidArgument(`${name}[${bad}]`, `one of the ${vertices} vertices`, indices[bad]);
}

export function checkMesh(mesh: TriangleMesh): void {
  checkPointSet('mesh', mesh);
  checkFloats('mesh.normals', mesh.normals);
  checkIndices('mesh.indices', mesh.indices, 3, pointCount(mesh));
  if (mesh.lines !== undefined) checkIndices('mesh.lines', mesh.lines, 2, pointCount(mesh));
}

/** `origin + positions`, in f64 unless the origin is zero. */
export function truePositions({ positions, origin }: PointSet): Float32Array | Float64Array {
  if (origin.every((coordinate) => coordinate === 0)) return positions;
  const moved = allocate('the positions', Float64Array, positions.length);
  for (let i = 0; i < moved.length; i++) moved[i] = origin[i % 3] + positions[i];
  return moved;
}

/** A set without points cannot tell the components of its fields, so they count as scalars. */
export function fieldAttributes(points: PointSet): Attribute[] {
  const count = pointCount(points);
  return Object.entries(points.fields).map(([name, values]) => {
    return { name, components: count > 0 ? values.length / count : 1, values };
  });
}
