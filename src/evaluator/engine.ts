import { CpuBackend, type CpuSettings } from '../cpu/backend.js';
import { describeAdapter, requestDevice, type AdapterInfo, type OwnedDevice } from '../gpu/adapter.js';
import { GpuContext } from '../gpu/context.js';
import { defaultTuning, type GpuTuning } from '../gpu/tuning.js';
import { BernsteinError, invalidArgument } from '../base/errors.js';

export interface EngineSettings {
  cpu: CpuSettings;
  tuning: GpuTuning;
}

/** What stands behind an Evaluator: its back ends and their lifetime. The jobs reach it through `engineOf`. */
export class Engine {
  readonly backend: 'gpu' | 'cpu';
  /** Present on either back end, for the work that a GPU job does on the host. */
  readonly cpu: CpuBackend;
  readonly tuning: Required<GpuTuning>;
  private context?: GpuContext;
  private owned?: OwnedDevice;
  private renewal?: Promise<GpuContext>;
  private destroyed = false;

  /** With neither a borrowed nor an owned device, the back end is the CPU. */
  constructor(settings: EngineSettings, source: { borrowed?: GPUDevice; owned?: OwnedDevice }) {
    const device = source.borrowed ?? source.owned?.device;
    this.backend = device ? 'gpu' : 'cpu';
    this.cpu = new CpuBackend(settings.cpu);
    this.context = device && new GpuContext(device);
    this.owned = source.owned;
    this.tuning = { ...defaultTuning(this.adapter?.software ?? true), ...settings.tuning };
  }

  get device(): GPUDevice | undefined {
    return this.context?.device;
  }

  get adapter(): AdapterInfo | undefined {
    return this.owned?.adapter ?? (this.device && describeAdapter(this.device.adapterInfo));
  }

  readonly checkAlive = (): void => {
    if (this.destroyed) throw new BernsteinError('destroyed', 'the evaluator has been destroyed');
  };

  /** The context for a new call. An owned device that was lost is replaced first. */
  async gpu(): Promise<GpuContext> {
    this.checkAlive();
    if (!this.context)
      throw new BernsteinError('unsupported', "this needs the GPU, and the evaluator's back end is 'cpu'");
    if (this.context.lost && this.owned) {
      this.renewal ??= this.renewDevice().finally(() => (this.renewal = undefined));
      return this.renewal;
    }
    this.context.check();
    return this.context;
  }

  destroy(): void {
    if (this.destroyed) return;
    this.destroyed = true;
    this.cpu.destroy();
    this.context?.close();
    this.owned?.device.destroy();
    this.owned = undefined;
  }

  private async renewDevice(): Promise<GpuContext> {
    const owned = await requestDevice(true);
    if (this.destroyed) owned.device.destroy();
    this.checkAlive();
    this.owned = owned;
    this.context = new GpuContext(owned.device);
    return this.context;
  }
}

const engines = new WeakMap<object, Engine>();

export function registerEngine(evaluator: object, engine: Engine): void {
  engines.set(evaluator, engine);
}

/** The engine of a live evaluator. */
export function engineOf(evaluator: object): Engine {
  const engine = engines.get(evaluator);
  if (!engine) throw invalidArgument('evaluator', 'an Evaluator, as createEvaluator resolves to', evaluator);
  engine.checkAlive();
  return engine;
}
