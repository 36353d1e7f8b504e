export * from './math/index.js';
export * from './model/index.js';
export * from './evaluator/index.js';
export * from './tessellation/index.js';
export * from './sampling/index.js';
export * from './probing/index.js';
export * from './contouring/index.js';
