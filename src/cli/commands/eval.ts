import { Option, type Command } from 'commander';
import type { Evaluator } from '../../evaluator/types.js';
import { POINT_FORMATS, writePoints } from '../../io/write/points.js';
import { checkInteger } from '../../base/checks.js';
import { coefficientCount, gridPoints } from '../../math/multi-index.js';
import { slicePatches, type Patches } from '../../math/patches.js';
import type { FloatArray } from '../../math/request.js';
import { ALGORITHMS, type Algorithm } from '../../math/schemes/table.js';
import { highestDimension } from '../../model/cells.js';
import { chooseFields } from '../../model/fields.js';
import type { Model } from '../../model/model.js';
import { relativeTo } from '../../model/origin.js';
import type { PointSet } from '../../model/outputs.js';
import { originOf } from '../../model/surface.js';
import { locationColumns, mergeColumns } from '../columns.js';
import { formatOf, loadModel, writeOutput } from '../files.js';
import {
  describeBackend,
  modelCommand,
  wholeNumber,
  withEvaluation,
  withEvaluator,
  withOutput,
  type CommonOptions,
} from '../options.js';
import { formatCount, showProgress, tell, warn } from '../terminal.js';

interface EvalOptions extends CommonOptions {
  grid: number;
  algorithm?: Algorithm;
}

interface Tally {
  count: number;
  seconds: number;
  algorithm?: Algorithm;
}

const POINTS_AT_ONCE = 2 ** 19;

async function* evaluateModel(
  evaluator: Evaluator,
  model: Model,
  options: EvalOptions,
  tally: Tally,
): AsyncGenerator<PointSet> {
  const { grid, algorithm } = options;
  const blocks = model.blocks.filter(({ geometry }) => geometry.count > 0);
  const patchIds = new Uint32Array(blocks.reduce((sum, { geometry }) => sum + geometry.count, 0)).map((_, id) => id);
  const fields = chooseFields(model, { patchIds }, options.field);
  const origin = evaluator.backend === 'gpu' ? originOf(model) : ([0, 0, 0] as PointSet['origin']);
  const stride = highestDimension(model) + 1;
  let done = 0;
  for (const [part, { geometry, cellIds }] of blocks.entries()) {
    const own = gridPoints(geometry.dimension, grid);
    const each = own.length / (geometry.dimension + 1);
    const step = Math.ceil(POINTS_AT_ONCE / each);
    for (let first = 0; first < geometry.count; first += step) {
      const end = Math.min(first + step, geometry.count);
      const count = (end - first) * each;
      const valuesOf = async (patches: Patches): Promise<FloatArray> => {
        const start = performance.now();
        const result = await evaluator.evaluate(patches, { grid }, { algorithm });
        tally.seconds += (performance.now() - start) / 1000;
        tally.algorithm = result.algorithm;
        return result.values;
      };
      const positions = await valuesOf(relativeTo(origin, slicePatches(geometry, first, end)));
      const values: [string, FloatArray][] = [];
      for (const { name, components, parts } of fields) {
        const { patches } = parts[part];
        const missing = (): FloatArray =>
          new (evaluator.backend === 'gpu' ? Float32Array : Float64Array)(components * count).fill(NaN);
        values.push([name, patches ? await valuesOf(slicePatches(patches, first, end)) : missing()]);
      }
      const points = new Float64Array(stride * count).map((_, at) =>
        at % stride > geometry.dimension
          ? 0
          : own[(Math.floor(at / stride) % each) * (geometry.dimension + 1) + (at % stride)],
      );
      const cells = new Float64Array(count).map((_, point) => cellIds[first + Math.floor(point / each)]);
      yield { positions, origin, fields: mergeColumns(locationColumns(cells, points), Object.fromEntries(values)) };
      showProgress((done += count) / tally.count);
    }
  }
}

export function addEval(program: Command): void {
  const command = modelCommand(program, 'eval', 'evaluate every cell and its fields on a grid of points', [
    'wing.msh --grid 16 -o points.csv',
    'wing.msh --grid 16 --backend gpu --algorithm de-casteljau -o points.npy',
  ])
    .requiredOption('--grid <n>', 'the segments along each edge', wholeNumber)
    .addOption(new Option('--algorithm <name>', 'by default vs on the GPU and horner on the CPU').choices(ALGORITHMS));
  withOutput(withEvaluation(command), POINT_FORMATS).action(async (path: string, options: EvalOptions) => {
    const format = formatOf(options, POINT_FORMATS);
    const grid = checkInteger('--grid', options.grid, 1);
    const model = await loadModel(path, options);
    const count = model.blocks.reduce(
      (sum, { geometry }) => sum + geometry.count * coefficientCount(geometry.dimension, grid),
      0,
    );
    await withEvaluator(options, async (evaluator) => {
      const tally: Tally = { count, seconds: 0 };
      await writeOutput(
        options,
        format,
        writePoints(evaluateModel(evaluator, model, options, tally), format, { count, onWarning: warn }),
      );
      const rate = `${formatCount(Math.round(count / tally.seconds || 0))} points a second, compiling included`;
      tell(
        `${describeBackend(evaluator)}, algorithm ${tally.algorithm ?? 'none'}: ${formatCount(count)} points, ${rate}`,
      );
    });
  });
}
