import { domainPoints, type Model, type Patches } from 'bernstein-gpu';
import type { Layer } from '../common/drawing.js';
import { minus, pointAt, type Point } from '../common/space.js';
import { emptyLayer } from './layers.js';

/** A patch's multi-indices, as [coefficient][factor][vertex]. */
function indicesOf({ shape, dimension, degree, degrees = [degree] }: Patches): number[][][] {
  const points = domainPoints(shape ? { shape, degrees } : { dimension, degree });
  return Array.from({ length: points.length / (dimension + 1) }, (_, i) => {
    let at = i * (dimension + 1) + 1;
    // Only the first factor can be more than a curve.
    return degrees.map((own, factor) => {
      const size = factor === 0 ? dimension - degrees.length + 1 : 1;
      const steps = Array.from(points.subarray(at, (at += size)), (u) => Math.round(u * own));
      return [own - steps.reduce((sum, n) => sum + n), ...steps];
    });
  });
}

/** The pairs of a patch's coefficients that are a step apart. Of a solid, those on its edges, or the net would be a fog. */
function linksOf(patches: Patches): number[] {
  const indices = indicesOf(patches).map((index) => index.flat());
  const onAnEdge = (patches.degrees?.length ?? 1) + 1;
  const linked = (a: number[], b: number[]): boolean =>
    a.reduce((sum, n, v) => sum + Math.abs(n - b[v]), 0) === 2 &&
    (patches.dimension < 3 || a.filter((n, v) => n + b[v] > 0).length === onAnEdge);
  return indices.flatMap((a, i) => indices.slice(0, i).flatMap((b, j) => (linked(a, b) ? [i, j] : [])));
}

/** A model's control points, and the lines between them. */
export function controlNetOf({ blocks }: Model, origin: Point): Layer {
  const [positions, lines]: number[][] = [[], []];
  for (const { geometry } of blocks) {
    const { count, coefficients } = geometry;
    const [links, first, size] = [linksOf(geometry), positions.length / 3, coefficients.length / 3 / count];
    for (let patch = 0; patch < count; patch++) for (const rank of links) lines.push(first + patch * size + rank);
    coefficients.forEach((x, i) => positions.push(x - origin[i % 3]));
  }
  return { ...emptyLayer(origin), positions: new Float32Array(positions), lines: new Uint32Array(lines) };
}

/** Moves a control point, counted through the blocks, with its copies in other patches: those within `gap`. */
export function moveControlPoint(model: Model, index: number, shift: Point, gap: number): Model {
  let at = index;
  const owner = model.blocks.find(({ geometry }) => (at -= geometry.coefficients.length / 3) < 0);
  if (!owner) return model;
  const point = pointAt(owner.geometry.coefficients, at + owner.geometry.coefficients.length / 3);
  const blocks = model.blocks.map((block) => {
    const coefficients = block.geometry.coefficients.slice();
    for (let i = 0; 3 * i < coefficients.length; i++) {
      if (Math.hypot(...minus(pointAt(coefficients, i), point)) < gap)
        shift.forEach((by, axis) => (coefficients[3 * i + axis] += by));
    }
    return { ...block, geometry: { ...block.geometry, coefficients } };
  });
  return { ...model, blocks };
}
