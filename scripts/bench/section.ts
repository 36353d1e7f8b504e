import type { Evaluator } from 'bernstein-gpu';
import type { Table } from '../../demo/bench/table.js';

export interface SectionContext {
  cpu: Evaluator;
  gpu: Evaluator;
  /** Smaller sizes and fewer rounds: enough to see that everything runs. */
  quick: boolean;
}

/** The default export of each file in sections/. It checks what it times, and throws on a wrong result. */
export type Section = (context: SectionContext) => AsyncIterable<Table>;
