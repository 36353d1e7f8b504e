import { wrapPatches } from '../math/patches.js';
import { controlBounds, sizeOf } from './origin.js';

/** Relative to the mesh's size: two units in the last place of f32, by which the two sides of a seam often differ. */
const WELD_TOLERANCE = 2 ** -22;

/** For each vertex, the first one that is within the tolerance along every axis. */
export function findRepresentatives(positions: Float64Array, given: number | undefined): Uint32Array {
  const representatives = new Uint32Array(positions.length / 3);
  const bounds = controlBounds([wrapPatches({ dimension: 1, degree: 0, components: 3 }, positions)]);
  if (!bounds) return representatives;
  const size = sizeOf(bounds);
  const tolerance = given ?? WELD_TOLERANCE * size;
  // Cells much wider than the tolerance: most vertices look into one only.
  const width = 16 * Math.max(tolerance, 2 ** -32 * size) || 1;
  const heads = new Int32Array(2 ** Math.ceil(Math.log2(2 * representatives.length))).fill(-1);
  const links = new Int32Array(representatives.length);
  const cell = (vertex: number, axis: number, shift: number): number =>
    Math.floor((positions[3 * vertex + axis] - bounds.min[axis] + shift) / width + 0.5);
  const bucket = (x: number, y: number, z: number): number => {
    const mixed = Math.imul(Math.imul(Math.imul(x, 0x9e3779b1) + y, 0x85ebca6b) + z, 0xc2b2ae35);
    return (mixed ^ (mixed >>> 15)) & (heads.length - 1);
  };
  const gap = (a: number, b: number, axis: number): number =>
    Math.abs(positions[3 * a + axis] - positions[3 * b + axis]);
  for (let vertex = 0; vertex < representatives.length; vertex++) {
    let first = vertex;
    for (let x = cell(vertex, 0, -tolerance); x <= cell(vertex, 0, tolerance); x++) {
      for (let y = cell(vertex, 1, -tolerance); y <= cell(vertex, 1, tolerance); y++) {
        for (let z = cell(vertex, 2, -tolerance); z <= cell(vertex, 2, tolerance); z++) {
          for (let other = heads[bucket(x, y, z)]; other >= 0; other = links[other]) {
            const distance = Math.max(gap(vertex, other, 0), gap(vertex, other, 1), gap(vertex, other, 2));
            if (distance <= tolerance && other < first) first = other;
          }
        }
      }
    }
    representatives[vertex] = first;
    if (first !== vertex) continue;
    const own = bucket(cell(vertex, 0, 0), cell(vertex, 1, 0), cell(vertex, 2, 0));
    links[vertex] = heads[own];
    heads[own] = vertex;
  }
  return representatives;
}
