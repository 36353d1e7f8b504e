import { slopesOf } from '../math/algebra/nets.js';
import type { Patches } from '../math/patches.js';
import { shapeOf } from '../math/shapes/shape.js';
import { STRAIGHT, type Estimate } from './survey.js';

/**
 * A bound on the density of polynomial solids, for a twentieth of a survey's cost. In the frame of the cell's mean edges,
 * no entry of the Jacobian matrix passes its largest coefficient, and no determinant the permanent of those. That is
 * close for a cell that is nearly straight, and infinite or NaN for one whose edges span no volume.
 */
export function hullBound(shapes: Patches): (cell: number) => Estimate {
  const { coefficients: p } = shapes;
  const shape = shapeOf(shapes);
  const { size, cornerRanks } = shape;
  const slopes = slopesOf(shape);
  const edges = slopesOf(shape.linear).map(({ from, to }) => ({
    from: from.map((corner) => 3 * cornerRanks[corner]),
    to: to.map((corner) => 3 * cornerRanks[corner]),
  }));
  // Both are [tangent][coordinate].
  const [m, a] = [new Float64Array(9), new Float64Array(9)];
  const local = new Float64Array(3 * size);
  return (cell) => {
    const first = 3 * size * cell;
    for (let j = 0; j < 3; j++) {
      const { from, to } = edges[j];
      for (let c = 0; c < 3; c++) {
        let sum = 0;
        for (let i = 0; i < from.length; i++) sum += p[first + to[i] + c] - p[first + from[i] + c];
        m[3 * j + c] = sum / from.length;
      }
    }
    let determinant = 0;
    for (let row = 0; row < 3; row++) {
      const s = 3 * ((row + 1) % 3);
      const t = 3 * ((row + 2) % 3);
      const x = m[s + 1] * m[t + 2] - m[s + 2] * m[t + 1];
      const y = m[s + 2] * m[t] - m[s] * m[t + 2];
      const z = m[s] * m[t + 1] - m[s + 1] * m[t];
      if (row === 0) determinant = x * m[0] + y * m[1] + z * m[2];
      const x0 = p[first];
      const y0 = p[first + 1];
      const z0 = p[first + 2];
      for (let i = 0, at = first; i < size; i++, at += 3) {
        local[3 * i + row] = x * (p[at] - x0) + y * (p[at + 1] - y0) + z * (p[at + 2] - z0);
      }
    }
    const mean = Math.abs(determinant);
    for (let j = 0; j < 3; j++) {
      const { from, to, degree } = slopes[j];
      let x = 0;
      let y = 0;
      let z = 0;
      for (let i = 0; i < from.length; i++) {
        const tail = 3 * from[i];
        const head = 3 * to[i];
        const dx = Math.abs(local[head] - local[tail]);
        const dy = Math.abs(local[head + 1] - local[tail + 1]);
        const dz = Math.abs(local[head + 2] - local[tail + 2]);
        if (dx > x) x = dx;
        if (dy > y) y = dy;
        if (dz > z) z = dz;
      }
      a[3 * j] = (x * degree) / mean;
      a[3 * j + 1] = (y * degree) / mean;
      a[3 * j + 2] = (z * degree) / mean;
    }
    const permanent =
      a[0] * (a[4] * a[8] + a[5] * a[7]) + a[1] * (a[3] * a[8] + a[5] * a[6]) + a[2] * (a[3] * a[7] + a[4] * a[6]);
    return { ceiling: permanent <= 1 + STRAIGHT ? mean : mean * permanent, mean };
  };
}
