import { checkChoice, checkFlag, checkInteger, checkOptions } from '../base/checks.js';
import { BernsteinError, invalidArgument } from '../base/errors.js';
import { checkRunOptions, createCheckpoint, RUN_OPTIONS } from '../base/progress.js';
import type { Engine } from '../evaluator/engine.js';
import { checkFieldsFitF32, checkResultsFitF32 } from '../gpu/range.js';
import { affineOf } from '../math/algebra/regions.js';
import { chooseFields, type FieldParts } from '../model/fields.js';
import type { Model } from '../model/model.js';
import { chooseOrigin, controlBounds, sizeOf, type Vector3 } from '../model/origin.js';
import { allCellIds, highestDimension } from '../model/topology/blocks.js';
import { cellsOfDimension, shapesOf, type CellBatch } from '../model/topology/cells.js';
import type { Chart } from '../model/topology/charts.js';
import { findSurface } from '../model/topology/surface.js';
import { acceptanceOf, evenEnvelope, findEnvelope, listOf, type Pieces } from './envelope.js';
import { createLottery, type Lottery } from './lottery.js';
import type { SampleOptions, SampleRange } from './types.js';

export const SAMPLING_KEYS = ['count', 'seed', 'start', 'dimension', 'sequence', ...RUN_OPTIONS];

/** Cells of one shape, and the pieces that cover them. */
export interface Target extends CellBatch {
  pieces: Pieces;
  /** The number of its first piece in the lottery. */
  firstPiece: number;
  /** Each of the pieces' regions, as it lies in its cell. */
  regions: Pick<Chart, 'affine'>[];
}

/** A model, made ready to have any range of points drawn from it. It may share the model's arrays. */
export interface Setup {
  dimension: number;
  targets: Target[];
  origin: Vector3;
  /** A power of two near the model's size: divided by it, volumes fit in f32. */
  scale: number;
  /** About the share of attempts that succeed. */
  acceptance: number;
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

function chooseCells(model: Model, dimension: number, origin: Vector3): CellBatch[] {
  if (dimension === 2) return findSurface(model, false).batches;
  return cellsOfDimension(model, dimension).map((cells) => ({ cells, shapes: shapesOf(model, cells, origin) }));
}

/** A rejected point of a low-discrepancy sequence is replaced by a random one, so there fewer may be. */
const ACCEPTANCE = { random: 0.85, 'low-discrepancy': 0.97 };

/** Nothing here depends on which points are asked for, unless none are, so that shards add up. */
export async function setUp(engine: Engine, model: Model, options: SampleOptions): Promise<Setup> {
  const highest = highestDimension(model);
  const dimension = checkInteger('dimension', options.dimension ?? Math.max(1, highest), 1, 3);
  const distribution = checkChoice('distribution', options.distribution ?? 'uniform', ['uniform', 'parametric']);
  const sequence = checkChoice('sequence', options.sequence ?? 'random', ['random', 'low-discrepancy'] as const);
  const withNormals = checkFlag('normals', options.normals ?? dimension === 2);
  if (withNormals && dimension !== 2) throw invalidArgument('dimension', '2, as normals are asked for', dimension);
  const withLocations = checkFlag('locations', options.locations ?? false);
  const bounds = controlBounds(model.blocks.map(({ geometry }) => geometry));
  const origin = chooseOrigin(bounds);
  const batches = chooseCells(model, dimension, origin);
  if (batches.length === 0 && options.count > 0)
    throw invalidArgument('model', `cells of dimension ${dimension} to sample`, 0);
  const fields = chooseFields(
    model,
    batches.map(({ cells }) => cells),
    options.fields,
  );
  checkResultsFitF32(
    'the control points',
    bounds ? [...bounds.min, ...bounds.max].map((x, i) => x - origin[i % 3]) : [],
  );
  checkFieldsFitF32(fields);
  const checkpoint = createCheckpoint({ signal: options.signal }, engine.checkAlive);
  const envelope =
    distribution === 'uniform' && options.count > 0
      ? await findEnvelope(batches, ACCEPTANCE[sequence], checkpoint)
      : evenEnvelope(batches);
  const sizes = listOf(envelope, 'thrown');
  if (batches.length > 0 && !sizes.some((size) => size > 0)) {
    const measure = ['length', 'area', 'volume'][dimension - 1];
    throw new BernsteinError('degenerate-geometry', `model: its cells have no ${measure} to sample`);
  }
  let endPiece = 0;
  const targets = batches.map(({ cells, shapes }, i): Target => {
    const pieces = envelope[i];
    endPiece += pieces.count;
    const regions = pieces.regions.map((region) => ({ affine: affineOf(cells.shape, region) }));
    return { cells, shapes, pieces, firstPiece: endPiece - pieces.count, regions };
  });
  return {
    dimension,
    targets,
    origin,
    scale: 2 ** Math.floor(Math.log2(sizeOf(bounds) || 1)),
    acceptance: acceptanceOf(envelope) || 1,
    lottery: createLottery(sizes),
    lowDiscrepancy: sequence === 'low-discrepancy',
    withNormals,
    fields,
    cellIds: withLocations ? allCellIds(model) : undefined,
    stride: Math.max(highest, dimension) + 1,
  };
}

/** After this many, the last attempt stands. With a tenth of them accepted, that is once in 10^11 points. */
export const MOST_ATTEMPTS = 256;
