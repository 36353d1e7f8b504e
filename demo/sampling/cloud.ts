import { prepareSampling, type SampleOptions, type SamplingJob } from 'bernstein-gpu';
import { COLOUR_MAP, spanOf } from '../page/channels.js';
import { framing, type Choice } from '../page/model-choice.js';
import type { Orbit } from '../page/orbit.js';
import { DEPTH, type Stage } from '../page/stage.js';
import { isDark } from '../page/theme.js';
import source from './points.wgsl?raw';

const VIEW_FLOATS = 32;

/** Points that are made on the GPU, and drawn from there. */
export class Cloud {
  private readonly pipeline: GPURenderPipeline;
  private readonly view: GPUBuffer;
  private readonly bindGroup: GPUBindGroup;
  private readonly attributes: GPUBuffer[];
  private readonly colouring: Choice['colouring'];

  private constructor(
    readonly stage: Stage,
    readonly job: SamplingJob,
    readonly count: number,
    private readonly choice: Choice,
  ) {
    const { device, format } = stage;
    const { positions, normals, fields } = job.buffers;
    const [values] = Object.values(fields);
    this.colouring = values && choice.colouring;
    const { components = 3, first = 0, width = 1 } = this.colouring?.channel ?? {};
    // What the points lack is read from the positions, and ignored.
    this.attributes = [positions, normals ?? positions, values ?? positions];
    const buffers: GPUVertexBufferLayout[] = [
      ...[0, 1].map((shaderLocation) => ({
        arrayStride: 12,
        attributes: [{ shaderLocation, offset: 0, format: 'float32x3' as const }],
      })),
      {
        arrayStride: 4 * components,
        attributes: [
          { shaderLocation: 2, offset: 4 * first, format: (['float32', 'float32x2', 'float32x3'] as const)[width - 1] },
        ],
      },
    ];
    const module = device.createShaderModule({ code: `${source}\n${COLOUR_MAP}` });
    this.pipeline = device.createRenderPipeline({
      layout: 'auto',
      vertex: { module, buffers },
      fragment: { module, targets: [{ format }] },
      primitive: { topology: 'point-list' },
      depthStencil: DEPTH,
    });
    this.view = stage.upload(new Float32Array(VIEW_FLOATS), GPUBufferUsage.UNIFORM);
    this.bindGroup = device.createBindGroup({
      layout: this.pipeline.getBindGroupLayout(0),
      entries: [{ binding: 0, resource: { buffer: this.view } }],
    });
  }

  static async create(stage: Stage, choice: Choice, options: SampleOptions): Promise<Cloud> {
    const { model, colouring } = choice;
    const name = colouring?.channel.field ?? '';
    // The surface is that of the volumes too.
    const sampled = model.blocks.filter(
      ({ geometry: { dimension } }) => dimension === options.dimension || (dimension === 3 && options.dimension === 2),
    );
    const fields = colouring && sampled.some((block) => Object.hasOwn(block.fields, name)) ? [name] : [];
    return new Cloud(stage, await prepareSampling(stage.gpu, model, { ...options, fields }), options.count, choice);
  }

  draw(encoder: GPUCommandEncoder, orbit: Orbit): void {
    const { stage, job, colouring } = this;
    const [centre, radius] = framing(this.choice, job.origin);
    const mask = [0, 1, 2, 3].map((c) => Number(c < (colouring?.channel.width ?? 0)));
    const range = colouring ? [colouring.range[0], spanOf(colouring.range)] : [0, 1];
    const viewProjection = orbit.viewProjection(stage.canvas.width / stage.canvas.height);
    const view = [
      ...viewProjection,
      ...orbit.eye,
      radius,
      ...centre,
      0,
      ...mask,
      ...range,
      Number(Boolean(job.buffers.normals)),
      Number(isDark()),
    ];
    stage.device.queue.writeBuffer(this.view, 0, new Float32Array(view));
    const pass = stage.beginPass(encoder);
    pass.setPipeline(this.pipeline);
    pass.setBindGroup(0, this.bindGroup);
    this.attributes.forEach((buffer, slot) => pass.setVertexBuffer(slot, buffer));
    pass.draw(this.count);
    pass.end();
  }

  destroy(): void {
    this.job.destroy();
    this.view.destroy();
  }
}
