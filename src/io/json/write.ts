import type { Patches } from '../../math/patches.js';
import { shapeOf } from '../../math/shapes/shape.js';
import type { Block, Model } from '../../model/model.js';
import { formatDouble } from '../write/numbers.js';
import { checkWarnings } from './schema.js';

/** Text in pieces, so that no model is too large for a string. */
type Text = Iterable<string>;

/** One item a line, between the two characters of `brackets`. Each item is written for the indent that it is given. */
function* enclose(brackets: string, indent: string, items: Iterable<(indent: string) => Text>): Text {
  let separator = '';
  yield brackets[0];
  for (const item of items) {
    yield `${separator}\n${indent}  `;
    yield* item(`${indent}  `);
    separator = ',';
  }
  yield `${separator && `\n${indent}`}${brackets[1]}`;
}

type Value = (indent: string) => Text;

function plain(value: string | number): Value {
  return () => [JSON.stringify(value)];
}

function list(items: Iterable<Value>): Value {
  return (indent) => enclose('[]', indent, items);
}

/** Entries that are undefined are left out. */
function object(entries: Record<string, Value | undefined>): Value {
  const items = Object.entries(entries).flatMap(([key, value]) => {
    if (!value) return [];
    return function* (indent: string): Text {
      yield `${JSON.stringify(key)}: `;
      yield* value(indent);
    };
  });
  return (indent) => enclose('{}', indent, items);
}

function named<Item>(items: Record<string, Item>, write: (item: Item) => Value): Value {
  return object(Object.fromEntries(Object.entries(items).map(([key, item]) => [key, write(item)])));
}

function joinNumbers(values: ArrayLike<number>, first: number, end: number): string {
  let text = formatDouble(values[first]);
  for (let i = first + 1; i < end; i++) text += `, ${formatDouble(values[i])}`;
  return text;
}

function* lines(length: number, stride: number, write: (first: number, end: number) => string): Iterable<Value> {
  for (let first = 0; first < length; first += stride) yield () => [write(first, Math.min(first + stride, length))];
}

/** A list with one line a cell, on which a coefficient of several components is a list too. */
function byCell(values: ArrayLike<number>, size: number, components = 1): Value {
  const writeCell = (first: number, end: number): string => {
    if (components === 1) return `[${joinNumbers(values, first, end)}]`;
    const coefficients: string[] = [];
    for (let at = first; at < end; at += components) coefficients.push(`[${joinNumbers(values, at, at + components)}]`);
    return `[${coefficients.join(', ')}]`;
  };
  return list(lines(values.length, size * components, writeCell));
}

const IDS_A_LINE = 16;

function ids(values: ArrayLike<number>): Value {
  return list(lines(values.length, IDS_A_LINE, (first, end) => joinNumbers(values, first, end)));
}

function patches(given: Patches): Value {
  const { components, coefficients, weights } = given;
  const { product, dimension, degree, degrees, size } = shapeOf(given);
  return object({
    ...(product
      ? { shape: plain(product), degrees: () => [`[${degrees.join(', ')}]`] }
      : { dimension: plain(dimension), degree: plain(degree) }),
    components: plain(components),
    coefficients: byCell(coefficients, size, components),
    weights: weights && byCell(weights, size),
  });
}

function block({ geometry, cellIds, vertexIds, fields, groups }: Block): Value {
  return object({
    geometry: patches(geometry),
    cellIds: ids(cellIds),
    vertexIds: vertexIds && byCell(vertexIds, shapeOf(geometry).corners.length),
    fields: named(fields, patches),
    groups: groups && named(groups, ids),
  });
}

/** A checked model in the library's own JSON format, at the earliest version that can hold it. */
export function* modelJson({ blocks, warnings = [] }: Model): Text {
  checkWarnings('model.warnings', warnings);
  const entries = {
    version: plain(blocks.some(({ geometry }) => shapeOf(geometry).product) ? 2 : 1),
    blocks: list(blocks.map(block)),
    warnings: list(warnings.map(plain)),
  };
  yield* object(entries)('');
  yield '\n';
}
