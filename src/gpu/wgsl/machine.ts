import { rankOf } from '../../math/multi-index.js';
import {
  rankOfTails,
  unrolled,
  type Arithmetic,
  type Count,
  type Machine,
  type Registers,
} from '../../math/schemes/machine.js';
import type { ProductIndex } from '../../math/schemes/nested.js';
import { swapWithFirst } from '../../math/schemes/regions.js';
import { floatLiteral, type Writer } from './writer.js';

/** A WGSL name for each of the thread's points, or a single one that they all share, such as a coefficient. */
export type Names = readonly string[];
/** A number, or a WGSL expression of type u32. */
export type Index = Count<string>;
export type WgslMachine = Machine<Names, Names, string>;

/** How one number format spells its types and operations. */
export interface Dialect {
  valueType: string;
  scalarType: string;
  constant(value: number): string;
  apply(a: string, operator: '+' | '-' | '*' | '/', b: string): string;
  select(otherwise: string, scalar: string, condition: string): string;
  /** A scalar as an f32. */
  rounded(scalar: string): string;
}

export function singleDialect(valueType: string): Dialect {
  return {
    valueType,
    scalarType: 'f32',
    constant: floatLiteral,
    apply: (a, operator, b) => `(${a} ${operator} ${b})`,
    select: (...operands) => `select(${operands.join(', ')})`,
    rounded: (scalar) => scalar,
  };
}

/** Pairs of f32, with the functions of shared/pair.wgsl. */
export const extendedDialect: Dialect = {
  valueType: 'Pair',
  scalarType: 'Pair',
  constant: (value) => `Pair(Lanes(${floatLiteral(value)}), Lanes(${floatLiteral(value - Math.fround(value))}))`,
  apply: (a, operator, b) =>
    `pair${{ '+': 'Sum', '-': 'Difference', '*': 'Product', '/': 'Quotient' }[operator]}(${a}, ${b})`,
  select: (...operands) => `pairSelect(${operands.join(', ')})`,
  rounded: (scalar) => `firstLane(${scalar}.high)`,
};

export const nameAt = (names: Names, point: number): string => names[names.length === 1 ? 0 : point];

export const indexText = (index: Index): string => (typeof index === 'number' ? `${index}u` : index);

const isNumber = (index: Index): index is number => typeof index === 'number';

export const plus = (a: Index, b: Index): Index =>
  isNumber(a) && isNumber(b) ? a + b : a === 0 ? b : b === 0 ? a : `(${indexText(a)} + ${indexText(b)})`;

const multiple = (a: Index, times: Index): Index =>
  isNumber(a) && isNumber(times) ? a * times : times === 1 ? a : `(${indexText(a)} * ${indexText(times)})`;

function writeArithmetic(writer: Writer, { apply, constant, valueType }: Dialect): Arithmetic<Names, Names> {
  const each =
    (expression: (...operands: string[]) => string) =>
    (...operands: Names[]): Names =>
      Array.from({ length: Math.max(...operands.map(({ length }) => length)) }, (_, point) =>
        writer.bind(expression(...operands.map((names) => nameAt(names, point)))),
      );
  const product = each((a, b) => apply(a, '*', b));
  const quotient = each((a, b) => apply(a, '/', b));
  const difference = each((a, b) => apply(a, '-', b));
  return {
    zero: () => [`${valueType}()`],
    add: each((a, b) => apply(a, '+', b)),
    subtract: difference,
    scale: product,
    divide: quotient,
    multiplyAdd: each((a, b, c) => apply(apply(a, '*', b), '+', c)),
    constant: (value) => [constant(value)],
    times: product,
    over: quotient,
    less: difference,
  };
}

function rankText(tails: readonly Index[]): string {
  const figurate = ['', 'bernsteinTriangular', 'bernsteinTetrahedral'];
  return tails.map((tail, v) => `${figurate[tails.length - 1 - v]}(${indexText(tail)})`).join(' + ');
}

function loopingMachine(writer: Writer, dialect: Dialect, points: number, stepsPerTurn: number): WgslMachine {
  let loops = 0;
  const arithmetic = writeArithmetic(writer, dialect);
  const registers = (type: string, size: number): Registers<Names, string> => {
    const names = Array.from({ length: points }, () => writer.name('r'));
    for (const name of names) writer.line(`var ${name}: ${size === 1 ? type : `array<${type}, ${size}>`};`);
    const place = (name: string, at: Index): string => (size === 1 ? name : `${name}[${indexText(at)}]`);
    return {
      get: (at) => names.map((name) => writer.bind(place(name, at))),
      set: (at, item) => names.forEach((name, point) => writer.line(`${place(name, at)} = ${nameAt(item, point)};`)),
    };
  };
  return {
    ...arithmetic,
    loops: true,
    repeat(first, last, body) {
      if (isNumber(first) && isNumber(last) && last <= first) return last === first ? body(first) : undefined;
      const i = writer.name('i');
      writer.line(`for (var ${i} = ${indexText(first)}; ${i} <= ${indexText(plus(last, writer.zero ?? 0))}; ${i}++) {`);
      const own = ++loops;
      body(i);
      for (let step = 1; loops === own && step < stepsPerTurn; step++) {
        writer.line(`${i}++;\nif (${i} > ${indexText(last)}) { break; }`);
        body(i);
      }
      writer.line('}');
    },
    values: (size) => registers(dialect.valueType, size),
    scalars: (size) => registers(dialect.scalarType, size),
    plus,
    multiple,
    minus: (a, b) => (isNumber(a) && isNumber(b) ? a - b : `(${indexText(a)} - ${indexText(b)})`),
    pick(numbers, at) {
      if (isNumber(at) || numbers.every((number) => number === numbers[0])) return numbers[isNumber(at) ? at : 0];
      return writer.bind(numbers.map(indexText).reduce((rest, own, i) => `select(${rest}, ${own}, ${at} == ${i}u)`));
    },
    fraction: (a, b) => [writer.bind(`f32(${indexText(a)}) / f32(${indexText(b)})`)],
    rank: (tails) => (tails.every(isNumber) ? rankOfTails(tails) : `(${rankText(tails)})`),
  };
}

/**
 * A machine that writes a scheme out as WGSL for `points` points at once, unrolled or as loops, of which the
 * innermost take `stepsPerTurn` steps in each turn.
 */
export function wgslMachine(
  writer: Writer,
  dialect: Dialect,
  points: number,
  unroll: boolean,
  stepsPerTurn = 1,
): WgslMachine {
  // An unrolled machine hands out numbers only, so it never gets an expression back.
  return unroll
    ? (unrolled(writeArithmetic(writer, dialect)) as WgslMachine)
    : loopingMachine(writer, dialect, points, stepsPerTurn);
}

function rankInFactor(writer: Writer, index: readonly Index[], region?: string): Index {
  if (index.every(isNumber)) {
    if (!region) return rankOf(index);
    const [first, ...others] = index.map((_, swapped) => rankOf(swapWithFirst(index, swapped)));
    return others.reduce<Index>(
      (rest, rank, v) => (rank === first ? rest : `select(${indexText(rest)}, ${rank}u, ${region} == ${v + 1}u)`),
      first,
    );
  }
  let exponents = index.slice(1).map(indexText);
  if (region) {
    const padded = [...index, 0, 0].slice(0, 4).map(indexText);
    const swapped = writer.bind(`bernsteinSwapIndex(vec4u(${padded.join(', ')}), ${region})`);
    exponents = exponents.map((_, v) => `${swapped}[${v}]`);
  }
  return `(${rankText(exponents.map((_, v) => exponents.slice(v).join(' + ')))})`;
}

/** The position of an index in coefficient order; with `regions`, a u32 for each factor, after undoing VS's swap. */
export function writeRank(
  writer: Writer,
  strides: readonly Index[],
  index: ProductIndex<string>,
  regions?: readonly string[],
): Index {
  return strides.map((stride, f) => multiple(rankInFactor(writer, index[f], regions?.[f]), stride)).reduce(plus);
}

/** Picks each factor's region for a thread's one point. */
export function writeRegions(writer: Writer, { rounded }: Dialect, point: readonly Names[][]): string[] {
  return point.map((own) => {
    const padded = [...own.map(([name]) => rounded(name)), '0.0', '0.0'].slice(0, 4);
    return writer.bind(`bernsteinRegion(vec4f(${padded.join(', ')}))`);
  });
}

/** Swaps each factor's coordinate 0 with its region's. This picks data, not code, so all threads stay in step. */
export function writeSwap(
  writer: Writer,
  { select }: Dialect,
  point: readonly Names[][],
  regions: readonly string[],
): Names[][] {
  return point.map(([first, ...others], f) => {
    const choose = (otherwise: Names, chosen: Names, v: number): Names =>
      otherwise.map((name, i) => writer.bind(select(name, chosen[i], `${regions[f]} == ${v + 1}u`)));
    return [others.reduce(choose, first), ...others.map((own, v) => choose(own, first, v))];
  });
}
