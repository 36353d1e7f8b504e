import type { Evaluator } from 'bernstein-gpu';
import type { Table } from './table.js';

export interface SectionContext {
  cpu: Evaluator;
  gpu: Evaluator;
  /** Smaller sizes and fewer rounds: enough to see that everything runs. */
  quick: boolean;
}

/** One part of the benchmark. It checks what it times, and throws on a wrong result. */
export type Section<Context = SectionContext> = (context: Context) => AsyncIterable<Table>;

export const roundsFor = (quick: boolean): number => (quick ? 2 : 7);
