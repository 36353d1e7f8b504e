import type { Evaluator } from 'bernstein-gpu';
import { isDark } from './theme.js';

/** As --stage in style.css. */
const BACKGROUNDS = { light: [238, 241, 245], dark: [13, 15, 19] };

export const DEPTH: GPUDepthStencilState = {
  format: 'depth32float',
  depthWriteEnabled: true,
  depthCompare: 'less-equal',
};

/** A canvas on one device, with its depth buffer. */
export class Stage {
  readonly device: GPUDevice;
  readonly format = navigator.gpu.getPreferredCanvasFormat();
  private readonly context: GPUCanvasContext;
  private readonly mostPixelRatio: number;
  private targets: GPUTexture[] = [];

  constructor(
    readonly gpu: Evaluator,
    readonly canvas: HTMLCanvasElement,
    readonly samples: 1 | 4,
  ) {
    this.device = gpu.device as GPUDevice;
    this.mostPixelRatio = gpu.adapter?.software ? 1 : 2;
    this.context = canvas.getContext('webgpu') as GPUCanvasContext;
    this.context.configure({ device: this.device, format: this.format });
  }

  /** Matches the canvas to its size on the page, or to a share of that. */
  resize(sharpness = 1): void {
    const { canvas, device, format, samples } = this;
    const ratio = sharpness * Math.min(devicePixelRatio, this.mostPixelRatio);
    const size = [canvas.clientWidth, canvas.clientHeight].map((side) =>
      Math.max(1, Math.min(Math.round(side * ratio), device.limits.maxTextureDimension2D)),
    );
    if (this.targets[0]?.width === size[0] && this.targets[0].height === size[1]) return;
    [canvas.width, canvas.height] = size;
    for (const target of this.targets) target.destroy();
    this.targets = [DEPTH.format, ...(samples > 1 ? [format] : [])].map((own) =>
      device.createTexture({ size, format: own, sampleCount: samples, usage: GPUTextureUsage.RENDER_ATTACHMENT }),
    );
  }

  beginPass(encoder: GPUCommandEncoder): GPURenderPassEncoder {
    const [depth, multisampled] = this.targets.map((target) => target.createView());
    const screen = this.context.getCurrentTexture().createView();
    const clearValue = [...BACKGROUNDS[isDark() ? 'dark' : 'light'].map((level) => level / 255), 1];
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
}

/**
 * Returns a function that asks for `work`. One runs at a time, and the requests made meanwhile become one more, so a
 * slow adapter never builds up a queue. The stage is marked busy until all is done.
 */
export function oneAtATime(canvas: HTMLCanvasElement, work: () => Promise<void>): () => void {
  let wanted = false;
  const run = async (): Promise<void> => {
    canvas.ariaBusy = 'true';
    while (wanted) {
      await new Promise(requestAnimationFrame);
      wanted = false;
      await work();
    }
    canvas.ariaBusy = 'false';
  };
  return () => {
    wanted = true;
    if (canvas.ariaBusy !== 'true') void run();
  };
}
