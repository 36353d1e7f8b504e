import { sample, type SampleOptions } from 'bernstein-gpu';
import { writePoints, type PointFormat } from 'bernstein-gpu/io';
import { byId, formatCount, formatNumber } from '../page/dom.js';
import { attachGestures } from '../page/gestures.js';
import { keepGpu } from '../page/gpu.js';
import { clearMessages, onWarning, reporting, say } from '../page/messages.js';
import { framing, onFilePicked, startModelChoice, type Choice } from '../page/model-choice.js';
import { Orbit } from '../page/orbit.js';
import { oneAtATime, Stage } from '../page/stage.js';
import { startTheme } from '../page/theme.js';
import { Cloud } from './cloud.js';
import { clearProbe, showProbe } from './probe-panel.js';
import { save } from './save.js';

const canvas = byId<HTMLCanvasElement>('canvas');
const orbit = new Orbit();
let choice: Choice;
let framed: Choice | undefined;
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

async function generate(on: Stage): Promise<void> {
  const chosen = choice;
  stale = false;
  const next = await Cloud.create(on, chosen, readOptions());
  cloud?.destroy();
  cloud = next;
  if (framed !== chosen) orbit.frame(...framing(chosen, next.job.origin));
  framed = chosen;
  const milliseconds = await on.submit(next.job.encode);
  const rate = formatNumber(next.count / milliseconds / 1000, 3);
  byId('stats').textContent = `${formatCount(next.count)} points · ${rate} million a second`;
}

async function drawFrame(): Promise<void> {
  if (stage && stale) await generate(stage);
  const drawn = cloud;
  drawn?.stage.resize();
  await drawn?.stage.submit((encoder) => drawn.draw(encoder, orbit));
}

const redraw = oneAtATime(canvas, reporting(drawFrame));

function regenerate(): void {
  stale = true;
  redraw();
}

async function savePoints(): Promise<void> {
  if (!stage) return;
  const [options, format] = [readOptions(), byId('format').value as PointFormat];
  const saving = say('info', `Saving ${formatCount(options.count)} points…`);
  const stream = writePoints(sample(stage.gpu, choice.model, options), format, { count: options.count, onWarning });
  await save(`${choice.name}.${format}`, stream).finally(() => saving.remove());
}

const probeFile = reporting((file: File) => showProbe(choice, file));

startTheme(redraw);
startModelChoice('ball', {
  onModel(chosen) {
    choice = chosen;
    const where = byId<HTMLSelectElement>('dimension');
    for (const option of where.options) {
      option.disabled =
        !chosen.dimensions.has(Number(option.value)) && !(option.value === '2' && chosen.dimensions.has(3));
    }
    where.value = String(Math.max(...chosen.dimensions));
    clearProbe();
    regenerate();
  },
  onColouring: regenerate,
  onDrop: (file) => /\.(csv|tsv|txt)(\.gz)?$/i.test(file.name) && Boolean(probeFile(file)),
});
attachGestures(canvas, orbit, { onChange: redraw });
new ResizeObserver(redraw).observe(canvas);
for (const id of ['count', 'seed', 'dimension', 'distribution']) {
  byId(id).onchange = () => {
    clearMessages();
    regenerate();
  };
}
onFilePicked(byId('queries'), probeFile);
byId('save-points').onclick = reporting(savePoints);
void keepGpu((gpu) => {
  if (!stage && gpu.adapter?.software) byId('count').value = '200000';
  stage = new Stage(gpu, canvas, 1);
  regenerate();
});
