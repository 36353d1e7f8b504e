import { createPatches, type Block, type Model, type Patches } from 'bernstein-gpu';
import type { Point } from '../common/space.js';
import { interpolateOn, type Mapping } from './solid.js';

const STRAIGHT = {
  curve: { dimension: 1, degree: 1 },
  quad: { shape: 'quad', degrees: [1, 1] },
  tetrahedron: { dimension: 3, degree: 1 },
  hex: { shape: 'hex', degrees: [1, 1, 1] },
  prism: { shape: 'prism', degrees: [1, 1] },
  pyramid: { shape: 'pyramid', degrees: [1, 1, 1] },
} as const;

/** A straight cell, with its corners in coefficient order. */
export interface Cell {
  shape: keyof typeof STRAIGHT;
  corners: Point[];
  group?: string;
}

/** A function of the position in the straight cells, and the degree at which it is interpolated. */
type Formula = [degree: number, mapping: Mapping];

/** The boxes of a grid from 0 to 1, as a function from 0s and 1s to their corners. */
export function boxesOf(counts: number[]): { index: number[]; at: (...offsets: number[]) => Point }[] {
  const indices = counts.reduce<number[][]>(
    (heads, count) => heads.flatMap((head) => Array.from({ length: count }, (_, i) => [...head, i])),
    [[]],
  );
  return indices.map((index) => ({
    index,
    at: (...offsets) =>
      [0, 1, 2].map((axis) => (axis < counts.length ? (index[axis] + offsets[axis]) / counts[axis] : 0)),
  }));
}

export const cornersOf = (at: (...offsets: number[]) => Point, dimension: number): Point[] =>
  boxesOf(Array<number>(dimension).fill(2)).map(({ index }) => at(...index));

/** Bends straight cells, and gives them fields. */
export function curvedModel(cells: Cell[], shape: Formula, fields: Record<string, Formula>): Model {
  const blocks = Object.entries(STRAIGHT).flatMap(([name, layout]): Block[] => {
    const own = cells.filter((cell) => cell.shape === name);
    if (own.length === 0) return [];
    const straight = createPatches({
      ...layout,
      components: 3,
      coefficients: own.flatMap(({ corners }) => corners.flat()),
    });
    const on = (formula: Formula): Patches => interpolateOn(straight, ...formula);
    const groups: Record<string, number[]> = {};
    own.forEach(({ group }, i) => group && (groups[group] ??= []).push(i));
    return [
      {
        geometry: on(shape),
        cellIds: own.map((cell) => cells.indexOf(cell)),
        fields: Object.fromEntries(Object.entries(fields).map(([field, formula]) => [field, on(formula)])),
        groups,
      },
    ];
  });
  return { blocks, warnings: [] };
}
