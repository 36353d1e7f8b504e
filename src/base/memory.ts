import { BernsteinError } from './errors.js';

/** The longest typed array that every supported engine allows. */
const MAX_ARRAY_LENGTH = 2 ** 32 - 1;

export function formatBytes(bytes: number): string {
  const units = ['bytes', 'kB', 'MB', 'GB', 'TB'];
  const unit = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), units.length - 1);
  return `${Number((bytes / 1000 ** unit).toPrecision(3))} ${units[unit]}`;
}

/** Refuses a result of many arrays before any is allocated. It may take half the machine's memory, or of 8 GB if that is unknown. */
export function checkMemory(what: string, bytes: number): void {
  const inNode = globalThis.process?.getBuiltinModule?.('node:os').totalmem();
  const inBrowser = (globalThis.navigator as { deviceMemory?: number } | undefined)?.deviceMemory;
  const limit = Math.min((inNode ?? 1e9 * (inBrowser ?? 8)) / 2, 4 * MAX_ARRAY_LENGTH);
  if (bytes <= limit) return;
  throw new BernsteinError(
    'out-of-memory',
    `${what} would need ${formatBytes(bytes)}, and the limit here is ${formatBytes(limit)}`,
  );
}

interface TypedArrayClass<Values> {
  new (length: number): Values;
  readonly BYTES_PER_ELEMENT: number;
}

/** A typed array whose length comes from the caller's input, or 'out-of-memory' with the size that `what` needs. */
export function allocate<Values>(what: string, Type: TypedArrayClass<Values>, length: number): Values {
  const refusal = (cause?: unknown): BernsteinError =>
    new BernsteinError(
      'out-of-memory',
      `${what} would need ${formatBytes(length * Type.BYTES_PER_ELEMENT)}, which cannot be allocated`,
      { cause },
    );
  if (!(length <= MAX_ARRAY_LENGTH)) throw refusal();
  try {
    return new Type(length);
  } catch (cause) {
    throw refusal(cause);
  }
}
