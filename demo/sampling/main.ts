import { createEvaluator, sample, type Model, type SampleOptions } from 'bernstein-gpu';
import { writePoints, type PointFormat } from 'bernstein-gpu/io';
import { leadingChannel } from '../common/channels.js';
import { Stage } from '../common/stage.js';
import { oneAtATime, Task } from '../page/busy.js';
import { byId, formatCount, formatNumber } from '../page/dom.js';
import { onFilesPicked } from '../page/files.js';
import { attachGestures } from '../page/gestures.js';
import { keepGpu } from '../page/gpu.js';
import { showLegend } from '../page/legend.js';
import { clearMessages, onWarning, reporting } from '../page/messages.js';
import { startOpening, type Opened } from '../page/opening.js';
import { Orbit } from '../page/orbit.js';
import { startTheme } from '../page/theme.js';
import { Cloud, type Colouring } from './cloud.js';
import { showConvergence } from './convergence.js';
import { clearProbe, showProbe } from './probe-panel.js';
import { save } from './save.js';

const AXES = ['x', 'y', 'z'];

const canvas = byId<HTMLCanvasElement>('canvas');
const quantities = byId<HTMLSelectElement>('channel');
const orbit = new Orbit(canvas);
let chosen: (Opened & { model: Model }) | undefined;
let framed: Opened | undefined;
let stage: Stage | undefined;
let cloud: Cloud | undefined;
let stale = true;

function readOptions(): SampleOptions {
  const distribution = byId('distribution').value;
  return {
    count: Number(byId('count').value),
    seed: byId('seed').valueAsNumber,
    dimension: Number(byId('dimension').value),
    ...(distribution === 'parametric' ? { distribution } : { sequence: distribution as SampleOptions['sequence'] }),
  };
}

async function generate(on: Stage, own: NonNullable<typeof chosen>): Promise<void> {
  stale = false;
  const { analyst, summary, model } = own;
  const [options, { selectedIndex, value: label }] = [readOptions(), quantities];
  const channel = summary.channels.at(selectedIndex);
  const range = channel && (await analyst.call('range', channel));
  const colouring: Colouring | undefined = range && {
    channel,
    scale: { map: 'perceptual', range, logarithmic: false },
  };
  const next = await Cloud.create(on, model, options, colouring);
  cloud?.destroy();
  cloud = next;
  showLegend(label, next.colouring?.scale);
  if (framed !== own) Object.assign(orbit, { bounds: summary.bounds, yUp: own.yUp }).reset();
  framed = own;
  const milliseconds = await on.submit(next.job.encode);
  const rate = formatNumber(next.count / milliseconds / 1000, 3);
  byId('stats').textContent = `${formatCount(next.count)} points · ${rate} million a second`;
  void reporting(showConvergence)(analyst, label, { options, of: channel ?? AXES.indexOf(label) });
}

async function drawFrame(): Promise<void> {
  if (stage && chosen && stale) await generate(stage, chosen);
  const drawn = cloud;
  drawn?.stage.resize({ width: canvas.clientWidth, height: canvas.clientHeight, ratio: devicePixelRatio });
  await drawn?.stage.submit((encoder) => drawn.draw(encoder, orbit));
}

const redraw = oneAtATime(reporting(drawFrame));

function regenerate(): void {
  stale = true;
  redraw();
}

async function savePoints(): Promise<void> {
  if (!stage || !chosen) return;
  const [options, format, task] = [readOptions(), byId('format').value as PointFormat, new Task()];
  const points = sample(stage.gpu, chosen.model, {
    ...options,
    ...task.phase(`Saving ${formatCount(options.count)} points`),
  });
  const name = `${chosen.stem}.${format}`;
  await task.run(() => save(name, writePoints(points, format, { count: options.count, onWarning })));
}

const probeFile = reporting((file: File) => chosen && showProbe(chosen.model, chosen.stem, file));

startTheme(redraw);
startOpening('ball', {
  async show(opened, { signal }) {
    chosen = { ...opened, model: await opened.analyst.call('model', undefined, { signal }) };
    const { dimensions, channels } = opened.summary;
    const where = byId<HTMLSelectElement>('dimension');
    for (const option of where.options)
      option.disabled = !dimensions.includes(Number(option.value)) && !(option.value === '2' && dimensions[0] === 3);
    where.value = String(dimensions[0]);
    quantities.replaceChildren(
      ...[...channels.map(({ label }) => label), ...AXES].map((label) => new Option(label, label)),
    );
    quantities.value = leadingChannel(channels)?.label ?? 'z';
    clearProbe();
    regenerate();
  },
  onDrop: ([{ name, content }, ...others]) =>
    others.length === 0 && /\.(csv|tsv|txt)(\.gz)?$/i.test(name) && Boolean(probeFile(content)),
});
attachGestures(canvas, orbit, { onChange: redraw });
new ResizeObserver(redraw).observe(canvas);
for (const id of ['channel', 'count', 'seed', 'dimension', 'distribution']) {
  byId(id).onchange = () => {
    clearMessages();
    regenerate();
  };
}
onFilesPicked(byId('queries'), ([{ content }]) => probeFile(content));
byId('save-points').onclick = reporting(savePoints);
void keepGpu(
  () => createEvaluator({ backend: 'gpu' }),
  async (gpu) => {
    if (!stage && gpu.adapter?.software) byId('count').value = '200000';
    stage = new Stage(gpu, canvas, 1);
    regenerate();
    await stage.device.lost;
    gpu.destroy();
  },
);
