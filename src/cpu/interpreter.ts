import { MAX_DIMENSION } from '../math/limits.js';
import type { Patches } from '../math/patches.js';
import { latticeOf } from '../math/request.js';
import { layOutLines } from '../math/schemes/lines.js';
import { buildTable, type Packing } from '../math/schemes/packing.js';
import { swapToRegion } from '../math/schemes/regions.js';
import { allocateRegisters, Op, type Program } from './program.js';
import { patchLength, type Slice } from './slice.js';

/** Each step runs on this many items at once, which spreads the cost of decoding it. */
const BLOCK = 64;
const MOST_REGISTER_NUMBERS = 2 ** 22;
const MOST_CURVE_NUMBERS = 2 ** 17;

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

/** A slice with a table in place of its patches. */
type Work = Omit<Slice, 'patches'> & { table: Float64Array };

function runBlock(program: Program, code: Int32Array, file: Float64Array, slice: Work, work: number[]): void {
  const [firstItem, size, group] = work;
  const { table, outputs } = slice;
  const { steps, regionRows, packing } = program;
  const { rows, lanes } = packing;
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
        const first = firstItem * stride + group * program.groupStep + offset;
        for (let i = 0; i < size; i++) output[first + i * stride] = file[a + i];
      }
    }
  }
}

/** With `lineEnds`, the table has an entry for each line of each patch, and this says where each line's points end. */
function runProgram(program: Program, slice: Work, lineEnds?: Uint32Array): void {
  if (!compiled.has(program)) compiled.set(program, compile(program));
  const { code, block, registerCount } = compiled.get(program) as Compiled;
  const { points, patchIds, outputs } = slice;
  const { pointSize, packing } = program;
  const length = patchLength(packing);
  const file = new Float64Array(registerCount * block);
  const pointCount = points.length / pointSize;
  const [pointStep, coordinateStep] = lineEnds ? [1, pointCount] : [pointSize, 1];
  const itemCount = outputs[0].length / program.itemSizes[0];
  for (let first = 0, point = 0, line = 0, entry = 0; first < itemCount; first += block) {
    const size = Math.min(block, itemCount - first);
    for (let i = 0; i < size; i++) {
      for (let v = 0; v < pointSize; v++)
        coordinates[i * POINT_ROOM + v] = points[point * pointStep + v * coordinateStep];
      tableStarts[i] = (patchIds ? patchIds[point] : entry) * length;
      regions[i] = program.regionRows ? swapToRegion(program.shape, coordinates, i * POINT_ROOM) : 0;
      if (++point < (lineEnds ? lineEnds[line] : pointCount)) continue;
      entry++;
      line++;
      if (point === pointCount) point = line = 0;
    }
    for (let group = 0; group < packing.groups; group++) runBlock(program, code, file, slice, [first, size, group]);
  }
}

const tables = new WeakMap<Patches, Float64Array>();

function tableOf(patches: Patches, packing: Packing): Float64Array {
  const format = { stride: packing.lanes, exponentLimit: 1022, scales: 'powers' } as const;
  if (!tables.has(patches)) tables.set(patches, buildTable(patches, packing, format));
  return tables.get(patches) as Float64Array;
}

/** Runs a program in plain JavaScript. It gives the same bits as the WebAssembly kernel. */
export function interpret(program: Program, given: Slice): void {
  const { curves, itemSizes } = program;
  const slice = { ...given, table: tableOf(given.patches, (curves ?? program).packing) };
  const { range } = slice;
  if (!curves || !range) return runProgram(program, slice);
  const lattice = latticeOf(program.packing.plan, range.grid);
  const length = patchLength(curves.packing);
  const patchCount = slice.table.length / length;
  const most = Math.min(range.count * patchCount, Math.ceil(MOST_CURVE_NUMBERS / curves.itemSizes[0]));
  const block = Math.min(range.count, most);
  const starts = new Float64Array(block * curves.pointSize);
  const ends = new Uint32Array(block);
  const curveTable = new Float64Array(most * curves.itemSizes[0]);
  const patchesAtOnce = Math.floor(most / block);
  for (let first = 0; first < range.count; first += block) {
    const size = Math.min(block, range.count - first);
    const along = new Float64Array(size * program.pointSize);
    const lines = layOutLines(lattice, range.first + first, size, { starts, along, ends });
    for (let patch = 0; patch < patchCount; patch += patchesAtOnce) {
      const patches = Math.min(patchesAtOnce, patchCount - patch);
      const table = curveTable.subarray(0, patches * lines * curves.itemSizes[0]);
      const points = starts.subarray(0, lines * curves.pointSize);
      runProgram(curves, { table: slice.table.subarray(patch * length), points, outputs: [table] });
      const item = patch * range.count + first;
      const outputs = itemSizes.map((own, r) => slice.outputs[r].subarray(item * own, (item + patches * size) * own));
      runProgram(program, { table, points: along, outputs }, ends);
    }
  }
}
