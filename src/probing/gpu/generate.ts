import locate from '../../../shaders/probing/locate.wgsl';
import nearest from '../../../shaders/probing/nearest.wgsl';
import ray from '../../../shaders/probing/ray.wgsl';
import type { GpuContext } from '../../gpu/context.js';
import { LOAD_COST, patchCost } from '../../gpu/cost.js';
import type { Kernel } from '../../gpu/kernel.js';
import { generateShape, jetFunction } from '../../gpu/shapes.js';
import type { Patches } from '../../math/patches.js';
import { directionsOf, type Direction } from '../../math/shapes/halving.js';
import { shapeOf, type Shape } from '../../math/shapes/shape.js';
import { RULES, SIDE_RAY } from '../rules.js';
import { bendsOf, differencesOf, facetChords, squareShape, squareTerms } from '../tables.js';

export const SHADERS = { locate, nearest, ray };
export type Goal = keyof typeof SHADERS;

/** What a stage's kernel does beside its plain search. */
export const MODES = { PLAIN: 0, THOROUGH: 1, EXTRAPOLATE: 2, SIDE: 3 };

/** The positions of the lists in a shape's tables. */
const LISTS = { DIFFERENCES: 0, BENDS: 2, TERMS: 5, DIRECTIONS: 6, CUTS: 7 };

/** In the space's units: the step of the whole numbers that hold a query's point and a leaf's anchor. */
export const GRID = 2 ** -28;

/** Of taking two boxes, and of a step on one or two control points, as gpu/cost.ts counts. */
export const NODE_COST = 6 * LOAD_COST;
const PAIR_COST = 3 * LOAD_COST;

const MOST_PRIVATE_BYTES = 1024;

const squareSize = (goal: Goal, shape: Shape): number => (goal === 'nearest' ? squareShape(shape).size : 0);

/** The bytes that a thread needs in the scratch buffer: none if its own variables can hold its net. */
export function scratchBytes(goal: Goal, shape: Shape): number {
  const square = squareSize(goal, shape);
  return 16 * shape.size + 8 * square > MOST_PRIVATE_BYTES ? 16 * (shape.size + square) : 0;
}

/** What most queries spend on the leaves that they come to. */
export function usualCost(goal: Goal, shapes: Patches): number {
  const shape = shapeOf(shapes);
  const square = goal === 'nearest' ? 2 * shape.size ** 2 + 16 * squareSize(goal, shape) : 0;
  return (goal === 'nearest' ? 24 : 12) * patchCost(shapes, true) + PAIR_COST * (16 * shape.size + square);
}

const inPairs = (ranks: ArrayLike<number>): number[] =>
  Array.from({ length: ranks.length / 2 }, (_, i) => ranks[2 * i] + 2 ** 16 * ranks[2 * i + 1]);

/** De Casteljau's steps, level after level: the first coefficient of each pair becomes the mean of the two. */
function cutSteps({ ranks, starts }: Direction, degree: number, keepsEnd: boolean): number[] {
  const steps: number[] = [];
  for (let level = 1; level <= degree; level++) {
    for (let line = 1; line < starts.length; line++) {
      const own = ranks.slice(starts[line - 1], starts[line]);
      if (!keepsEnd) own.reverse();
      for (let i = 0; i + level < own.length; i++) steps.push(own[i], own[i + 1]);
    }
  }
  return inPairs(steps);
}

function termList(shape: Shape): number[] {
  const { starts, lefts, rights, shares } = squareTerms(shape);
  const marked = new Float32Array(shares);
  for (const end of starts.subarray(1)) marked[end - 1] *= -1;
  return [...new Uint32Array(marked.buffer)].flatMap((bits, i) => [...inPairs([lefts[i], rights[i]]), bits]);
}

/** The `tables` of net.wgsl: where each list starts, and then the lists. */
export function packTables(goal: Goal, shape: Shape): Uint32Array {
  const directions = directionsOf(shape);
  const bends = goal === 'nearest' ? bendsOf(shape) : [];
  const lists = [
    ...[1, 2].map((axis) => (goal === 'ray' ? inPairs(differencesOf(shape, axis).ranks) : [])),
    ...[0, 1, 2].map((kind) => inPairs(bends[kind]?.ranks ?? [])),
    goal === 'nearest' ? termList(shape) : [],
    directions.flatMap(({ factor, from, to, ranks, starts }) => {
      const { axis, degree } = shape.factors[factor];
      return [from && axis + from - 1, axis + to - 1, factor, degree, ranks.length - starts.length + 1];
    }),
    ...directions.flatMap((each) => [false, true].map((end) => cutSteps(each, shape.degrees[each.factor], end))),
  ];
  let start = lists.length + 1;
  return new Uint32Array([[[], ...lists].map((list) => (start += list.length)), ...lists].flat());
}

function generate(goal: Goal, shapes: Patches): string {
  const shape = shapeOf(shapes);
  const inScratch = scratchBytes(goal, shape) > 0;
  const zero = '(stage.mode >> 8u)';
  const chords = shape.dimension > 1 ? facetChords(shape) : [];
  const cases = Array.from({ length: chords.length / 4 }, (_, facet) => {
    return `if (facet == ${facet}u) { return vec4u(${chords.slice(4 * facet, 4 * facet + 4).join(', ')}); }`;
  });
  const bends = [0, 1, 2].map((kind) => (goal === 'nearest' ? bendsOf(shape)[kind] : undefined));
  return `${generateShape(shapes, undefined, zero)}
const IN_SCRATCH = ${inScratch};
const FACET_COUNT = ${cases.length}u;
const DIRECTION_COUNT = ${directionsOf(shape).length}u;
const JET_COST = ${patchCost(shapes, true)}u;
const BEND_ROWS = vec3u(${bends.map((bend) => (bend ? bend.ranks.length / 4 : 1)).join(', ')});
const BEND_FACTORS = vec3f(${bends.map((bend) => bend?.factor ?? 0).join(', ')});
var<private> net: array<vec4f, ${inScratch ? 1 : shape.size}>;
var<private> square: array<vec2f, ${(!inScratch && squareSize(goal, shape)) || 1}>;
fn facetChords(facet: u32) -> vec4u { ${cases.join('\n')} return vec4u(); }
${jetFunction('ownNetJet', shapes, (index) => `netAt(${index})`, { zero })}`;
}

/** Without `withFrame`, an answer is its site alone. */
export function compileSearch(context: GpuContext, goal: Goal, shapes: Patches, withFrame: boolean): Promise<Kernel> {
  return context.kernel(SHADERS[goal], {
    constants: { ...RULES, ...MODES, ...LISTS, GRID, NODE_COST, PAIR_COST, WITH_FRAME: withFrame },
    generated: `const SIDE_RAY = vec3f(${SIDE_RAY.join(', ')});\n${generate(goal, shapes)}`,
  });
}
