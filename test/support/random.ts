import { createPatches } from '../../src/math/patches.js';
import { shapeOf } from '../../src/math/shapes/shape.js';

export { seededRandom } from '../../src/bench/workload.js';

/** Coefficients in [-1, 1), and weights in [0.5, 2) when rational. */
export function randomPatches(random, { components = 3, count = 1, rational = false, ...tag }) {
  const size = count * shapeOf(tag).size;
  const coefficients = Array.from({ length: size * components }, () => 2 * random() - 1);
  const weights = rational ? Array.from({ length: size }, () => 0.5 + 1.5 * random()) : undefined;
  return createPatches({ ...shapeOf(tag).tag, components, coefficients, weights });
}

/** Barycentric points, uniform in the simplex; each sums to exactly 1. */
export function randomPoints(random, dimension: number, count: number) {
  const points = new Float64Array(count * (dimension + 1));
  for (let point = 0; point < count; point++) {
    const cuts = [0, ...Array.from({ length: dimension }, random).sort((a, b) => a - b), 1];
    for (let v = 0; v <= dimension; v++) points[point * (dimension + 1) + v] = cuts[v + 1] - cuts[v];
  }
  return points;
}
