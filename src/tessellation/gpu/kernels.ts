import gatherShader from '../../../shaders/tessellation/gather.wgsl';
import ratesShader from '../../../shaders/tessellation/rates.wgsl';
import surveyShader from '../../../shaders/tessellation/survey.wgsl';
import trianglesShader from '../../../shaders/tessellation/triangles.wgsl';
import verticesShader from '../../../shaders/tessellation/vertices.wgsl';
import type { GpuContext } from '../../gpu/context.js';
import { compileFields } from '../../gpu/field-values.js';
import type { Kernel } from '../../gpu/kernel.js';
import type { Shader } from '../../gpu/shader.js';
import { generateShape } from '../../gpu/shapes.js';
import type { PatchAlgorithm } from '../../gpu/wgsl/patch-function.js';
import type { Subject } from '../subject.js';
import { MOST_LEVEL } from '../criterion.js';
import { SINGULAR_SHARE } from '../normals.js';
import { LAST_STEP } from '../rates.js';
import { MOST_DEGREE_BY_HULL } from '../survey.js';
import { Flag } from '../topology.js';

export const { structs } = ratesShader;

const flags = Object.fromEntries(Object.entries(Flag).map(([name, bit]) => [`FLAG_${name}`, bit]));
const constants = { ...flags, LAST_STEP, MOST_LEVEL, MOST_DEGREE_BY_HULL, SINGULAR_SHARE };

type Stage =
  'gather' | 'survey' | 'claim' | 'sumRuns' | 'sumStacks' | 'decide' | 'place' | 'evaluate' | 'stitch' | 'triangles';

export interface Kernels extends Record<Stage, Kernel> {
  fields: Kernel[][];
  /** The threads for each vertex that indirect dispatches are made for: 1, and each field's components. */
  factors: number[];
}

export async function compileTessellation(
  context: GpuContext,
  { topology, fields }: Subject,
  algorithm?: PatchAlgorithm,
): Promise<Kernels> {
  const factors = [...new Set([1, ...fields.map(({ components }) => components)])];
  const counting = `const FACTORS = array(${factors.map((factor) => `${factor}u`)}); const FACTOR_COUNT = ${factors.length}u;`;
  const shape = generateShape(topology.shapes, algorithm);
  const stage = (shader: Shader, entryPoint: string, bindings: string, generated = ''): Promise<Kernel> =>
    context.kernel(shader, { entryPoint, bindings: bindings.split(' '), constants, generated });
  const stages: Record<Stage, Promise<Kernel>> = {
    gather: context.kernel(gatherShader),
    survey: stage(surveyShader, 'main', 'settings controlPoints surveys', shape.slice(0, shape.indexOf('fn '))),
    claim: stage(ratesShader, 'claim', 'settings cells surveys cuts claims', counting),
    sumRuns: stage(ratesShader, 'sumRuns', 'settings cells cuts claims state sums', counting),
    sumStacks: stage(ratesShader, 'sumStacks', 'settings state sums', counting),
    decide: stage(ratesShader, 'decide', 'settings state sums commands', counting),
    place: stage(ratesShader, 'place', 'settings cuts sums', counting),
    evaluate: stage(
      verticesShader,
      'evaluate',
      'settings cells controlPoints surveys cuts state positions normals sites',
      shape,
    ),
    stitch: stage(verticesShader, 'stitch', 'settings cells cuts claims positions edges', shape),
    triangles: stage(trianglesShader, 'main', 'settings cells cuts state indices'),
  };
  const named = Object.entries(stages).map(async ([name, kernel]) => [name, await kernel]);
  const [fieldKernels, ...entries] = await Promise.all([compileFields(context, fields), ...named]);
  return { ...Object.fromEntries(entries), fields: fieldKernels, factors };
}
