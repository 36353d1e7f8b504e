import { checkChoice, checkInteger, checkOptions } from '../../base/checks.js';
import { BernsteinError, invalidArgument } from '../../base/errors.js';
import { checkWeights, layoutOf, wrapPatches, type Patches } from '../../math/patches.js';
import { checkShape } from '../../math/shapes/check.js';
import { SHAPE_NAMES, shapeOf, type Shape } from '../../math/shapes/shape.js';
import { toModel, type Block, type Model } from '../../model/model.js';
import { fileError, invalidFile } from '../file-error.js';
import { checkLabels, checkWarnings, JSON_VERSION } from './schema.js';
import { FlatNumbers, parseJson, type Path } from './syntax.js';

type Entries = Record<string, unknown>;

function readObject(path: string, value: unknown, known?: readonly string[]): Entries {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw invalidArgument(path, 'an object', value);
  }
  if (known) checkOptions(path, value, known);
  return value as Entries;
}

function readList(path: string, value: unknown): unknown[] {
  if (!Array.isArray(value)) throw invalidArgument(path, 'a list', value);
  return value;
}

function readNamed<Item>(
  path: string,
  value: unknown,
  read: (path: string, value: unknown) => Item,
): Record<string, Item> {
  const entries = Object.entries(readObject(path, value));
  return Object.fromEntries(entries.map(([key, item]) => [key, read(`${path}[${JSON.stringify(key)}]`, item)]));
}

/** The levels of lists in [patch][coefficient][component]. */
const DEEPEST = 3;

/** How deep the lists of numbers at a place in a model may nest; 0 where it has none. */
function numberLevelsAt([top, , part, ...rest]: Path): number {
  if (top !== 'blocks') return 0;
  if (rest.length === 0) return part === 'vertexIds' ? DEEPEST : Number(part === 'cellIds');
  if (part === 'groups') return Number(rest.length === 1);
  const inPatches = (part === 'geometry' && rest.length === 1) || (part === 'fields' && rest.length === 2);
  return inPatches && (rest.at(-1) === 'coefficients' || rest.at(-1) === 'weights') ? DEEPEST : 0;
}

/** Each inner list must hold one of `groupSizes` numbers in all, so that a missing number cannot shift the others. */
function readNumbers(path: string, value: unknown, groupSizes: readonly number[]): Float64Array {
  if (!(value instanceof FlatNumbers)) throw invalidArgument(path, 'a list', value);
  for (const [size, position] of value.groupSizes) {
    if (groupSizes.includes(size)) continue;
    throw invalidArgument(path + position, `${[...new Set(groupSizes)].join(' or ')} numbers`, size);
  }
  const { stray, values } = value;
  if (stray) throw invalidArgument(path + stray.position, stray.expected, stray.item);
  return values.view().slice();
}

/** A field may leave out which cell it is on, which is then `cell`. */
function readShape(path: string, entries: Entries, cell?: Shape): Shape {
  const { shape = cell?.product, dimension = cell?.dimension, degree, degrees } = entries;
  if (shape === undefined && degrees === undefined) {
    return checkShape(`${path}.`, {
      dimension: checkInteger(`${path}.dimension`, dimension, 1, 3),
      degree: degree as number,
    });
  }
  const name = checkChoice(`${path}.shape`, shape, SHAPE_NAMES);
  const found = checkShape(`${path}.`, { shape: name, degrees: readList(`${path}.degrees`, degrees) as number[] });
  for (const key of ['dimension', 'degree'] as const) {
    if (key in entries && entries[key] !== found[key]) {
      throw invalidArgument(`${path}.${key}`, `${found[key]} for a ${found}`, entries[key]);
    }
  }
  return found;
}

/** The geometry, or with `cell` a field. */
function readPatches(path: string, value: unknown, version: number, cell?: Shape): Patches {
  const known = ['dimension', 'degree', 'components', 'coefficients', 'weights'];
  if (version === 1 && 'shape' in readObject(path, value))
    throw invalidArgument('model.version', `2, since ${path} has a shape`, 1);
  const entries: Entries = {
    components: cell ? 1 : 3,
    ...readObject(path, value, version === 1 ? known : [...known, 'shape', 'degrees']),
  };
  const shape = readShape(path, entries, cell);
  const components = checkInteger(`${path}.components`, entries.components, 1);
  const { size } = shape;
  const coefficients = readNumbers(`${path}.coefficients`, entries.coefficients, [components, size * components]);
  if (coefficients.length % (size * components) !== 0) {
    const expected = `${size * components} numbers for each cell (${size} coefficients of ${components} components)`;
    throw invalidArgument(`${path}.coefficients`, expected, coefficients.length);
  }
  const weights = entries.weights === undefined ? undefined : readNumbers(`${path}.weights`, entries.weights, [size]);
  if (weights) checkWeights(`${path}.weights`, weights, coefficients.length / components);
  return wrapPatches(layoutOf(shape, components), coefficients, weights);
}

function readIds(path: string, value: unknown, groupSizes: readonly number[] = []): Uint32Array | Float64Array {
  const ids = readNumbers(path, value, groupSizes);
  return ids.every((id) => id === id >>> 0) ? new Uint32Array(ids) : ids;
}

/** Without `cellIds`, the cells are numbered from `firstCell`. */
function readBlock(path: string, value: unknown, version: number, firstCell: number): Block {
  const entries = readObject(path, value, ['geometry', 'cellIds', 'vertexIds', 'fields', 'groups']);
  const { cellIds, vertexIds, fields = {}, groups } = entries;
  const geometry = readPatches(`${path}.geometry`, entries.geometry, version);
  const [shape, { count }] = [shapeOf(geometry), geometry];
  const block: Block = {
    geometry: geometry.components === 2 ? toModel(geometry).blocks[0].geometry : geometry,
    cellIds:
      cellIds === undefined
        ? Uint32Array.from({ length: count }, (_, cell) => firstCell + cell)
        : readIds(`${path}.cellIds`, cellIds),
    fields: readNamed(`${path}.fields`, fields, (at, field) => readPatches(at, field, version, shape)),
  };
  if (vertexIds !== undefined) block.vertexIds = readIds(`${path}.vertexIds`, vertexIds, [shape.corners.length]);
  if (groups !== undefined) block.groups = readNamed(`${path}.groups`, groups, readIds);
  checkLabels(path, block);
  return block;
}

function readRoot(root: Entries, version: number): Model {
  const { blocks, warnings = [] } = readObject('model', root, ['version', 'blocks', 'warnings']);
  checkWarnings('model.warnings', warnings);
  let cells = 0;
  const readNext = (value: unknown, i: number): Block => {
    const block = readBlock(`model.blocks[${i}]`, value, version, cells);
    cells += block.geometry.count;
    return block;
  };
  return toModel({ blocks: readList('model.blocks', blocks).map(readNext), warnings });
}

/** Reads the library's own JSON format. `name` is the file's name, for messages. */
export function readModelJson(bytes: Uint8Array, name: string): Model {
  const root = parseJson(bytes, name, numberLevelsAt) as Entries | null;
  const version = root?.version;
  if (!root || version === undefined) {
    throw invalidFile(name, `this JSON is not a model: expected an object with "version" and "blocks"`);
  }
  if (typeof version === 'number' && version > JSON_VERSION) {
    const problem = `the file has version ${version}, and this release reads up to ${JSON_VERSION}; update bernstein-gpu`;
    throw fileError('unsupported', name, problem);
  }
  try {
    return readRoot(root, checkInteger('model.version', version, 1));
  } catch (error) {
    throw error instanceof BernsteinError ? invalidFile(name, error.message) : error;
  }
}
