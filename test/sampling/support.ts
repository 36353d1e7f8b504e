import { sample } from 'bernstein-gpu';
import { triples } from '../support/shapes.js';

export async function positionsOf(evaluator, model, options) {
  const parts = [];
  for await (const chunk of sample(evaluator, model, options)) parts.push(Array.from(chunk.positions));
  return parts.flat();
}

/** `toCube` takes a point to coordinates that are uniform in [0, 1), or to nothing. There are 64 bins. */
export function chiSquare(positions, toCube) {
  const counts = Array(64).fill(0);
  for (const cube of triples(positions).map(toCube).filter(Boolean)) {
    const side = Math.round(64 ** (1 / cube.length));
    counts[cube.reduce((bin, x) => bin * side + Math.max(0, Math.min(side - 1, Math.floor(x * side))), 0)]++;
  }
  const mean = counts.reduce((a, b) => a + b) / 64;
  return counts.reduce((sum, count) => sum + (count - mean) ** 2 / mean, 0);
}

/** With 63 degrees of freedom, one draw in a thousand lies beyond either end. */
export const [TOO_EVEN, TOO_UNEVEN] = [33.9, 103.4];
