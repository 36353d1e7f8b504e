import { partialCount } from '../../math/partials.js';
import { netSizes } from '../../math/schemes/de-casteljau.js';
import { curveRows } from '../../math/schemes/rows.js';
import { coefficientCount } from '../../math/multi-index.js';
import { itemCostOf, itemCountOf, pointCountOf, type EvaluationRequest } from '../../math/request.js';
import { packingOf, type Packing, type TableFormat } from '../../math/schemes/packing.js';
import { costOf, tableLayout } from '../../math/schemes/table.js';
import { shapeOf } from '../../math/shapes/shape.js';
import { LOAD_COST } from '../cost.js';
import type { GpuTuning } from '../tuning.js';
import { MOST_ARRAY_BYTES } from '../wgsl/patch-function.js';
import { stepsPerTurnOf } from './loops.js';

/** Everything that an evaluation kernel is specialised by. */
export interface Variant {
  packing: Packing;
  extended: boolean;
  /** One patch a point. */
  scattered: boolean;
  /** The points of one thread. They share each coefficient loaded, so for VS they are of one region. */
  bundleSize: number;
  unrolled: boolean;
  /** Of innermost loops. */
  stepsPerTurn: number;
  /** For 'rows': about how many points a thread takes, and whether it loads its patch once for several lines. */
  rowPoints: number;
  holdsTable: boolean;
  /** The most teams whose coefficients a workgroup stages, or 0 if it reads them where they lie. */
  stagedTeams: number;
  /** The fewest threads in a team, so that a workgroup has no more teams than that. */
  leastTeamSize: number;
  stagesResults: boolean;
  /** Whether derivatives are multiplied by powers of a rate. */
  rated: boolean;
}

/** The multiplications in the body of a bundle, above which compiling takes longer than sharing loads saves. */
const MOST_BUNDLE_COST = 640;
/** A small job is done before a larger kernel would have compiled. */
const LEAST_BUNDLED_ITEMS = 2 ** 13;

/** Half the workgroup memory that every device has: once for coefficients, and once for results. */
const MOST_STAGED_BYTES = 8192;
const MOST_STAGED_TEAMS = 9;
/** In multiplications: no thread of 'rows' takes more points than this allows. */
const MOST_THREAD_COST = 2 ** 14;
/** Holding a patch takes many registers, which only a thread with this many points repays. */
const LEAST_POINTS_TO_HOLD = 32;

const MOST_DEGREE_FOR_MANY_ORDERS = 8;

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

/** The most numbers of one order that a thread has for one item. */
export function stagedNumbers({ plan, width }: Packing): number {
  return partialCount(plan.dimension, plan.order) * width;
}

/** Keeps a thread's arrays small: first by taking fewer lanes, and then by de Casteljau's algorithm on lines. */
function fitArrays({ plan, patches }: EvaluationRequest, extended: boolean): Packing {
  const shape = shapeOf(plan);
  const stepwise = plan.algorithm === 'de-casteljau';
  const byRows = plan.algorithm === 'rows' && shape.dimension > 1;
  const arrays = stepwise || plan.algorithm === 'zhang' ? netSizes(shape, plan.order) : byRows ? [curveRows(plan)] : [];
  const fits = (sizes: number[], { lanes }: Packing): boolean =>
    sizes.reduce((sum, size) => sum + size, 0) * valueBytes(lanes, extended) <= MOST_ARRAY_BYTES;
  const choices = [4, 2, 1].map((lanes) => packingOf(plan, patches, lanes));
  // With a net, each order has code of its own, and only curves have many.
  const longCode = plan.order > 2 && (extended || plan.degree > MOST_DEGREE_FOR_MANY_ORDERS);
  if (stepwise && (longCode || !fits(arrays.slice(0, 1), choices[2]))) {
    return packingOf({ ...plan, onLines: true }, patches, 2);
  }
  return choices.find((packing) => fits(arrays, packing)) ?? choices[2];
}

function chooseBundleSize(request: EvaluationRequest, unrolled: boolean, tuning: Required<GpuTuning>): number {
  const { plan } = request;
  const keepsNet = plan.algorithm === 'de-casteljau' || plan.algorithm === 'zhang';
  if (request.patchIds || request.grid || (keepsNet && !unrolled) || itemCountOf(request) < LEAST_BUNDLED_ITEMS)
    return 1;
  // The last bundles of each region are padded, which must stay a small share of the work.
  const regions = plan.algorithm === 'vs' ? shapeOf(plan).linear.size : 1;
  const affordable = unrolled ? MOST_BUNDLE_COST / costOf(plan) : 16 / coefficientCount(plan.dimension, plan.order);
  const most = Math.min(tuning.pointsPerThread, pointCountOf(request) / (2 * regions), affordable);
  return 2 ** Math.floor(Math.log2(Math.max(1, most)));
}

export function chooseVariant(request: EvaluationRequest, extended: boolean, tuning: Required<GpuTuning>): Variant {
  const packing = fitArrays(request, extended);
  const { plan } = packing;
  const { workgroupSize } = tuning;
  const unrolled = !extended && costOf(plan) + LOAD_COST * tableLayout(plan).rows <= tuning.unrollLimit;
  const scattered = request.patchIds !== undefined;
  const bundleSize = extended ? 1 : chooseBundleSize(request, unrolled, tuning);
  const rowPoints = Math.min(tuning.rowPointsPerThread, Math.ceil(MOST_THREAD_COST / itemCostOf(request)));
  const teamBytes = packing.rows * valueBytes(packing.lanes, extended);
  const teams = Math.min(MOST_STAGED_TEAMS, Math.floor(MOST_STAGED_BYTES / teamBytes));
  const leastTeamSize = teams < 2 ? Infinity : Math.ceil(workgroupSize / (teams - 1));
  const teamSize = pointCountOf(request) / (request.grid ? rowPoints : bundleSize);
  const stagesTable = tuning.stageCoefficients && !scattered && teamSize >= leastTeamSize;
  const resultBytes = workgroupSize * (4 + stagedNumbers(packing) * (extended ? 8 : 4));
  return {
    packing,
    extended,
    scattered,
    bundleSize,
    unrolled,
    stepsPerTurn: stepsPerTurnOf(plan),
    rowPoints,
    holdsTable: unrolled && rowPoints >= LEAST_POINTS_TO_HOLD,
    stagedTeams: stagesTable ? teams : 0,
    leastTeamSize: stagesTable ? leastTeamSize : 1,
    // Each of the two arrays may be rounded up to 16 bytes.
    stagesResults: tuning.stageResults && stagedNumbers(packing) > 1 && resultBytes + 32 <= MOST_STAGED_BYTES,
    rated: request.rate !== undefined,
  };
}
