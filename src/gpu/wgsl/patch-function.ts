import { coefficientCount } from '../../math/multi-index.js';
import { deCasteljau } from '../../math/schemes/de-casteljau.js';
import { nestedSchemes } from '../../math/schemes/nested.js';
import {
  indexText,
  singleDialect,
  wgslMachine,
  writeRank,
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
  dimension: number;
  degree: number;
  /** 1 to 4: the coefficients are f32, vec2f, vec3f or vec4f. */
  components: number;
  /** The WGSL expression for a Bernstein coefficient, given the u32 expression `first + rank`. */
  load: (index: string) => string;
  /** Whether to return the derivatives in u1..uk after the value. */
  gradient?: boolean;
  /** 'horner' by default: with a patch to each thread it is the fastest. */
  algorithm?: PatchAlgorithm;
}

/** Longer bodies are written as loops, which compile in a fraction of the time. */
const MOST_UNROLLED_COEFFICIENTS = 66;
const MOST_UNROLLED_DE_CASTELJAU_STEPS = 84;

/** WGSL guarantees 8,192 bytes of variables a function; this leaves room for the small ones. */
export const MOST_REGISTER_BYTES = 7900;

function nestedJet(
  machine: WgslMachine,
  { degree, gradient, algorithm }: PatchFunctionOptions,
  point: readonly Names[],
  coefficient: (index: readonly Index[]) => Names,
): Names[] {
  const scheme = nestedSchemes[algorithm === 'vs' ? 'vs' : 'horner'];
  const evaluate = scheme(machine, point, gradient ? [degree, degree - 1] : [degree], 'missing');
  const jet = [evaluate(degree, coefficient)];
  for (let axis = 1; gradient && axis < point.length; axis++) {
    const towards = (index: readonly Index[], v: number): Names =>
      coefficient(index.with(v, machine.plus(index[v], 1)));
    const slope = (index: readonly Index[]): Names => machine.subtract(towards(index, axis), towards(index, 0));
    jet.push(degree === 0 ? machine.zero() : machine.scale(evaluate(degree - 1, slope), machine.constant(degree)));
  }
  return jet;
}

/** VS differentiates along the edges from the region's vertex; this turns those into the edges from vertex 0. */
function unswapGradient(writer: Writer, type: string, [value, ...slopes]: string[]): string[] {
  const toFirst = slopes.reduce((rest, slope, v) => `select(${rest}, ${slope}, region == ${v + 1}u)`, `${type}()`);
  const name = writer.bind(toFirst);
  return [value, ...slopes.map((slope, v) => `select(${slope}, ${type}(), region == ${v + 1}u) - ${name}`)];
}

/**
 * WGSL for `fn name(first: u32, u: vec4f)`, which evaluates the polynomial whose Bernstein coefficients start at
 * `first`, at the barycentric point u (padded with zeros). It returns the value or, with `gradient`, an array of the
 * value and the partial derivatives, which share their loads. The shader must include shared/simplex.wgsl.
 */
export function patchFunction(options: PatchFunctionOptions): string {
  const { dimension, degree, components, load, gradient = false } = options;
  const type = vectorType(components);
  const valueBytes = components === 3 ? 16 : components * 4;
  const stepwise = options.algorithm === 'de-casteljau';
  if (stepwise && components > 1 && coefficientCount(dimension, degree - 1) * valueBytes > MOST_REGISTER_BYTES) {
    return componentByComponent(options);
  }
  const unroll = stepwise
    ? coefficientCount(dimension + 1, degree - 1) <= MOST_UNROLLED_DE_CASTELJAU_STEPS
    : coefficientCount(dimension, degree) <= MOST_UNROLLED_COEFFICIENTS;
  const writer = new Writer();
  const machine = wgslMachine(writer, singleDialect(type), 1, unroll);
  const loaded = new Map<Index, Names>();
  const row = (rank: Index): Names => {
    const names = loaded.get(rank) ?? [writer.bind(load(`(first + ${indexText(rank)})`))];
    if (unroll) loaded.set(rank, names);
    return names;
  };
  const region = options.algorithm === 'vs' ? 'region' : undefined;
  if (region) writer.line('let region = bernsteinRegion(u);');
  const swapped = region ? writer.bind('bernsteinSwapPoint(u, region)') : 'u';
  const point = Array.from({ length: dimension + 1 }, (_, v) => [`${swapped}[${v}]`]);
  const jet = stepwise
    ? deCasteljau(machine, point, { degree, order: Number(gradient) }, row)
    : nestedJet(machine, options, point, (index) => row(writeRank(writer, index, region)));
  const entries = region && gradient ? unswapGradient(writer, type, jet.flat()) : jet.flat();
  return declare(options, `${writer.text}\nreturn ${gradient ? `array(${entries.join(', ')})` : entries[0]};`);
}

function resultType({ components, dimension, gradient }: PatchFunctionOptions): string {
  return gradient ? `array<${vectorType(components)}, ${dimension + 1}>` : vectorType(components);
}

function declare(options: PatchFunctionOptions, body: string): string {
  return `fn ${options.name}(first: u32, u: vec4f) -> ${resultType(options)} {\n${body}\n}\n`;
}

/** For a de Casteljau net too large to hold whole. */
function componentByComponent(options: PatchFunctionOptions): string {
  const { name, components, dimension, gradient, load } = options;
  const [part, lane] = [`${name}Component`, `${name}Lane`];
  const scalar = patchFunction({ ...options, name: part, components: 1, load: (index) => `(${load(index)})[${lane}]` });
  const entries = gradient ? Array.from({ length: dimension + 1 }, (_, entry) => `[${entry}]`) : [''];
  const body = `var whole: ${resultType(options)};
for (${lane} = 0u; ${lane} < ${components}u; ${lane}++) {
let one = ${part}(first, u);
${entries.map((entry) => `whole${entry}[${lane}] = one${entry};`).join('\n')}
}
return whole;`;
  return `var<private> ${lane}: u32;\n${scalar}${declare(options, body)}`;
}
