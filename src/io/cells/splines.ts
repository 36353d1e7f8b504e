import { BernsteinError } from '../../base/errors.js';
import { allocate, checkMemory, formatBytes } from '../../base/memory.js';
import { fromNurbsWithin, type NurbsInput } from '../../math/algebra/nurbs.js';
import { wrapPatches, type Patches } from '../../math/patches.js';
import { shapeOf } from '../../math/shapes/shape.js';
import type { Block } from '../../model/model.js';
import { groupsOfBlock } from './labels.js';

/** One curve, surface or solid. Its fields have its knots and its weights. */
export interface Spline extends Omit<NurbsInput, 'components'> {
  /** The part of each direction that exists; by default all of it. */
  ranges?: (readonly [number, number])[];
  fields?: { name: string; components: number; coefficients: Float64Array }[];
  groups: readonly string[];
  /** Whether its cells are numbered with the first direction running fastest, rather than the last. */
  countsFirstFastest?: boolean;
}

interface Converted {
  /** The geometry, then each field. */
  functions: Patches[];
  cellIds: number[];
  groups: readonly string[];
}

/** Each control point becomes up to (degree + 1) ^ dimension coefficients. */
const [MOST_EXPANSION, ALWAYS_ALLOWED] = [1000, 2 ** 28];

/** How many of a direction's knot spans are not empty. */
function countSpans(knots: ArrayLike<number>, degree: number): number {
  let count = 0;
  for (let i = degree; i < knots.length - degree - 1; i++) if (knots[i] < knots[i + 1]) count++;
  return count;
}

/** The position of a patch when the first direction runs fastest, from that when the last does. */
function transposed(patch: number, spans: readonly number[]): number {
  let position = 0;
  for (let f = spans.length - 1, rest = patch; f >= 0; rest = Math.floor(rest / spans[f--])) {
    position = position * spans[f] + (rest % spans[f]);
  }
  return position;
}

function joinPatches(parts: readonly Patches[]): Patches {
  const join = (arrays: Float64Array[]): Float64Array => {
    const length = arrays.reduce((sum, array) => sum + array.length, 0);
    const whole = allocate('the patches', Float64Array, length);
    arrays.reduce((at, array) => (whole.set(array, at), at + array.length), 0);
    return whole;
  };
  if (parts.length === 1) return parts[0];
  const weights = parts[0].weights && join(parts.map((part) => part.weights as Float64Array));
  return wrapPatches(parts[0], join(parts.map((part) => part.coefficients)), weights);
}

/** Gathers splines, which all have the same fields, into one block for each shape and degree. */
export class SplineList {
  private readonly byKind = new Map<string, Converted[]>();
  private names: string[] = [];
  private cellCount = 0;
  private bytes = 0;

  /** Takes the size of the files that describe the splines. */
  constructor(private readonly fileBytes: number) {}

  add({ degrees, knots, coefficients, weights, ranges = [], fields = [], groups, countsFirstFastest }: Spline): void {
    const spans = degrees.map((degree, f) => countSpans(knots[f], degree));
    const width = fields.reduce((sum, { components }) => sum + components + 1, 4);
    this.bytes += 8 * width * spans.reduce((size, count, f) => size * count * (degrees[f] + 1), 1);
    if (this.bytes > Math.max(MOST_EXPANSION * this.fileBytes, ALWAYS_ALLOWED)) {
      const limit = `${MOST_EXPANSION} times the file's size, or ${formatBytes(ALWAYS_ALLOWED)}`;
      const problem = `as Bézier patches the splines would take ${formatBytes(this.bytes)}, and the limit is ${limit}`;
      throw new BernsteinError('limit-exceeded', problem);
    }
    checkMemory('the splines as Bézier patches', 3 * this.bytes);
    const own = { degrees, knots, weights: weights && Array.from(weights).some((w) => w !== 1) ? weights : undefined };
    const functions = [{ components: 3, coefficients }, ...fields].map((net) =>
      fromNurbsWithin({ ...own, components: net.components, coefficients: net.coefficients }, ranges),
    );
    const [{ count }, first] = [functions[0], this.cellCount];
    const cellIds = Array.from({ length: count }, (_, i) => first + (countsFirstFastest ? transposed(i, spans) : i));
    const kind = `${shapeOf(functions[0])} ${!own.weights}`;
    if (!this.byKind.has(kind)) this.byKind.set(kind, []);
    this.byKind.get(kind)?.push({ functions, cellIds, groups });
    this.names = fields.map(({ name }) => name);
    this.cellCount += count;
  }

  /** The cells are numbered from `firstId`, in the order in which their splines were added. */
  toBlocks(firstId = 0): Block[] {
    return Array.from(this.byKind.values(), (splines): Block => {
      const joined = (i: number): Patches => joinPatches(splines.map(({ functions }) => functions[i]));
      const groups = splines.flatMap((spline) => spline.cellIds.map(() => spline.groups));
      return {
        geometry: joined(0),
        fields: Object.fromEntries(this.names.map((name, i) => [name, joined(i + 1)])),
        cellIds: Uint32Array.from(splines.flatMap(({ cellIds }) => cellIds)).map((id) => firstId + id),
        ...groupsOfBlock(groups.length, (patch) => groups[patch]),
      };
    });
  }
}

/** A net whose first direction runs fastest, as [point][width], with the last one running fastest. */
export function withLastFastest(net: ArrayLike<number>, counts: readonly number[], width: number): Float64Array {
  return new Float64Array(net.length).map(
    (_, i) => net[transposed(Math.floor(i / width), counts) * width + (i % width)],
  );
}
