import { checkChoice, checkInteger, countItems } from '../../base/checks.js';
import { invalidArgument } from '../../base/errors.js';
import { checkDegree, MAX_DIMENSION, maxDegree } from '../limits.js';
import { factorCount, product, SHAPE_NAMES, simplex, type Shape, type ShapeTag } from './shape.js';

/** Beside `dimension`, a lone `degrees` or a `shape` that is none of ours is the caller's own property. */
function namesSimplex({ dimension, shape, degrees }: Partial<ShapeTag>): boolean {
  if (shape === undefined) return dimension !== undefined || degrees === undefined;
  return dimension !== undefined && degrees === undefined && !SHAPE_NAMES.includes(shape);
}

/**
 * The shape that a caller names: by `shape` and `degrees`, or for a simplex by `dimension` and `degree`. Each degree has
 * the limit of the simplex of the same dimension. `prefix` goes before each field's name in a message.
 */
export function checkShape(prefix: string, input: Partial<ShapeTag>): Shape {
  if (namesSimplex(input)) {
    const dimension = checkInteger(`${prefix}dimension`, input.dimension, 1, MAX_DIMENSION);
    return simplex(dimension, checkDegree(`${prefix}degree`, dimension, input.degree));
  }
  const name = checkChoice(`${prefix}shape`, input.shape, SHAPE_NAMES);
  const count = factorCount(name);
  const given = countItems(`${prefix}degrees`, input.degrees, 1, 'a number');
  if (given !== count) throw invalidArgument(`${prefix}degrees`, `${count} degrees for a ${name}`, given);
  const { dimension } = product(name, new Array(count).fill(1));
  const degrees = Array.from(input.degrees ?? [], (degree, f) =>
    checkInteger(`${prefix}degrees[${f}] (${name})`, degree, 0, maxDegree(dimension)),
  );
  return product(name, degrees);
}
