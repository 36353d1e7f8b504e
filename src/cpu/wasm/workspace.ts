import { swapToRegion } from '../../math/schemes/regions.js';
import { simplex, type Shape } from '../../math/shapes/shape.js';
import { growTo, instantiate, type Run } from '../../base/wasm/instance.js';
import type { Program } from '../program.js';
import { patchLength, type Slice } from '../slice.js';
import { BLOCK_POINTS, checkModule, evaluationModule, memoryMap, type MemoryMap } from './kernels.js';

/** Runs programs as WebAssembly SIMD. Points and results pass through its memory in blocks that stay in the cache. */
export class Workspace {
  private readonly memory = new WebAssembly.Memory({ initial: 1 });
  private readonly checks = new Map<Shape, Run>();
  private readonly kernels = new WeakMap<Program, Run[]>();
  private numbers = new Float64Array(0);
  private words = new Int32Array(0);
  /** The table now in memory, so that the slices of one call copy it once. */
  private resident?: WeakRef<Float64Array>;

  /** Throws where WebAssembly or its vector instructions are not allowed. */
  constructor() {
    this.checkFor(simplex(1, 1));
  }

  /** Returns the points' reach, or NaN if one of them is bad. */
  run(program: Program, slice: Slice, check: boolean): number {
    const { points, patchIds, outputs } = slice;
    const checkPoints = check && this.checkFor(program.shape.linear);
    const routed = Boolean(patchIds ?? program.regionRows);
    const kernel = this.kernelFor(program, routed);
    const map = memoryMap(program);
    this.load(program, slice.table, map);
    const { numbers } = this;
    const stride = program.shape.dimension + 1;
    const length = patchLength(program.packing);
    const pointCount = points.length / stride;
    const patchCount = patchIds ? 1 : slice.table.length / length;
    const patchesAtOnce = Math.max(1, Math.floor(BLOCK_POINTS / pointCount));
    let reach = 1;
    for (let first = 0; first < pointCount; first += BLOCK_POINTS) {
      const size = Math.min(BLOCK_POINTS, pointCount - first);
      const start = map.points / 8;
      numbers.set(points.subarray(first * stride, (first + size) * stride), start);
      if (size % 2 === 1) numbers.copyWithin(start + size * stride, start, start + stride);
      if (checkPoints) {
        checkPoints(map.points, map.points + 8 * size * stride);
        reach = Math.max(reach, numbers[0], numbers[1]);
        if (numbers[2] === 0 || numbers[3] === 0) return NaN;
      }
      if (routed) this.route(program, map, size, patchIds?.subarray(first, first + size));
      for (let patch = 0; patch < patchCount; patch += patchesAtOnce) {
        const patches = Math.min(patchesAtOnce, patchCount - patch);
        kernel(size, patches, map.table + 8 * patch * length);
        for (let order = 0; order < outputs.length; order++) {
          const [from, itemSize] = [map.outputs[order] / 8, program.itemSizes[order]];
          const results = numbers.subarray(from, from + patches * size * itemSize);
          outputs[order].set(results, (patch * pointCount + first) * itemSize);
        }
      }
    }
    return reach;
  }

  private checkFor(cell: Shape): Run {
    if (!this.checks.has(cell)) this.checks.set(cell, instantiate(checkModule(cell), this.memory));
    return this.checks.get(cell) as Run;
  }

  private kernelFor(program: Program, routed: boolean): Run {
    const variants = this.kernels.get(program) ?? [];
    this.kernels.set(program, variants);
    return (variants[Number(routed)] ??= instantiate(evaluationModule(program, routed), this.memory));
  }

  private load({ regionRows = new Int32Array(0) }: Program, table: Float64Array, map: MemoryMap): void {
    if (this.resident?.deref() === table) return;
    growTo(this.memory, map.table + table.byteLength);
    this.numbers = new Float64Array(this.memory.buffer);
    this.words = new Int32Array(this.memory.buffer);
    this.numbers.set(table, map.table / 8);
    regionRows.forEach((position, i) => (this.words[map.regionRows / 4 + i] = 8 * position));
    this.resident = new WeakRef(table);
  }

  /** Tells each point of the block its patch and, for VS, its region, whose coordinate it swaps to the front. */
  private route({ packing, shape, regionRows }: Program, map: MemoryMap, size: number, patchIds?: Uint32Array): void {
    const { numbers, words } = this;
    const patchBytes = 8 * patchLength(packing);
    for (let i = 0, at = map.routes / 4; i < size + (size % 2); i++, at += 2) {
      words[at] = patchIds && i < size ? patchIds[i] * patchBytes : 0;
      if (!regionRows) continue;
      const region = swapToRegion(shape, numbers, map.points / 8 + i * (shape.dimension + 1));
      words[at + 1] = 4 * region * packing.rows;
    }
  }
}
