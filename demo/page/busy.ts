import type { RunOptions } from 'bernstein-gpu';
import { byId, element } from './dom.js';

let running = 0;

/** Marks the canvas as busy, until all such work is done. */
export async function whileBusy<Result>(work: () => Promise<Result>): Promise<Result> {
  byId('canvas').ariaBusy = String(++running > 0);
  try {
    return await work();
  } finally {
    byId('canvas').ariaBusy = String(--running > 0);
  }
}

/**
 * Returns a function that asks for `work`. One runs at a time, and the requests made meanwhile become one more, so a
 * slow adapter never builds up a queue.
 */
export function oneAtATime(work: () => Promise<void>): () => void {
  let [wanted, started] = [false, false];
  const run = async (): Promise<void> => {
    started = true;
    while (wanted) {
      await new Promise(requestAnimationFrame);
      wanted = false;
      await work();
    }
    started = false;
  };
  return () => {
    wanted = true;
    if (!started) void whileBusy(run);
  };
}

/** Work that the page shows once it has taken a while, and that the visitor can cancel. */
export class Task {
  private readonly controller = new AbortController();
  private readonly label = element('span', '', 'Working');
  private readonly bar = element('progress', '');
  private readonly began = performance.now();
  readonly signal = this.controller.signal;

  get milliseconds(): number {
    return performance.now() - this.began;
  }

  cancel(): void {
    this.controller.abort();
  }

  /** Says what is being done now, and gives the options for doing it. */
  phase(text: string): RunOptions {
    this.label.textContent = this.bar.ariaLabel = text;
    this.bar.removeAttribute('value');
    return { signal: this.signal, onProgress: (fraction) => (this.bar.value = fraction) };
  }

  async run<Result>(work: () => Promise<Result>): Promise<Result> {
    const cancel = Object.assign(element('button', '', 'Cancel'), { type: 'button', onclick: () => this.cancel() });
    const row = element('div', 'task', this.label, this.bar, cancel);
    const timer = setTimeout(() => byId('tasks').append(row), 300);
    try {
      return await whileBusy(work);
    } finally {
      clearTimeout(timer);
      row.remove();
    }
  }
}
