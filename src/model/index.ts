export type { Block, Model } from './model.js';
export type { Bounds, Vector3 } from './origin.js';
export type { Locations, PointSet, TriangleMesh } from './outputs.js';
export { measure, type Measure } from './measure.js';
export { pnTriangles, type PnTrianglesInput } from './pn-triangles.js';
export type { Orientation } from './topology/orientation.js';
export { warp, type WarpOptions } from './warp.js';
export { checkCells, type CellCheck } from './bounds/check-cells.js';
export { fieldRange, type FieldRange, type FieldRangeOptions } from './bounds/field-range.js';
