import { boundingBoxes, lagrangeValues, type Model } from 'bernstein-gpu';
import { GALLERY, type Exhibit } from '../models/gallery.js';
import { channelsOf, rangeOf, showLegend, type Channel, type Range } from './channels.js';
import { byId, formatCount } from './dom.js';
import { clearMessages, reporting, say } from './messages.js';
import type { Pose } from './orbit.js';

/** The model that the visitor has chosen, and what the pages need to know of it. */
export interface Choice {
  /** For the files that are saved. */
  name: string;
  model: Model;
  animate?: Exhibit['animate'];
  dimensions: Set<number>;
  /** Of the control points. */
  min: number[];
  max: number[];
  /** Of the shape, from the middle of that box. */
  radius: number;
  yUp?: boolean;
  colouring?: { channel: Channel; range: Range };
}

/** In a worker, so that the page stays alive. */
function readInWorker(file: File): Promise<Model> {
  const worker = new Worker(new URL('./read-worker.ts', import.meta.url), { type: 'module' });
  return new Promise<Model>((resolve, reject) => {
    worker.onmessage = ({ data }) => (data.model ? resolve(data.model) : reject(new Error(data.failure)));
    worker.onerror = () =>
      reject(new Error(`${file.name}: the reader stopped; the file may be too large for this browser`));
    worker.postMessage(file);
  }).finally(() => worker.terminate());
}

function survey(name: string, model: Model): Choice {
  const [min, max] = [Array<number>(3).fill(Infinity), Array<number>(3).fill(-Infinity)];
  const geometries = model.blocks.map(({ geometry }) => geometry).filter(({ count }) => count > 0);
  if (geometries.length === 0) throw new Error(`${name}: there are no cells to show`);
  for (const boxes of geometries.map(boundingBoxes)) {
    boxes.min.forEach((low, i) => (min[i % 3] = Math.min(min[i % 3], low)));
    boxes.max.forEach((high, i) => (max[i % 3] = Math.max(max[i % 3], high)));
  }
  let radius = 0;
  for (const nodes of geometries.map(lagrangeValues)) {
    const offset = (at: number): number => nodes[at] - (min[at % 3] + max[at % 3]) / 2;
    for (let at = 0; at < nodes.length; at += 3)
      radius = Math.max(radius, Math.hypot(offset(at), offset(at + 1), offset(at + 2)));
  }
  return {
    name,
    model,
    min,
    max,
    radius: radius || 1,
    dimensions: new Set(geometries.map(({ dimension }) => dimension)),
  };
}

const NOUNS = [
  ['curve', 'curves'],
  ['triangle', 'triangles'],
  ['tetrahedron', 'tetrahedra'],
];

const describe = ({ blocks }: Model): string =>
  blocks
    .map(
      ({ geometry: { count, dimension, degree } }) =>
        `${formatCount(count)} ${NOUNS[dimension - 1][Number(count !== 1)]} of degree ${degree}`,
    )
    .join(', ');

export function onFilePicked(input: HTMLInputElement, open: (file: File) => void): void {
  input.onchange = () => {
    if (input.files?.[0]) open(input.files[0]);
    // So that the same file can be picked again.
    input.value = '';
  };
}

function onFileDropped(open: (file: File) => void): void {
  const { body } = document;
  document.ondragover = (event) => {
    event.preventDefault();
    body.classList.add('dropping');
  };
  document.ondragleave = () => body.classList.remove('dropping');
  document.ondrop = (event) => {
    event.preventDefault();
    body.classList.remove('dropping');
    const [file, ...others] = event.dataTransfer?.files ?? [];
    if (file) open(file);
    if (others.length > 0) say('warning', `One file is opened at a time: ${file.name}.`);
  };
}

export interface ChoiceHandlers {
  onModel(choice: Choice): void;
  onColouring(): void;
  /** Returns true if it takes a dropped file that is no model. */
  onDrop?(file: File): boolean;
}

/** Runs the gallery, the file input, dropping, and the choice of a field. The address may name an exhibit. */
export function startModelChoice(first: string, { onModel, onColouring, onDrop }: ChoiceHandlers): void {
  const [gallery, channels] = ['model', 'channel'].map(byId<HTMLSelectElement>);
  const ownFile = Object.assign(new Option('', 'file'), { hidden: true });
  gallery.append(...Object.entries(GALLERY).map(([key, { title }]) => new Option(title, key)), ownFile);
  let latest = 0;

  const show = (choice: Choice, about: string): void => {
    const available = channelsOf(choice.model);
    channels.replaceChildren(
      ...available.map(({ label }, i) => new Option(label, String(i))),
      new Option('Nothing', 'none'),
    );
    // Texture coordinates and normals are fields too, but not what one opens a model to see.
    const lead = available.findIndex(({ field }) => !/^(uv|normals?|cellId)$/i.test(field));
    channels.value = lead < 0 ? 'none' : String(lead);
    const colour = (): void => {
      const channel = available[Number(channels.value)];
      choice.colouring = channel && { channel, range: rangeOf(choice.model, channel) };
      showLegend(choice.colouring);
    };
    channels.onchange = () => {
      colour();
      onColouring();
    };
    colour();
    byId('about').textContent = `${about} ${describe(choice.model)}.`;
    onModel(choice);
  };
  const showExhibit = (): void => {
    latest++;
    const { make, about, animate } = GALLERY[gallery.value];
    show({ ...survey(gallery.value, make()), animate }, about);
  };
  const open = reporting(async (file: File) => {
    const turn = ++latest;
    clearMessages();
    const reading = say('info', `Reading ${file.name}…`);
    const model = await readInWorker(file).finally(() => reading.remove());
    if (turn !== latest) return;
    const choice = survey(file.name.replace(/\.\w+(\.gz)?$/i, ''), model);
    for (const warning of model.warnings) say('warning', `${file.name}: ${warning}`);
    Object.assign(ownFile, { text: file.name, selected: true });
    show({ ...choice, yUp: /\.obj(\.gz)?$/i.test(file.name) }, 'Your file stays on this machine.');
  });

  gallery.onchange = () => {
    clearMessages();
    showExhibit();
  };
  onFilePicked(byId('file'), open);
  onFileDropped((file) => onDrop?.(file) || open(file));
  const asked = new URLSearchParams(location.search).get('model') ?? '';
  gallery.value = Object.hasOwn(GALLERY, asked) ? asked : first;
  showExhibit();
}

/** The middle of the model less an origin, a radius that shows it whole, and its pose. */
export function framing(
  { min, max, radius, yUp }: Choice,
  origin: readonly number[],
): [centre: number[], radius: number, pose: Pose] {
  const sides = max.map((high, axis) => high - min[axis]);

  return [
    min.map((low, axis) => low + sides[axis] / 2 - origin[axis]),
    radius,
    sides[2] <= 1e-9 * radius ? 'flat' : yUp ? 'y-up' : 'z-up',
  ];
}
