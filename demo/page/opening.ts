import type { NamedFile, Served, Source } from '../analyst/source.js';
import type { Summary } from '../analyst/summary.js';
import type { Analyst } from '../analyst/worker.js';
import { Remote, type Failure } from '../common/remote.js';
import { GALLERY, type Exhibit } from '../models/gallery.js';
import { Task, whileBusy } from './busy.js';
import { byId, element } from './dom.js';
import { onFilesDropped, onFilesPicked } from './files.js';
import { clearMessages, onWarning, reporting, say } from './messages.js';

/** A model that the visitor has chosen, with one step read. */
export interface Opened {
  analyst: Analyst;
  source: Source;
  exhibit?: Exhibit;
  /** The file's own name, or the exhibit's key. */
  name: string;
  /** For the files that are saved. */
  stem: string;
  /** As OBJ files have it. Otherwise z is up. */
  yUp: boolean;
  times: readonly number[];
  step: number;
  summary: Summary;
  /** The part of the address that names the model. */
  address: Record<string, string>;
  /** The address that the page was opened at, if it is about this model. */
  asked: URLSearchParams;
}

interface Handlers {
  /** If this fails, the last model must still be on screen. */
  show(opened: Opened, task: Task): Promise<void>;
  /** Returns true if it takes dropped files that are no model. */
  onDrop?(files: NamedFile[]): boolean;
}

const SERVED = 'served';
const baseName = (path: string): string => path.slice(path.search(/[^/\\]*$/));

/** Files that list one which was not among them. */
let incomplete: { files: NamedFile[]; missing: string } | undefined;

/** Where a file is missing, adds to the error that it can still be given. */
export function askForMissing(error: unknown, source: Source): unknown {
  const { missing, message } = error as Failure;
  if (missing === undefined || !('files' in source)) return error;
  incomplete = { files: source.files, missing };
  return new Error(`${message.replace(/\.$/, '')}. Drop ${baseName(missing)} here, or the whole folder.`);
}

function completed(files: NamedFile[]): NamedFile[] {
  const given = new Set(files.map(({ name }) => name));
  const { files: before = [], missing = '' } = incomplete ?? {};
  const answers = files.some(({ name }) => baseName(name) === baseName(missing));
  const isWhole = files.some(({ name }) => name.includes('/')) && files.length > before.length;
  incomplete = undefined;
  return answers && !isWhole ? [...before.filter(({ name }) => !given.has(name)), ...files] : files;
}

function describe(source: Source): string {
  if ('files' in source) return source.files.length > 1 ? `${source.files.length} files` : source.files[0].name;
  return 'served' in source ? baseName(source.served.name) : GALLERY[source.exhibit].title;
}

async function read(analyst: Analyst, source: Source, atStart: URLSearchParams, task: Task): Promise<Opened> {
  const { name: path, times, unused } = await analyst.call('open', source, task.phase(`Opening ${describe(source)}`));
  const name = baseName(path);
  const address: Opened['address'] = 'exhibit' in source ? { model: name } : 'files' in source ? { file: name } : {};
  const isAsked = ['model', 'file'].every((key) => (atStart.get(key) ?? address[key]) === address[key]);
  const asked = new URLSearchParams(isAsked && 'file' in address === atStart.has('file') ? atStart : {});
  const wanted = Number(asked.get('step') ?? ('served' in source && source.served.step));
  const step = wanted in times ? wanted : 0;
  const summary = await analyst.call('read', step, task.phase(`Reading ${name}`));
  if (unused.length > 0) {
    const others = unused.length > 3 ? ` and ${unused.length - 3} more` : '';
    summary.warnings.push(`opened without ${unused.slice(0, 3).join(', ')}${others}`);
  }
  const exhibit = 'exhibit' in source ? GALLERY[name] : undefined;
  const [stem, yUp] = [name.replace(/\.\w+(\.gz)?$/i, ''), /\.obj(\.gz)?$/i.test(name)];
  return { analyst, source, exhibit, name, stem, yUp, times, step, summary, address, asked };
}

export function listCells({ cells }: Summary): void {
  byId('cells').replaceChildren(...cells.map((line) => element('li', '', line)));
}

/** Runs the gallery, the file inputs and dropping. Starts on the model of the address, or else of `bernstein view`. */
export function startOpening(first: string, { show, onDrop }: Handlers): void {
  const models = byId<HTMLSelectElement>('model');
  const dropped = Object.assign(new Option('', 'file'), { hidden: true });
  models.append(...Object.entries(GALLERY).map(([key, { title }]) => new Option(title, key)), dropped);
  let atStart = new URLSearchParams(location.search);
  let [choice, served]: [string, Source?] = [''];
  let current: Opened | undefined;
  let running: Task | undefined;

  const open = reporting(async (source: Source) => {
    running?.cancel();
    const task = (running = new Task());
    // Each model has a worker of its own, so that ending one stops it at once and frees its memory.
    const analyst: Analyst = new Remote(
      new Worker(new URL('../analyst/worker.ts', import.meta.url), { type: 'module' }),
    );
    try {
      const opened = await task.run(async () => {
        const made = await read(analyst, source, atStart, task);
        await show(made, task);
        return made;
      });
      current?.analyst.close();
      current = opened;
      if (opened.asked.size > 0) atStart = new URLSearchParams();
      dropped.text = opened.name;
      choice = 'exhibit' in source ? source.exhibit : 'files' in source ? dropped.value : SERVED;
      byId('about').textContent = opened.exhibit?.about ?? '';
      listCells(opened.summary);
      models.closest('aside')?.scrollTo(0, 0);
      for (const warning of opened.summary.warnings) onWarning(`${opened.name}: ${warning}`);
    } catch (error) {
      analyst.close();
      throw askForMissing(error, source);
    } finally {
      if (running === task) models.value = choice;
    }
  });
  const openFiles = (files: NamedFile[]): Promise<void> => {
    clearMessages();
    return open({ files: completed(files) });
  };

  models.onchange = () => {
    clearMessages();
    void open(served && models.value === SERVED ? served : { exhibit: models.value });
  };
  for (const id of ['file', 'folder']) onFilesPicked(byId(id), openFiles);
  onFilesDropped((files) => onDrop?.(files) || openFiles(files));
  void whileBusy(async () => {
    const given: Served | null = await fetch('model.json')
      .then((response) => response.json())
      .catch(() => null);
    if (given) {
      served = { served: given, root: document.baseURI };
      models.prepend(new Option(baseName(given.name), SERVED));
    }
    const [exhibit, file] = [atStart.get('model'), atStart.get('file')];
    if (file !== null) say('info', `This address is a view of ${file}. Drop it here to see that view.`);
    const isKnown = exhibit !== null && Object.hasOwn(GALLERY, exhibit);
    if (exhibit !== null && !isKnown) onWarning(`The gallery has no model "${exhibit}".`);
    if (!running) await open(isKnown ? { exhibit } : (served ?? { exhibit: first }));
  });
}
