import { checkFinite, checkFlag, checkOptions, checkPositive, countItems } from '../base/checks.js';
import type { Patches } from '../math/patches.js';
import { checkRunOptions, RUN_OPTIONS } from '../base/progress.js';
import { allCellIds } from '../model/cells.js';
import { chooseFields, type FieldParts } from '../model/fields.js';
import { toModel, type Model } from '../model/model.js';
import { buildSearchIndex, type SearchIndex } from './search-index.js';
import type { ProbeOptions } from './types.js';
import { BernsteinError } from '../base/errors.js';

export interface Setup {
  index: SearchIndex;
  fields: FieldParts[];
  withGradients: boolean;
  /** The caller's tolerance in the index's units, or 0. */
  loose: number;
  cellIds: Uint32Array | Float64Array;
}

/** An eighth to a quarter of the model's size. */
const MOST_LOOSE = 2 ** 26;

export function setUp(input: Model | Patches, options: ProbeOptions): Setup {
  checkOptions('options', options, ['fields', 'gradients', 'tolerance', ...RUN_OPTIONS]);
  checkRunOptions(options);
  const model = toModel(input);
  const index = buildSearchIndex(model);
  const { tolerance = 0 } = options;
  const loose = tolerance === 0 ? 0 : checkPositive('tolerance', tolerance) / index.unit;
  if (loose > MOST_LOOSE) {
    throw new BernsteinError(
      'limit-exceeded',
      `tolerance: expected at most ${MOST_LOOSE * index.unit} on this model, got ${tolerance}`,
    );
  }
  const fields = chooseFields(model, index.cells, options.fields);
  return {
    index,
    fields,
    withGradients: checkFlag('gradients', options.gradients ?? false),
    loose,
    cellIds: allCellIds(model),
  };
}

/** A copy, which a job can keep. */
export function checkQueries(xyz: ArrayLike<number>): Float64Array {
  countItems('xyz', xyz, 3, 'a point has x, y and z');
  checkFinite('xyz', xyz);
  return new Float64Array(xyz);
}
