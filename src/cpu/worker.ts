// The entry point of a worker, in a browser and in Node.
import type { Patches } from '../math/patches.js';
import type { Reply, Task } from './messages.js';
import { Runner } from './runner.js';

const port = (globalThis.process?.getBuiltinModule?.('node:worker_threads').parentPort ??
  globalThis) as unknown as MessagePort;

let runner: Runner | undefined;
let patches: Patches;

port.addEventListener('message', ({ data: task }: MessageEvent<Task>) => {
  runner ??= new Runner(task.webAssembly);
  patches = task.patches ?? patches;
  const reach = runner.run(task.packing, { ...task, patches }, task.check, Infinity);
  port.postMessage({ outputs: task.outputs, reach } satisfies Reply, [task.points.buffer]);
});
port.postMessage(null satisfies Reply);
