import { BernsteinError } from '../math/errors.js';
import { formatBytes } from '../math/memory.js';
import { Usage } from './usage.js';

/** No binding may be smaller than one element of its array, even where there is nothing to hold. */
const SMALLEST_BUFFER = 64;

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

  /** A buffer that holds `data` and can be written again. */
  upload(label: string, data: ArrayBuffer | ArrayBufferView, usage: GPUBufferUsageFlags = Usage.STORAGE): GPUBuffer {
    const buffer = this.create(label, data.byteLength, usage | Usage.COPY_DST);
    this.write(buffer, data);
    return buffer;
  }

  write(buffer: GPUBuffer, data: ArrayBuffer | ArrayBufferView, offset = 0): void {
    if (data.byteLength === 0) return;
    const source = ArrayBuffer.isView(data) ? data : new Uint8Array(data);
    this.device.queue.writeBuffer(buffer, offset, source.buffer, source.byteOffset, source.byteLength);
  }

  destroy(): void {
    for (const buffer of this.buffers) buffer.destroy();
    this.buffers.clear();
    this.onDestroy();
  }
}
