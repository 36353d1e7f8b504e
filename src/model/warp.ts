import { checkOptions } from '../base/checks.js';
import { BernsteinError, invalidArgument } from '../base/errors.js';
import { multiplyChecked } from '../math/algebra/product.js';
import { raiseTo } from '../math/algebra/raise-degree.js';
import { checkResult } from '../math/algebra/results.js';
import { wrapPatches, type Patches } from '../math/patches.js';
import { shapeOf } from '../math/shapes/shape.js';
import { findField } from './fields.js';
import { toModel, type Block, type Model } from './model.js';
import { controlBounds, reachOf, sizeOf, type Vector3 } from './origin.js';
import { planeNormal } from './plane.js';

export interface WarpOptions {
  /** A displacement, of 3 components or of 2 along x and y; or a scalar, the height over a planar model. */
  field: string;
  /** 1 by default. */
  scale?: number;
}

/** The constant 1, over the denominator of `patches`. */
const oneOver = (patches: Patches, weights: Float64Array): Patches =>
  wrapPatches({ ...patches, components: 1 }, new Float64Array(weights.length).fill(1), weights);

/** The same two batches at one degree and with the same weights, so that their control points add. */
function overOneDenominator(a: Patches, b: Patches): Patches[] {
  const isShared = shapeOf(a) === shapeOf(b) && a.weights?.every((weight, i) => weight === b.weights?.[i]);
  if (isShared) return [a, b];
  const pair = [
    b.weights ? multiplyChecked('warp', a, oneOver(b, b.weights)) : a,
    a.weights ? multiplyChecked('warp', oneOver(a, a.weights), b) : b,
  ];
  const [first, second] = pair.map(shapeOf);
  const shape = first.withDegrees(first.degrees.map((degree, f) => Math.max(degree, second.degrees[f])));
  return pair.map((patches) => raiseTo(patches, shape));
}

/** `steps` has the move for one unit of each component. */
function displace(geometry: Patches, field: Patches, steps: readonly Vector3[]): Patches {
  const [points, { coefficients: values, components }] = overOneDenominator(geometry, field);
  const moved = points.coefficients.slice();
  for (let i = 0; i < values.length; i++) {
    const [first, step] = [3 * Math.floor(i / components), steps[i % components]];
    for (let axis = 0; axis < 3; axis++) moved[first + axis] += step[axis] * values[i];
  }
  return checkResult('warp', wrapPatches(points, moved, points.weights));
}

/** A field that jumps between cells tears their common nodes apart. Each new place gets a node number of its own. */
function withTornNodes(blocks: readonly Block[]): Block[] {
  const bounds = controlBounds(blocks.map(({ geometry }) => geometry));
  const tolerance = 2 ** -30 * sizeOf(bounds) + 2 ** -46 * reachOf(bounds);
  const copies = new Map<number, { id: number; place: Float64Array }[]>();
  let last = 0;
  for (const { vertexIds = [] } of blocks)
    for (let i = 0; i < vertexIds.length; i++) last = Math.max(last, vertexIds[i]);
  return blocks.map((block) => {
    const { vertexIds, geometry } = block;
    if (!vertexIds) return block;
    const { size, cornerRanks } = shapeOf(geometry);
    const ids = new Float64Array(vertexIds).map((id, i) => {
      const at = 3 * (Math.floor(i / cornerRanks.length) * size + cornerRanks[i % cornerRanks.length]);
      const isHere = (x: number, axis: number): boolean => Math.abs(x - geometry.coefficients[at + axis]) <= tolerance;
      const known = copies.get(id) ?? [];
      const same = known.find(({ place }) => place.every(isHere));
      if (same) return same.id;
      known.push({ id: known.length > 0 ? ++last : id, place: geometry.coefficients.subarray(at, at + 3) });
      copies.set(id, known);
      return known[known.length - 1].id;
    });
    return ids.every((id, i) => id === vertexIds[i]) ? block : { ...block, vertexIds: ids };
  });
}

function directionsFor(model: Model, name: string, components: number): Vector3[] {
  if (components > 3) throw invalidArgument(`field ${JSON.stringify(name)}`, '1, 2 or 3 components', components);
  if (components > 1) return [0, 1, 2].map((c) => [0, 0, 0].with(c, 1) as Vector3);
  const normal = planeNormal(model);
  if (normal) return [normal];
  throw new BernsteinError(
    'unsupported',
    `warp: the field ${JSON.stringify(name)} is a scalar, which lifts only a planar model; this one needs a vector`,
  );
}

/**
 * The model with `scale` times a field added to its geometry, exactly: degrees rise as far as that needs. It shares its
 * fields with the original. Cells that lack the field stay where they are, with a warning.
 */
export function warp<Input extends Model>(model: Input, options: WarpOptions): Input {
  const checked = toModel(model);
  checkOptions('options', options, ['field', 'scale']);
  const { field: name, scale = 1 } = options;
  if (!Number.isFinite(scale)) throw invalidArgument('scale', 'a finite number', scale);
  const { components, byBlock } = findField(checked, name);
  const steps = directionsFor(checked, name, components).map((direction) => direction.map((x) => scale * x) as Vector3);
  let unmoved = 0;
  const blocks = checked.blocks.map((block, i) => {
    const field = byBlock[i];
    if (field) return { ...block, geometry: displace(block.geometry, field, steps) };
    unmoved += block.geometry.count;
    return block;
  });
  const warnings = [...(checked.warnings ?? [])];
  if (unmoved > 0) warnings.push(`${unmoved} cell(s) lack the field ${JSON.stringify(name)}, and were not moved`);
  return { ...model, blocks: withTornNodes(blocks), warnings };
}
