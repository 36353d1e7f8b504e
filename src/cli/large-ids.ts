import { quote } from '../io/file-error.js';
import type { Patches } from '../math/patches.js';
import { shapeOf } from '../math/shapes/shape.js';
import type { Model } from '../model/model.js';
import type { PointSet } from '../model/outputs.js';
import { warn } from './terminal.js';

type Fields = PointSet['fields'];

/** Whether the values at the cells' corners are whole numbers, of which f32 would change some. */
function holdsLargeIds(field: Patches): boolean {
  const { size, cornerRanks } = shapeOf(field);
  const { count, components, coefficients } = field;
  let large = false;
  for (let cell = 0; cell < count; cell++) {
    for (const rank of cornerRanks) {
      for (let c = 0; c < components; c++) {
        const value = coefficients[(cell * size + rank) * components + c];
        if (!Number.isInteger(value)) return false;
        large ||= Math.fround(value) !== value && Math.abs(value) <= 2 ** 64;
      }
    }
  }
  return large;
}

/** The fields of a model that hold whole numbers too large for f32, in which most jobs give their results. */
export class LargeIds {
  /** By name, each block's field. */
  private readonly fields = new Map<string, (Patches | undefined)[]>();

  constructor(private readonly model: Model) {
    for (const [name, field] of model.blocks.flatMap(({ fields }) => Object.entries(fields))) {
      if (this.fields.has(name) || !holdsLargeIds(field)) continue;
      this.fields.set(
        name,
        model.blocks.map(({ fields }) => (Object.hasOwn(fields, name) ? fields[name] : undefined)),
      );
    }
  }

  get any(): boolean {
    return this.fields.size > 0;
  }

  /** Looks up the exact numbers of cell data where the points' patches are known, and warns of what stays rounded. */
  restore(results: Fields, patchIds?: ArrayLike<number>): Fields {
    const restored = Object.entries(results).map(([name, values]) => {
      const parts = this.fields.get(name);
      if (!parts || values instanceof Float64Array) return [name, values];
      if (patchIds && parts.every((part) => !part?.degree)) return [name, this.lookUp(parts, patchIds, values.length)];
      this.warnOfRounding([name]);
      return [name, values];
    });
    return Object.fromEntries(restored);
  }

  warnOfRounding(names: string[]): void {
    for (const name of names.filter((each) => this.fields.has(each))) {
      warn(`field ${quote(name)} has whole numbers above 16,777,216, which are rounded to 7 digits in this output`);
    }
  }

  private lookUp(parts: (Patches | undefined)[], patchIds: ArrayLike<number>, length: number): Float64Array {
    const values = new Float64Array(length).fill(NaN);
    let first = 0;
    this.model.blocks.forEach(({ geometry: { count } }, block) => {
      const { components = 0, coefficients = [] } = parts[block] ?? {};
      for (let point = 0; point < patchIds.length; point++) {
        const cell = patchIds[point] - first;
        if (cell < 0 || cell >= count) continue;
        for (let c = 0; c < components; c++) values[point * components + c] = coefficients[cell * components + c];
      }
      first += count;
    });
    return values;
  }
}
