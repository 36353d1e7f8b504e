import type { Block } from '../../model/model.js';
import { pointField, withDistinctNames } from '../cells/fields.js';
import { SplineList } from '../cells/splines.js';
import { fileError, invalidFile } from '../file-error.js';
import { stemOf } from '../paths.js';
import { PARSED, type Reading } from '../reading.js';
import { entriesOf, type GridFunction } from './grid-function.js';
import { Lattice, Numbering } from './numbering.js';
import type { Net, NurbsMesh } from './read-nurbs.js';
import { findTopology } from './topology.js';

/** The control points of all the patches, numbered together. */
interface Points {
  size: number;
  /** Picks a patch's net from [entry][width]. */
  netOf(patch: number, values: Float64Array, width: number): Float64Array;
}

async function numberPoints({ cells, edges, directions }: NurbsMesh, reading: Reading): Promise<Points> {
  const stepsOf = (patch: number): number[] => directions[patch].map(({ count }) => count - 1);
  const lattices = cells.geometries.map((geometry, patch) => new Lattice(geometry, stepsOf(patch)));
  // Along a curve MFEM counts the inner points backwards.
  if (cells.dimension === 1) for (const { inner } of lattices) inner.reverse();
  const topology = await findTopology(cells, reading, cells.dimension > 1 ? edges : []);
  const numbering = new Numbering(cells, topology, (patch) => lattices[patch], reading.name);
  return {
    size: numbering.size,
    netOf(patch, values, width) {
      const box = new Uint32Array(lattices[patch].size);
      numbering.fill(patch, box);
      return new Float64Array(box.length * width).map(
        (_, i) => values[box[Math.floor(i / width)] * width + (i % width)],
      );
    },
  };
}

/** A function of another degree has other knots, and weights of 1. */
function checked(given: GridFunction, { directions }: NurbsMesh): GridFunction {
  const { name, kind, degree } = given.collection;
  if (kind !== 'NURBS' || directions.flat().some((own) => own.degree !== (degree ?? own.degree))) {
    const problem = `${name} is not read on a NURBS mesh that has another collection; save a curved mesh and H1 fields`;
    throw fileError('unsupported', given.file, problem);
  }
  if (!given.numbers.every(Number.isFinite)) throw invalidFile(given.file, 'a value is not finite');
  return given;
}

/** A cell for each knot span that is not empty, with MFEM's number. */
export async function blocksOfNurbs(
  mesh: NurbsMesh,
  data: readonly GridFunction[],
  groupsOf: (patch: number) => readonly string[],
  reading: Reading,
): Promise<Block[]> {
  const { name } = reading;
  const { directions, points } = mesh;
  const { size, netOf } = await numberPoints(mesh, reading);
  const sharedNets = (nodes: GridFunction, weights: Float64Array = new Float64Array(size).fill(1)): Net[] => {
    const positions = entriesOf(checked(nodes, mesh), name, size, 3);
    if (weights.length !== size) throw invalidFile(name, `expected ${size} weights, got ${weights.length}`);
    return directions.map((_, patch) => ({
      coefficients: netOf(patch, positions, 3),
      weights: netOf(patch, weights, 1),
    }));
  };
  const nets = Array.isArray(points) ? points : sharedNets(points.nodes, points.weights);
  const fields = withDistinctNames(
    data.map((given) => pointField(stemOf(given.file), given.components, entriesOf(checked(given, mesh), name, size))),
    reading,
  );
  const splines = new SplineList(data.reduce((bytes, { numbers }) => bytes + numbers.byteLength, mesh.fileBytes));
  for (const [patch, own] of directions.entries()) {
    splines.add({
      ...nets[patch],
      degrees: own.map(({ degree }) => degree),
      knots: own.map(({ knots }) => knots),
      fields: fields.map((field) => ({ ...field, coefficients: netOf(patch, field.values, field.components) })),
      groups: groupsOf(patch),
      countsFirstFastest: true,
    });
    await reading.checkpoint?.(PARSED + ((1 - PARSED) * patch) / directions.length);
  }
  if (directions.length === 0) reading.warnings.add('the file holds no cells');
  return splines.toBlocks();
}
