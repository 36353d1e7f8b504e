/** A compiled function. It takes 32-bit integers, and leaves its results in memory. */
export type Run = (...integers: number[]) => void;

const PAGE_BYTES = 65536;

export function instantiate(bytes: Uint8Array<ArrayBuffer>, memory: WebAssembly.Memory): Run {
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), { kernel: { memory } }).exports.run as Run;
}

/** Growing replaces the memory's buffer. */
export function growTo(memory: WebAssembly.Memory, bytes: number): void {
  const missing = bytes - memory.buffer.byteLength;
  if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
}
