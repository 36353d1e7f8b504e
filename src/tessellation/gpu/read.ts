import { SITE_BYTES, unpackSites } from '../../gpu/field-values.js';
import { readBack, type Transfer } from '../../gpu/readback.js';
import { memberWord } from '../../gpu/shader.js';
import { byName } from '../../model/fields.js';
import { lookUp } from '../../model/topology/blocks.js';
import { countsOf, type Rates } from '../cut.js';
import type { Subject } from '../subject.js';
import { coarseningAt } from '../rates.js';
import { Seams } from '../seams.js';
import type { Tessellation, TessellationStatus } from '../types.js';
import type { Frames } from './frames.js';
import { structs } from './kernels.js';

export async function readStatus({ context, scratch }: Frames): Promise<TessellationStatus> {
  const [state, claims] = [new Uint32Array(memberWord(structs.State, 'runs')), new Uint32Array(1)];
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
  const [sides, inner] = ['rates', 'inner'].map((name) => memberWord(structs.Cut, name));
  const [rates, firstVertices] = [new Uint32Array(topology.edges.length), new Uint32Array(topology.flags.length + 1)];
  topology.flags.forEach((flags, cell) => {
    const at = cell * cutWords;
    const side = (s: number): number => (rates[4 * cell + s] = cuts[at + sides + s]);
    const own: Rates = [side(0), side(1), side(2), side(3), cuts[at + inner], cuts[at + inner + 1]];
    firstVertices[cell + 1] = firstVertices[cell] + (own[0] > 0 ? countsOf(own, flags).vertices : 0);
  });
  const locations = unpackSites(sites, stride);
  return {
    positions,
    normals,
    indices: withoutEmptyTriangles(indices),
    fields: byName(fields, values),
    origin: [...topology.origin],
    ...new Seams(topology, rates, firstVertices).polylines(),
    ...locations,
    cellIds: lookUp(topology.cellIds, locations.patchIds),
    ...shortfall,
  };
}
