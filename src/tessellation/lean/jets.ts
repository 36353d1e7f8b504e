import { cached } from '../../base/cache.js';
import { multinomial } from '../../math/multi-index.js';
import type { Patches } from '../../math/patches.js';
import { shapeOf, simplex, type Shape } from '../../math/shapes/shape.js';

/** The Bernstein polynomials a degree lower each way. */
interface Lowered {
  /** [polynomial][4]: the powers of u1, u2, and their two complements, as places in a table of powers. */
  exponents: Int32Array;
  multinomials: Float64Array;
  /** [polynomial][corner]: the coefficient one step from it towards that corner. */
  ranks: Int32Array;
}

const loweredOf = cached((shape: Shape): Lowered => {
  const { indices } = shape.withDegrees(shape.degrees.map((degree) => degree - 1));
  const exponents = indices.flatMap(([own, other]) =>
    [own[1], own[2] ?? other?.[1] ?? 0, own[0], other?.[0] ?? 0].map((exponent, i) => 4 * exponent + i),
  );
  const ranks = indices.flatMap((index) =>
    shape.corners.map((corner) => shape.rankOf(index.map((own, f) => own.with(corner[f], own[corner[f]] + 1)))),
  );
  return {
    exponents: new Int32Array(exponents),
    multinomials: Float64Array.from(indices, (index) => index.reduce((all, own) => all * multinomial(own), 1)),
    ranks: new Int32Array(ranks),
  };
});

/**
 * Values and tangents of one curve, triangle or quad at a time. A mesher asks for a few points of each cell several times
 * over, and a call to the back end costs as much as a hundred of them. It sums de Casteljau's last level, which is a
 * bilinear function for every shape.
 */
export class Jets {
  private readonly shape: Shape;
  private readonly lowered: Lowered;
  /** [polynomial][w x, w y, w z, w][constant, u1, u2, u1 u2], less the cell's first point. */
  private readonly net: Float64Array;
  private readonly powers: Float64Array;
  /** The same for a quad's curve at one u2, whose points then cost a sum over u1 alone. */
  private readonly row: { net: Float64Array; exponents: Int32Array };
  private cell = -1;

  constructor(private readonly patches: Patches) {
    this.shape = shapeOf(patches);
    this.lowered = loweredOf(this.shape);
    this.net = new Float64Array(16 * this.lowered.multinomials.length);
    this.powers = new Float64Array(4 * this.shape.degree).fill(1);
    const { exponents } = loweredOf(simplex(1, this.shape.degrees[0]));
    this.row = { net: new Float64Array(4 * exponents.length), exponents };
  }

  /** From [point][u1, u2], fills [point][value less the cell's first, derivative in u1, in u2][xyz]. */
  fill(cell: number, points: Float64Array, first: number, end: number, jets: Float64Array): void {
    if (cell !== this.cell) this.load(cell);
    const { powers, row } = this;
    const { degrees, product } = this.shape;
    const p = degrees[0];
    const q = degrees[degrees.length - 1];
    const isRational = this.patches.weights !== undefined;
    const across = product ? 0 : 1;
    for (let point = first, rowAt = NaN; point < end; point++) {
      const u = points[2 * point];
      const v = points[2 * point + 1];
      for (let at = 4; at < powers.length; at += 4) {
        powers[at] = powers[at - 4] * u;
        powers[at + 1] = powers[at - 3] * v;
        powers[at + 2] = powers[at - 2] * (1 - u - across * v);
        powers[at + 3] = powers[at - 1] * (1 - v);
      }
      if (across === 0 && v !== rowAt && point + 2 < end && points[2 * point + 5] === v) {
        this.loadRow();
        rowAt = v;
      }
      const net = v === rowAt ? row.net : this.net;
      const exponents = v === rowAt ? row.exponents : this.lowered.exponents;
      // prettier-ignore
      let x = 0, xu = 0, xv = 0, xt = 0, y = 0, yu = 0, yv = 0, yt = 0, z = 0, zu = 0, zv = 0, zt = 0;
      // prettier-ignore
      let w = 0, wu = 0, wv = 0, wt = 0;
      for (let k = 0, at = 0; at < net.length; k += 4, at += 16) {
        const share =
          powers[exponents[k]] * powers[exponents[k + 1]] * powers[exponents[k + 2]] * powers[exponents[k + 3]];
        x += share * net[at];
        xu += share * net[at + 1];
        xv += share * net[at + 2];
        y += share * net[at + 4];
        yu += share * net[at + 5];
        yv += share * net[at + 6];
        z += share * net[at + 8];
        zu += share * net[at + 9];
        zv += share * net[at + 10];
        if (across === 0) {
          xt += share * net[at + 3];
          yt += share * net[at + 7];
          zt += share * net[at + 11];
        }
        if (!isRational) continue;
        w += share * net[at + 12];
        wu += share * net[at + 13];
        wv += share * net[at + 14];
        wt += share * net[at + 15];
      }
      const inverse = isRational ? 1 / (w + u * wu + v * (wv + u * wt)) : 1;
      const to = 9 * point;
      x = jets[to] = inverse * (x + u * xu + v * (xv + u * xt));
      y = jets[to + 1] = inverse * (y + u * yu + v * (yv + u * yt));
      z = jets[to + 2] = inverse * (z + u * zu + v * (zv + u * zt));
      jets[to + 3] = p * inverse * (xu + v * xt - x * (wu + v * wt));
      jets[to + 4] = p * inverse * (yu + v * yt - y * (wu + v * wt));
      jets[to + 5] = p * inverse * (zu + v * zt - z * (wu + v * wt));
      jets[to + 6] = q * inverse * (xv + u * xt - x * (wv + u * wt));
      jets[to + 7] = q * inverse * (yv + u * yt - y * (wv + u * wt));
      jets[to + 8] = q * inverse * (zv + u * zt - z * (wv + u * wt));
    }
  }

  private loadRow(): void {
    const { net, powers } = this;
    const { exponents } = this.lowered;
    const row = this.row.net.fill(0);
    for (let k = 0, at = 0; at < net.length; k += 4) {
      const share = powers[exponents[k + 1]] * powers[exponents[k + 3]];
      for (let to = 4 * exponents[k], end = at + 16; at < end;) row[to++] += share * net[at++];
    }
  }

  private load(cell: number): void {
    const { net } = this;
    const { ranks, multinomials } = this.lowered;
    const { coefficients, weights } = this.patches;
    const first = cell * this.shape.size;
    const corners = ranks.length / multinomials.length;
    for (let k = 0; k < multinomials.length; k++) {
      for (let lane = 0, at = 16 * k; lane < (weights ? 4 : 3); lane++, at += 4) {
        for (let corner = 0; corner < corners; corner++) {
          const point = first + ranks[k * corners + corner];
          const own = lane < 3 ? coefficients[3 * point + lane] - coefficients[3 * first + lane] : 1;
          net[at + corner] = multinomials[k] * (weights ? (own * weights[point]) / weights[first] : own);
        }
        // A quad's corners come with u2 running fastest.
        const alongU = net[at + (corners === 4 ? 2 : 1)] - net[at];
        const alongV = corners === 2 ? 0 : net[at + (corners === 4 ? 1 : 2)] - net[at];
        net[at + 3] = corners === 4 ? net[at + 3] - net[at + 2] - alongV : 0;
        net[at + 1] = alongU;
        net[at + 2] = alongV;
      }
    }
    this.cell = cell;
  }
}
