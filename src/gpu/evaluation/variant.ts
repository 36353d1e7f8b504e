import { BernsteinError } from '../../base/errors.js';
import { coefficientCount } from '../../math/multi-index.js';
import { itemCountOf, pointCountOf, type EvaluationRequest } from '../../math/request.js';
import { packingOf, type Packing, type TableFormat } from '../../math/schemes/packing.js';
import { costOf, tableLayout } from '../../math/schemes/table.js';
import { shapeOf } from '../../math/shapes/shape.js';
import { LOAD_COST } from '../cost.js';
import type { GpuTuning } from '../tuning.js';
import { MOST_REGISTER_BYTES } from '../wgsl/patch-function.js';

/** Everything that an evaluation kernel is specialised by. */
export interface Variant {
  packing: Packing;
  extended: boolean;
  /** One patch a point. */
  scattered: boolean;
  /** The points of one thread. They share each coefficient loaded, so for VS they are of one region. */
  bundleSize: number;
  unrolled: boolean;
  /** For de Casteljau: see `DeCasteljauPlan`. */
  firstLevels: number;
  /** Whether derivatives are multiplied by powers of a rate. */
  rated: boolean;
}

/** The multiplications in the body of a bundle, above which compiling takes longer than sharing loads saves. */
const MOST_BUNDLE_COST = 640;
/** A small job is done before a larger kernel would have compiled. */
const LEAST_BUNDLED_ITEMS = 2 ** 13;

/** The levels on the way in are unrolled, and more than these take minutes to compile. */
const MOST_FIRST_LEVELS = 4;

const valueBytes = (lanes: number, extended: boolean): number => (lanes === 3 ? 16 : 4 * lanes) * (extended ? 2 : 1);

export function gpuTableFormat({ packing: { lanes }, extended }: Variant): TableFormat {
  return {
    stride: lanes === 3 ? 4 : lanes,
    exponentLimit: extended ? 800 : 126,
    scales: extended ? 'exponents' : 'powers',
  };
}

/** The bytes of one patch in a table. */
export function patchBytes({ packing, extended }: Variant): number {
  return packing.groups * packing.rows * valueBytes(packing.lanes, extended);
}

/** De Casteljau's net must fit in a function's variables: it takes fewer lanes, and then more levels on the way in. */
function fitNet(request: EvaluationRequest, extended: boolean): Pick<Variant, 'packing' | 'firstLevels'> {
  const { plan, patches } = request;
  let packing = packingOf(plan, patches);
  let firstLevels = 1;
  const [{ dimension, degree }] = shapeOf(plan).factors;
  const tooLarge = (): boolean =>
    plan.algorithm === 'de-casteljau' &&
    coefficientCount(dimension, degree - firstLevels) * valueBytes(packing.lanes, extended) > MOST_REGISTER_BYTES;
  for (const lanes of [2, 1]) if (tooLarge()) packing = packingOf(plan, patches, lanes);
  while (tooLarge()) firstLevels++;
  if (firstLevels > MOST_FIRST_LEVELS) {
    const most = `at most ${plan.degree - firstLevels + MOST_FIRST_LEVELS} for rational patches by 'de-casteljau' at this precision`;
    throw new BernsteinError('limit-exceeded', `patches.degree: expected ${most}, got ${plan.degree}; use 'vs'`);
  }
  return { packing, firstLevels };
}

export function chooseVariant(request: EvaluationRequest, extended: boolean, tuning: Required<GpuTuning>): Variant {
  const { plan } = request;
  const cost = costOf(plan);
  const unrolled = !extended && cost + LOAD_COST * tableLayout(plan).rows <= tuning.unrollLimit;
  const scattered = request.patchIds !== undefined;
  const keepsNet = plan.algorithm === 'de-casteljau' || plan.algorithm === 'zhang';
  let bundleSize = 1;
  if (!scattered && !extended && (unrolled || !keepsNet) && itemCountOf(request) >= LEAST_BUNDLED_ITEMS) {
    // The last bundles of each region are padded, which must stay a small share of the work.
    const regions = plan.algorithm === 'vs' ? shapeOf(plan).linear.size : 1;
    const affordable = unrolled ? MOST_BUNDLE_COST / cost : 16 / coefficientCount(plan.dimension, plan.order);
    const most = Math.min(tuning.pointsPerThread, pointCountOf(request) / (2 * regions), affordable);
    while (2 * bundleSize <= most) bundleSize *= 2;
  }
  return { ...fitNet(request, extended), extended, scattered, bundleSize, unrolled, rated: request.rate !== undefined };
}
