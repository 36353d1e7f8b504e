import { cached } from '../../base/cache.js';
import { invalidArgument } from '../../base/errors.js';
import type { Term } from '../linear-map.js';
import { binomial, multiIndices, multinomial } from '../multi-index.js';
import { checkPatches, type Patches } from '../patches.js';
import { createAffineMap, mapControlNet, type AffineMap } from './affine-map.js';
import { checkNoOverflow, checkSimplices } from './results.js';

/** Tensor-product patches, as `tensorToTriangles` takes them, and `createPatches` with `shape: 'quad'`. */
export interface TensorPatches {
  degrees: [number, number];
  components: number;
  coefficients: Float64Array;
  weights?: Float64Array;
}

/** With the point (1 - u, u (1 - v), u v), row i of the net is a curve of degree i, raised to the full degree. */
const collapsingMap = cached((degree: number): AffineMap => {
  const indices = multiIndices(2, degree);
  const rows = Array.from({ length: (degree + 1) ** 2 }, (_, at) => {
    const [i, j] = [Math.floor(at / (degree + 1)), at % (degree + 1)];
    return indices.flatMap(([a, b, c], rank): Term[] =>
      a === degree - i ? [[rank, (multinomial([b, c]) * binomial(a, j - c)) / binomial(degree, j)]] : [],
    );
  });
  return createAffineMap(indices.length, rows);
});

/**
 * Each triangle of degree d as a tensor-product patch of degrees (d, d) with the same shape, exactly: (u, v) is the
 * barycentric point (1 - u, u (1 - v), u v), so the edge u = 0 collapses into vertex 0.
 */
export function trianglesToTensor(patches: Patches): TensorPatches {
  checkPatches('patches', patches);
  checkSimplices('trianglesToTensor', 'patches', patches);
  const { dimension, degree } = patches;
  if (dimension !== 2) throw invalidArgument('patches.dimension', '2', dimension);
  const net = mapControlNet(collapsingMap(degree), patches);
  checkNoOverflow('trianglesToTensor', net.coefficients);
  return { degrees: [degree, degree], ...net };
}
