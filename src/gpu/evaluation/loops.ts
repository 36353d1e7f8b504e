import shader from '../../../shaders/loop-trial.wgsl';
import { BernsteinError } from '../../base/errors.js';
import { countTurns } from '../../math/schemes/count.js';
import { costOf, type JetPlan } from '../../math/schemes/table.js';
import { shapeOf } from '../../math/shapes/shape.js';
import type { GpuContext } from '../context.js';
import { Dispatch, recordPass } from '../kernel.js';
import { readBack } from '../readback.js';
import { Usage } from '../usage.js';

/*
 * Lavapipe silently ends every loop once a thread has made 65,535 turns in all. The largest kernels take several steps
 * in each turn to stay under that. One that still cannot is refused on a device that is seen to end loops.
 */

/** This leaves room for the loops over a thread's points. */
const MOST_TURNS = 56_000;
const MOST_STEPS_PER_TURN = 4;

function fits(plan: JetPlan, stepsPerTurn: number): boolean {
  return 2 * costOf(plan) < MOST_TURNS || countTurns(plan, stepsPerTurn) <= MOST_TURNS;
}

/** How many steps each turn of an innermost loop should take. */
export const stepsPerTurnOf = (plan: JetPlan): number =>
  [1, 2, 3].find((steps) => fits(plan, steps)) ?? MOST_STEPS_PER_TURN;

async function endsLoops(context: GpuContext): Promise<boolean> {
  const kernel = await context.kernel(shader, { workgroupSize: 1 });
  const words = Uint32Array.of(2 ** 17, 1);
  const resources = context.createResources();
  try {
    const trial = await context.guard(() => resources.upload('a trial', words, Usage.STORAGE | Usage.COPY_SRC));
    await context.submit((encoder) => recordPass(encoder, 'a trial', [new Dispatch(kernel, { trial }, 1)]));
    await readBack(context, [{ source: trial, target: words }]);
    return words[0] < 2 ** 17;
  } finally {
    resources.destroy();
  }
}

export async function checkLoops(context: GpuContext, plan: JetPlan): Promise<void> {
  if (fits(plan, MOST_STEPS_PER_TURN) || !(await endsLoops(context))) return;
  const work = `'${plan.algorithm}' on a ${shapeOf(plan)}, to order ${plan.order}`;
  throw new BernsteinError('limit-exceeded', `this device ends loops too early for ${work}; use 'vs' or backend 'cpu'`);
}
