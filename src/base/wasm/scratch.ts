/** A compiled function. It takes 32-bit integers, and leaves its results in memory. */
export type Run = (...integers: number[]) => void;

const PAGE_BYTES = 65536;
/** Addresses stay positive as 32-bit integers. */
const MOST_BYTES = 2 ** 30;

export function instantiate(bytes: Uint8Array<ArrayBuffer>, memory: WebAssembly.Memory): Run {
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), { kernel: { memory } }).exports.run as Run;
}

/** Growing replaces the memory's buffer. */
export function growTo(memory: WebAssembly.Memory, bytes: number): void {
  const missing = bytes - memory.buffer.byteLength;
  if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
}

interface Scratch {
  readonly memory: WebAssembly.Memory;
  readonly kernels: Map<string, Run>;
}

const createScratch = (bytes: number): Scratch => ({
  memory: new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) }),
  kernels: new Map(),
});

/** WebAssembly memory never shrinks, so it is held weakly. Engines allow only so many, so it is shared. */
let shared: WeakRef<Scratch> | undefined;
let forbidden = false;

function sharedScratch(): Scratch {
  const scratch = shared?.deref() ?? createScratch(PAGE_BYTES);
  shared = new WeakRef(scratch);
  return scratch;
}

/**
 * The kernel that `encode` makes, and at least `bytes` of its memory, which is the caller's until the next call.
 * Undefined where WebAssembly is forbidden or memory is short: the caller then does the work in JavaScript.
 */
export function scratchKernel(
  name: string,
  encode: () => Uint8Array<ArrayBuffer>,
  bytes: number,
): { run: Run; buffer: ArrayBuffer } | undefined {
  if (forbidden || bytes > MOST_BYTES) return undefined;
  try {
    const { memory, kernels } = sharedScratch();
    if (!kernels.has(name)) kernels.set(name, instantiate(encode(), memory));
    growTo(memory, bytes);
    return { run: kernels.get(name) as Run, buffer: memory.buffer };
  } catch (error) {
    // A content security policy reports every attempt.
    forbidden = !(error instanceof RangeError);
    return undefined;
  }
}
