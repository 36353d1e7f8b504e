import { coefficientCount } from '../../math/multi-index.js';
import { partialCount } from '../../math/partials.js';
import { quotientJet } from '../../math/schemes/jet.js';
import { nameAt, type Names, type WgslMachine } from '../wgsl/machine.js';
import type { Writer } from '../wgsl/writer.js';
import type { Variant } from './variant.js';

/** A kernel has three bindings for results, so the higher orders of curves take further dispatches. */
export const ORDERS_A_KERNEL = 3;

/** The orders that the kernel starting at `firstOrder` stores. */
export function ordersFrom(firstOrder: number, { packing: { plan } }: Variant): number[] {
  return Array.from({ length: Math.min(ORDERS_A_KERNEL, plan.order + 1 - firstOrder) }, (_, i) => firstOrder + i);
}

/** Where the jets of a thread's points go. All but `firstOrder` are WGSL. */
export interface Destination {
  firstOrder: number;
  cell: string;
  /** By point: its number among the tile's. */
  places: readonly string[];
  /** The table's row 0. */
  scales: string;
  /** Whether the thread has anything to store. */
  busy: string;
}

/** The numbers of one partial derivative, with the table's scale undone. */
function numbersOf(writer: Writer, { packing, extended }: Variant, value: string, scales: string): string[] {
  const of = (vector: string, lane: number): string => (packing.lanes === 1 ? vector : `${vector}[${lane}]`);
  const scaled = extended ? value : writer.bind(`${value} * ${scales}`);
  return Array.from({ length: packing.width }, (_, lane) => {
    if (!extended) return of(scaled, lane);
    return `toDouble(${of(`${value}.high`, lane)}, ${of(`${value}.low`, lane)}, i32(${of(`${scales}.high`, lane)}))`;
  });
}

/** Stores one order of one item, whose numbers run [partial][lane]. */
function writeItem(
  writer: Writer,
  variant: Variant,
  results: string,
  start: string,
  numbers: string[],
  busy: string,
): void {
  const { width, components } = variant.packing;
  const { length } = numbers;
  if (!variant.stagesResults || length === 1) {
    const place = (i: number): string => `${start} + ${Math.floor(i / width) * components + (i % width)}u`;
    return writer.line(
      `if (${busy}) {\n${numbers.map((number, i) => `${results}[${place(i)}] = ${number};`).join('\n')}\n}`,
    );
  }
  writer.line(`workgroupBarrier();
stagedStarts[work.local] = select(IDLE, ${start}, ${busy});
${numbers.map((number, i) => `stagedResults[work.local * ${length}u + ${i}u] = ${number};`).join('\n')}
workgroupBarrier();
for (var at = work.local; at < WORKGROUP_SIZE * ${length}u; at += WORKGROUP_SIZE) {
let start = stagedStarts[at / ${length}u];
let own = at % ${length}u;
if (start != IDLE) { ${results}[start + own / ${width}u * ${components}u + own % ${width}u] = stagedResults[at]; }
}`);
}

/** Divides the jets of the table's lanes by the weight, if any, and stores them. */
export function writeStores(
  writer: Writer,
  machine: WgslMachine,
  variant: Variant,
  homogeneous: Names[],
  { firstOrder, cell, places, scales, busy }: Destination,
): void {
  const { plan, components, width, rational } = variant.packing;
  const weightOf = (value: string): string =>
    variant.extended ? `Pair(Lanes(${value}.high[${width}]), Lanes(${value}.low[${width}]))` : `${value}[${width}]`;
  const weights = rational && homogeneous.map((entry) => entry.map((value) => writer.bind(weightOf(value))));
  const jet = weights ? quotientJet(machine, plan, homogeneous, weights) : homogeneous;
  ordersFrom(firstOrder, variant).forEach((order, binding) => {
    let partials = jet.slice(coefficientCount(plan.dimension, order - 1), coefficientCount(plan.dimension, order));
    for (let r = 0; variant.rated && r < order; r++) {
      partials = partials.map((entry) => machine.scale(entry, ['loadRate()']));
    }
    const itemSize = partialCount(plan.dimension, order) * components;
    places.forEach((place, point) => {
      const item = `(${cell} * tile.patchStride + ${place})`;
      const start = writer.bind(`tile.resultStarts[${binding}] + ${item} * ${itemSize}u + work.group * ${width}u`);
      const numbers = partials.flatMap((entry) => numbersOf(writer, variant, nameAt(entry, point), scales));
      writeItem(writer, variant, `results${binding}`, start, numbers, busy);
    });
  });
}
