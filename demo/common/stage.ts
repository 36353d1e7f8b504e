import type { Evaluator } from 'bernstein-gpu';

/** As --stage in style.css. */
const BACKGROUNDS = { light: [238, 241, 245], dark: [13, 15, 19] };

export const DEPTH: GPUDepthStencilState = {
  format: 'depth32float',
  depthWriteEnabled: true,
  depthCompare: 'less-equal',
};

/** A canvas's size on the page, and the pixels wanted to each of its CSS pixels. */
export interface Viewport {
  width: number;
  height: number;
  ratio: number;
}

/** As an imported .wgsl file describes it. */
interface Struct {
  size: number;
  members: Record<string, { offset: number }>;
}

/** A uniform buffer for a struct of floats. */
export class Uniform {
  readonly buffer: GPUBuffer;

  constructor(
    private readonly device: GPUDevice,
    private readonly struct: Struct,
  ) {
    this.buffer = device.createBuffer({ size: struct.size, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
  }

  write(members: Record<string, boolean | number | ArrayLike<number>>): void {
    const floats = new Float32Array(this.struct.size / 4);
    for (const [name, value] of Object.entries(members))
      floats.set(typeof value === 'object' ? value : [Number(value)], this.struct.members[name].offset / 4);
    this.device.queue.writeBuffer(this.buffer, 0, floats);
  }
}

/** A canvas on one device, with its depth buffer. */
export class Stage {
  readonly device: GPUDevice;
  readonly format = navigator.gpu.getPreferredCanvasFormat();
  private readonly context: GPUCanvasContext;
  private targets: GPUTexture[] = [];

  constructor(
    readonly gpu: Evaluator,
    readonly canvas: HTMLCanvasElement | OffscreenCanvas,
    readonly samples: 1 | 4,
  ) {
    this.device = gpu.device as GPUDevice;
    this.context = canvas.getContext('webgpu') as GPUCanvasContext;
    this.context.configure({ device: this.device, format: this.format });
  }

  resize({ width, height, ratio }: Viewport): void {
    const { canvas, device, format, samples } = this;
    const size = [width, height].map((side) =>
      Math.max(1, Math.min(Math.round(side * ratio), device.limits.maxTextureDimension2D)),
    );
    if (this.targets[0]?.width === size[0] && this.targets[0].height === size[1]) return;
    [canvas.width, canvas.height] = size;
    for (const target of this.targets) target.destroy();
    this.targets = [DEPTH.format, ...(samples > 1 ? [format] : [])].map((own) =>
      device.createTexture({ size, format: own, sampleCount: samples, usage: GPUTextureUsage.RENDER_ATTACHMENT }),
    );
  }

  beginPass(encoder: GPUCommandEncoder, dark: boolean): GPURenderPassEncoder {
    const [depth, multisampled] = this.targets.map((target) => target.createView());
    const screen = this.context.getCurrentTexture().createView();
    const clearValue = [...BACKGROUNDS[dark ? 'dark' : 'light'].map((level) => level / 255), 1];
    const views = multisampled ? { view: multisampled, resolveTarget: screen } : { view: screen };
    return encoder.beginRenderPass({
      colorAttachments: [{ ...views, clearValue, loadOp: 'clear', storeOp: 'store' }],
      depthStencilAttachment: { view: depth, depthClearValue: 1, depthLoadOp: 'clear', depthStoreOp: 'discard' },
    });
  }

  /** Submits, and resolves to the milliseconds until the device has finished. */
  async submit(record: (encoder: GPUCommandEncoder) => void): Promise<number> {
    const start = performance.now();
    const encoder = this.device.createCommandEncoder();
    record(encoder);
    this.device.queue.submit([encoder.finish()]);
    // A lost device may reject; it is replaced elsewhere.
    await this.device.queue.onSubmittedWorkDone().catch(() => {});
    return performance.now() - start;
  }

  upload(data: ArrayBufferView, usage: GPUBufferUsageFlags): GPUBuffer {
    const buffer = this.device.createBuffer({
      size: Math.max(16, data.byteLength),
      usage: usage | GPUBufferUsage.COPY_DST,
    });
    this.device.queue.writeBuffer(buffer, 0, data.buffer, data.byteOffset, data.byteLength);
    return buffer;
  }

  bind(layout: GPUBindGroupLayout, buffers: GPUBuffer[]): GPUBindGroup {
    const entries = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
    return this.device.createBindGroup({ layout, entries });
  }
}
