import { MAX_DIMENSION } from '../math/limits.js';
import { swapToRegion } from '../math/schemes/regions.js';
import { allocateRegisters, Op, type Program } from './program.js';
import type { Slice } from './slice.js';

/** Each step runs on this many items at once, which spreads the cost of decoding it. */
const BLOCK = 64;
const MOST_REGISTER_NUMBERS = 2 ** 22;

interface Compiled {
  /** [step][op, target, a, b], with registers as positions in the register file. */
  code: Int32Array;
  block: number;
  registerCount: number;
}

const compiled = new WeakMap<Program, Compiled>();

function compile({ steps }: Program): Compiled {
  const { registers, count } = allocateRegisters(steps);
  const block = Math.max(1, Math.min(BLOCK, Math.floor(MOST_REGISTER_NUMBERS / count)));
  const code = new Int32Array(4 * steps.length);
  steps.forEach(({ op, a, b }, i) => {
    code[4 * i] = op;
    code[4 * i + 1] = registers[i] * block;
    code[4 * i + 2] = op <= Op.divide || op === Op.store ? registers[a] * block : a;
    code[4 * i + 3] = op <= Op.divide ? registers[b] * block : b;
  });
  return { code, block, registerCount: count };
}

// For each item of the block: its point, where its table starts, and its region.
const POINT_ROOM = MAX_DIMENSION + 1;
const coordinates = new Float64Array(BLOCK * POINT_ROOM);
const tableStarts = new Uint32Array(BLOCK);
const regions = new Int32Array(BLOCK);

function runBlock(program: Program, code: Int32Array, file: Float64Array, slice: Slice, work: number[]): void {
  const [firstItem, size, group] = work;
  const { table, outputs } = slice;
  const { steps, regionRows, packing } = program;
  const { rows, lanes, width } = packing;
  for (let at = 0; at < code.length; at += 4) {
    const to = code[at + 1];
    const a = code[at + 2];
    const b = code[at + 3];
    switch (code[at]) {
      case Op.add:
        for (let i = 0; i < size; i++) file[to + i] = file[a + i] + file[b + i];
        break;
      case Op.subtract:
        for (let i = 0; i < size; i++) file[to + i] = file[a + i] - file[b + i];
        break;
      case Op.multiply:
        for (let i = 0; i < size; i++) file[to + i] = file[a + i] * file[b + i];
        break;
      case Op.divide:
        for (let i = 0; i < size; i++) file[to + i] = file[a + i] / file[b + i];
        break;
      case Op.coordinate:
        for (let i = 0; i < size; i++) file[to + i] = coordinates[i * POINT_ROOM + a];
        break;
      case Op.constant:
        file.fill(steps[at / 4].a, to, to + size);
        break;
      case Op.load: {
        const offset = group * rows * lanes + b;
        if (!regionRows) for (let i = 0; i < size; i++) file[to + i] = table[tableStarts[i] + offset + a * lanes];
        else
          for (let i = 0; i < size; i++)
            file[to + i] = table[tableStarts[i] + offset + regionRows[regions[i] * rows + a]];
        break;
      }
      default: {
        const { order, offset } = program.stores[b];
        const output = outputs[order];
        const stride = program.itemSizes[order];
        const first = firstItem * stride + group * width + offset;
        for (let i = 0; i < size; i++) output[first + i * stride] = file[a + i];
      }
    }
  }
}

/** Runs a program in plain JavaScript. It gives the same bits as the WebAssembly kernel. */
export function interpret(program: Program, slice: Slice): void {
  if (!compiled.has(program)) compiled.set(program, compile(program));
  const { code, block, registerCount } = compiled.get(program) as Compiled;
  const { points, patchIds, outputs } = slice;
  const { plan, groups, rows, lanes, components } = program.packing;
  const file = new Float64Array(registerCount * block);
  const stride = plan.dimension + 1;
  const pointCount = points.length / stride;
  const itemCount = outputs[0].length / components;
  for (let first = 0, point = 0, patch = 0; first < itemCount; first += block) {
    const size = Math.min(block, itemCount - first);
    for (let i = 0; i < size; i++) {
      for (let v = 0; v < stride; v++) coordinates[i * POINT_ROOM + v] = points[point * stride + v];
      tableStarts[i] = (patchIds ? patchIds[point] : patch) * groups * rows * lanes;
      regions[i] = program.regionRows ? swapToRegion(program.shape, coordinates, i * POINT_ROOM) : 0;
      if (++point === pointCount) {
        point = 0;
        patch++;
      }
    }
    for (let group = 0; group < groups; group++) runBlock(program, code, file, slice, [first, size, group]);
  }
}
