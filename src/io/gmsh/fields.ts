import { allocate } from '../../base/memory.js';
import { constantBasis, nounOf, type Basis } from '../cells/basis.js';
import type { CellSet } from '../cells/cell-table.js';
import { cellField, cellNodeField, pointField, type Field } from '../cells/fields.js';
import { invalidFile, quote } from '../file-error.js';
import { counted, type Reading } from '../reading.js';
import type { DataSection } from './data.js';
import { completeBasis, MAX_ORDER } from './element-types.js';
import type { Scheme } from './schemes.js';
import type { TagIndex } from './tag-index.js';

export interface FieldContext {
  reading: Reading;
  nodes: TagIndex;
  elements: TagIndex;
  schemes: ReadonlyMap<string, Scheme>;
}

/** Sections that agree wherever they overlap, as the partitions of a field do. */
class Layer {
  readonly sections: DataSection[] = [];
  /** For each node or element, its section (or -1) and its record there. */
  readonly sectionOf: Int32Array;
  readonly recordOf: Uint32Array;

  constructor(readonly index: TagIndex) {
    this.sectionOf = new Int32Array(index.length).fill(-1);
    this.recordOf = new Uint32Array(index.length);
  }

  valuesOf(item: number): Float64Array | undefined {
    return this.sectionOf[item] >= 0
      ? recordValues(this.sections[this.sectionOf[item]], this.recordOf[item])
      : undefined;
  }

  /** Whether the item has no values yet, or those of this record. */
  private agrees(item: number, section: DataSection, record: number): boolean {
    const known = this.valuesOf(item);
    if (!known) return true;
    const values = recordValues(section, record);
    return (
      known.length === values.length && known.every((value, i) => value === values[i] || Object.is(value, values[i]))
    );
  }

  accepts(section: DataSection): boolean {
    return section.tags.every((tag, record) => this.agrees(this.index.find(tag), section, record));
  }

  add(section: DataSection, { warnings }: Reading): void {
    const position = this.sections.push(section) - 1;
    const noun = section.kind === 'NodeData' ? 'node' : 'element';
    let [strangers, clashes] = [0, 0];
    section.tags.forEach((tag, record) => {
      const item = this.index.find(tag);
      if (item < 0) return void strangers++;
      if (!this.agrees(item, section, record)) clashes++;
      this.sectionOf[item] = position;
      this.recordOf[item] = record;
    });
    const field = `field ${quote(section.name)}`;
    if (strangers > 0) warnings.add(`${field}: skipped the values of ${counted(strangers, noun)} not in the mesh`);
    if (clashes > 0) warnings.add(`${field}: ${counted(clashes, noun)} had other values before; the last were read`);
  }
}

function recordValues({ values, starts, components }: DataSection, record: number): Float64Array {
  return values.subarray(starts[record] * components, starts[record + 1] * components);
}

/** One entry for each node or element, NaN where it has none. */
function spread({ sections, sectionOf, recordOf }: Layer): Float64Array {
  const { components, name } = sections[0];
  const spreadOut = allocate(`field ${quote(name)}`, Float64Array, sectionOf.length * components).fill(NaN);
  sectionOf.forEach((section, item) => {
    if (section < 0) return;
    const { values } = sections[section];
    for (let c = 0; c < components; c++) spreadOut[item * components + c] = values[recordOf[item] * components + c];
  });
  return spreadOut;
}

/** The scheme decides. Without one, the number of values tells the order of a Lagrange basis. */
function basisFor(section: DataSection, set: CellSet, count: number, context: FieldContext): Basis | undefined {
  const { shape } = set.basis;
  const { schemeName, name } = section;
  const scheme = section.scheme ?? (schemeName ? context.schemes.get(schemeName) : undefined);
  const own = scheme?.get(shape.linear);
  if (own?.nodeCount === count) return own;
  const { warnings } = context.reading;
  if (schemeName && (own || !scheme)) {
    const cause = own ? `does not take ${counted(count, 'value')} on a ${nounOf(shape)}` : 'is not in the file';
    warnings.add(`field ${quote(name)}: its scheme ${quote(schemeName)} ${cause}; the values were read as nodal ones`);
  }
  if (count === set.basis.nodeCount) return set.basis;
  if (count === 1) return constantBasis(shape);
  for (let order = 1; order <= MAX_ORDER; order++) {
    const basis = completeBasis(shape, order);
    if (basis.nodeCount === count) return basis;
  }
  return undefined;
}

function elementNodeField(layer: Layer, context: FieldContext): Field {
  const { sections, sectionOf, recordOf } = layer;
  const { name, components } = sections[0];
  let length = 0;
  const offsets = sections.map(({ values }) => (length += values.length) - values.length);
  const values = sections.length === 1 ? sections[0].values : allocate(`field ${quote(name)}`, Float64Array, length);
  if (sections.length > 1) sections.forEach((section, i) => values.set(section.values, offsets[i]));
  const starts = recordOf.map((record, row) => {
    const at = sectionOf[row];
    return at < 0 ? 0 : offsets[at] / components + sections[at].starts[record];
  });
  const basisOf = (set: CellSet, row: number): Basis | undefined => {
    if (sectionOf[row] < 0) return undefined;
    const section = sections[sectionOf[row]];
    const count = section.starts[recordOf[row] + 1] - section.starts[recordOf[row]];
    const basis = basisFor(section, set, count, context);
    if (basis) return basis;
    const problem = `field ${quote(name)} has ${count} values on a ${nounOf(set.basis.shape)}, and no scheme that takes as many`;
    throw invalidFile(section.file ?? context.reading.name, problem, `element ${layer.index.tagAt(row)}`);
  };
  return cellNodeField(name, components, values, { starts, basisOf });
}

/** Whether the section has one record for each item, in their order. Its values then serve as they are. */
function listsAll({ tags }: DataSection, index: TagIndex): boolean {
  if (tags.length !== index.length) return false;
  for (let record = 0; record < tags.length; record++) if (index.find(tags[record]) !== record) return false;
  return true;
}

/** Sections of one name, kind and step make one field, or several if they contradict each other. */
export function toFields(sections: readonly DataSection[], context: FieldContext): Field[] {
  const { kind, name, components } = sections[0];
  const [index, createField] = kind === 'NodeData' ? [context.nodes, pointField] : [context.elements, cellField];
  if (kind !== 'ElementNodeData' && sections.length === 1 && listsAll(sections[0], index)) {
    return [createField(name, components, sections[0].values)];
  }
  const layers: Layer[] = [];
  for (const section of sections) {
    if (!layers.at(-1)?.accepts(section)) layers.push(new Layer(index));
    layers[layers.length - 1].add(section, context.reading);
  }
  return layers.map((layer) => {
    if (kind === 'ElementNodeData') return elementNodeField(layer, context);
    return createField(name, components, spread(layer));
  });
}
