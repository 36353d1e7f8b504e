import { FASTEST_ON_CPU } from '../cpu/backend.js';
import { FieldValues } from '../cpu/field-values.js';
import type { Engine } from '../evaluator/engine.js';
import { evaluateInto } from '../evaluator/evaluate.js';
import { allocate, checkMemory } from '../base/memory.js';
import { pickPatches } from '../math/patches.js';
import type { Checkpoint } from '../base/progress.js';
import type { FloatArray } from '../math/request.js';
import { lookUp } from '../model/cells.js';
import { byName } from '../model/fields.js';
import { repairNormals } from './normals.js';
import { patternPoints, patternTriangles, type Rates } from './pattern.js';
import { ratesAt, type Plan } from './rates.js';
import { Seams } from './seams.js';
import type { Subject } from './subject.js';
import { Flag, type Topology } from './topology.js';
import type { Tessellation } from './types.js';
import { Vertices } from './vertices.js';

/** Cells that are cut alike, and so are evaluated at shared points. */
interface Family {
  rates: Rates;
  flags: number;
  cells: number[];
}

function familiesOf({ flags }: Topology, { rates }: Plan): Family[] {
  const families = new Map<string, Family>();
  let last: Family | undefined;
  flags.forEach((all, cell) => {
    if (rates[4 * cell] === 0) return;
    const own = all & (Flag.CURVE | (7 * Flag.COLLAPSED));
    if (last?.flags !== own || last.rates.some((rate, i) => rate !== rates[4 * cell + i])) {
      const family = { rates: ratesAt(rates, cell), flags: own, cells: [] };
      const key = `${family.rates} ${own}`;
      families.set(key, (last = families.get(key) ?? family));
    }
    last.cells.push(cell);
  });
  return [...families.values()];
}

export function checkMeshFits({ fields, stride }: Subject, { vertices, triangles }: Plan): void {
  const numbers = fields.reduce((sum, { components }) => sum + components, 8 + stride);
  checkMemory(`a mesh of ${triangles} triangles`, 4 * numbers * vertices + 12 * triangles);
}

/** The vertices evaluated at once: on the CPU few enough to stay in the cache. */
const BATCH_VERTICES = { cpu: 2 ** 12, gpu: 2 ** 19 };

function appendShifted(target: Uint32Array, at: number, values: Uint32Array, shift: number): number {
  for (let i = 0; i < values.length; i++) target[at + i] = values[i] + shift;
  return at + values.length;
}

function assembleIndices(families: readonly Family[], firstVertices: Uint32Array): Uint32Array {
  const patterns = new Array<Uint32Array | undefined>(firstVertices.length - 1);
  let length = 0;
  for (const { rates, flags, cells } of families.filter((family) => !(family.flags & Flag.CURVE))) {
    const pattern = patternTriangles(rates, flags);
    for (const cell of cells) patterns[cell] = pattern;
    length += pattern.length * cells.length;
  }
  const indices = allocate('the mesh', Uint32Array, length);
  for (let cell = 0, at = 0; cell < patterns.length; cell++) {
    const pattern = patterns[cell];
    if (pattern) at = appendShifted(indices, at, pattern, firstVertices[cell]);
  }
  return indices;
}

/** Evaluates the vertices on the evaluator's back end, and joins them up on the host. */
export async function assemble(
  engine: Engine,
  subject: Subject,
  plan: Plan,
  checkpoint: Checkpoint,
): Promise<Tessellation> {
  const { topology, survey, fields } = subject;
  const seams = new Seams(topology, plan.rates);
  const vertices = new Vertices(subject, plan.vertices);
  const families = familiesOf(topology, plan);
  const onGpu = engine.backend === 'gpu';
  const jet = {
    algorithm: onGpu ? 'vs' : FASTEST_ON_CPU,
    dimension: 2,
    degree: topology.shapes.degree,
    order: 1,
  } as const;
  let scratch: FloatArray = new Float32Array(0);
  let done = 0;
  for (const { rates, flags, cells } of families) {
    const points = patternPoints(rates, Boolean(flags & Flag.CURVE));
    const step = Math.ceil((3 * BATCH_VERTICES[engine.backend]) / points.length);
    for (let first = 0; first < cells.length; first += step) {
      const batch = cells.slice(first, first + step);
      const length = batch.length * points.length;
      if (scratch.length < 3 * length) scratch = new (onGpu ? Float32Array : Float64Array)(3 * length);
      const [positions, tangents] = [scratch.subarray(0, length), scratch.subarray(length, 3 * length)];
      const request = { patches: pickPatches(topology.shapes, batch), plan: jet, points, trusted: true };
      const call = { request, options: {}, arithmetic: onGpu ? 'single' : 'double' } as const;
      await evaluateInto(engine, call, [positions, tangents], (part) =>
        checkpoint((0.9 * (done + (part * length) / 3)) / plan.vertices),
      );
      // One type of array keeps the loop over the vertices fast.
      const results = scratch instanceof Float64Array ? scratch : new Float64Array(scratch.subarray(0, 3 * length));
      batch.forEach((cell, i) => {
        const [start, end] = [i * points.length, (i + 1) * points.length];
        vertices.store(
          cell,
          seams.firstVertices[cell],
          points,
          results.subarray(start, end),
          results.subarray(length + 2 * start, length + 2 * end),
        );
      });
      done += length / 3;
    }
  }
  const { positions, normals, patchIds, points } = vertices;
  seams.stitch(positions);
  repairNormals(engine.cpu.runner, topology.shapes, survey.areas, vertices.singular, normals);
  const values = fields.map(({ components }) => allocate('the fields', Float32Array, components * plan.vertices));
  for (const [i, field] of fields.entries()) {
    await checkpoint(0.9 + (0.1 * i) / fields.length);
    new FieldValues(engine.cpu.runner, field).fill(vertices, values[i]);
  }
  return {
    positions,
    normals,
    indices: assembleIndices(families, seams.firstVertices),
    fields: byName(fields, values),
    origin: [...topology.origin],
    ...seams.polylines(),
    patchIds,
    cellIds: lookUp(topology.cellIds, patchIds),
    points,
    coarsening: plan.coarsening,
    capped: plan.capped,
  };
}
