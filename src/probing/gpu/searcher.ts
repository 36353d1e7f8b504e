import shader from '../../../shaders/probing/answers.wgsl';
import type { GpuContext } from '../../gpu/context.js';
import { fieldsCost } from '../../gpu/cost.js';
import { compileFields, DUALS_BYTES, GpuField, SITE_BYTES } from '../../gpu/field-values.js';
import { Dispatch, type Kernel } from '../../gpu/kernel.js';
import { bindingRoom } from '../../gpu/pages.js';
import { checkFitsF32 } from '../../gpu/range.js';
import { BATCH_BYTES } from '../../gpu/readback.js';
import type { Resources } from '../../gpu/resources.js';
import { memberWord, packStruct } from '../../gpu/shader.js';
import { Usage } from '../../gpu/usage.js';
import type { FieldParts } from '../../model/fields.js';
import { isInPlane } from '../plane.js';
import { placeQuery, type Queries } from '../queries.js';
import type { Setup } from '../setup.js';
import { compileSearch, GRID } from './generate.js';
import { PADDING, passesOf, uploadStages, type Stages } from './stages.js';

const { Output, Query, State, Tally, Wave } = shader.structs;
const NAN_BITS = 0x7fc00000;
/** As in state.wgsl. */
const INFINITY = 1e37;
const NO_LIMIT = 2 ** 32 - 1;
/** So many queries have a state at one time, and so much scratch between them. */
const MOST_WAVE = 2 ** 17;
const MOST_SCRATCH_BYTES = 2 ** 26;

const ENTRIES = {
  start: ['wave', 'queries', 'states'],
  tally: ['wave', 'output', 'states', 'counts'],
  publish: ['wave', 'output', 'queries', 'states', 'sites', 'duals', 'distances', 'positions', 'normals'],
};
type Entries = Record<keyof typeof ENTRIES, Kernel>;

/** The dispatches for some of a batch's queries. `search` can be recorded again until `tally` counts none unfinished. */
export interface WaveWork {
  start: Dispatch;
  search: Pick<Dispatch, 'record'>[];
  tally: Dispatch;
  publish: Dispatch;
  /** For the next submission: how many queries are unfinished, and how much each may spend in it. */
  allow(round: number, pending: number, allowance: number): void;
}

/** Buffers for some queries, and the dispatches that answer those last loaded. */
export interface Batch {
  capacity: number;
  sites: GPUBuffer;
  /** Distances, positions and normals, unless the job is a probe. */
  places: GPUBuffer[];
  values: GPUBuffer[];
  gradients: GPUBuffer[];
  /** The numbers of queries that are unfinished, and that the driver has cut short. */
  counts: GPUBuffer;
  waves: WaveWork[];
  fields: Dispatch[];
  /** Queries `first` up to `end`, with no limit on what they may spend. */
  load(queries: Queries, first: number, end: number): void;
}

/** A model on the device, ready to be searched. */
export class GpuSearcher {
  /** The number of stages after which most queries are done. */
  readonly firstStages: number;
  /** The most queries that have a state at one time. */
  private readonly waveSize: number;
  private readonly fields: GpuField[];
  private readonly output: GPUBuffer;

  private constructor(
    readonly context: GpuContext,
    readonly resources: Resources,
    private readonly setup: Setup,
    private readonly stages: Stages,
    private readonly entries: Entries,
    fieldKernels: Kernel[][],
  ) {
    const { space, origin } = setup.plan;
    this.fields = setup.fields.map((field, i) => new GpuField(context, resources, fieldKernels[i], field));
    this.firstStages = stages.firstStages;
    const room = Math.min(MOST_SCRATCH_BYTES, bindingRoom(context));
    this.waveSize = Math.min(MOST_WAVE, Math.ceil(room / 2 / Math.max(stages.scratchBytes, State.size)));
    const centre = space.centre.map((x, axis) => x - origin[axis]);
    const output = packStruct(Output, { centre, unit: space.unit, stages: stages.stages.length, missing: NAN_BITS });
    this.output = resources.upload('a search', output, Usage.UNIFORM);
  }

  static async create(context: GpuContext, setup: Setup): Promise<GpuSearcher> {
    const { plan, fields, withGradients } = setup;
    const withFrame = withGradients || plan.kind !== 'probe';
    if (withFrame) checkFitsF32("the model's size", [plan.space.unit]);
    const passes = passesOf(plan);
    const constants = { WITH_DUALS: withGradients, WITH_PLACES: plan.kind !== 'probe' };
    const [kernels, [start, tally, publish], fieldKernels] = await Promise.all([
      Promise.all(passes.map(({ goal, leaves }) => compileSearch(context, goal, leaves.shapes, withFrame))),
      Promise.all(
        Object.entries(ENTRIES).map(([entryPoint, bindings]) =>
          context.kernel(shader, { constants, entryPoint, bindings }),
        ),
      ),
      compileFields(context, fields, withGradients),
    ]);
    return context.build((resources) => {
      const stages = uploadStages(context, resources, plan, passes, kernels);
      return new GpuSearcher(context, resources, setup, stages, { start, tally, publish }, fieldKernels);
    });
  }

  /** The most queries whose usual search, or whose fields, one submission may take, and one wave and readback hold. */
  get batchSize(): number {
    const { fields, withGradients } = this.setup;
    const bytes = fields.reduce((sum, { components }) => sum + 16 * components, 64);
    const cost = Math.max(this.stages.usualCost, fieldsCost(fields, withGradients));
    const room = Math.min(BATCH_BYTES, bindingRoom(this.context));
    return Math.min(this.waveSize, this.context.itemsPerSubmission(cost), Math.ceil(room / bytes));
  }

  updateFields(fields: readonly FieldParts[]): void {
    this.fields.forEach((field, i) => field.update(fields[i]));
  }

  /** Call it under the context's guard. */
  createBatch(resources: Resources, capacity: number): Batch {
    const { entries, output } = this;
    const { plan, fields, withGradients } = this.setup;
    const result = (label: string, bytes: number): GPUBuffer =>
      resources.storage(label, bytes * capacity, Usage.VERTEX | Usage.COPY_SRC);
    const uniform = (): GPUBuffer =>
      resources.create('a search', 16 * Math.ceil(Wave.size / 16), Usage.UNIFORM | Usage.STORAGE | Usage.COPY_DST);
    const hasPlaces = plan.kind !== 'probe';
    const [distances, positions, normals] = [4, 12, 12].map((bytes) => result('the answers', hasPlaces ? bytes : 0));
    const sites = result('the sites', SITE_BYTES);
    const duals = result('the gradients', withGradients ? DUALS_BYTES : 0);
    const values = fields.map(({ components }) => result('a field', 4 * components));
    const gradients = withGradients ? fields.map(({ components }) => result('the gradients', 12 * components)) : [];
    const size = Math.min(capacity, this.waveSize);
    const shared = {
      ...{ output, sites, duals, distances, positions, normals },
      queries: resources.storage('the queries', Query.size * capacity, Usage.COPY_DST),
      states: resources.storage('the searches', State.size * size),
      scratch: resources.storage('the searches', this.stages.scratchBytes * size),
      counts: resources.storage('the searches', Tally.size, Usage.COPY_SRC | Usage.COPY_DST),
    };
    const siteCount = uniform();
    let count = 0;
    const waves = Array.from({ length: capacity && Math.ceil(capacity / size) }, (_, number): WaveWork => {
      const [wave, first] = [uniform(), number * size];
      const over = (kernel: Kernel): Dispatch => new Dispatch(kernel, { ...shared, wave }, size);
      let threads = 0;
      return {
        start: over(entries.start),
        search: this.stages.stages.map(({ kernel, buffers }) => {
          const bindGroup = kernel.bind({ ...shared, ...buffers, wave });
          return { record: (pass) => kernel.dispatch(pass, bindGroup, threads) };
        }),
        tally: over(entries.tally),
        publish: over(entries.publish),
        allow: (round, pending, allowance) => {
          const own = Math.max(0, Math.min(size, count - first));
          threads = Math.min(size, pending);
          resources.write(
            wave,
            packStruct(Wave, { count: own, first, pending: Math.min(own, pending), round, allowance }),
          );
        },
      };
    });
    const load = (queries: Queries, first: number, end: number): void => {
      count = end - first;
      resources.write(shared.queries, this.packQueries(queries, first, end));
      resources.write(siteCount, Uint32Array.of(count));
      for (const wave of waves) wave.allow(0, size, NO_LIMIT);
    };
    const fieldWork = this.fields.flatMap((field, i) =>
      field.dispatches(
        { siteCount, sites, duals, values: values[i], gradients: gradients[i] },
        capacity * fields[i].components,
      ),
    );
    const places = hasPlaces ? [distances, positions, normals] : [];
    return {
      capacity,
      sites,
      places,
      values,
      gradients,
      counts: shared.counts,
      waves,
      fields: fieldWork,
      load,
    };
  }

  private packQueries(queries: Queries, first: number, end: number): ArrayBuffer {
    const { space, plane, limit } = this.setup.plan;
    const bytes = new ArrayBuffer(Query.size * (end - first));
    const [floats, integers, point] = [new Float32Array(bytes), new Int32Array(bytes), new Float64Array(3)];
    const [whole, rest, direction, own, ahead, offPlane] = [
      'whole',
      'rest',
      'direction',
      'limit',
      'headStart',
      'offPlane',
    ].map((name) => memberWord(Query, name));
    for (let query = first, at = 0; query < end; query++, at += Query.size / 4) {
      const headStart = placeQuery(queries, query, space, point);
      for (let axis = 0; axis < 3; axis++) {
        integers[at + whole + axis] = Math.max(-(2 ** 30), Math.min(2 ** 30, Math.round(point[axis] / GRID)));
        floats[at + rest + axis] = point[axis] - GRID * integers[at + whole + axis];
        if (queries.directions) floats[at + direction + axis] = queries.directions[3 * query + axis];
      }
      const most = limit === Infinity ? limit : limit - headStart + PADDING + 4 * space.noise;
      floats[at + own] = Math.max(-INFINITY, Math.min(INFINITY, most));
      floats[at + ahead] = Math.min(INFINITY, headStart);
      integers[at + offPlane] = Number(plane !== undefined && !isInPlane(plane, point, 2 * space.noise + 2 * GRID));
    }
    return bytes;
  }
}
