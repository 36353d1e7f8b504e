import { createPatches, domainPoints, interpolate } from 'bernstein-gpu';
import { valueByDefinition } from '../../support/oracle.js';
import { randomPoints } from '../../support/random.js';
import { eachPoint } from './support.js';

const FACTORS = { quad: [1, 1], hex: [1, 1, 1], prism: [2, 1], pyramid: [1, 1, 1] };

export const PRODUCTS = [
  { shape: 'quad', degrees: [3, 2] },
  { shape: 'hex', degrees: [2, 1, 3] },
  { shape: 'prism', degrees: [3, 2] },
] as const;

const factorsOf = (cell) => FACTORS[cell.shape] ?? [cell.dimension];

/** One patch of any shape at (u0, u1, .., uk), by the definition of the Bernstein form in each factor in turn. */
export function valueAt(patches, patch: number, point: ArrayLike<number>): number[] {
  const { components, weights } = patches;
  const size = patches.coefficients.length / components / patches.count;
  let values = Array.from({ length: size }, (_, i) => patch * size + i).flatMap((i) =>
    [...patches.coefficients.slice(i * components, (i + 1) * components), 1].map((x) => x * (weights?.[i] ?? 1)),
  );
  const parameters = Array.from(point).slice(1);
  factorsOf(patches).forEach((dimension, f) => {
    const degree = patches.degrees?.[f] ?? patches.degree;
    const own = parameters.splice(0, dimension);
    const lanes = (values.length * (dimension + 1)) / domainPoints(dimension, degree).length;
    const factor = { dimension, degree, components: lanes, coefficients: values };
    values = valueByDefinition(factor, 0, [own.reduce((rest, u) => rest - u, 1), ...own]);
  });
  return values.slice(0, -1).map((value) => value / values[components]);
}

/** Points (u0, u1, .., uk), uniform in the reference cell. */
export function pointsIn(random, cell, count: number): number[][] {
  return Array.from({ length: count }, () => {
    const parameters = factorsOf(cell).flatMap((dimension) => [...randomPoints(random, dimension, 1).slice(1)]);
    return [parameters.reduce((rest, u) => rest - u, 1), ...parameters];
  });
}

export function nodesOf(cell): number[][] {
  const dimension = factorsOf(cell).reduce((sum, each) => sum + each);
  return eachPoint(domainPoints(cell), dimension);
}

/** Coefficients in [-1, 1), and weights in [0.5, 2) when rational. */
export function randomCells(random, cell, { components = 3, count = 1, rational = false } = {}) {
  const size = count * nodesOf(cell).length;
  const coefficients = Array.from({ length: size * components }, () => 2 * random() - 1);
  const weights = rational ? Array.from({ length: size }, () => 0.5 + 1.5 * random()) : undefined;
  return createPatches({ ...cell, components, coefficients, weights });
}

/** One patch for each function of u1..uk, exact where the degrees allow. */
export function cellsOf(cell, ...functions: ((u: number[]) => number[])[]) {
  const nodes = nodesOf(cell);
  const values = functions.flatMap((f) => nodes.flatMap((node) => f(node.slice(1))));
  return interpolate({ ...cell, components: values.length / nodes.length / functions.length, values });
}
