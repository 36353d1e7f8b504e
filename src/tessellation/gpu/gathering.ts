import { NumberList } from '../../base/number-list.js';
import type { PageRange } from '../../gpu/pages.js';
import type { Model } from '../../model/model.js';
import { runsOf } from '../../model/topology/blocks.js';
import type { CellBatch } from '../../model/topology/cells.js';
import { chartMap } from '../../model/topology/charts.js';

export function controlPointCount(blocks: Model['blocks']): number {
  return blocks.reduce((sum, { geometry }) => sum + geometry.coefficients.length / 3, 0);
}

/** A sparse map from some of the model's control points to some of a page's. */
export interface Gathering {
  /** The first of the page's control points that it writes. */
  firstRow: number;
  /** The model's control points that it reads. `columns` count from the first. */
  source: PageRange;
  rowStarts: Uint32Array;
  columns: Uint32Array;
  factors: Float32Array;
}

/** What `shapesOf` does for a page of cells, in pieces of which no array, nor their source, is longer than `mostBytes`. */
export function* gatheringsOf(
  model: Model,
  { cells, shapes }: CellBatch,
  page: PageRange,
  mostBytes: number,
): Generator<Gathering> {
  const [rowStarts, columns] = [new NumberList(Uint32Array), new NumberList(Uint32Array)];
  const factors = new NumberList(Float64Array);
  const maps = cells.charts.map((chart) => chartMap(chart, cells.shape));
  let [firstRow, first, end] = [0, 0, 0];
  const finish = (): Gathering => {
    rowStarts.push(columns.length);
    const arrays = { rowStarts: rowStarts.view().slice(), columns: columns.view().slice() };
    const piece = { firstRow, source: { first, end }, ...arrays, factors: new Float32Array(factors.view()) };
    firstRow += rowStarts.length - 1;
    rowStarts.length = columns.length = factors.length = 0;
    return piece;
  };
  for (const run of runsOf(model, cells)) {
    const { weights } = run.block.geometry;
    const offset = controlPointCount(model.blocks.slice(0, model.blocks.indexOf(run.block)));
    for (let cell = Math.max(run.firstCell, page.first); cell < Math.min(run.endCell, page.end); cell++) {
      const map = maps[cells.chartIds[cell]];
      const start = (cells.patchIds[cell] - run.first) * map.inputs;
      const bytes = Math.max(12 * (offset + start + map.inputs - first), 4 * (columns.length + map.columns.length + 1));
      if (columns.length > 0 && bytes > mostBytes) yield finish();
      if (columns.length === 0) first = offset + start;
      end = offset + start + map.inputs;
      for (let row = 0; row < map.outputs; row++) {
        rowStarts.push(columns.length);
        for (let entry = map.rowStarts[row]; entry < map.rowStarts[row + 1]; entry++) {
          const from = start + map.columns[entry];
          const share = weights && shapes.weights ? weights[from] / shapes.weights[cell * map.outputs + row] : 1;
          columns.push(offset + from - first);
          factors.push(map.factors[entry] * share);
        }
      }
    }
  }
  if (columns.length > 0) yield finish();
}
