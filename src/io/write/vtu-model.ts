import { multiply } from '../../math/algebra/product.js';
import { raiseDegree } from '../../math/algebra/raise-degree.js';
import { coefficientCount } from '../../math/multi-index.js';
import { wrapPatches, type Patches } from '../../math/patches.js';
import { shapeOf } from '../../math/shapes/shape.js';
import type { Block, Model } from '../../model/model.js';
import { quote } from '../file-error.js';
import { nodeRanks } from '../node-order.js';
import { NumberList } from '../../base/number-list.js';
import type { Parts } from './bytes.js';
import { vtuGrid, type DataArray } from './vtu.js';
import type { Warn } from './warnings.js';

/** By dimension. */
const BEZIER_TYPES = [0, 75, 76, 78];

interface Column {
  name: string;
  components: number;
  /** Constant on every cell that has it. */
  onCells: boolean;
}

function columnsOf(blocks: readonly Block[]): Column[] {
  const columns = new Map<string, Column>();
  for (const [name, { components, degree }] of blocks.flatMap((block) => Object.entries(block.fields))) {
    const key = `${components} ${name}`;
    columns.set(key, { name, components, onCells: degree === 0 && (columns.get(key)?.onCells ?? true) });
  }
  return [...columns.values()];
}

function fieldIn({ fields }: Block, { name, components }: Column): Patches | undefined {
  return Object.hasOwn(fields, name) && fields[name].components === components ? fields[name] : undefined;
}

const sameWeights = (a: Patches, b: Patches): boolean =>
  a.degree === b.degree && a.weights?.every((weight, i) => weight === b.weights?.[i]) === true;

/** VTK gives a cell one degree and one set of weights, for its shape and all its fields. */
function onCommonBasis(parts: readonly Patches[]): Patches[] {
  const denominators = parts.filter(
    (part, i) => part.weights && parts.findIndex((other) => sameWeights(other, part)) === i,
  );
  const extended = parts.map((part) =>
    denominators
      .filter((other) => !sameWeights(other, part))
      .reduce((product, { weights = new Float64Array(0), ...shape }) => {
        const one = wrapPatches({ ...shape, components: 1 }, new Float64Array(weights.length).fill(1), weights);
        return multiply(product, one);
      }, part),
  );
  const degree = Math.max(1, ...extended.map((part) => part.degree));
  return extended.map((part) => raiseDegree(part, degree));
}

/** Gives rows of numbers a number each, the same for the same bits, so that cells share the nodes that they can. */
function numberRows(rows: Float64Array, width: number): { numbers: Uint32Array; firsts: number[] } {
  const words = new Uint32Array(rows.buffer, rows.byteOffset, 2 * rows.length);
  const numbers = new Uint32Array(rows.length / width);
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * numbers.length + 1))).fill(-1);
  const firsts: number[] = [];
  for (let row = 0; row < numbers.length; row++) {
    const own = words.subarray(2 * width * row, 2 * width * (row + 1));
    const matches = (other: number): boolean => own.every((word, i) => word === words[2 * width * other + i]);
    let slot = own.reduce((hash, word) => Math.imul(hash ^ word ^ (hash >>> 15), 0x9e3779b1), 0) >>> 4;
    while (slots[(slot &= slots.length - 1)] >= 0 && !matches(firsts[slots[slot]])) slot++;
    if (slots[slot] < 0) slots[slot] = firsts.push(row) - 1;
    numbers[row] = slots[slot];
  }
  return { numbers, firsts };
}

/** Appends a row for each node of each cell: position, weight, fields. Returns the nodes of one cell. */
function appendNodes(rows: NumberList<Float64Array>, block: Block, columns: readonly Column[]): number {
  const present = columns.map((column) => fieldIn(block, column));
  const [geometry, ...raised] = onCommonBasis([block.geometry, ...present.filter((field) => field !== undefined)]);
  const fields = present.map((field) => field && raised.shift());
  const size = coefficientCount(geometry.dimension, geometry.degree);
  const ranks = nodeRanks('vtk', shapeOf(geometry));
  for (let node = 0; node < geometry.count * size; node++) {
    const at = node - (node % size) + ranks[node % size];
    for (let axis = 0; axis < 3; axis++) rows.push(geometry.coefficients[3 * at + axis]);
    rows.push(geometry.weights?.[at] ?? 1);
    columns.forEach(({ components }, i) => {
      for (let c = 0; c < components; c++) rows.push(fields[i]?.coefficients[at * components + c] ?? NaN);
    });
  }
  return size;
}

function cellArray(blocks: readonly Block[], column: Column): DataArray {
  const values = new NumberList(Float64Array);
  for (const block of blocks) {
    const field = fieldIn(block, column);
    for (let i = 0; i < block.geometry.count * column.components; i++) values.push(field?.coefficients[i] ?? NaN);
  }
  return { ...column, values: values.view() };
}

/** A model as VTK's Bézier cells. Where a block lacks a field, the values are NaN. */
export function vtuModel({ blocks }: Model, warn: Warn): Parts {
  const columns = columnsOf(blocks);
  const onPoints = columns.filter(({ onCells }) => !onCells);
  const rows = new NumberList(Float64Array);
  const [offsets, types, cellIds] = [
    new NumberList(Uint32Array),
    new NumberList(Uint32Array),
    new NumberList(Float64Array),
  ];
  for (const block of blocks) {
    const size = appendNodes(rows, block, onPoints);
    for (let cell = 0; cell < block.geometry.count; cell++) {
      offsets.push((offsets.data[offsets.length - 1] ?? 0) + size);
      types.push(BEZIER_TYPES[block.geometry.dimension]);
      cellIds.push(block.cellIds[cell]);
    }
  }
  const width = onPoints.reduce((sum, { components }) => sum + components, 4);
  const { numbers, firsts } = numberRows(rows.view(), width);
  let taken = 0;
  const take = (components: number): Float64Array => {
    const first = (taken += components) - components;
    return new Float64Array(firsts.length * components).map(
      (_, i) => rows.data[firsts[Math.floor(i / components)] * width + first + (i % components)],
    );
  };
  const [points, weights] = [take(3), take(1)];
  const pointData = onPoints.map((column): DataArray => ({ ...column, values: take(column.components) }));
  if (weights.some((weight) => weight !== 1)) {
    pointData.push({ name: 'RationalWeights', components: 1, values: weights, role: 'RationalWeights' });
  }
  const cellData = columns.filter(({ onCells }) => onCells).map((column) => cellArray(blocks, column));
  if (cellIds.view().some((id, cell) => id !== cell))
    cellData.push({ name: 'cellId', components: 1, values: cellIds.view() });
  const groups = new Set(blocks.flatMap((block) => Object.keys(block.groups ?? {})));
  if (groups.size > 0) warn(`VTU has no groups; left out: ${Array.from(groups, quote).join(', ')}`);
  const cells = { connectivity: numbers, offsets: offsets.view(), types: Uint8Array.from(types.view()) };
  return vtuGrid({ points, ...cells, pointData, cellData }, warn);
}
