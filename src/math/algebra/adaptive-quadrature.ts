import type { Shape } from '../shapes/shape.js';
import { closedLineRule, quadratureRule, type QuadratureRule } from './quadrature.js';
import { halvesOf, placeIn, wholeRegion, type Region } from './regions.js';

/** Applies a rule to the function being integrated. */
export type RuleSum = (rule: QuadratureRule) => number;

/** Two rules that agree this well leave the finer one far closer still, on a smooth function. */
const TOLERANCE = 1e-10;

/** The orders tried on the whole cell, the two used on its pieces, and how often a piece may be cut. */
interface Effort {
  orders: readonly number[];
  pieceOrders: readonly [number, number];
  cuts: number;
}

function effortFor(dimension: number): Effort {
  if (dimension === 1) return { orders: [5, 8, 13], pieceOrders: [8, 13], cuts: 2000 };
  if (dimension === 2) return { orders: [3, 4, 6, 8, 11, 15, 20, 27], pieceOrders: [8, 11], cuts: 250 };
  if (dimension === 3) return { orders: [3, 4, 6, 8, 11, 15], pieceOrders: [6, 8], cuts: 40 };
  const orders = [2, 3, 4, 5, 6, 8, 11, 15].filter((order) => order ** dimension <= 2 ** 17);
  return { orders, pieceOrders: [3, 4], cuts: 0 };
}

function ruleFor(shape: Shape, order: number): QuadratureRule {
  return shape.dimension === 1 ? closedLineRule(order) : quadratureRule(shape, order);
}

interface Piece extends Region {
  value: number;
  error: number;
}

/** Cuts the piece with the largest error again and again. */
function integrateInPieces(shape: Shape, sum: RuleSum, allowed: (value: number) => number, whole: Piece): number {
  const { pieceOrders, cuts } = effortFor(shape.dimension);
  const estimate = (region: Region): Piece => {
    const [coarse, fine] = pieceOrders.map((order) => {
      const { lists, weights } = ruleFor(shape, order);
      return region.share * sum({ lists: placeIn(shape, region, lists), weights });
    });
    return { ...region, value: fine, error: Math.abs(fine - coarse) };
  };
  const pieces = [whole];
  const total = (key: 'value' | 'error'): number => pieces.reduce((subtotal, piece) => subtotal + piece[key], 0);
  for (let cut = 0; cut < cuts && total('error') > allowed(total('value')); cut++) {
    const worst = pieces.reduce((best, piece, i) => (piece.error > pieces[best].error ? i : best), 0);
    const [parent] = pieces.splice(worst, 1);
    pieces.push(...halvesOf(shape, parent).map(estimate));
  }
  return total('value');
}

/**
 * An integral over the cell in u1..uk, by rules of rising order and then by subdivision. Differences below `noise`
 * count as agreement. The work is bounded: a function with a kink along a whole line or surface gets the best estimate
 * within that bound.
 */
export function integrateAdaptively(shape: Shape, sum: RuleSum, noise: number): number {
  const allowed = (value: number): number => TOLERANCE * Math.abs(value) + noise;
  let value = Infinity;
  let error = Infinity;
  for (const order of effortFor(shape.dimension).orders) {
    const finer = sum(ruleFor(shape, order));
    error = Math.abs(finer - value);
    value = finer;
    if (!(error > allowed(value))) return value;
  }
  return integrateInPieces(shape, sum, allowed, { ...wholeRegion(shape), value, error });
}
