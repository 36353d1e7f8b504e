import { largestSize } from '../base/checks.js';
import { BernsteinError } from '../base/errors.js';
import { layoutOf, wrapPatches, type Patches } from '../math/patches.js';
import { shapeOf } from '../math/shapes/shape.js';
import { chooseFields } from '../model/fields.js';
import type { Model } from '../model/model.js';
import { blockNumbers, numberBlocks } from '../model/topology/blocks.js';
import { listCells, shapesOf, type CellList } from '../model/topology/cells.js';
import { withPatch, type Chart } from '../model/topology/charts.js';
import { DerivativeBounds, UU, UV, VV } from './derivatives.js';
import { writeNeeds } from './needs.js';
import { Flag, type Topology } from './topology.js';

/** Three components of a field, or the geometry, and how far they may be from their linear interpolation. */
export interface Bound {
  /** On the cells of each batch. */
  patches: Patches[];
  tolerance: number;
}

/** Three of a field's components from `first` on, padded with zeros. A block that lacks it has a zero of degree 0. */
function threeComponents(geometry: Patches, field: Patches | undefined, first: number): Patches {
  const shape = field ? shapeOf(field) : shapeOf(geometry).withDegrees(0);
  const coefficients = new Float64Array(3 * shape.size * geometry.count);
  for (let c = 0; field && c < Math.min(3, field.components - first); c++) {
    for (let i = 0; i < shape.size * geometry.count; i++)
      coefficients[3 * i + c] = field.coefficients[i * field.components + first + c];
  }
  return wrapPatches(layoutOf(shape, 3), coefficients, field?.weights);
}

/** What a model of the same cells, at any degrees, has on a list of them. */
function onCells(model: Model, { patchIds, chartIds, charts }: CellList): Patches {
  const blocks = blockNumbers(numberBlocks(model));
  const known = model.blocks.map((): Chart[] => []);
  const cells = Array.from(patchIds, (patchId, cell) => {
    const [block, id] = [blocks[patchId], chartIds[cell]];
    return { patchId, chart: (known[block][id] ??= withPatch(charts[id], shapeOf(model.blocks[block].geometry))) };
  });
  return shapesOf(model, listCells(cells), [0, 0, 0]);
}

/** Checks `fieldTolerance`. `rounding` is the share of a field's size by which its values in the mesh may be off. */
export function toFieldBounds(
  model: Model,
  { batches }: Topology,
  tolerances: Readonly<Record<string, number>>,
  rounding: number,
): Bound[] {
  const lists = batches.map(({ cells }) => cells);
  return Object.entries(tolerances).flatMap(([name, given]) => {
    const [{ components, parts }] = chooseFields(model, lists, [name], 'fieldTolerance');
    const noise = rounding * largestSize(parts.map(({ patches }) => largestSize(patches?.coefficients ?? [])));
    if (given < 2 * noise) {
      const problem = `f32 values of this field can keep ${(2 * noise).toPrecision(2)}, got ${given}`;
      throw new BernsteinError('out-of-range', `fieldTolerance[${JSON.stringify(name)}]: ${problem}`);
    }
    const count = Math.ceil(components / 3);
    return Array.from({ length: count }, (_, third) => {
      const blocks = model.blocks.map((block) => {
        const field = Object.hasOwn(block.fields, name) ? block.fields[name] : undefined;
        return { ...block, geometry: threeComponents(block.geometry, field, 3 * third) };
      });
      const patches = lists.map((cells) => onCells({ ...model, blocks }, cells));
      return { patches, tolerance: (given - noise) / Math.sqrt(count) };
    });
  });
}

/** [cell][2]: the inner rates at which a pattern keeps all the bounds; at least 1, and not yet whole. */
export function findFieldNeeds({ batches, flags }: Topology, bounds: readonly Bound[]): Float64Array {
  const needs = new Float64Array(2 * flags.length).fill(1);
  const own = new Float64Array(2);
  for (const { patches, tolerance } of bounds) {
    batches.forEach(({ firstCell }, batch) => {
      const derivatives = new DerivativeBounds(patches[batch]);
      for (let i = 0, cell = firstCell; i < patches[batch].count; i++, cell++) {
        const sizes = derivatives.of(i);
        const scale = 1 / (8 * tolerance);
        writeNeeds(scale * sizes[UU], scale * sizes[UV], scale * sizes[VV], Boolean(flags[cell] & Flag.QUAD), own, 0);
        for (let v = 0; v < 2; v++) needs[2 * cell + v] = Math.max(needs[2 * cell + v], own[v]);
      }
    });
  }
  return needs;
}
