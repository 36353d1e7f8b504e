import type { Workload } from './workload.js';

/** The yardstick on the CPU: de Casteljau's algorithm by loops in JavaScript, for one triangle of three components. */
export function loopedDeCasteljau({ patches: { degree, coefficients }, points }: Workload, values: Float64Array): void {
  const net = new Float64Array(coefficients.length);
  for (let point = 0; point < points.length; point += 3) {
    const r = points[point];
    const s = points[point + 1];
    const t = points[point + 2];
    let from = coefficients;
    for (let level = degree; level > 0; level--) {
      for (let row = 0, at = 0; row < level; row++) {
        const step = 3 * (row + 1);
        for (const end = at + step; at < end; at++)
          net[at] = r * from[at] + s * from[at + step] + t * from[at + step + 3];
      }
      from = net;
    }
    values[point] = from[0];
    values[point + 1] = from[1];
    values[point + 2] = from[2];
  }
}
