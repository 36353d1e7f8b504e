import type { NamedFile } from '../analyst/source.js';
import { reporting } from './messages.js';

const isHidden = (name: string): boolean => name.startsWith('.');

async function filesIn(entry: FileSystemEntry): Promise<NamedFile[]> {
  if (entry.isFile) {
    const content = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ name: entry.fullPath.slice(1), content }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: NamedFile[][] = [];
  // A folder is listed in batches.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return files.flat();
    files.push(...(await Promise.all(batch.filter(({ name }) => !isHidden(name)).map(filesIn))));
  }
}

const named = (content: File): NamedFile => ({ name: content.webkitRelativePath || content.name, content });

export function onFilesPicked(input: HTMLInputElement, open: (files: NamedFile[]) => unknown): void {
  input.onchange = () => {
    const files = [...(input.files ?? [])].filter(({ name }) => !input.webkitdirectory || !isHidden(name));
    // So that the same files can be picked again.
    input.value = '';
    if (files.length > 0) open(files.map(named));
  };
}

/** Folders are walked, and a file's name is its path below what was dropped. */
export function onFilesDropped(open: (files: NamedFile[]) => unknown): void {
  const { classList } = document.body;
  document.ondragover = (event) => {
    event.preventDefault();
    classList.add('dropping');
  };
  document.ondragleave = () => classList.remove('dropping');
  document.ondrop = reporting(async (event) => {
    event.preventDefault();
    classList.remove('dropping');
    const lists = [...(event.dataTransfer?.items ?? [])].flatMap((item) => {
      const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
      if (entry?.isDirectory) return [filesIn(entry)];
      return file ? [Promise.resolve([named(file)])] : [];
    });
    if (lists.length === 0) return;
    const files = (await Promise.all(lists)).flat();
    if (files.length === 0) throw new Error('The folder is empty.');
    await open(files);
  });
}
