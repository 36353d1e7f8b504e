import { lagrangeValues } from '../math/algebra/interpolation.js';
import { wrapPatches } from '../math/patches.js';
import { shapeOf } from '../math/shapes/shape.js';
import { checkCells } from '../model/bounds/check-cells.js';
import { fieldRange } from '../model/bounds/field-range.js';
import { measure, type Measure } from '../model/measure.js';
import type { Block, Model } from '../model/model.js';
import { controlBounds, type Bounds } from '../model/origin.js';
import { groupNames } from './groups.js';
import { showProgress } from './terminal.js';

interface BlockSummary {
  shape: string;
  dimension: number;
  degree: number;
  /** By direction, where the shape is not a simplex. */
  degrees?: readonly number[];
  rational: boolean;
  cells: number;
  patches: number;
  fields: string[];
  groups: string[];
}

interface FieldSummary {
  name: string;
  components: number;
  /** By component. They enclose every value in every cell. */
  min: number[];
  max: number[];
}

/** What `info --json` prints. */
export interface Summary {
  blocks: BlockSummary[];
  fields: FieldSummary[];
  groups: string[];
  times: readonly number[];
  /** Of the nodes; and of the control points, which hold the whole shape. */
  bounds: Bounds | null;
  controlBounds: Bounds | null;
  measure: Measure;
  /** Cell ids. */
  tangled: number[];
  undecided: number[];
  warnings: string[];
}

function summariseBlock({ geometry, cellIds, fields, groups = {} }: Block): BlockSummary {
  const { dimension, degree, degrees, weights, count } = geometry;
  return {
    shape: shapeOf(geometry).name,
    dimension,
    degree,
    degrees,
    rational: weights !== undefined,
    cells: new Set(Array.from(cellIds)).size,
    patches: count,
    fields: Object.keys(fields),
    groups: Object.keys(groups),
  };
}

/** A name that has other numbers of components in other blocks is listed once for each. */
function summariseFields({ blocks }: Model): FieldSummary[] {
  const names = new Set(blocks.flatMap(({ fields }) => Object.keys(fields)));
  return [...names].flatMap((name) => {
    const owners = blocks.filter(({ geometry, fields }) => geometry.count > 0 && Object.hasOwn(fields, name));
    return Array.from(new Set(owners.map(({ fields }) => fields[name].components)), (components) => {
      const part = { blocks: owners.filter(({ fields }) => fields[name].components === components), warnings: [] };
      const { min, max } = fieldRange(part, name, { onProgress: showProgress });
      return { name, components, min, max };
    });
  });
}

export function summarise(model: Model): Summary {
  const geometries = model.blocks.map(({ geometry }) => geometry);
  const { tangled, undecided } = checkCells(model, { onProgress: showProgress });
  return {
    blocks: model.blocks.map(summariseBlock),
    fields: summariseFields(model),
    groups: groupNames(model),
    times: model.times ?? [],
    bounds: controlBounds(geometries.map((geometry) => wrapPatches(geometry, lagrangeValues(geometry)))) ?? null,
    controlBounds: controlBounds(geometries) ?? null,
    measure: measure(model),
    tangled,
    undecided,
    warnings: model.warnings,
  };
}
