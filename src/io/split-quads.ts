import { mapValues } from '../base/records.js';
import { tensorToTriangles } from '../math/algebra/tensor.js';
import type { Patches } from '../math/patches.js';
import { shapeOf } from '../math/shapes/shape.js';
import type { Block, Model } from '../model/model.js';

/** A quad's corners at the vertices of its two halves. */
const HALVES = [0, 2, 3, 0, 3, 1];

function splitPatches(quads: Patches): Patches {
  const [p, q] = shapeOf(quads).degrees;
  return tensorToTriangles({ ...quads, degrees: [p, q] });
}

/** From each row of `width` ids, those in `columns`. */
function pick(ids: ArrayLike<number>, width: number, columns: readonly number[]): Uint32Array | Float64Array {
  const picked = new (ids instanceof Uint32Array ? Uint32Array : Float64Array)((ids.length / width) * columns.length);
  return picked.map((_, i) => ids[width * Math.floor(i / columns.length) + columns[i % columns.length]]);
}

function splitBlock({ geometry, fields, cellIds, vertexIds, groups }: Block): Block {
  const bothHalves = (quads: ArrayLike<number>): Uint32Array =>
    new Uint32Array(2 * quads.length).map((_, i) => 2 * quads[i >> 1] + (i & 1));
  return {
    geometry: splitPatches(geometry),
    fields: mapValues(fields, splitPatches),
    cellIds: pick(cellIds, 1, [0, 0]),
    ...(vertexIds && { vertexIds: pick(vertexIds, 4, HALVES) }),
    ...(groups && { groups: mapValues(groups, bothHalves) }),
  };
}

/** The model with each quad as two triangles of the sum of its degrees, exactly. Other blocks are shared. */
export function splitQuads(model: Model): Model {
  return {
    ...model,
    blocks: model.blocks.map((block) => (block.geometry.shape === 'quad' ? splitBlock(block) : block)),
  };
}
