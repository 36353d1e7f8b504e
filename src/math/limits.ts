import { checkInteger } from '../base/checks.js';

export const MAX_DIMENSION = 8;

/** The highest degree, by dimension. Dimension 0 is a point, which has one coefficient at any degree. */
const MAX_DEGREE = [64, 64, 32, 20, 20, 16, 12, 10, 10];

export function maxDegree(dimension: number): number {
  return MAX_DEGREE[dimension];
}

export function checkDegree(name: string, dimension: number, degree: unknown): number {
  return checkInteger(`${name} (dimension ${dimension})`, degree, 0, maxDegree(dimension));
}
