import type { Patches } from '../../math/patches.js';
import { latticeOf } from '../../math/request.js';
import { layOutLines } from '../../math/schemes/lines.js';
import { swapToRegion } from '../../math/schemes/regions.js';
import { simplex, type Shape } from '../../math/shapes/shape.js';
import { growTo, instantiate, type Run } from './instance.js';
import type { Program } from '../program.js';
import { patchLength, type Slice } from '../slice.js';
import { createConversion, type Conversion } from './conversion.js';
import { BLOCK_POINTS, POINT_SLOTS, checkModule, evaluationModule, memoryMap, type MemoryMap } from './kernels.js';

/** Coefficients pass through the memory in parts that stay in the cache. */
const NUMBERS_AT_ONCE = 2 ** 11;

/** Runs programs as WebAssembly SIMD. Points and results pass through its memory in blocks that stay in the cache. */
export class Workspace {
  private readonly memory = new WebAssembly.Memory({ initial: 1 });
  private readonly checks = new Map<Shape, Run>();
  private readonly kernels = new WeakMap<Program, Run[]>();
  private readonly conversions = new WeakMap<Program, Conversion & { run: Run }>();
  private numbers = new Float64Array(0);
  private words = new Uint32Array(0);
  /** Whose table is now in memory, so that the slices of one call make it once. */
  private resident?: WeakRef<Patches>;

  /** Throws where WebAssembly or its vector instructions are not allowed. */
  constructor() {
    this.checkFor(simplex(1, 1));
  }

  /** Returns the points' reach, or NaN if one of them is bad. */
  run(program: Program, slice: Slice, check: boolean): number {
    const { range, patchIds, outputs } = slice;
    const map = memoryMap(program);
    this.load(program, slice.patches, map);
    const { numbers } = this;
    const kernel = this.kernelFor(program, Boolean(patchIds ?? program.regionRows));
    const curves = program.curves && { kernel: this.kernelFor(program.curves, false), ...memoryMap(program.curves) };
    const length = patchLength((program.curves ?? program).packing);
    const pointCount = range?.count ?? slice.points.length / program.pointSize;
    const patchCount = patchIds ? 1 : slice.patches.count;
    const patchesAtOnce = Math.max(1, Math.floor(BLOCK_POINTS / pointCount));
    let [reach, lines] = [1, 0];
    for (let first = 0; first < pointCount; first += BLOCK_POINTS) {
      const size = Math.min(BLOCK_POINTS, pointCount - first);
      if (curves && range) {
        const starts = numbers.subarray(curves.points / 8);
        const along = numbers.subarray(map.points / 8, map.points / 8 + program.pointSize * POINT_SLOTS);
        const arrays = { starts, along, ends: this.words.subarray(map.lineEnds / 4) };
        lines = layOutLines(latticeOf(program.packing.plan, range.grid), range.first + first, size, arrays);
      } else reach = Math.max(reach, this.loadPoints(program, map, slice, first, size, check));
      if (Number.isNaN(reach)) return NaN;
      for (let patch = 0; patch < patchCount; patch += patchesAtOnce) {
        const patches = Math.min(patchesAtOnce, patchCount - patch);
        const table = map.table + 8 * patch * length;
        curves?.kernel(lines, patches, table);
        kernel(size, patches, curves ? curves.outputs[0] : table);
        for (let order = 0; order < outputs.length; order++) {
          const [from, itemSize] = [map.outputs[order] / 8, program.itemSizes[order]];
          const results = numbers.subarray(from, from + patches * size * itemSize);
          outputs[order].set(results, (patch * pointCount + first) * itemSize);
        }
      }
    }
    return reach;
  }

  /** Copies a block of points in, and returns their reach, or NaN if one of them is bad. */
  private loadPoints(
    program: Program,
    map: MemoryMap,
    slice: Slice,
    first: number,
    size: number,
    check: boolean,
  ): number {
    const { numbers } = this;
    const [start, stride] = [map.points / 8, program.pointSize];
    numbers.set(slice.points.subarray(first * stride, (first + size) * stride), start);
    if (size % 2 === 1) numbers.copyWithin(start + size * stride, start, start + stride);
    if (check) this.checkFor(program.shape)(map.points, map.points + 8 * size * stride);
    if (check && (numbers[2] === 0 || numbers[3] === 0)) return NaN;
    if (slice.patchIds ?? program.regionRows)
      this.route(program, map, size, slice.patchIds?.subarray(first, first + size));
    return check ? Math.max(numbers[0], numbers[1]) : 1;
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

  private conversionFor(program: Program): Conversion & { run: Run } {
    if (!this.conversions.has(program)) {
      const conversion = createConversion(program.packing);
      this.conversions.set(program, { ...conversion, run: instantiate(conversion.module, this.memory) });
    }
    return this.conversions.get(program) as Conversion & { run: Run };
  }

  /** Makes the table. The conversion's terms and its input lie after it. */
  private load(program: Program, patches: Patches, map: MemoryMap): void {
    if (this.resident?.deref() === patches) return;
    const reader = program.curves ?? program;
    const { run, terms, spareBytes } = this.conversionFor(reader);
    const { count, components, coefficients, weights } = patches;
    const [{ size }, patchBytes] = [reader.shape, 8 * patchLength(reader.packing)];
    const step = Math.ceil(NUMBERS_AT_ONCE / (size * components));
    const termsAt = map.table + count * patchBytes + spareBytes;
    const sourceAt = termsAt + terms.byteLength;
    const weightsAt = sourceAt + 8 * step * size * components;
    growTo(this.memory, weightsAt + 8 * (step * size + 4));
    const numbers = (this.numbers = new Float64Array(this.memory.buffer));
    this.words = new Uint32Array(this.memory.buffer);
    numbers.set(terms, termsAt / 8);
    for (let first = 0; first < count; first += step) {
      const end = Math.min(count, first + step);
      numbers.set(coefficients.subarray(first * size * components, end * size * components), sourceAt / 8);
      if (weights) numbers.set(weights.subarray(first * size, end * size), weightsAt / 8);
      run(end - first, sourceAt, weightsAt, map.table + first * patchBytes, termsAt);
    }
    program.regionRows?.forEach((position, i) => (this.words[map.regionRows / 4 + i] = 8 * position));
    this.resident = new WeakRef(patches);
  }

  /** Tells each point of the block its patch and, for VS, its region, whose coordinate it swaps to the front. */
  private route({ packing, shape, regionRows }: Program, map: MemoryMap, size: number, patchIds?: Uint32Array): void {
    const { numbers, words } = this;
    const ids = map.patchIds / 4;
    if (patchIds) words.set(patchIds, ids);
    words.fill(0, ids + (patchIds?.length ?? 0), ids + size + 1);
    for (let i = 0; regionRows && i < size + (size % 2); i++) {
      const region = swapToRegion(shape, numbers, map.points / 8 + i * (shape.dimension + 1));
      words[map.regions / 4 + i] = 4 * region * packing.rows;
    }
  }
}
