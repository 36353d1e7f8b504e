import { countOperations, createEvaluator, type Algorithm } from 'bernstein-gpu';
import { compete, cpuYardstick, endToEnd, kernel, yardstick } from './contenders.js';
import { roundsFor, type Section, type SectionContext } from './section.js';
import type { Table } from './table.js';
import { createWorkload, type WorkloadShape } from './workload.js';

export const ALGORITHMS = ['vs', 'de-casteljau', 'horner', 'taylor'] as const satisfies Algorithm[];

const SIMPLEX_NAMES = ['', 'curves', 'triangles', 'tetrahedra'];
const PRODUCT_NAMES = { quad: 'quads', hex: 'hexahedra', prism: 'prisms', pyramid: 'pyramids' };

/** Grids of about a thousand points. A pyramid's kernels are a hexahedron's. */
const CELLS = {
  curve: { dimension: 1, grid: 1034 },
  triangle: { dimension: 2, grid: 44 },
  tetrahedron: { dimension: 3, grid: 16 },
  quad: { shape: 'quad', dimension: 2, grid: 31 },
  prism: { shape: 'prism', dimension: 3, grid: 11 },
  hex: { shape: 'hex', dimension: 3, grid: 9 },
} as const;

const patchCount = (quick: boolean): number => (quick ? 64 : 512);

function onGrids(quick: boolean, degrees: Partial<Record<keyof typeof CELLS, number[]>>): WorkloadShape[] {
  return Object.entries(degrees).flatMap(([cell, list]) =>
    list.map((degree) => ({ ...CELLS[cell as keyof typeof CELLS], degree, patches: patchCount(quick) })),
  );
}

function simplices(quick: boolean): WorkloadShape[] {
  const patches = patchCount(quick);
  const scattered = (degrees: number[]): WorkloadShape[] =>
    degrees.map((degree) => ({ dimension: 2, degree, patches, points: 1035 * patches, scattered: true }));
  if (quick) return [...onGrids(quick, { triangle: [3, 6], tetrahedron: [3] }), ...scattered([3])];
  return [...onGrids(quick, { curve: [3, 9], triangle: [3, 6, 9], tetrahedron: [3, 5] }), ...scattered([3, 6, 9])];
}

const labelOf = ({ shape, dimension, scattered }: WorkloadShape): string =>
  `${shape ? PRODUCT_NAMES[shape] : SIMPLEX_NAMES[dimension]}${scattered ? ', scattered' : ''}`;

const workNote = (quick: boolean): string =>
  `${patchCount(quick)} patches of 3 components; grids of level 1034, 44 and 16, or as many random points with a patch each.`;

export const kernelSection: Section = async function* ({ gpu, quick }) {
  const rows: Table['rows'] = [];
  const ratios: number[] = [];
  for (const shape of simplices(quick)) {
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
  for (const shape of simplices(quick)) {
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

export const rowsSection: Section<Omit<SectionContext, 'gpu'> & Partial<SectionContext>> = async function* ({
  cpu,
  gpu,
  quick,
}) {
  const degrees = quick
    ? { triangle: [6], quad: [3], hex: [2] }
    : { curve: [3], triangle: [3, 6, 9], tetrahedron: [3, 5], quad: [3, 6], prism: [3], hex: [2, 3] };
  const rows: Table['rows'] = [];
  for (const shape of onGrids(quick, degrees)) {
    const workload = createWorkload(shape);
    const pairs = [
      ...(gpu ? [(['vs', 'rows'] as const).map((algorithm) => () => kernel(gpu, workload, { algorithm }))] : []),
      (['horner', 'rows'] as const).map((algorithm) => () => endToEnd(cpu, workload, { algorithm })),
    ];
    const row = [labelOf(shape), shape.degree];
    for (const makers of pairs) {
      const [byPoints, byRows] = (await compete(workload, makers, roundsFor(quick))).map(({ rate }) => rate);
      row.push(byPoints, byRows, byRows / byPoints);
    }
    rows.push(row);
  }
  yield {
    title: 'Grids by rows, million points a second',
    columns: [
      'shape',
      'degree',
      ...(gpu ? ['gpu vs', 'gpu rows', 'rows / vs'] : []),
      'cpu horner',
      'cpu rows',
      'rows / horner',
    ],
    rows,
    notes: [
      `${patchCount(quick)} patches of 3 components, on grids of about 1,000 points.`,
      "The GPU's figures are kernel time; the CPU's are whole calls into a reused array, on all its cores.",
    ],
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
