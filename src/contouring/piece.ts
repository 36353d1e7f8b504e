import { cached } from '../base/cache.js';
import { sumRanks } from '../math/algebra/sum-ranks.js';
import { rankOf } from '../math/multi-index.js';
import { simplex, type Shape } from '../math/shapes/shape.js';
import { lengthAt } from './level.js';

/** A `face` of a simplex is named by the vertex opposite it. This stands for the whole simplex. */
export const WHOLE = 4;

const tablesOf = cached((shape: Shape) => {
  const { dimension, degree } = shape;
  const indices = shape.indices.map(([index]) => index);
  const ranksOn = (own: Shape, face: number): Uint32Array =>
    Uint32Array.from(own.indices.flatMap(([index], rank) => (index[face] ? [] : [rank])));
  const four = [0, 1, 2, 3];
  const besideCorner = (from: number, to: number): number =>
    rankOf(indices[0].map((_, v) => Number(v === from) * (degree - 1) + Number(v === to)));
  return {
    /** [face]: its coefficients. */
    ranks: [...four, WHOLE].map((face) => ranksOn(shape, face)),
    raisedRanks: [...four, WHOLE].map((face) => ranksOn(simplex(dimension, degree + 1), face)),
    /** [coefficient][4]: its domain point. */
    shares: Float64Array.from(indices.flatMap((index) => four.map((v) => (index[v] ?? 0) / degree))),
    /** [4][4]: the coefficient next to one corner on the way to another. */
    besides: Uint32Array.from(
      four.flatMap((from) => four.map((to) => (Math.max(from, to) > dimension ? 0 : besideCorner(from, to)))),
    ),
    /** The most that the basis functions other than the corners' sum to. */
    innerShare: 1 - (dimension + 1) ** (1 - degree),
    raised: sumRanks(dimension, degree, 1),
    sums: new Float64Array(2 * simplex(dimension, degree + 1).size),
  };
});

/** A function over one simplex, and the bounds that its coefficients give. Each bound lands in `low` and `high`. */
export class Piece {
  /** [coefficient][lane]: the components, and for a rational function those times the weight, and then the weight. */
  readonly net: Float64Array;
  /** [4][component]. Kept beside the net, because a pyramid's apex has no weight there. */
  readonly corners: Float64Array;
  readonly lanes: number;
  /** Once this is not negative, the net is stale: the function is linear between the corners, to within this. */
  settled = -1;
  low = 0;
  high = 0;
  private direction?: Float64Array;
  private readonly tables: ReturnType<typeof tablesOf>;

  constructor(
    readonly shape: Shape,
    readonly components: number,
    readonly rational: boolean,
  ) {
    this.lanes = components + Number(rational);
    this.net = new Float64Array(shape.size * this.lanes);
    this.corners = new Float64Array(4 * components);
    this.tables = tablesOf(shape);
  }

  /** Takes a corner's values from the net. */
  readCorner(corner: number): void {
    const { net, components } = this;
    const first = this.tables.besides[5 * corner] * this.lanes;
    const weight = this.rational ? net[first + components] : 1;
    for (let c = 0; c < components; c++) this.corners[corner * components + c] = net[first + c] / weight;
  }

  /** Bounds the first component from below and the last from above. */
  boundValues(face: number): void {
    const { net, lanes, components, rational } = this;
    const ranks = this.tables.ranks[face];
    let low = Infinity;
    let high = -Infinity;
    for (let i = 0; i < ranks.length; i++) {
      const first = ranks[i] * lanes;
      const scale = rational ? 1 / net[first + components] : 1;
      // Without weight these are NaN, and count for nothing.
      if (net[first] * scale < low) low = net[first] * scale;
      if (net[first + components - 1] * scale > high) high = net[first + components - 1] * scale;
    }
    this.low = low;
    this.high = high;
  }

  /** Bounds a component less its linear interpolation between the corners. */
  boundBend(component: number, face: number): void {
    if (this.rational) return this.boundRationalBend(component, face);
    const { net, lanes, corners } = this;
    const { shares } = this.tables;
    const ranks = this.tables.ranks[face];
    const a = corners[component];
    const b = corners[lanes + component];
    const c = corners[2 * lanes + component];
    const d = corners[3 * lanes + component];
    let low = 0;
    let high = 0;
    for (let i = 0; i < ranks.length; i++) {
      const at = 4 * ranks[i];
      const linear = shares[at] * a + shares[at + 1] * b + shares[at + 2] * c + shares[at + 3] * d;
      const bend = net[ranks[i] * lanes + component] - linear;
      if (bend < low) low = bend;
      if (bend > high) high = bend;
    }
    // The corners' coefficients have no bend, except in the enclosure of a length.
    const share = this.direction ? 1 : this.tables.innerShare;
    this.low = share * low;
    this.high = share * high;
  }

  /** The difference is rational too, one degree up. */
  private boundRationalBend(component: number, face: number): void {
    const { net, lanes, corners, components } = this;
    const { shares, raised, sums, raisedRanks } = this.tables;
    const { dimension, degree, size } = this.shape;
    sums.fill(0);
    for (let rank = 0, at = 0; rank < size; rank++) {
      const value = net[rank * lanes + component];
      const weight = net[rank * lanes + components];
      for (let v = 0; v <= dimension; v++, at++) {
        const factor = shares[4 * rank + v] * degree + 1;
        sums[2 * raised[at]] += factor * (value - weight * corners[v * components + component]);
        sums[2 * raised[at] + 1] += factor * weight;
      }
    }
    const ranks = raisedRanks[face];
    let low = 0;
    let high = 0;
    for (let i = 0; i < ranks.length; i++) {
      const bend = sums[2 * ranks[i]] / sums[2 * ranks[i] + 1];
      if (bend < low) low = bend;
      if (bend > high) high = bend;
    }
    this.low = low;
    this.high = high;
  }

  /** No point's value is further than this from the linear interpolation between any others in the simplex. */
  bend(): number {
    if (this.settled >= 0) return this.settled;
    let sum = 0;
    for (let c = 0; c < this.components; c++) {
      this.boundBend(c, WHOLE);
      sum += (this.high - this.low) * (this.high - this.low);
    }
    return Math.sqrt(sum);
  }

  /** A component's derivative at one corner, along the edge to another. NaN at a corner without weight. */
  slope(component: number, from: number, to: number): number {
    const { net, lanes, corners, components } = this;
    const start = corners[from * components + component];
    if (this.settled >= 0) return corners[to * components + component] - start;
    const { besides } = this.tables;
    const next = besides[4 * from + to] * lanes;
    if (!this.rational) return this.shape.degree * (net[next + component] - start);
    const weight = net[besides[5 * from] * lanes + components];
    return weight > 0 ? (this.shape.degree * (net[next + component] - net[next + components] * start)) / weight : NaN;
  }

  /**
   * Becomes two functions that enclose a vector's length less `radius`. The length is at least the vector's part along
   * any direction, and at most the mean of its coefficients' lengths.
   */
  encloseLength(vector: Piece, radius: number): void {
    const { net, corners, rational, lanes } = this;
    const { components } = vector;
    const direction = (this.direction ??= new Float64Array(components)).fill(0);
    for (let v = 0; v <= this.shape.dimension; v++) {
      corners[2 * v] = corners[2 * v + 1] = lengthAt(vector.corners, v * components, components) - radius;
      for (let c = 0; c < components; c++) direction[c] += vector.corners[v * components + c];
    }
    const scale = 1 / (lengthAt(direction, 0, components) || 1);
    for (let to = 0, from = 0; to < net.length; to += lanes, from += vector.lanes) {
      const weight = rational ? (net[to + 2] = vector.net[from + components]) : 1;
      let along = 0;
      for (let c = 0; c < components; c++) along += direction[c] * vector.net[from + c];
      net[to] = scale * along - radius * weight;
      net[to + 1] = lengthAt(vector.net, from, components) - radius * weight;
    }
  }
}
