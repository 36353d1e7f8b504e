import { countOperations, createEvaluator, type Algorithm } from 'bernstein-gpu';
import { compete, cpuYardstick, endToEnd, kernel, yardstick } from './contenders.js';
import { roundsFor, type Section, type SectionContext } from './section.js';
import type { Table } from './table.js';
import { createWorkload, type WorkloadShape } from './workload.js';

export const ALGORITHMS = ['vs', 'de-casteljau', 'horner', 'taylor'] as const satisfies Algorithm[];

const SHAPE_NAMES = ['', 'curves', 'triangles', 'tetrahedra'];
/** By dimension: grids of about a thousand points. */
export const GRIDS = [0, 1034, 44, 16];

function shapes(quick: boolean): WorkloadShape[] {
  const patches = quick ? 64 : 512;
  const onGrid = (dimension: number, degrees: number[]): WorkloadShape[] =>
    degrees.map((degree) => ({ dimension, degree, patches, grid: GRIDS[dimension] }));
  const scattered = (degrees: number[]): WorkloadShape[] =>
    degrees.map((degree) => ({ dimension: 2, degree, patches, points: 1035 * patches, scattered: true }));
  if (quick) return [...onGrid(2, [3, 6]), ...onGrid(3, [3]), ...scattered([3])];
  return [...onGrid(1, [3, 9]), ...onGrid(2, [3, 6, 9]), ...onGrid(3, [3, 5]), ...scattered([3, 6, 9])];
}

const labelOf = ({ dimension, scattered }: WorkloadShape): string =>
  `${SHAPE_NAMES[dimension]}${scattered ? ', scattered' : ''}`;

const workNote = (quick: boolean): string =>
  `${quick ? 64 : 512} patches of 3 components; grids of level 1034, 44 and 16, or as many random points with a patch each.`;

export const kernelSection: Section = async function* ({ gpu, quick }) {
  const rows: Table['rows'] = [];
  const ratios: number[] = [];
  for (const shape of shapes(quick)) {
    const workload = createWorkload(shape);
    const makers = [
      ...(['storeOnly', 'looped'] as const).map((name) => () => yardstick(gpu, workload, name)),
      ...ALGORITHMS.map((algorithm) => () => kernel(gpu, workload, { algorithm })),
    ];
    const rates = (await compete(workload, makers, roundsFor(quick))).map(({ rate }) => rate);
    const [storeOnly, looped, vs] = rates;
    rows.push([labelOf(shape), shape.degree, ...rates, vs / looped, vs / storeOnly]);
    if (shape.dimension === 2 && !shape.scattered) ratios.push(vs / looped);
  }
  const mean = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
  yield {
    title: 'GPU kernel time, million points a second',
    columns: ['shape', 'degree', 'store only', 'looped', ...ALGORITHMS, 'vs / looped', 'vs / store'],
    rows,
    notes: [workNote(quick), `Geometric mean of vs / looped, triangles on the grid: ${mean.toPrecision(3)}.`],
  };
};

export const endToEndSection: Section<Omit<SectionContext, 'gpu'> & Partial<SectionContext>> = async function* ({
  cpu,
  gpu,
  quick,
}) {
  const entrants = [...(gpu ? [gpu] : []), cpu].flatMap((evaluator) =>
    ALGORITHMS.map((algorithm) => ({ evaluator, algorithm })),
  );
  const rows: Table['rows'] = [];
  for (const shape of shapes(quick)) {
    const workload = createWorkload(shape);
    const makers = entrants.map(
      ({ evaluator, algorithm }) =>
        () =>
          endToEnd(evaluator, workload, { algorithm }),
    );
    const measurements = await compete(workload, makers, roundsFor(quick));
    rows.push([labelOf(shape), shape.degree, ...measurements.map(({ rate }) => rate)]);
  }
  yield {
    title: 'End to end, million points a second',
    columns: ['shape', 'degree', ...entrants.map(({ evaluator, algorithm }) => `${evaluator.backend} ${algorithm}`)],
    rows,
    notes: [workNote(quick), 'Whole calls of evaluate into a reused array; the CPU uses all its cores.'],
  };
};

export const gradientSection: Section = async function* ({ gpu, cpu, quick }) {
  const algorithms = ['vs', 'de-casteljau'] as const;
  const rows: Table['rows'] = [];
  for (const degree of quick ? [2, 4] : [2, 3, 4, 5, 6, 7, 8, 9]) {
    const workload = createWorkload({ dimension: 2, degree, patches: quick ? 32 : 128, grid: 44 });
    const makers = [
      ...algorithms.map((algorithm) => () => kernel(gpu, workload, { algorithm, derivatives: 1 })),
      ...algorithms.map((algorithm) => () => endToEnd(cpu, workload, { algorithm, derivatives: 1 })),
    ];
    const counts = algorithms.map((algorithm) => countOperations({ algorithm, dimension: 2, degree, derivatives: 1 }));
    rows.push([degree, ...counts, ...(await compete(workload, makers, roundsFor(quick))).map(({ rate }) => rate)]);
  }
  yield {
    title: 'Value and gradient on triangles, million points a second',
    columns: [
      'degree',
      ...['operations', 'gpu kernel', 'cpu'].flatMap((what) => algorithms.map((name) => `${what} ${name}`)),
    ],
    rows,
  };
};

export const cpuSection: Section<Pick<SectionContext, 'quick'>> = async function* ({ quick }) {
  const settings = [{ threads: 1, tuning: { webAssembly: false } }, { threads: 1 }, { threads: 2 }];
  const evaluators = await Promise.all(settings.map((options) => createEvaluator({ backend: 'cpu', ...options })));
  const points = quick ? 1e5 : 1e6;
  const rows: Table['rows'] = [];
  try {
    for (const degree of [3, 6, 9]) {
      const workload = createWorkload({ dimension: 2, degree, patches: 1, points });
      const makers = [
        () => cpuYardstick(workload),
        ...evaluators.map((evaluator) => () => endToEnd(evaluator, workload, {})),
      ];
      const [looped, plain, one, two] = (await compete(workload, makers, roundsFor(quick))).map(({ rate }) => rate);
      rows.push([degree, looped, plain, one, two, one / looped, two / one]);
    }
  } finally {
    for (const evaluator of evaluators) evaluator.destroy();
  }
  yield {
    title: 'CPU end to end, million points a second',
    columns: ['degree', 'looped', 'no WebAssembly', '1 thread', '2 threads', '1 thread / looped', '2 threads / 1'],
    rows,
    notes: [`One triangle of 3 components and ${points.toLocaleString('en')} random points, into a reused array.`],
  };
};
