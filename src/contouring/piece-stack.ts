import type { LinearMap } from '../math/linear-map.js';
import type { Patches } from '../math/patches.js';
import { cutNet, directionsOf, type Direction } from '../math/shapes/halving.js';
import { shapeOf, type Shape } from '../math/shapes/shape.js';
import { polytopeOf, simplexHolding } from '../math/shapes/simplices.js';
import { Piece } from './piece.js';

/** One function's pieces over the simplices that a depth-first search has yet to visit. */
export class PieceStack {
  readonly pieces: Piece[];
  private readonly shape: Shape;
  private readonly cornerRanks: readonly number[];
  /** [4 from + to] */
  private readonly directions: Direction[] = [];
  private readonly maps = new Map<number, LinearMap>();

  constructor(private readonly patches: Patches) {
    this.shape = shapeOf(patches);
    this.cornerRanks = this.shape.cornerRanks;
    const own = simplexHolding(this.shape);
    const rational = Boolean(patches.weights) || polytopeOf(this.shape).needsWeights;
    this.pieces = [new Piece(own, patches.components, rational)];
    for (const direction of directionsOf(own)) this.directions[4 * direction.from + direction.to] = direction;
  }

  /** Puts at the bottom the piece of a patch over the simplex with these corners. */
  start(patch: number, corners: readonly number[]): void {
    const { shape, maps } = this;
    const { coefficients, weights, components } = this.patches;
    const key = corners.reduce((all, corner) => 8 * all + corner);
    const map = maps.get(key) ?? polytopeOf(shape).mapToSimplex(shape, corners);
    maps.set(key, map);
    const { rowStarts, columns, factors, inputs, outputs } = map;
    const piece = this.pieces[0];
    const { net, lanes, rational } = piece;
    net.fill(0);
    for (let row = 0, to = 0; row < outputs; row++, to += lanes) {
      for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
        const from = patch * inputs + columns[entry];
        const share = weights ? factors[entry] * weights[from] : factors[entry];
        for (let c = 0; c < components; c++) net[to + c] += share * coefficients[from * components + c];
        if (rational) net[to + components] += share;
      }
    }
    for (let v = 0; v < corners.length; v++) {
      const first = (patch * inputs + this.cornerRanks[corners[v]]) * components;
      for (let c = 0; c < components; c++) piece.corners[v * components + c] = coefficients[first + c];
    }
    piece.settled = -1;
  }

  /** Halves the edge from < to of the piece at `top`. The half that keeps `to` stays, and the other goes above it. */
  halve(top: number, from: number, to: number): void {
    const far = this.pieces[top];
    const { components, corners } = far;
    const near = (this.pieces[top + 1] ??= new Piece(far.shape, components, far.rational));
    near.settled = far.settled;
    for (let i = 0; i < corners.length; i++) near.corners[i] = corners[i];
    if (far.settled < 0) {
      cutNet(this.directions[4 * from + to], far.net, far.lanes, near.net);
      far.readCorner(from);
    }
    for (let c = 0, at = from * components; c < components; c++, at++) {
      if (far.settled >= 0) corners[at] = (corners[at] + corners[to * components + c]) / 2;
      near.corners[to * components + c] = corners[at];
    }
  }
}
