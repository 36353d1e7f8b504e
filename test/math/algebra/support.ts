import { valueByDefinition } from '../../support/oracle.js';

/** A flat list of barycentric points as one array a point. */
export function eachPoint(points: ArrayLike<number>, dimension: number): number[][] {
  const all = Array.from(points);
  const stride = dimension + 1;
  return Array.from({ length: all.length / stride }, (_, i) => all.slice(i * stride, (i + 1) * stride));
}

/** One tensor-product patch at (u, v), as a curve of curves in homogeneous coordinates. */
export function tensorValue({ degrees: [p, q], components, coefficients, weights }, patch, u, v): number[] {
  const at = (values, width) => {
    const row = valueByDefinition(
      { dimension: 1, degree: p, components: (q + 1) * width, coefficients: values },
      patch,
      [1 - u, u],
    );
    return valueByDefinition({ dimension: 1, degree: q, components: width, coefficients: row }, 0, [1 - v, v]);
  };
  if (!weights) return at(coefficients, components);
  const weighted = Array.from(coefficients, (value: number, i) => value * weights[Math.floor(i / components)]);
  return at(weighted, components).map((value) => value / at(weights, 1)[0]);
}
