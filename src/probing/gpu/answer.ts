import { BernsteinError } from '../../base/errors.js';
import { allocate } from '../../base/memory.js';
import { SITE_BYTES, unpackSites } from '../../gpu/field-values.js';
import { recordPass } from '../../gpu/kernel.js';
import { Readback } from '../../gpu/readback.js';
import { allocateColumns, rowsOf, type Answer, type Places } from '../answers.js';
import type { Queries } from '../queries.js';
import type { Setup } from '../setup.js';
import type { Batch, GpuSearcher } from './searcher.js';

/** The most that one thread may spend in a submission, however few there are: it has one lane to spend it in. */
const MOST_ALLOWANCE = 2 ** 16;

/**
 * Searches until no query of the batch's one wave is unfinished. No one knows beforehand what a query will cost, so
 * each submission shares its budget among those that are left, and a thread that has spent its share stops.
 */
async function search(
  { context, firstStages }: GpuSearcher,
  { waves: [wave], counts }: Batch,
  count: number,
  readback: Readback,
  pause: () => Promise<void>,
): Promise<void> {
  const left = Uint32Array.of(count, 0);
  for (let round = 0; left[0] > 0; round++) {
    const { done } = await readback.submit((encoder) => {
      wave.allow(round, left[0], Math.min(MOST_ALLOWANCE, context.itemsPerSubmission(left[0])));
      encoder.clearBuffer(counts);
      const work = round === 0 ? [wave.start, ...wave.search.slice(0, firstStages)] : wave.search;
      recordPass(encoder, 'search', [...work, wave.tally]);
      return [{ source: counts, target: left }];
    });
    await done;
    if (left[1] > 0) {
      const cause = "this GPU's driver ends loops as long as cells of this degree need";
      throw new BernsteinError('limit-exceeded', `${cause}; use backend 'cpu'`);
    }
    await pause();
  }
}

/** True positions, and distances taken again from them, since f32 cannot hold a long one to the model's digits. */
function toPlaces({ plan }: Setup, { xyz, directions }: Queries, [rough, own, normals]: Float32Array[]): Places {
  const positions = allocate('the results', Float64Array, own.length);
  const distances = allocate('the results', Float64Array, rough.length);
  const offset = new Float64Array(3);
  for (let query = 0; query < distances.length; query++) {
    let along = 0;
    for (let axis = 0, at = 3 * query; axis < 3; axis++, at++) {
      positions[at] = plan.origin[axis] + own[at];
      offset[axis] = plan.origin[axis] - xyz[at] + own[at];
      if (directions) along += offset[axis] * directions[at];
    }
    const sign = rough[query] < 0 ? -1 : 1;
    distances[query] = directions ? Math.max(0, along) : sign * Math.hypot(offset[0], offset[1], offset[2]);
  }
  return { distances, positions, normals };
}

export function answerOnGpu(searcher: GpuSearcher, setup: Setup): Answer {
  const { context } = searcher;
  return async (queries, checkpoint) => {
    const { count } = queries;
    const words = allocate('the results', Uint32Array, (SITE_BYTES / 4) * count);
    const widths = setup.plan.kind === 'probe' ? [] : [1, 3, 3];
    const places = widths.map((width) => allocate('the results', Float32Array, width * count));
    const columns = allocateColumns(setup, Float32Array, count);
    const size = Math.min(count, searcher.batchSize);
    const resources = context.createResources();
    try {
      const batch = await context.guard(() => searcher.createBatch(resources, size));
      const sources = [batch.sites, ...batch.places, ...batch.values, ...batch.gradients];
      const [tallies, readback] = [new Readback(context, resources), new Readback(context, resources)];
      for (let first = 0; first < count; first += size) {
        const end = Math.min(count, first + size);
        batch.load(queries, first, end);
        await search(searcher, batch, end - first, tallies, () => checkpoint(first / count));
        await readback.submit((encoder) => {
          recordPass(encoder, 'answers', [batch.waves[0].publish, ...batch.fields]);
          const targets = [words, ...places, ...columns];
          return targets.map((array, i) => ({ source: sources[i], target: rowsOf(array, count, first, end) }));
        });
      }
      await readback.finish();
    } finally {
      resources.destroy();
    }
    const sites = unpackSites(words, setup.stride);
    return { sites, columns, places: places.length > 0 ? toPlaces(setup, queries, places) : undefined };
  };
}
