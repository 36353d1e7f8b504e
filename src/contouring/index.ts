export { contour, slice } from './contour.js';
export type { ContourOptions, LevelSet, LevelSetOptions, SliceOptions } from './types.js';
