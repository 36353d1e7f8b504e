import { doWhile, encodeModule, f64x2, get, i32, increase, set, type Code } from './encoding.js';
import type { Packing } from '../../math/schemes/packing.js';
import { tableLayout } from '../../math/schemes/table.js';
import { shapeOf } from '../../math/shapes/shape.js';

/** `buildTable` in WebAssembly, which is several times as fast and gives the same results. */
export interface Conversion {
  /** `run(patches, coefficients, weights, table, terms)`, where the last four are addresses. */
  module: Uint8Array<ArrayBuffer>;
  /** What must lie at `terms`. */
  terms: Float64Array;
  /** The bytes past the end of the table that it writes over. */
  spareBytes: number;
}

const TERM_BYTES = 24;
/** Four lanes, whatever the table has. */
const ROW_BYTES = 32;

/**
 * All the maps as one list of terms: row `to` becomes row `base` plus `factor` times row `from`. The addresses count
 * from a group's table. After it, where the next groups will go, lie a row of zeros and three nets to work in.
 */
function listTerms({ plan, rows, lanes }: Packing, zeros: number, nets: number[]): Float64Array {
  const [addresses, factors]: number[][] = [[], []];
  for (const { firstRow, shape, maps } of tableLayout(plan).segments) {
    const ranks = Uint32Array.from({ length: shape.size + 1 }, (_, rank) => rank);
    const copy = { outputs: shape.size, rowStarts: ranks, columns: ranks, factors: new Float64Array(rows).fill(1) };
    (maps.length > 0 ? maps : [copy]).forEach((map, step, { length }) => {
      const source = step === 0 ? nets[0] : nets[2 - (step % 2)];
      for (let row = 0; row < map.outputs; row++) {
        const to = step === length - 1 ? 8 * lanes * (1 + firstRow + row) : nets[1 + (step % 2)] + row * ROW_BYTES;
        for (let entry = map.rowStarts[row]; entry < map.rowStarts[row + 1]; entry++) {
          addresses.push(to, entry === map.rowStarts[row] ? zeros : to, source + map.columns[entry] * ROW_BYTES);
          factors.push(map.factors[entry]);
        }
      }
    });
  }
  const terms = new Float64Array((factors.length * TERM_BYTES) / 8);
  const words = new Uint32Array(terms.buffer);
  factors.forEach((factor, i) => {
    for (let word = 0; word < 3; word++) words[6 * i + word] = addresses[3 * i + word];
    terms[3 * i + 2] = factor;
  });
  return terms;
}

export function createConversion(packing: Packing): Conversion {
  const { components, width, lanes, groups, rows, rational } = packing;
  const { size } = shapeOf(packing.plan);
  const zeros = 8 * rows * lanes + ROW_BYTES;
  const nets = [0, 1, 2].map((net) => zeros + ROW_BYTES * (1 + net * size));
  const terms = listTerms(packing, zeros, nets);
  const [PATCHES, SOURCE, WEIGHTS, TABLE, TERMS, GROUP, AT, END, TO, BASE, FROM, FACTOR, WEIGHT, UNIT, ...SCALES] =
    Array(16).keys();
  const halves = lanes > 2 ? [0, 1] : [0];
  const sum = (local: number, bytes: number): Code => i32.add(get(local), i32.constant(bytes));
  const walk = (start: number, count: number, step: number, body: Code): Code => [
    [set(AT, get(start)), set(END, sum(start, count * step))],
    doWhile([body, increase(AT, step)], i32.below(get(AT), get(END))),
  ];
  const [least, most] = [2 ** -1022, 2 ** 1022].map(f64x2.constant);
  // An infinity's bits are those of an exponent.
  const powerBelow = (local: number): Code => f64x2.smaller(f64x2.and(get(local), f64x2.constant(Infinity)), most);
  const inverse = (value: Code): Code => f64x2.divide(f64x2.constant(1), value);
  const grow = (local: number, value: Code): Code => set(local, f64x2.larger(get(local), f64x2.abs(value)));

  const findUnit = [
    set(UNIT, least),
    walk(WEIGHTS, size, 8, grow(UNIT, f64x2.loadSplat(get(AT), 0))),
    set(UNIT, inverse(powerBelow(UNIT))),
  ];
  const own = (half: number): Code => f64x2.load(get(AT), 16 * half);
  const findScales = [
    halves.map((half) => set(SCALES[half], least)),
    walk(
      SOURCE,
      size,
      8 * components,
      halves.map((half) => grow(SCALES[half], own(half))),
    ),
    halves.map((half) => [
      set(SCALES[half], powerBelow(SCALES[half])),
      f64x2.store(get(TABLE), 16 * half, get(SCALES[half])),
      set(SCALES[half], inverse(get(SCALES[half]))),
      f64x2.store(get(TABLE), zeros + 16 * half, f64x2.constant(0)),
    ]),
  ];
  const scaled = (half: number): Code => f64x2.multiply(own(half), get(SCALES[half]));
  const weighted = [
    set(WEIGHT, f64x2.multiply(f64x2.loadSplat(get(FROM), 0), get(UNIT))),
    halves.map((half) => f64x2.store(get(TO), 16 * half, f64x2.multiply(scaled(half), get(WEIGHT)))),
    f64x2.storeLane(get(TO), 8 * width, get(WEIGHT), 0),
    increase(FROM, 8),
  ];
  const scale = [
    [set(TO, sum(TABLE, nets[0])), set(FROM, get(WEIGHTS))],
    walk(SOURCE, size, 8 * components, [
      rational ? weighted : halves.map((half) => f64x2.store(get(TO), 16 * half, scaled(half))),
      increase(TO, ROW_BYTES),
    ]),
  ];
  const map = walk(TERMS, terms.byteLength / TERM_BYTES, TERM_BYTES, [
    [TO, BASE, FROM].map((local, word) => set(local, i32.add(get(TABLE), i32.load(get(AT), 4 * word)))),
    set(FACTOR, f64x2.loadSplat(get(AT), 16)),
    halves.map((half) => {
      const term = f64x2.multiply(get(FACTOR), f64x2.load(get(FROM), 16 * half));
      return f64x2.store(get(TO), 16 * half, f64x2.add(f64x2.load(get(BASE), 16 * half), term));
    }),
  ]);
  const group = [findScales, scale, map, increase(TABLE, 8 * rows * lanes), increase(SOURCE, 8 * width)];
  const patch = [
    rational ? findUnit : [],
    set(GROUP, i32.constant(0)),
    doWhile([group, increase(GROUP, 1)], i32.below(get(GROUP), i32.constant(groups))),
    [increase(SOURCE, 8 * (size - 1) * components), increase(WEIGHTS, 8 * size)],
    set(PATCHES, i32.subtract(get(PATCHES), i32.constant(1))),
  ];
  const module = encodeModule({ parameters: 5, integers: 6, vectors: 5, code: doWhile(patch, get(PATCHES)) });
  return { module, terms, spareBytes: ROW_BYTES * (3 + 3 * size) };
}
