import { checkObject } from '../../base/checks.js';
import { invalidArgument } from '../../base/errors.js';
import { concatenate } from './bytes.js';
import { formatDouble } from './numbers.js';
import { escapeXml, toXmlText } from './xml.js';

/** One step of a series. */
export interface CollectionEntry {
  time: number;
  /** The path of its .vtu file, relative to the collection. */
  file: string;
}

/** The bytes of a .pvd file, which ParaView and `openModel` open as a time series. */
export function writeCollection(steps: readonly CollectionEntry[]): Uint8Array<ArrayBuffer> {
  if (!Array.isArray(steps)) throw invalidArgument('steps', 'an array', steps);
  const lines = steps.map((step, i) => {
    checkObject(`steps[${i}]`, step);
    const { time, file } = step as CollectionEntry;
    if (!Number.isFinite(time)) throw invalidArgument(`steps[${i}].time`, 'a finite number', time);
    if (typeof file !== 'string' || file === '' || toXmlText(file) !== file) {
      throw invalidArgument(`steps[${i}].file`, 'a path that XML can hold', file);
    }
    return `    <DataSet timestep="${formatDouble(time)}" part="0" file="${escapeXml(file)}"/>\n`;
  });
  return concatenate([
    '<?xml version="1.0" encoding="UTF-8"?>\n<VTKFile type="Collection" version="0.1">\n  <Collection>\n',
    ...lines,
    '  </Collection>\n</VTKFile>\n',
  ]);
}
