import { quote } from '../file-error.js';
import { resolvePath } from '../paths.js';
import type { Reading } from '../reading.js';
import { Scanner } from '../scanner.js';
import { XmlArrays } from './xml-arrays.js';
import { childrenNamed, type XmlElement } from './xml-tree.js';

/** By the type of a file that lists others: the element that names one, and the attribute with its path. */
const LISTINGS = new Map([
  ['Collection', { tag: 'DataSet', key: 'file' }],
  ['PUnstructuredGrid', { tag: 'Piece', key: 'Source' }],
  ['PPolyData', { tag: 'Piece', key: 'Source' }],
]);

/** What a .pvd, .pvtu or .pvtp holds. */
export interface Listing {
  /** They rise. Empty if the file gives none; then it has one step. */
  times: number[];
  /** Resolved paths, by their time. */
  parts: Map<number | undefined, string[]>;
  /** By time, the most files that claim to be one part, as when FEniCSx writes each field by itself. */
  copies: Map<number | undefined, number>;
}

/** Entries without a time are parts of every step. */
export function partsOf({ times, parts }: Listing, step: number): string[] {
  return [...new Set([times[step], undefined])].flatMap((time) => parts.get(time) ?? []);
}

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/;

/** Fortran writes its exponent with a D, and printf in some locales a decimal comma. */
function timeOf(file: XmlArrays, entry: XmlElement): number | undefined {
  const text = entry.attributes.timestep?.trim();
  if (!text) return undefined;
  const plain = text.toLowerCase().replace('d', 'e').replace(',', '.');
  if (!DECIMAL.test(plain) || !Number.isFinite(Number(plain))) {
    throw file.error(entry, `expected timestep to be a finite number, got ${quote(text)}`);
  }
  if (text.includes(',')) file.scanner.reading.warnings.add('commas in numbers were read as decimal marks');
  return Number(plain) + 0;
}

/** Undefined if the file at `path` holds a grid of its own. */
export function readListing(bytes: Uint8Array, root: XmlElement, path: string, reading: Reading): Listing | undefined {
  const type = root.attributes.type ?? '';
  const form = LISTINGS.get(type);
  if (!form) return undefined;
  const file = new XmlArrays(new Scanner(bytes, reading), root);
  const lists = childrenNamed(root, type);
  if (lists.length !== 1) throw file.error(root, `expected one <${type}>, got ${lists.length}`);
  const entries = childrenNamed(lists[0], form.tag);
  if (entries.length === 0) throw file.error(lists[0], `expected at least one <${form.tag}>, got none`);
  const odd = lists[0].children.find(({ name, attributes }) => name !== form.tag && form.key in attributes);
  if (odd) throw file.error(odd, `expected <${form.tag}>, as it names a file`);
  const byTime = new Map<number | undefined, string[]>();
  const [claims, copies] = [new Map<string, Set<string>>(), new Map<number | undefined, number>()];
  for (const entry of entries) {
    const named = entry.attributes[form.key]?.trim() ?? '';
    if (!/^\P{Cc}{1,4096}$/u.test(named))
      throw file.error(entry, `expected a path as ${form.key}, got ${quote(named)}`);
    const time = timeOf(file, entry);
    if (!byTime.has(time)) byTime.set(time, []);
    byTime.get(time)?.push(resolvePath(path, named));
    const { part, group, name } = entry.attributes;
    const claim = JSON.stringify([time, part, group, name]);
    const rivals = (claims.get(claim) ?? new Set<string>()).add(named);
    if (part) claims.set(claim, rivals);
    copies.set(time, Math.max(copies.get(time) ?? 1, rivals.size));
  }
  const times = [...byTime.keys()].filter((time) => time !== undefined).sort((a, b) => a - b);
  return { times, parts: byTime, copies };
}
