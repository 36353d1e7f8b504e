import { invalidArgument } from '../base/errors.js';
import type { Shader } from './shader.js';
import { COMPUTE_STAGE } from './usage.js';

export const DEFAULT_WORKGROUP_SIZE = 64;

export interface KernelOptions {
  /** WGSL that completes the shader: the constants, aliases and functions that it uses but does not declare. */
  generated?: string;
  /** Declared to the shader by these names. */
  constants?: Record<string, number | boolean>;
  entryPoint?: string;
  /** Declared to the shader as WORKGROUP_SIZE. */
  workgroupSize?: number;
  /** The bindings that the entry point uses, where it does not use all of the file's. */
  bindings?: readonly string[];
}

export type Bindings = Record<string, GPUBuffer | GPUBufferBinding | undefined>;

export interface IndirectThreads {
  buffer: GPUBuffer;
  offset: number;
}

/** A compiled compute shader, bound by the names of its WGSL variables. */
export class Kernel {
  private constructor(
    private readonly device: GPUDevice,
    private readonly slots: readonly (readonly [name: string, binding: number])[],
    private readonly layout: GPUBindGroupLayout,
    readonly pipeline: GPUComputePipeline,
    readonly workgroupSize: number,
  ) {}

  /** Creates its GPU objects before the first await, so that a caller's error scope covers them. */
  static async compile(device: GPUDevice, shader: Shader, options: KernelOptions): Promise<Kernel> {
    const { generated = '', entryPoint = 'main', workgroupSize = DEFAULT_WORKGROUP_SIZE } = options;
    const names = options.bindings ?? Object.keys(shader.bindings);
    const label = `bernstein-gpu ${shader.name} ${entryPoint}`;
    const constants = Object.entries({ ...options.constants, WORKGROUP_SIZE: `${workgroupSize}u` });
    const code = [...constants.map(([name, value]) => `const ${name} = ${value};`), shader.code, generated].join('\n');
    const layout = device.createBindGroupLayout({
      label,
      entries: names.map((name) => {
        const { binding, type } = shader.bindings[name];
        return { binding, visibility: COMPUTE_STAGE, buffer: { type } };
      }),
    });
    const pipeline = await device.createComputePipelineAsync({
      label,
      layout: device.createPipelineLayout({ label, bindGroupLayouts: [layout] }),
      compute: { module: device.createShaderModule({ label, code }), entryPoint },
    });
    const slots = names.map((name) => [name, shader.bindings[name].binding] as const);
    return new Kernel(device, slots, layout, pipeline, workgroupSize);
  }

  /** Buffers that the kernel does not use are passed over. */
  bind(buffers: Bindings): GPUBindGroup {
    const entries = this.slots.map(([name, binding]): GPUBindGroupEntry => {
      const resource = buffers[name];
      if (!resource) throw new TypeError(`${this.pipeline.label}: no buffer for ${name}`);
      return { binding, resource: 'usage' in resource ? { buffer: resource } : resource };
    });
    return this.device.createBindGroup({ label: this.pipeline.label, layout: this.layout, entries });
  }

  /** Takes its workgroups from a buffer, where `workgroupsFor` of shared/thread-index.wgsl has put them. */
  dispatchIndirect(pass: GPUComputePassEncoder, bindGroup: GPUBindGroup, { buffer, offset }: IndirectThreads): void {
    pass.setPipeline(this.pipeline);
    pass.setBindGroup(0, bindGroup);
    pass.dispatchWorkgroupsIndirect(buffer, offset);
  }

  /** Runs at least `threads` threads, which the shader numbers with `threadIndex` from shared/thread-index.wgsl. */
  dispatch(pass: GPUComputePassEncoder, bindGroup: GPUBindGroup, threads: number): void {
    if (threads === 0) return;
    const workgroups = Math.ceil(threads / this.workgroupSize);
    const rows = Math.ceil(workgroups / this.device.limits.maxComputeWorkgroupsPerDimension);
    pass.setPipeline(this.pipeline);
    pass.setBindGroup(0, bindGroup);
    pass.dispatchWorkgroups(Math.ceil(workgroups / rows), rows);
  }
}

/** A kernel with its buffers and its number of threads, ready to be recorded any number of times. */
export class Dispatch {
  private readonly bindGroup: GPUBindGroup;

  constructor(
    private readonly kernel: Kernel,
    buffers: Bindings,
    private readonly threads: number | IndirectThreads,
  ) {
    this.bindGroup = kernel.bind(buffers);
  }

  record(pass: GPUComputePassEncoder): void {
    if (typeof this.threads === 'number') this.kernel.dispatch(pass, this.bindGroup, this.threads);
    else this.kernel.dispatchIndirect(pass, this.bindGroup, this.threads);
  }
}

export function checkEncoder(encoder: GPUCommandEncoder): void {
  if (typeof encoder?.beginComputePass !== 'function') throw invalidArgument('encoder', 'a GPUCommandEncoder', encoder);
}

export function recordPass(
  encoder: GPUCommandEncoder,
  label: string,
  dispatches: readonly Pick<Dispatch, 'record'>[],
): void {
  checkEncoder(encoder);
  const pass = encoder.beginComputePass({ label: `bernstein-gpu ${label}` });
  for (const dispatch of dispatches) dispatch.record(pass);
  pass.end();
}
