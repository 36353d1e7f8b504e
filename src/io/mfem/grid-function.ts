import type { BernsteinError } from '../../base/errors.js';
import { allocate } from '../../base/memory.js';
import { NumberList } from '../../base/number-list.js';
import type { NodeFamily } from '../../math/algebra/nodes.js';
import { fileError, quote } from '../file-error.js';
import { counted } from '../reading.js';
import type { Scanner } from '../scanner.js';

/** What the name of a finite element collection says. */
export interface Collection {
  name: string;
  /** 'H1' shares values between cells, and 'L2' does not. */
  kind: 'H1' | 'L2' | 'NURBS';
  nodes: NodeFamily;
  dimension?: number;
  /** Left out by a NURBS collection of several degrees. */
  degree?: number;
}

const FAMILIES = new Map<string, NodeFamily>([
  ['H1', 'gauss-lobatto'],
  ['H1@U', 'uniform'],
  ['H1Pos', 'bernstein'],
  ['L2', 'gauss-legendre'],
  ['L2_T1', 'gauss-lobatto'],
  ['L2_T2', 'bernstein'],
]);

const OLD_NAMES = ['Linear', 'Quadratic', 'Cubic'];

const REFUSED: [RegExp, string][] = [
  [/Trace|^DG_Iface/, 'a space on faces'],
  [/^ND|^NURBS_HCurl/, 'a Nédélec space'],
  [/^RT|^NURBS_HDiv/, 'a Raviart-Thomas space'],
  [/^L2Int/, 'a space of integrals'],
  [/^H1Ser/, 'a serendipity space'],
  [/^(H1@|L2_T)/, 'a space on other nodes'],
];

function readCollection(scanner: Scanner): Collection {
  const name = scanner.word();
  const [, family = '', dimension, degree] = /^(.*)_(\d)D_P(\d+)$/.exec(name) ?? [];
  const nodes = FAMILIES.get(family);
  if (nodes) return { name, kind: name[0] === 'H' ? 'H1' : 'L2', nodes, dimension: +dimension, degree: +degree };
  if (OLD_NAMES.includes(name)) return { name, kind: 'H1', nodes: 'uniform', degree: OLD_NAMES.indexOf(name) + 1 };
  const spline = /^NURBS(\d+)?$/.exec(name);
  if (spline) return { name, kind: 'NURBS', nodes: 'bernstein', degree: spline[1] ? +spline[1] : undefined };
  if (!name) throw scanner.unexpected("a collection's name", name);
  const what = REFUSED.find(([pattern]) => pattern.test(name))?.[1] ?? 'a collection';
  throw scanner.error(`${quote(name)} is ${what} that is not read; project the field onto H1 or L2`, 'unsupported');
}

/** The nodes of a mesh, or a field. The file gives no count, so the numbers are all that are left of it. */
export interface GridFunction {
  /** What messages call its file. */
  file: string;
  collection: Collection;
  components: number;
  /** Whether the order is xxx..yyy.. rather than xyxyxy... */
  byComponent: boolean;
  numbers: Float64Array;
}

/** Refuses a keyword of NURBS files that changes the numbering. */
export function refuseKeyword(scanner: Scanner, keywords: RegExp): void {
  if (!keywords.test(scanner.peek())) return;
  throw scanner.error(
    `the section ${quote(scanner.word())} is not read; save a curved mesh and H1 fields`,
    'unsupported',
  );
}

const LETTER_M = 109;

/** Reads up to the end of the file, or to the word that ends a mesh. */
export async function readGridFunction(scanner: Scanner): Promise<GridFunction> {
  const expectAll = (line: string): void => line.split(' ').forEach((word) => scanner.expect(word));
  if (/^(MFEM|Face)?Quadrature/.test(scanner.peek())) {
    throw scanner.error(`values in a ${scanner.word()} are not read; project them onto L2`, 'unsupported');
  }
  const isLong = scanner.startsWith('MFEM');
  expectAll(isLong ? 'MFEM FiniteElementSpace v1.0' : 'FiniteElementSpace');
  scanner.expect('FiniteElementCollection:');
  const collection = readCollection(scanner);
  scanner.expect('VDim:');
  const components = scanner.size('a number of components');
  if (components === 0) throw scanner.unexpected('at least 1 component', '0');
  scanner.checkRoom(components, 2, 'components');
  scanner.expect('Ordering:');
  const ordering = scanner.size('an ordering');
  if (ordering > 1) throw scanner.unexpected('an ordering of 0 or 1', String(ordering));
  refuseKeyword(scanner, /^(NURBS_|element_orders)/);
  if (isLong) expectAll('End: MFEM FiniteElementSpace v1.0');
  refuseKeyword(scanner, /^NURBS_/);
  const numbers = new NumberList(Float64Array);
  while (scanner.hasMore() && scanner.bytes[scanner.at] !== LETTER_M) {
    if (scanner.isDue) await scanner.pause();
    numbers.push(scanner.real('a value'));
  }
  return { file: scanner.reading.name, collection, components, byComponent: ordering === 0, numbers: numbers.view() };
}

/** The error for a function that is not one on the mesh of this name. */
export function misfit({ file }: GridFunction, mesh: string, problem: string): BernsteinError {
  return fileError(
    'invalid-file',
    file,
    `${file === mesh ? 'the nodes do not fit the elements' : `it does not fit ${mesh}`}: ${problem}`,
  );
}

/** Checks for `count` entries, and returns [entry][component], filled up with zeros to `width`. */
export function entriesOf(given: GridFunction, mesh: string, count: number, width = given.components): Float64Array {
  const { numbers, components, byComponent, collection } = given;
  if (numbers.length !== count * components) {
    const each = `${collection.name} with ${counted(components, 'component')}`;
    throw misfit(given, mesh, `expected ${count * components} numbers for ${each}, got ${numbers.length}`);
  }
  if (width === components && (!byComponent || components === 1)) return numbers;
  const values = allocate('the values', Float64Array, count * width);
  const [entryStride, componentStride] = byComponent ? [1, count] : [components, 1];
  for (let entry = 0; entry < count; entry++) {
    for (let c = 0; c < components; c++) values[entry * width + c] = numbers[entry * entryStride + c * componentStride];
  }
  return values;
}
