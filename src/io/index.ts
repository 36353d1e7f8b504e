export type { FileContent } from './input.js';
