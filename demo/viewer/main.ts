import { mat4d } from 'wgpu-matrix';
import { tessellate, type Refinement } from 'bernstein-gpu';
import type { MeshFormat } from 'bernstein-gpu/io';
import { byId, download, formatCount, formatNumber } from '../page/dom.js';
import { attachGestures, type Drag } from '../page/gestures.js';
import { keepGpu } from '../page/gpu.js';
import { onWarning, reporting } from '../page/messages.js';
import { framing, startModelChoice, type Choice } from '../page/model-choice.js';
import { Orbit } from '../page/orbit.js';
import { oneAtATime, Stage } from '../page/stage.js';
import { startTheme } from '../page/theme.js';
import { countControlPoints, MOST_CONTROL_POINTS } from './control-net.js';
import { showPick } from './pick.js';
import { Scene } from './scene.js';
import { readSettings } from './settings.js';

const canvas = byId<HTMLCanvasElement>('canvas');
const orbit = new Orbit();
let choice: Choice;
let stage: Stage | undefined;
let scene: Scene | undefined;
/** What the next frame must do first. */
const pending = { rebuild: false, reframe: false, update: false, picture: false };
const clock = { seconds: 0, last: 0 };

/** On a slow adapter a moving picture has fewer pixels, and a sharp one follows when it rests. */
const pace = { moving: false, sharpMilliseconds: 0, timer: 0 };
const [SLOW_MILLISECONDS, REST_MILLISECONDS] = [100, 300];

function redrawMoving(): void {
  pace.moving = pace.sharpMilliseconds > SLOW_MILLISECONDS;
  redraw();
}

async function rebuild(on: Stage): Promise<void> {
  const chosen = choice;
  pending.rebuild = false;
  scene?.destroy();
  scene = undefined;
  scene = await Scene.create(on, chosen, readSettings());
  if (pending.reframe && chosen === choice) {
    orbit.frame(...framing(chosen, scene.job.origin));
    pending.reframe = false;
  }
}

async function drawFrame(): Promise<void> {
  if (stage && pending.rebuild) await rebuild(stage);
  const drawn = scene;
  if (!drawn || pending.rebuild) return;
  const settings = readSettings();
  if (settings.animate && choice.animate) {
    clock.seconds += Math.min(0.1, (performance.now() - clock.last) / 1000);
    clock.last = performance.now();
    choice.model = choice.animate(clock.seconds);
    pending.update = true;
    redraw();
  }
  if (pending.update) drawn.update(choice.model);
  pending.update = false;
  const rough = pace.moving && !pending.picture;
  pace.moving = false;
  clearTimeout(pace.timer);
  drawn.stage.resize(rough ? Math.max(0.3, Math.sqrt(SLOW_MILLISECONDS / pace.sharpMilliseconds)) : 1);
  const finished = drawn.stage.submit((encoder) => drawn.encode(encoder, orbit, settings));
  // The canvas holds its picture only until this task ends.
  if (pending.picture) canvas.toBlob((picture) => picture && download(`${choice.name}.png`, [picture]));
  pending.picture = false;
  const [milliseconds, { triangles, coarsening, capped }] = await Promise.all([finished, drawn.job.status()]);
  if (rough) pace.timer = window.setTimeout(redraw, REST_MILLISECONDS);
  else pace.sharpMilliseconds = milliseconds;
  canvas.dataset.sharp = String(!rough);
  const notes = [
    coarsening > 1 && `coarsened ${formatNumber(coarsening, 2)} times to fit`,
    capped && 'at the finest level',
  ].filter(Boolean);
  byId('stats').textContent = [
    `${formatCount(triangles)} triangles`,
    `${milliseconds.toFixed(1)} ms a frame`,
    ...notes,
  ].join(' · ');
}

const redraw = oneAtATime(canvas, reporting(drawFrame));

function ask(task: keyof typeof pending): void {
  pending[task] = true;
  redraw();
}

function grab(x: number, y: number): Drag | undefined {
  const held = readSettings().net
    ? scene?.net?.grab(orbit.viewProjection(canvas.width / canvas.height), x, y, orbit.radius)
    : undefined;
  if (!held) return undefined;
  byId('animate').checked &&= !choice.animate;
  return (right, down) => {
    held.move(orbit.shiftFor(right, down, held.depth));
    // The section's search structure holds the old shape.
    ask(choice.dimensions.has(3) ? 'rebuild' : 'update');
  };
}

/** As fine as on the screen, but whole. */
async function saveMesh(): Promise<void> {
  if (!scene) return;
  const { level, pixels } = readSettings();
  const { width, height } = canvas;
  const viewProjection = mat4d.translate(
    orbit.viewProjection(width / height),
    scene.job.origin.map((x) => -x),
  );
  const refinement: Refinement = level ? { level } : { pixels, camera: { viewProjection, width, height }, cull: false };
  const format = byId('format').value as MeshFormat;
  const [mesh, { writeMesh }] = await Promise.all([
    tessellate(scene.stage.gpu, choice.model, refinement),
    import('bernstein-gpu/io'),
  ]);
  download(`${choice.name}.${format}`, [await writeMesh(mesh, format, { onWarning })]);
}

function fitControls(): void {
  byId('cutting').hidden = !choice.dimensions.has(3);
  byId('animate').disabled = !choice.animate;
  byId('isolines').disabled = !choice.colouring;
  byId('net').disabled = countControlPoints(choice.model) > MOST_CONTROL_POINTS;
  ask('rebuild');
}

startTheme(redraw);
byId('animate').checked = !matchMedia('(prefers-reduced-motion: reduce)').matches;
startModelChoice('vase', {
  onModel(chosen) {
    choice = chosen;
    pending.reframe = true;
    byId('picked').replaceChildren();
    fitControls();
  },
  onColouring: fitControls,
});
attachGestures(canvas, orbit, {
  onChange: redrawMoving,
  grab,
  onClick: reporting((x, y) => scene && showPick(scene, choice.model, x, y)),
});
new ResizeObserver(redraw).observe(canvas);
byId('controls').oninput = ({ target }) => ((target as HTMLInputElement).type === 'range' ? redrawMoving() : redraw());
byId('algorithm').onchange = () => ask('rebuild');
byId('save-mesh').onclick = reporting(saveMesh);
byId('save-picture').onclick = () => ask('picture');
void keepGpu((gpu) => {
  if (!stage && gpu.adapter?.software) byId('pixels').value = '0';
  stage = new Stage(gpu, canvas, 4);
  ask('rebuild');
});
