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

/** The memories of resident arrays, by their buffers. They must never grow, which would empty the array. */
const homes = new WeakMap<ArrayBufferLike, Scratch>();
/** The room for a kernel's work before a resident array. It costs nothing until it is touched. */
const WORK_BYTES = 2 ** 20;
/** Fewer numbers are copied faster than a memory is made. */
const LEAST_RESIDENT = 2 ** 16;

/**
 * An array that kernels read in place, or undefined where that would not pay or memory is short.
 * Its buffer cannot be transferred, so it must not reach a result.
 */
export function residentNumbers(length: number): Float64Array<ArrayBuffer> | undefined {
  const bytes = WORK_BYTES + 8 * length;
  if (forbidden || length < LEAST_RESIDENT || bytes > MOST_BYTES) return undefined;
  try {
    const home = createScratch(bytes);
    homes.set(home.memory.buffer, home);
    return new Float64Array(home.memory.buffer, WORK_BYTES, length);
  } catch {
    return undefined;
  }
}

/** Whether `values` is resident, with `bytes` free for a kernel's work. */
export const isResident = (values: Float64Array, bytes: number): boolean =>
  homes.has(values.buffer) && bytes <= WORK_BYTES;

/**
 * The kernel that `encode` makes, and at least `bytes` of its memory, which is the caller's until the next call.
 * With an array for which `isResident` holds, that is the array's memory.
 * Undefined where WebAssembly is forbidden or memory is short: the caller then does the work in JavaScript.
 */
export function scratchKernel(
  name: string,
  encode: () => Uint8Array<ArrayBuffer>,
  bytes: number,
  resident?: Float64Array,
): { run: Run; buffer: ArrayBuffer } | undefined {
  if (forbidden || bytes > MOST_BYTES) return undefined;
  try {
    const { memory, kernels } = (resident && homes.get(resident.buffer)) ?? sharedScratch();
    if (!kernels.has(name)) kernels.set(name, instantiate(encode(), memory));
    growTo(memory, bytes);
    return { run: kernels.get(name) as Run, buffer: memory.buffer };
  } catch (error) {
    // A content security policy reports every attempt.
    forbidden = !(error instanceof RangeError);
    return undefined;
  }
}
