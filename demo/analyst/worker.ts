// An analyst holds one opened source, and does all the work on it that needs no GPU. Ending it cancels the reading.

import { contour, createEvaluator, slice, tessellate, warp } from 'bernstein-gpu';
import type { Evaluator, Model, Refinement, RunOptions } from 'bernstein-gpu';
import { writeMesh, writePoints, type MeshFormat } from 'bernstein-gpu/io';
import { fieldIn, type Channel } from '../common/channels.js';
import type { Range } from '../common/colour.js';
import type { Layer } from '../common/drawing.js';
import { serve, type Remote } from '../common/remote.js';
import { middleOf, scaled, type Plane, type Point } from '../common/space.js';
import { arrowsOf, type ArrowRequest } from './arrows.js';
import { colourByChannel, colourByQuality, rangeOf } from './colouring.js';
import { copyOf } from './copy.js';
import { estimatesOf, meanOf, type EstimateRequest } from './estimate.js';
import { withoutGroups } from './groups.js';
import { toLayer } from './layers.js';
import { controlNetOf, moveControlPoint } from './net.js';
import { pick, type PickRequest } from './pick.js';
import { readLine, readPoint } from './readings.js';
import { shadingOf } from './shading.js';
import { Shown } from './shown.js';
import { openSource, type Source, type Steps } from './source.js';
import { summarize, type Summary } from './summary.js';

/** How the model that was read becomes the one shown. */
export interface Shaping {
  hidden: string[];
  warp?: { field: string; scale: number };
  /** Of an animation. */
  seconds: number;
}

/** The painter evaluates the colours from where each vertex lies. */
const LOCATED = { fields: [], locations: true };

let cpu: Evaluator;
let steps: Steps;
let model: Model;
let shown: Shown;
let shading: ReturnType<typeof shadingOf>;
/** Counts the times that a step has brought another mesh. */
let meshes = 0;

const hasField = (channel: Channel): boolean => shown.model.blocks.some((block) => fieldIn(block, channel));

const analyst = {
  async open(source: Source, run: RunOptions) {
    [cpu, steps] = await Promise.all([createEvaluator({ backend: 'cpu' }), openSource(source, run)]);
    const { name, times, unused } = steps;
    return { name, times, unused };
  },

  async read(step: number, run: RunOptions): Promise<Summary> {
    const read = await steps.read(step, run);
    const blocks = read.blocks.filter(({ geometry }) => geometry.count > 0);
    if (blocks.length === 0) throw new Error(`${steps.name}: there are no cells to show`);
    run.signal?.throwIfAborted();
    const before = model?.blocks ?? [];
    if (before.length !== blocks.length || blocks.some(({ geometry }, i) => geometry !== before[i].geometry)) meshes++;
    model = { ...read, blocks };
    return summarize(model, meshes);
  },

  range: (channel: Channel) => rangeOf(model, channel),

  async rangeOverTime(channel: Channel, { signal, onProgress }: RunOptions): Promise<Range> {
    const ends: number[] = [];
    for (const step of steps.times.keys()) {
      ends.push(...(rangeOf(await steps.read(step, { signal }), channel) ?? []));
      onProgress?.((step + 1) / steps.times.length);
    }
    return [Math.min(...ends), Math.max(...ends)];
  },

  shape({ hidden, warp: warping, seconds }: Shaping): void {
    const kept = withoutGroups(steps.animate?.(seconds) ?? model, hidden);
    const warps = warping && kept.blocks.some(({ fields }) => Object.hasOwn(fields, warping.field));
    shown = new Shown(cpu, warps ? warp(kept, warping) : kept);
    shading = shadingOf(kept, Boolean(warps));
  },

  move({ index, shift }: { index: number; shift: Point }): void {
    shown = new Shown(cpu, moveControlPoint(shown.model, index, shift, 1e-5 * shown.bounds.radius));
  },

  bounds: () => (shown.dimension > 0 ? shown.bounds : undefined),

  /** A copy of the whole step. */
  model: () => copyOf(model),

  /** A copy of what is shown, with only what a tessellation needs. */
  geometry() {
    const { normalField } = shading;
    const blocks = shown.model.blocks.map(({ geometry, cellIds, vertexIds, fields }) => ({
      ...{ geometry, cellIds, vertexIds },
      fields: Object.fromEntries(Object.entries(fields).filter(([name]) => name === normalField)),
    }));
    return { model: copyOf({ blocks, warnings: [] }), ...shading };
  },

  field: (channel: Channel | undefined) => colourByChannel(shown.model, channel),

  quality: (_: undefined, run: RunOptions) => colourByQuality(shown.model, run),

  async cut({ plane, tolerance }: { plane: Plane; tolerance: number }, run: RunOptions): Promise<Layer | null> {
    if (shown.dimension < 2) return null;
    const [point, normal] = [scaled(plane.normal, plane.offset), plane.normal];
    const layer = toLayer(await slice(cpu, shown.model, { point, normal, tolerance, ...LOCATED, ...run }));
    // Beside a volume's section, those of its boundary cells would only outline it.
    return shown.dimension === 3 ? { ...layer, lines: new Uint32Array() } : layer;
  },

  async isosurface(request: { channel: Channel; value: number; tolerance: number } | undefined, run: RunOptions) {
    const on = shown;
    on.isosurface = undefined;
    if (!request || on.dimension < 2 || !hasField(request.channel)) return null;
    const { channel, value, tolerance } = request;
    const component = channel.width === 1 ? channel.first : undefined;
    const mesh = await contour(cpu, on.model, {
      field: channel.field,
      component,
      value,
      tolerance,
      ...LOCATED,
      ...run,
    });
    on.isosurface = { mesh, channel, value };
    return toLayer(mesh);
  },

  arrows: (request: ArrowRequest, run: RunOptions) =>
    hasField(request.channel) ? arrowsOf(shown, request, run) : null,

  net: () => (shown.dimension > 0 ? controlNetOf(shown.model, middleOf(shown.bounds)) : null),

  pick: (request: PickRequest) => pick(shown, request),

  point: (point: Point) => (shown.dimension > 0 ? readPoint(shown, point) : undefined),

  line: (ends: Point[]) => (shown.dimension > 0 ? readLine(shown, ends) : undefined),

  async saveLine(ends: Point[]) {
    const { positions, distances, cellIds, fields } = await readLine(shown, ends);
    const columns: typeof fields = { distance: distances, cell: cellIds };
    for (const [name, values] of Object.entries(fields))
      columns[Object.hasOwn(columns, name) ? `${name} (field)` : name] = values;
    const [parts, warnings]: [BlobPart[], string[]] = [[], []];
    const onWarning = (warning: string): number => warnings.push(warning);
    for await (const part of writePoints({ positions, origin: [0, 0, 0], fields: columns }, 'csv', { onWarning }))
      parts.push(part);
    return { parts, warnings };
  },

  async saveMesh({ refinement, format }: { refinement: Refinement; format: MeshFormat }, run: RunOptions) {
    const warnings: string[] = [];
    const names = new Set(shown.model.blocks.flatMap(({ fields }) => Object.keys(fields)));
    const fields = [...names].filter((name) => name !== shading.normalField);
    const mesh = await tessellate(cpu, shown.model, { ...refinement, ...shading, ...run, fields });
    return { parts: [await writeMesh(mesh, format, { onWarning: (warning) => warnings.push(warning) })], warnings };
  },

  estimates: (request: EstimateRequest, run: RunOptions) => estimatesOf(cpu, model, request, run),

  mean: (request: EstimateRequest) => meanOf(model, request),
};

export type Analyst = Remote<typeof analyst>;

serve(analyst);
