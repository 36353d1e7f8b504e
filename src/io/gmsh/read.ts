import type { Block } from '../../model/model.js';
import { assembleBlocks } from '../cells/assemble.js';
import { invalidFile, quote } from '../file-error.js';
import { counted, type Reading } from '../reading.js';
import { Scanner } from '../scanner.js';
import { readDataSection, type DataSection } from './data.js';
import { Elements } from './elements.js';
import { toFields } from './fields.js';
import { Groups } from './groups.js';
import { Nodes } from './nodes.js';
import { BinaryNumbers, type Source } from './numbers.js';
import { readScheme, type Scheme } from './schemes.js';
import { skipSection } from './skip-section.js';
import { chooseSteps } from './steps.js';

/** What the sections of a mesh, and of any files of data, hold. */
export class Contents {
  readonly nodes = new Nodes();
  readonly groups = new Groups();
  readonly elements = new Elements(this.nodes.index, this.groups);
  readonly schemes = new Map<string, Scheme>();
  readonly data: DataSection[] = [];
  hasElements = false;
}

function readVersion(scanner: Scanner): Source['version'] {
  const word = scanner.word();
  const version = Number(word.replace(',', '.'));
  if (version >= 2 && version < 3) return 2;
  if (version === 4 || version === 4.1) return version;
  if (!(version > 0)) throw scanner.unexpected('a version number', word);
  throw scanner.error(
    `expected MSH version 2.x, 4.0 or 4.1, got ${word}; Gmsh can save it as one of these`,
    'unsupported',
  );
}

function readFormat(scanner: Scanner): Source {
  const version = readVersion(scanner);
  const fileType = scanner.size('a file type');
  if (fileType > 1) throw scanner.unexpected('a file type of 0 (text) or 1 (binary)', String(fileType));
  const dataSize = scanner.size('a data size');
  scanner.binary = fileType === 1;
  if (!scanner.binary) return { scanner, numbers: scanner, version };
  if (dataSize !== 8 && !(dataSize === 4 && version === 4.1))
    throw scanner.unexpected('a data size of 8', String(dataSize));
  scanner.skipLine();
  const numbers = new BinaryNumbers(scanner, scanner.bytes[scanner.at] === 1, dataSize);
  const one = numbers.integer('the number 1');
  if (one !== 1) throw scanner.unexpected('the number 1, which tells the byte order', String(one));
  return { scanner, numbers, version };
}

async function readSection(source: Source, section: string, contents: Contents): Promise<void> {
  const { scanner } = source;
  switch (section) {
    case 'PhysicalNames':
      return contents.groups.readNames(scanner);
    case 'Entities':
    case 'PartitionedEntities':
      if (source.version === 2) break;
      return contents.groups.readEntities(source, section !== 'Entities');
    case 'Nodes':
    case 'ParametricNodes':
      return contents.nodes.readSection(source, section !== 'Nodes');
    case 'Elements':
      contents.hasElements = true;
      return contents.elements.readSection(source);
    case 'InterpolationScheme':
      return void contents.schemes.set(...readScheme(scanner));
    case 'NodeData':
    case 'ElementData':
    case 'ElementNodeData':
      return void contents.data.push(await readDataSection(source, section, contents.schemes));
  }
  if (!/^(comments?|GhostElements)$/i.test(section))
    scanner.reading.warnings.add(`skipped the section ${quote(`$${section}`)}`);
  skipSection(scanner, section);
}

/** Parses MSH 2.x, 4.0 and 4.1, text or binary. */
export async function parseGmsh(bytes: Uint8Array, reading: Reading): Promise<Contents> {
  const contents = new Contents();
  const scanner = new Scanner(bytes, reading);
  let source: Source | undefined;
  while (scanner.hasMore()) {
    const word = scanner.word();
    const section = word.slice(1);
    if (word[0] !== '$' || section.startsWith('End')) throw scanner.unexpected('a section such as $Nodes', word);
    if (section === 'MeshFormat') source = readFormat(scanner);
    else if (source) await readSection(source, section, contents);
    else if (/^comments?$/i.test(section)) skipSection(scanner, section);
    else if (section === 'NOD') throw scanner.error('this is MSH version 1; Gmsh can save it as 4.1', 'unsupported');
    else throw scanner.unexpected('$MeshFormat', word);
    scanner.expect(`$End${section}`);
  }
  return contents;
}

function checkElements({ hasElements, elements, data, nodes }: Contents, { name, warnings }: Reading): void {
  if (!hasElements) {
    const onlyData = data.length > 0 && nodes.points.length === 0;
    const cause = onlyData ? 'this file holds only data; open its mesh, and give this as data' : 'the file may be cut';
    throw invalidFile(name, `there is no $Elements section: ${cause}`);
  }
  const { sharedTag, repeats } = elements;
  if (sharedTag !== undefined) {
    const problem = `different elements share a tag, the first being ${sharedTag}`;
    if (data.some(({ kind }) => kind !== 'NodeData')) throw invalidFile(name, `${problem}, so their data is ambiguous`);
    warnings.add(`${problem}, so cell ids repeat`);
  }
  if (repeats > 0) warnings.add(`joined ${counted(repeats, 'element')} with the same one in another physical group`);
}

export function blocksOfGmsh(contents: Contents, reading: Reading): Promise<Block[]> {
  checkElements(contents, reading);
  const { nodes, elements, groups, schemes, data } = contents;
  const context = { reading, nodes: nodes.index, elements: elements.index, schemes };
  const groupNames = groups.namesByLabel();
  return assembleBlocks(
    {
      points: nodes.points.view(),
      pointsChecked: true,
      cells: elements.cells,
      fields: chooseSteps(data, reading).flatMap((sections) => toFields(sections, context)),
      pointIds: nodes.index.numbering,
      cellIds: elements.index.numbering,
      groupsOf: groupNames.some((names) => names.length > 0)
        ? (row) => groupNames[elements.labels.data[row]]
        : undefined,
    },
    reading,
  );
}
