import type { Algorithm, Evaluator, ShapeName } from 'bernstein-gpu';
import { compete, endToEnd, kernel, yardstick, type Contender } from '../../src/bench/contenders.js';
import { createWorkload, type WorkloadShape } from '../../src/bench/workload.js';

export interface Cell {
  name: string;
  dimension: number;
  shape?: ShapeName;
  /** The level of a grid of about a thousand points. */
  grid: number;
}

/** A pyramid is evaluated as a hexahedron. */
export const CELLS: Cell[] = [
  { name: 'Curves', dimension: 1, grid: 1034 },
  { name: 'Triangles', dimension: 2, grid: 44 },
  { name: 'Quads', dimension: 2, shape: 'quad', grid: 31 },
  { name: 'Tetrahedra', dimension: 3, grid: 16 },
  { name: 'Prisms', dimension: 3, shape: 'prism', grid: 11 },
  { name: 'Hexahedra', dimension: 3, shape: 'hex', grid: 9 },
];

/** The page's address names a shape, or simplices by their dimensions, as in 123. */
export const cellsNamed = (key: string): Cell[] =>
  CELLS.filter(({ shape, dimension }) => key === 'all' || key.includes(shape ?? String(dimension)));

export const TIMINGS = ['GPU kernel', 'GPU end to end', 'CPU end to end'] as const;
type Timed = (typeof TIMINGS)[number];
type Entrant = Algorithm | 'storeOnly' | 'looped';

const ALGORITHMS: Algorithm[] = ['vs', 'rows', 'de-casteljau', 'horner', 'taylor'];
const FOR_SIMPLICES_ONLY: Entrant[] = ['taylor', 'looped'];

/** What each study times, for each of TIMINGS. 'size' runs on random points, and the others on a grid. */
const STUDIES = {
  headline: [['vs'], ['vs'], ['vs', 'rows']],
  shape: [['vs', 'rows'], [], ['vs', 'rows']],
  degree: [[...ALGORITHMS, 'storeOnly', 'looped'], ALGORITHMS, ALGORITHMS],
  size: [['vs'], ['vs'], ['horner']],
} satisfies Record<string, Entrant[][]>;

export interface Case {
  study: keyof typeof STUDIES;
  work: Cell & WorkloadShape;
  rounds: number;
}

export interface Result {
  study: Case['study'];
  timed: Timed;
  algorithm: Entrant;
  /** The name of a Cell. */
  shape: string;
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

/** In millions of points a second. */
export const rateOf = ({ points, median }: Result): number => points / median / 1e6;

export const SIZE_DEGREE = 5;

/** A hardware GPU needs much more work than a software one before its times mean anything. */
export const patchesFor = (hardware: boolean, quick: boolean): number => (hardware ? 512 : quick ? 24 : 128);

export const planHeadline = (hardware: boolean): Case => ({
  study: 'headline',
  rounds: 5,
  work: { ...CELLS[1], degree: 3, patches: patchesFor(hardware, false) },
});

export function planCases(cells: readonly Cell[], quick: boolean, hardware: boolean): Case[] {
  const rounds = quick ? 3 : 7;
  const patches = patchesFor(hardware, quick);
  const degrees = !quick ? [1, 2, 3, 4, 5, 6, 7, 8, 9] : cells.length > 1 ? [2, 5] : [2, 4, 6];
  const sizes = [1e2, 1e3, 1e4, 1e5, ...(hardware || !quick ? [1e6] : []), ...(hardware && !quick ? [4e6] : [])];
  return [
    planHeadline(hardware),
    ...CELLS.map((cell): Case => ({ study: 'shape', rounds, work: { ...cell, degree: 3, patches } })),
    ...cells.flatMap((cell) => [
      ...degrees.map((degree): Case => ({ study: 'degree', rounds, work: { ...cell, degree, patches } })),
      ...sizes.map((points): Case => {
        return { study: 'size', rounds, work: { ...cell, grid: 0, degree: SIZE_DEGREE, patches: 1, points } };
      }),
    ]),
  ];
}

/** One case on one back end. */
export async function measureCase(evaluator: Evaluator, { study, work, rounds }: Case): Promise<Result[]> {
  const { name, shape, dimension, degree } = work;
  const workload = createWorkload(work);
  const entrants = TIMINGS.flatMap((timed, t) => STUDIES[study][t].map((algorithm: Entrant) => ({ timed, algorithm })))
    .filter(({ timed }) => timed.toLowerCase().startsWith(evaluator.backend))
    .filter(({ algorithm }) => !shape || !FOR_SIMPLICES_ONLY.includes(algorithm));
  const makers = entrants.map(({ timed, algorithm }) => (): Contender | Promise<Contender> => {
    if (algorithm === 'storeOnly' || algorithm === 'looped') return yardstick(evaluator, workload, algorithm);
    return (timed === 'GPU kernel' ? kernel : endToEnd)(evaluator, workload, { algorithm });
  });
  return (await compete(workload, makers, rounds)).map(({ seconds, error }, i) => {
    return { study, ...entrants[i], shape: name, dimension, degree, points: workload.items, ...seconds, error };
  });
}
