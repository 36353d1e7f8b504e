import type { TessellationBuffers } from 'bernstein-gpu';
import code from './wireframe.wgsl?raw';

const WORKGROUPS = 512;

/** The lines of a tessellation's triangles, made on the GPU. */
export class Wireframe {
  readonly lines: GPUBuffer;
  readonly indirect: GPUBuffer;
  private readonly pipeline: GPUComputePipeline;
  private readonly bindGroup: GPUBindGroup;

  constructor(device: GPUDevice, { indices, indirect }: TessellationBuffers) {
    this.lines = device.createBuffer({ size: 2 * indices.size, usage: GPUBufferUsage.STORAGE | GPUBufferUsage.INDEX });
    this.indirect = device.createBuffer({ size: 20, usage: GPUBufferUsage.STORAGE | GPUBufferUsage.INDIRECT });
    this.pipeline = device.createComputePipeline({
      layout: 'auto',
      compute: { module: device.createShaderModule({ code }) },
    });
    const entries = [indirect, indices, this.indirect, this.lines].map((buffer, binding) => ({
      binding,
      resource: { buffer },
    }));
    this.bindGroup = device.createBindGroup({ layout: this.pipeline.getBindGroupLayout(0), entries });
  }

  encode(encoder: GPUCommandEncoder): void {
    const pass = encoder.beginComputePass();
    pass.setPipeline(this.pipeline);
    pass.setBindGroup(0, this.bindGroup);
    pass.dispatchWorkgroups(WORKGROUPS);
    pass.end();
  }

  destroy(): void {
    this.lines.destroy();
    this.indirect.destroy();
  }
}
