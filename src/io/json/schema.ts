import { checkInteger, checkObject, countItems } from '../../base/checks.js';
import { invalidArgument } from '../../base/errors.js';
import type { Block } from '../../model/model.js';

/** The latest version, which adds `shape` and `degrees`. Every earlier one must stay readable. */
export const JSON_VERSION = 2;

function checkIds(name: string, ids: ArrayLike<number>, limit: number): void {
  const count = countItems(name, ids, 1, 'a number');
  for (let i = 0; i < count; i++) {
    if (!(Number.isInteger(ids[i]) && ids[i] >= 0 && ids[i] <= limit)) checkInteger(`${name}[${i}]`, ids[i], 0, limit);
  }
}

/** What a file asks of a block beyond what the jobs ask: whole ids, and groups of cells that exist. */
export function checkLabels(name: string, { geometry, cellIds, vertexIds = [], groups = {} }: Block): void {
  checkIds(`${name}.cellIds`, cellIds, Number.MAX_SAFE_INTEGER);
  checkIds(`${name}.vertexIds`, vertexIds, Number.MAX_SAFE_INTEGER);
  checkObject(`${name}.groups`, groups);
  for (const [key, cells] of Object.entries(groups)) {
    checkIds(`${name}.groups[${JSON.stringify(key)}]`, cells, geometry.count - 1);
  }
}

export function checkWarnings(name: string, warnings: unknown): asserts warnings is string[] {
  if (!Array.isArray(warnings) || warnings.some((warning) => typeof warning !== 'string')) {
    throw invalidArgument(name, 'a list of strings', warnings);
  }
}
