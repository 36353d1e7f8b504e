/** What went wrong. Codes are stable; messages may be reworded. */
export type ErrorCode =
  | 'invalid-argument'
  | 'limit-exceeded'
  | 'out-of-range'
  | 'degenerate-geometry'
  | 'unsupported'
  | 'invalid-file'
  | 'no-gpu'
  | 'device-lost'
  | 'out-of-memory'
  | 'gpu-error'
  | 'destroyed'
  | 'aborted';

/** The one class of error that the library throws. */
export class BernsteinError extends Error {
  readonly code: ErrorCode;
  /** The path of a file that another lists, where `load` did not give it. */
  declare readonly missing?: string;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown; missing?: string }) {
    super(message, options);
    this.code = code;
    if (options?.missing !== undefined) this.missing = options.missing;
    // Code that handles cancellation conventionally looks for this name.
    this.name = code === 'aborted' ? 'AbortError' : 'BernsteinError';
  }
}

function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}...` : value);
  if (Array.isArray(value)) return `an array of length ${value.length}`;
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'object' && value !== null) return `an object (${value.constructor?.name ?? 'Object'})`;
  return String(value);
}

/** The error for an argument that is not what it should be: "name: expected ..., got ...". */
export function invalidArgument(name: string, expected: string, got: unknown): BernsteinError {
  return new BernsteinError('invalid-argument', `${name}: expected ${expected}, got ${describe(got)}`);
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
