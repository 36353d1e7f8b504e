import type { AdapterInfo } from 'bernstein-gpu';
import { byId, download, formatCount, formatNumber, toTable } from '../page/dom.js';
import { openGpu } from '../page/gpu.js';
import { reporting } from '../page/messages.js';
import { startTheme } from '../page/theme.js';
import { SERIES, showCharts } from './charts.js';
import { planCases, type Result } from './plan.js';
import { runCases } from './run.js';

const form = byId<HTMLFormElement>('settings');
const selects = [...form.querySelectorAll('select')];
const readSettings = (): Record<string, string> => Object.fromEntries(selects.map(({ name, value }) => [name, value]));
let report: { adapter: AdapterInfo | null; settings: Record<string, string>; results: Result[] } | undefined;

const foundAdapter = openGpu("Without WebGPU, only the CPU's half can run.").then((gpu) => {
  const adapter = gpu?.adapter ?? null;
  gpu?.destroy();
  return adapter;
});

function showResults(): void {
  const results = report?.results ?? [];
  showCharts(byId('charts'), results);
  byId('details').hidden = byId('save-json').disabled = byId('save-csv').disabled = results.length === 0;
  const rows = results.map(({ timed, algorithm, dimension, degree, points, median, min, max, error }) => [
    timed,
    SERIES[algorithm][0],
    ...[dimension, degree, points].map(formatCount),
    ...[1000 * median, 1000 * min, 1000 * max, points / median / 1e6].map((value) => formatNumber(value, 3)),
    error.toExponential(1),
  ]);
  const columns = [
    'Timed',
    'Algorithm',
    'Dimension',
    'Degree',
    'Points',
    'Median ms',
    'Least ms',
    'Most ms',
    'Million a second',
    'Error',
  ];
  byId('table').replaceChildren(toTable(columns, rows));
}

function setRunning(running: boolean): void {
  byId('controls').disabled = byId('run').disabled = running;
  byId('cancel').disabled = !running;
}

async function run(): Promise<void> {
  const controller = new AbortController();
  byId('cancel').onclick = () => {
    byId('stats').textContent = 'Stopping…';
    controller.abort();
  };
  setRunning(true);
  const [adapter, settings, start] = [await foundAdapter, readSettings(), performance.now()];
  const { size, dimension, ...knobs } = settings;
  const tuning = Object.fromEntries(Object.entries(knobs).map(([name, value]) => [name, Number(value)]));
  const cases = planCases([...dimension].map(Number), size === 'quick', !adapter?.software);
  const progress = Object.assign(byId<HTMLProgressElement>('progress'), { value: 0, max: cases.length });
  report = { adapter, settings, results: [] };
  showResults();
  let outcome = 'Failed';
  try {
    byId('stats').textContent = 'Running…';
    for await (const results of runCases(cases, adapter ? tuning : undefined, controller.signal)) {
      report.results.push(...results);
      byId('stats').textContent = `Running… ${++progress.value} of ${cases.length} cases done.`;
      showResults();
    }
    outcome = controller.signal.aborted ? 'Cancelled' : 'Finished';
  } finally {
    byId('stats').textContent =
      `${outcome} after ${Math.round((performance.now() - start) / 1000)} s, with ${report.results.length} results checked.`;
    setRunning(false);
  }
}

startTheme();
const asked = new URLSearchParams(location.search);
for (const select of selects) {
  if ([...select.options].some(({ value }) => value === asked.get(select.name)))
    select.value = asked.get(select.name) as string;
}
form.onchange = () => history.replaceState(null, '', `?${new URLSearchParams(readSettings())}`);
form.onsubmit = (event) => {
  event.preventDefault();
  void reporting(run)();
};
window.onresize = showResults;
byId('save-json').onclick = () => download('benchmark.json', [JSON.stringify(report, undefined, 2)]);
byId('save-csv').onclick = () => {
  const rows = report?.results.map((result) => ({ ...result, software: report?.adapter?.software ?? '' })) ?? [];
  download('benchmark.csv', [
    [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => `${cells.join()}\n`).join(''),
  ]);
};
