import { BernsteinError } from '../../base/errors.js';
import type { TriangleMesh } from '../../model/outputs.js';
import { quote } from '../file-error.js';
import { fieldAttributes, pointCount, type Attribute } from './attributes.js';
import type { Bytes, Parts } from './bytes.js';
import { claimName } from './names.js';
import type { Warn } from './warnings.js';

/** glTF's own numbers. */
const [LINES, TRIANGLES, UNSIGNED_INT, FLOAT, VERTEX_BUFFER, INDEX_BUFFER] = [1, 4, 5125, 5126, 34962, 34963];
const TYPES = ['SCALAR', 'VEC2', 'VEC3', 'VEC4'] as const;

/** A vertex attribute of glTF, which takes `width` components of `source`, from the one at `first`. */
interface Slot {
  semantic: string;
  source: Attribute;
  first: number;
  width: number;
}

function vectorSlot(semantic: string, values: Float32Array): Slot {
  return { semantic, source: { name: semantic, components: 3, values }, first: 0, width: 3 };
}

/** An application's own attributes start with an underscore, and have at most four components. */
function fieldSlots(mesh: TriangleMesh): Slot[] {
  const taken = new Set<string>();
  return fieldAttributes(mesh).flatMap((source) => {
    const { name, components } = source;
    const base = `_${name.toUpperCase().replace(/[^A-Z0-9]/gu, '_') || 'FIELD'}`;
    const width = components % 3 === 0 ? 3 : TYPES.length;
    const parts = Math.ceil(components / width);
    return Array.from({ length: parts }, (_, part) => ({
      semantic: claimName(taken, parts === 1 ? base : `${base}_${part}`),
      source,
      first: part * width,
      width: Math.min(width, components - part * width),
    }));
  });
}

/** The vertices that `indices` use, in their order in the mesh, and the indices into that list. */
function compact(indices: Uint32Array, count: number): { vertices: number[]; indices: Uint32Array<ArrayBuffer> } {
  const renumbered = new Uint32Array(count);
  for (const index of indices) renumbered[index] = 1;
  const vertices: number[] = [];
  for (let vertex = 0; vertex < count; vertex++) {
    if (renumbered[vertex]) renumbered[vertex] = vertices.push(vertex) - 1;
  }
  return { vertices, indices: new Uint32Array(indices).map((index) => renumbered[index]) };
}

function gather({ source, first, width }: Slot, vertices: readonly number[]): Float32Array<ArrayBuffer> {
  const values = new Float32Array(vertices.length * width);
  vertices.forEach((vertex, i) => {
    for (let c = 0; c < width; c++) values[i * width + c] = source.values[vertex * source.components + first + c];
  });
  return values;
}

/** Scales in place the vectors that are not of unit length. A zero vector becomes NaN. */
function normalise(vectors: Float32Array): void {
  for (let i = 0; i < vectors.length; i += 3) {
    const length = Math.hypot(vectors[i], vectors[i + 1], vectors[i + 2]);
    if (Math.abs(length - 1) > 1e-5) for (let axis = 0; axis < 3; axis++) vectors[i + axis] /= length;
  }
}

function boundsOf(positions: Float32Array): { min: number[]; max: number[] } {
  const [min, max] = [Array(3).fill(Infinity), Array(3).fill(-Infinity)];
  positions.forEach((x, i) => {
    min[i % 3] = Math.min(min[i % 3], x);
    max[i % 3] = Math.max(max[i % 3], x);
  });
  return { min, max };
}

/** The file's one buffer, with a view and an accessor for each array. */
class Arrays {
  readonly accessors: object[] = [];
  readonly bufferViews: object[] = [];
  readonly parts: Bytes[] = [];
  byteLength = 0;

  /** Returns the number of the accessor. */
  add(values: Float32Array<ArrayBuffer> | Uint32Array<ArrayBuffer>, width: number, more?: object): number {
    const [componentType, target] =
      values instanceof Uint32Array ? [UNSIGNED_INT, INDEX_BUFFER] : [FLOAT, VERTEX_BUFFER];
    const { byteLength } = values;
    const bufferView = this.bufferViews.push({ buffer: 0, byteOffset: this.byteLength, byteLength, target }) - 1;
    this.accessors.push({ bufferView, componentType, type: TYPES[width - 1], count: values.length / width, ...more });
    this.parts.push(new Uint8Array(values.buffer));
    this.byteLength += byteLength;
    return bufferView;
  }
}

function attributesOf(arrays: Arrays, slots: readonly Slot[], vertices: number[], warn: Warn): Record<string, number> {
  const attributes: Record<string, number> = {};
  for (const slot of slots) {
    const { semantic, source, width } = slot;
    const values = gather(slot, vertices);
    if (semantic === 'NORMAL') normalise(values);
    if (values.every(Number.isFinite)) {
      const bounds = semantic === 'POSITION' && boundsOf(values);
      attributes[semantic] = arrays.add(values, width, { name: source.name, ...bounds });
    } else {
      warn(`glTF needs a value at every vertex, which ${quote(source.name)} lacks; left out: ${semantic}`);
    }
  }
  return attributes;
}

const word = (value: number): Bytes => new Uint8Array(Uint32Array.of(value).buffer);

function container(document: object, { parts, byteLength }: Arrays): Parts {
  const json = new TextEncoder().encode(JSON.stringify(document));
  const padding = ' '.repeat(-json.length & 3);
  const jsonLength = json.length + padding.length;
  const length = 20 + jsonLength + (byteLength && 8 + byteLength);
  if (length >= 2 ** 32)
    throw new BernsteinError('limit-exceeded', `a GLB file holds under 4 GiB, not ${length} bytes`);
  const binary = byteLength > 0 ? [word(byteLength), 'BIN\0', ...parts] : [];
  return ['glTF', word(2), word(length), word(jsonLength), 'JSON', json, padding, ...binary];
}

/** Binary glTF with one node, whose translation is the origin. Triangles and curves are a primitive each. */
export function glbMesh(mesh: TriangleMesh, warn: Warn): Parts {
  const arrays = new Arrays();
  const position = vectorSlot('POSITION', mesh.positions);
  const fields = fieldSlots(mesh);
  const kinds = [
    [TRIANGLES, mesh.indices, [position, vectorSlot('NORMAL', mesh.normals), ...fields]],
    [LINES, mesh.lines, [position, ...fields]],
  ] as const;
  const primitives = kinds.flatMap(([mode, indices, slots]) => {
    if (!indices?.length) return [];
    const used = compact(indices, pointCount(mesh));
    const attributes = attributesOf(arrays, slots, used.vertices, warn);
    return [{ mode, attributes, indices: arrays.add(used.indices, 1), material: 0 }];
  });
  const { accessors, bufferViews, byteLength } = arrays;
  const isDrawn = primitives.length > 0;
  const document = {
    asset: { version: '2.0', generator: 'bernstein-gpu' },
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ ...(isDrawn && { mesh: 0 }), ...(mesh.origin.some(Boolean) && { translation: [...mesh.origin] }) }],
    // The default material is a metal, which is black in a scene without an environment.
    materials: [{ doubleSided: true, pbrMetallicRoughness: { metallicFactor: 0, roughnessFactor: 0.6 } }],
    ...(isDrawn && { meshes: [{ primitives }], accessors, bufferViews, buffers: [{ byteLength }] }),
  };
  return container(document, arrays);
}
