import { cached } from '../../base/cache.js';
import { allocate } from '../../base/memory.js';
import { coefficientCount, gridPoints, multiIndices, rankOf, type MultiIndex } from '../multi-index.js';

/** The cells that are not simplices. A pyramid is a hexahedron whose face u3 = 1 is collapsed to the apex. */
export type ShapeName = 'quad' | 'hex' | 'prism' | 'pyramid';

/** The dimension of each simplex in the product. */
const PRODUCTS: Record<ShapeName, readonly number[]> = {
  quad: [1, 1],
  hex: [1, 1, 1],
  prism: [2, 1],
  pyramid: [1, 1, 1],
};

export const SHAPE_NAMES = Object.keys(PRODUCTS) as readonly ShapeName[];

const SIMPLEX_NAMES = ['point', 'curve', 'triangle', 'tetrahedron'];

/** One simplex of a product. */
export interface Factor {
  readonly dimension: number;
  readonly degree: number;
  /** Its number of coefficients. */
  readonly size: number;
  /** How far apart in the cell's coefficient order its own coefficients lie. The last factor runs fastest. */
  readonly stride: number;
  /** Its parameters are u[axis] up to u[axis + dimension - 1], and its vertex 0 has 1 less their sum. */
  readonly axis: number;
}

/** How Patches name their shape. Simplices have no `shape` and no `degrees`. */
export interface ShapeTag {
  readonly dimension: number;
  readonly degree: number;
  readonly shape?: ShapeName;
  readonly degrees?: readonly number[];
}

/**
 * A reference cell with its degrees: a product of simplices, and for a simplex a product of one. Equal shapes are one
 * object. A point is (u0, u1, .., uk) with u0 = 1 - u1 - .. - uk, which on a product may be negative.
 */
export class Shape {
  /** For messages and listings: 'curve', 'triangle', 'tetrahedron', '4-simplex', or a ShapeName. */
  readonly name: string;
  readonly factors: readonly Factor[];
  readonly dimension: number;
  /** The highest of `degrees`. */
  readonly degree: number;
  /** The number of coefficients. */
  readonly size: number;
  readonly tag: ShapeTag;

  /** Use `simplex`, `product` or `shapeOf`, which share the instances. */
  constructor(
    /** Undefined for a simplex. */
    readonly product: ShapeName | undefined,
    dimensions: readonly number[],
    /** One for each factor. */
    readonly degrees: readonly number[],
  ) {
    const sizes = dimensions.map((dimension, f) => coefficientCount(dimension, degrees[f]));
    const sizeFrom = (f: number): number => sizes.slice(f).reduce((total, size) => total * size, 1);
    let axis = 1;
    this.factors = dimensions.map((dimension, f) => {
      axis += dimension;
      return { dimension, degree: degrees[f], size: sizes[f], stride: sizeFrom(f + 1), axis: axis - dimension };
    });
    this.dimension = axis - 1;
    this.degree = Math.max(...degrees);
    this.size = sizeFrom(0);
    this.name = product ?? SIMPLEX_NAMES[this.dimension] ?? `${this.dimension}-simplex`;
    this.tag = { dimension: this.dimension, degree: this.degree, ...(product && { shape: product, degrees }) };
  }

  /** Also its key in a cache. */
  toString(): string {
    return `${this.name} of degree${this.product ? 's' : ''} ${this.degrees.join(', ')}`;
  }

  /** The same cell with other degrees: one for each factor, or one for all. */
  withDegrees(degrees: number | readonly number[]): Shape {
    const each = typeof degrees === 'number' ? this.degrees.map(() => degrees) : degrees;
    return this.product ? product(this.product, each) : simplex(this.dimension, each[0]);
  }

  /** The same cell at degree 1, whose coefficients are the corners. */
  get linear(): Shape {
    return this.withDegrees(1);
  }

  /** [coefficient][factor]: the multi-indices, in coefficient order. */
  get indices(): readonly (readonly MultiIndex[])[] {
    return indicesOf(this);
  }

  rankOf(index: readonly MultiIndex[]): number {
    return this.factors.reduce((rank, { stride }, f) => rank + stride * rankOf(index[f]), 0);
  }

  /** [corner][factor]: the factor's vertex. Corners come in the coefficient order of degree 1, and a pyramid has 8. */
  get corners(): readonly (readonly number[])[] {
    return cornersOf(this.linear);
  }

  /** The position in coefficient order of each corner's coefficient. */
  get cornerRanks(): readonly number[] {
    return cornerRanksOf(this);
  }

  /** The measure of the reference cell in u1..uk. */
  get volume(): number {
    const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
    return this.factors.reduce((volume, { dimension }) => volume / factorial(dimension), 1);
  }

  /** A new array of the points i / degree, in coefficient order. A factor of degree 0 has its centroid. */
  domainPoints(): Float64Array {
    const grids = this.factors.map(({ dimension, degree }) => gridPoints(dimension, degree));
    return this.productPoints(grids);
  }

  /** Every combination of one barycentric point from each factor's list, with the last factor running fastest. */
  productPoints(lists: readonly Float64Array[]): Float64Array {
    if (lists.length === 1) return lists[0];
    const counts = this.factors.map(({ dimension }, f) => lists[f].length / (dimension + 1));
    const total = counts.reduce((all, count) => all * count);
    const stride = this.dimension + 1;
    const points = allocate(`a lattice of ${total} points`, Float64Array, total * stride);
    for (let point = 0; point < total; point++) {
      let first = 1;
      for (let f = lists.length - 1, rest = point; f >= 0; rest = Math.floor(rest / counts[f--])) {
        const { dimension, axis } = this.factors[f];
        const from = (rest % counts[f]) * (dimension + 1) + 1;
        for (let v = 0; v < dimension; v++) first -= points[point * stride + axis + v] = lists[f][from + v];
      }
      points[point * stride] = first;
    }
    return points;
  }

  /** The barycentric coordinate, in factor `f`, of its vertex `vertex`, for the point that starts at `first`. */
  coordinate(points: ArrayLike<number>, first: number, f: number, vertex: number): number {
    const { dimension, axis } = this.factors[f];
    // A simplex's own u0 keeps its digits near the face opposite vertex 0.
    if (vertex > 0 || !this.product) return points[first + axis + vertex - 1];
    let rest = 1;
    for (let v = 0; v < dimension; v++) rest -= points[first + axis + v];
    return rest;
  }

  /** The least barycentric coordinate in any factor: positive inside the cell, and negative outside. */
  depth(points: ArrayLike<number>, first = 0): number {
    let least = Infinity;
    for (let f = 0; f < this.factors.length; f++) {
      for (let v = 0; v <= this.factors[f].dimension; v++)
        least = Math.min(least, this.coordinate(points, first, f, v));
    }
    return least;
  }
}

const indicesOf = cached(({ factors }: Shape) =>
  factors.reduce<MultiIndex[][]>(
    (heads, { dimension, degree }) =>
      heads.flatMap((head) => multiIndices(dimension, degree).map((index) => [...head, index])),
    [[]],
  ),
);

const cornersOf = cached((linear: Shape) => linear.indices.map((index) => index.map((own) => own.indexOf(1))));

const cornerRanksOf = cached((shape: Shape) =>
  shape.linear.indices.map((index) => shape.rankOf(index.map((own, f) => own.map((unit) => unit * shape.degrees[f])))),
);

const simplices: Shape[][] = [];

export function simplex(dimension: number, degree: number): Shape {
  return ((simplices[dimension] ??= [])[degree] ??= new Shape(undefined, [dimension], [degree]));
}

const products = cached(
  (name: ShapeName, ...degrees: number[]) => new Shape(name, PRODUCTS[name], Object.freeze(degrees)),
);

export function product(name: ShapeName, degrees: readonly number[]): Shape {
  return products(name, ...degrees);
}

/** The number of `degrees` that a shape takes. */
export function factorCount(name: ShapeName): number {
  return PRODUCTS[name].length;
}

/** The product of simplices of these dimensions; never a pyramid. */
export function shapeWithFactors(dimensions: readonly number[], degrees: readonly number[]): Shape {
  if (dimensions.length === 1) return simplex(dimensions[0], degrees[0]);
  const name = SHAPE_NAMES.find((each) => PRODUCTS[each].join() === dimensions.join());
  if (!name) throw new TypeError(`no shape has factors of dimensions ${dimensions.join(', ')}`);
  return product(name, degrees);
}

/** The shape of checked Patches. */
export function shapeOf({ dimension, degree, shape, degrees }: ShapeTag): Shape {
  return shape && degrees ? product(shape, degrees) : simplex(dimension, degree);
}
