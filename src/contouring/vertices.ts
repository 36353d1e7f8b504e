import { allocate } from '../base/memory.js';
import type { Checkpoint } from '../base/progress.js';
import type { Evaluation, Evaluator } from '../evaluator/types.js';
import type { Patches } from '../math/patches.js';
import type { Sites } from '../model/outputs.js';
import type { Candidates } from './candidates.js';
import { lengthAt, type Level } from './level.js';

const AT_ONCE = { cpu: 2 ** 14, gpu: 2 ** 18 };
/** Of the longest tangent: a cell thinner than this at a point, as at an apex, gives no gradient there. */
const THINNEST = { cpu: 2 ** -36, gpu: 2 ** -17 };

/** What a set has at its vertices, before the cells' copies are joined. */
export interface Vertices {
  positions: Float64Array;
  /** Of unit length, or zero where there is no gradient. */
  normals: Float32Array;
  fields: Float32Array[];
}

/** [3][xyz] */
const tangents = new Float64Array(9);
const gradient = new Float64Array(3);

/** Adds `factor` times the cross product of two tangents to three entries of `to`. */
function addCross(a: number, b: number, factor: number, to: Float64Array, first: number): void {
  const t = tangents;
  to[first] += factor * (t[a + 1] * t[b + 2] - t[a + 2] * t[b + 1]);
  to[first + 1] += factor * (t[a + 2] * t[b] - t[a] * t[b + 2]);
  to[first + 2] += factor * (t[a] * t[b + 1] - t[a + 1] * t[b]);
}

/** Leaves the direction of the level's gradient at one item in `gradient`, and returns its length. */
function findGradient(
  geometry: Evaluation,
  level: Evaluation,
  item: number,
  dimension: number,
  thinnest: number,
): number {
  const components = (3 * level.values.length) / geometry.values.length;
  for (let i = 0; i < 9; i++) tangents[i] = i < 3 * dimension ? geometry.derivatives[0][3 * dimension * item + i] : 0;
  const longest = Math.max(lengthAt(tangents, 0, 3), lengthAt(tangents, 3, 3), lengthAt(tangents, 6, 3));
  for (let i = 0; i < 9; i++) tangents[i] /= longest;
  if (dimension === 2) addCross(0, 3, 1, tangents, 6);
  gradient.fill(0);
  addCross(3, 6, 1, gradient, 0);
  const volume = tangents[0] * gradient[0] + tangents[1] * gradient[1] + tangents[2] * gradient[2];
  if (!(Math.abs(volume) > thinnest ** (4 - dimension))) return 0;
  gradient.fill(0);
  for (let v = 0; v < dimension; v++) {
    let rise = 0;
    for (let c = 0; c < components; c++) {
      const part = components > 1 ? level.values[item * components + c] : 1;
      rise += part * level.derivatives[0][(item * dimension + v) * components + c];
    }
    addCross(3 * ((v + 1) % 3), 3 * ((v + 2) % 3), rise / volume, gradient, 0);
  }
  return lengthAt(gradient, 0, 3);
}

/** Positions, gradients and fields, on the evaluator's back end. */
export async function evaluateVertices(
  evaluator: Evaluator,
  candidates: Candidates,
  level: Level,
  sites: Sites,
  checkpoint: Checkpoint,
): Promise<Vertices> {
  const { dimension, model } = candidates;
  const { backend } = evaluator;
  const total = sites.patchIds.length;
  const positions = allocate('the mesh', Float64Array, 3 * total);
  const normals = allocate('the mesh', Float32Array, 3 * total);
  const fields = candidates.fields.map(({ components }) =>
    allocate('the fields', Float32Array, components * total).fill(NaN),
  );
  let done = 0;
  for (const [block, { first, end, patches }] of candidates.level.parts.entries()) {
    const all = sites.patchIds
      .map((_, site) => site)
      .filter((site) => sites.patchIds[site] >= first && sites.patchIds[site] < end);
    for (let start = 0; start < all.length; start += AT_ONCE[backend]) {
      const own = all.subarray(start, start + AT_ONCE[backend]);
      const parameters = new Float64Array(dimension * own.length);
      for (let i = 0; i < own.length; i++) {
        for (let v = 0; v < dimension; v++) parameters[i * dimension + v] = sites.points[4 * own[i] + v + 1];
      }
      const where = { parameters, patchIds: own.map((site) => sites.patchIds[site] - first) };
      const scatter = ({ values }: Evaluation, to: Float32Array | Float64Array): void => {
        const width = values.length / own.length;
        for (let i = 0; i < own.length; i++)
          for (let c = 0; c < width; c++) to[own[i] * width + c] = values[i * width + c];
      };
      const options = { derivatives: level.normal ? 0 : 1 };
      const geometry = await evaluator.evaluate(model.blocks[block].geometry, where, options);
      scatter(geometry, positions);
      const levels = level.normal ? undefined : await evaluator.evaluate(patches as Patches, where, options);
      for (let i = 0; i < own.length; i++) {
        const length = levels ? findGradient(geometry, levels, i, dimension, THINNEST[backend]) : 1;
        const direction = level.normal ?? gradient;
        for (let axis = 0; length > 0 && axis < 3; axis++) normals[3 * own[i] + axis] = direction[axis] / length;
      }
      for (const [f, { parts }] of candidates.fields.entries()) {
        const field = parts[block].patches;
        if (field) scatter(await evaluator.evaluate(field, where), fields[f]);
      }
      await checkpoint((done += own.length) / total);
    }
  }
  return { positions, normals, fields };
}
