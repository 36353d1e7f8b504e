import { copyPatches, type Patches } from '../math/patches.js';
import type { Packing } from '../math/schemes/packing.js';
import type { Reply } from './messages.js';
import type { Slice } from './slice.js';
import { startThread, type Thread } from './thread.js';

/** Enough to keep a worker busy while the main thread does a slice of its own. */
const QUEUE_LENGTH = 3;
/** Silence is counted in ticks, so that the time for which the main thread is busy is not held against the worker. */
const TICK_MILLISECONDS = 100;
const MOST_SILENT_TICKS = 8;

/** One worker. Slices are copied to it and back, so that no page needs cross-origin isolation. */
export class Helper {
  private thread?: Thread;
  private state: 'starting' | 'ready' | 'stopped' = 'starting';
  private watchdog?: ReturnType<typeof setInterval>;
  private readonly waiting: ((reply: Reply) => void)[] = [];
  private readonly spareBuffers: ArrayBuffer[] = [];
  private sent?: WeakRef<Patches>;

  /** Until its worker has answered, and once that has failed or fallen silent, the main thread does the work. */
  constructor(private readonly webAssembly?: boolean) {
    const stop = (): void => this.stop();
    startThread((reply) => this.receive(reply), stop).then((thread) => {
      this.thread = thread;
      thread.unref?.();
      if (this.state === 'stopped') stop();
    }, stop);
  }

  /** Near the end of a job it takes no more than its `share` of the slices left, so that the threads finish together. */
  takes(share: number): boolean {
    return this.state === 'ready' && this.waiting.length < Math.min(QUEUE_LENGTH, share);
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
    // A view would take its whole buffer with it.
    const patches = this.sent?.deref() === slice.patches ? undefined : copyPatches(slice.patches);
    this.sent = new WeakRef(slice.patches);
    const { webAssembly } = this;
    const task = {
      packing,
      patches,
      points,
      range: slice.range,
      outputs,
      patchIds: slice.patchIds?.slice(),
      check,
      webAssembly,
    };
    if (this.waiting.length === 0) this.expectReply();
    this.thread?.postMessage(task, [buffer]);
    const reply = await new Promise<Reply>((resolve) => this.waiting.push(resolve));
    if (!reply) return undefined;
    reply.outputs.forEach((results, order) => slice.outputs[order].set(results));
    this.spareBuffers.push(reply.outputs[0].buffer as ArrayBuffer);
    return reply.reach;
  }

  stop(): void {
    this.thread?.terminate();
    this.state = 'stopped';
    clearInterval(this.watchdog);
    this.spareBuffers.length = 0;
    for (const resolve of this.waiting.splice(0)) resolve(null);
  }

  /** The timer also keeps Node alive while a reply is due. */
  private expectReply(): void {
    let ticks = 0;
    this.watchdog = setInterval(() => ++ticks >= MOST_SILENT_TICKS && this.stop(), TICK_MILLISECONDS);
  }

  private receive(reply: Reply): void {
    if (this.state === 'stopped') return;
    this.state = 'ready';
    if (!reply) return;
    this.waiting.shift()?.(reply);
    clearInterval(this.watchdog);
    if (this.waiting.length > 0) this.expectReply();
  }
}
