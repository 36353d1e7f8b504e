import { exponentLists } from '../support/oracle.js';
import { randomPoints } from '../support/random.js';

const FACTORS = { quad: [1, 1], hex: [1, 1, 1], prism: [2, 1], pyramid: [1, 1, 1] };
const factorial = (n: number) => (n < 2 ? 1 : n * factorial(n - 1));

/** [dimension, degree, position of its first parameter] for each simplex of the product. */
export function factorsOf({ shape, degrees, dimension, degree }) {
  let axis = 0;
  return (FACTORS[shape] ?? [dimension]).map((own, f) => [own, degrees?.[f] ?? degree, (axis += own) - own]);
}

/** A partial derivative of one Bernstein polynomial of a simplex, by the recurrence on its degree. */
function basis(index: number[], u: number[], orders: number[]) {
  if (index.some((n) => n < 0)) return 0;
  const degree = index.reduce((sum, n) => sum + n);
  const v = orders.findIndex((order) => order > 0);
  if (v < 0) return index.reduce((product, n, i) => (product * u[i] ** n) / factorial(n), factorial(degree));
  const lower = (i) => basis(index.with(i, index[i] - 1), u, orders.with(v, orders[v] - 1));
  return degree * (lower(v + 1) - lower(0));
}

/** A value or first partial derivative of any patch, or any partial of a polynomial one, from the definition. */
export function partialAt(patches, patch: number, parameters: number[], orders = parameters.map(() => 0)) {
  const { components, coefficients, weights } = patches;
  const sums = (orders) => {
    const all = factorsOf(patches).reduce(
      (heads, [dimension, degree, axis]) => {
        const own = parameters.slice(axis, axis + dimension);
        const u = [own.reduce((rest, x) => rest - x, 1), ...own];
        const values = exponentLists(dimension + 1, degree).map((i) =>
          basis(i, u, orders.slice(axis, axis + dimension)),
        );
        return heads.flatMap((head) => values.map((value) => head * value));
      },
      [1],
    );
    const sum = (of) =>
      all.reduce((total, b, i) => total + b * (weights?.[patch * all.length + i] ?? 1) * of(patch * all.length + i), 0);
    return [Array.from({ length: components }, (_, c) => sum((at) => coefficients[at * components + c])), sum(() => 1)];
  };
  const [top, bottom] = sums(orders);
  if (!weights) return top;
  const [value, weight] = sums(orders.map(() => 0));
  return top.map((x, c) => (orders.some(Boolean) ? x - (value[c] / weight) * bottom : x) / weight);
}

/** The derivatives of an order, laid out as `evaluate` gives them. `list` has each point's parameters. */
export function expectedAt(patches, list: number[][], order = 0, patchIds?) {
  const item = (patch, point) =>
    exponentLists(patches.dimension, order).flatMap((orders) => partialAt(patches, patch, point, orders));
  if (patchIds) return list.flatMap((point, i) => item(patchIds[i], point));
  return Array.from({ length: patches.count }, (_, patch) => list.flatMap((point) => item(patch, point))).flat();
}

/** The parameters of the points of `{ grid }`. */
export function lattice(patches, grid: number): number[][] {
  return factorsOf(patches).reduce(
    (heads, [dimension]) =>
      heads.flatMap((head) =>
        exponentLists(dimension + 1, grid).map((i) => [...head, ...i.slice(1).map((n) => n / grid)]),
      ),
    [[]],
  );
}

export function randomParameters(random, patches, count: number): number[][] {
  return Array.from({ length: count }, () =>
    factorsOf(patches).flatMap(([dimension]) => [...randomPoints(random, dimension, 1).slice(1)]),
  );
}
