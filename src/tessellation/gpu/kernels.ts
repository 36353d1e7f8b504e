import gatherShader from '../../../shaders/tessellation/gather.wgsl';
import needsShader from '../../../shaders/tessellation/needs.wgsl';
import ratesShader from '../../../shaders/tessellation/rates.wgsl';
import seamsShader from '../../../shaders/tessellation/seams.wgsl';
import shadeShader from '../../../shaders/tessellation/shade.wgsl';
import surveyShader from '../../../shaders/tessellation/survey.wgsl';
import trianglesShader from '../../../shaders/tessellation/triangles.wgsl';
import verticesShader from '../../../shaders/tessellation/vertices.wgsl';
import type { GpuContext } from '../../gpu/context.js';
import { compileFields } from '../../gpu/field-values.js';
import type { Kernel } from '../../gpu/kernel.js';
import type { Shader } from '../../gpu/shader.js';
import { generateShape } from '../../gpu/shapes.js';
import type { PatchAlgorithm } from '../../gpu/wgsl/patch-function.js';
import { sidesOf } from '../../math/shapes/parts.js';
import type { CellBatch } from '../../model/topology/cells.js';
import { MOST_LEVEL } from '../criterion.js';
import { BEYOND_CAP } from '../needs.js';
import { SINGULAR_SHARE } from '../normals.js';
import { LAST_STEP } from '../rates.js';
import type { Subject } from '../subject.js';
import { MOST_POINTS_BY_HULL } from '../survey.js';
import { Flag } from '../topology.js';

export const { structs } = verticesShader;
export const pieceLayout = gatherShader.structs.Piece;

/** The cells that one thread adds up. */
export const RUN_LENGTH = 32;
/** The steps of coarsening that are tried at once: first one from each eight, then those of one eight. */
export const TRIALS = 8;

const flags = Object.fromEntries(Object.entries(Flag).map(([name, bit]) => [`FLAG_${name}`, bit]));
const limits = { LAST_STEP, MOST_LEVEL, MOST_POINTS_BY_HULL, SINGULAR_SHARE, BEYOND_CAP, RUN_LENGTH, TRIALS };

type Stage = 'gather' | 'claim' | 'count' | 'tryCoarsely' | 'tryFinely' | 'recount' | 'total' | 'stitch' | 'triangles';

export interface Kernels extends Record<Stage, Kernel> {
  batches: Record<'survey' | 'evaluate', Kernel>[];
  /** For `Subject.evaluated`. */
  fields: Kernel[][];
  shade?: Kernel;
  /** The threads for each vertex that indirect dispatches are made for: 1, and each field's components. */
  factors: number[];
}

async function allOf<Name extends string, Value>(promises: Record<Name, Promise<Value>>): Promise<Record<Name, Value>> {
  const named = Object.entries<Promise<Value>>(promises).map(async ([name, value]) => [name, await value]);
  return Object.fromEntries(await Promise.all(named));
}

export async function compileTessellation(
  context: GpuContext,
  { topology, evaluated, normalField }: Subject,
  algorithm?: PatchAlgorithm,
): Promise<Kernels> {
  const factors = [...new Set([1, ...evaluated.map(({ components }) => components)])];
  const counting = (list: number[]): string =>
    `const FACTORS = array(${list.map((factor) => `${factor}u`)}); const FACTOR_COUNT = ${list.length}u;`;
  const stage = (shader: Shader, entryPoint: string, bindings: string, generated = ''): Promise<Kernel> =>
    context.kernel(shader, {
      entryPoint,
      bindings: bindings.split(' '),
      constants: { ...flags, ...limits },
      generated,
    });
  const forBatch = ({ cells: { shape }, shapes }: CellBatch): Promise<Kernels['batches'][number]> => {
    const sides = `const SIDES = ${sidesOf(shape).length}u;`;
    const net = `const SIZE = ${shape.size}u; const RATIONAL = ${Boolean(shapes.weights)};
const DEGREES = vec2u(${shape.degrees[0]}u, ${shape.degrees[1] ?? 0}u);`;
    const bindings = 'settings page places controlPoints surveys cuts state positions normals sites';
    return allOf({
      survey: stage(surveyShader, 'main', 'page controlPoints surveys', sides + net),
      evaluate: stage(verticesShader, 'main', bindings, sides + generateShape(shapes, algorithm)),
    });
  };
  const counter = (entryPoint: string, more = ''): Promise<Kernel> =>
    stage(ratesShader, entryPoint, `settings cells cuts claims${more}`, counting([1]));
  const [stages, batches, fields, shade] = await Promise.all([
    allOf<Stage, Kernel>({
      gather: context.kernel(gatherShader),
      claim: stage(needsShader, 'main', 'settings cells surveys cuts claims floors'),
      count: counter('count', ' state'),
      tryCoarsely: counter('tryCoarsely'),
      tryFinely: counter('tryFinely'),
      recount: counter('recount', ' state'),
      total: stage(ratesShader, 'total', 'settings claims state commands', counting(factors)),
      stitch: stage(seamsShader, 'main', 'settings cells cuts claims state positions edges'),
      triangles: stage(trianglesShader, 'main', 'settings cuts state indices'),
    }),
    Promise.all(topology.batches.map(forBatch)),
    compileFields(context, evaluated),
    normalField && stage(shadeShader, 'main', 'settings cuts state directions normals'),
  ]);
  return { ...stages, batches, fields, shade, factors };
}
