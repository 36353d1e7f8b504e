import { BernsteinError } from '../base/errors.js';
import type { Checkpoint } from '../base/progress.js';
import { wholeRegion, type Region } from '../math/algebra/regions.js';
import type { Patches } from '../math/patches.js';
import { simplex, type Shape } from '../math/shapes/shape.js';
import type { CellBatch } from '../model/topology/cells.js';
import type { Chart } from '../model/topology/charts.js';
import { hullBound } from './hull-bound.js';
import { Survey, type Estimate } from './survey.js';

/** Regions of one batch's cells, in the order of the cells, each with a ceiling over its density. */
export class Pieces {
  count = 0;
  readonly cells: Uint32Array;
  /** Positions in `regions`. */
  readonly regionIds: Uint32Array;
  readonly ceilings: Float64Array;
  readonly means: Float64Array;
  /** The reference cell's measure over the simplex's. */
  private readonly unit: number;

  constructor(
    shape: Shape,
    readonly regions: readonly Region[],
    capacity: number,
  ) {
    this.unit = shape.volume / simplex(shape.dimension, 1).volume;
    [this.cells, this.regionIds] = [new Uint32Array(capacity), new Uint32Array(capacity)];
    [this.ceilings, this.means] = [new Float64Array(capacity), new Float64Array(capacity)];
  }

  add(cell: number, region: number, { ceiling, mean }: Estimate): void {
    this.cells[this.count] = cell;
    this.regionIds[this.count] = region;
    this.ceilings[this.count] = ceiling;
    this.means[this.count++] = mean;
  }

  /** In proportion to the points thrown at a piece, on one scale for all shapes of a dimension. */
  thrown(piece: number): number {
    return this.unit * this.regions[this.regionIds[piece]].share * this.ceilings[piece];
  }

  /** The same, of those that are rejected. */
  wasted(piece: number): number {
    return this.unit * this.regions[this.regionIds[piece]].share * (this.ceilings[piece] - this.means[piece]);
  }

  /** The ceiling, or 0 where every point is accepted. */
  barOf(piece: number): number {
    return this.ceilings[piece] === this.means[piece] ? 0 : this.ceilings[piece];
  }
}

/** One number for each piece, through the batches in order. */
export function listOf(envelope: readonly Pieces[], key: 'thrown' | 'wasted'): Float64Array {
  const list = new Float64Array(envelope.reduce((sum, { count }) => sum + count, 0));
  let at = 0;
  for (const pieces of envelope) for (let piece = 0; piece < pieces.count; piece++) list[at++] = pieces[key](piece);
  return list;
}

export function sumOf(list: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < list.length; i++) sum += list[i];
  return sum;
}

/** The share of the points thrown that are accepted; NaN where the cells have no size. */
export const acceptanceOf = (envelope: readonly Pieces[]): number =>
  1 - sumOf(listOf(envelope, 'wasted')) / sumOf(listOf(envelope, 'thrown'));

/** In a batch of more cells, a bound that is cheap and nearly as good takes the place of the survey. */
const MOST_SURVEYED = 2 ** 12;
/** Cutting stops at this many cuts, or once it has taken this many multiplications. */
const MOST_CUTS = 2 ** 14;
const MOST_EFFORT = 2 ** 28;
const MOST_ROUNDS = 20;
/** Cuts are not begun if all of them could save no more than this share of the throws. */
const LEAST_SAVING = 0.02;
/** Below this, too many points would run out of attempts, and the sample would be uneven. */
const LEAST_ACCEPTANCE = 0.04;

async function wholeCells(
  shapes: Patches,
  survey: Survey,
  acceptance: number,
  checkpoint: Checkpoint,
): Promise<Pieces> {
  const { count, dimension, weights } = shapes;
  const pieces = new Pieces(survey.shape, survey.regions, count);
  const bound = count > MOST_SURVEYED && dimension === 3 && !weights ? hullBound(shapes) : undefined;
  const estimate = (cell: number): Estimate => {
    const cheap = bound?.(cell);
    if (cheap && cheap.mean >= acceptance ** 2 * cheap.ceiling) return cheap;
    survey.load(cell);
    return survey.estimate(0);
  };
  const addCells = (end: number): void => {
    while (pieces.count < end) pieces.add(pieces.count, 0, estimate(pieces.count));
  };
  while (pieces.count < count) {
    addCells(Math.min(count, pieces.count + 256));
    await checkpoint(0);
  }
  return pieces;
}

function cutPieces(pieces: Pieces, survey: Survey, chosen: readonly number[]): Pieces {
  const { count, cells, regionIds, ceilings, means } = pieces;
  const finer = new Pieces(survey.shape, survey.regions, count + chosen.length * 2 ** survey.shape.dimension);
  for (let piece = 0, next = 0; piece < count; piece++) {
    if (piece !== chosen[next]) {
      finer.add(cells[piece], regionIds[piece], { ceiling: ceilings[piece], mean: means[piece] });
      continue;
    }
    next++;
    survey.load(cells[piece]);
    for (const region of survey.cut(regionIds[piece])) finer.add(cells[piece], region, survey.estimate(region));
  }
  return finer;
}

/**
 * Covers the cells with pieces under whose ceilings points can be thrown and then accepted in proportion to the density.
 * Pieces that waste the most throws are cut, until about `acceptance` of all are accepted.
 */
export async function findEnvelope(
  batches: readonly CellBatch[],
  acceptance: number,
  checkpoint: Checkpoint,
): Promise<Pieces[]> {
  const surveys = batches.map(({ shapes }) => new Survey(shapes));
  const envelope: Pieces[] = [];
  for (const [i, { shapes }] of batches.entries())
    envelope.push(await wholeCells(shapes, surveys[i], acceptance, checkpoint));
  let cutsLeft = Math.min(MOST_CUTS, ...surveys.map(({ effortOfCut }) => MOST_EFFORT / effortOfCut));
  // A round cuts one factor of a piece.
  const rounds = MOST_ROUNDS * Math.max(...surveys.map(({ shape }) => shape.factors.length));
  for (let round = 0; round < rounds && cutsLeft >= 1 && acceptanceOf(envelope) < acceptance; round++) {
    const wastes = listOf(envelope, 'wasted').sort();
    const saving = sumOf(wastes.subarray(-Math.floor(cutsLeft)));
    if (round === 0 && saving < LEAST_SAVING * sumOf(listOf(envelope, 'thrown'))) break;
    const bar = Math.max(sumOf(wastes) / wastes.length / 2, wastes.at(-Math.ceil(cutsLeft / 2)) ?? 0);
    for (const [i, pieces] of envelope.entries()) {
      const chosen = [];
      for (let piece = 0; piece < pieces.count; piece++)
        if (pieces.wasted(piece) >= bar && cutsLeft-- >= 1) chosen.push(piece);
      envelope[i] = cutPieces(pieces, surveys[i], chosen);
      await checkpoint(0);
    }
  }
  if (!(acceptanceOf(envelope) < LEAST_ACCEPTANCE)) return envelope;
  throw new BernsteinError(
    'limit-exceeded',
    'model: its parametrisation is too uneven to sample uniformly; subdivide it first',
  );
}

/** A cell's share of its patch or face, of which it may be a triangle. */
function shareOf({ part, cut }: Chart): number {
  if (!cut) return 1;
  const [[s0, t0], [s1, t1], [s2, t2]] = cut;
  return Math.abs((s1 - s0) * (t2 - t0) - (s2 - s0) * (t1 - t0)) / 2 / part.shape.volume;
}

/** Every patch or face takes as many points as any other, and none is rejected. */
export function evenEnvelope(batches: readonly CellBatch[]): Pieces[] {
  return batches.map(({ cells: { shape, charts, chartIds } }) => {
    const pieces = new Pieces(shape, [wholeRegion(shape)], chartIds.length);
    const sizes = charts.map((chart) => (shareOf(chart) * simplex(shape.dimension, 1).volume) / shape.volume);
    chartIds.forEach((chart, cell) => pieces.add(cell, 0, { ceiling: sizes[chart], mean: sizes[chart] }));
    return pieces;
  });
}
