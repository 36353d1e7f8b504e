import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { boundingBoxes, type Model } from 'bernstein-gpu';
import { readModel } from 'bernstein-gpu/io';

export interface Sample {
  cell: number;
  point: number[];
  position: number[];
  fields: Record<string, number[]>;
}

export interface Expected {
  samples: Sample[];
  measure?: Record<string, number>;
}

export function corpusFiles(folder: string): string[] {
  return readdirSync(join(folder, 'corpus')).filter((name) => !/\.(tsv|json)$/.test(name));
}

export function readExpected(folder: string): Record<string, Expected | undefined> {
  return JSON.parse(readFileSync(join(folder, 'corpus/expected.json'), 'utf8'));
}

export function openModel(folder: string, name: string): Promise<Model> {
  return readModel(readFileSync(join(folder, 'corpus', name)), { name });
}

/** The longest side of the box around the control points. */
export function sizeOf({ blocks }: Model): number {
  const boxes = blocks.map(({ geometry }) => boundingBoxes(geometry));
  const along = (axis: number, key: 'min' | 'max'): number =>
    boxes.flatMap((box) => [...box[key].filter((_, i) => i % 3 === axis)]).reduce((a, b) => Math[key](a, b));
  return Math.max(...[0, 1, 2].map((axis) => along(axis, 'max') - along(axis, 'min')));
}

export type Distance = (x: number, y: number, z: number) => number;

export const fromSphere: Distance = (x, y, z) => Math.hypot(x, y, z) - 1;
export const fromTorus: Distance = (x, y, z) => Math.hypot(Math.hypot(x, y) - 2, z) - 0.5;
