import {
  prepareClosestPoints,
  prepareProbe,
  prepareRays,
  type Evaluator,
  type Hits,
  type Model,
  type Probed,
  type Rays,
  type TriangleMesh,
} from 'bernstein-gpu';
import type { Channel } from '../common/channels.js';
import type { Bounds, Point } from '../common/space.js';
import { boundsOf, dimensionOf } from './summary.js';

export interface Ray {
  origin: Point;
  /** Of length 1. */
  direction: Point;
}

/** A point this near the model, as a share of its radius, is on it. */
const ON_THE_WALL = 1e-6;

interface Job<Input, Answer> {
  update(input: Input): void;
  read(): Promise<Answer>;
}

/** A query whose job is prepared at its first use. A job holds one input, so callers take turns. */
function queryOf<Input, Answer>(
  prepare: (input: Input) => Promise<Job<Input, Answer>>,
): (input: Input) => Promise<Answer> {
  let job: Job<Input, Answer> | undefined;
  let turns: Promise<unknown> = Promise.resolve();
  return (input) => {
    const turn = turns.then(async () => {
      if (job) job.update(input);
      else job = await prepare(input);
      return job.read();
    });
    turns = turn.catch(() => {});
    return turn;
  };
}

/** The model as it is drawn: one step, less its hidden groups, and warped. */
export class Shown {
  readonly dimension: number;
  isosurface?: { mesh: TriangleMesh; channel: Channel; value: number };
  readonly probe = queryOf<ArrayLike<number>, Probed>((xyz) =>
    prepareProbe(this.cpu, this.model, xyz, { tolerance: ON_THE_WALL * this.bounds.radius }),
  );
  readonly closest = queryOf<ArrayLike<number>, Hits>((xyz) => prepareClosestPoints(this.cpu, this.model, xyz));
  private readonly castRays = queryOf<Rays, Hits>((rays) => prepareRays(this.cpu, this.model, rays, { fields: [] }));
  private measured?: Bounds;

  constructor(
    readonly cpu: Evaluator,
    readonly model: Model,
  ) {
    this.dimension = dimensionOf(model);
  }

  get bounds(): Bounds {
    return (this.measured ??= boundsOf(this.model));
  }

  /** The distance to the first surface, or Infinity. */
  async cast({ origin, direction }: Ray): Promise<number> {
    const { found, distances } = await this.castRays({ origins: origin, directions: direction });
    return found[0] ? distances[0] : Infinity;
  }
}
