import { BernsteinError, invalidArgument } from './errors.js';

/** What every long-running call takes. */
export interface RunOptions {
  /** Cancels the call between two slices of work; it then rejects with code 'aborted'. */
  signal?: AbortSignal;
  /** Called with the fraction done, rising to 1. */
  onProgress?: (fraction: number) => void;
}

export const RUN_OPTIONS = ['signal', 'onProgress'] as const;

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new BernsteinError('aborted', 'the call was cancelled', { cause: signal.reason });
}

/** Checks both options, and refuses a call that is already cancelled. */
export function checkRunOptions({ signal, onProgress }: RunOptions): void {
  if (signal !== undefined && typeof signal?.aborted !== 'boolean') {
    throw invalidArgument('signal', 'an AbortSignal', signal);
  }
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    throw invalidArgument('onProgress', 'a function', onProgress);
  }
  throwIfAborted(signal);
}

const MILLISECONDS_BETWEEN_PAUSES = 25;

/** Lets timers and input events run. A message is not delayed in a background tab, as a timer is. */
export function pause(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') return void setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** Await it after each slice of work: it reports progress, lets the event loop turn, and throws to stop the call. */
export type Checkpoint = (fraction: number) => Promise<void>;

/** `checkAlive` throws when the call must stop for another reason than its signal. */
export function createCheckpoint({ signal, onProgress }: RunOptions, checkAlive?: () => void): Checkpoint {
  let lastPause = performance.now();
  return async (fraction) => {
    onProgress?.(fraction);
    if (performance.now() - lastPause > MILLISECONDS_BETWEEN_PAUSES) {
      await pause();
      lastPause = performance.now();
    }
    throwIfAborted(signal);
    checkAlive?.();
  };
}
