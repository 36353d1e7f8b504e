import { openModel } from '../io/open-model.js';
import type { RunOptions } from '../base/progress.js';
import type { Model } from '../model/model.js';

/** The steps of a model's files that can be read. */
export interface Series {
  stepNumbers: number[];
  read(position?: number, options?: RunOptions): Promise<Model>;
  files(): Promise<string[]>;
}

/** One file, at one step. */
export async function openSeries(
  content: Uint8Array,
  options: { name: string; step?: number | 'all'; data: unknown[]; load: unknown },
): Promise<Series> {
  const { name, step, data } = options;
  if (step === 'all' || data.length > 0) throw new Error('--step all and --data are not supported');
  return {
    stepNumbers: [step ?? 0],
    read: (_, run) => openModel(content, { name, step, ...run }),
    files: async () => [],
  };
}
