import { byId, formatCount, formatNumber } from '../page/dom.js';
import type { Frame } from '../painter/messages.js';
import type { Drawn, Painter } from '../painter/worker.js';

const [SLOW_MILLISECONDS, LEAST_SHARE] = [100, 0.3];

/** Draws frames. On a slow adapter a moving picture has fewer pixels. */
export class Screen {
  private readonly canvas = byId<HTMLCanvasElement>('canvas');
  private sharpMilliseconds = 0;
  private last?: { revision: object; key: string };

  constructor(private readonly painter: Painter) {
    void painter.call('attach', this.canvas.transferControlToOffscreen());
  }

  get isSlow(): boolean {
    return this.sharpMilliseconds > SLOW_MILLISECONDS;
  }

  get size(): [width: number, height: number] {
    return [this.canvas.clientWidth, this.canvas.clientHeight];
  }

  /** Does nothing if that picture is on screen already. */
  async draw(revision: object, frame: Omit<Frame, 'viewport'>, rough: boolean): Promise<Drawn | undefined> {
    const [width, height] = this.size;
    const key = JSON.stringify([frame, rough, width, height, devicePixelRatio]);
    if (this.last?.revision === revision && this.last.key === key && !frame.picture) return undefined;
    this.last = { revision, key };
    const share = rough ? Math.max(LEAST_SHARE, Math.sqrt(SLOW_MILLISECONDS / this.sharpMilliseconds)) : 1;
    const drawn = await this.painter.call('draw', {
      ...frame,
      viewport: { width, height, ratio: share * devicePixelRatio },
    });
    const { milliseconds, triangles = 0, coarsening = 1, capped } = drawn;
    if (!rough) this.sharpMilliseconds = milliseconds;
    this.canvas.dataset.sharp = String(!rough);
    byId('stats').textContent = `${formatCount(triangles)} triangles · ${milliseconds.toFixed(1)} ms a frame`;
    byId('shortfall').textContent = [
      ...(coarsening > 1 ? [`Coarsened ${formatNumber(coarsening, 2)} times to fit.`] : []),
      ...(capped ? ['At the finest level.'] : []),
    ].join(' ');
    return drawn;
  }
}
