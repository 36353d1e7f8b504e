import { vec4d } from 'wgpu-matrix';
import { domainPoints, type Model } from 'bernstein-gpu';
import type { Stage } from '../page/stage.js';

export const MOST_CONTROL_POINTS = 200_000;
const GRAB_PIXELS = 12;

/** The pairs of coefficients of one patch that are a step apart. Of a tetrahedron, those on its edges, or the net would be a fog. */
function linksOf(dimension: number, degree: number): number[] {
  const steps = domainPoints(dimension, degree).map((u) => Math.round(u * degree));
  const indices = Array.from({ length: steps.length / (dimension + 1) }, (_, i) => [
    ...steps.subarray(i * (dimension + 1), (i + 1) * (dimension + 1)),
  ]);
  const linked = (a: number[], b: number[]): boolean =>
    a.reduce((sum, n, v) => sum + Math.abs(n - b[v]), 0) === 2 &&
    (dimension < 3 || a.filter((n, v) => n + b[v] > 0).length === 2);
  return indices.flatMap((a, i) => indices.slice(0, i).flatMap((b, j) => (linked(a, b) ? [i, j] : [])));
}

export const countControlPoints = ({ blocks }: Model): number =>
  blocks.reduce((sum, { geometry }) => sum + geometry.coefficients.length / 3, 0);

/** A model's control points and the lines between them, to draw and to drag. */
export class ControlNet {
  readonly points: GPUBuffer;
  readonly lines: GPUBuffer;
  readonly lineIndices: number;
  /** Less the origin. */
  readonly positions: Float32Array;

  constructor(
    private readonly stage: Stage,
    private model: Model,
    private readonly origin: readonly number[],
  ) {
    const lines: number[] = [];
    let first = 0;
    for (const { dimension, degree, count, coefficients } of model.blocks.map(({ geometry }) => geometry)) {
      const links = linksOf(dimension, degree);
      for (let patch = 0; patch < count; patch++, first += coefficients.length / 3 / count)
        for (const rank of links) lines.push(first + rank);
    }
    this.lineIndices = lines.length;
    this.lines = stage.upload(new Uint32Array(lines), GPUBufferUsage.INDEX);
    this.positions = new Float32Array(3 * first);
    this.points = stage.upload(this.positions, GPUBufferUsage.VERTEX);
    this.update(model);
  }

  update(model: Model): void {
    this.model = model;
    let at = 0;
    for (const { geometry } of model.blocks)
      geometry.coefficients.forEach((x, i) => (this.positions[at++] = x - this.origin[i % 3]));
    this.stage.device.queue.writeBuffer(this.points, 0, this.positions.buffer);
  }

  /** The nearest point under the pointer: its depth, and a function that moves it with its copies in other patches. */
  grab(
    viewProjection: Float64Array,
    x: number,
    y: number,
    size: number,
  ): { depth: number; move(shift: number[]): void } | undefined {
    const { positions, stage } = this;
    let [best, depth] = [-1, Infinity];
    for (let at = 0; at < positions.length; at += 3) {
      const clip = vec4d.transformMat4([positions[at], positions[at + 1], positions[at + 2], 1], viewProjection);
      const [across, down] = [
        (1 + clip[0] / clip[3]) * stage.canvas.clientWidth,
        (1 - clip[1] / clip[3]) * stage.canvas.clientHeight,
      ];
      if (clip[3] > 0 && clip[3] < depth && Math.hypot(across / 2 - x, down / 2 - y) < GRAB_PIXELS)
        [best, depth] = [at, clip[3]];
    }
    if (best < 0) return undefined;
    const copies: Float64Array[] = [];
    let at = 0;
    for (const { coefficients } of this.model.blocks.map(({ geometry }) => geometry)) {
      for (let i = 0; i < coefficients.length; i += 3, at += 3) {
        if ([0, 1, 2].every((axis) => Math.abs(positions[at + axis] - positions[best + axis]) < 1e-5 * size))
          copies.push(coefficients.subarray(i, i + 3));
      }
    }
    return { depth, move: (shift) => copies.forEach((point) => shift.forEach((by, axis) => (point[axis] += by))) };
  }

  destroy(): void {
    this.points.destroy();
    this.lines.destroy();
  }
}
