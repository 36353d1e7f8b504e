import { prepareJet } from './jet.js';
import { unrolled } from './machine.js';
import { tableLayout, type Algorithm } from './table.js';
import { checkChoice, checkInteger, checkOptions } from '../../base/checks.js';
import { checkDegree, MAX_DIMENSION } from '../limits.js';

export interface OperationCountInput {
  /** 'vsc' is 'vs' with the conversion from Bernstein form. */
  algorithm: Exclude<Algorithm, 'zhang'> | 'vsc';
  dimension: number;
  degree: number;
  /** 1 counts the gradient too. */
  derivatives?: 0 | 1;
}

/** The multiplications and divisions for one scalar value, counted by running the scheme that the kernels are made of. */
export function countOperations(input: OperationCountInput): number {
  checkOptions('countOperations', input, ['algorithm', 'dimension', 'degree', 'derivatives']);
  const name = checkChoice('algorithm', input.algorithm, ['vs', 'vsc', 'de-casteljau', 'horner', 'taylor'] as const);
  const dimension = checkInteger('dimension', input.dimension, 1, MAX_DIMENSION);
  const degree = checkDegree('degree', dimension, input.degree);
  const order = checkInteger('derivatives', input.derivatives ?? 0, 0, 1);
  const plan = { algorithm: name === 'vsc' ? 'vs' : name, dimension, degree, order };
  let count = 0;
  const free = (): null => null;
  const paid = (): null => (count++, null);
  const products = { scale: paid, divide: paid, multiplyAdd: paid, times: paid, over: paid };
  const machine = unrolled({ zero: free, add: free, subtract: free, constant: free, ...products });
  prepareJet(machine, plan, new Array<null>(dimension + 1).fill(null))({ row: free, at: free });
  if (name !== 'vsc') return count;
  const conversions = tableLayout(plan).segments.flatMap(({ maps }) => maps);
  return conversions.reduce((sum, { factors }) => sum + factors.filter((factor) => factor !== 1).length, count);
}
