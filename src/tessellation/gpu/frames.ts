import type { GpuContext } from '../../gpu/context.js';
import { GpuField, SITE_BYTES } from '../../gpu/field-values.js';
import { checkEncoder, Dispatch, recordPass, type IndirectThreads } from '../../gpu/kernel.js';
import { checkSourceBuffer, type Resources } from '../../gpu/resources.js';
import { packStruct } from '../../gpu/shader.js';
import { homogeneousF32 } from '../../gpu/shapes.js';
import { Usage } from '../../gpu/usage.js';
import { byName } from '../../model/fields.js';
import type { Model } from '../../model/model.js';
import type { Subject } from '../subject.js';
import { MOST_LEVEL, type Criterion } from '../criterion.js';
import { vertexBudget } from '../rates.js';
import type { TessellationBuffers } from '../types.js';
import { controlPointCount, gatheringMap, packCells } from './inputs.js';
import { structs, type Kernels } from './kernels.js';

/** The mesh as asked for, six halvings of the steps, and the step that they end on once more. */
const SEARCH_ROUNDS = 8;
/** In `commands` of rates.wgsl. */
const [TRIANGLE_THREADS, VERTEX_THREADS] = [40, 52];
/** The last step of coarsening but one brings this need within the highest level. */
const MOST_NEED = MOST_LEVEL * 2 ** 15;

/** The buffers and dispatches of a tessellation that is made anew on the device for each frame. */
export class Frames {
  readonly buffers: TessellationBuffers;
  readonly scratch: Record<
    'settings' | 'cells' | 'controlPoints' | 'surveys' | 'cuts' | 'claims' | 'state' | 'sums',
    GPUBuffer
  >;
  private readonly sizes: Record<'cells' | 'runLength' | 'maxVertices' | 'maxTriangles', number>;
  private readonly fields: GpuField[];
  private readonly survey: Dispatch;
  private readonly stages: Dispatch[];
  private gathering?: { resources: Resources; map: Record<string, GPUBuffer> };
  private following?: Dispatch;

  constructor(
    readonly context: GpuContext,
    private readonly resources: Resources,
    private readonly kernels: Kernels,
    subject: Subject,
    maxTriangles: number,
  ) {
    const { topology } = subject;
    const cells = topology.flags.length;
    const maxVertices = vertexBudget(maxTriangles, cells);
    const runLength = Math.max(2, Math.ceil(Math.cbrt(cells) / 2));
    const runs = Math.ceil(cells / runLength);
    this.sizes = { cells, runLength, maxVertices, maxTriangles };
    const output = (label: string, bytes: number, usage: number): GPUBuffer =>
      resources.storage(label, bytes, usage | Usage.COPY_SRC);
    // The largest first, so that a budget beyond the device is refused before much is allocated.
    const sites = output('the sites', SITE_BYTES * maxVertices, Usage.VERTEX);
    const values = subject.fields.map(({ components }) =>
      output('a field', 4 * components * maxVertices, Usage.VERTEX),
    );
    const indirect = output('the commands', VERTEX_THREADS + 12 * kernels.factors.length, Usage.INDIRECT);
    const outputs = {
      sites,
      positions: output('the positions', 12 * maxVertices, Usage.VERTEX),
      normals: output('the normals', 12 * maxVertices, Usage.VERTEX),
      indices: output('the indices', 12 * maxTriangles, Usage.INDEX),
      edges: output('the edges', 8 * maxVertices, Usage.INDEX),
    };
    this.buffers = { ...outputs, fields: byName(subject.fields, values), indirect };
    const { words, claims } = packCells(topology);
    this.scratch = {
      settings: resources.create('the settings', structs.Settings.size, Usage.UNIFORM | Usage.COPY_DST),
      cells: resources.upload('the cells', words),
      controlPoints: resources.storage(
        'the control points',
        (16 * topology.shapes.coefficients.length) / 3,
        Usage.COPY_DST,
      ),
      surveys: resources.storage('the surveys', structs.Survey.size * cells),
      cuts: output('the cuts', structs.Cut.size * cells, 0),
      claims: output('the claims', 4 * claims, Usage.COPY_DST),
      state: output('the state', structs.State.size, Usage.COPY_DST),
      sums: resources.storage('the sums', 16 * (runs + Math.ceil(runs / runLength))),
    };

    const all = { ...this.scratch, ...outputs, commands: indirect };
    const perVertex = (factor: number): IndirectThreads => ({
      buffer: indirect,
      offset: VERTEX_THREADS + 12 * kernels.factors.indexOf(factor),
    });
    const round = [
      new Dispatch(kernels.sumRuns, all, runs),
      new Dispatch(kernels.sumStacks, all, Math.ceil(runs / runLength)),
      new Dispatch(kernels.decide, all, 1),
    ];
    this.fields = subject.fields.map((field, i) => new GpuField(context, resources, kernels.fields[i], field));
    this.survey = new Dispatch(kernels.survey, all, cells);
    this.stages = [
      new Dispatch(kernels.claim, all, cells),
      ...Array.from({ length: SEARCH_ROUNDS }, () => round).flat(),
      new Dispatch(kernels.place, all, cells),
      new Dispatch(kernels.evaluate, all, perVertex(1)),
      new Dispatch(kernels.stitch, all, cells),
      new Dispatch(kernels.triangles, all, { buffer: indirect, offset: TRIANGLE_THREADS }),
      ...this.fields.flatMap((field, i) =>
        field.dispatches({ siteCount: all.state, sites, values: values[i] }, perVertex(subject.fields[i].components)),
      ),
    ];
  }

  refine({ level, maxLevel, ...view }: Criterion, base: number): void {
    this.context.check();
    const limits = { level: Math.min(level, MOST_NEED), maxLevel: Math.min(maxLevel, MOST_NEED) };
    this.resources.write(
      this.scratch.settings,
      packStruct(structs.Settings, { ...view, ...limits, ...this.sizes, base }),
    );
  }

  /** Uploads the control points and surveys them once, so that frames need not. Call `refine` first. */
  update({ topology, fields }: Subject): void {
    this.context.check();
    this.fields.forEach((field, i) => field.update(fields[i]));
    this.resources.write(this.scratch.controlPoints, homogeneousF32(topology.shapes));
    const encoder = this.context.device.createCommandEncoder();
    recordPass(encoder, 'survey', [this.survey]);
    this.context.device.queue.submit([encoder.finish()]);
    this.following = undefined;
    if (topology.shapes.weights) this.dropGathering();
  }

  follow(source: GPUBuffer, model: Model, { topology }: Subject): void {
    this.context.check();
    const size = 12 * controlPointCount(model.blocks);
    checkSourceBuffer('update', source, size);
    if (size === 0) return;
    if (!this.gathering) {
      const resources = this.context.createResources();
      const arrays = Object.entries(gatheringMap(model, topology));
      this.gathering = {
        resources,
        map: Object.fromEntries(arrays.map(([name, data]) => [name, resources.upload(name, data)])),
      };
    }
    const buffers = { ...this.gathering.map, ...this.scratch, source: { buffer: source, size } };
    this.following = new Dispatch(this.kernels.gather, buffers, topology.shapes.coefficients.length / 3);
  }

  encode(encoder: GPUCommandEncoder): void {
    this.context.check();
    checkEncoder(encoder);
    encoder.clearBuffer(this.scratch.claims);
    encoder.clearBuffer(this.scratch.state);
    recordPass(encoder, 'tessellate', this.following ? [this.following, this.survey, ...this.stages] : this.stages);
  }

  destroy(): void {
    this.dropGathering();
    this.resources.destroy();
  }

  private dropGathering(): void {
    this.gathering?.resources.destroy();
    this.gathering = undefined;
  }
}
