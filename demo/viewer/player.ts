import { byId } from '../page/dom.js';
import type { Viewer } from './viewer.js';

const STEP_MILLISECONDS = 100;

/** Plays time steps, and runs an exhibit's animation. The next one is asked for when the last has been drawn. */
export class Player {
  private playing = false;
  private last = 0;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly viewer: Viewer) {
    byId('play').onclick = () => this.toggle();
    viewer.onUpdated = (succeeded) => {
      if (!succeeded) return this.stop();
      void viewer.whenDrawn().then(() => this.advance());
    };
  }

  toggle(): void {
    this.playing = !this.playing && (this.viewer.showing?.opened.times.length ?? 0) > 1;
    byId('play').textContent = this.playing ? 'Pause' : 'Play';
    this.advance();
  }

  stop(): void {
    if (this.playing) this.toggle();
  }

  /** Goes round, from the last step to the first. */
  stepBy(steps: number): void {
    const { showing, state } = this.viewer;
    const count = showing?.opened.times.length ?? 0;
    if (count > 1) this.viewer.set({ step: (state.step + steps + count) % count }, this.playing);
  }

  private advance(): void {
    const { showing, state } = this.viewer;
    const passed = performance.now() - this.last;
    clearTimeout(this.timer);
    if (this.playing && passed < STEP_MILLISECONDS) {
      this.timer = setTimeout(() => this.advance(), STEP_MILLISECONDS - passed);
      return;
    }
    this.last = performance.now();
    if (this.playing) this.stepBy(1);
    else if (showing?.opened.exhibit?.animate && state.animate) {
      showing.director.seconds += Math.min(0.1, passed / 1000);
      this.viewer.update();
    }
  }
}
