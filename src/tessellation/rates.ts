import { BernsteinError } from '../base/errors.js';
import type { Criterion } from './criterion.js';
import { countsOf, type Counts, type Rates } from './pattern.js';
import type { Survey } from './survey.js';
import { Flag, type Topology } from './topology.js';
import type { Shortfall } from './types.js';

/* shaders/tessellation/rates.wgsl is the twin. */

export interface Plan extends Counts, Shortfall {
  /** [cell][4], as `Rates`; zeros for a cell without vertices. */
  rates: Float64Array;
}

export const ratesAt = (rates: ArrayLike<number>, cell: number): Rates => [
  rates[4 * cell],
  rates[4 * cell + 1],
  rates[4 * cell + 2],
  rates[4 * cell + 3],
];

/** Each step of coarsening is a quarter of an octave; at the last, every rate is 1. */
export const LAST_STEP = 63;
export const coarseningAt = (step: number): number => 2 ** (step / 4);

/** Rates divide one another: they are 1, or the base times a power of two. */
const rateFor = (need: number, base: number): number =>
  need <= 1 ? 1 : base * 2 ** Math.max(0, Math.ceil(Math.log2(need / base)));

/** The inner rate that each cell needs, at least 1 and not yet whole; 0 for one that is left out. */
export function findNeeds(
  { flags }: Topology,
  { balls, bends }: Survey,
  { level, tolerance, depth, planes }: Criterion,
): Float64Array {
  return bends.map((bend, cell) => {
    if (flags[cell] & Flag.ATTACHED) return 0;
    if (level > 0) return level;
    const [x, y, z, radius] = balls.subarray(4 * cell, 4 * cell + 4);
    const height = (row: number[], at: number): number => row[at] * x + row[at + 1] * y + row[at + 2] * z + row[at + 3];
    for (let at = 0; at < planes.length; at += 4) if (height(planes, at) < -radius) return 0;
    const nearest = Math.abs(height(depth, 0)) - radius * Math.hypot(depth[0], depth[1], depth[2]);
    return bend === 0 ? 1 : Math.max(1, Math.sqrt(bend / (tolerance * Math.max(nearest, 0))));
  });
}

/** For a fixed tolerance, the base that wastes least. A camera keeps to 1, so that vertices stay put as it moves. */
export function chooseBase(needs: Float64Array, { level, maxLevel }: Criterion): number {
  if (level > 0 || maxLevel < Infinity) return 1;
  const bases = [1, 3, 5, 7, 9, 11, 13, 15];
  const totals = bases.map((base) => needs.reduce((sum, need) => sum + rateFor(need, base) ** 2, 0));
  return bases[totals.indexOf(Math.min(...totals))];
}

/** What a budget of triangles allows in vertices. Only curves can reach it first. */
export const vertexBudget = (triangles: number, cells: number): number => triangles + 2 * cells;

export function checkBudget(maxTriangles: number, { flags }: Topology): number {
  const least = flags.filter((own) => !(own & Flag.ATTACHED)).length;
  if (maxTriangles >= least) return maxTriangles;
  throw new BernsteinError(
    'limit-exceeded',
    `maxTriangles: expected at least ${least}, one for each patch, got ${maxTriangles}`,
  );
}

/** Chooses each edge's rate once, as the most that any of its cells needs. */
export function planRates(
  topology: Topology,
  wanted: Float64Array,
  criterion: Criterion,
  maxTriangles = Infinity,
): Plan {
  const { flags, groups } = topology;
  const needs = wanted.map((need) => Math.min(need, criterion.maxLevel));
  const groupNeeds = new Float64Array(groups.length);
  groups.forEach((group, side) => (groupNeeds[group] = Math.max(groupNeeds[group], needs[Math.floor(side / 3)])));
  const base = chooseBase(needs, criterion);
  const capped = wanted.some((need) => need > criterion.maxLevel);

  const planAt = (step: number): Plan => {
    const coarsening = coarseningAt(step);
    const rateOf = (need: number): number =>
      step === LAST_STEP
        ? 1
        : criterion.level > 0
          ? Math.max(1, Math.floor(need / coarsening))
          : rateFor(need / coarsening, base);
    const plan = { rates: new Float64Array(4 * needs.length), vertices: 0, triangles: 0, coarsening, capped };
    needs.forEach((need, cell) => {
      if (need === 0) return;
      for (let side = 0; side < 3; side++) plan.rates[4 * cell + side] = rateOf(groupNeeds[groups[3 * cell + side]]);
      plan.rates[4 * cell + 3] = flags[cell] & Flag.REGULAR ? plan.rates[4 * cell] : rateOf(need);
      const counts = countsOf(ratesAt(plan.rates, cell), Boolean(flags[cell] & Flag.CURVE));
      plan.vertices += counts.vertices;
      plan.triangles += counts.triangles;
    });
    return plan;
  };
  const fits = ({ vertices, triangles }: Plan): boolean =>
    triangles <= maxTriangles && vertices <= vertexBudget(maxTriangles, needs.length);

  const asked = planAt(0);
  if (maxTriangles === Infinity || fits(asked)) return asked;
  let [tooFine, enough] = [0, LAST_STEP];
  while (enough - tooFine > 1) {
    const step = (tooFine + enough) >> 1;
    if (fits(planAt(step))) enough = step;
    else tooFine = step;
  }
  return planAt(enough);
}
