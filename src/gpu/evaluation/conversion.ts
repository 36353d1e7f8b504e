import shader from '../../../shaders/convert.wgsl';
import { cached } from '../../base/cache.js';
import { mapsFromForm, type Form } from '../../math/forms.js';
import { createLinearMap, type LinearMap, type Term } from '../../math/linear-map.js';
import type { Patches } from '../../math/patches.js';
import { normalisedWeights } from '../../math/schemes/packing.js';
import { planOf, tableLayout, type Algorithm } from '../../math/schemes/table.js';
import { shapeOf, type Shape } from '../../math/shapes/shape.js';
import type { GpuContext } from '../context.js';
import { Dispatch, type Kernel } from '../kernel.js';
import { windowOf, type Resources } from '../resources.js';
import { packStruct } from '../shader.js';
import { Usage } from '../usage.js';
import type { Pipeline } from './pipeline.js';
import { gpuTableFormat } from './variant.js';

/** The rows of `map` applied after the map whose rows are `before`. */
function after(before: Term[][], { outputs, rowStarts, columns, factors }: LinearMap): Term[][] {
  return Array.from({ length: outputs }, (_, row) => {
    const sums = new Map<number, number>();
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
      for (const [column, factor] of before[columns[entry]]) {
        sums.set(column, (sums.get(column) ?? 0) + factors[entry] * factor);
      }
    }
    return [...sums];
  });
}

/** One map from coefficients in a form to all the rows of a table. */
const tableMap = cached(
  (algorithm: Algorithm, shape: Shape, order: number, onLines: boolean, form: Form): LinearMap => {
    const identity = Array.from({ length: shape.size }, (_, i): Term[] => [[i, 1]]);
    const { segments } = tableLayout({ ...planOf(algorithm, shape.tag, order), onLines });
    const bernstein = mapsFromForm(shape, form).reduce(after, identity);
    const rows = segments.flatMap(({ maps }) => maps.reduce(after, bernstein));
    return createLinearMap(identity.length, rows);
  },
);

export function compileConversion(context: GpuContext): Promise<Kernel> {
  return context.kernel(shader);
}

/**
 * Uploads what the conversion needs, and returns a function that gives the dispatches that fill the pipeline's table
 * from a buffer of f32 coefficients. The weights are those of `patches`, whose rows the table holds already.
 */
export function prepareConversion(
  kernel: Kernel,
  resources: Resources,
  { variant, pages }: Pipeline,
  patches: Patches,
  form: Form,
): (source: GPUBuffer) => Dispatch[] {
  const { plan, components, width, rows, rational } = variant.packing;
  const map = tableMap(plan.algorithm, shapeOf(plan), plan.order, plan.onLines ?? false, form);
  const size = map.inputs;
  const shared = {
    rowStarts: resources.upload('the conversion', map.rowStarts),
    columns: resources.upload('the conversion', map.columns),
    factors: resources.upload('the conversion', new Float32Array(map.factors)),
  };
  const sizes = { size, components, width, rows, stride: gpuTableFormat(variant).stride, rational: Number(rational) };
  const patchBytes = 4 * size * components;
  const binders = pages.map(({ firstPatch, patches: count, table }) => {
    const own = patches.weights?.subarray(firstPatch * size, (firstPatch + count) * size) ?? new Float64Array(0);
    const weights = resources.upload('the weights', new Float32Array(normalisedWeights(own, size)));
    const windowIn = (source: GPUBuffer): ReturnType<typeof windowOf> =>
      windowOf(source, firstPatch * patchBytes, count * patchBytes);
    const values = { ...sizes, patches: count, sourceStart: windowIn(table).skipped / 4 };
    const conversion = resources.upload('the conversion', packStruct(shader.structs.Conversion, values), Usage.UNIFORM);
    const buffers = { ...shared, conversion, weights, table };
    return (source: GPUBuffer) =>
      new Dispatch(kernel, { ...buffers, source: windowIn(source).binding }, count * components);
  });
  return (source) => binders.map((bind) => bind(source));
}
