import { BernsteinError, messageOf } from '../base/errors.js';
import { describeAdapter } from './adapter.js';
import { Kernel, type KernelOptions } from './kernel.js';
import { Resources } from './resources.js';
import type { Shader } from './shader.js';
import { MAP_MODE_READ } from './usage.js';

/** What all the evaluators on one device share. */
interface DeviceState {
  kernels: Map<string, Promise<Kernel>>;
  loss?: BernsteinError;
  /** Calls to make on loss. A set, since a reaction on `device.lost` for each wait would never be freed. */
  waiters: Set<() => void>;
}

const states = new WeakMap<GPUDevice, DeviceState>();

function stateOf(device: GPUDevice): DeviceState {
  const known = states.get(device);
  if (known) return known;
  const state: DeviceState = { kernels: new Map(), waiters: new Set() };
  states.set(device, state);
  void device.lost.then(({ message, reason }) => {
    state.loss = new BernsteinError('device-lost', `the GPU device was lost: ${message || reason}`);
    state.kernels.clear();
    for (const wake of state.waiters) wake();
  });
  return state;
}

const ERROR_FILTERS = ['validation', 'internal', 'out-of-memory'] as const;

/** A map fails a moment before the device says that it is lost. */
const MILLISECONDS_TO_HEAR_OF_LOSS = 100;

/** One evaluator's use of a device. It turns every GPU fault into the library's error, and owns the jobs' buffers. */
export class GpuContext {
  private readonly state: DeviceState;
  private readonly resources = new Set<Resources>();
  private closed = false;

  /** The cost, as cost.ts counts it, that keeps a submission far below a driver's two seconds. */
  private readonly submissionCost: number;

  constructor(readonly device: GPUDevice) {
    this.submissionCost = describeAdapter(device.adapterInfo).software ? 2 ** 26 : 2 ** 31;
    this.state = stateOf(device);
  }

  get lost(): boolean {
    return this.state.loss !== undefined;
  }

  /** The most bytes in one storage binding. */
  get maxBindingBytes(): number {
    return Math.min(this.device.limits.maxStorageBufferBindingSize, this.device.limits.maxBufferSize);
  }

  /** How many items of this cost one submission may take: at least one. */
  itemsPerSubmission(cost: number): number {
    return Math.max(1, Math.floor(this.submissionCost / cost));
  }

  /** Throws once the evaluator is destroyed or the device is lost. */
  check(): void {
    if (this.closed) throw new BernsteinError('destroyed', 'the evaluator has been destroyed');
    if (this.state.loss) throw this.state.loss;
  }

  /** An empty set of buffers, which `close` destroys if its job has not. */
  createResources(): Resources {
    this.check();
    const resources: Resources = new Resources(this.device, () => this.resources.delete(resources));
    this.resources.add(resources);
    return resources;
  }

  /** Makes a job around a new set of buffers, under `guard`. They are destroyed if that fails. */
  async build<Job>(make: (resources: Resources) => Job): Promise<Job> {
    const resources = this.createResources();
    try {
      return await this.guard(() => make(resources));
    } catch (error) {
      resources.destroy();
      throw error;
    }
  }

  /** Compiles a kernel, once for each device. */
  kernel(shader: Shader, options: KernelOptions = {}): Promise<Kernel> {
    const { kernels } = this.state;
    const key = JSON.stringify([shader.name, options]);
    let kernel = kernels.get(key);
    if (!kernel) {
      kernel = this.guard(() => Kernel.compile(this.device, shader, options));
      kernels.set(key, kernel);
      kernel.catch(() => kernels.delete(key));
    }
    return this.wait(kernel);
  }

  /**
   * Runs `work` at once, and rejects if the device objects to anything that it did before its first await. Error
   * scopes belong to the whole device, so they never stay open across an await.
   */
  async guard<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    this.check();
    for (const filter of ERROR_FILTERS) this.device.pushErrorScope(filter);
    const outcome = (async () => work())();
    const scopes = ERROR_FILTERS.map(() => this.device.popErrorScope());
    outcome.catch(() => {});
    // Popped in reverse: a failed allocation comes first, ahead of the validation errors that follow from it.
    const [memory, ...others] = await this.settle(Promise.all(scopes));
    if (memory) throw new BernsteinError('out-of-memory', `the GPU is out of memory: ${memory.message}`);
    const fault = others.find((error) => error);
    if (fault) throw new BernsteinError('gpu-error', `the GPU refused the work: ${fault.message}`);
    return this.settle(outcome);
  }

  /** Records commands and submits them at once; resolves when they are known to be valid, not when they are done. */
  submit(record: (encoder: GPUCommandEncoder) => void): Promise<void> {
    return this.guard(() => {
      const encoder = this.device.createCommandEncoder({ label: 'bernstein-gpu' });
      record(encoder);
      this.device.queue.submit([encoder.finish()]);
    });
  }

  /** Waits for a promise of the device's, and never outlasts the device or the evaluator. */
  async wait<Result>(promise: Promise<Result>): Promise<Result> {
    try {
      return await this.settle(promise);
    } finally {
      this.check();
    }
  }

  /** Maps the first `bytes` of a staging buffer, hands them to `use`, and unmaps. `use` must copy what it keeps. */
  async readMapped<Result>(staging: GPUBuffer, bytes: number, use: (data: ArrayBuffer) => Result): Promise<Result> {
    this.check();
    await this.wait(this.guard(() => staging.mapAsync(MAP_MODE_READ, 0, bytes)));
    try {
      return use(staging.getMappedRange(0, bytes));
    } finally {
      staging.unmap();
    }
  }

  close(): void {
    this.closed = true;
    for (const resources of this.resources) resources.destroy();
  }

  private async settle<Result>(promise: Promise<Result>): Promise<Result> {
    const { state } = this;
    let wake!: () => void;
    const loss = new Promise<never>((_, reject) => (wake = () => reject(state.loss)));
    state.waiters.add(wake);
    if (state.loss) wake();
    try {
      return await Promise.race([loss, promise]);
    } catch (cause) {
      if (cause instanceof BernsteinError) throw cause;
      if (!this.closed)
        await Promise.race([loss, new Promise((done) => setTimeout(done, MILLISECONDS_TO_HEAR_OF_LOSS))]);
      this.check();
      throw new BernsteinError('gpu-error', `the GPU failed: ${messageOf(cause)}`, { cause });
    } finally {
      state.waiters.delete(wake);
    }
  }
}
