import { checkObject, checkPositive } from '../base/checks.js';
import { invalidArgument } from '../base/errors.js';
import type { Patches } from '../math/patches.js';
import type { Model } from './model.js';
import { numberBlocks, runsOf } from './topology/blocks.js';

/** One field over the blocks that a job uses. */
export interface FieldParts {
  name: string;
  components: number;
  /** For each of those blocks, the numbers of its patches in the model, and the field there unless it lacks it. */
  parts: { first: number; end: number; patches?: Patches }[];
}

type PatchList = { patchIds: Uint32Array };

const listOf = (names: readonly string[]): string =>
  names.map((name) => JSON.stringify(name)).join(', ') || 'it has none';

function componentsOf(name: string, parts: readonly (Patches | undefined)[]): number {
  const widths = [...new Set(parts.flatMap((patches) => patches?.components ?? []))];
  if (widths.length === 1) return widths[0];
  const expected = 'the same number of components in every block';
  throw invalidArgument(`field ${JSON.stringify(name)}`, expected, widths.join(' and '));
}

/** The fields named, or all that the cells' blocks have. A message blames `option` for a name. */
export function chooseFields(
  model: Model,
  cells: PatchList | readonly PatchList[],
  names?: readonly string[],
  option = 'fields',
): FieldParts[] {
  const used = new Set([cells].flat().flatMap((list) => runsOf(model, list).map(({ first }) => first)));
  const runs = numberBlocks(model).filter(({ first, end }) => end > first && used.has(first));
  const known = [...new Set(runs.flatMap(({ block }) => Object.keys(block.fields)))];
  if (names !== undefined && !Array.isArray(names)) throw invalidArgument('fields', 'an array of names', names);
  return [...new Set<string>(names ?? known)].map((name) => {
    if (!known.includes(name)) {
      throw invalidArgument(option, `names of the model's fields (${listOf(known)})`, name);
    }
    const parts = runs.map(({ block: { fields }, first, end }) => ({
      first,
      end,
      patches: Object.hasOwn(fields, name) ? fields[name] : undefined,
    }));
    return {
      name,
      components: componentsOf(
        name,
        parts.map(({ patches }) => patches),
      ),
      parts,
    };
  });
}

/** The field of this name in each of a model's blocks; undefined in those that lack it. */
export function findField({ blocks }: Model, name: string): { components: number; byBlock: (Patches | undefined)[] } {
  const known = [...new Set(blocks.flatMap(({ fields }) => Object.keys(fields)))];
  if (!known.includes(name)) throw invalidArgument('field', `one of the model's fields (${listOf(known)})`, name);
  const byBlock = blocks.map(({ fields }) => (Object.hasOwn(fields, name) ? fields[name] : undefined));
  return { components: componentsOf(name, byBlock), byBlock };
}

/** A checked copy of the option `fieldTolerance`, or undefined where it names no field. */
export function checkFieldTolerance(given?: Readonly<Record<string, number>>): Record<string, number> | undefined {
  if (given === undefined) return undefined;
  checkObject('fieldTolerance', given);
  if (Symbol.iterator in given) throw invalidArgument('fieldTolerance', 'a plain object of numbers by name', given);
  const entries = Object.entries(given);
  for (const [name, value] of entries) checkPositive(`fieldTolerance[${JSON.stringify(name)}]`, value);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** A record by field name. Any text is a safe key, "__proto__" too. */
export function byName<Value>(fields: readonly FieldParts[], values: readonly Value[]): Record<string, Value> {
  return Object.fromEntries(fields.map(({ name }, i) => [name, values[i]]));
}
