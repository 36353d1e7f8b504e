import { closedLineRule, quadratureRule, type QuadratureRule } from './quadrature.js';
import { forEachSubsimplex } from './subsimplices.js';
import { basisAt } from '../shapes/basis.js';
import { simplex } from '../shapes/shape.js';

/** Applies a rule to the function being integrated. */
export type RuleSum = (rule: QuadratureRule) => number;

/** Two rules that agree this well leave the finer one far closer still, on a smooth function. */
const TOLERANCE = 1e-10;

/** The orders tried on the whole simplex, the two used on its pieces, and how often a piece may be cut. */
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

function ruleFor(dimension: number, order: number): QuadratureRule {
  return dimension === 1 ? closedLineRule(order) : quadratureRule(dimension, order);
}

/** Returns the Bernstein basis at a rule's points, [point][coefficient], worked out once for each rule. */
export function createBasisLookup(dimension: number, degree: number): (rule: QuadratureRule) => Float64Array {
  const known = new WeakMap<QuadratureRule, Float64Array>();
  return (rule) => {
    const basis = known.get(rule) ?? basisAt(simplex(dimension, degree), rule.points);
    known.set(rule, basis);
    return basis;
  };
}

/** A sub-simplex: its barycentric vertices, and its share of the whole's volume. */
interface Region {
  vertices: Float64Array;
  share: number;
}

interface Piece extends Region {
  value: number;
  error: number;
}

/** Takes barycentric points of a region to those of the whole simplex. */
export function placeIn({ vertices }: Pick<Region, 'vertices'>, points: Float64Array, corners: number): Float64Array {
  const placed = new Float64Array(points.length);
  for (let first = 0; first < points.length; first += corners) {
    for (let v = 0; v < corners; v++) {
      for (let c = 0; c < corners; c++) placed[first + c] += points[first + v] * vertices[v * corners + c];
    }
  }
  return placed;
}

/** Cuts the piece with the largest error again and again. */
function integrateInPieces(dimension: number, sum: RuleSum, allowed: (value: number) => number, whole: Piece): number {
  const { pieceOrders, cuts } = effortFor(dimension);
  const corners = dimension + 1;
  const halves: Float64Array[] = [];
  forEachSubsimplex(dimension, 2, (vertices) => halves.push(Float64Array.from(vertices, (twice) => twice / 2)));
  const estimate = (region: Region): Piece => {
    const [coarse, fine] = pieceOrders.map((order) => {
      const { points, weights } = ruleFor(dimension, order);
      return region.share * sum({ points: placeIn(region, points, corners), weights });
    });
    return { ...region, value: fine, error: Math.abs(fine - coarse) };
  };
  const pieces = [whole];
  const total = (key: 'value' | 'error'): number => pieces.reduce((subtotal, piece) => subtotal + piece[key], 0);
  for (let cut = 0; cut < cuts && total('error') > allowed(total('value')); cut++) {
    const worst = pieces.reduce((best, piece, i) => (piece.error > pieces[best].error ? i : best), 0);
    const [parent] = pieces.splice(worst, 1);
    const share = parent.share / halves.length;
    for (const half of halves) pieces.push(estimate({ vertices: placeIn(parent, half, corners), share }));
  }
  return total('value');
}

/**
 * An integral over the simplex in u1..uk, by rules of rising order and then by subdivision. Differences below `noise`
 * count as agreement. The work is bounded: a function with a kink along a whole line or surface gets the best estimate
 * within that bound.
 */
export function integrateAdaptively(dimension: number, sum: RuleSum, noise: number): number {
  const allowed = (value: number): number => TOLERANCE * Math.abs(value) + noise;
  let value = Infinity;
  let error = Infinity;
  for (const order of effortFor(dimension).orders) {
    const finer = sum(ruleFor(dimension, order));
    error = Math.abs(finer - value);
    value = finer;
    if (!(error > allowed(value))) return value;
  }
  const corners = dimension + 1;
  const vertices = Float64Array.from({ length: corners * corners }, (_, i) => (i % (corners + 1) === 0 ? 1 : 0));
  return integrateInPieces(dimension, sum, allowed, { vertices, share: 1, value, error });
}
