import { FieldValues } from '../cpu/field-values.js';
import type { Runner } from '../cpu/runner.js';
import { SITE_BYTES, unpackSites } from '../gpu/field-values.js';
import { recordPass } from '../gpu/kernel.js';
import { BATCH_BYTES, Readback } from '../gpu/readback.js';
import { allocate } from '../base/memory.js';
import type { Checkpoint } from '../base/progress.js';
import type { FloatArray } from '../math/request.js';
import { byName } from '../model/fields.js';
import type { Sites } from '../model/outputs.js';
import type { GpuProber } from './gpu-prober.js';
import { cpuTolerance, Locator, NOWHERE } from './locator.js';
import { toIndexUnits } from './search-index.js';
import type { Setup } from './setup.js';
import type { Probed } from './types.js';

export type Answer = (xyz: Float64Array, checkpoint: Checkpoint) => Promise<Probed>;

/** The fields' values, and then any gradients. */
function allocateColumns(
  { fields, withGradients }: Setup,
  Type: typeof Float32Array | typeof Float64Array,
  count: number,
): FloatArray[] {
  return (withGradients ? [1, 3] : [1]).flatMap((axes) =>
    fields.map(({ components }) => allocate<FloatArray>('the results', Type, axes * components * count)),
  );
}

const rowsOf = <Rows extends FloatArray | Uint32Array>(array: Rows, count: number, first: number, end: number): Rows =>
  array.subarray((first * array.length) / count, (end * array.length) / count) as Rows;

function toProbed(
  { fields, withGradients, cellIds: ids, index }: Setup,
  { patchIds, points }: Sites,
  columns: FloatArray[],
): Probed {
  const stride = index.cells.dimension + 1;
  const [found, cellIds] = [new Uint8Array(patchIds.length), new Float64Array(patchIds.length)];
  for (let i = 0; i < patchIds.length; i++) {
    found[i] = Number(patchIds[i] !== NOWHERE);
    cellIds[i] = found[i] ? ids[patchIds[i]] : -1;
    if (!found[i]) points.fill(NaN, i * stride, (i + 1) * stride);
  }
  const gradients = withGradients && { gradients: byName(fields, columns.slice(fields.length)) };
  return {
    found,
    patchIds: new Int32Array(patchIds.buffer),
    cellIds,
    points,
    fields: byName(fields, columns),
    ...gradients,
  };
}

const QUERIES_AT_ONCE = 2 ** 14;

export function answerOnCpu(runner: Runner, setup: Setup): Answer {
  const { index, withGradients, loose } = setup;
  const locator = new Locator(index, loose);
  const fields = setup.fields.map((field) => new FieldValues(runner, field, withGradients));
  return async (xyz, checkpoint) => {
    const count = xyz.length / 3;
    const sites = {
      patchIds: new Uint32Array(count),
      points: allocate('the results', Float64Array, count * (index.cells.dimension + 1)),
    };
    const columns = allocateColumns(setup, Float64Array, count);
    const duals = withGradients ? new Float64Array(9 * Math.min(count, QUERIES_AT_ONCE)) : undefined;
    for (let first = 0; first < count; first += QUERIES_AT_ONCE) {
      const part = <Rows extends FloatArray | Uint32Array>(array: Rows): Rows =>
        rowsOf(array, count, first, first + QUERIES_AT_ONCE);
      const own = { patchIds: part(sites.patchIds), points: part(sites.points) };
      locator.locate(toIndexUnits(index, part(xyz), Math.max(loose, cpuTolerance(index))), own, duals);
      fields.forEach((field, i) => field.fill(own, part(columns[i]), duals, duals && part(columns[fields.length + i])));
      await checkpoint(first / count);
    }
    return toProbed(setup, sites, columns);
  };
}

export function answerOnGpu(prober: GpuProber, setup: Setup): Answer {
  const { context } = prober;
  const { coefficients, count: cells } = setup.index.shapes;
  const cost = 1000 + (16 * coefficients.length) / Math.max(1, cells);
  const bytes = setup.fields.reduce((sum, { components }) => sum + 16 * components, 64);
  return async (xyz, checkpoint) => {
    const count = xyz.length / 3;
    const words = allocate('the results', Uint32Array, (SITE_BYTES / 4) * count);
    const columns = allocateColumns(setup, Float32Array, count);
    const size = Math.ceil(Math.min(count, context.submissionCost / cost, BATCH_BYTES / bytes));
    const resources = context.createResources();
    try {
      const batch = await context.guard(() => prober.createBatch(resources, size));
      const sources = [batch.sites, ...batch.values, ...batch.gradients];
      const readback = new Readback(context, resources);
      for (let first = 0; first < count; first += size) {
        await readback.submit((encoder) => {
          batch.load(rowsOf(xyz, count, first, first + size));
          recordPass(encoder, 'probe', batch.dispatches);
          return [words, ...columns].map((array, i) => ({
            source: sources[i],
            target: rowsOf(array, count, first, first + size),
          }));
        });
        await checkpoint(first / count);
      }
      await readback.finish();
    } finally {
      resources.destroy();
    }
    return toProbed(setup, unpackSites(words, setup.index.cells.dimension + 1), columns);
  };
}
