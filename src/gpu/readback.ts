import type { GpuContext } from './context.js';
import type { Resources } from './resources.js';
import { Usage } from './usage.js';

/** Part of a GPU buffer, and the array that is to receive it, which also gives its length. */
export interface Transfer {
  source: GPUBuffer;
  offset?: number;
  target: ArrayBufferView;
}

/** With three, the GPU computes one batch and has the next queued while the host copies a third. */
const RING_SIZE = 3;

/** A ring of staging buffers, through which readback overlaps the work that follows it. */
export class Readback {
  private readonly slots: { staging: GPUBuffer; done: Promise<void> }[] = [];

  constructor(
    private readonly context: GpuContext,
    private readonly resources: Resources,
  ) {}

  /** Waits for a free slot, then submits what `record` records and a copy of the transfers that it returns. */
  async submit(record: (encoder: GPUCommandEncoder) => Transfer[]): Promise<{ done: Promise<void> }> {
    const oldest = this.slots.length < RING_SIZE ? undefined : this.slots.shift();
    await oldest?.done;
    let staging = oldest?.staging as GPUBuffer;
    let transfers: Transfer[] = [];
    let bytes = 0;
    await this.context.submit((encoder) => {
      transfers = record(encoder).filter(({ target }) => target.byteLength > 0);
      const needed = transfers.reduce((sum, { target }) => sum + target.byteLength, 0);
      if (!staging || staging.size < needed) {
        if (staging) this.resources.release(staging);
        staging = this.resources.create('readback', needed, Usage.MAP_READ | Usage.COPY_DST);
      }
      for (const { source, offset = 0, target } of transfers) {
        encoder.copyBufferToBuffer(source, offset, staging, bytes, target.byteLength);
        bytes += target.byteLength;
      }
    });
    const done = this.context.readMapped(staging, Math.max(bytes, 4), (data) => {
      let at = 0;
      for (const { buffer, byteOffset, byteLength } of transfers.map(({ target }) => target)) {
        new Uint8Array(buffer, byteOffset, byteLength).set(new Uint8Array(data, at, byteLength));
        at += byteLength;
      }
    });
    // Whoever waits for this slot next hears of a failure.
    done.catch(() => {});
    this.slots.push({ staging, done });
    return { done };
  }

  /** Reads buffers of any size, a part at a time, and waits for everything submitted. */
  async read(transfers: readonly Transfer[]): Promise<void> {
    const most = Math.min(BATCH_BYTES, this.context.device.limits.maxBufferSize);
    for (const { source, offset = 0, target } of transfers) {
      for (let at = 0; at < target.byteLength; at += most) {
        const part = new Uint8Array(target.buffer, target.byteOffset + at, Math.min(most, target.byteLength - at));
        await this.submit(() => [{ source, offset: offset + at, target: part }]);
      }
    }
    await this.finish();
  }

  async finish(): Promise<void> {
    for (const { done } of this.slots) await done;
  }
}

/** Large enough to spread the wait for a map, small enough to overlap. */
export const BATCH_BYTES = 2 ** 23;

/** Reads buffers that have COPY_SRC, after all work submitted so far. */
export async function readBack(context: GpuContext, transfers: readonly Transfer[]): Promise<void> {
  const resources = context.createResources();
  try {
    await new Readback(context, resources).read(transfers);
  } finally {
    resources.destroy();
  }
}
