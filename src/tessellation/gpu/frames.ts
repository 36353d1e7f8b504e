import type { GpuContext } from '../../gpu/context.js';
import { GpuField, SITE_BYTES } from '../../gpu/field-values.js';
import { checkEncoder, Dispatch, recordPass, type IndirectThreads } from '../../gpu/kernel.js';
import { bindingRoom, ControlPages } from '../../gpu/pages.js';
import { BINDING_ALIGNMENT, checkSourceBuffer, windowOf, type Resources } from '../../gpu/resources.js';
import { packStruct } from '../../gpu/shader.js';
import { Usage } from '../../gpu/usage.js';
import { byName } from '../../model/fields.js';
import { MOST_LEVEL, type Criterion } from '../criterion.js';
import { vertexBudget } from '../rates.js';
import type { Subject } from '../subject.js';
import type { TessellationBuffers } from '../types.js';
import { controlPointCount, gatheringsOf } from './gathering.js';
import { packCells, packPlaces } from './inputs.js';
import { pieceLayout, RUN_LENGTH, structs, TRIALS, type Kernels } from './kernels.js';

/** In `commands` of rates.wgsl. */
const [TRIANGLE_THREADS, SEGMENT_THREADS, VERTEX_THREADS] = [40, 52, 64];
/** The last step of coarsening but one brings this need within the highest level. */
const MOST_NEED = MOST_LEVEL * 2 ** 15;

/** One dispatch of gather.wgsl, but for its source. */
interface Gatherer {
  buffers: Record<string, GPUBuffer>;
  rows: number;
  start: number;
  bytes: number;
}

/** The buffers and dispatches of a tessellation that is made anew on the device for each frame. */
export class Frames {
  readonly buffers: TessellationBuffers;
  readonly scratch: Record<'settings' | 'cells' | 'surveys' | 'floors' | 'cuts' | 'claims' | 'state', GPUBuffer>;
  private readonly sizes: Record<'cells' | 'maxVertices' | 'maxTriangles', number>;
  private readonly batches: ControlPages[];
  private readonly fields: GpuField[];
  private readonly surveys: Dispatch[];
  private readonly stages: Dispatch[];
  private floors?: Float64Array;
  private gathering?: { resources: Resources; gatherers: Gatherer[] };
  private following?: Dispatch[];

  constructor(
    readonly context: GpuContext,
    private readonly resources: Resources,
    private readonly kernels: Kernels,
    subject: Subject,
    maxTriangles: number,
  ) {
    const { topology, evaluated, normalField } = subject;
    const cells = topology.flags.length;
    const maxVertices = vertexBudget(maxTriangles, cells);
    const runs = Math.ceil(cells / RUN_LENGTH);
    this.sizes = { cells, maxVertices, maxTriangles };
    const output = (label: string, bytes: number, usage: number): GPUBuffer =>
      resources.storage(label, bytes, usage | Usage.COPY_SRC);
    // The largest first, so that a budget beyond the device is refused before much is allocated.
    const sites = output('the sites', SITE_BYTES * maxVertices, Usage.VERTEX);
    const values = evaluated.map(({ components }) => output('a field', 4 * components * maxVertices, Usage.VERTEX));
    const indirect = output('the commands', VERTEX_THREADS + 12 * kernels.factors.length, Usage.INDIRECT);
    const outputs = {
      sites,
      positions: output('the positions', 12 * maxVertices, Usage.VERTEX),
      normals: output('the normals', 12 * maxVertices, Usage.VERTEX),
      indices: output('the indices', 12 * maxTriangles, Usage.INDEX),
      edges: output('the edges', 8 * maxVertices, Usage.INDEX),
    };
    this.buffers = { ...outputs, fields: byName(subject.fields, values), indirect };
    const packed = packCells(topology);
    this.scratch = {
      settings: resources.create('the settings', structs.Settings.size, Usage.UNIFORM | Usage.COPY_DST),
      cells: resources.upload('the cells', packed.cells),
      surveys: resources.storage('the surveys', structs.Survey.size * cells),
      floors: resources.storage("the fields' needs", 8 * cells, Usage.COPY_DST),
      cuts: resources.upload('the cuts', packed.cuts, Usage.STORAGE | Usage.COPY_SRC),
      claims: output('the claims', 4 * packed.claims, Usage.COPY_DST),
      state: output('the state', structs.State.members.runs.offset + 16 * Math.max(1, runs), 0),
    };
    this.batches = topology.batches.map(
      ({ shapes }) => new ControlPages(context, resources, shapes, structs.Place.size),
    );
    this.fields = evaluated.map((field, i) => new GpuField(context, resources, kernels.fields[i], field));

    const all = { ...this.scratch, ...outputs, commands: indirect };
    const pages = topology.batches.flatMap(({ cells: list, firstCell }, batch) =>
      this.batches[batch].pages.map(({ first, end, controlPoints }) => {
        const range = packStruct(structs.Page, { first: firstCell + first, end: firstCell + end });
        const page = resources.upload('a page', range, Usage.UNIFORM);
        const places = resources.upload('the places', packPlaces(list, first, end));
        return { ...kernels.batches[batch], count: end - first, buffers: { ...all, page, places, controlPoints } };
      }),
    );
    const threadsAt = (offset: number): IndirectThreads => ({ buffer: indirect, offset });
    const perVertex = (factor: number): IndirectThreads =>
      threadsAt(VERTEX_THREADS + 12 * kernels.factors.indexOf(factor));
    const directions = values[evaluated.findIndex(({ name }) => name === normalField?.name)];
    this.surveys = pages.map(({ survey, buffers, count }) => new Dispatch(survey, buffers, count));
    this.stages = [
      new Dispatch(kernels.claim, all, cells),
      new Dispatch(kernels.count, all, runs),
      new Dispatch(kernels.tryCoarsely, all, TRIALS * runs),
      new Dispatch(kernels.tryFinely, all, TRIALS * runs),
      new Dispatch(kernels.recount, all, runs),
      new Dispatch(kernels.total, all, 1),
      ...pages.map(({ evaluate, buffers }) => new Dispatch(evaluate, buffers, perVertex(1))),
      new Dispatch(kernels.stitch, all, threadsAt(SEGMENT_THREADS)),
      new Dispatch(kernels.triangles, all, threadsAt(TRIANGLE_THREADS)),
      ...this.fields.flatMap((field, i) =>
        field.dispatches({ siteCount: all.state, sites, values: values[i] }, perVertex(evaluated[i].components)),
      ),
      ...(kernels.shade ? [new Dispatch(kernels.shade, { ...all, directions }, perVertex(1))] : []),
    ];
    this.survey();
  }

  refine({ level, maxLevel, uniform, tolerance, depth, planes }: Criterion, base: number): void {
    this.context.check();
    const [least, most, rounding] = [level, maxLevel, base].map((rate) => Math.min(rate, MOST_NEED));
    const limits = { level: least, maxLevel: most, base: rounding, isUniform: Number(uniform) };
    this.resources.write(
      this.scratch.settings,
      packStruct(structs.Settings, { tolerance, depth, planes, ...limits, ...this.sizes }),
    );
  }

  /** What the fields need of each cell, if anything. The same array is not uploaded twice. */
  setFloors(floors: Float64Array | undefined): void {
    if (floors !== this.floors)
      this.resources.write(
        this.scratch.floors,
        floors ? new Float32Array(floors) : new Float32Array(2 * this.sizes.cells),
      );
    this.floors = floors;
  }

  update({ topology: { batches }, evaluated }: Subject): void {
    this.context.check();
    this.fields.forEach((field, i) => field.update(evaluated[i]));
    this.batches.forEach((pages, i) => pages.update(batches[i].shapes));
    this.survey();
    this.following = undefined;
    if (batches.some(({ shapes }) => shapes.weights)) this.dropGathering();
  }

  follow(source: GPUBuffer, subject: Subject): void {
    this.context.check();
    checkSourceBuffer('update', source, 12 * controlPointCount(subject.model.blocks));
    this.gathering ??= this.prepareGathering(subject);
    this.following = this.gathering.gatherers.map(
      ({ buffers, rows, start, bytes }) =>
        new Dispatch(this.kernels.gather, { ...buffers, source: windowOf(source, start, bytes).binding }, rows),
    );
  }

  encode(encoder: GPUCommandEncoder): void {
    this.context.check();
    checkEncoder(encoder);
    encoder.clearBuffer(this.scratch.claims);
    const { following, surveys, stages } = this;
    recordPass(encoder, 'tessellate', following ? [...following, ...surveys, ...stages] : stages);
  }

  destroy(): void {
    this.dropGathering();
    this.resources.destroy();
  }

  /** Once for each upload of control points, so that frames need not. */
  private survey(): void {
    const encoder = this.context.device.createCommandEncoder();
    recordPass(encoder, 'survey', this.surveys);
    this.context.device.queue.submit([encoder.finish()]);
  }

  private prepareGathering({ model, topology }: Subject): { resources: Resources; gatherers: Gatherer[] } {
    const resources = this.context.createResources();
    const gatherers = topology.batches.flatMap((batch, i) =>
      this.batches[i].pages.flatMap((page) =>
        Array.from(gatheringsOf(model, batch, page, bindingRoom(this.context)), ({ firstRow, source, ...arrays }) => {
          const [start, bytes] = [12 * source.first, 12 * (source.end - source.first)];
          const rows = arrays.rowStarts.length - 1;
          const range = packStruct(pieceLayout, { firstRow, rows, skipped: (start % BINDING_ALIGNMENT) / 4 });
          const map = Object.entries(arrays).map(([name, data]) => [name, resources.upload(name, data)]);
          const piece = resources.upload('a piece', range, Usage.UNIFORM);
          return {
            buffers: { ...Object.fromEntries(map), piece, controlPoints: page.controlPoints },
            rows,
            start,
            bytes,
          };
        }),
      ),
    );
    return { resources, gatherers };
  }

  private dropGathering(): void {
    this.gathering?.resources.destroy();
    this.gathering = undefined;
  }
}
