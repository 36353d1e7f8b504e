import { BernsteinError } from '../../base/errors.js';
import type { Form } from '../../math/forms.js';
import type { Patches } from '../../math/patches.js';
import type { Checkpoint } from '../../base/progress.js';
import { itemCountOf, type EvaluationRequest, type FloatArray, type Tile } from '../../math/request.js';
import type { GpuContext } from '../context.js';
import { recordPass, type Dispatch, type Kernel } from '../kernel.js';
import { Readback } from '../readback.js';
import { checkSourceBuffer, type Resources } from '../resources.js';
import { Usage } from '../usage.js';
import { compileConversion, prepareConversion } from './conversion.js';
import { Pipeline, type Compiled, type PointBuffers } from './pipeline.js';
import { packPoints } from './points.js';

/** An evaluation whose points, table and results all stay on the device. */
export class ResidentEvaluation {
  /** By order. */
  readonly results: GPUBuffer[];
  reach = 1;
  private readonly pipeline: Pipeline;
  private readonly work: { tile: Tile; dispatches: Dispatch[] }[] = [];
  private patches: Patches;
  private conversion?: { form: Form; resources: Resources; from: (source: GPUBuffer) => Dispatch[] };
  private converting: Dispatch[] = [];

  private constructor(
    private readonly context: GpuContext,
    private readonly resources: Resources,
    private readonly converter: Kernel,
    compiled: Compiled,
    request: EvaluationRequest,
  ) {
    const pipeline = (this.pipeline = new Pipeline(context, resources, request, compiled));
    const usage = Usage.STORAGE | Usage.VERTEX | Usage.COPY_SRC;
    this.results = pipeline.itemBytes.map((bytes) =>
      resources.create('the results', itemCountOf(request) * bytes, usage),
    );
    this.patches = request.patches;
    this.update(request.patches);
    let uploaded: (PointBuffers & { firstPoint: number }) | undefined;
    for (const tile of pipeline.tiles()) {
      if (uploaded?.firstPoint !== tile.firstPoint) {
        const { points, ids, reach, ...sizes } = packPoints(request, pipeline.variant, tile);
        const buffers = { points: resources.upload('the points', points), ids: resources.upload('the ids', ids) };
        uploaded = { ...buffers, ...sizes, firstPoint: tile.firstPoint };
        this.reach = Math.max(this.reach, reach);
      }
      this.work.push({ tile, dispatches: pipeline.dispatches(tile, uploaded, this.results, tile.firstItem) });
    }
  }

  static async create(
    context: GpuContext,
    compiled: Compiled,
    request: EvaluationRequest,
  ): Promise<ResidentEvaluation> {
    const converter = await compileConversion(context);
    return context.build((resources) => new ResidentEvaluation(context, resources, converter, compiled, request));
  }

  /** Keeps `patches`, which must not change afterwards. */
  update(patches: Patches): void {
    this.context.check();
    Array.from(this.pipeline.upload(patches));
    this.patches = patches;
    this.converting = [];
    if (patches.weights) this.dropConversion();
  }

  /** From now on, each run starts by converting what the buffer then holds. */
  follow(source: GPUBuffer, form: Form): void {
    if (this.pipeline.variant.extended) {
      throw new BernsteinError('unsupported', "update: a GPUBuffer holds f32, and the job's precision is 'extended'");
    }
    checkSourceBuffer('update', source, 4 * this.patches.coefficients.length);
    if (this.conversion?.form !== form) {
      this.dropConversion();
      const resources = this.context.createResources();
      this.conversion = {
        form,
        resources,
        from: prepareConversion(this.converter, resources, this.pipeline, this.patches, form),
      };
    }
    this.converting = this.conversion.from(source);
  }

  encode(encoder: GPUCommandEncoder): void {
    this.context.check();
    recordPass(encoder, 'evaluate', [...this.converting, ...this.work.flatMap(({ dispatches }) => dispatches)]);
  }

  /** Runs in short submissions, and reads the results. */
  async read(outputs: FloatArray[], checkpoint: Checkpoint): Promise<void> {
    const resources = this.context.createResources();
    try {
      const readback = new Readback(this.context, resources);
      for (const [i, { dispatches }] of this.work.entries()) {
        await readback.submit((encoder) => {
          recordPass(encoder, 'evaluate', i === 0 ? [...this.converting, ...dispatches] : dispatches);
          return [];
        });
        await checkpoint(i / this.work.length);
      }
      await readback.read(outputs.map((target, order) => ({ source: this.results[order], target })));
    } finally {
      resources.destroy();
    }
  }

  destroy(): void {
    this.dropConversion();
    this.resources.destroy();
  }

  private dropConversion(): void {
    this.conversion?.resources.destroy();
    this.conversion = undefined;
  }
}
