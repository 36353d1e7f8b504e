/*
 * Bounds the distance between a triangle of a sheet and its piece of the cell S; docs/tessellation.md has the argument.
 * At barycentric coordinates l in the triangle, S less its linear interpolant is the sum over the edges of l_i l_j c_ij,
 * where c_ij = (J_i - J_j)(p_j - p_i) / 2 comes from the tangents J at the corners p, plus a remainder of third order.
 * The geometry may be compared at the point moved back by the sum of l_i l_j a_ij, where the slide a_ij takes up the part
 * of c_ij that lies along the surface.
 */
import { ANY_THIRD, UU, UUU, UUV, UV, UVV, VV, VVV } from '../derivatives.js';
import { peak } from '../survey.js';
import type { Layer } from './layer.js';
import type { Sheet } from './sheet.js';

/**
 * The remainder is also at most this times ANY_THIRD times the cube of the longest range of a barycentric coordinate: it
 * is a twelfth of the sum of three l_i (1 - l_i)³, each at most 27/256.
 */
export const EVEN_REMAINDER = 27 / 1024;

type Cell = Pick<Layer, 'jets' | 'sizes' | 'scale'>;

/**
 * The largest length of a sum of l_i l_j times three vectors of lengths a, b and c, whose own sum has the length `sum`.
 * Any two of the l_i l_j add up to 1/4 at most, so edges that bulge opposite ways do not add up.
 */
function bulgeOf(a: number, b: number, c: number, sum: number): number {
  const longest = a > b ? (a > c ? a : c) : b > c ? b : c;
  return sum <= 2 * longest ? longest / 4 : Math.min(sum / 8, peak(a, b, c));
}

/** The bound with slides, less the remainder, for a triangle whose u1 and u2 have the ranges u and v. */
function slidBound(
  { points, boundary, isQuad }: Sheet,
  { jets, sizes, scale }: Cell,
  i: number,
  j: number,
  k: number,
  u: number,
  v: number,
): number {
  // The sum and the lengths of what is left of the c_ij.
  // prettier-ignore
  let sumX = 0, sumY = 0, sumZ = 0, a = 0, b = 0, c = 0;
  // prettier-ignore
  let midX = 0, midY = 0, midZ = 0, drift = 0, slideU = 0, slideV = 0;
  for (let side = 0; side < 3; side++) {
    // In one order, so that both of an edge's triangles get the same slide.
    const low = i < j ? i : j;
    const high = i + j - low;
    const p = 9 * low;
    const q = 9 * high;
    const du = points[2 * high] - points[2 * low];
    const dv = points[2 * high + 1] - points[2 * low + 1];
    // Half the change in each tangent.
    const dux = 0.5 * (jets[p + 3] - jets[q + 3]);
    const duy = 0.5 * (jets[p + 4] - jets[q + 4]);
    const duz = 0.5 * (jets[p + 5] - jets[q + 5]);
    const dvx = 0.5 * (jets[p + 6] - jets[q + 6]);
    const dvy = 0.5 * (jets[p + 7] - jets[q + 7]);
    const dvz = 0.5 * (jets[p + 8] - jets[q + 8]);
    let x = dux * du + dvx * dv;
    let y = duy * du + dvy * dv;
    let z = duz * du + dvz * dv;
    // An edge that bulges by under a quarter of the tolerance gains nothing from a slide.
    if (scale * scale * (x * x + y * y + z * z) > 1) {
      const ux = jets[q + 3] + dux;
      const uy = jets[q + 4] + duy;
      const uz = jets[q + 5] + duz;
      const vx = jets[q + 6] + dvx;
      const vy = jets[q + 7] + dvy;
      const vz = jets[q + 8] + dvz;
      const uu = ux * ux + uy * uy + uz * uz;
      const uv = ux * vx + uy * vy + uz * vz;
      const vv = vx * vx + vy * vy + vz * vz;
      const cu = x * ux + y * uy + z * uz;
      const cv = x * vx + y * vy + z * vz;
      const inverse = 1 / (uu * vv - uv * uv);
      let s = (cu * vv - cv * uv) * inverse;
      let t = (cv * uu - cu * uv) * inverse;
      // The moved edge is a quadratic with this control point. It must stay in the cell, and a side's on the side.
      const midU = points[2 * low] + 0.5 * (du - s);
      const midV = points[2 * low + 1] + 0.5 * (dv - t);
      const isInside = midU >= 0 && midV >= 0 && (isQuad ? midU <= 1 && midV <= 1 : midU + midV <= 1);
      const onSide = high < boundary && (high === low + 1 || high - low === boundary - 1);
      if (onSide || !isInside) {
        const share = (cu * du + cv * dv) / (uu * du * du + 2 * uv * du * dv + vv * dv * dv);
        const held = share > 1 ? 1 : share < -1 ? -1 : share || 0;
        s = held * du;
        t = held * dv;
      }
      const driftX = dux * s + dvx * t;
      const driftY = duy * s + dvy * t;
      const driftZ = duz * s + dvz * t;
      const own = driftX * driftX + driftY * driftY + driftZ * driftZ;
      if (own > drift) drift = own;
      if (Math.abs(s) > slideU) slideU = Math.abs(s);
      if (Math.abs(t) > slideV) slideV = Math.abs(t);
      const alongX = ux * s + vx * t;
      const alongY = uy * s + vy * t;
      const alongZ = uz * s + vz * t;
      x -= alongX;
      y -= alongY;
      z -= alongZ;
      midX += jets[9 * k + 3] * s + jets[9 * k + 6] * t - alongX;
      midY += jets[9 * k + 4] * s + jets[9 * k + 7] * t - alongY;
      midZ += jets[9 * k + 5] * s + jets[9 * k + 8] * t - alongZ;
    }
    sumX += x;
    sumY += y;
    sumZ += z;
    a = b;
    b = c;
    c = Math.sqrt(x * x + y * y + z * z);
    const passed = i;
    i = j;
    j = k;
    k = passed;
  }
  const bulge = bulgeOf(a, b, c, Math.sqrt(sumX * sumX + sumY * sumY + sumZ * sumZ));
  // With J taken as linear, the slides leave terms in l_i l_j (l_i - l_j) and in l_0 l_1 l_2.
  const cubic = Math.sqrt(drift) / 8 + Math.sqrt(midX * midX + midY * midY + midZ * midZ) / 27;
  // J's own bend, and the second order of a move that is at most a third of the largest slide.
  const bendOfU = u * (sizes[UUU] * u + 2 * sizes[UUV] * v) + sizes[UVV] * v * v;
  const bendOfV = u * (sizes[UUV] * u + 2 * sizes[UVV] * v) + sizes[VVV] * v * v;
  const second = slideU * (sizes[UU] * slideU + 2 * sizes[UV] * slideV) + sizes[VV] * slideV * slideV;
  return bulge + cubic + (bendOfU * slideU + bendOfV * slideV) / 24 + second / 18;
}

/**
 * Raises the `errors` of the triangles from `first` up to `end` to their bounds, as shares of the tolerance. With
 * `slides`, one that fails without them takes the less of the two bounds. The triangle (a, b, b) stands for an edge.
 */
export function gauge(
  sheet: Sheet,
  cell: Cell,
  slides: boolean,
  { corners, errors }: Pick<Sheet, 'corners' | 'errors'>,
  first: number,
  end: number,
): void {
  const { points } = sheet;
  const { jets, sizes, scale } = cell;
  // prettier-ignore
  const uuu = sizes[UUU] / 96, uuv = sizes[UUV] / 32, uvv = sizes[UVV] / 32, vvv = sizes[VVV] / 96;
  const anyThird = EVEN_REMAINDER * sizes[ANY_THIRD];
  for (let triangle = first; triangle < end; triangle++) {
    const i = corners[3 * triangle];
    const j = corners[3 * triangle + 1];
    const k = corners[3 * triangle + 2];
    // Half of each edge.
    const au = 0.5 * (points[2 * j] - points[2 * i]);
    const av = 0.5 * (points[2 * j + 1] - points[2 * i + 1]);
    const bu = 0.5 * (points[2 * k] - points[2 * j]);
    const bv = 0.5 * (points[2 * k + 1] - points[2 * j + 1]);
    // The squared lengths of the three c_ij, and of their sum.
    // prettier-ignore
    let a = 0, b = 0, c = 0, sum = 0;
    for (let axis = 3; axis < 6; axis++) {
      const aDu = jets[9 * i + axis] - jets[9 * j + axis];
      const aDv = jets[9 * i + axis + 3] - jets[9 * j + axis + 3];
      const bDu = jets[9 * j + axis] - jets[9 * k + axis];
      const bDv = jets[9 * j + axis + 3] - jets[9 * k + axis + 3];
      const x = aDu * au + aDv * av;
      const y = bDu * bu + bDv * bv;
      const z = (aDu + bDu) * (au + bu) + (aDv + bDv) * (av + bv);
      a += x * x;
      b += y * y;
      c += z * z;
      sum += (x + y + z) * (x + y + z);
    }
    const u = Math.abs(au) + Math.abs(bu) + Math.abs(au + bu);
    const v = Math.abs(av) + Math.abs(bv) + Math.abs(av + bv);
    let remainder = u * u * (uuu * u + uuv * v) + v * v * (uvv * u + vvv * v);
    if (anyThird < Infinity) {
      const range = Math.max(u, v, Math.abs(au + av) + Math.abs(bu + bv) + Math.abs(au + av + bu + bv));
      remainder = Math.min(remainder, anyThird * range * range * range);
    }
    let error = scale * (Math.sqrt(Math.max(a, b, c, sum / 4)) / 4 + remainder);
    if (!(error <= 1)) error = scale * (bulgeOf(Math.sqrt(a), Math.sqrt(b), Math.sqrt(c), Math.sqrt(sum)) + remainder);
    if (slides && error > 1) {
      const slid = scale * (slidBound(sheet, cell, i, j, k, u, v) + remainder);
      if (slid < error) error = slid;
    }
    if (!(error <= errors[triangle])) errors[triangle] = error >= 0 ? error : Infinity;
  }
}
