import { checkResult } from '../math/algebra/results.js';
import { checkFinite, checkFlag, checkObject, checkOptions, checkVector, countItems } from '../base/checks.js';
import { invalidArgument } from '../base/errors.js';
import { allocate } from '../base/memory.js';
import { wrapPatches, type Patches } from '../math/patches.js';
import type { Model } from './model.js';
import { pnControlPoints } from './pn-control-points.js';
import { weldMesh } from './pn-mesh.js';
import { computeCornerNormals, quadraticNormals } from './pn-normals.js';

export interface PnTrianglesInput {
  /** [vertex][xyz]. */
  positions: ArrayLike<number>;
  /** [triangle][corner]. Left out, every three vertices are a triangle. */
  indices?: ArrayLike<number>;
  /** [vertex][xyz], of any length. Without these or `cornerNormals`, normals are computed after welding. */
  normals?: ArrayLike<number>;
  /** [triangle][corner][xyz], in place of `normals`. */
  cornerNormals?: ArrayLike<number>;
  /** By name, [vertex][component]. Each becomes a field of degree 1, and may jump between welded vertices. */
  fields?: Record<string, ArrayLike<number>>;
  /** For computed normals: triangles that meet at more than this many radians keep a crease. None do by default. */
  creaseAngle?: number;
  /** Vertices this close along every axis are one. By default it is 2^-22 of the mesh's size. */
  weldTolerance?: number;
  /** Adds the field `normal`, of degree 2, to shade with: it is continuous wherever the corners' normals are. */
  quadraticNormals?: boolean;
}

const KEYS = [
  'positions',
  'indices',
  'normals',
  'cornerNormals',
  'fields',
  'creaseAngle',
  'weldTolerance',
  'quadraticNormals',
];

function checkIndices(indices: ArrayLike<number> | undefined, vertexCount: number): Uint32Array {
  if (indices === undefined) {
    if (vertexCount % 3 !== 0) throw invalidArgument('positions', '3 vertices a triangle, or indices', vertexCount);
    return new Uint32Array(vertexCount).map((_, vertex) => vertex);
  }
  countItems('indices', indices, 3, 'a triangle has 3 corners');
  for (let i = 0; i < indices.length; i++) {
    if (!Number.isInteger(indices[i]) || indices[i] < 0 || indices[i] >= vertexCount) {
      throw invalidArgument(`indices[${i}]`, `a vertex number below ${vertexCount}`, indices[i]);
    }
  }
  return new Uint32Array(indices);
}

function checkRange(name: string, value: number | undefined, most: number, expected: string): void {
  if (value !== undefined && !(Number.isFinite(value) && value >= 0 && value <= most)) {
    throw invalidArgument(name, expected, value);
  }
}

function byCorner(values: ArrayLike<number>, components: number, indices: Uint32Array): Float64Array {
  const gathered = allocate('the values at the corners', Float64Array, indices.length * components);
  for (let corner = 0, at = 0; corner < indices.length; corner++) {
    for (let c = 0; c < components; c++) gathered[at++] = values[indices[corner] * components + c];
  }
  return gathered;
}

function givenCornerNormals(input: PnTrianglesInput, indices: Uint32Array): Float64Array | undefined {
  const { positions, normals, cornerNormals, creaseAngle } = input;
  const given = Object.entries({ normals, cornerNormals, creaseAngle }).filter(([, value]) => value !== undefined);
  if (given.length > 1) {
    const names = given.map(([name]) => name).join(', ');
    throw invalidArgument('pnTriangles', 'at most one of normals, cornerNormals and creaseAngle', names);
  }
  if (normals !== undefined) {
    checkVector('normals', normals, positions.length);
    return byCorner(normals, 3, indices);
  }
  if (cornerNormals === undefined) return undefined;
  checkVector('cornerNormals', cornerNormals, 3 * indices.length);
  return new Float64Array(cornerNormals);
}

function linearField(name: string, values: ArrayLike<number>, vertexCount: number, indices: Uint32Array): Patches {
  const label = `fields[${JSON.stringify(name)}]`;
  const length = countItems(label, values, 1, 'a number');
  const components = Math.max(1, Math.floor(length / (vertexCount || 1)));
  if (length !== components * vertexCount) {
    throw invalidArgument(label, `the same number of components for each of ${vertexCount} vertices`, length);
  }
  checkFinite(label, values);
  return wrapPatches({ dimension: 2, degree: 1, components }, byCorner(values, components, indices));
}

/**
 * Curved point-normal triangles: one cubic patch for each triangle of an ordinary mesh, in the same order. Vertices in
 * one place are welded, and the patches on an edge share its control points bit for bit, even where normals differ.
 */
export function pnTriangles(input: PnTrianglesInput): Model {
  checkOptions('pnTriangles', input, KEYS);
  const { positions, fields: vertexFields = {}, creaseAngle = Math.PI, weldTolerance } = input;
  const vertexCount = countItems('positions', positions, 3, 'xyz');
  checkFinite('positions', positions);
  checkRange('creaseAngle', creaseAngle, Math.PI, 'radians from 0 to π');
  checkRange('weldTolerance', weldTolerance, Infinity, 'a finite number of at least 0');
  checkObject('fields', vertexFields);
  const withNormals = checkFlag('quadraticNormals', input.quadraticNormals ?? false);
  if (withNormals && Object.hasOwn(vertexFields, 'normal')) {
    throw invalidArgument('fields', 'no field of the name that quadraticNormals adds', 'normal');
  }
  const indices = checkIndices(input.indices, vertexCount);
  const normals = givenCornerNormals(input, indices);
  const fields = Object.fromEntries(
    Object.entries(vertexFields).map(([name, values]) => [name, linearField(name, values, vertexCount, indices)]),
  );

  const mesh = weldMesh(new Float64Array(positions), indices, weldTolerance);
  const cornerNormals = normals ?? computeCornerNormals(mesh, creaseAngle);
  const net = pnControlPoints(mesh, cornerNormals);
  if (withNormals)
    fields.normal = wrapPatches({ dimension: 2, degree: 2, components: 3 }, quadraticNormals(mesh, cornerNormals));
  const geometry = checkResult('pnTriangles', wrapPatches({ dimension: 2, degree: 3, components: 3 }, net));
  const cellIds = new Uint32Array(geometry.count).map((_, cell) => cell);
  return { blocks: [{ geometry, cellIds, fields, vertexIds: mesh.vertices }], warnings: [] };
}
