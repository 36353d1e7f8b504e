import type { Reply, Task } from './messages.js';

export interface Thread {
  postMessage(task: Task, transfer: ArrayBuffer[]): void;
  terminate(): unknown;
  /** In Node: lets the process end while the thread lives. */
  unref?(): void;
}

let scriptUrl: string | undefined;

/** The worker's script travels as text. A file of its own would be lost by some bundlers, or mistaken for another. */
export async function startThread(onReply: (reply: Reply) => void, onFailure: () => void): Promise<Thread> {
  const { default: script } = await import('./worker.ts?script');
  const node = typeof Worker === 'undefined' && globalThis.process?.getBuiltinModule?.('node:worker_threads');
  if (node) {
    return new node.Worker(script, { eval: true, execArgv: [] })
      .on('message', onReply)
      .on('error', onFailure)
      .on('exit', onFailure);
  }
  scriptUrl ??= URL.createObjectURL(new Blob([script], { type: 'text/javascript' }));
  const worker = new Worker(scriptUrl, { type: 'module' });
  worker.onmessage = ({ data }) => onReply(data);
  worker.onerror = worker.onmessageerror = (event: Event) => {
    event.preventDefault();
    onFailure();
  };
  return worker;
}
