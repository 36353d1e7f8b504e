import { Option, type Command } from 'commander';
import { checkInteger } from '../../base/checks.js';
import type { Evaluator } from '../../evaluator/types.js';
import { POINT_FORMATS } from '../../io/write/points.js';
import { slicePatches, type Patches } from '../../math/patches.js';
import type { FloatArray } from '../../math/request.js';
import { ALGORITHMS, type Algorithm } from '../../math/schemes/table.js';
import { shapeOf, type Shape } from '../../math/shapes/shape.js';
import { chooseFields } from '../../model/fields.js';
import type { Model } from '../../model/model.js';
import { chooseOrigin, controlBounds, relativeTo } from '../../model/origin.js';
import type { PointSet } from '../../model/outputs.js';
import { describeRun, formatOfSteps, cellsToWrite, withEvaluator, writeSteps } from '../job.js';
import { LargeIds } from '../large-ids.js';
import { JOB_OPTIONS, modelCommand, valued, wholeNumber, type CommonOptions } from '../options.js';
import { Source } from '../source.js';
import { checkLeastRoom, mergeColumns, rowsOfShard, sliceRows, tableParts, type Columns } from '../tables.js';
import { formatCount, showProgress, tell } from '../terminal.js';

interface EvalOptions extends CommonOptions {
  grid: number;
  algorithm?: Algorithm;
}

interface Tally {
  seconds: number;
  algorithm?: Algorithm;
}

const POINTS_AT_ONCE = 2 ** 19;

const latticeOf = (patches: Patches, grid: number): Shape => shapeOf(patches).withDegrees(grid);

/** The locations of a lattice in each of some cells, padded with zeros to `stride` coordinates. */
function gridColumns(lattice: Shape, cellIds: readonly number[], stride: number): Columns {
  const { size, dimension } = lattice;
  const points = lattice.domainPoints();
  const columns: Columns = { cell: new Float64Array(size * cellIds.length) };
  cellIds.forEach((id, cell) => columns.cell.fill(id, cell * size, (cell + 1) * size));
  for (let v = 0; v < stride; v++) {
    const column = (columns[`u${v}`] = new Float64Array(size * cellIds.length));
    for (let row = 0; row < size && v <= dimension; row++) column[row] = points[row * (dimension + 1) + v];
    for (let filled = size; filled < column.length; filled *= 2) column.copyWithin(filled, 0, filled);
  }
  return columns;
}

/** The rows `from` up to `to`. A shard evaluates the same batches as the whole does, so that it gets the same bits. */
async function* evaluateModel(
  evaluator: Evaluator,
  model: Model,
  { grid, algorithm, field }: EvalOptions,
  [from, to]: number[],
  tally: Tally,
): AsyncGenerator<PointSet> {
  const blocks = model.blocks.filter(({ geometry }) => geometry.count > 0);
  const geometries = blocks.map(({ geometry }) => geometry);
  const patchIds = new Uint32Array(geometries.reduce((sum, { count }) => sum + count, 0)).map((_, id) => id);
  const fields = chooseFields(model, { patchIds }, field);
  const ids = new LargeIds(model);
  const Values = evaluator.backend === 'gpu' ? Float32Array : Float64Array;
  const origin = chooseOrigin(evaluator.backend === 'gpu' ? controlBounds(geometries) : undefined);
  const stride = Math.max(...geometries.map(({ dimension }) => dimension)) + 1;
  const valuesOf = async (patches: Patches): Promise<FloatArray> => {
    const start = performance.now();
    const result = await evaluator.evaluate(patches, { grid }, { algorithm });
    tally.seconds += (performance.now() - start) / 1000;
    tally.algorithm = result.algorithm;
    return result.values;
  };
  let [rowsDone, patchesDone] = [0, 0];
  for (const [part, { geometry, cellIds }] of blocks.entries()) {
    const lattice = latticeOf(geometry, grid);
    const batch = Math.ceil(POINTS_AT_ONCE / lattice.size);
    for (let first = 0; first < geometry.count && rowsDone < to; first += batch) {
      const end = Math.min(first + batch, geometry.count);
      const [row, rows] = [rowsDone, (end - first) * lattice.size];
      if ((rowsDone += rows) <= from) continue;
      const positions = await valuesOf(relativeTo(origin, slicePatches(geometry, first, end)));
      const values: [string, FloatArray][] = [];
      for (const { name, components, parts } of fields) {
        const { patches } = parts[part];
        values.push([
          name,
          patches ? await valuesOf(slicePatches(patches, first, end)) : new Values(components * rows).fill(NaN),
        ]);
      }
      const patchOf = (_: number, at: number): number => patchesDone + first + Math.floor(at / lattice.size);
      const exact = ids.restore(Object.fromEntries(values), ids.any ? new Uint32Array(rows).map(patchOf) : undefined);
      const cells = Array.from({ length: end - first }, (_, cell) => cellIds[first + cell]);
      const columns = mergeColumns(gridColumns(lattice, cells, stride), exact);
      yield sliceRows({ positions, origin, fields: columns }, from - row, to - row);
      showProgress(Math.min((rowsDone - from) / (to - from), 1));
    }
    patchesDone += geometry.count;
  }
}

export function addEval(program: Command): void {
  modelCommand(program, {
    name: 'eval',
    summary: 'evaluate every cell and its fields on a grid of points',
    examples: [
      'wing.msh --grid 16 -o points.csv',
      'wing.msh --grid 16 --backend gpu --algorithm de-casteljau -o points.npy',
    ],
    options: [
      valued('--grid <n>', 'the segments along each edge', wholeNumber).makeOptionMandatory(),
      new Option('--algorithm <name>', 'by default vs on the GPU and rows on the CPU').choices(ALGORITHMS),
    ],
    shared: ['native', 'shard', ...JOB_OPTIONS],
    formats: POINT_FORMATS,
  }).action(async (path: string, options: EvalOptions) => {
    const format = formatOfSteps(options, POINT_FORMATS);
    const grid = checkInteger('--grid', options.grid, 1);
    const source = await Source.open(path, options);
    await withEvaluator(options, (evaluator) =>
      writeSteps(source, options, format, async function* (step) {
        const model = cellsToWrite(step.model, options);
        const total = model.blocks.reduce(
          (sum, { geometry }) => sum + geometry.count * latticeOf(geometry, grid).size,
          0,
        );
        const rows = rowsOfShard(total, options);
        const count = rows[1] - rows[0];
        await checkLeastRoom(options, count * step.left);
        const tally: Tally = { seconds: 0 };
        const chunks = evaluateModel(evaluator, model, options, rows, tally);
        yield* tableParts(chunks, options, { format, count, countInAll: count * step.left });
        const rate = `${formatCount(Math.round(count / tally.seconds || 0))} points a second, compiling included`;
        tell(
          `${describeRun(evaluator, options, step)}, algorithm ${tally.algorithm ?? 'none'}: ${formatCount(count)} points, ${rate}`,
        );
      }),
    );
  });
}
