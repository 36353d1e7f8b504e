import { BernsteinError } from '../base/errors.js';
import type { Engine } from './engine.js';

/** Whether a prepared job may still be used. */
export class Lifetime {
  private destroyed = false;

  constructor(private readonly engine: Engine) {}

  readonly check = (): void => {
    this.engine.checkAlive();
    if (this.destroyed) throw new BernsteinError('destroyed', 'the job has been destroyed');
  };

  /** Runs an asynchronous call. If the job is destroyed meanwhile, that is the error, not what came of it. */
  async run<Result>(call: () => Promise<Result>): Promise<Result> {
    this.check();
    try {
      return await call();
    } finally {
      this.check();
    }
  }

  /** The job's part on the GPU, for a member that cannot do without one. */
  onGpu<Part>(member: string, part: Part | undefined): Part {
    this.check();
    if (part) return part;
    throw new BernsteinError('unsupported', `${member} needs the GPU, and the evaluator's back end is 'cpu'`);
  }

  end(): void {
    this.destroyed = true;
  }
}
