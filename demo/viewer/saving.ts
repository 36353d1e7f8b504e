import type { RunOptions } from 'bernstein-gpu';
import type { MeshFormat } from 'bernstein-gpu/io';
import { Task } from '../page/busy.js';
import { byId, download } from '../page/dom.js';
import { onWarning, reporting } from '../page/messages.js';
import type { Opened } from '../page/opening.js';
import type { Viewer } from './viewer.js';

type Written = { parts: BlobPart[]; warnings: string[] };

export function startSaving(viewer: Viewer): void {
  const save = async (ending: string, write: (opened: Opened, run: RunOptions) => Promise<Written>): Promise<void> => {
    const { opened } = viewer.showing ?? {};
    if (!opened) return;
    const [task, name] = [new Task(), opened.stem + ending];
    const { parts, warnings } = await task.run(() => write(opened, task.phase(`Saving ${name}`)));
    warnings.forEach(onWarning);
    download(name, parts);
  };

  // As fine as on the screen, but whole.
  byId('save-mesh').onclick = reporting(() => {
    const { mode, level, pixels } = viewer.state;
    const [width, height] = viewer.screen.size;
    const camera = { viewProjection: viewer.orbit.viewProjection, width, height };
    const refinement = mode === 'level' ? { level } : { pixels: 2 ** pixels, camera, cull: false };
    const format = byId('format').value as MeshFormat;
    return save(`.${format}`, ({ analyst }, run) => analyst.call('saveMesh', { refinement, format }, run));
  });
  byId('save-line').onclick = reporting(() =>
    save('-line.csv', ({ analyst }, run) => analyst.call('saveLine', [viewer.state.from, viewer.state.to], run)),
  );
  byId('save-picture').onclick = reporting(() =>
    save('.png', async () => ({ parts: [(await viewer.draw(true))?.picture as Blob], warnings: [] })),
  );
}
