import { requestDevice } from '../gpu/adapter.js';
import { GPU_TUNING_KEYS, checkTuning } from '../gpu/tuning.js';
import { checkChoice, checkFlag, checkInteger, checkOptions } from '../base/checks.js';
import { invalidArgument } from '../base/errors.js';
import type { Patches } from '../math/patches.js';
import { checkCall, type Call } from './arguments.js';
import { Engine, registerEngine } from './engine.js';
import { evaluate } from './evaluate.js';
import { prepare } from './job.js';
import { checkOut } from './outputs.js';
import type { EvaluateOptions, Evaluator, EvaluatorOptions, Points } from './types.js';

const MOST_THREADS = 256;

async function createEngine(options: EvaluatorOptions): Promise<Engine> {
  checkOptions('createEvaluator', options, ['backend', 'device', 'threads', 'tuning']);
  const { device, threads, tuning = {} } = options;
  const backend = checkChoice('backend', options.backend ?? 'auto', ['auto', 'gpu', 'cpu'] as const);
  if (threads !== undefined) checkInteger('threads', threads, 1, MOST_THREADS);
  checkOptions('tuning', tuning, [...GPU_TUNING_KEYS, 'webAssembly']);
  const webAssembly = checkFlag('tuning.webAssembly', tuning.webAssembly ?? true);
  const settings = { cpu: { threads, webAssembly }, tuning: checkTuning(tuning) };
  if (device !== undefined) {
    if (typeof device?.createComputePipeline !== 'function') throw invalidArgument('device', 'a GPUDevice', device);
    if (backend === 'cpu') throw invalidArgument('backend', "'auto' or 'gpu', as a device is given", backend);
    return new Engine(settings, { borrowed: device });
  }
  if (backend === 'gpu') return new Engine(settings, { owned: await requestDevice(true) });
  return new Engine(settings, {
    owned: backend === 'auto' ? await requestDevice(false).catch(() => undefined) : undefined,
  });
}

/** An evaluator on the GPU or the CPU. Destroy it when done. */
export async function createEvaluator(options: EvaluatorOptions = {}): Promise<Evaluator> {
  const engine = await createEngine(options);
  const check = (patches: Patches, points: Points, given: EvaluateOptions = {}): Call => {
    engine.checkAlive();
    const call = checkCall(engine.backend, patches, points, given);
    checkOut(call);
    return call;
  };
  const evaluator: Evaluator = {
    backend: engine.backend,
    get device() {
      return engine.device;
    },
    get adapter() {
      return engine.adapter;
    },
    evaluate: async (...given) => evaluate(engine, check(...given)),
    prepare: async (...given) => prepare(engine, check(...given)),
    destroy: () => engine.destroy(),
  };
  registerEngine(evaluator, engine);
  return evaluator;
}
