import type { Model, RunOptions } from 'bernstein-gpu';
import { chooseFiles, openSeries } from 'bernstein-gpu/io';
import { GALLERY } from '../models/gallery.js';

/** `name` is the path below what was dropped. */
export interface NamedFile {
  name: string;
  content: File;
}

/** What `bernstein view` says in model.json. */
export interface Served {
  name: string;
  data?: string[];
  step?: number;
  groups?: string[];
}

export type Source = { exhibit: string } | { files: NamedFile[] } | { served: Served; root: string };

/** A source that has been opened, and whose steps can be read. */
export interface Steps {
  /** The path of the main file, or the exhibit's key. */
  name: string;
  times: readonly number[];
  /** Files that were given, and that the model does not use. */
  unused: string[];
  read(step: number, run: RunOptions): Model | Promise<Model>;
  animate?(seconds: number): Model;
}

async function fetchFile(root: string, path: string): Promise<ArrayBuffer> {
  const response = await fetch(new URL(`files/${encodeURIComponent(path)}`, root)).catch(() => {
    throw new Error(`${path}: the server does not answer. Is \`bernstein view\` still running?`);
  });
  if (!response.ok) throw new Error(`${path}: the server has no such file`);
  return response.arrayBuffer();
}

async function fetchFiles({ name, data = [] }: Served, root: string): ReturnType<typeof chooseFiles> {
  const load = (path: string): Promise<ArrayBuffer> => fetchFile(root, path);
  const [main, ...others] = await Promise.all(
    [name, ...data].map(async (path) => ({ name: path, content: await load(path) })),
  );
  return { ...main, data: others, load, unused: [] };
}

export async function openSource(source: Source, run: RunOptions): Promise<Steps> {
  if ('exhibit' in source) {
    const { make, times = [], animate } = GALLERY[source.exhibit];
    return { name: source.exhibit, times, unused: [], read: (step) => make(times[step] ?? 0), animate };
  }
  const { content, unused, ...options } = await ('files' in source
    ? chooseFiles(source.files)
    : fetchFiles(source.served, source.root));
  const series = await openSeries(content, { ...options, ...run });
  const { times } = series;
  return { name: options.name, times, unused, read: (step, own) => series.read(times.length ? step : undefined, own) };
}
