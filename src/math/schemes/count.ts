import { checkChoice, checkInteger, checkOptions } from '../../base/checks.js';
import { checkShape } from '../shapes/check.js';
import type { ShapeName } from '../shapes/shape.js';
import { prepareJet, splitPoint } from './jet.js';
import { unrolled } from './machine.js';
import { planOf, tableLayout } from './table.js';

export interface OperationCountInput {
  /** 'vsc' is 'vs' with the conversion from Bernstein form. */
  algorithm: 'vs' | 'vsc' | 'de-casteljau' | 'horner' | 'taylor';
  dimension: number;
  degree: number;
  /** 1 counts the gradient too. */
  derivatives?: 0 | 1;
}

export interface ShapedOperationCountInput extends Omit<OperationCountInput, 'dimension' | 'degree'> {
  shape: ShapeName;
  degrees: readonly number[];
}

/** The multiplications and divisions for one scalar value, counted by running the scheme that the kernels are made of. */
export function countOperations(input: OperationCountInput | ShapedOperationCountInput): number {
  checkOptions('countOperations', input, ['algorithm', 'dimension', 'degree', 'shape', 'degrees', 'derivatives']);
  const name = checkChoice('algorithm', input.algorithm, ['vs', 'vsc', 'de-casteljau', 'horner', 'taylor'] as const);
  const shape = checkShape('', input);
  const order = checkInteger('derivatives', input.derivatives ?? 0, 0, 1);
  const plan = planOf(name === 'vsc' ? 'vs' : name, shape.tag, order);
  let count = 0;
  const free = (): null => null;
  const paid = (): null => (count++, null);
  const products = { scale: paid, divide: paid, multiplyAdd: paid, times: paid, over: paid };
  const machine = unrolled({ zero: free, add: free, subtract: free, less: free, constant: free, ...products });
  prepareJet(machine, plan, splitPoint(machine, shape, free))({ row: free, at: free });
  if (name !== 'vsc') return count;
  const conversions = tableLayout(plan).segments.flatMap(({ maps }) => maps);
  return conversions.reduce((sum, { factors }) => sum + factors.filter((factor) => factor !== 1).length, count);
}
