import { forEachStretch } from '../../math/schemes/lines.js';
import type { Tile } from '../../math/request.js';
import type { Shape } from '../../math/shapes/shape.js';

/** A tile's lines, dealt out to threads; see `Strand` in shaders/evaluate.wgsl. */
export interface Strands {
  bundles: number;
  points: Float64Array;
  ids: Uint32Array;
  counts: { strands: number; strandsPerThread: number; pointsPerStrand: number };
}

/** Threads that share a line take its points in turn, up to this many, so that they store side by side. */
const MOST_INTERLEAVED = 32;

/** A long line is shared by several threads, and a thread may take several short ones: about `pointsPerThread` in all. */
export function dealStrands(lattice: Shape, tile: Tile, pointsPerThread: number, severalLines: boolean): Strands {
  const [points, ids]: number[][] = [[], []];
  let [strands, pointsPerStrand, done] = [0, 0, 0];
  forEachStretch(lattice, tile.firstPoint, tile.points, ({ start, segments, first, count }) => {
    for (let from = first, end; from < first + count; from = end) {
      end = Math.min(first + count, from + MOST_INTERLEAVED * pointsPerThread);
      const step = Math.ceil((end - from) / pointsPerThread);
      pointsPerStrand = Math.max(pointsPerStrand, Math.ceil((end - from) / step));
      for (let offset = 0; offset < step; offset++, strands++) {
        for (const coordinate of start) points.push(coordinate);
        points.push(1 / segments);
        // A place below 0 wraps round, and comes back when the shader adds j.
        ids.push(done - first, from + offset, end, step, segments);
      }
    }
    done += count;
  });
  const affordable = severalLines ? Math.floor((pointsPerThread * strands) / tile.points) : 1;
  const bundles = Math.ceil(strands / Math.max(1, affordable));
  const counts = { strands, pointsPerStrand, strandsPerThread: Math.ceil(strands / bundles) };
  return { bundles, points: new Float64Array(points), ids: new Uint32Array(ids), counts };
}
