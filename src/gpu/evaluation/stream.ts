import type { Checkpoint } from '../../base/progress.js';
import { itemCountOf, type EvaluationRequest, type FloatArray, type Tile } from '../../math/request.js';
import type { GpuContext } from '../context.js';
import { recordPass } from '../kernel.js';
import { BATCH_BYTES, Readback, type Transfer } from '../readback.js';
import { Usage } from '../usage.js';
import { Pipeline, type Compiled, type PointBuffers } from './pipeline.js';
import { packPoints } from './points.js';

/** Takes a tile's results to their place in the outputs. */
function tileTransfers(
  { itemBytes }: Pipeline,
  tile: Tile,
  results: readonly GPUBuffer[],
  outputs: readonly FloatArray[],
): Transfer[] {
  return outputs.map((output, order) => {
    const size = itemBytes[order] / output.BYTES_PER_ELEMENT;
    const target = output.subarray(tile.firstItem * size, (tile.firstItem + tile.items) * size);
    return { source: results[order], target };
  });
}

/** Evaluates a tile at a time into `outputs`, so that the device holds only the table. Returns the points' reach. */
export async function streamEvaluation(
  context: GpuContext,
  compiled: Compiled,
  request: EvaluationRequest,
  outputs: FloatArray[],
  checkpoint: Checkpoint,
): Promise<number> {
  const resources = context.createResources();
  try {
    const pipeline = await context.guard(() => new Pipeline(context, resources, request, compiled));
    const upload = pipeline.upload(request.patches);
    while (!(await context.guard(() => upload.next().done))) await checkpoint(0);
    const tiles = pipeline.tiles(Math.min(BATCH_BYTES, context.maxBindingBytes));
    const mostItems = tiles.reduce((most, { items }) => Math.max(most, items), 0);
    const results = await context.guard(() =>
      pipeline.itemBytes.map((bytes) => resources.create('results', mostItems * bytes, Usage.STORAGE | Usage.COPY_SRC)),
    );
    const readback = new Readback(context, resources);
    let uploaded: (PointBuffers & { firstPoint: number }) | undefined;
    let [reach, done] = [1, 0];
    for (const tile of tiles) {
      await readback.submit((encoder) => {
        if (uploaded?.firstPoint !== tile.firstPoint) {
          const packed = packPoints(request, pipeline.variant, tile);
          const points = resources.refill('the points', uploaded?.points, packed.points);
          const ids = resources.refill('the ids', uploaded?.ids, packed.ids);
          uploaded = { ...packed, points, ids, firstPoint: tile.firstPoint };
          reach = Math.max(reach, packed.reach);
        }
        recordPass(encoder, 'evaluate', pipeline.dispatches(tile, uploaded, results, 0));
        return tileTransfers(pipeline, tile, results, outputs);
      });
      await checkpoint(done / itemCountOf(request));
      done += tile.items;
    }
    await readback.finish();
    return reach;
  } finally {
    resources.destroy();
  }
}
