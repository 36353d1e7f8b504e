import { compose, createPatches, domainPoints, type Patches } from 'bernstein-gpu';
import { roundsFor, type Section } from '../../../src/bench/section.js';
import { timeInTurn } from '../../../src/bench/timing.js';
import { randomPatches, seededRandom } from '../../../src/bench/workload.js';
import { inFreshProcess, medianOf } from '../fresh-process.js';

const ALGORITHMS = ['shared-prefix', 'de-casteljau', 'optimal'] as const;

/** Triangles whose control points lie in a band of this width across the outer triangle. */
function innerPatches(random: () => number, degree: number, count: number, width: number): Patches {
  const coefficients = Array.from({ length: (count * domainPoints(2, degree).length) / 3 }, () => {
    const [along, across] = [random(), width * random()];
    return [(1 - across) * (1 - along), (1 - across) * along, across];
  });
  return createPatches({ dimension: 2, degree, components: 3, coefficients: coefficients.flat() });
}

function timeConversion(count: number): number {
  const setUp = `const coefficients = new Float64Array(${48 * count}).map((_, i) => Math.sin(i));
    const convert = (some) => library.tensorToTriangles({ degrees: [3, 3], components: 3, coefficients: some });
    for (let round = 0; round < 200; round++) convert(coefficients.subarray(0, 480));`;
  const work = 'return convert(coefficients).coefficients.at(-1) === coefficients.at(-37);';
  const { seconds, result } = medianOf(Array.from({ length: 3 }, () => inFreshProcess<boolean>(setUp, work)));
  if (!result) throw new Error("the last triangle does not end at its patch's corner");
  return seconds;
}

const section: Section = async function* ({ cpu, quick }) {
  const random = seededRandom(1);
  const count = quick ? 10 : 100;
  const errorOf = async (outer: Patches, inner: Patches, composed: Patches): Promise<number> => {
    const { values: points } = await cpu.evaluate(inner, { grid: 6 });
    const { values: twice } = await cpu.evaluate(outer, {
      points,
      patchIds: new Uint32Array(points.length / 3).map((_, i) => i / 28),
    });
    const { values: once } = await cpu.evaluate(composed, { grid: 6 });
    return Math.max(...once.map((value, i) => Math.abs(value - twice[i])));
  };
  const rows: number[][] = [];
  for (const [outerDegree, innerDegree] of [
    [3, 1],
    [3, 2],
    [5, 2],
    [4, 3],
    [8, 2],
    [6, 3],
  ]) {
    const outer = randomPatches(random, 2, outerDegree, count);
    const [wide, thin] = [1, 1e-6].map((width) => innerPatches(random, innerDegree, count, width));
    const timings = await timeInTurn(
      ALGORITHMS.map((algorithm) => () => compose(outer, wide, { algorithm })),
      roundsFor(quick),
    );
    const errors = await Promise.all(
      ALGORITHMS.map((algorithm) => errorOf(outer, thin, compose(outer, thin, { algorithm }))),
    );
    if (!errors.every((error) => error < 1e-6)) throw new Error(`a composition is off by ${errors}`);
    rows.push([outerDegree, innerDegree, ...timings.map(({ median }) => (1e6 * median) / count), ...errors]);
  }
  yield {
    title: 'Composition of triangles',
    columns: [
      'outer',
      'inner',
      ...ALGORITHMS.map((name) => `µs ${name}`),
      ...ALGORITHMS.map((name) => `error ${name}`),
    ],
    rows,
    notes: ['Time for one pair. The error is against evaluating twice, for inner control points in a band 1e-6 wide.'],
  };

  const counts = quick ? [1e3, 1e4] : [1e4, 1e5];
  const seconds = counts.map(timeConversion);
  yield {
    title: 'Bicubic patches to triangles',
    columns: ['patches', 'ms', 'against the first'],
    rows: counts.map((patches, i) => [patches, 1000 * seconds[i], seconds[i] / seconds[0]]),
    notes: ['Each in a new process: in an old one, only the smaller result finds memory that was touched before.'],
  };
};
export default section;
