import { BARYCENTRIC_SUM_TOLERANCE } from '../../math/barycentric.js';
import { doWhile, encodeModule, f64x2, get, i32, increase, set, type Code } from './encoding.js';
import type { Shape } from '../../math/shapes/shape.js';
import { allocateRegisters, Op, type Program, type Step } from '../program.js';
import { patchLength } from '../slice.js';

/** The most points, and the most results of each order, that a kernel takes in one call. */
export const BLOCK_POINTS = 1024;
/** One spare item follows each list, for the odd lane. */
export const POINT_SLOTS = BLOCK_POINTS + 1;

/** Where things are in a kernel's memory, in bytes. */
export interface MemoryMap {
  points: number;
  patchIds: number;
  /** [point]: the byte offset of its region in `regionRows`. */
  regions: number;
  regionRows: number;
  /** For 'rows', [line]: where its points end. */
  lineEnds: number;
  outputs: number[];
  table: number;
}

/** The first bytes hold the results of the point check, and a place to put what is never read. */
const [SPARE, HEADER_BYTES] = [32, 64];

export function memoryMap({ pointSize, itemSizes, regionRows, curves }: Program): MemoryMap {
  let end = curves ? memoryMap(curves).table : HEADER_BYTES;
  const take = (bytes: number): number => (end += Math.ceil(bytes / 64) * 64) - Math.ceil(bytes / 64) * 64;
  return {
    points: take(8 * POINT_SLOTS * pointSize),
    patchIds: take(4 * POINT_SLOTS),
    regions: take(4 * POINT_SLOTS),
    regionRows: take(regionRows?.byteLength ?? 0),
    lineEnds: take(4 * POINT_SLOTS),
    outputs: itemSizes.map((size) => take(8 * POINT_SLOTS * size)),
    table: end,
  };
}

/**
 * `run(points, patches, table)` evaluates two points at a time, one in each lane. With `routed`, each point has its
 * own patch and region, and its coefficients are gathered; otherwise both lanes share each load. For 'rows', the table
 * has an entry for each line of each patch.
 */
export function evaluationModule(program: Program, routed: boolean): Uint8Array<ArrayBuffer> {
  const { steps, stores, itemSizes, regionRows, packing } = program;
  const map = memoryMap(program);
  const [POINTS, PATCHES, TABLE, PATCH, GROUP, POINT, ADDRESS, FIRST, SECOND, FIRST_ROW, SECOND_ROW, LINE, START, END] =
    Array(14).keys();
  // Loads that all points share come before the loop over them, unless the points are a patch's few lines.
  const hoists = !routed && (packing.plan.algorithm !== 'rows' || program.curves !== undefined);
  const isEarly = ({ op }: Step): boolean => hoists && op === Op.load;
  const { registers, count } = allocateRegisters(steps);
  let locals = count;
  const own = steps.map((step, i) => (isEarly(step) ? locals++ : registers[i]));
  const register = (step: number): number => 14 + own[step];
  const times = (local: number, factor: number): Code => i32.multiply(get(local), i32.constant(factor));
  const pointBytes = 8 * program.pointSize;
  const route = (list: number, lane: number): Code => i32.load(times(POINT, 4), list + 4 * lane);

  const load = (row: number, lane: number): Code => {
    const offset = 8 * (row * packing.lanes + lane);
    if (!routed) return f64x2.loadSplat(get(TABLE), offset);
    if (!regionRows) return f64x2.loadPair(get(FIRST), offset, get(SECOND), offset);
    const find = (local: number, table: number, side: number): Code =>
      set(local, i32.add(get(table), i32.load(route(map.regions, side), map.regionRows + 4 * row)));
    const addresses = lane === 0 ? [find(FIRST_ROW, FIRST, 0), find(SECOND_ROW, SECOND, 1)] : [];
    return [addresses, f64x2.loadPair(get(FIRST_ROW), 8 * lane, get(SECOND_ROW), 8 * lane)];
  };
  const store = (step: number, { order, offset }: Program['stores'][number]): Code => {
    const itemBytes = 8 * itemSizes[order];
    const item = i32.add(i32.multiply(get(PATCH), get(POINTS)), get(POINT));
    const address = i32.add(i32.multiply(item, i32.constant(itemBytes)), times(GROUP, 8 * program.groupStep));
    const first = map.outputs[order] + 8 * offset;
    const lanes = [0, 1].map((lane) =>
      f64x2.storeLane(get(ADDRESS), first + lane * itemBytes, get(register(step)), lane),
    );
    return [offset === 0 ? set(ADDRESS, address) : [], lanes];
  };
  const arithmetic = [f64x2.add, f64x2.subtract, f64x2.multiply, f64x2.divide];
  const written = steps.map(({ op, a, b }, i): Code => {
    if (op === Op.store) return store(a, stores[b]);
    if (op === Op.constant) return set(register(i), f64x2.constant(a));
    if (op === Op.load) return set(register(i), load(a, b));
    if (op === Op.coordinate && program.curves) {
      return set(register(i), f64x2.load(times(POINT, 8), map.points + 8 * a * POINT_SLOTS));
    }
    if (op === Op.coordinate) {
      const [address, offset] = [times(POINT, pointBytes), map.points + 8 * a];
      return set(register(i), f64x2.loadPair(address, offset, address, offset + pointBytes));
    }
    const result = set(register(i), arithmetic[op](get(register(a)), get(register(b))));
    // V8 puts arithmetic off until a store needs it, and spills every load before that. An idle store stops this.
    const endsTerm = op === Op.add && !program.curves && steps[a].op === Op.multiply;
    return endsTerm ? [result, f64x2.store(i32.constant(0), SPARE, get(register(i)))] : result;
  });

  const [early, body] = [true, false].map((wanted) => written.filter((_, i) => isEarly(steps[i]) === wanted));

  const loop = (counter: number, start: Code, step: number, end: Code, code: Code): Code => [
    set(counter, start),
    doWhile([code, increase(counter, step)], i32.below(get(counter), end)),
  ];
  const zero = i32.constant(0);
  const offsetOf = (lane: number): Code =>
    i32.multiply(route(map.patchIds, lane), i32.constant(8 * patchLength(packing)));
  const tables = routed ? [FIRST, SECOND].map((local, lane) => set(local, i32.add(get(TABLE), offsetOf(lane)))) : [];
  const groups = (start: Code, end: Code): Code =>
    loop(GROUP, zero, 1, i32.constant(packing.groups), [
      early,
      loop(POINT, start, 2, end, [tables, body]),
      increase(TABLE, 8 * packing.rows * packing.lanes),
    ]);
  const line = [
    set(START, get(END)),
    set(END, i32.load(get(LINE), map.lineEnds)),
    groups(get(START), get(END)),
    increase(LINE, 4),
  ];
  const lines = [set(LINE, zero), set(END, zero), doWhile(line, i32.below(get(END), get(POINTS)))];
  const code = loop(PATCH, zero, 1, get(PATCHES), program.curves ? lines : groups(zero, get(POINTS)));
  return encodeModule({ parameters: 3, integers: 11, vectors: locals, code });
}

/**
 * `run(first, end)` does what `checkBarycentric` and `reachOf` do for the points between two addresses. It leaves, for each lane,
 * the reach at byte 0 and, at byte 16, zero if a point is bad.
 */
export function checkModule({ dimension, factors, product }: Shape): Uint8Array<ArrayBuffer> {
  const [AT, END, SIZE, REACH, GOOD, ONE, TOLERANCE, COORDINATES] = Array(8).keys();
  const pointBytes = 8 * (dimension + 1);
  const u = Array.from({ length: dimension + 1 }, (_, v) => get(COORDINATES + v));
  const sizeOf = (terms: Code[]): Code => terms.map(f64x2.abs).reduce(f64x2.add);
  const restOf = (terms: Code[]): Code => terms.reduce(f64x2.subtract, get(ONE));
  const reaches = factors.map(({ axis, dimension }) => {
    const own = u.slice(axis, axis + dimension);
    return product ? sizeOf([restOf(own), ...own]) : get(SIZE);
  });
  const miss = f64x2.abs(f64x2.subtract(u.reduce(f64x2.add), get(ONE)));
  const tally = [
    u.map((_, v) => set(COORDINATES + v, f64x2.loadPair(get(AT), 8 * v, get(AT), 8 * v + pointBytes))),
    set(SIZE, sizeOf(u)),
    // An infinite size makes this difference NaN, which is at most nothing.
    set(
      GOOD,
      f64x2.and(
        get(GOOD),
        f64x2.atMost(f64x2.subtract(miss, f64x2.multiply(get(TOLERANCE), get(SIZE))), f64x2.constant(0)),
      ),
    ),
    set(REACH, reaches.reduce(f64x2.larger, get(REACH))),
  ];
  const code = [
    [ONE, GOOD, REACH].map((local) => set(local, f64x2.constant(1))),
    set(TOLERANCE, f64x2.constant(BARYCENTRIC_SUM_TOLERANCE)),
    doWhile([tally, increase(AT, 2 * pointBytes)], i32.below(get(AT), get(END))),
    [REACH, GOOD].map((local, i) => f64x2.store(i32.constant(0), 16 * i, get(local))),
  ];
  return encodeModule({ parameters: 2, integers: 0, vectors: 5 + u.length, code });
}
