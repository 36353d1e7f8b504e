import { invalidArgument } from '../base/errors.js';
import { HEAD_BYTES, headOf } from './detect.js';
import { isGzip } from './inflate.js';
import { rawBytes, toBytes, type FileContent } from './input.js';
import { baseName, normalPath } from './paths.js';
import { checkNamedFile, type Load, type NamedFile } from './source.js';

/** The content for `openModel`, and its options `name`, `data` and `load`. */
export interface ChosenFiles extends NamedFile {
  data: NamedFile[];
  load: Load;
  /** The names of the files that could have been opened instead, and of data that is for another format. */
  unused: string[];
}

/** A file that lists others comes before them. */
const ROLES = [
  'collection',
  'list',
  'gmsh',
  'mfem',
  'gmsh with data',
  'model',
  'gmsh data',
  'mfem data',
  'other',
] as const;
type Role = (typeof ROLES)[number];

const BY_NAME: [Role, RegExp][] = [
  // Hidden files, such as the "._" twins that macOS leaves.
  ['other', /(^|[/\\])\.[^/\\]*$/],
  ['collection', /\.pvd(\.gz)?$/i],
  ['list', /\.pvt[up](\.gz)?$/i],
  ['model', /\.(vt[upk]|obj|bv|bpt|json)(\.gz)?$/i],
];

/** The roles of the files that go beside a mesh. */
const DATA_OF: Partial<Record<Role, Role[]>> = {
  gmsh: ['gmsh data', 'gmsh with data'],
  'gmsh with data': ['gmsh data'],
  mfem: ['mfem data'],
};

/** Whether a line starts with the word. Binary data holds a dollar sign only now and then, so this is quick. */
function hasSection(bytes: Uint8Array, words: RegExp): boolean {
  for (let at = bytes.indexOf(36); at >= 0; at = bytes.indexOf(36, at + 1)) {
    if (bytes[at - 1] <= 32 && words.test(String.fromCharCode(...bytes.subarray(at + 1, at + 20)))) return true;
  }
  return false;
}

/** Gmsh and MFEM give meshes and data the same extensions, or none, so their content tells. */
async function roleByContent({ name, content }: NamedFile): Promise<Role> {
  const start = await rawBytes(content instanceof Blob ? content.slice(0, HEAD_BYTES) : content);
  const whole = isGzip(start) ? await toBytes(content, name) : undefined;
  const head = headOf(whole ?? start).replaceAll('\0', '');
  if (/^\W*MFEM .*mesh v/m.test(head)) return 'mfem';
  if (/^\W*(MFEM )?FiniteElementSpace\b/m.test(head)) return 'mfem data';
  if (!/^\W*\$MeshFormat/m.test(head)) return 'other';
  const bytes = whole ?? (await toBytes(content, name));
  if (!hasSection(bytes, /^(Node|Element|ElementNode)Data\s/)) return 'gmsh';
  return hasSection(bytes, /^Elements\s/) ? 'gmsh with data' : 'gmsh data';
}

/** Finds a file by its path. One that came without its folder answers to the first path that ends in its name. */
function loaderOf(files: readonly NamedFile[]): Load {
  const byPath = new Map(files.map(({ name, content }) => [normalPath(name), content]));
  const claims = new Map<string, string>();
  return (path): FileContent | undefined => {
    const key = byPath.has(path) ? path : baseName(path);
    if (!claims.has(key)) claims.set(key, path);
    return claims.get(key) === path ? byPath.get(key) : undefined;
  };
}

/**
 * Picks the file to open among several, such as a user has dropped, and finds its data and its pieces among the others.
 * A name is a path where the files come from a folder.
 */
export async function chooseFiles(files: readonly NamedFile[]): Promise<ChosenFiles> {
  if (!Array.isArray(files) || files.length === 0) throw invalidArgument('files', 'at least one file', files);
  files.forEach((file: NamedFile, i) => checkNamedFile(`files[${i}]`, file));
  const named = files.map(({ name }) => BY_NAME.find(([, pattern]) => pattern.test(name))?.[0]);
  const isSet = named.includes('collection') || named.includes('list');
  const found: { file: NamedFile; role: Role }[] = [];
  for (const [i, file] of files.entries()) {
    found.push({ file, role: named[i] ?? (isSet || files.length === 1 ? 'other' : await roleByContent(file)) });
  }
  const byName = new Intl.Collator('en', { numeric: true });
  found.sort((a, b) => ROLES.indexOf(a.role) - ROLES.indexOf(b.role) || byName.compare(a.file.name, b.file.name));
  const [{ file, role }, ...others] = found;
  const isData = (other: Role): boolean => DATA_OF[role]?.includes(other) ?? false;
  const isUnused = (other: Role): boolean => (isSet ? other === role : other !== 'other' && !isData(other));
  return {
    name: file.name,
    content: file.content,
    data: others.filter((other) => isData(other.role)).map((other) => other.file),
    load: loaderOf(files),
    unused: others.filter((other) => isUnused(other.role)).map((other) => other.file.name),
  };
}
