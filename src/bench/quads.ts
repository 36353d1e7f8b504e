import { createEvaluator, tensorToTriangles } from 'bernstein-gpu';
import { compete, endToEnd, kernel, type Contender } from './contenders.js';
import { roundsFor, type Section, type SectionContext } from './section.js';
import type { Table } from './table.js';
import { createWorkload, type Workload } from './workload.js';

/** The same surfaces and the same places on them, with each quad as two triangles. */
function asTriangles({ patches, points: given, patchIds: quads, items }: Workload): Workload {
  const [points, patchIds] = [new Float64Array(3 * items), new Uint32Array(items)];
  for (let i = 0; i < items; i++) {
    const [u, v] = [given[3 * i + 1], given[3 * i + 2]];
    patchIds[i] = 2 * (quads?.[i] ?? 0) + Number(v > u);
    points.set(v > u ? [1 - v, u, v - u] : [1 - u, u - v, v], 3 * i);
  }
  return { patches: tensorToTriangles(patches), where: { points, patchIds }, points, patchIds, items };
}

export const quadSection: Section<Partial<SectionContext> & { quick: boolean }> = async function* ({ gpu, quick }) {
  const cpu = await createEvaluator({ backend: 'cpu', threads: 1 });
  const ways: Record<string, (workload: Workload) => Contender | Promise<Contender>> = {
    ...(gpu && {
      'GPU kernel': (workload) => kernel(gpu, workload, { algorithm: 'vs' }),
      'GPU end to end': (workload) => endToEnd(gpu, workload, {}),
    }),
    'CPU, one thread': (workload) => endToEnd(cpu, workload, {}),
  };
  const points = quick ? 5e4 : 5e5;
  const rows: Table['rows'] = [];
  try {
    for (const patches of [1, 512]) {
      const quads = createWorkload({ shape: 'quad', dimension: 2, degree: 3, patches, points, scattered: patches > 1 });
      const both = [quads, asTriangles(quads)];
      for (const [name, make] of Object.entries(ways)) {
        const makers = both.map((workload) => () => make(workload));
        const [whole, split] = (await compete(quads, makers, roundsFor(quick))).map(({ rate }) => rate);
        rows.push([name, patches, whole, split, whole / split]);
      }
    }
  } finally {
    cpu.destroy();
  }
  yield {
    title: 'Bicubic quads at scattered points, million points a second',
    columns: ['timed', 'patches', 'as quads', 'as two sextic triangles', 'ratio'],
    rows,
    notes: [
      `${points.toLocaleString('en')} random points, each with its patch; a lone quad needs no patch ids. Finding a point's triangle is not timed.`,
    ],
  };
};
