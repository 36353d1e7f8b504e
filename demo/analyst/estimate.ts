import { integrate, measure, sample } from 'bernstein-gpu';
import type { Evaluator, Model, RunOptions, SampleOptions } from 'bernstein-gpu';
import { channelAt, fieldIn, type Channel } from '../common/channels.js';

export interface EstimateRequest {
  options: SampleOptions;
  /** A field's channel, or a coordinate's axis. */
  of: Channel | number;
}

/** The mean of the first `count` points, and its standard error were they independent. */
export interface Estimate {
  count: number;
  mean: number;
  error: number;
}

const GROWTH = 1.15;

/** The running mean of a stream of points, at counts that grow evenly on a logarithmic axis. */
export async function estimatesOf(
  cpu: Evaluator,
  model: Model,
  { options, of }: EstimateRequest,
  run: RunOptions,
): Promise<Estimate[]> {
  const estimates: Estimate[] = [];
  let [count, mean, squares, next] = [0, 0, 0, 10];
  const fields = typeof of === 'number' ? [] : [of.field];
  for await (const chunk of sample(cpu, model, { ...options, ...run, fields, normals: false })) {
    for (let i = 0; 3 * i < chunk.positions.length; i++) {
      const value =
        typeof of === 'number'
          ? chunk.origin[of] + chunk.positions[3 * i + of]
          : channelAt(chunk.fields[of.field], i, of);
      if (Number.isNaN(value)) continue;
      const gap = value - mean;
      mean += gap / ++count;
      squares += gap * (value - mean);
      if (count < next && count < options.count) continue;
      estimates.push({ count, mean, error: Math.sqrt(squares / (count - 1) / count) });
      next = count * GROWTH;
    }
  }
  return estimates;
}

/** The true mean, by quadrature. There is none for a length, which is no polynomial, or for the outside of a volume. */
export function meanOf({ blocks }: Model, { options: { dimension = 3 }, of }: EstimateRequest): number | undefined {
  const isAxis = typeof of === 'number';
  if ((!isAxis && of.width > 1) || (dimension === 2 && blocks.some(({ geometry }) => geometry.dimension === 3)))
    return undefined;
  let [integral, size] = [0, 0];
  for (const block of blocks.filter(({ geometry }) => geometry.dimension === dimension)) {
    const field = isAxis ? block.geometry : fieldIn(block, of);
    if (!field) continue;
    const integrals = integrate(field, block.geometry);
    for (let at = isAxis ? of : of.first; at < integrals.length; at += field.components) integral += integrals[at];
    const { length, area, volume } = measure(block.geometry);
    size += length + area + volume;
  }
  return size > 0 ? integral / size : undefined;
}
