import { lagrangeValues } from '../math/algebra/interpolation.js';
import { wrapPatches } from '../math/patches.js';
import { shapeOf } from '../math/shapes/shape.js';
import { measure, type Measure } from '../model/measure.js';
import type { Block, Model } from '../model/model.js';
import { controlBounds, type Bounds } from '../model/origin.js';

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

/** What `info --json` prints. */
export interface Summary {
  blocks: BlockSummary[];
  fields: { name: string; components: number }[];
  times: readonly number[];
  /** Of the nodes; and of the control points, which hold the whole shape. */
  bounds: Bounds | null;
  controlBounds: Bounds | null;
  measure: Measure;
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

export function summarise(model: Model): Summary {
  const geometries = model.blocks.map(({ geometry }) => geometry);
  const fields = new Map(model.blocks.flatMap((block) => Object.entries(block.fields)));
  return {
    blocks: model.blocks.map(summariseBlock),
    fields: Array.from(fields, ([name, { components }]) => ({ name, components })),
    times: [],
    bounds: controlBounds(geometries.map((geometry) => wrapPatches(geometry, lagrangeValues(geometry)))) ?? null,
    controlBounds: controlBounds(geometries) ?? null,
    measure: measure(model),
    warnings: model.warnings,
  };
}
