import shader from '../../shaders/sampling/sample.wgsl';
import type { GpuContext } from '../gpu/context.js';
import { pagesOf, type PageRange } from '../gpu/pages.js';
import type { Resources } from '../gpu/resources.js';
import { memberWord, packStruct } from '../gpu/shader.js';
import { Usage } from '../gpu/usage.js';
import { normalisedWeights } from '../math/schemes/packing.js';
import type { Setup, Target } from './setup.js';

/** Cells of one target that fit a binding, and the range of its pieces that cover them. */
export interface Page extends PageRange {
  target: Target;
  firstPiece: number;
  endPiece: number;
}

export interface GpuPage extends Page {
  buffers: Record<string, GPUBuffer>;
}

const { Piece } = shader.structs;

/** Those that take the most throws come first: they leave the others the fewest attempts to look at. */
export function planPages(context: GpuContext, { targets }: Setup): Page[] {
  const pages = targets.flatMap((target) => {
    const { cells, shapes, pieces } = target;
    let endPiece = 0;
    return pagesOf(context, shapes.count, 16 * cells.shape.size).flatMap(({ first, end }) => {
      const start = endPiece;
      while (endPiece < pieces.count && pieces.cells[endPiece] < end) endPiece++;
      return pagesOf(context, endPiece - start, Piece.size).map((own) => {
        const range = { firstPiece: start + own.first, endPiece: start + own.end };
        let thrown = 0;
        for (let piece = range.firstPiece; piece < range.endPiece; piece++) thrown += pieces.thrown(piece);
        const cellRange = {
          first: Math.max(first, pieces.cells[range.firstPiece]),
          end: pieces.cells[range.endPiece - 1] + 1,
        };
        return { target, ...cellRange, ...range, thrown };
      });
    });
  });
  return pages.sort((a, b) => b.thrown - a.thrown);
}

/** Converting this many control points at a time keeps the host's copies small. */
const POINTS_AT_ONCE = 2 ** 16;

/** As shared/shape.wgsl takes them, but divided by `scale`, and each cell's less its first. */
function uploadControlPoints(resources: Resources, { target, first, end }: Page, scale: number): GPUBuffer {
  const { coefficients, weights } = target.shapes;
  const { size } = target.cells.shape;
  const buffer = resources.storage('the control points', 16 * size * (end - first), Usage.COPY_DST);
  const step = Math.min(end - first, Math.ceil(POINTS_AT_ONCE / size));
  const points = new Float32Array(4 * size * step);
  for (let start = first; start < end; start += step) {
    const stop = Math.min(end, start + step);
    const own = weights && normalisedWeights(weights.subarray(start * size, stop * size), size);
    for (let anchor = 3 * size * start, point = 0; anchor < 3 * size * stop; anchor += 3 * size) {
      for (let at = anchor; at < anchor + 3 * size; at += 3, point++) {
        const weight = own ? own[point] : 1;
        const factor = weight / scale;
        points[4 * point] = (coefficients[at] - coefficients[anchor]) * factor;
        points[4 * point + 1] = (coefficients[at + 1] - coefficients[anchor + 1]) * factor;
        points[4 * point + 2] = (coefficients[at + 2] - coefficients[anchor + 2]) * factor;
        points[4 * point + 3] = weight;
      }
    }
    resources.write(buffer, points.subarray(0, 4 * size * (stop - start)), 16 * size * (start - first));
  }
  return buffer;
}

/** The bytes of the page's pieces, and of the maps that they name. */
function packPieces({ target, first, firstPiece, endPiece }: Page, scale: number): Record<string, Float32Array> {
  const { cells, shapes, pieces, regions } = target;
  const floats = new Float32Array((Piece.size / 4) * (endPiece - firstPiece));
  const words = new Uint32Array(floats.buffer);
  const at = Object.fromEntries(Object.keys(Piece.members).map((name) => [name, memberWord(Piece, name)]));
  const numbers = new Map<Float64Array, number>();
  const numberOf = (map: Float64Array): number => numbers.get(map) ?? numbers.set(map, numbers.size).size - 1;
  const unit = scale ** -shapes.dimension;
  for (let piece = firstPiece, to = 0; piece < endPiece; piece++, to += Piece.size / 4) {
    const cell = pieces.cells[piece];
    for (let c = 0; c < 3; c++)
      floats[to + at.anchor + c] = shapes.coefficients[3 * cell * cells.shape.size + c] / scale;
    words[to + at.cell] = cell - first;
    words[to + at.region] = numberOf(regions[pieces.regionIds[piece]].affine);
    words[to + at.chart] = numberOf(cells.charts[cells.chartIds[cell]].affine);
    floats[to + at.ceiling] = pieces.barOf(piece) * unit;
    words[to + at.patchId] = cells.patchIds[cell];
  }
  const maps = new Float32Array(16 * numbers.size);
  numbers.forEach((number, map) => map.forEach((x, i) => (maps[16 * number + i + Math.floor(i / 3)] = x)));
  return { pieces: floats, maps };
}

export function uploadPages(resources: Resources, { lottery, scale }: Setup, pages: readonly Page[]): GpuPage[] {
  const columns = resources.upload('the lottery', lottery.columns);
  return pages.map((page, i) => {
    const { target, firstPiece, endPiece } = page;
    const range = {
      firstPiece: target.firstPiece + firstPiece,
      pieceCount: endPiece - firstPiece,
      isFirst: Number(i === 0),
    };
    const { pieces, maps } = packPieces(page, scale);
    const buffers = {
      columns,
      page: resources.upload('a page', packStruct(shader.structs.Page, range), Usage.UNIFORM),
      controlPoints: uploadControlPoints(resources, page, scale),
      pieces: resources.upload('the pieces', pieces),
      maps: resources.upload('the regions', maps),
    };
    return { ...page, buffers };
  });
}
