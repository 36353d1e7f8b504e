import { checkObject, countItems } from '../base/checks.js';
import { invalidArgument } from '../base/errors.js';
import { checkPatches, checkSameCell, checkSameShape, copyPatches, type Patches } from '../math/patches.js';
import { shapeOf } from '../math/shapes/shape.js';

/** Cells of one shape and degree. */
export interface Block {
  /** 3 components; vertices in the order of the file. */
  geometry: Patches;
  /** Gmsh's element tag or VTK's cell index. Both halves of a quad share one. */
  cellIds: ArrayLike<number>;
  /** One patch a cell, of any degree. */
  fields: Record<string, Patches>;
  /** [cell][corner]: the file's node numbers, where the format has them. A pyramid has its apex at four corners. */
  vertexIds?: ArrayLike<number>;
  /** Named sets of cells, such as Gmsh's physical groups: the positions in this block of each set's cells. */
  groups?: Record<string, ArrayLike<number>>;
}

export interface Model {
  blocks: Block[];
  /** What a reader skipped or assumed. */
  warnings: string[];
  /** The times of all the steps in the file, of which this model is one. Absent if it has none. */
  times?: number[];
}

function checkBlock(name: string, block: Block): void {
  checkObject(name, block);
  const { geometry, cellIds, fields, vertexIds } = block;
  checkPatches(`${name}.geometry`, geometry);
  const { count, dimension, components } = geometry;
  if (components !== 3) throw invalidArgument(`${name}.geometry.components`, '3', components);
  if (dimension > 3) throw invalidArgument(`${name}.geometry.dimension`, '1, 2 or 3', dimension);
  const checkLength = (key: string, ids: ArrayLike<number>, length: number): void => {
    const given = countItems(`${name}.${key}`, ids, 1, 'a number');
    if (given !== length) throw invalidArgument(`${name}.${key}`, `${length} numbers`, given);
  };
  checkLength('cellIds', cellIds, count);
  if (vertexIds !== undefined) checkLength('vertexIds', vertexIds, count * shapeOf(geometry).corners.length);
  checkObject(`${name}.fields`, fields);
  for (const [key, field] of Object.entries(fields)) {
    const fieldName = `${name}.fields[${JSON.stringify(key)}]`;
    checkPatches(fieldName, field);
    if (field.dimension !== dimension) throw invalidArgument(`${fieldName}.dimension`, `${dimension}`, field.dimension);
    checkSameCell(fieldName, field, geometry);
    if (field.count !== count) throw invalidArgument(`${fieldName}.count`, `${count}, one patch a cell`, field.count);
  }
}

/** Planar patches are put in the plane z = 0. */
function inSpace(patches: Patches): Patches {
  if (patches.components !== 2) return patches;
  const coefficients = new Float64Array((patches.coefficients.length / 2) * 3);
  patches.coefficients.forEach((value, i) => (coefficients[i + Math.floor(i / 2)] = value));
  return { ...patches, components: 3, coefficients };
}

/** Checks what a job was given. Bare Patches become one block whose cell ids count from 0. */
export function toModel(input: Model | Patches): Model {
  checkObject('model', input);
  if ('blocks' in input) {
    if (!Array.isArray(input.blocks)) throw invalidArgument('model.blocks', 'an array', input.blocks);
    input.blocks.forEach((block, i) => checkBlock(`model.blocks[${i}]`, block));
    return input;
  }
  checkPatches('patches', input);
  const { components, dimension, count } = input;
  if (components !== 2 && components !== 3) throw invalidArgument('patches.components', '2 or 3', components);
  if (dimension > 3) throw invalidArgument('patches.dimension', '1, 2 or 3', dimension);
  const cellIds = Uint32Array.from({ length: count }, (_, cell) => cell);
  return { blocks: [{ geometry: inSpace(input), cellIds, fields: {} }], warnings: [] };
}

/** For a prepared job, which outlives the call that made it. */
export function copyModel({ blocks }: Model): Model {
  const copyBlock = (block: Block): Block => ({
    ...block,
    geometry: copyPatches(block.geometry),
    fields: Object.fromEntries(Object.entries(block.fields).map(([name, field]) => [name, copyPatches(field)])),
  });
  return { blocks: blocks.map(copyBlock), warnings: [] };
}

/** Checks a model that is to take the place of `before`. */
export function checkSameModelShape(name: string, { blocks }: Model, before: Model): void {
  if (blocks.length !== before.blocks.length)
    throw invalidArgument(name, `${before.blocks.length} blocks, as before`, blocks.length);
  before.blocks.forEach(({ geometry, fields }, i) => {
    checkSameShape(`${name}: blocks[${i}].geometry`, blocks[i].geometry, geometry);
    for (const key of Object.keys(fields))
      checkSameShape(`${name}: blocks[${i}].fields[${JSON.stringify(key)}]`, blocks[i].fields[key], fields[key]);
  });
}
