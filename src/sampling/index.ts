export { reduceField } from './reduce.js';
export { prepareSampling, sample } from './sample.js';
export type * from './types.js';
