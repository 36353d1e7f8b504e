import type { GpuContext } from '../../gpu/context.js';
import type { Bindings, Kernel } from '../../gpu/kernel.js';
import { pagesOf, type PageRange } from '../../gpu/pages.js';
import type { Resources } from '../../gpu/resources.js';
import { packStruct, packStructs } from '../../gpu/shader.js';
import { Usage } from '../../gpu/usage.js';
import { buildHierarchy } from '../hierarchy.js';
import type { Leaves } from '../leaves.js';
import { IDENTITY, Net } from '../nets.js';
import type { Plan } from '../plan.js';
import { solidityOf } from '../solidity.js';
import { GRID, MODES, NODE_COST, packTables, scratchBytes, SHADERS, usualCost, type Goal } from './generate.js';

/** In the space's units: what f32 may lose of a box, a query's point or a distance. */
export const PADDING = 2 ** -19;

/** One search of some leaves. */
export interface Pass {
  goal: Goal;
  mode: number;
  leaves: Leaves;
}

/** The order of cpu/finder.ts. */
export function passesOf(plan: Plan): Pass[] {
  const over = (all: Leaves[], goal: Goal, mode: number): Pass[] => all.map((leaves) => ({ goal, mode, leaves }));
  const outside = plan.outside();
  if (plan.kind === 'castRays') return over(outside, 'ray', MODES.PLAIN);
  if (plan.signed) return [...over(outside, 'nearest', MODES.SIDE), ...over(outside, 'ray', MODES.SIDE)];
  return [
    ...over(plan.cells, 'locate', MODES.PLAIN),
    ...over(plan.cells, 'locate', MODES.THOROUGH),
    ...over(outside, 'nearest', MODES.PLAIN),
    ...over(plan.limit > 0 ? plan.cells : [], 'locate', MODES.EXTRAPOLATE),
  ];
}

const { Leaf, Node, Stage } = SHADERS.locate.structs;

interface Page extends PageRange {
  buffers: Bindings;
  leafCount: number;
}

function uploadPage(resources: Resources, leaves: Leaves, { first, end }: PageRange): Page {
  const { shape, shapes, boxes, affines } = leaves;
  const count = end - first;
  const [anchors, sizes, origins, axes] = [3, 1, 3, 12].map((width) => new Float64Array(width * count));
  const controlPoints = new Float32Array(4 * shape.size * count);
  const [net, anchor] = [new Net(shape), new Float64Array(3)];
  for (let own = 0, leaf = first; leaf < end; own++, leaf++) {
    let longest = GRID;
    for (let axis = 0; axis < 3; axis++) {
      const [low, high] = [boxes[6 * leaf + axis], boxes[6 * leaf + axis + 3]];
      anchor[axis] = GRID * (anchors[3 * own + axis] = Math.round((low + high) / 2 / GRID));
      longest = Math.max(longest, high - low);
    }
    const size = (sizes[own] = 2 ** Math.floor(Math.log2(longest)));
    net.load(shapes, leaf, leaves.centre, leaves.scale, anchor);
    for (let i = 0, to = own * net.points.length; i < net.points.length; i++) {
      controlPoints[to + i] = (i & 3) === 3 ? net.points[i] : net.points[i] / size;
    }
    for (let i = 0; i < 12; i++) {
      const entry = affines ? affines[12 * leaf + i] : IDENTITY[i];
      if (i < 3) origins[3 * own + i] = entry;
      else axes[12 * own + 4 * Math.floor(i / 3 - 1) + (i % 3)] = entry;
    }
  }
  const all = new Uint32Array(count).map((_, own) => first + own);
  const items = affines ? all : all.filter(solidityOf(leaves));
  const tree = buildHierarchy(boxes, items);
  const [low, high] = [new Float64Array(6 * items.length), new Float64Array(6 * items.length)];
  for (let i = 0; i < low.length; i++) {
    low[i] = tree.boxes[2 * i - (i % 3)];
    high[i] = tree.boxes[2 * i - (i % 3) + 3];
  }
  const leaf = new Uint32Array(2 * items.length);
  tree.order.forEach((item, i) => (leaf[items.length + i] = item - first));
  const patchId = leaves.patchIds.subarray(first, end);
  const lists = { anchor: anchors, size: sizes, origin: origins, patchId, axes };
  const buffers = {
    controlPoints: resources.upload('the control points', controlPoints),
    leaves: resources.upload('the cells', packStructs(Leaf, count, lists)),
    nodes: resources.upload('the hierarchy', packStructs(Node, leaf.length, { low, high, leaf })),
  };
  return { first, end, buffers, leafCount: items.length };
}

/** A pass over one page of its leaves: a dispatch, but for the buffers of the queries. */
export interface Stage {
  kernel: Kernel;
  buffers: Bindings;
}

export interface Stages {
  stages: Stage[];
  /** The number of those that do what the first does. */
  firstStages: number;
  /** For one query: the scratch that it needs, and what it is likely to spend. */
  scratchBytes: number;
  usualCost: number;
}

/** `kernels` has one for each pass. */
export function uploadStages(
  context: GpuContext,
  resources: Resources,
  plan: Plan,
  passes: readonly Pass[],
  kernels: readonly Kernel[],
): Stages {
  const uploaded = new Map<Leaves, Page[]>();
  const all: Stages = { stages: [], firstStages: 0, scratchBytes: 0, usualCost: NODE_COST };
  passes.forEach(({ goal, mode, leaves }, i) => {
    const { shape, shapes, patchIds, tier } = leaves;
    const ranges = pagesOf(context, shapes.count, Math.max(16 * shape.size, Leaf.size, 2 * Node.size));
    const pages = uploaded.get(leaves) ?? ranges.map((range) => uploadPage(resources, leaves, range));
    uploaded.set(leaves, pages);
    const tables = resources.upload('the tables of a shape', packTables(goal, shape));
    const noise = plan.space.noise + (goal === 'ray' ? plan.seam : 0);
    const padding = PADDING + noise + (goal === 'locate' ? 2 * (plan.plane?.thickness ?? 0) : 0);
    for (const { first, end, buffers, leafCount } of pages) {
      const own = { number: all.stages.length, leafCount, firstPatch: patchIds[first], patchCount: end - first };
      const uniforms = packStruct(Stage, {
        ...own,
        mode,
        tier,
        noise,
        padding,
        normal: plan.plane?.normal ?? [0, 0, 1],
      });
      const stage = resources.upload('a stage of a search', uniforms, Usage.UNIFORM);
      all.stages.push({ kernel: kernels[i], buffers: { ...buffers, tables, stage } });
    }
    if (goal === passes[0].goal && mode === passes[0].mode) all.firstStages = all.stages.length;
    all.scratchBytes = Math.max(all.scratchBytes, scratchBytes(goal, shape));
    all.usualCost = Math.max(all.usualCost, usualCost(goal, shapes) + 4 * NODE_COST * Math.log2(1 + shapes.count));
  });
  return all;
}
