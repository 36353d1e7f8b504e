export { prepareTessellation } from './job.js';
export { tessellate } from './tessellate.js';
export type * from './types.js';
