import { cached } from '../../base/cache.js';
import { sumRanks } from '../algebra/sum-ranks.js';
import { totalDegree } from '../barycentric.js';
import type { LinearMap } from '../linear-map.js';
import { multiIndices, multinomials } from '../multi-index.js';
import { facetsOf, sidesOf } from './parts.js';
import { simplex, type Shape } from './shape.js';

/**
 * A surface or solid cell as a polytope in "straight" coordinates. They are u1..u3, except that a pyramid has its true
 * shape, so that its triangles are parameterised as a tetrahedron's are.
 */
export class Polytope {
  /** [corner][3] */
  readonly places: readonly (readonly number[])[];
  /** [corner]: bit f is set where it lies on facet f of the shape. */
  readonly facetMasks: readonly number[];
  /** A surface's outline, or a solid's faces seen from outside, anticlockwise. */
  private readonly polygons: readonly (readonly number[])[];
  /** Twice the cosines between the axes, xy, xz and yz, of the polytope whose edges all have length 1. */
  private readonly slants: readonly number[];
  private readonly tapers: boolean;

  constructor(private readonly linear: Shape) {
    const tapers = (this.tapers = linear.product === 'pyramid');
    const points = linear.domainPoints();
    const stride = linear.dimension + 1;
    const merged = (corner: number): number => (tapers && corner % 2 === 1 ? 1 : corner);
    this.places = linear.corners.map((_, corner) =>
      [1, 2, 3].map((v) => (v < stride ? points[merged(corner) * stride + v] : 0)),
    );
    const facets = facetsOf(linear);
    this.facetMasks = linear.corners.map((_, corner) =>
      facets.reduce((mask, { corners }, f) => mask | (Number(corners.map(merged).includes(corner)) << f), 0),
    );
    const faces = linear.dimension === 3 ? facets : [{ shape: linear, corners: [0, 1, 2, 3] }];
    this.polygons = faces.map(({ shape, corners }) => [
      ...new Set(sidesOf(shape).map((side) => merged(corners[side.corners[0]]))),
    ]);
    const { dimension } = linear.factors[0];
    this.slants = [dimension > 1, dimension > 2 || tapers, dimension > 2 || tapers].map(Number);
  }

  /** Equal on a face that two cells share, and exact for halves of halves. */
  squaredLength(x: number, y: number, z: number): number {
    const { slants } = this;
    return x * (x + slants[0] * y + slants[1] * z) + y * (y + slants[2] * z) + z * z;
  }

  /** Writes the cell's point (u0, .., u3) at these straight coordinates. */
  toPoint(x: number, y: number, z: number, points: Float64Array, first: number): void {
    const scale = this.tapers && z < 1 ? 1 / (1 - z) : 1;
    points[first] = 1 - (points[first + 1] = scale * x) - (points[first + 2] = scale * y) - (points[first + 3] = z);
  }

  /**
   * Positively oriented simplices that fill it, by their corners. Every face is a fan about its lowest-numbered
   * corner, so two cells that number a face alike cut it alike.
   */
  simplices(numbers: ArrayLike<number>): number[][] {
    const lowestOf = (corners: readonly number[]): number =>
      corners.reduce((a, b) => (numbers[b] < numbers[a] ? b : a));
    const fan = (polygon: readonly number[]): number[][] => {
      const first = polygon.indexOf(lowestOf(polygon));
      return polygon.slice(2).map((_, i) => [0, i + 1, i + 2].map((step) => polygon[(first + step) % polygon.length]));
    };
    if (this.linear.dimension === 2) return fan(this.polygons[0]);
    const tip = lowestOf(this.polygons.map(lowestOf));
    return this.polygons.flatMap((face) => (face.includes(tip) ? [] : fan(face).map((base) => [tip, ...base])));
  }

  /** Whether a polynomial on the cell is rational in straight coordinates, with weights that vanish at the apex. */
  get needsWeights(): boolean {
    return this.tapers;
  }

  /** Takes the coefficients of a patch of this shape to those over one of its simplices, of `simplexHolding(shape)`. */
  mapToSimplex(shape: Shape, corners: readonly number[]): LinearMap {
    const { dimension, degree, size } = simplexHolding(shape);
    const coordinateAt = (f: number, vertex: number): number[] =>
      corners.map((corner) => Number(shape.corners[corner][f] === vertex && !(this.tapers && f < 2 && corner === 1)));
    const dense = new Float64Array(size * shape.size);
    const divisors = multinomials(dimension, degree);
    const multiply = (f: number, terms: Float64Array, own: number, column: number): void => {
      if (f === shape.factors.length) {
        const raised = own === 0 ? timesLinear(terms, 0, new Array(dimension + 1).fill(1)) : terms;
        return raised.forEach((term, row) => (dense[row * shape.size + column] = term / divisors[row]));
      }
      const factor = shape.factors[f];
      multiIndices(factor.dimension, factor.degree).forEach((index, rank) => {
        let [next, reached] = [terms.map((term) => term * multinomials(factor.dimension, factor.degree)[rank]), own];
        index.forEach((exponent, vertex) => {
          for (let i = 0; i < exponent; i++) next = timesLinear(next, reached++, coordinateAt(f, vertex));
        });
        multiply(f + 1, next, reached, column + rank * factor.stride);
      });
    };
    multiply(0, Float64Array.of(1), 0, 0);
    const factors = dense.filter((factor) => factor !== 0);
    const [rowStarts, columns] = [new Uint32Array(size + 1), new Uint32Array(factors.length)];
    for (let row = 0, entry = 0; row < size; rowStarts[++row] = entry) {
      for (let column = 0; column < shape.size; column++)
        if (dense[row * shape.size + column] !== 0) columns[entry++] = column;
    }
    return { inputs: shape.size, outputs: size, rowStarts, columns, factors };
  }
}

const polytopes = cached((linear: Shape) => new Polytope(linear));

export function polytopeOf(shape: Shape): Polytope {
  return polytopes(shape.linear);
}

/** The simplex whose degree holds a shape's polynomials, and is at least 1. */
export function simplexHolding(shape: Shape): Shape {
  return simplex(shape.dimension, Math.max(1, totalDegree(shape)));
}

/** A polynomial on a simplex, in MBB form, times the linear function with these values at the vertices. */
function timesLinear(terms: Float64Array, degree: number, values: readonly number[]): Float64Array<ArrayBuffer> {
  const vertices = values.length;
  const raised = sumRanks(vertices - 1, degree, 1);
  const result = new Float64Array(simplex(vertices - 1, degree + 1).size);
  values.forEach((value, v) => {
    for (let i = 0; value !== 0 && i < terms.length; i++) result[raised[i * vertices + v]] += value * terms[i];
  });
  return result;
}
