export type { Block, Model } from './model.js';
export type { Bounds, Vector3 } from './origin.js';
export type { PointSet, TriangleMesh } from './outputs.js';
