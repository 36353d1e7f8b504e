import { Document, Primitive, WebIO, type Accessor, type JSONDocument } from '@gltf-transform/core';
import type { TriangleMesh } from '../../model/outputs.js';
import { quote } from '../file-error.js';
import { fieldAttributes, pointCount, type Attribute } from './attributes.js';
import type { Bytes } from './bytes.js';
import { claimName } from './names.js';
import type { Warn } from './warnings.js';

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

function createPrimitive(document: Document, slots: Slot[], used: ReturnType<typeof compact>, warn: Warn): Primitive {
  const buffer = document.getRoot().listBuffers()[0] ?? document.createBuffer();
  const accessor = (name: string): Accessor => document.createAccessor(name, buffer);
  const primitive = document.createPrimitive().setIndices(accessor('').setArray(used.indices));
  for (const slot of slots) {
    const { semantic, source, width } = slot;
    const values = gather(slot, used.vertices);
    if (semantic === 'NORMAL') normalise(values);
    if (values.every(Number.isFinite)) {
      primitive.setAttribute(
        semantic,
        accessor(source.name)
          .setArray(values)
          .setType(TYPES[width - 1]),
      );
    } else {
      warn(`glTF needs a value at every vertex, which ${quote(source.name)} lacks; left out: ${semantic}`);
    }
  }
  return primitive;
}

/** glTF-Transform takes a translation below 1e-5 for zero, which would move a model on the scale of microns. */
function writerAt(origin: readonly number[]): WebIO {
  return new (class extends WebIO {
    override async writeJSON(...input: Parameters<WebIO['writeJSON']>): Promise<JSONDocument> {
      const written = await super.writeJSON(...input);
      if (origin.some(Boolean)) for (const node of written.json.nodes ?? []) node.translation = [...origin];
      return written;
    }
  })();
}

/** Binary glTF with one node, whose translation is the origin. Triangles and curves are a primitive each. */
export async function glbMesh(mesh: TriangleMesh, warn: Warn): Promise<Bytes> {
  const document = new Document();
  const node = document.createNode();
  document.getRoot().setDefaultScene(document.createScene().addChild(node));
  const position = vectorSlot('POSITION', mesh.positions);
  const fields = fieldSlots(mesh);
  const kinds = [
    [Primitive.Mode.TRIANGLES, mesh.indices, [position, vectorSlot('NORMAL', mesh.normals), ...fields]],
    [Primitive.Mode.LINES, mesh.lines, [position, ...fields]],
  ] as const;
  for (const [mode, indices, slots] of kinds) {
    if (!indices?.length) continue;
    const shape = node.getMesh() ?? document.createMesh();
    const primitive = createPrimitive(document, [...slots], compact(indices, pointCount(mesh)), warn);
    node.setMesh(shape.addPrimitive(primitive.setMode(mode)));
  }
  // glTF's default material is a metal, which is black in a scene without an environment.
  const material = document.createMaterial().setMetallicFactor(0).setRoughnessFactor(0.6).setDoubleSided(true);
  for (const primitive of node.getMesh()?.listPrimitives() ?? []) primitive.setMaterial(material);
  return writerAt(mesh.origin).writeBinary(document);
}
