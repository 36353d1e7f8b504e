import { shapeOf } from '../math/shapes/shape.js';
import type { Block } from '../model/model.js';
import { areEqual } from './equal-numbers.js';

type Cells = Omit<Block, 'fields'>;

function haveSameCells(a: Cells, b: Cells): boolean {
  const [groups, others] = [Object.entries(a.groups ?? {}), Object.entries(b.groups ?? {})];
  return (
    shapeOf(a.geometry) === shapeOf(b.geometry) &&
    areEqual(a.geometry.coefficients, b.geometry.coefficients) &&
    areEqual(a.geometry.weights, b.geometry.weights) &&
    areEqual(a.cellIds, b.cellIds) &&
    areEqual(a.vertexIds, b.vertexIds) &&
    groups.length === others.length &&
    groups.every(([name, members], i) => name === others[i][0] && areEqual(members, others[i][1]))
  );
}

/** Blocks whose cells are as before get the earlier objects, so a caller can tell by identity that its index holds. */
export function keepUnchangedMesh(blocks: readonly Block[], before: readonly Cells[]): Block[] {
  return blocks.map((block, i) =>
    before[i] && haveSameCells(block, before[i]) ? { ...before[i], fields: block.fields } : block,
  );
}
