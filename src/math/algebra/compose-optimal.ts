import { binomial, coefficientCount, multinomials } from '../multi-index.js';
import type { PatchLayout } from '../patches.js';
import { sharedPrefixComposer } from './compose-shared-prefix.js';
import { BlossomLevels, createTupleWalk, type Composer, type Domain } from './composer.js';
import { chooseLargeSimplex } from './large-simplex.js';
import { sumRanks } from './sum-ranks.js';

/** Extrapolation may magnify rounding errors by at most this factor; past it the stable algorithm takes over. */
const MAX_ERROR_GROWTH = 2 ** 20;

/** The tuples of one length that are made of the simplex's vertices, in the order of a de Casteljau level. */
interface VertexTuples {
  /** As a TupleVisitor gets them. */
  ranks: Uint32Array;
  weights: Float64Array;
}

/** Returns the tuples by length, and the function that fills them in for a choice of vertices. */
function createVertexTuples(outer: Domain, inner: Domain): [VertexTuples[], (vertices: readonly number[]) => void] {
  const factors = multinomials(inner.dimension, inner.degree);
  const tuples = Array.from({ length: outer.degree + 1 }, (_, length): VertexTuples => {
    const size = coefficientCount(outer.dimension, length);
    return { ranks: new Uint32Array(size), weights: new Float64Array(size).fill(1) };
  });
  const children = tuples.slice(1).map((_, length) => sumRanks(outer.dimension, length, 1));
  const sums = tuples.slice(1).map((_, length) => sumRanks(inner.dimension, length * inner.degree, inner.degree));
  const fill = (vertices: readonly number[]): void => {
    for (let length = 0; length < outer.degree; length++) {
      const { ranks, weights } = tuples[length];
      const longer = tuples[length + 1];
      longer.weights.fill(0);
      for (let entry = 0, pair = 0; entry < ranks.length; entry++) {
        for (const vertex of vertices) {
          const child = children[length][pair++];
          longer.ranks[child] = sums[length][ranks[entry] * factors.length + vertex];
          longer.weights[child] += weights[entry] * factors[vertex];
        }
      }
    }
  };
  return [tuples, fill];
}

/** The largest sum of absolute coordinates: what one step can multiply an error by. */
function reachOf(coordinates: Float64Array, corners: number): number {
  let reach = 0;
  for (let first = 0; first < coordinates.length; first += corners) {
    let size = 0;
    for (let v = 0; v < corners; v++) size += Math.abs(coordinates[first + v]);
    reach = Math.max(reach, size);
  }
  return reach;
}

/**
 * One linear combination for each blossom value (Mann and Liu). The outer patch is rewritten over a simplex of inner
 * control points. Then every entry of every de Casteljau level at the other control points is a value that the sum needs.
 */
export function optimalComposer(outer: PatchLayout, inner: Domain): Composer {
  const { dimension, degree, components } = outer;
  const corners = dimension + 1;
  const stable = sharedPrefixComposer(outer, inner);
  const rewrite = sharedPrefixComposer(outer, { dimension, degree: 1 });
  const blossom = new BlossomLevels(outer);
  const [vertexTuples, fillVertexTuples] = createVertexTuples(outer, inner);
  const totals = multinomials(inner.dimension, degree * inner.degree);
  const joins = blossom.levels.map((_, r) => sumRanks(inner.dimension, r * inner.degree, (degree - r) * inner.degree));
  const joinWidths = blossom.levels.map((_, r) => coefficientCount(inner.dimension, (degree - r) * inner.degree));
  const interleavings = blossom.levels.map((_, depth) => binomial(degree, depth));
  const all = Array.from({ length: coefficientCount(inner.dimension, inner.degree) }, (_, point) => point);
  const coordinates = new Float64Array(all.length * corners);
  const simplex = new Float64Array(corners * corners);
  let sums: Float64Array;

  const walk = createTupleWalk(blossom, inner, (depth, rank, weight) => {
    const { ranks, weights } = vertexTuples[degree - depth];
    const level = blossom.levels[depth];
    for (let entry = 0; entry < ranks.length; entry++) {
      const target = joins[depth][rank * joinWidths[depth] + ranks[entry]];
      const share = (interleavings[depth] * weight * weights[entry]) / totals[target];
      for (let c = 0; c < components; c++) sums[target * components + c] += share * level[entry * components + c];
    }
  });

  return (coefficients, points, result) => {
    coordinates.set(points);
    const vertices = chooseLargeSimplex(coordinates, corners);
    if (!vertices || reachOf(coordinates, corners) ** degree > MAX_ERROR_GROWTH) {
      return stable(coefficients, points, result);
    }
    for (let i = 0; i < simplex.length; i++) {
      simplex[i] = points[vertices[Math.floor(i / corners)] * corners + (i % corners)];
    }
    rewrite(coefficients, simplex, blossom.levels[0].fill(0));
    fillVertexTuples(vertices);
    sums = result;
    const others = all.filter((point) => !vertices.includes(point));
    walk(coordinates, others);
  };
}
