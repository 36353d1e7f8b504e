import { Remote } from '../common/remote.js';
import { along, pointAt, roundTo } from '../common/space.js';
import { Task } from '../page/busy.js';
import { byId } from '../page/dom.js';
import { attachGestures, type Drag } from '../page/gestures.js';
import { keepGpu } from '../page/gpu.js';
import { rounded } from '../page/legend.js';
import { reporting } from '../page/messages.js';
import { startOpening } from '../page/opening.js';
import { startTheme } from '../page/theme.js';
import type { Painter } from '../painter/worker.js';
import { applies } from './choices.js';
import { onControl } from './controls.js';
import { Player } from './player.js';
import { startSaving } from './saving.js';
import { Viewer } from './viewer.js';

const GRAB_PIXELS = 12;

const canvas = byId<HTMLCanvasElement>('canvas');
const painter: Painter = new Remote(new Worker(new URL('../painter/worker.ts', import.meta.url), { type: 'module' }));
const viewer = new Viewer(painter);
const player = new Player(viewer);
const { orbit } = viewer;

/** The nearest control point under the pointer. */
function grab(x: number, y: number): Drag | undefined {
  const { director, outcome } = viewer.showing ?? {};
  if (!director || !outcome?.net) return undefined;
  const { origin, positions } = outcome.net;
  const project = orbit.projector;
  let [index, nearest] = [-1, Infinity];
  for (let i = 0; 3 * i < positions.length; i++) {
    const [across, down, depth] = project(along(origin, pointAt(positions, i), 1));
    if (depth > 0 && depth < nearest && Math.hypot(across - x, down - y) < GRAB_PIXELS) [index, nearest] = [i, depth];
  }
  if (index < 0) return undefined;
  return (right, down) => {
    director.move(index, orbit.shiftFor(right, down, nearest));
    viewer.set({ animate: viewer.state.animate && !director.opened.exhibit?.animate }, true);
  };
}

/** A click marks a point, the next ends a line from it, and one on nothing clears both. */
async function mark(x: number, y: number): Promise<void> {
  const { showing } = viewer;
  const point = (await viewer.pick(x, y))?.map((own) => roundTo(own, orbit.bounds.radius, 8));
  if (viewer.showing !== showing) return;
  const { from, to } = viewer.state;
  if (!point) return viewer.set({ from: [], to: [] });
  viewer.set(from.length > 0 && to.length === 0 ? { to: point } : { from: point, to: [] });
  const readings = byId<HTMLDetailsElement>('readings');
  readings.open = true;
  // On a phone, that would scroll the model away.
  if (canvas.clientWidth < document.body.clientWidth) readings.scrollIntoView({ block: 'start' });
}

async function fitColoursToAllSteps(): Promise<void> {
  const { showing, plotted } = viewer;
  if (!showing || plotted?.label !== viewer.state.colour) return;
  const task = new Task();
  const range = await task.run(() =>
    showing.opened.analyst.call('rangeOverTime', plotted, task.phase('Reading every step')),
  );
  const [low, high] = rounded(range);
  if (viewer.showing === showing && viewer.plotted?.label === plotted.label) viewer.set({ low, high });
}

const all = (selector: string): HTMLElement[] => [...document.querySelectorAll<HTMLElement>(selector)];
const numbersIn = (text = ''): number[] => text.split(' ').map(Number);

for (const button of all('[data-from]')) {
  button.onclick = () => {
    orbit.lookFrom(numbersIn(button.dataset.from));
    viewer.moveCamera(false);
  };
}
for (const button of all('[data-normal]')) {
  const facing = (): number[] => orbit.axes.back.map((x) => Number(x.toFixed(3)));
  button.onclick = () => viewer.set({ normal: button.dataset.normal ? numbersIn(button.dataset.normal) : facing() });
}
byId('fit').onclick = () => {
  orbit.fit();
  viewer.moveCamera(false);
};
byId('true-range').onclick = () => viewer.set({ low: NaN, high: NaN });
byId('all-steps').onclick = reporting(fitColoursToAllSteps);
byId('clear').onclick = () => viewer.set({ from: [], to: [] });

document.onkeydown = (event) => {
  const { key, target, ctrlKey, metaKey, altKey } = event;
  if (ctrlKey || metaKey || altKey || (target as Element).matches('select, input:is([type=text], [type=number])'))
    return;
  if (key === ',' || key === '.') player.stepBy(key === '.' ? 1 : -1);
  else
    all('[aria-keyshortcuts]')
      .find((button) => button.ariaKeyShortcuts?.toLowerCase() === key.toLowerCase())
      ?.click();
};
onControl((key, value) => {
  const { opened, outcome } = viewer.showing ?? {};
  if (!opened || !outcome || !applies(key, value, { ...opened, summary: outcome.summary })) return false;
  if (key === 'step') player.stop();
  viewer.set({ [key]: value }, document.activeElement?.matches('[type=range]:active'));
  return true;
});
attachGestures(canvas, orbit, { onChange: () => viewer.moveCamera(), grab, onClick: reporting(mark) });
new ResizeObserver(viewer.redraw).observe(canvas);
startTheme(viewer.redraw);
startSaving(viewer);

// The file is read while the device is opened.
let onDevice: (software: boolean) => void;
const device = new Promise<boolean>((resolve) => (onDevice = resolve));
startOpening('mixed', {
  async show(opened, task) {
    player.stop();
    await viewer.show(opened, await device, task);
  },
});
void keepGpu(
  () => painter.call('start', undefined),
  ({ adapter }) => {
    onDevice(Boolean(adapter?.software));
    viewer.showing?.director.forgetScene();
    viewer.update();
    return painter.call('whenLost', undefined);
  },
).finally(() => {
  byId('tasks').hidden = true;
});
