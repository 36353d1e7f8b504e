import { checkFinite, checkInteger, checkOptions, countItems } from '../../base/checks.js';
import type { LinearMap } from '../linear-map.js';
import { checkPatches, layoutOf, wrapPatches, type Patches } from '../patches.js';
import { checkShape } from '../shapes/check.js';
import { shapeOf, type Factor, type Shape, type ShapeName } from '../shapes/shape.js';
import { applyAffineMap, mapFactors } from './affine-map.js';
import { collocationMap, interpolationMap } from './lagrange-maps.js';
import { gaussSystem } from './gauss-system.js';
import { checkNodes, type NodeFamily } from './nodes.js';
import { checkNoOverflow, checkResult } from './results.js';

export interface InterpolationInput {
  dimension: number;
  degree: number;
  components: number;
  /** [patch][point][component], at the points that `domainPoints` gives for this shape and these nodes. */
  values: ArrayLike<number>;
  /** 'uniform' by default. */
  nodes?: NodeFamily;
}

export interface ShapedInterpolationInput extends Omit<InterpolationInput, 'dimension' | 'degree'> {
  shape: ShapeName;
  degrees: readonly number[];
}

/** Below these degrees one pass is accurate; above them the matrix's condition nears 1 / eps and a second diverges. */
const REFINED_DEGREES = { least: 6, most: 32 };

/** What the coefficients miss the values by. Differences keep it accurate far from the origin. */
function residuals(
  collocation: LinearMap,
  coefficients: Float64Array,
  values: Float64Array,
  lanes: number,
): Float64Array {
  const { outputs, rowStarts, columns, factors } = collocation;
  return values.map((value, at) => {
    const row = Math.floor(at / lanes) % outputs;
    let sum = 0;
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
      sum += factors[entry] * (coefficients[at + (columns[entry] - row) * lanes] - coefficients[at]);
    }
    return value - coefficients[at] - sum;
  });
}

/** Adding no zero keeps the sign of a vertex's own. */
function corrected(coefficients: Float64Array, corrections: Float64Array): Float64Array {
  return corrections.map((correction, i) => (correction === 0 ? coefficients[i] : coefficients[i] + correction));
}

const isRefined = (degree: number): boolean => degree >= REFINED_DEGREES.least && degree <= REFINED_DEGREES.most;

/** Solves along one factor, for [patch][node][lane]. */
function solve(
  { dimension, degree }: Factor,
  nodes: NodeFamily,
  values: Float64Array,
  lanes: number,
  spare?: Float64Array,
): Float64Array {
  if (nodes === 'bernstein') return values.slice();
  if (nodes !== 'uniform') {
    const system = gaussSystem(dimension, degree, nodes);
    return corrected(values, system.solve(residuals(system.collocation, values, values, lanes), lanes));
  }
  const map = interpolationMap(dimension, degree);
  const coefficients = applyAffineMap(map, values, lanes, spare);
  if (!isRefined(degree)) return coefficients;
  const misses = residuals(collocationMap(dimension, degree), coefficients, values, lanes);
  return corrected(coefficients, applyAffineMap(map, misses, lanes));
}

/** `interpolate` with nothing checked, not even that the result is finite. The result may be put in `spare`. */
export function interpolateOn(
  shape: Shape,
  components: number,
  values: Float64Array,
  nodes: NodeFamily = 'uniform',
  spare?: Float64Array,
): Patches {
  const coefficients = shape.factors.reduceRight(
    (current, factor, f) => solve(factor, nodes, current, factor.stride * components, f === 0 ? spare : undefined),
    values,
  );
  return wrapPatches(layoutOf(shape, components), coefficients);
}

/**
 * The patches that take the given values at their nodes. With 'uniform' and 'gauss-lobatto' nodes a corner's
 * coefficient is its value, and the coefficients on an edge or a face depend on the values there alone.
 */
export function interpolate(input: InterpolationInput | ShapedInterpolationInput): Patches {
  checkOptions('interpolate', input, ['dimension', 'degree', 'shape', 'degrees', 'components', 'values', 'nodes']);
  const shape = checkShape('', input);
  const nodes = checkNodes(input.nodes);
  const components = checkInteger('components', input.components, 1);
  const item = `a ${shape.product ? shape : 'patch'} has ${shape.size} points of ${components} components`;
  countItems('values', input.values, shape.size * components, item);
  checkFinite('values', input.values);
  const values = input.values instanceof Float64Array ? input.values : new Float64Array(input.values);
  return checkResult('interpolate', interpolateOn(shape, components, values, nodes));
}

/** The values at the uniform domain points, [patch][point][component]: the inverse of `interpolate`. */
export function lagrangeValues(patches: Patches): Float64Array {
  checkPatches('patches', patches);
  const values = mapFactors(patches, shapeOf(patches), ({ dimension, degree }) => collocationMap(dimension, degree));
  return checkNoOverflow('lagrangeValues', values.coefficients);
}
