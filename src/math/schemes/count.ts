import { checkChoice, checkInteger, checkOptions } from '../../base/checks.js';
import { checkShape } from '../shapes/check.js';
import { shapeOf, type ShapeName } from '../shapes/shape.js';
import { prepareJet, splitPoint } from './jet.js';
import { unrolled, type Machine } from './machine.js';
import { prepareCurves } from './rows.js';
import { planOf, tableLayout, type JetPlan } from './table.js';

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

const free = (): null => null;

/** A machine that computes nothing, and calls `paid` for each multiplication or division. */
function countingMachine(paid: () => null): Machine<null, null> {
  const products = { scale: paid, divide: paid, multiplyAdd: paid, times: paid, over: paid };
  return unrolled({ zero: free, add: free, subtract: free, less: free, constant: free, ...products });
}

/** For one point, or by 'rows' for one line's curves. */
function runScheme(machine: Machine<null, null>, plan: JetPlan): void {
  const prepare = plan.algorithm === 'rows' ? prepareCurves : prepareJet;
  prepare(machine, plan, splitPoint(machine, shapeOf(plan), free))({ row: free, at: free });
}

/** The most turns that a scheme's loops make, the failing tests included, if innermost ones take several steps a turn. */
export function countTurns(plan: JetPlan, stepsPerTurn: number): number {
  let turns = 0;
  const repeat = (first: number, last: number, body: (i: number) => void): void => {
    const before = turns;
    for (let i = first; i <= last; i++) body(i);
    turns += 1 + Math.floor(Math.max(0, last - first + 1) / (turns === before ? stepsPerTurn : 1));
  };
  runScheme({ ...countingMachine(free), loops: true, repeat }, plan);
  return turns;
}

/** The multiplications and divisions for one scalar value, counted by running the scheme that the kernels are made of. */
export function countOperations(input: OperationCountInput | ShapedOperationCountInput): number {
  checkOptions('countOperations', input, ['algorithm', 'dimension', 'degree', 'shape', 'degrees', 'derivatives']);
  const name = checkChoice('algorithm', input.algorithm, ['vs', 'vsc', 'de-casteljau', 'horner', 'taylor'] as const);
  const shape = checkShape('', input);
  const order = checkInteger('derivatives', input.derivatives ?? 0, 0, 1);
  const plan = planOf(name === 'vsc' ? 'vs' : name, shape.tag, order);
  let count = 0;
  runScheme(
    countingMachine(() => (count++, null)),
    plan,
  );
  if (name !== 'vsc') return count;
  const conversions = tableLayout(plan).segments.flatMap(({ maps }) => maps);
  return conversions.reduce((sum, { factors }) => sum + factors.filter((factor) => factor !== 1).length, count);
}
