import { rankOf } from '../../math/multi-index.js';
import { swapWithFirst } from '../../math/schemes/jet.js';
import {
  rankOfTails,
  unrolled,
  type Arithmetic,
  type Count,
  type Machine,
  type Registers,
} from '../../math/schemes/machine.js';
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
}

export function singleDialect(valueType: string): Dialect {
  return { valueType, scalarType: 'f32', constant: floatLiteral, apply: (a, operator, b) => `(${a} ${operator} ${b})` };
}

/** Pairs of f32, with the functions of shared/pair.wgsl. */
export const extendedDialect: Dialect = {
  valueType: 'Pair',
  scalarType: 'Pair',
  constant: (value) => `Pair(Lanes(${floatLiteral(value)}), Lanes(${floatLiteral(value - Math.fround(value))}))`,
  apply: (a, operator, b) =>
    `pair${{ '+': 'Sum', '-': 'Difference', '*': 'Product', '/': 'Quotient' }[operator]}(${a}, ${b})`,
};

export const nameAt = (names: Names, point: number): string => names[names.length === 1 ? 0 : point];

export const indexText = (index: Index): string => (typeof index === 'number' ? `${index}u` : index);

const isNumber = (index: Index): index is number => typeof index === 'number';

function writeArithmetic(writer: Writer, { apply, constant, valueType }: Dialect): Arithmetic<Names, Names> {
  const each =
    (expression: (...operands: string[]) => string) =>
    (...operands: Names[]): Names =>
      Array.from({ length: Math.max(...operands.map(({ length }) => length)) }, (_, point) =>
        writer.bind(expression(...operands.map((names) => nameAt(names, point)))),
      );
  const product = each((a, b) => apply(a, '*', b));
  const quotient = each((a, b) => apply(a, '/', b));
  return {
    zero: () => [`${valueType}()`],
    add: each((a, b) => apply(a, '+', b)),
    subtract: each((a, b) => apply(a, '-', b)),
    scale: product,
    divide: quotient,
    multiplyAdd: each((a, b, c) => apply(apply(a, '*', b), '+', c)),
    constant: (value) => [constant(value)],
    times: product,
    over: quotient,
  };
}

function rankText(tails: readonly Index[]): string {
  const figurate = ['', 'bernsteinTriangular', 'bernsteinTetrahedral'];
  return tails.map((tail, v) => `${figurate[tails.length - 1 - v]}(${indexText(tail)})`).join(' + ');
}

function loopingMachine(writer: Writer, dialect: Dialect, points: number): WgslMachine {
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
    repeat(first, last, body) {
      if (isNumber(first) && isNumber(last) && last <= first) return last === first ? body(first) : undefined;
      const i = writer.name('i');
      writer.line(`for (var ${i} = ${indexText(first)}; ${i} <= ${indexText(last)}; ${i}++) {`);
      body(i);
      writer.line('}');
    },
    values: (size) => registers(dialect.valueType, size),
    scalars: (size) => registers(dialect.scalarType, size),
    plus: (a, b) => (isNumber(a) && isNumber(b) ? a + b : b === 0 ? a : `(${indexText(a)} + ${indexText(b)})`),
    minus: (a, b) => (isNumber(a) && isNumber(b) ? a - b : `(${indexText(a)} - ${indexText(b)})`),
    fraction: (a, b) => [writer.bind(`f32(${indexText(a)}) / f32(${indexText(b)})`)],
    rank: (tails) => (tails.every(isNumber) ? rankOfTails(tails) : `(${rankText(tails)})`),
  };
}

/** A machine that writes a scheme out as WGSL for `points` points at once, unrolled or as loops. */
export function wgslMachine(writer: Writer, dialect: Dialect, points: number, unroll: boolean): WgslMachine {
  // An unrolled machine hands out numbers only, so it never gets an expression back.
  return unroll ? (unrolled(writeArithmetic(writer, dialect)) as WgslMachine) : loopingMachine(writer, dialect, points);
}

/** The position of a multi-index in coefficient order; with `region`, a u32 in the shader, after undoing VS's swap. */
export function writeRank(writer: Writer, index: readonly Index[], region?: string): Index {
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
