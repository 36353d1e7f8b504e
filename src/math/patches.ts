import { checkChoice, checkFinite, checkInteger, checkObject, countItems } from '../base/checks.js';
import { BernsteinError, invalidArgument } from '../base/errors.js';
import { applyInTurn, FORMS, mapsFromForm, mapsToForm, type Form } from './forms.js';
import { checkShape } from './shapes/check.js';
import { shapeOf, type Shape, type ShapeName, type ShapeTag } from './shapes/shape.js';

/** A batch of polynomial or rational patches of one shape and degree. */
export interface Patches {
  /** 1 for curves, 2 for triangles and quads, 3 for solids, and up to 8 for simplices. */
  readonly dimension: number;
  /** Where there are `degrees`, the highest of them. */
  readonly degree: number;
  /** Absent on simplices. */
  readonly shape?: ShapeName;
  /** Present with `shape`: one for each direction, and for a prism one for its triangle and one for its height. */
  readonly degrees?: readonly number[];
  /** The numbers in each coefficient: 1 for a scalar field, 3 for xyz. */
  readonly components: number;
  readonly count: number;
  /** Bernstein form, [patch][coefficient][component], not multiplied by the weights. */
  readonly coefficients: Float64Array;
  /** [patch][coefficient], all positive. Present on rational patches only. */
  readonly weights?: Float64Array;
}

export interface PatchesInput {
  dimension: number;
  degree: number;
  components: number;
  /** [patch][coefficient][component], with multi-indices in descending lexicographic order. */
  coefficients: ArrayLike<number>;
  weights?: ArrayLike<number>;
  /** The form of `coefficients`; 'bernstein' by default. Rational patches take no other. */
  form?: Form;
}

export interface ShapedPatchesInput extends Omit<PatchesInput, 'dimension' | 'degree'> {
  shape: ShapeName;
  /** The last one's index runs fastest in `coefficients`. */
  degrees: readonly number[];
}

export type PatchLayout = ShapeTag & Pick<Patches, 'components'>;

export function layoutOf(shape: Shape, components: number): PatchLayout {
  return { ...shape.tag, components };
}

/** Checks everything. `prefix` goes before each field's name in a message. */
function checkInput(
  prefix: string,
  input: PatchesInput | ShapedPatchesInput,
): { shape: Shape; count: number; bound: number } {
  const shape = checkShape(prefix, input);
  const components = checkInteger(`${prefix}components`, input.components, 1);
  const item = `a ${shape.product ? shape : 'patch'} has ${shape.size} coefficients of ${components} components`;
  const count = countItems(`${prefix}coefficients`, input.coefficients, shape.size * components, item);
  const bound = checkFinite(`${prefix}coefficients`, input.coefficients);
  if (input.weights !== undefined) checkWeights(`${prefix}weights`, input.weights, count * shape.size);
  return { shape, count, bound };
}

export function checkWeights(name: string, weights: ArrayLike<number>, length: number): void {
  if (countItems(name, weights, 1, 'a number') !== length) {
    throw invalidArgument(name, `${length} numbers, one for each coefficient`, weights.length);
  }
  for (let i = 0; i < length; i++) {
    if (!(Number.isFinite(weights[i]) && weights[i] > 0)) {
      throw invalidArgument(`${name}[${i}]`, 'a finite, positive weight', weights[i]);
    }
  }
}

/** Checks Patches that arrive at a public function: their arrays may have changed since they were made. */
export function checkPatches(name: string, patches: unknown): asserts patches is Patches {
  checkAndBound(name, patches);
}

/** `checkPatches`, which finds a bound on the coefficients' sizes on its way. */
export function checkAndBound(name: string, patches: unknown): number {
  const candidate = patches as Patches | undefined;
  if (!(candidate?.coefficients instanceof Float64Array) || typeof candidate.count !== 'number') {
    throw invalidArgument(name, 'Patches, as createPatches returns', patches);
  }
  const { shape, count, bound } = checkInput(`${name}.`, candidate);
  if (candidate.dimension !== shape.dimension)
    throw invalidArgument(`${name}.dimension`, String(shape.dimension), candidate.dimension);
  if (candidate.degree !== shape.degree)
    throw invalidArgument(`${name}.degree`, String(shape.degree), candidate.degree);
  if (candidate.count !== count) throw invalidArgument(`${name}.count`, String(count), candidate.count);
  return bound;
}

/** Checks Patches that are to take the place of `before`. */
export function checkSameShape(name: string, patches: unknown, before: Patches): asserts patches is Patches {
  checkPatches(name, patches);
  for (const key of ['dimension', 'degree', 'components', 'count'] as const) {
    if (patches[key] !== before[key])
      throw invalidArgument(`${name}: ${key}`, `${before[key]}, as before`, patches[key]);
  }
  if (shapeOf(patches) !== shapeOf(before)) {
    throw invalidArgument(`${name}: shape`, `a ${shapeOf(before)}, as before`, String(shapeOf(patches)));
  }
  if (!patches.weights !== !before.weights) {
    throw invalidArgument(
      `${name}: weights`,
      before.weights ? 'weights, as before' : 'none, as before',
      patches.weights,
    );
  }
}

export function copyPatches(patches: Patches): Patches {
  return wrapPatches(patches, patches.coefficients.slice(), patches.weights?.slice());
}

/** Patches around arrays that the library has just made: no copy and no check. */
export function wrapPatches(layout: PatchLayout, coefficients: Float64Array, weights?: Float64Array): Patches {
  const { components } = layout;
  const { tag, size } = shapeOf(layout);
  const count = coefficients.length / (size * components);
  return { ...tag, components, count, coefficients, ...(weights && { weights }) };
}

function checkForm(form: unknown, weights: unknown): Form {
  const checked = checkChoice('form', form, FORMS);
  if (checked !== 'bernstein' && weights !== undefined) {
    throw new BernsteinError(
      'unsupported',
      `form: patches with weights have the 'bernstein' form only, got '${checked}'`,
    );
  }
  return checked;
}

/** Checks the input and copies it into a batch of patches. */
export function createPatches(input: PatchesInput | ShapedPatchesInput): Patches {
  checkObject('createPatches', input);
  const { shape } = checkInput('', input);
  const maps = mapsFromForm(shape, checkForm(input.form ?? 'bernstein', input.weights));
  const coefficients = applyInTurn(maps, new Float64Array(input.coefficients), input.components);
  return wrapPatches(layoutOf(shape, input.components), coefficients, input.weights && new Float64Array(input.weights));
}

/** A new array with the coefficients in another form, laid out as `patches.coefficients` is. */
export function coefficientsIn(patches: Patches, form: Form): Float64Array {
  checkPatches('patches', patches);
  const maps = mapsToForm(shapeOf(patches), checkForm(form, patches.weights));
  const converted = applyInTurn(maps, patches.coefficients.slice(), patches.components);
  if (!converted.every(Number.isFinite)) {
    throw new BernsteinError('out-of-range', `patches: the coefficients overflow f64 in the '${form}' form`);
  }
  return converted;
}

/** Patches `first` up to `end`, sharing the arrays. */
export function slicePatches(patches: Patches, first: number, end: number): Patches {
  const { size } = shapeOf(patches);
  const stride = size * patches.components;
  const coefficients = patches.coefficients.subarray(first * stride, end * stride);
  return wrapPatches(patches, coefficients, patches.weights?.subarray(first * size, end * size));
}

/** A copy of the patches with these numbers. */
export function pickPatches(patches: Patches, numbers: readonly number[]): Patches {
  const pick = (values: Float64Array): Float64Array => {
    const stride = values.length / patches.count;
    const picked = new Float64Array(numbers.length * stride);
    numbers.forEach((patch, at) => {
      for (let i = 0; i < stride; i++) picked[at * stride + i] = values[patch * stride + i];
    });
    return picked;
  };
  return wrapPatches(patches, pick(patches.coefficients), patches.weights && pick(patches.weights));
}

/** A geometry gives each of `patches` a shape, in a space of at least their dimension. */
export function checkGeometry(geometry: Patches, patches: Patches, maxComponents?: number): void {
  const { dimension, count } = patches;
  checkPatches('geometry', geometry);
  if (geometry.dimension !== dimension) throw invalidArgument('geometry.dimension', `${dimension}`, geometry.dimension);
  checkSameCell('geometry', geometry, patches);
  if (geometry.count !== count) throw invalidArgument('geometry.count', `${count}, one for each patch`, geometry.count);
  checkInteger('geometry.components', geometry.components, dimension, maxComponents);
}

/** Checks that `patches` have the reference cell of `like`, at any degree. */
export function checkSameCell(name: string, patches: Patches, like: Patches): void {
  const [own, expected] = [shapeOf(patches).name, shapeOf(like).name];
  if (own !== expected) throw invalidArgument(`${name}.shape`, `'${expected}'`, own);
}
