import { coefficientCount, rankOf } from '../math/multi-index.js';
import { partialCount } from '../math/partials.js';
import { prepareJet, quotientJet, splitPoint, type TableReader } from '../math/schemes/jet.js';
import { unrolled, type Arithmetic, type Machine } from '../math/schemes/machine.js';
import type { ProductIndex } from '../math/schemes/nested.js';
import type { Packing } from '../math/schemes/packing.js';
import { swapWithFirst } from '../math/schemes/regions.js';
import { curveRows, jetByRatio, prepareCurves } from '../math/schemes/rows.js';
import { tableLayout, type Placement } from '../math/schemes/table.js';
import { shapeOf, type Shape } from '../math/shapes/shape.js';

/** What a step does with its operands a and b. Steps are numbered, and an operand is an earlier step unless noted. */
export const Op = {
  add: 0,
  subtract: 1,
  multiply: 2,
  divide: 3,
  /** Coordinate a of the point; for VS, after the swap. */
  coordinate: 4,
  /** The number a. */
  constant: 5,
  /** Row a, lane b of the table. */
  load: 6,
  /** Step a goes to the place `stores[b]`. */
  store: 7,
} as const;

export interface Step {
  op: number;
  a: number;
  b: number;
}

/** A scheme for one group of components, as a straight run of scalar steps. */
export interface Program {
  packing: Packing;
  shape: Shape;
  /** The coordinates of one point. */
  pointSize: number;
  /** How far apart in an item the results of one group and the next lie. */
  groupStep: number;
  steps: Step[];
  /** The order of a result, and its position among the item's numbers of that order. */
  stores: { order: number; offset: number }[];
  /** By order: the numbers of one item. */
  itemSizes: number[];
  /** For VS, [region][row]: where in a group's table the row is that region 0 would find at `row`. */
  regionRows?: Int32Array;
  /** For 'rows', whose points are as `layOutLines` writes them: the program results are this one's table. */
  curves?: Program;
}

type Emit = (op: number, a: number, b?: number) => number;

/** A value is a step for each lane. Lanes alternate in the program, so that their chains overlap in the processor. */
function recordingMachine(emit: Emit, lanes: number): Machine<number[], number> {
  const arithmetic: Arithmetic<number[], number> = {
    zero: () => new Array<number>(lanes).fill(emit(Op.constant, 0)),
    add: (a, b) => a.map((step, lane) => emit(Op.add, step, b[lane])),
    subtract: (a, b) => a.map((step, lane) => emit(Op.subtract, step, b[lane])),
    scale: (value, by) => value.map((step) => emit(Op.multiply, step, by)),
    divide: (value, by) => value.map((step) => emit(Op.divide, step, by)),
    multiplyAdd: (value, by, term) => arithmetic.add(arithmetic.scale(value, by), term),
    constant: (value) => emit(Op.constant, value),
    times: (a, b) => emit(Op.multiply, a, b),
    over: (a, b) => emit(Op.divide, a, b),
    less: (a, b) => emit(Op.subtract, a, b),
  };
  return unrolled(arithmetic);
}

function regionRowsOf({ plan, rows, lanes }: Packing): Int32Array {
  const { corners } = shapeOf(plan);
  const regionRows = new Int32Array(corners.length * rows);
  for (const { firstRow, shape } of tableLayout(plan).segments) {
    shape.indices.forEach((index, rank) => {
      corners.forEach((vertices, region) => {
        const swapped = shape.rankOf(index.map((own, f) => swapWithFirst(own, vertices[f])));
        regionRows[region * rows + 1 + firstRow + rank] = (1 + firstRow + swapped) * lanes;
      });
    });
  }
  return regionRows;
}

const rowAt = ({ firstRow, strides }: Placement, index: ProductIndex<never>): number =>
  strides.reduce((row, stride, f) => row + stride * rankOf(index[f]), firstRow);

/** What a scheme is recorded with. */
interface Recording {
  emit: Emit;
  machine: Machine<number[], number>;
  table: TableReader<number[]>;
  coordinate(v: number): number;
  store(step: number, order: number, offset: number): void;
  program: Pick<Program, 'packing' | 'shape' | 'steps' | 'stores'>;
}

function startRecording(packing: Packing): Recording {
  const program: Recording['program'] = { packing, shape: shapeOf(packing.plan), steps: [], stores: [] };
  const emit: Emit = (op, a, b = 0) => program.steps.push({ op, a, b }) - 1;
  const loaded: number[][] = [];
  const row = (at: number): number[] =>
    (loaded[at] ??= Array.from({ length: packing.lanes }, (_, lane) => emit(Op.load, 1 + at, lane)));
  return {
    emit,
    machine: recordingMachine(emit, packing.lanes),
    table: { row, at: (segment, index) => row(rowAt(segment, index)) },
    coordinate: (v) => emit(Op.coordinate, v),
    store: (step, order, offset) => emit(Op.store, step, program.stores.push({ order, offset }) - 1),
    program,
  };
}

/** Ends a program: divides by the weight, undoes the table's scale, and stores. */
function storeJet({ emit, machine, store, program }: Recording, homogeneous: number[][]): Omit<Program, 'pointSize'> {
  const { plan, width, components, rational } = program.packing;
  const numerator = homogeneous.map((entry) => entry.slice(0, width));
  const denominator = homogeneous.map((entry) => entry[width]);
  const jet = rational ? quotientJet(machine, plan, numerator, denominator) : numerator;
  const scales = Array.from({ length: width }, (_, lane) => emit(Op.load, 0, lane));
  const itemSizes = Array.from({ length: plan.order + 1 }, (_, order) => {
    const partials = partialCount(plan.dimension, order);
    for (let partial = 0; partial < partials; partial++) {
      jet[coefficientCount(plan.dimension, order - 1) + partial].forEach((step, lane) =>
        store(emit(Op.multiply, step, scales[lane]), order, partial * components + lane),
      );
    }
    return partials * components;
  });
  return { ...program, itemSizes, groupStep: width };
}

function recordPoints(packing: Packing): Program {
  const recording = startRecording(packing);
  const { machine, table, coordinate, program } = recording;
  const { plan } = packing;
  const jet = prepareJet(machine, plan, splitPoint(machine, program.shape, coordinate))(table);
  const regionRows = plan.algorithm === 'vs' ? regionRowsOf(packing) : undefined;
  return { ...storeJet(recording, jet), pointSize: plan.dimension + 1, regionRows };
}

/** Each item is a table of a line's curves: [group][row][lane], with the scales in row 0. */
function recordCurves(packing: Packing): Program {
  const { emit, coordinate, store, program } = startRecording(packing);
  const { plan, lanes, groups } = packing;
  // One lane at a time, so that a curve stays in the processor's registers. The lanes still share the line's factors.
  const products = new Map<string, number>();
  const machine = recordingMachine(emit, 1);
  const times = (a: number, b: number): number => {
    if (!products.has(`${a} ${b}`)) products.set(`${a} ${b}`, machine.times(a, b));
    return products.get(`${a} ${b}`) as number;
  };
  const curvesOf = prepareCurves({ ...machine, times }, plan, splitPoint(machine, program.shape, coordinate));
  const rows = curveRows(plan);
  for (let lane = 0; lane < lanes; lane++) {
    const curves = curvesOf({ at: (segment, index) => [emit(Op.load, 1 + rowAt(segment, index), lane)] });
    store(emit(Op.load, 0, lane), 0, lane);
    for (let row = 0; row < rows; row++) store(curves.get(row)[0], 0, (1 + row) * lanes + lane);
  }
  const groupStep = program.stores.length;
  return { ...program, pointSize: plan.dimension + 1, groupStep, itemSizes: [groups * groupStep] };
}

function recordRows(packing: Packing): Program {
  const curves = recordCurves(packing);
  const recording = startRecording({ ...packing, rows: curves.groupStep / packing.lanes });
  const { machine, table, coordinate } = recording;
  const jet = jetByRatio(machine, packing.plan, [0, 1, 2].map(coordinate), table.row);
  return { ...storeJet(recording, jet), pointSize: 3, curves };
}

/** A program and those that it needs run first. */
export const stagesOf = (program: Program): Program[] => (program.curves ? [program.curves, program] : [program]);

/** Programs of high dimension are large, so the cache is emptied once it holds this many steps. */
const MOST_CACHED_STEPS = 2 ** 20;
const programs = new Map<string, Program>();
let cachedSteps = 0;

export function programFor(packing: Packing): Program {
  const key = JSON.stringify(packing);
  let program = programs.get(key);
  if (!program) {
    if (cachedSteps > MOST_CACHED_STEPS) {
      programs.clear();
      cachedSteps = 0;
    }
    programs.set(key, (program = (packing.plan.algorithm === 'rows' ? recordRows : recordPoints)(packing)));
    for (const { steps } of stagesOf(program)) cachedSteps += steps.length;
  }
  return program;
}

/** The earlier steps that a step reads. */
function operandsOf({ op, a, b }: Step): number[] {
  return op <= Op.divide ? [a, b] : op === Op.store ? [a] : [];
}

/** Gives each step a register, which is reused once the last reader has run. */
export function allocateRegisters(steps: readonly Step[]): { registers: Int32Array; count: number } {
  const lastRead = Int32Array.from(steps, (_, i) => i);
  steps.forEach((step, i) => operandsOf(step).forEach((operand) => (lastRead[operand] = i)));
  const registers = new Int32Array(steps.length);
  const free: number[] = [];
  let count = 0;
  steps.forEach((step, i) => {
    for (const operand of new Set(operandsOf(step))) if (lastRead[operand] === i) free.push(registers[operand]);
    registers[i] = free.pop() ?? count++;
    if (lastRead[i] === i) free.push(registers[i]);
  });
  return { registers, count };
}
