import { derivativeShape, factorOfAxis } from '../../math/partials.js';
import { deCasteljau, netSizes } from '../../math/schemes/de-casteljau.js';
import { splitPoint } from '../../math/schemes/jet.js';
import { nestOverFactors, type ProductIndex } from '../../math/schemes/nested.js';
import { costOf, planOf, stridesOf } from '../../math/schemes/table.js';
import type { Factor, Shape } from '../../math/shapes/shape.js';
import {
  indexText,
  singleDialect,
  wgslMachine,
  writeRank,
  writeRegions,
  writeSwap,
  type Index,
  type Names,
  type WgslMachine,
} from './machine.js';
import { vectorType, Writer } from './writer.js';

/** The algorithms that can work straight from Bernstein coefficients. */
export type PatchAlgorithm = 'vs' | 'de-casteljau' | 'horner';

export const PATCH_ALGORITHMS: readonly PatchAlgorithm[] = ['vs', 'de-casteljau', 'horner'];

export interface PatchFunctionOptions {
  name: string;
  shape: Shape;
  /** 1 to 4: the coefficients are f32, vec2f, vec3f or vec4f. */
  components: number;
  /** The WGSL expression for a Bernstein coefficient, given the u32 expression `first + rank`. */
  load: (index: string) => string;
  /** Whether to return the derivatives in u1..uk after the value. */
  gradient?: boolean;
  /** 'horner' by default: with a patch to each thread it is the fastest. */
  algorithm?: PatchAlgorithm;
  /** A u32 expression that is 0, unknown to the compiler. It keeps a driver from unrolling loops, which can take 30 s. */
  zero?: string;
}

/** Longer bodies are written as loops, which compile in a fraction of the time. */
const MOST_UNROLLED_COEFFICIENTS = 66;
const MOST_UNROLLED_DE_CASTELJAU_COST = 300;

/** A thread's arrays spill to slow memory on any hardware, and large ones take lavapipe minutes to compile. */
export const MOST_ARRAY_BYTES = 1024;

function nestedJet(
  machine: WgslMachine,
  { shape, gradient, algorithm = 'horner' }: PatchFunctionOptions,
  point: readonly Names[][],
  coefficient: (index: ProductIndex<string>) => Names,
): Names[] {
  const axes = Array.from({ length: gradient ? shape.dimension : 0 }, (_, v) => v + 1);
  const lowered = axes
    .filter((axis) => shape.degrees[factorOfAxis(shape, axis)] > 0)
    .map((axis) => derivativeShape(shape, axis));
  const evaluate = nestOverFactors(machine, algorithm, point, [shape, ...lowered], 'missing');
  const partial = (axis: number): Names => {
    const f = factorOfAxis(shape, axis);
    const { degree, axis: firstAxis } = shape.factors[f];
    if (degree === 0) return machine.zero();
    const towards = (index: ProductIndex<string>, v: number): Names =>
      coefficient(index.with(f, index[f].with(v, machine.plus(index[f][v], 1))));
    const slope = (index: ProductIndex<string>): Names =>
      machine.subtract(towards(index, axis - firstAxis + 1), towards(index, 0));
    return machine.scale(evaluate(derivativeShape(shape, axis), slope), machine.constant(degree));
  };
  return [evaluate(shape, coefficient), ...axes.map(partial)];
}

/** VS differentiates along a factor's edges from the region's vertex; this turns those into the edges from vertex 0. */
function unswapSlopes(writer: Writer, type: string, slopes: string[], region: string): string[] {
  const toFirst = slopes.reduce((rest, slope, v) => `select(${rest}, ${slope}, ${region} == ${v + 1}u)`, `${type}()`);
  const name = writer.bind(toFirst);
  return slopes.map((slope, v) => `select(${slope}, ${type}(), ${region} == ${v + 1}u) - ${name}`);
}

/**
 * WGSL for `fn name(first: u32, u: vec4f)`, which evaluates the polynomial whose Bernstein coefficients start at
 * `first`, at the point u (padded with zeros). It returns the value or, with `gradient`, an array of the
 * value and the partial derivatives, which share their loads. The shader must include shared/simplex.wgsl.
 */
export function patchFunction(options: PatchFunctionOptions): string {
  const { shape, components, load, gradient = false } = options;
  const type = vectorType(components);
  const valueBytes = components === 3 ? 16 : components * 4;
  const stepwise = options.algorithm === 'de-casteljau';
  const netBytes = netSizes(shape, Number(gradient)).reduce((sum, size) => sum + size) * valueBytes;
  const holdsNet = stepwise && netBytes <= MOST_ARRAY_BYTES;
  const unroll = stepwise
    ? costOf(planOf('de-casteljau', shape.tag, 0)) <= MOST_UNROLLED_DE_CASTELJAU_COST
    : shape.size <= MOST_UNROLLED_COEFFICIENTS;
  const writer = new Writer(options.zero);
  const dialect = singleDialect(type);
  const machine = wgslMachine(writer, dialect, 1, unroll);
  const loaded = new Map<Index, Names>();
  const row = (rank: Index): Names => {
    const names = loaded.get(rank) ?? [writer.bind(load(`(first + ${indexText(rank)})`))];
    if (unroll) loaded.set(rank, names);
    return names;
  };
  const given = splitPoint(machine, shape, (v) => [`u[${v}]`]);
  const regions = options.algorithm === 'vs' ? writeRegions(writer, dialect, given) : undefined;
  const point = regions ? writeSwap(writer, dialect, given, regions) : given;
  const jet = (
    holdsNet
      ? deCasteljau(machine, point, shape, Number(gradient), row)
      : nestedJet(machine, options, point, (index) => row(writeRank(writer, stridesOf(shape), index, regions)))
  ).flat();
  const slopes = ({ axis, dimension }: Factor, f: number): string[] => {
    const own = jet.slice(axis, axis + dimension);
    return regions && gradient ? unswapSlopes(writer, type, own, regions[f]) : own;
  };
  const entries = [jet[0], ...shape.factors.flatMap(slopes)];
  const [result, returned] = gradient
    ? [`array<${type}, ${entries.length}>`, `array(${entries.join(', ')})`]
    : [type, entries[0]];
  return `fn ${options.name}(first: u32, u: vec4f) -> ${result} {\n${writer.text}\nreturn ${returned};\n}\n`;
}
