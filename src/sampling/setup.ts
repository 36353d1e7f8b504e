import type { Engine } from '../evaluator/engine.js';
import { checkFieldsFitF32, checkResultsFitF32 } from '../gpu/range.js';
import { checkChoice, checkFlag, checkInteger, checkOptions } from '../base/checks.js';
import { invalidArgument } from '../base/errors.js';
import type { Patches } from '../math/patches.js';
import { checkRunOptions, createCheckpoint, RUN_OPTIONS } from '../base/progress.js';
import { allCellIds, cellsOfDimension, highestDimension, shapesOf, type CellList } from '../model/cells.js';
import { chooseFields, type FieldParts } from '../model/fields.js';
import { toModel, type Model } from '../model/model.js';
import { controlBounds, sizeOf, type Vector3 } from '../model/origin.js';
import { findSurface, originOf } from '../model/surface.js';
import { findEnvelope, wholeRegion } from './envelope.js';
import { createLottery, type Lottery } from './lottery.js';
import type { SampleOptions, SampleRange } from './types.js';

export const SAMPLING_KEYS = ['count', 'seed', 'start', 'dimension', 'sequence', ...RUN_OPTIONS];

/** A model, made ready to have any range of points drawn from it. */
export interface Setup {
  cells: CellList;
  origin: Vector3;
  /** Less the origin and divided by `scale`, a power of two near the model's size, so that volumes fit in f32. */
  shapes: Patches;
  scale: number;
  lottery: Lottery;
  lowDiscrepancy: boolean;
  withNormals: boolean;
  fields: FieldParts[];
  /** Present if locations are asked for. */
  cellIds?: Uint32Array | Float64Array;
  /** The barycentric coordinates of each point. */
  stride: number;
}

export interface Range extends Required<SampleRange> {
  count: number;
}

export function checkRange({ count, seed = 0, start = 0 }: SampleRange & { count: number }): Range {
  checkInteger('start + count', checkInteger('start', start, 0) + checkInteger('count', count, 0), 0);
  return { count, start, seed: checkInteger('seed', seed, 0) };
}

export function checkSampleOptions(options: SampleOptions): Range {
  checkOptions('options', options, [...SAMPLING_KEYS, 'distribution', 'fields', 'normals', 'locations']);
  checkRunOptions(options);
  return checkRange(options);
}

function chooseCells(model: Model, dimension: number): Pick<Setup, 'cells' | 'origin' | 'shapes'> {
  if (dimension === 2) return findSurface(model, false);
  const [cells, origin] = [cellsOfDimension(model, dimension), originOf(model)];
  return { cells, origin, shapes: shapesOf(model, cells, origin) };
}

/** A rejected point of a low-discrepancy sequence is replaced by a random one, so there fewer may be. */
const ACCEPTANCE = { random: 0.85, 'low-discrepancy': 0.97 };

export async function setUp(engine: Engine, input: Model | Patches, options: SampleOptions): Promise<Setup> {
  const model = toModel(input);
  const highest = highestDimension(model);
  const dimension = checkInteger('dimension', options.dimension ?? Math.max(1, highest), 1, 3);
  const distribution = checkChoice('distribution', options.distribution ?? 'uniform', ['uniform', 'parametric']);
  const sequence = checkChoice('sequence', options.sequence ?? 'random', ['random', 'low-discrepancy'] as const);
  const withNormals = checkFlag('normals', options.normals ?? dimension === 2);
  if (withNormals && dimension !== 2) throw invalidArgument('dimension', '2, as normals are asked for', dimension);
  const { cells, origin, shapes: unscaled } = chooseCells(model, dimension);
  if (unscaled.count === 0 && options.count > 0)
    throw invalidArgument('model', `cells of dimension ${dimension} to sample`, 0);
  const fields = chooseFields(model, cells, options.fields);
  checkResultsFitF32('the control points', unscaled.coefficients);
  checkFieldsFitF32(fields);
  const scale = 2 ** Math.floor(Math.log2(sizeOf(controlBounds([unscaled])) || 1));
  const shapes = { ...unscaled, coefficients: unscaled.coefficients.map((x) => x / scale) };
  const region = wholeRegion(dimension);
  const pieces =
    distribution === 'uniform' && options.count > 0
      ? await findEnvelope(
          shapes,
          ACCEPTANCE[sequence],
          createCheckpoint({ signal: options.signal }, engine.checkAlive),
        )
      : Array.from({ length: Math.max(1, shapes.count) }, (_, cell) => ({ cell, region, ceiling: 1, mean: 1 }));
  return {
    cells,
    origin,
    shapes,
    scale,
    lottery: createLottery(pieces, dimension),
    lowDiscrepancy: sequence === 'low-discrepancy',
    withNormals,
    fields,
    cellIds: checkFlag('locations', options.locations ?? false) ? allCellIds(model) : undefined,
    stride: Math.max(highest, dimension) + 1,
  };
}

/** After this many, the last attempt stands. With a tenth of them accepted, that is once in 10^11 points. */
export const MOST_ATTEMPTS = 256;
