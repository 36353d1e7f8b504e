import type { Evaluator } from 'bernstein-gpu';
import { compete, endToEnd, kernel, yardstick, type Contender } from '../../src/bench/contenders.js';
import { ALGORITHMS, GRIDS } from '../../src/bench/evaluation.js';
import { createWorkload, type WorkloadShape } from '../../src/bench/workload.js';

/** 'degree' runs every algorithm on a grid; 'size' runs each back end's default on more and more random points. */
export interface Case {
  study: 'degree' | 'size';
  shape: WorkloadShape;
  rounds: number;
}

export interface Result {
  study: Case['study'];
  timed: 'GPU kernel' | 'GPU end to end' | 'CPU end to end';
  algorithm: string;
  dimension: number;
  degree: number;
  points: number;
  /** Seconds. */
  median: number;
  min: number;
  max: number;
  /** The largest difference from f64. */
  error: number;
}

export const SIZE_DEGREE = 5;

/** A hardware GPU needs much more work than a software one before its times mean anything. */
export function planCases(dimensions: readonly number[], quick: boolean, hardware: boolean): Case[] {
  const brief = quick && dimensions.length > 1;
  const rounds = quick ? 3 : 7;
  const patches = (hardware ? 512 : quick ? 24 : 128) / (brief ? 2 : 1);
  const sizes = [1e2, 1e3, 1e4, 1e5, ...(hardware || !quick ? [1e6] : []), ...(hardware && !quick ? [4e6] : [])];
  return dimensions.flatMap((dimension): Case[] => [
    ...(brief ? [2, 5] : quick ? [2, 3, 5, 7] : [1, 2, 3, 4, 5, 6, 7, 8, 9]).map((degree): Case => ({
      study: 'degree',
      rounds,
      shape: { dimension, degree, patches, grid: GRIDS[dimension] },
    })),
    ...sizes.map((points): Case => ({
      study: 'size',
      rounds,
      shape: { dimension, degree: SIZE_DEGREE, patches: 1, points },
    })),
  ]);
}

/** One case on one back end. */
export async function measureCase(evaluator: Evaluator, { study, shape, rounds }: Case): Promise<Result[]> {
  const workload = createWorkload(shape);
  const onGpu = evaluator.backend === 'gpu';
  const entrants: [Result['timed'], string, () => Contender | Promise<Contender>][] = [];
  for (const algorithm of study === 'degree' ? ALGORITHMS : ([onGpu ? 'vs' : 'horner'] as const)) {
    if (onGpu) entrants.push(['GPU kernel', algorithm, () => kernel(evaluator, workload, { algorithm })]);
    entrants.push([
      onGpu ? 'GPU end to end' : 'CPU end to end',
      algorithm,
      () => endToEnd(evaluator, workload, { algorithm }),
    ]);
  }
  for (const name of onGpu && study === 'degree' ? (['storeOnly', 'looped'] as const) : []) {
    entrants.push(['GPU kernel', name, () => yardstick(evaluator, workload, name)]);
  }
  const measurements = await compete(
    workload,
    entrants.map(([, , make]) => make),
    rounds,
  );
  const { dimension, degree } = shape;
  return entrants.map(([timed, algorithm], i) => {
    return {
      study,
      timed,
      algorithm,
      dimension,
      degree,
      points: workload.items,
      ...measurements[i].seconds,
      error: measurements[i].error,
    };
  });
}
