export { pointsInBox, pointsOnLine, pointsOnPlane } from './lattices.js';
export { prepareProbe, probe } from './probe.js';
export type * from './types.js';
