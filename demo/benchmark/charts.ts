import * as Plot from '@observablehq/plot';
import { countOperations } from 'bernstein-gpu';
import { ALGORITHMS } from '../../src/bench/evaluation.js';
import { element, formatCount } from '../page/dom.js';
import { SIZE_DEGREE, type Result } from './plan.js';

/** Each series' name and colour; the colours can be told apart with any colour vision. */
export const SERIES: Record<string, [name: string, colour: string]> = {
  vs: ['Schumaker-Volk', '#009e73'],
  'de-casteljau': ['De Casteljau', '#d55e00'],
  horner: ['Division-free nest', '#3d8fe0'],
  taylor: ['Taylor', '#cc79a7'],
  looped: ['Looped de Casteljau', '#c99700'],
  storeOnly: ['Store only', '#8a93a3'],
  'GPU kernel': ['GPU kernel', '#009e73'],
  'GPU end to end': ['GPU end to end', '#3d8fe0'],
  'CPU end to end': ['CPU end to end', '#d55e00'],
};
const TIMINGS = ['GPU kernel', 'GPU end to end', 'CPU end to end'] as const;

interface Mark {
  series: string;
  x: number;
  y: number;
  low?: number;
  high?: number;
}

interface Chart {
  title: string;
  marks: Mark[];
  x: Plot.ScaleOptions;
  y: Plot.ScaleOptions;
  /** A value of x to mark with a line. */
  rule?: number;
}

function draw({ marks, x, y, rule }: Chart, width: number): Element {
  const colour = ({ series }: Mark): string => SERIES[series][1];
  return Plot.plot({
    width,
    height: 250,
    marginLeft: 46,
    marginTop: 28,
    marginBottom: 36,
    style: { fontSize: '11px' },
    x: { inset: 8, ...x },
    y: { type: 'log', grid: true, nice: true, ticks: 4, tickFormat: '~g', ...y },
    marks: [
      Plot.ruleX(rule ? [rule] : [], { strokeDasharray: '4 3' }),
      Plot.ruleX(marks, { x: 'x', y1: 'low', y2: 'high', stroke: colour }),
      Plot.line(marks, { x: 'x', y: 'y', z: 'series', stroke: colour }),
      Plot.dot(marks, {
        x: 'x',
        y: 'y',
        fill: colour,
        r: 2.5,
        title: (mark: Mark) => `${SERIES[mark.series][0]}: ${mark.y.toPrecision(3)}`,
      }),
    ],
  });
}

function keyOf(charts: readonly Chart[]): HTMLElement {
  const entries = [...new Set(charts.flatMap(({ marks }) => marks.map(({ series }) => series)))].map((series) => {
    const swatch = element('i', '');
    swatch.style.background = SERIES[series][1];
    return element('span', '', swatch, SERIES[series][0]);
  });
  return element('div', 'key', ...entries);
}

function addGroup(parent: HTMLElement, heading: string, note: string, given: readonly Chart[]): void {
  const charts = given.filter(({ marks }) => marks.length > 0);
  if (charts.length === 0) return;
  const figures = charts.map(({ title }) => element('figure', '', element('figcaption', '', title)));
  parent.append(
    element('h2', '', heading),
    element('p', 'note', note),
    keyOf(charts),
    element('div', 'figures', ...figures),
  );
  figures.forEach((figure, i) => figure.append(draw(charts[i], figure.clientWidth - 20)));
}

/** The least size from which on the GPU's whole call is the faster. */
function crossover(results: readonly Result[]): number | undefined {
  const timeOf = (timed: string, points: number): number =>
    results.find((result) => result.timed === timed && result.points === points)?.median ?? NaN;
  const sizes = [...new Set(results.map(({ points }) => points))];
  return sizes[
    sizes.findLastIndex((points) => !(timeOf('GPU end to end', points) < timeOf('CPU end to end', points))) + 1
  ];
}

function addDimension(parent: HTMLElement, dimension: number, results: readonly Result[]): void {
  const shapes = ['Curves', 'Triangles', 'Tetrahedra'][dimension - 1];
  const [byDegree, bySize] = ['degree', 'size'].map((study) => results.filter((result) => result.study === study));
  const degrees = [...new Set(byDegree.map(({ degree }) => degree))];
  const x = { label: 'Degree', ticks: degrees, tickFormat: 'd' };
  const rates = byDegree.flatMap(({ points, min, max }) => [points / min / 1e6, points / max / 1e6]);
  const throughput = TIMINGS.map((timed): Chart => ({
    title: timed,
    x,
    y: { label: 'Million points a second', domain: [Math.min(...rates), Math.max(...rates.filter(Number.isFinite))] },
    marks: byDegree
      .filter((result) => result.timed === timed)
      .map(({ algorithm, degree, points, median, min, max }) => ({
        series: algorithm,
        x: degree,
        y: points / median / 1e6,
        low: points / max / 1e6,
        high: points / min / 1e6,
      })),
  }));
  const counts = ALGORITHMS.flatMap((algorithm) =>
    degrees.map((degree) => ({ series: algorithm, x: degree, y: countOperations({ algorithm, dimension, degree }) })),
  );
  addGroup(
    parent,
    `${shapes}: throughput by degree`,
    'Dots are medians and bars are ranges. Kernel time leaves out upload and readback.',
    [...throughput, { title: 'Operations', x, y: { label: 'Multiplications and divisions' }, marks: counts }],
  );

  const rule = crossover(bySize);
  const verdict = rule
    ? `End to end, the GPU wins from ${formatCount(rule)} points on.`
    : 'End to end, the CPU wins at the largest size tried.';
  const times = bySize.map(({ timed, points, median, min, max }) => ({
    series: timed,
    x: points,
    y: 1000 * median,
    low: 1000 * min,
    high: 1000 * max,
  }));
  addGroup(
    parent,
    `${shapes}: time by number of points`,
    bySize.some(({ timed }) => timed === 'GPU kernel') ? verdict : 'There is no GPU to compare with.',
    [
      {
        title: `One patch of degree ${SIZE_DEGREE}`,
        x: { type: 'log', label: 'Points', ticks: 5 },
        y: { label: 'Milliseconds' },
        marks: times,
        rule,
      },
    ],
  );

  const errors = TIMINGS.slice(1).map((timed): Chart => ({
    title: timed.startsWith('GPU') ? 'GPU, in f32' : 'CPU, in f64',
    x,
    y: { label: 'Largest error', tickFormat: '.0e' },
    marks: byDegree
      .filter((result) => result.timed === timed && result.error > 0)
      .map(({ algorithm, degree, error }) => ({ series: algorithm, x: degree, y: error })),
  }));
  addGroup(parent, `${shapes}: error against f64`, 'The coefficients lie between -1 and 1.', errors);
}

export function showCharts(parent: HTMLElement, results: readonly Result[]): void {
  parent.replaceChildren();
  for (const dimension of new Set(results.map((result) => result.dimension))) {
    addDimension(
      parent,
      dimension,
      results.filter((result) => result.dimension === dimension),
    );
  }
}
