// The painter owns the viewer's canvas and its GPU device, so that preparing a large model never blocks the page.

import {
  createEvaluator,
  prepareTessellation,
  type Model,
  type PrepareTessellationOptions,
  type RunOptions,
  type TessellationJob,
  type TessellationStatus,
} from 'bernstein-gpu';
import { serve, type Remote } from '../common/remote.js';
import { Stage } from '../common/stage.js';
import { LAYERS, type Changes, type Frame } from './messages.js';
import { Scene } from './scene.js';

let canvas: OffscreenCanvas;
let scene: Scene;
let prepared: TessellationJob | undefined;

export interface Drawn extends Partial<TessellationStatus> {
  milliseconds: number;
  picture?: Blob | false;
}

function checkFits(what: string, data: ArrayBufferView | undefined, limit: number): void {
  const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;
  if (data && data.byteLength > limit)
    throw new Error(`The ${what} needs ${megabytes(data.byteLength)}, and this GPU takes ${megabytes(limit)}.`);
}

const painter = {
  attach(given: OffscreenCanvas): void {
    canvas = given;
  },

  /** Starts afresh, on a new device. */
  async start() {
    const gpu = await createEvaluator({ backend: 'gpu' });
    [scene, prepared] = [new Scene(new Stage(gpu, canvas, 4)), undefined];
    return { adapter: gpu.adapter };
  },

  async whenLost(): Promise<void> {
    const { gpu, device } = scene.stage;
    await device.lost;
    gpu.destroy();
  },

  /** Makes a model ready to be shown, and leaves the scene as it is. */
  async prepare({ model, ...options }: { model: Model } & PrepareTessellationOptions, run: RunOptions): Promise<void> {
    const { gpu } = scene.stage;
    prepared?.destroy();
    prepared = undefined;
    const patches = model.blocks.reduce((sum, { geometry }) => sum + geometry.count, 0);
    if (patches === 0) return;
    const maxTriangles = Math.max(gpu.adapter?.software ? 2 ** 17 : 2 ** 21, 2 * patches);
    prepared = await prepareTessellation(gpu, model, { ...options, ...run, level: 1, fields: [], maxTriangles });
  },

  change(changes: Changes): void {
    const { limits } = scene.stage.device;
    checkFits('field', changes.field?.coefficients, limits.maxStorageBufferBindingSize);
    for (const name of LAYERS) checkFits(name, changes[name]?.sites, limits.maxBufferSize / 2);
    if (changes.prepared) {
      scene.replace(prepared);
      prepared = undefined;
    }
    scene.change(changes);
  },

  async draw(frame: Frame): Promise<Drawn> {
    const { stage, job } = scene;
    stage.resize(frame.viewport);
    const [milliseconds, picture, status] = await Promise.all([
      stage.submit((encoder) => scene.encode(encoder, frame)),
      // The canvas holds its picture only until this task ends.
      frame.picture && canvas.convertToBlob(),
      job?.status(),
    ]);
    return { ...status, milliseconds, picture };
  },
};

export type Painter = Remote<typeof painter>;

serve(painter);
