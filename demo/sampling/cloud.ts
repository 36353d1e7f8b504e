import { mat4d } from 'wgpu-matrix';
import { prepareSampling, type Model, type SampleOptions, type SamplingJob } from 'bernstein-gpu';
import { fieldIn, type Channel } from '../common/channels.js';
import { scaleMembers, type ColourScale } from '../common/colour.js';
import { middleOf, minus } from '../common/space.js';
import { DEPTH, Uniform, type Stage } from '../common/stage.js';
import type { Orbit } from '../page/orbit.js';
import { isDark } from '../page/theme.js';
import shader from './points.wgsl';

export interface Colouring {
  channel: Channel;
  scale: ColourScale;
}

/** Points that are made on the GPU, and drawn from there. */
export class Cloud {
  private readonly pipeline: GPURenderPipeline;
  private readonly view: Uniform;
  private readonly scale: Uniform;
  private readonly bindGroup: GPUBindGroup;
  private readonly attributes: GPUBuffer[];

  private constructor(
    readonly stage: Stage,
    readonly job: SamplingJob,
    readonly count: number,
    readonly colouring: Colouring | undefined,
  ) {
    const { device, format } = stage;
    const { positions, normals, fields } = job.buffers;
    const { components = 3, first = 0, width = 1 } = colouring?.channel ?? {};
    // What the points lack is read from the positions, and ignored.
    this.attributes = [positions, normals ?? positions, Object.values(fields)[0] ?? positions];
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
    const module = device.createShaderModule({ code: shader.code });
    this.pipeline = device.createRenderPipeline({
      layout: 'auto',
      vertex: { module, buffers },
      fragment: { module, targets: [{ format }] },
      primitive: { topology: 'point-list' },
      depthStencil: DEPTH,
    });
    [this.view, this.scale] = [shader.structs.View, shader.structs.Scale].map((struct) => new Uniform(device, struct));
    if (colouring) this.scale.write(scaleMembers(colouring.scale, { offset: 0, unit: 1 }));
    this.bindGroup = stage.bind(this.pipeline.getBindGroupLayout(0), [this.view.buffer, this.scale.buffer]);
  }

  static async create(stage: Stage, model: Model, options: SampleOptions, wanted?: Colouring): Promise<Cloud> {
    // The surface is that of the volumes too.
    const sampled = model.blocks.filter(
      ({ geometry: { dimension } }) => dimension === options.dimension || (dimension === 3 && options.dimension === 2),
    );
    const colouring = wanted && sampled.some((block) => fieldIn(block, wanted.channel)) ? wanted : undefined;
    const fields = colouring ? [colouring.channel.field] : [];
    return new Cloud(stage, await prepareSampling(stage.gpu, model, { ...options, fields }), options.count, colouring);
  }

  draw(encoder: GPUCommandEncoder, orbit: Orbit): void {
    const { stage, job, colouring } = this;
    this.view.write({
      viewProjection: mat4d.translate(orbit.viewProjection, [...job.origin]),
      mask: [0, 1, 2, 3].map((c) => Number(c < (colouring?.channel.width ?? 0))),
      eye: minus(orbit.eye, job.origin),
      radius: orbit.bounds.radius,
      centre: minus(middleOf(orbit.bounds), job.origin),
      lit: Boolean(job.buffers.normals),
      dark: isDark(),
    });
    const pass = stage.beginPass(encoder, isDark());
    pass.setPipeline(this.pipeline);
    pass.setBindGroup(0, this.bindGroup);
    this.attributes.forEach((buffer, slot) => pass.setVertexBuffer(slot, buffer));
    pass.draw(this.count);
    pass.end();
  }

  destroy(): void {
    for (const part of [this.job, this.view.buffer, this.scale.buffer]) part.destroy();
  }
}
