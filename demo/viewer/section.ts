import { pointsOnPlane, prepareProbe, type Evaluator, type ProbeJob } from 'bernstein-gpu';
import type { Choice } from '../page/model-choice.js';

export interface Cut {
  axis: number;
  /** From 0 to 1, across the model. */
  share: number;
}

/** A grid of probes on a plane through a volume, whose answers stay on the GPU. */
export class Section {
  /** As `plane`, `toGridX` and `toGridY` of draw.wgsl. */
  rows: number[] = [];
  private placed = '';

  private constructor(
    readonly job: ProbeJob,
    readonly side: number,
    private readonly choice: Choice,
    private readonly origin: readonly number[],
  ) {}

  static async create(gpu: Evaluator, choice: Choice, origin: readonly number[]): Promise<Section> {
    const side = gpu.adapter?.software ? 160 : 512;
    // Probes just outside the volume have values too, so that the colours reach its outline.
    const tolerance = (1.5 * Math.max(...choice.max.map((high, axis) => high - choice.min[axis]))) / side;
    return new Section(
      await prepareProbe(gpu, choice.model, new Float64Array(3 * side * side), { fields: [], tolerance }),
      side,
      choice,
      origin,
    );
  }

  /** Probes again if the plane has moved. The half that holds the eye is cut away. */
  encode(encoder: GPUCommandEncoder, { axis, share }: Cut, eye: readonly number[]): void {
    const { side, origin, choice } = this;
    const sizes = choice.max.map((high, i) => 1.2 * (high - choice.min[i]));
    const corner = choice.min.map((low, i) => low + (i === axis ? share / 1.2 : -0.1 / 1.2) * sizes[i]);
    const row = (along: number, scale: number): number[] => [
      ...[0, 0, 0].with(along, scale),
      scale * (origin[along] - corner[along]),
    ];
    const across = [(axis + 1) % 3, (axis + 2) % 3];
    this.rows = [
      row(axis, eye[axis] + origin[axis] > corner[axis] ? 1 : -1),
      ...across.map((i) => row(i, (side - 1) / sizes[i])),
    ].flat();
    if (this.placed === `${axis} ${share}`) return;
    this.placed = `${axis} ${share}`;
    const [first, second] = across.map((i) => [0, 0, 0].with(i, sizes[i]));
    this.job.update(pointsOnPlane(corner, first, second, [side, side]));
    this.job.encode(encoder);
  }
}
