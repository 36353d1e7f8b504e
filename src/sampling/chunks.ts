import { allocate } from '../base/memory.js';
import { byName } from '../model/fields.js';
import type { Sites } from '../model/outputs.js';
import { lookUp } from '../model/topology/blocks.js';
import type { Range, Setup } from './setup.js';
import type { SampleChunk } from './types.js';

const NUMBERS_A_CHUNK = 2 ** 20;

/** The points in a chunk of about 4 MB. */
export function chunkSizeOf({ fields, withNormals }: Setup): number {
  const numbers = fields.reduce((sum, { components }) => sum + components, withNormals ? 7 : 4);
  return Math.ceil(NUMBERS_A_CHUNK / numbers);
}

export function* splitRange({ seed, start, count }: Range, size: number): Generator<Range> {
  for (let done = 0; done < count; done += size)
    yield { seed, start: start + done, count: Math.min(size, count - done) };
}

export function allocateChunk({ origin, fields, withNormals }: Setup, { start, count }: Range): SampleChunk {
  const numbers = (each: number): Float32Array => allocate('the points', Float32Array, each * count);
  const values = fields.map(({ components }) => numbers(components));
  return {
    start,
    positions: numbers(3),
    ...(withNormals && { normals: numbers(3) }),
    fields: byName(fields, values),
    origin: [...origin],
  };
}

export function withLocations({ cellIds }: Setup, chunk: SampleChunk, sites: () => Sites): SampleChunk {
  if (!cellIds) return chunk;
  const { patchIds, points } = sites();
  return { ...chunk, patchIds, cellIds: lookUp(cellIds, patchIds), points: new Float32Array(points) };
}

/** The chunks of a range as one. */
export async function joinChunks(setup: Setup, range: Range, chunks: AsyncIterable<SampleChunk>): Promise<SampleChunk> {
  const sites = (): Sites => ({
    patchIds: new Uint32Array(range.count),
    points: new Float32Array(setup.stride * range.count),
  });
  const whole = withLocations(setup, allocateChunk(setup, range), sites);
  const arraysOf = ({
    positions,
    normals,
    patchIds,
    cellIds,
    points,
    fields,
  }: SampleChunk): (Float32Array | Float64Array | Uint32Array)[] =>
    [positions, normals, patchIds, cellIds, points, ...Object.values(fields)].filter((array) => array !== undefined);
  const targets = arraysOf(whole);
  for await (const chunk of chunks) {
    arraysOf(chunk).forEach((array, i) =>
      targets[i].set(array, ((chunk.start - range.start) * targets[i].length) / range.count),
    );
  }
  return whole;
}
