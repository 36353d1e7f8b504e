export type { FileContent } from './input.js';
export { openModel, type OpenModelOptions } from './open-model.js';
export { readModel, type ReadModelOptions } from './read-model.js';
export { splitQuads } from './split-quads.js';
export { readPoints, type QueryPoints } from './table/read-points.js';
export { writeMesh, type MeshFormat } from './write/mesh.js';
export { writeModel, type ModelFormat } from './write/model.js';
export { writePoints, type PointFormat, type WritePointsOptions } from './write/points.js';
export type { WriteOptions } from './write/warnings.js';
