import { SITE_BYTES, unpackSites } from '../../gpu/field-values.js';
import { readBack, type Transfer } from '../../gpu/readback.js';
import { memberWord } from '../../gpu/shader.js';
import { lookUp } from '../../model/cells.js';
import { byName } from '../../model/fields.js';
import type { Subject } from '../subject.js';
import { coarseningAt } from '../rates.js';
import { Seams } from '../seams.js';
import type { Tessellation, TessellationStatus } from '../types.js';
import type { Frames } from './frames.js';
import { structs } from './kernels.js';

export async function readStatus({ context, scratch }: Frames): Promise<TessellationStatus> {
  const [state, claims] = [new Uint32Array(structs.State.size / 4), new Uint32Array(1)];
  await readBack(context, [
    { source: scratch.state, target: state },
    { source: scratch.claims, target: claims },
  ]);
  const [vertices, triangles] = state.subarray(memberWord(structs.State, 'totals'));
  return {
    vertices,
    triangles,
    coarsening: coarseningAt(state[memberWord(structs.State, 'step')]),
    capped: claims[0] === 1,
  };
}

function withoutEmptyTriangles(indices: Uint32Array): Uint32Array {
  let length = 0;
  for (let at = 0; at < indices.length; at += 3) {
    if (indices[at] === indices[at + 1]) continue;
    for (let corner = 0; corner < 3; corner++) indices[length++] = indices[at + corner];
  }
  return length < indices.length ? indices.slice(0, length) : indices;
}

/** Makes a frame and reads it. Nothing else may be submitted on these frames meanwhile. */
export async function readMesh(frames: Frames, { topology, fields, stride }: Subject): Promise<Tessellation> {
  const { context, buffers, scratch } = frames;
  await context.submit((encoder) => frames.encode(encoder));
  const { vertices, triangles, ...shortfall } = await readStatus(frames);
  const transfers: Transfer[] = [];
  const fetch = <Values extends ArrayBufferView>(source: GPUBuffer, target: Values): Values => (
    transfers.push({ source, target }),
    target
  );
  const positions = fetch(buffers.positions, new Float32Array(3 * vertices));
  const normals = fetch(buffers.normals, new Float32Array(3 * vertices));
  const sites = fetch(buffers.sites, new Uint32Array((SITE_BYTES / 4) * vertices));
  const indices = fetch(buffers.indices, new Uint32Array(3 * triangles));
  const values = fields.map(({ name, components }) =>
    fetch(buffers.fields[name], new Float32Array(components * vertices)),
  );
  const cutWords = structs.Cut.size / 4;
  const cuts = fetch(scratch.cuts, new Uint32Array(cutWords * topology.flags.length));
  await readBack(context, transfers);
  const firstRate = memberWord(structs.Cut, 'rates');
  const rates = new Uint32Array(4 * topology.flags.length).map(
    (_, i) => cuts[(i >>> 2) * cutWords + firstRate + (i & 3)],
  );
  const locations = unpackSites(sites, stride);
  return {
    positions,
    normals,
    indices: withoutEmptyTriangles(indices),
    fields: byName(fields, values),
    origin: [...topology.origin],
    ...new Seams(topology, rates).polylines(),
    ...locations,
    cellIds: lookUp(topology.cellIds, locations.patchIds),
    ...shortfall,
  };
}
