import { prepareJet, splitPoint, type TableReader } from '../../math/schemes/jet.js';
import { curveRows, jetAlong, prepareCurves } from '../../math/schemes/rows.js';
import { shapeOf } from '../../math/shapes/shape.js';
import {
  extendedDialect,
  indexText,
  plus,
  singleDialect,
  wgslMachine,
  writeRank,
  writeRegions,
  writeSwap,
  type Dialect,
  type Index,
  type Names,
} from '../wgsl/machine.js';
import { vectorType, Writer } from '../wgsl/writer.js';
import { writeStores, type Destination } from './stores.js';
import { stagedNumbers, type Variant } from './variant.js';

/** The most coefficients of a line's curves for which the work at each point is unrolled. */
const MOST_UNROLLED_CURVES = 72;

/** In WGSL: first, first + step, .. before `end`. A busy thread has at least one turn, and none has more than `turns`. */
type Range = Record<'first' | 'step' | 'end' | 'turns', string>;

type PatchBody = (table: TableReader<Names, string>, destination: Omit<Destination, 'places'>) => void;

/** Writes the body of `evaluateBundle`. */
class BundleWriter {
  private readonly writer = new Writer();
  private readonly dialect: Dialect;
  /** Whether there are barriers, which idle threads must reach too. What those read is never stored. */
  private readonly inStep: boolean;

  constructor(
    private readonly variant: Variant,
    private readonly firstOrder: number,
  ) {
    this.dialect = variant.extended ? extendedDialect : singleDialect('Lanes');
    this.inStep = variant.stagesResults || variant.stagedTeams > 0;
  }

  write(): string {
    if (!this.inStep) this.writer.line('if (!work.busy) { return; }');
    if (this.variant.packing.plan.algorithm === 'rows') this.writeStrands();
    else this.writePoints();
    return this.writer.text;
  }

  private writePoints(): void {
    const { writer, dialect, variant } = this;
    const { packing, bundleSize } = variant;
    const { plan } = packing;
    const machine = wgslMachine(writer, dialect, bundleSize, variant.unrolled, variant.stepsPerTurn);
    const shape = shapeOf(plan);
    const slots = Array.from({ length: bundleSize }, (_, i) => writer.bind(`work.bundle + ${i}u * tile.bundles`));
    const places = bundleSize > 1 ? slots.map((slot) => writer.bind(`ids[${slot}] / REGIONS`)) : slots;
    const point = splitPoint(machine, shape, (v) =>
      slots.map((slot) => writer.bind(`loadCoordinate(${slot} * ${plan.dimension + 1}u + ${v}u)`)),
    );
    // The host has sorted a bundle's points by region, and in f32 a near tie could go the other way.
    const hostRegions = (): string[] =>
      shape.linear.factors.map(({ stride, size }) => writer.bind(`ids[work.bundle] / ${stride}u % ${size}u`));
    const regions =
      plan.algorithm !== 'vs' ? undefined : bundleSize > 1 ? hostRegions() : writeRegions(writer, dialect, point);
    const jetOf = prepareJet(machine, plan, regions ? writeSwap(writer, dialect, point, regions) : point);
    this.forEachPatch(regions, (table, destination) =>
      writeStores(writer, machine, variant, jetOf(table), { ...destination, places }),
    );
  }

  private writeStrands(): void {
    const { writer, dialect, variant } = this;
    const { plan, rows } = variant.packing;
    const size = curveRows(plan);
    const short = !variant.extended && size <= MOST_UNROLLED_CURVES;
    const machine = wgslMachine(writer, dialect, 1, variant.unrolled, variant.stepsPerTurn);
    const along = wgslMachine(writer, dialect, 1, short);
    const strands = { first: 'work.bundle', step: 'tile.bundles', end: 'tile.strands', turns: 'tile.strandsPerThread' };
    const points = { first: 'strand.first', step: 'strand.step', end: 'strand.end', turns: 'tile.pointsPerStrand' };
    this.forEachPatch(undefined, (table, destination) => {
      for (let row = 0; variant.holdsTable && row < rows - 1; row++) table.row(row);
      this.loop(strands, destination.busy, (slot, hasStrand) => {
        const coordinate = (v: number): Names => [
          writer.bind(`loadCoordinate(${slot} * ${plan.dimension + 2}u + ${v}u)`),
        ];
        // A curve is its own line, and a long one is read where it lies.
        const curves =
          plan.dimension === 1 && !short
            ? table.row
            : prepareCurves(machine, plan, splitPoint(machine, shapeOf(plan), coordinate))(table).get;
        const held = short && Array.from({ length: size }, (_, row) => curves(row));
        const readers = held ? (row: Index): Names => held[row as number] : curves;
        const spacing = coordinate(plan.dimension + 1);
        writer.line(`let strand = strandAt(${slot});`);
        this.loop(points, hasStrand, (j, busy) => {
          // Measured from the nearer end, the two ends are exact and the coordinates sum to 1.
          const [near] = along.times([`wholeNumber(min(${j}, strand.segments - ${j}))`], spacing);
          const [far] = along.less(along.constant(1), [near]);
          const late = writer.bind(`${j} > strand.segments - ${j}`);
          const point = [dialect.select(far, near, late), dialect.select(near, far, late)];
          const jet = jetAlong(
            along,
            plan,
            point.map((own) => [writer.bind(own)]),
            readers,
          );
          writeStores(writer, along, variant, jet, { ...destination, places: [`strand.place + ${j}`], busy });
        });
      });
    });
  }

  private forEachPatch(regions: readonly string[] | undefined, body: PatchBody): void {
    const { writer, variant, firstOrder } = this;
    const staged = variant.stagedTeams > 0;
    const onPatch = (cell: string, busy: string): void => {
      const start = writer.bind(
        staged
          ? `stageTable(work, ${cell} - work.first)`
          : `((work.tableStart + ${cell}) * GROUPS + work.group) * ROWS`,
      );
      const load = (row: string): string => writer.bind(`${staged ? 'stagedTable' : 'table'}[${start} + (${row})]`);
      const loaded = new Map<Index, Names>();
      const row = (at: Index): Names => {
        const names = loaded.get(at) ?? [load(`1u + ${indexText(at)}`)];
        if (variant.unrolled) loaded.set(at, names);
        return names;
      };
      const table: TableReader<Names, string> = {
        row,
        at: ({ firstRow, strides }, index) => row(plus(firstRow, writeRank(writer, strides, index, regions))),
      };
      body(table, { firstOrder, cell, busy, scales: load('0u') });
    };
    const busy = this.inStep ? 'work.busy' : 'true';
    if (variant.scattered) onPatch('work.first', busy);
    else this.loop({ first: 'work.first', step: '1u', end: 'work.end', turns: 'tile.patchesPerThread' }, busy, onPatch);
  }

  private loop({ first, step, end, turns }: Range, busy: string, body: (at: string, busy: string) => void): void {
    const { writer } = this;
    const i = writer.name('i');
    if (this.inStep) {
      writer.line(`for (var ${i} = 0u; ${i} < ${turns}; ${i}++) {`);
      const at = writer.bind(`${first} + ${i} * ${step}`);
      body(at, writer.bind(`${busy} && ${at} < ${end}`));
      return writer.line('}');
    }
    // Tested at the end: SwiftShader runs the body of a `for` once more, with every lane masked.
    writer.line(`var ${i} = ${first};\nloop {`);
    body(i, busy);
    writer.line(`continuing { ${i} += ${step}; break if ${i} >= ${end}; }\n}`);
  }
}

/** What shaders/evaluate.wgsl leaves open. */
export function generateEvaluation(variant: Variant, firstOrder: number): string {
  const { plan, lanes, groups, rows } = variant.packing;
  return `alias Lanes = ${vectorType(lanes)};
alias LaneBits = ${vectorType(lanes, 'u32')};
const REGIONS = ${shapeOf(plan).linear.size}u;
fn firstLane(lanes: Lanes) -> f32 { return lanes${lanes > 1 ? '.x' : ''}; }
const GROUPS = ${groups}u;
const ROWS = ${rows}u;
const SCATTERED = ${variant.scattered};
const STAGED_TEAMS = ${Math.max(1, variant.stagedTeams)}u;
const STAGED_NUMBERS = ${stagedNumbers(variant.packing)}u;
fn evaluateBundle(work: Work) {
${new BundleWriter(variant, firstOrder).write()}
}`;
}
