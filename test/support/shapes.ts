import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { createPatches } from 'bernstein-gpu';
import { readModel } from 'bernstein-gpu/io';

export { revolve, sphere, torus } from '../../demo/models/revolve.js';

export const fixturePath = (name: string) => fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));
export const fixtureBytes = (name: string) => new Uint8Array(readFileSync(fixturePath(name)));
export const fixture = (name: string) => readModel(fixtureBytes(name), { name });

export const SURVEY = [600000, 5000000, 100];

export function moved(model, shift: number[]) {
  const move = (geometry) =>
    createPatches({ ...geometry, coefficients: geometry.coefficients.map((x, i) => x + shift[i % 3]) });
  return { ...model, blocks: model.blocks.map((block) => ({ ...block, geometry: move(block.geometry) })) };
}

export function modelOf(...parts) {
  let id = 0;
  const blocks = parts.map((part) => {
    const { geometry, fields = {} } = part.geometry ? part : { geometry: part };
    return { geometry, fields, cellIds: Array.from({ length: geometry.count }, () => id++) };
  });
  return { blocks, warnings: [] };
}

/** The field of ball.msh and of the cubes. */
export const temperatureAt = ([x, y, z]) => 20 + x + 2 * y + 3 * z;

export const triples = (values) =>
  Array.from({ length: values.length / 3 }, (_, i) => Array.from(values.slice(3 * i, 3 * i + 3)));

/** The block of a patch that is counted through a model's blocks, and its number there. */
export function findPatch({ blocks }, patchId: number) {
  return blocks.flatMap((block) => Array.from({ length: block.geometry.count }, (_, patch) => ({ block, patch })))[
    patchId
  ];
}
