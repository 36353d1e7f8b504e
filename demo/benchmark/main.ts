import type { AdapterInfo, Tuning } from 'bernstein-gpu';
import { byId, download, element, formatCount, formatNumber, toTable } from '../page/dom.js';
import { openGpu } from '../page/gpu.js';
import { reporting } from '../page/messages.js';
import { startTheme } from '../page/theme.js';
import { SERIES, showCharts } from './charts.js';
import { showHeadline } from './headline.js';
import { cellsNamed, planCases, planHeadline, rateOf, type Result } from './plan.js';
import { runCases } from './run.js';
import { findTuning, KNOBS } from './tuning.js';

for (const { key, label, values } of KNOBS) {
  const options = [new Option('Default', ''), ...values.map((value) => new Option(String(value)))];
  byId('knobs').append(
    element('label', '', label, Object.assign(element('select', '', ...options), { id: key, name: key })),
  );
}

const form = byId<HTMLFormElement>('settings');
const progress = byId<HTMLProgressElement>('progress');
const selects = [...form.querySelectorAll('select')];
const readSettings = (): Record<string, string> =>
  Object.fromEntries(selects.flatMap(({ name, value }) => (value ? [[name, value]] : [])));
const keepSettings = (): void => history.replaceState(null, '', `?${new URLSearchParams(readSettings())}`);
const readTuning = (): Tuning =>
  Object.fromEntries(KNOBS.map(({ key, values }) => [key, values.find((value) => String(value) === byId(key).value)]));

let adapter: AdapterInfo | null = null;
let report: { adapter: AdapterInfo | null; settings: Record<string, string>; results: Result[] } | undefined;

const COLUMNS = [
  'Timed',
  'Algorithm',
  'Shape',
  'Degree',
  'Points',
  'Median ms',
  'Least ms',
  'Most ms',
  'Million a second',
  'Error',
];

function showResults(): void {
  const results = report?.results ?? [];
  showHeadline(results, adapter);
  showCharts(byId('charts'), results);
  byId('details').hidden = byId('save-json').disabled = byId('save-csv').disabled = results.length === 0;
  const rows = results.map((result) => {
    const { timed, algorithm, shape, degree, points, median, min, max, error } = result;
    const figures = [1000 * median, 1000 * min, 1000 * max, rateOf(result)].map((value) => formatNumber(value, 3));
    return [
      timed,
      SERIES[algorithm][0],
      shape,
      ...[degree, points].map(formatCount),
      ...figures,
      error.toExponential(1),
    ];
  });
  byId('table').replaceChildren(toTable(COLUMNS, rows));
}

async function measureHeadline(): Promise<void> {
  const gpu = await openGpu("Without WebGPU, only the CPU's half can run.");
  adapter = gpu?.adapter ?? null;
  gpu?.destroy();
  byId('software').hidden = !adapter?.software;
  byId('adapter').textContent = adapter && `Adapter: ${adapter.name}.`;
  byId('advanced').hidden = !adapter;
  const cases = [planHeadline(!adapter?.software)];
  const tuning = adapter ? readTuning() : undefined;
  for await (const results of runCases(cases, tuning, new AbortController().signal)) showHeadline(results, adapter);
}

async function runBenchmark(signal: AbortSignal): Promise<string> {
  const settings = readSettings();
  const cases = planCases(cellsNamed(settings.dimension), settings.size === 'quick', !adapter?.software);
  report = { adapter, settings, results: [] };
  showResults();
  let done = 0;
  for await (const results of runCases(cases, adapter ? readTuning() : undefined, signal)) {
    report.results.push(...results);
    progress.value = ++done / cases.length;
    byId('stats').textContent = `Running… ${done} of ${cases.length} cases done.`;
    showResults();
  }
  return `, with ${report.results.length} results checked`;
}

/** A smaller gain than this is within the noise of a measurement. */
const LEAST_GAIN = 1.05;

async function tune(signal: AbortSignal): Promise<string> {
  const cells = cellsNamed(byId('dimension').value);
  const [cell] = cells.length > 1 ? cellsNamed('2') : cells;
  const { tuning, gains } = await findTuning(cell, signal, (fraction) => (progress.value = fraction));
  for (const { key } of KNOBS) byId(key).value = String(tuning[key]);
  keepSettings();
  const advice = Math.sqrt(gains.vs * gains.rows) < LEAST_GAIN ? ' The defaults will do.' : '';
  byId('verdict').textContent =
    `With this tuning, VS on ${cell.name.toLowerCase()} is ${gains.vs.toFixed(2)} times as fast as with the defaults, ` +
    `and rows ${gains.rows.toFixed(2)} times.${advice}`;
  const entries = Object.entries(tuning).map(([key, value]) => `${key}: ${JSON.stringify(value)}`);
  Object.assign(byId('tuning'), {
    hidden: false,
    textContent: `createEvaluator({ tuning: { ${entries.join(', ')} } })`,
  });
  return '';
}

function setRunning(running: boolean): void {
  for (const id of ['controls', 'knobs', 'run', 'find-tuning']) byId(id).disabled = running;
  byId('cancel').disabled = progress.hidden = !running;
}

/** Runs one task that can be cancelled. It resolves to what the last line adds about it. */
const perform = reporting(async (task: (signal: AbortSignal) => Promise<string>) => {
  const controller = new AbortController();
  byId('cancel').onclick = () => {
    byId('stats').textContent = 'Stopping…';
    controller.abort();
  };
  setRunning(true);
  progress.value = 0;
  byId('stats').textContent = 'Running…';
  await headlineMeasured;
  const start = performance.now();
  let detail: string | undefined;
  try {
    detail = await task(controller.signal);
  } catch (error) {
    if (!controller.signal.aborted) throw error;
  } finally {
    const outcome = controller.signal.aborted ? 'Cancelled' : detail === undefined ? 'Failed' : 'Finished';
    byId('stats').textContent = `${outcome} after ${Math.round((performance.now() - start) / 1000)} s${detail ?? ''}.`;
    setRunning(false);
  }
});

startTheme();
const asked = new URLSearchParams(location.search);
for (const select of selects) {
  if ([...select.options].some(({ value }) => value === asked.get(select.name)))
    select.value = asked.get(select.name) as string;
}
byId<HTMLDetailsElement>('advanced').open = KNOBS.some(({ key }) => byId(key).value);
const headlineMeasured = reporting(measureHeadline)();
form.onchange = keepSettings;
form.onsubmit = (event) => {
  event.preventDefault();
  void perform(runBenchmark);
};
byId('find-tuning').onclick = () => perform(tune);
window.onresize = showResults;
byId('save-json').onclick = () => download('benchmark.json', [JSON.stringify(report, undefined, 2)]);
byId('save-csv').onclick = () => {
  const rows = report?.results.map((result) => ({ ...result, software: report?.adapter?.software ?? '' })) ?? [];
  download('benchmark.csv', [
    [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => `${cells.join()}\n`).join(''),
  ]);
};
