export { castRays, closestPoints, prepareClosestPoints, prepareRays } from './hits.js';
export { pointsInBox, pointsOnLine, pointsOnPlane } from './lattices.js';
export { prepareProbe, probe } from './probe.js';
export type * from './types.js';
