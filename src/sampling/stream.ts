import { SITE_BYTES, unpackSites } from '../gpu/field-values.js';
import { recordPass } from '../gpu/kernel.js';
import { Readback } from '../gpu/readback.js';
import type { Checkpoint } from '../base/progress.js';
import { allocateChunk, chunkSizeOf, splitRange, withLocations } from './chunks.js';
import { CpuSampler } from './cpu-sampler.js';
import type { GpuSampler } from './gpu-sampler.js';
import type { Range, Setup } from './setup.js';
import type { SampleChunk } from './types.js';

/** While the caller works on a chunk, the device makes the next two and no more. */
const CHUNKS_AHEAD = 2;

async function* fromGpu(sampler: GpuSampler, range: Range): AsyncGenerator<SampleChunk> {
  const { context, setup } = sampler;
  const size = Math.min(sampler.mostPoints, range.count);
  const resources = context.createResources();
  try {
    const batch = await context.guard(() => sampler.createBatch(resources, size));
    const readback = new Readback(context, resources);
    const ahead: (() => Promise<SampleChunk>)[] = [];
    for (const part of splitRange(range, size)) {
      const chunk = allocateChunk(setup, part);
      const sites = new Uint32Array(setup.cellIds ? (SITE_BYTES / 4) * part.count : 0);
      const { done } = await readback.submit((encoder) => {
        batch.select(part);
        recordPass(encoder, 'sample', batch.dispatches);
        return [
          { source: batch.positions, target: chunk.positions },
          ...(batch.normals && chunk.normals ? [{ source: batch.normals, target: chunk.normals }] : []),
          { source: batch.sites, target: sites },
          ...setup.fields.map(({ name }, i) => ({ source: batch.values[i], target: chunk.fields[name] })),
        ];
      });
      ahead.push(() => done.then(() => withLocations(setup, chunk, () => unpackSites(sites, setup.stride))));
      for (const finish of ahead.splice(0, ahead.length - CHUNKS_AHEAD)) yield finish();
    }
    for (const finish of ahead) yield finish();
  } finally {
    resources.destroy();
  }
}

function* fromCpu(sampler: CpuSampler, setup: Setup, range: Range): Generator<SampleChunk> {
  for (const part of splitRange(range, chunkSizeOf(setup))) yield sampler.chunk(part);
}

export async function* streamChunks(
  sampler: CpuSampler | GpuSampler,
  setup: Setup,
  range: Range,
  checkpoint: Checkpoint,
): AsyncGenerator<SampleChunk> {
  for await (const chunk of sampler instanceof CpuSampler ? fromCpu(sampler, setup, range) : fromGpu(sampler, range)) {
    await checkpoint((chunk.start - range.start + chunk.positions.length / 3) / range.count);
    yield chunk;
  }
}
