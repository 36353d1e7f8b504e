import { BernsteinError } from '../base/errors.js';
import type { Criterion } from './criterion.js';
import { countsOf, patternCut, type Counts, type Cut, type Rates } from './cut.js';
import { Flag, sideCount, type Topology } from './topology.js';
import type { Shortfall } from './types.js';

/* shaders/tessellation/rates.wgsl is the twin. */

/** A mesh whose size is known. */
export interface Plan extends Counts, Shortfall {
  /** [side]: zeros for a cell without vertices. */
  rates: Float64Array;
  /** [cell]: none for a cell without vertices. Cells may share one. */
  cuts(): (Cut | undefined)[];
}

/** Each step of coarsening is a quarter of an octave; at the last, every rate is 1. */
export const LAST_STEP = 63;
export const coarseningAt = (step: number): number => 2 ** (step / 4);

/** Rates that divide one another: they are 1, or the base times a power of two. */
function rateFor(need: number, base: number): number {
  if (need <= 1) return 1;
  return base * 2 ** Math.max(0, Math.ceil(Math.log2(need / base)));
}

/** By group of sides: 1 where a triangle has one, whose pattern needs rates that divide one another. */
export function findDividing({ flags, groups }: Topology): Uint8Array {
  const dividing = new Uint8Array(groups.length);
  for (let side = 0; side < groups.length; side++) if (sideCount(flags[side >> 2]) === 3) dividing[groups[side]] = 1;
  return dividing;
}

/** The triangles' base: the level, or the one that wastes least. A camera keeps to 1, so that vertices stay put as it moves. */
export function chooseBase(
  { flags }: Topology,
  findNeeds: () => Float64Array,
  { level, maxLevel, uniform }: Criterion,
): number {
  if (uniform || maxLevel < Infinity || !flags.some((own) => sideCount(own) === 3)) return 1;
  if (level > 1) return level;
  const needs = findNeeds();
  const bases = [1, 3, 5, 7, 9, 11, 13, 15];
  const totals = bases.map((base) =>
    flags.reduce((sum, own, cell) => sum + (sideCount(own) === 3 ? rateFor(needs[2 * cell], base) ** 2 : 0), 0),
  );
  return bases[totals.indexOf(Math.min(...totals))];
}

/** What a budget of triangles allows in vertices. Only curves can reach it first. */
export const vertexBudget = (triangles: number, cells: number): number => triangles + 2 * cells;

export const leastBudget = ({ flags }: Topology): number =>
  flags.reduce((sum, own) => sum + (own & Flag.ATTACHED ? 0 : own & Flag.QUAD ? 2 : 1), 0);

export function checkBudget(maxTriangles: number, topology: Topology): number {
  const least = leastBudget(topology);
  if (maxTriangles >= least) return maxTriangles;
  throw new BernsteinError(
    'limit-exceeded',
    `maxTriangles: expected at least ${least}, one for each patch or two for a quad, got ${maxTriangles}`,
  );
}

export function fitsBudget({ vertices, triangles }: Counts, maxTriangles: number, { flags }: Topology): boolean {
  return triangles <= maxTriangles && vertices <= vertexBudget(maxTriangles, flags.length);
}

const ratesAt = (sides: Float64Array, inner: Float64Array, cell: number): Rates => [
  sides[4 * cell],
  sides[4 * cell + 1],
  sides[4 * cell + 2],
  sides[4 * cell + 3],
  inner[2 * cell],
  inner[2 * cell + 1],
];

/** Cells that are cut alike share their cut. */
function patternCuts({ flags }: Topology, sides: Float64Array, inner: Float64Array): (Cut | undefined)[] {
  const known = new Map<string, Cut>();
  let last: { rates: Rates; kind: number; cut: Cut } | undefined;
  return Array.from(flags, (own, cell) => {
    if (sides[4 * cell] === 0) return undefined;
    const [rates, kind] = [ratesAt(sides, inner, cell), own & (Flag.CURVE | Flag.QUAD | (15 * Flag.COLLAPSED))];
    if (last?.kind !== kind || last.rates.some((rate, i) => rate !== rates[i])) {
      const key = `${rates} ${kind}`;
      last = { rates, kind, cut: known.get(key) ?? patternCut(rates, kind) };
      known.set(key, last.cut);
    }
    return last.cut;
  });
}

/** A quad is a single strip only between two sides of one segment. */
function innerRates(flags: number, sides: Float64Array, first: number, m: number, n: number): number[] {
  if (flags & Flag.REGULAR) return [sides[first], sides[first + 1]];
  const isStrip = sides[first + 1] + sides[first + 3] === 2 || sides[first] + sides[first + 2] === 2;
  return flags & Flag.QUAD && !isStrip ? [Math.max(2, m), Math.max(2, n)] : [m, n];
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
  for (let side = 0; side < groups.length; side++)
    groupNeeds[groups[side]] = Math.max(groupNeeds[groups[side]], needs[2 * (side >> 2) + (side & 1)]);
  const base = chooseBase(topology, () => needs, criterion);
  const dividing = findDividing(topology);
  const capped = wanted.some((need) => need > criterion.maxLevel);

  const planAt = (step: number): Plan => {
    const coarsening = coarseningAt(step);
    const rateOf = (need: number, divides: boolean): number => {
      if (step === LAST_STEP) return 1;
      if (criterion.uniform) return Math.max(1, Math.floor(need / coarsening));
      return divides ? rateFor(need / coarsening, base) : Math.ceil(need / coarsening);
    };
    const [rates, inner] = [new Float64Array(groups.length), new Float64Array(needs.length)];
    let [vertices, triangles] = [0, 0];
    flags.forEach((own, cell) => {
      if (needs[2 * cell] === 0) return;
      for (let side = 4 * cell; side < 4 * cell + sideCount(own); side++)
        rates[side] = rateOf(groupNeeds[groups[side]], dividing[groups[side]] === 1);
      [inner[2 * cell], inner[2 * cell + 1]] = innerRates(
        own,
        rates,
        4 * cell,
        rateOf(needs[2 * cell], sideCount(own) === 3),
        rateOf(needs[2 * cell + 1], sideCount(own) === 3),
      );
      const counts = countsOf(ratesAt(rates, inner, cell), own);
      vertices += counts.vertices;
      triangles += counts.triangles;
    });
    return { rates, vertices, triangles, coarsening, capped, cuts: () => patternCuts(topology, rates, inner) };
  };

  const asked = planAt(0);
  if (fitsBudget(asked, maxTriangles, topology)) return asked;
  let [tooFine, enough] = [0, LAST_STEP];
  while (enough - tooFine > 1) {
    const step = (tooFine + enough) >> 1;
    if (fitsBudget(planAt(step), maxTriangles, topology)) enough = step;
    else tooFine = step;
  }
  return planAt(enough);
}
