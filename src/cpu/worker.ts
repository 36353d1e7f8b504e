// The entry point of a worker, in a browser and in Node.
import type { Reply, Task } from './messages.js';
import { Runner } from './runner.js';

const port = (globalThis.process?.getBuiltinModule?.('node:worker_threads').parentPort ??
  globalThis) as unknown as MessagePort;

let runner: Runner | undefined;
let table: Float64Array = new Float64Array(0);

port.addEventListener('message', ({ data: task }: MessageEvent<Task>) => {
  runner ??= new Runner(task.webAssembly);
  table = task.table ?? table;
  const reach = runner.run(task.packing, { ...task, table }, task.check, Infinity);
  port.postMessage({ outputs: task.outputs, reach } satisfies Reply, [task.points.buffer]);
});
port.postMessage(null satisfies Reply);
