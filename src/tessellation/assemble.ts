import { allocate, checkMemory } from '../base/memory.js';
import type { Checkpoint } from '../base/progress.js';
import { FASTEST_ON_CPU } from '../cpu/backend.js';
import { FieldValues } from '../cpu/field-values.js';
import type { Engine } from '../evaluator/engine.js';
import { evaluateInto } from '../evaluator/evaluate.js';
import { slicePatches } from '../math/patches.js';
import { planOf } from '../math/schemes/table.js';
import { byName } from '../model/fields.js';
import { lookUp } from '../model/topology/blocks.js';
import type { SurfaceBatch } from '../model/topology/surface.js';
import type { Counts, Cut } from './cut.js';
import { Normals, shadeByField } from './normals.js';
import type { Plan } from './rates.js';
import { Seams } from './seams.js';
import { findSites } from './sites.js';
import type { Subject } from './subject.js';
import type { Tessellation } from './types.js';

type Cuts = readonly (Cut | undefined)[];

export interface Size extends Counts {
  /** What making it takes besides. */
  workingBytes?: number;
}

export function checkMeshFits(
  { evaluated, stride }: Subject,
  { vertices, triangles, workingBytes = 0 }: Size,
  cause: string,
): void {
  const numbers = evaluated.reduce((sum, { components }) => sum + components, 8 + stride);
  checkMemory(`${cause}: a mesh of ${triangles} triangles`, 4 * numbers * vertices + 12 * triangles + workingBytes);
}

/** The vertices evaluated at once: on the CPU few enough to stay in the cache. */
const BATCH_VERTICES = { cpu: 2 ** 12, gpu: 2 ** 19 };

function appendShifted(target: Uint32Array, at: number, values: Uint32Array, shift: number): number {
  for (let i = 0; i < values.length; i++) target[at + i] = values[i] + shift;
  return at + values.length;
}

function assembleIndices(cuts: Cuts, firstVertices: Uint32Array): Uint32Array {
  const length = cuts.reduce((sum, cut) => sum + (cut?.triangles.length ?? 0), 0);
  const indices = allocate('the mesh', Uint32Array, length);
  for (let cell = 0, at = 0; cell < cuts.length; cell++) {
    const cut = cuts[cell];
    if (cut) at = appendShifted(indices, at, cut.triangles, firstVertices[cell]);
  }
  return indices;
}

/** Some consecutive vertices of one batch: their points, and their cells counted from `firstCell`. */
interface Stretch {
  firstVertex: number;
  firstCell: number;
  points: Float64Array;
  cells: Uint32Array;
}

/** Each stretch is written over by the next. */
function* stretchesOf(batch: SurfaceBatch, cuts: Cuts, firstVertices: Uint32Array, most: number): Generator<Stretch> {
  const stride = batch.shapes.dimension + 1;
  const [first, end] = [firstVertices[batch.firstCell], firstVertices[batch.firstCell + batch.shapes.count]];
  const cells = new Uint32Array(Math.min(most, end - first));
  const points = new Float64Array(stride * cells.length);
  const fill = (own: Float64Array, from: number, to: number, count: number): void => {
    for (let i = 2 * from, at = stride * to; i < 2 * (from + count); i += 2, at += stride) {
      points[at] = 1 - own[i] - own[i + 1];
      points[at + 1] = own[i];
      if (stride > 2) points[at + 2] = own[i + 1];
    }
  };
  for (let firstVertex = first, cell = batch.firstCell; firstVertex < end; firstVertex += most) {
    const count = Math.min(most, end - firstVertex);
    while (firstVertices[cell + 1] <= firstVertex) cell++;
    const firstCell = cell;
    for (let vertex = firstVertex; vertex < firstVertex + count;) {
      while (firstVertices[cell + 1] <= vertex) cell++;
      const next = Math.min(firstVertices[cell + 1], firstVertex + count);
      fill((cuts[cell] as Cut).points, vertex - firstVertices[cell], vertex - firstVertex, next - vertex);
      cells.fill(cell - firstCell, vertex - firstVertex, next - firstVertex);
      vertex = next;
    }
    yield {
      firstVertex,
      firstCell: firstCell - batch.firstCell,
      points: points.subarray(0, stride * count),
      cells: cells.subarray(0, count),
    };
  }
}

async function evaluateVertices(
  engine: Engine,
  onGpu: boolean,
  batches: readonly SurfaceBatch[],
  cuts: Cuts,
  firstVertices: Uint32Array,
  checkpoint: Checkpoint,
): Promise<Pick<Tessellation, 'positions' | 'normals'>> {
  const total = firstVertices[cuts.length];
  const [positions, normals] = [0, 1].map(() => allocate('the mesh', Float32Array, 3 * total));
  const most = BATCH_VERTICES[onGpu ? 'gpu' : 'cpu'];
  const scratch = new (onGpu ? Float32Array : Float64Array)(9 * Math.min(most, total));
  for (const batch of batches) {
    const { shapes } = batch;
    const plan = planOf(onGpu ? 'vs' : FASTEST_ON_CPU, shapes, 1);
    const own = new Normals(shapes, normals);
    for (const { firstVertex, firstCell, points, cells } of stretchesOf(batch, cuts, firstVertices, most)) {
      const count = cells.length;
      const values = scratch.subarray(0, 3 * count);
      const tangents = scratch.subarray(3 * count, 3 * count * (1 + shapes.dimension));
      const patches = slicePatches(shapes, firstCell, firstCell + cells[count - 1] + 1);
      const request = { patches, plan, points, patchIds: cells, trusted: true };
      const call = { request, options: {}, arithmetic: onGpu ? 'single' : 'double' } as const;
      await evaluateInto(engine, call, [values, tangents], (part) => checkpoint((firstVertex + part * count) / total));
      positions.set(values, 3 * firstVertex);
      // One type of array keeps the loop over the vertices fast.
      own.store(firstVertex, firstCell, cells, points, onGpu ? new Float64Array(tangents) : (tangents as Float64Array));
    }
    own.repair(engine.cpu.runner);
  }
  return { positions, normals };
}

/** Evaluates the vertices on either back end, and joins them up on the host. */
export async function assemble(
  engine: Engine,
  onGpu: boolean,
  subject: Subject,
  plan: Plan,
  checkpoint: Checkpoint,
): Promise<Tessellation> {
  const { topology, evaluated, normalField } = subject;
  const cuts = plan.cuts();
  const firstVertices = new Uint32Array(cuts.length + 1);
  cuts.forEach((cut, cell) => (firstVertices[cell + 1] = firstVertices[cell] + (cut ? cut.points.length / 2 : 0)));
  const { positions, normals } = await evaluateVertices(
    engine,
    onGpu,
    topology.batches,
    cuts,
    firstVertices,
    (fraction) => checkpoint(0.9 * fraction),
  );
  const seams = new Seams(topology, plan.rates, firstVertices);
  seams.stitch(positions);
  const sites = findSites(subject, cuts, firstVertices);
  const values = evaluated.map(({ components }) => allocate('the fields', Float32Array, components * plan.vertices));
  for (const [i, field] of evaluated.entries()) {
    await checkpoint(0.9 + (0.1 * i) / evaluated.length);
    new FieldValues(engine.cpu.runner, field).fill(sites, values[i]);
    if (field.name === normalField?.name) shadeByField(topology.flags, firstVertices, values[i], normals);
  }
  return {
    positions,
    normals,
    indices: assembleIndices(cuts, firstVertices),
    fields: byName(subject.fields, values),
    origin: [...topology.origin],
    ...seams.polylines(),
    ...sites,
    cellIds: lookUp(topology.cellIds, sites.patchIds),
    coarsening: plan.coarsening,
    capped: plan.capped,
  };
}
