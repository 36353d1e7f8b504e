import type { RunOptions } from 'bernstein-gpu';

/** What a worker offers. Typed arrays in an input or a result are moved, not copied: the sender loses them. */
type Service = Record<string, (input: never, run: RunOptions) => unknown>;

/** What is kept of an error when it crosses threads. */
export interface Failure {
  message: string;
  code?: string;
  /** The message of its cause. */
  reason?: string;
  /** A file that a model names, and that was not to be had. */
  missing?: string;
}

type Request = { id: number } & ({ name: string; input: unknown } | { abort: true });
type Reply = { id: number } & ({ fraction: number } | { result: unknown } | { failure: Failure });

function movableIn(value: unknown, found = new Set<Transferable>()): Set<Transferable> {
  if (ArrayBuffer.isView(value)) found.add(value.buffer);
  else if (value instanceof OffscreenCanvas) found.add(value);
  else if (typeof value === 'object' && value) for (const part of Object.values(value)) movableIn(part, found);
  return found;
}

const send = (
  to: { postMessage(message: unknown, options: StructuredSerializeOptions): void },
  message: Request | Reply,
): void => to.postMessage(message, { transfer: [...movableIn(message)] });

export function toFailure(error: unknown): Failure {
  const { message = String(error), code, cause, missing, reason } = error as Error & Failure;
  return { message, code, missing, reason: (cause as Error | undefined)?.message ?? reason };
}

/** In a worker: answers the calls of a Remote. */
export function serve(service: Service): void {
  const running = new Map<number, AbortController>();
  onmessage = async ({ data }: MessageEvent<Request>) => {
    const { id } = data;
    if ('abort' in data) return running.get(id)?.abort();
    const controller = new AbortController();
    running.set(id, controller);
    let told = 0;
    const onProgress = (fraction: number): void => {
      if (Math.abs(fraction - told) >= 0.01) send(self, { id, fraction: (told = fraction) });
    };
    try {
      const result = await service[data.name](data.input as never, { signal: controller.signal, onProgress });
      send(self, { id, result });
    } catch (error) {
      send(self, { id, failure: toFailure(error) });
    }
    running.delete(id);
  };
}

export const CANCELLED: Failure = { message: 'cancelled', code: 'aborted' };

/** A worker's service, as the page calls it. */
export class Remote<Offered extends Service> {
  private readonly waiting = new Map<number, (reply: Reply) => void>();
  private calls = 0;
  private ended?: Failure;

  constructor(private readonly worker: Worker) {
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.waiting.get(data.id)?.(data);
    worker.onerror = () => this.close({ message: 'A worker stopped. The model may be too large for this browser.' });
  }

  /** Rejects as soon as `signal` is aborted, though the worker may take a while to stop. */
  call<Name extends keyof Offered & string>(
    name: Name,
    input: Parameters<Offered[Name]>[0],
    { signal, onProgress }: RunOptions = {},
  ): Promise<Awaited<ReturnType<Offered[Name]>>> {
    const id = this.calls++;
    return new Promise((resolve, reject) => {
      const receive = (reply: Reply): void => {
        if ('fraction' in reply) return onProgress?.(reply.fraction);
        this.waiting.delete(id);
        signal?.removeEventListener('abort', abort);
        if ('result' in reply) resolve(reply.result as never);
        else reject(Object.assign(new Error(), reply.failure));
      };
      const abort = (): void => {
        send(this.worker, { id, abort: true });
        receive({ id, failure: CANCELLED });
      };
      if (this.ended || signal?.aborted) return receive({ id, failure: this.ended ?? CANCELLED });
      this.waiting.set(id, receive);
      signal?.addEventListener('abort', abort);
      send(this.worker, { id, name, input });
    });
  }

  /** Ends the worker at once, whatever it is doing. */
  close(failure = CANCELLED): void {
    this.ended = failure;
    this.worker.terminate();
    for (const [id, receive] of this.waiting) receive({ id, failure });
  }
}
