import { cached } from '../../base/cache.js';
import { allocate } from '../../base/memory.js';
import { interpolateOn } from '../../math/algebra/interpolation.js';
import type { NodeFamily } from '../../math/algebra/nodes.js';
import { maxDegree } from '../../math/limits.js';
import type { Shape } from '../../math/shapes/shape.js';
import type { Block } from '../../model/model.js';
import { assembleBlocks } from '../cells/assemble.js';
import { nounOf, plainBasis, type Basis } from '../cells/basis.js';
import { CellTable, type CellSet } from '../cells/cell-table.js';
import type { Field } from '../cells/fields.js';
import { fileError } from '../file-error.js';
import { stemOf } from '../paths.js';
import type { Reading } from '../reading.js';
import type { Cells, Geometry } from './cells.js';
import { entriesOf, misfit, type Collection, type GridFunction } from './grid-function.js';
import { Lattice, Numbering, stepsToCoefficients } from './numbering.js';
import { CELLS_BETWEEN_PAUSES, findTopology, type Topology } from './topology.js';

const basisOf = cached((shape: Shape, nodes: NodeFamily): Basis => {
  const isPlain = nodes === 'bernstein' || shape.degree <= (nodes === 'gauss-legendre' ? 0 : 1);
  if (isPlain) return plainBasis(shape);
  return {
    ...plainBasis(shape),
    convert: (values, components) => interpolateOn(shape, components, values, nodes).coefficients,
  };
});

/** Which entries of a grid function each cell has. */
interface Space {
  size: number;
  /** Writes those of a cell, in the order of its coefficients. */
  write(cell: number, target: Uint32Array, at: number): void;
}

/** Each cell has its whole lattice, with the first axis running fastest. */
function separateSpace({ geometries }: Cells, degree: number): Space {
  const orderOf = ({ shape }: Geometry): number[] => {
    const keys = stepsToCoefficients(shape.withDegrees(degree)).map((point) =>
      point.reduceRight((key, x) => key * (degree + 1) + x, 0),
    );
    const positions = new Map(keys.toSorted((a, b) => a - b).map((key, position) => [key, position]));
    return keys.map((key) => positions.get(key) as number);
  };
  const orders = byGeometry(geometries, orderOf);
  let size = 0;
  const firsts = Float64Array.from(geometries, (_, cell) => (size += orders(cell).length) - orders(cell).length);
  return { size, write: (cell, target, at) => orders(cell).forEach((own, i) => (target[at + i] = firsts[cell] + own)) };
}

function sharedSpace(
  cells: Cells,
  topology: Topology | undefined,
  { name, degree = 1 }: Collection,
  mesh: string,
): Space {
  const layouts = byGeometry(cells.geometries, (geometry) => {
    const lattice = new Lattice(geometry, new Array(cells.dimension).fill(degree));
    const { inner } = lattice;
    // This old collection goes round each layer inside a hexahedron.
    if (name === 'Cubic' && inner.length === 8) for (const i of [2, 6]) inner.splice(i, 2, inner[i + 1], inner[i]);
    const places = stepsToCoefficients(geometry.shape.withDegrees(degree)).map((point) => lattice.placeOf(point));
    return { lattice, places };
  });
  const numbering = new Numbering(cells, topology, (cell) => layouts(cell).lattice, mesh);
  const box = new Uint32Array((degree + 1) ** cells.dimension);
  return {
    size: numbering.size,
    write(cell, target, at) {
      numbering.fill(cell, box);
      const { places } = layouts(cell);
      for (let i = 0; i < places.length; i++) target[at + i] = box[places[i]];
    },
  };
}

/** Looks up, by cell, what is made once for each geometry. */
function byGeometry<Value>(
  geometries: readonly Geometry[],
  make: (geometry: Geometry) => Value,
): (cell: number) => Value {
  const values = new Map(Array.from(new Set(geometries), (geometry) => [geometry, make(geometry)]));
  return (cell) => values.get(geometries[cell]) as Value;
}

/** Why a collection is not read on a shape, if it is not. */
function refusalOn({ product }: Shape, { kind, nodes, degree = 0 }: Collection): string | undefined {
  if (product === 'pyramid' && degree > (nodes === 'gauss-legendre' || kind === 'H1' ? 1 : 0))
    return 'has a basis of its own';
  // MFEM leaves one of its faces unturned.
  if (product === 'prism' && kind === 'H1' && nodes === 'bernstein' && degree > 3) return 'is numbered irregularly';
  return undefined;
}

function checkCollection(given: GridFunction, { dimension, geometries }: Cells, mesh: string): number {
  const { file, collection } = given;
  const { name, kind, degree = 0 } = collection;
  if (kind === 'NURBS') throw misfit(given, mesh, `${name} needs a NURBS mesh`);
  if ((collection.dimension ?? dimension) !== dimension)
    throw misfit(given, mesh, `${name} is not of dimension ${dimension}`);
  if (kind === 'H1' && degree === 0) throw fileError('invalid-file', file, `${name}: H1 starts at degree 1`);
  if (degree > maxDegree(dimension)) {
    throw fileError('limit-exceeded', file, `${name}: expected a degree of at most ${maxDegree(dimension)}`);
  }
  for (const { shape } of new Set(geometries)) {
    const reason = refusalOn(shape, collection);
    if (reason) throw fileError('unsupported', file, `${name} is not read on a ${nounOf(shape)}, where it ${reason}`);
  }
  return degree;
}

/** As MFEM loads a mesh it drops the vertices that no cell has, so what it saves later may lack their entries. */
function valuesOf(
  given: GridFunction,
  size: number,
  cells: Cells,
  mesh: string,
  width = given.components,
): Float64Array {
  const lacking = size - given.numbers.length / given.components;
  const used = new Set(lacking > 0 && given.collection.kind === 'H1' ? cells.vertices : []);
  if (used.size === 0 || used.size + lacking !== cells.vertexCount) return entriesOf(given, mesh, size, width);
  const packed = entriesOf(given, mesh, size - lacking, width);
  const values = allocate('the values', Float64Array, size * width);
  Uint32Array.from(used)
    .sort()
    .forEach((vertex, i) => values.set(packed.subarray(i * width, (i + 1) * width), vertex * width));
  values.set(packed.subarray(used.size * width), cells.vertexCount * width);
  return values;
}

/** A mesh of ordinary elements, whose shape is the grid function `nodes`. */
export async function blocksOfElements(
  cells: Cells,
  nodes: GridFunction,
  data: readonly GridFunction[],
  groupsOf: (cell: number) => readonly string[],
  reading: Reading,
): Promise<Block[]> {
  const { name: mesh } = reading;
  let topology: Topology | undefined;
  const open = async (
    given: GridFunction,
    width?: number,
  ): Promise<Space & { values: Float64Array; basisOn(shape: Shape): Basis }> => {
    const { collection } = given;
    const degree = checkCollection(given, cells, mesh);
    const parts =
      collection.kind === 'H1' && degree > 1 ? (topology ??= await findTopology(cells, reading)) : undefined;
    const space = collection.kind === 'H1' ? sharedSpace(cells, parts, collection, mesh) : separateSpace(cells, degree);
    const basisOn = (shape: Shape): Basis => basisOf(shape.withDegrees(degree), collection.nodes);
    return { ...space, values: valuesOf(given, space.size, cells, mesh, width), basisOn };
  };

  const points = await open(nodes, 3);
  const table = new CellTable();
  const setOf = byGeometry(cells.geometries, ({ shape }) => table.setFor(points.basisOn(shape)));
  for (let cell = 0; cell < cells.geometries.length; cell++) setOf(cell).rows.push(cell);
  const fillEntries = async (space: Space, { rows }: CellSet, each: number, target: Uint32Array): Promise<void> => {
    for (let i = 0; i < rows.length; i++) {
      if (i % CELLS_BETWEEN_PAUSES === 0) await reading.checkpoint?.(0);
      space.write(rows.data[i], target, i * each);
    }
  };
  for (const set of table.sets) {
    set.nodes.extend(set.rows.length * set.basis.nodeCount);
    await fillEntries(points, set, set.basis.nodeCount, set.nodes.data);
  }

  const fields: Field[] = [];
  for (const given of data) {
    const space = await open(given);
    const onSets = new Map<CellSet, { basis: Basis; entries: Uint32Array }>();
    for (const set of table.sets) {
      // Its nodes need not lie at the corners, so values that are missing elsewhere do not make it linear.
      const basis = { ...space.basisOn(set.basis.shape), corners: [] };
      const entries = allocate('the mesh', Uint32Array, set.rows.length * basis.nodeCount);
      await fillEntries(space, set, basis.nodeCount, entries);
      onSets.set(set, { basis, entries });
    }
    const on = (set: CellSet): { basis: Basis; entries: Uint32Array } => onSets.get(set) as ReturnType<typeof on>;
    fields.push({
      name: stemOf(given.file),
      location: 'grid function',
      components: given.components,
      values: space.values,
      isUniform: true,
      basisOn: (set) => on(set).basis,
      startOf: (set, cell) => cell * on(set).basis.nodeCount,
      entriesOf: (set) => on(set).entries,
    });
  }
  return assembleBlocks({ points: points.values, cells: table, fields, pointIds: 0, groupsOf }, reading);
}
