import { BernsteinError, invalidArgument } from '../base/errors.js';
import { formatBytes } from '../base/memory.js';
import { Usage } from './usage.js';

/** No binding may be smaller than one element of its array, even where there is nothing to hold. */
const SMALLEST_BUFFER = 128;

export const BINDING_ALIGNMENT = 256;

/** A binding for part of a buffer. It starts `skipped` bytes early, where the device allows one to. */
export function windowOf(
  buffer: GPUBuffer,
  start: number,
  bytes: number,
): { binding: GPUBufferBinding; skipped: number } {
  const skipped = start % BINDING_ALIGNMENT;
  return { binding: { buffer, offset: start - skipped, size: skipped + bytes }, skipped };
}

export function isGpuBuffer(value: unknown): value is GPUBuffer {
  return typeof (value as GPUBuffer | undefined)?.mapAsync === 'function';
}

/** Checks a caller's buffer that a kernel is to read. */
export function checkSourceBuffer(name: string, buffer: GPUBuffer, bytes: number): void {
  if (!(buffer.usage & Usage.STORAGE))
    throw invalidArgument(name, 'a buffer with the usage STORAGE (128)', buffer.usage);
  if (buffer.size < bytes) throw invalidArgument(name, `a buffer of at least ${bytes} bytes`, buffer.size);
}

/** The buffers of one job, destroyed together. */
export class Resources {
  private readonly buffers = new Set<GPUBuffer>();

  constructor(
    private readonly device: GPUDevice,
    private readonly onDestroy: () => void,
  ) {}

  /** A buffer of `bytes`, rounded up to whole words, or 'limit-exceeded' where the device allows none so large. */
  create(label: string, bytes: number, usage: GPUBufferUsageFlags): GPUBuffer {
    const { maxBufferSize } = this.device.limits;
    if (bytes > maxBufferSize) {
      const sizes = `${formatBytes(bytes)}, and this device's buffers hold ${formatBytes(maxBufferSize)}`;
      throw new BernsteinError('limit-exceeded', `the buffer for ${label} would need ${sizes}`);
    }
    const size = bytes === 0 ? SMALLEST_BUFFER : Math.ceil(bytes / 4) * 4;
    const buffer = this.device.createBuffer({ label: `bernstein-gpu ${label}`, size, usage });
    this.buffers.add(buffer);
    return buffer;
  }

  /** A buffer that a kernel binds whole, or 'limit-exceeded' where the device binds none so large. */
  storage(label: string, bytes: number, usage: GPUBufferUsageFlags = 0): GPUBuffer {
    const most = this.device.limits.maxStorageBufferBindingSize;
    if (bytes <= most) return this.create(label, bytes, Usage.STORAGE | usage);
    const sizes = `${formatBytes(bytes)}, and this device binds ${formatBytes(most)}`;
    throw new BernsteinError('limit-exceeded', `the buffer for ${label} would need ${sizes}`);
  }

  /** A buffer that holds `data` and can be written again. */
  upload(label: string, data: ArrayBuffer | ArrayBufferView, usage: GPUBufferUsageFlags = Usage.STORAGE): GPUBuffer {
    const buffer = this[usage & Usage.STORAGE ? 'storage' : 'create'](label, data.byteLength, usage | Usage.COPY_DST);
    this.write(buffer, data);
    return buffer;
  }

  write(buffer: GPUBuffer, data: ArrayBuffer | ArrayBufferView, offset = 0): void {
    if (data.byteLength === 0) return;
    const source = ArrayBuffer.isView(data) ? data : new Uint8Array(data);
    this.device.queue.writeBuffer(buffer, offset, source.buffer, source.byteOffset, source.byteLength);
  }

  /** `buffer` with new data if that fits, else a larger one in its place. */
  refill(label: string, buffer: GPUBuffer | undefined, data: ArrayBufferView): GPUBuffer {
    if (buffer && buffer.size >= data.byteLength) {
      this.write(buffer, data);
      return buffer;
    }
    if (buffer) this.release(buffer);
    return this.upload(label, data);
  }

  /** Work already submitted may still use the buffer. */
  release(buffer: GPUBuffer): void {
    this.buffers.delete(buffer);
    buffer.destroy();
  }

  destroy(): void {
    for (const buffer of this.buffers) buffer.destroy();
    this.buffers.clear();
    this.onDestroy();
  }
}
