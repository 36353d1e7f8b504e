import type { Packing } from '../math/schemes/packing.js';
import type { Reply, Task } from './messages.js';
import type { Slice } from './slice.js';

interface Thread {
  postMessage(task: Task, transfer: ArrayBuffer[]): void;
  terminate(): unknown;
  /** In Node: whether the thread keeps the process alive. */
  ref?(): void;
  unref?(): void;
}

function startThread(onReply: (reply: Reply) => void, onFailure: () => void): Thread {
  const node = typeof Worker === 'undefined' && globalThis.process?.getBuiltinModule?.('node:worker_threads');
  if (node) {
    // Spelt so that no bundler takes it for an asset.
    const url = import.meta.url.replace(/[^/]*$/, 'worker.js');
    return new node.Worker(new URL(url), { execArgv: [] })
      .on('message', onReply)
      .on('error', onFailure)
      .on('exit', onFailure);
  }
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  worker.onmessage = ({ data }) => onReply(data);
  worker.onerror = worker.onmessageerror = (event: Event) => {
    event.preventDefault();
    onFailure();
  };
  return worker;
}

/** Enough to keep a worker busy while the main thread does a slice of its own. */
const QUEUE_LENGTH = 3;

/** One worker. Slices are copied to it and back, so that no page needs cross-origin isolation. */
export class Helper {
  private thread?: Thread;
  private ready = false;
  private readonly waiting: ((reply: Reply) => void)[] = [];
  private readonly spareBuffers: ArrayBuffer[] = [];
  private sentTable?: WeakRef<Float64Array>;

  /** Where a worker cannot start, the helper takes nothing, and the main thread does the work. */
  constructor(private readonly webAssembly?: boolean) {
    try {
      this.thread = startThread(
        (reply) => this.receive(reply),
        () => this.stop(),
      );
      this.thread.unref?.();
    } catch {
      this.stop();
    }
  }

  /** Near the end of a job it takes no more than its `share` of the slices left, so that the threads finish together. */
  takes(share: number): boolean {
    return this.ready && this.waiting.length < Math.min(QUEUE_LENGTH, share);
  }

  /** Resolves to what `Runner.run` returns, or to undefined if the worker has stopped. */
  async run(packing: Packing, slice: Slice, check: boolean): Promise<number | undefined> {
    const lengths = [slice.points, ...slice.outputs].map(({ length }) => length);
    const bytes = 8 * lengths.reduce((sum, length) => sum + length);
    const spare = this.spareBuffers.pop();
    const buffer = spare && spare.byteLength >= bytes ? spare : new ArrayBuffer(bytes);
    let end = 0;
    const [points, ...outputs] = lengths.map(
      (length) => new Float64Array(buffer, 8 * ((end += length) - length), length),
    );
    points.set(slice.points);
    const table = this.sentTable?.deref() === slice.table ? undefined : slice.table;
    this.sentTable = new WeakRef(slice.table);
    const { webAssembly } = this;
    const task = { packing, table, points, outputs, patchIds: slice.patchIds?.slice(), check, webAssembly };
    this.thread?.ref?.();
    this.thread?.postMessage(task, [buffer]);
    const reply = await new Promise<Reply>((resolve) => this.waiting.push(resolve));
    if (!reply) return undefined;
    reply.outputs.forEach((results, order) => slice.outputs[order].set(results));
    this.spareBuffers.push(reply.outputs[0].buffer as ArrayBuffer);
    return reply.reach;
  }

  stop(): void {
    this.thread?.terminate();
    this.thread = undefined;
    this.ready = false;
    this.spareBuffers.length = 0;
    for (const resolve of this.waiting.splice(0)) resolve(null);
  }

  private receive(reply: Reply): void {
    this.ready = this.thread !== undefined;
    if (reply) this.waiting.shift()?.(reply);
    if (this.waiting.length === 0) this.thread?.unref?.();
  }
}
