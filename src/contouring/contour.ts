import { checkFlag, checkOptions, checkPositive } from '../base/checks.js';
import { invalidArgument } from '../base/errors.js';
import { allocate } from '../base/memory.js';
import { checkRunOptions, createCheckpoint, RUN_OPTIONS } from '../base/progress.js';
import { engineOf } from '../evaluator/engine.js';
import type { Evaluator } from '../evaluator/types.js';
import { checkFieldsFitF32, checkResultsFitF32 } from '../gpu/range.js';
import type { Patches } from '../math/patches.js';
import { byName, checkFieldTolerance, chooseFields, type FieldParts } from '../model/fields.js';
import { toModel, type Model } from '../model/model.js';
import { controlBounds, originOf, reachOf, type Vector3 } from '../model/origin.js';
import { allCellIds, highestDimension, lookUp, numberBlocks } from '../model/topology/blocks.js';
import { findCandidates } from './candidates.js';
import { fieldLevel, planeLevel, type Level } from './level.js';
import { findSheet, type Sheet } from './sheet.js';
import type { ContourOptions, LevelSet, LevelSetOptions, SliceOptions } from './types.js';

const SHARED_OPTIONS = ['tolerance', 'fields', 'fieldTolerance', 'locations', ...RUN_OPTIONS];

/** The fields to carry, and then any others that have a tolerance. */
function fieldsFor(
  model: Model,
  { fields, fieldTolerance }: LevelSetOptions,
): { carried: number; all: FieldParts[]; tolerances: number[] } {
  const blocks = numberBlocks(model).filter(({ block, first, end }) => block.geometry.dimension > 1 && end > first);
  const cells = { patchIds: Uint32Array.from(blocks, ({ first }) => first) };
  const carried = chooseFields(model, cells, fields).map(({ name }) => name);
  const bounds = new Map(Object.entries(checkFieldTolerance(fieldTolerance) ?? {}));
  chooseFields(model, cells, [...bounds.keys()], 'fieldTolerance');
  const all = chooseFields(model, cells, [...carried, ...bounds.keys()]);
  return { carried: carried.length, all, tolerances: all.map(({ name }) => bounds.get(name) ?? Infinity) };
}

/** One mesh of the volumes' sheet and the surfaces'. */
function assemble(
  model: Model,
  sheets: readonly (Sheet | undefined)[],
  fields: FieldParts[],
  origin: Vector3,
  locations: boolean,
): LevelSet {
  const counts = sheets.map((sheet) => sheet?.crossings.length ?? 0);
  const gather = <Values extends Float32Array | Uint32Array>(
    Type: { new (length: number): Values; BYTES_PER_ELEMENT: number },
    width: number,
    valuesOf: (sheet: Sheet) => ArrayLike<number>,
    stride = width,
  ): Values => {
    const result = allocate('the mesh', Type, width * (counts[0] + counts[1]));
    let at = 0;
    for (const sheet of sheets.filter((each) => each !== undefined)) {
      const values = valuesOf(sheet);
      for (const crossing of sheet.crossings)
        for (let c = 0; c < width; c++) result[at++] = values[crossing * stride + c];
    }
    return result;
  };
  const values = fields.map(({ components }, f) =>
    gather(Float32Array, components, ({ vertices }) => vertices.fields[f]),
  );
  const mesh = {
    positions: gather(Float32Array, 3, ({ vertices }) => vertices.positions),
    normals: gather(Float32Array, 3, ({ vertices }) => vertices.normals),
    indices: sheets[0]?.indices.slice() ?? new Uint32Array(0),
    lines: sheets[1]?.indices.map((vertex) => counts[0] + vertex) ?? new Uint32Array(0),
    fields: byName(fields, values),
    origin,
  };
  if (!locations) return mesh;
  const patchIds = gather(Uint32Array, 1, ({ sites }) => sites.patchIds);
  const points = gather(Float32Array, highestDimension(model) + 1, ({ sites }) => sites.points, 4);
  return { ...mesh, patchIds, cellIds: lookUp(allCellIds(model), patchIds), points };
}

async function findLevelSet(
  evaluator: Evaluator,
  model: Model,
  level: Level,
  options: LevelSetOptions,
): Promise<LevelSet> {
  const tolerance = checkPositive('tolerance', options.tolerance);
  const locations = checkFlag('locations', options.locations ?? false);
  const { carried, all, tolerances: fieldTolerances } = fieldsFor(model, options);
  const origin = originOf(model);
  const checkpoint = createCheckpoint(options, engineOf(evaluator).checkAlive);
  const sheets: (Sheet | undefined)[] = [];
  let done = 0;
  for (const dimension of [3, 2]) {
    const candidates = findCandidates(model, dimension, level, all, origin);
    const geometries = candidates.model.blocks.map(({ geometry }) => geometry);
    for (const { coefficients } of geometries) checkResultsFitF32('the control points', coefficients);
    checkFieldsFitF32(candidates.fields);
    const rounding = 2 ** -21 * reachOf(controlBounds(geometries));
    const [start, share] = [done, dimension === 3 ? 0.95 : 1 - done];
    const report = (fraction: number): Promise<void> => checkpoint((done = Math.max(done, start + share * fraction)));
    const accuracy = { tolerance, rounding, fieldTolerances };
    sheets.push(
      geometries.length > 0 ? await findSheet(evaluator, candidates, level, accuracy, locations, report) : undefined,
    );
  }
  const mesh = assemble(model, sheets, all.slice(0, carried), origin, locations);
  options.onProgress?.(1);
  return mesh;
}

function checkCall(evaluator: Evaluator, input: Model | Patches, options: LevelSetOptions, keys: string[]): Model {
  engineOf(evaluator);
  checkOptions('options', options, [...keys, ...SHARED_OPTIONS]);
  checkRunOptions(options);
  const model = toModel(input);
  if (highestDimension(model) === 1) throw invalidArgument('model', 'surfaces or volumes', 'curves alone');
  return model;
}

/** The set where a field takes a value: an isosurface in volumes, and isolines on surfaces. */
export async function contour(
  evaluator: Evaluator,
  model: Model | Patches,
  options: ContourOptions,
): Promise<LevelSet> {
  const checked = checkCall(evaluator, model, options, ['field', 'value', 'component']);
  return findLevelSet(evaluator, checked, fieldLevel(checked, options), options);
}

/** The cut by a plane: a surface in volumes, and lines on surfaces. */
export async function slice(evaluator: Evaluator, model: Model | Patches, options: SliceOptions): Promise<LevelSet> {
  const checked = checkCall(evaluator, model, options, ['point', 'normal']);
  return findLevelSet(evaluator, checked, planeLevel(checked, options), options);
}
