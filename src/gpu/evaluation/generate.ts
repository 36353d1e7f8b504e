import { coefficientCount } from '../../math/multi-index.js';
import { partialCount } from '../../math/partials.js';
import { prepareJet, quotientJet, splitPoint } from '../../math/schemes/jet.js';
import { shapeOf } from '../../math/shapes/shape.js';
import {
  extendedDialect,
  indexText,
  nameAt,
  singleDialect,
  wgslMachine,
  writeRank,
  writeRegions,
  writeSwap,
  type Index,
  type Names,
} from '../wgsl/machine.js';
import { vectorType, Writer } from '../wgsl/writer.js';
import type { Variant } from './variant.js';

/** A kernel has three bindings for results, so the higher orders of curves take further dispatches. */
export const ORDERS_A_KERNEL = 3;

/** The orders that the kernel starting at `firstOrder` stores. */
export function ordersFrom(firstOrder: number, { packing: { plan } }: Variant): number[] {
  return Array.from({ length: Math.min(ORDERS_A_KERNEL, plan.order + 1 - firstOrder) }, (_, i) => firstOrder + i);
}

/** Stores one point's partial derivative, undoing the table's scale. */
function writeStore(
  writer: Writer,
  { packing, extended }: Variant,
  value: string,
  place: (lane: number) => string,
): void {
  const of = (vector: string, lane: number): string => (packing.lanes === 1 ? vector : `${vector}[${lane}]`);
  const scaled = extended ? value : writer.bind(`${value} * scales`);
  for (let lane = 0; lane < packing.width; lane++) {
    const parts = [`${value}.high`, `${value}.low`, 'scales'].map((vector) => of(vector, lane));
    writer.line(`${place(lane)} = ${extended ? `toDouble(${parts.join(', ')})` : of(scaled, lane)};`);
  }
}

function writeBundle(variant: Variant, firstOrder: number): string {
  const { packing, extended, bundleSize, unrolled, firstLevels } = variant;
  const { plan, components, width, lanes } = packing;
  const writer = new Writer();
  const dialect = extended ? extendedDialect : singleDialect('Lanes');
  const machine = wgslMachine(writer, dialect, bundleSize, unrolled);
  const shape = shapeOf(plan);
  const slots = Array.from({ length: bundleSize }, (_, i) => writer.bind(`bundle + ${i}u * tile.bundles`));
  const places = bundleSize > 1 ? slots.map((slot) => writer.bind(`ids[${slot}] / REGIONS`)) : slots;
  const point = splitPoint(machine, shape, (v) =>
    slots.map((slot) => writer.bind(`loadCoordinate(${slot} * ${plan.dimension + 1}u + ${v}u)`)),
  );
  // The host has sorted a bundle's points by region, and in f32 a near tie could go the other way.
  const hostRegions = (): string[] =>
    shape.linear.factors.map(({ stride, size }) => writer.bind(`ids[bundle] / ${stride}u % ${size}u`));
  const regions =
    plan.algorithm !== 'vs' ? undefined : bundleSize > 1 ? hostRegions() : writeRegions(writer, dialect, point);
  const jetOf = prepareJet(
    machine,
    { ...plan, firstLevels },
    regions ? writeSwap(writer, dialect, point, regions) : point,
  );

  writer.line(`var cell = first;\n${variant.scattered ? '{' : 'loop {'}`);
  writer.line(`let start = ((tableStart + cell) * GROUPS + group) * ${packing.rows}u;`);
  const load = (firstRow: number, rank: Index): Names => [
    writer.bind(`table[start + (${1 + firstRow}u + ${indexText(rank)})]`),
  ];
  const loaded = new Map<Index, Names>();
  const row = (at: Index): Names => {
    const names = loaded.get(at) ?? load(0, at);
    if (unrolled) loaded.set(at, names);
    return names;
  };
  let jet = jetOf({
    row,
    at: (segment, index) => load(segment.firstRow, writeRank(writer, segment.shape, index, regions)),
  });
  if (packing.rational) {
    const weightOf = (value: string): string =>
      extended ? `Pair(Lanes(${value}.high[${width}]), Lanes(${value}.low[${width}]))` : `${value}[${width}]`;
    const denominator = jet.map((entry) => entry.map((value) => writer.bind(weightOf(value))));
    jet = quotientJet(machine, plan, jet, denominator);
  }

  writer.line(`let scales = ${extended ? `${vectorType(lanes, 'i32')}(table[start].high)` : 'table[start]'};`);
  ordersFrom(firstOrder, variant).forEach((order, binding) => {
    const partials = partialCount(plan.dimension, order);
    const starts = places.map((place) => {
      const item = `(cell * tile.patchStride + ${place})`;
      return writer.bind(`tile.resultStarts[${binding}] + ${item} * ${partials * components}u + group * ${width}u`);
    });
    for (let partial = 0; partial < partials; partial++) {
      let entry = jet[coefficientCount(plan.dimension, order - 1) + partial];
      for (let r = 0; variant.rated && r < order; r++) entry = machine.scale(entry, ['loadRate()']);
      starts.forEach((start, point) => {
        const place = (lane: number): string => `results${binding}[${start} + ${partial * components + lane}u]`;
        writeStore(writer, variant, nameAt(entry, point), place);
      });
    }
  });
  // Tested at the end: SwiftShader runs the body of a `for` once more, with every lane masked.
  writer.line(variant.scattered ? '}' : 'continuing { cell++; break if cell >= end; }\n}');
  return writer.text;
}

/** What shaders/evaluate.wgsl leaves open. */
export function generateEvaluation(variant: Variant, firstOrder: number): string {
  const { plan, lanes, groups } = variant.packing;
  return `alias Lanes = ${vectorType(lanes)};
alias LaneBits = ${vectorType(lanes, 'u32')};
const REGIONS = ${shapeOf(plan).linear.size}u;
fn firstLane(lanes: Lanes) -> f32 { return lanes${lanes > 1 ? '.x' : ''}; }
const GROUPS = ${groups}u;
const SCATTERED = ${variant.scattered};
fn evaluateBundle(bundle: u32, group: u32, tableStart: u32, first: u32, end: u32) {
${writeBundle(variant, firstOrder)}
}`;
}
