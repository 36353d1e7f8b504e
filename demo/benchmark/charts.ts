import * as Plot from '@observablehq/plot';
import { countOperations } from 'bernstein-gpu';
import { shapeInput } from '../../src/bench/workload.js';
import { element, formatCount, formatNumber } from '../page/dom.js';
import { CELLS, rateOf, SIZE_DEGREE, TIMINGS, type Cell, type Result } from './plan.js';

/** Each series' name and colour; the colours can be told apart with any colour vision. */
export const SERIES: Record<string, [name: string, colour: string]> = {
  vs: ['VS (Schumaker-Volk)', '#009e73'],
  rows: ['Rows', '#8a5cd6'],
  'de-casteljau': ['De Casteljau', '#d55e00'],
  horner: ['Division-free nest', '#3d8fe0'],
  taylor: ['Taylor', '#cc79a7'],
  looped: ['Looped de Casteljau', '#c99700'],
  storeOnly: ['Store only', '#8a93a3'],
  'GPU kernel': ['GPU kernel', '#009e73'],
  'GPU end to end': ['GPU end to end', '#3d8fe0'],
  'CPU end to end': ['CPU end to end', '#d55e00'],
};

interface Mark {
  series: string;
  x: number | string;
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
  /** Bars from zero, where x is a name. */
  bars?: boolean;
}

const colour = ({ series }: Mark): string => SERIES[series][1];
const tooltip = (mark: Mark): string => `${SERIES[mark.series][0]}: ${mark.y.toPrecision(3)}`;

function drawBars({ marks, y }: Chart, width: number): Element {
  const place = { fy: 'x', y: 'series', x: 'y' };
  const names = [...new Set(marks.map(({ x }) => x))];
  return Plot.plot({
    width,
    height: 50 + 34 * names.length,
    marginLeft: 72,
    marginRight: 40,
    marginTop: 8,
    marginBottom: 36,
    style: { fontSize: '11px' },
    x: { grid: true, ticks: 4, ...y },
    y: { axis: null, domain: new Set(marks.map(({ series }) => series)) },
    fy: { label: null, domain: names, padding: 0.25 },
    marks: [
      Plot.barX(marks, { ...place, fill: colour, title: tooltip }),
      Plot.text(marks, { ...place, text: (mark: Mark) => formatNumber(mark.y, 3), textAnchor: 'start', dx: 4 }),
    ],
  });
}

function drawLines({ marks, x, y, rule }: Chart, width: number): Element {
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
        title: tooltip,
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

function addGroup(parent: HTMLElement, heading: string, reading: string, given: readonly Chart[]): void {
  const charts = given.filter(({ marks }) => marks.length > 0);
  if (charts.length === 0) return;
  const figures = charts.map(({ title }) => element('figure', '', element('figcaption', '', title)));
  parent.append(
    element('h2', '', heading),
    element('p', 'reading', reading),
    keyOf(charts),
    element('div', 'figures', ...figures),
  );
  figures.forEach((figure, i) =>
    figure.append((charts[i].bars ? drawBars : drawLines)(charts[i], figure.clientWidth - 20)),
  );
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

function addShapes(parent: HTMLElement, results: readonly Result[]): void {
  const charts = TIMINGS.map((timed): Chart => ({
    title: timed,
    bars: true,
    x: {},
    y: { label: 'Million points a second' },
    marks: results
      .filter((result) => result.study === 'shape' && result.timed === timed)
      .map((result) => ({ series: result.algorithm, x: result.shape, y: rateOf(result) })),
  }));
  const reading =
    'Longer is faster, on each chart’s own scale; the cells are cubic. VS takes any points. Rows takes only grids, where each line of points is a curve.';
  addGroup(parent, 'Every shape', reading, charts);
}

function addCell(parent: HTMLElement, { name: shapes, dimension, shape }: Cell, results: readonly Result[]): void {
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
  addGroup(
    parent,
    `${shapes}: throughput by degree`,
    'Higher is faster. Dots are medians, and bars ranges. The kernel leaves its results on the GPU, and "Store only" ' +
      'is the cost of writing them; end to end includes upload and readback.',
    throughput,
  );

  const counted = (['vs', 'de-casteljau', 'horner', 'taylor'] as const).filter((algorithm) =>
    byDegree.some((result) => result.algorithm === algorithm),
  );
  const counts = counted.flatMap((algorithm) =>
    degrees.map((x) => ({
      series: algorithm,
      x,
      y: countOperations({ algorithm, ...shapeInput(dimension, x, shape) }),
    })),
  );
  const errors = TIMINGS.slice(1).map((timed): Chart => ({
    title: timed.startsWith('GPU') ? 'Error on the GPU, in f32' : 'Error on the CPU, in f64',
    x,
    y: { label: 'Largest error', tickFormat: '.0e' },
    marks: byDegree
      .filter((result) => result.timed === timed && result.error > 0)
      .map(({ algorithm, degree, error }) => ({ series: algorithm, x: degree, y: error })),
  }));
  addGroup(
    parent,
    `${shapes}: work and error`,
    'Lower is better. Operations are counted for one value at one point. Errors are against the definition in f64, ' +
      'for coefficients between -1 and 1.',
    [{ title: 'Operations', x, y: { label: 'Multiplications and divisions' }, marks: counts }, ...errors],
  );

  const rule = crossover(bySize);
  const verdict = rule
    ? `End to end, the GPU wins from the dashed line on, at ${formatCount(rule)} points.`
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
    `Lower is faster, and a level stretch is the fixed cost of a call. ${bySize.some(({ timed }) => timed === 'GPU kernel') ? verdict : ''}`,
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
}

export function showCharts(parent: HTMLElement, results: readonly Result[]): void {
  parent.replaceChildren();
  addShapes(parent, results);
  for (const cell of CELLS)
    addCell(
      parent,
      cell,
      results.filter(({ shape }) => shape === cell.name),
    );
}
