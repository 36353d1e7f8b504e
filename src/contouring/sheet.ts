import type { Checkpoint } from '../base/progress.js';
import { engineOf } from '../evaluator/engine.js';
import type { Evaluator } from '../evaluator/types.js';
import { toleranceTooFine } from '../gpu/range.js';
import type { Sites } from '../model/outputs.js';
import type { Candidates } from './candidates.js';
import { join, type Joined } from './join.js';
import { findJoints } from './joints.js';
import type { Level } from './level.js';
import { march } from './march.js';
import { checkSize, refine } from './refine.js';
import { EdgeLevels } from './roots.js';
import { evaluateVertices, type Vertices } from './vertices.js';

/** Of the tolerance: what is left for moving the cells' copies of a vertex together. */
const JOIN_SHARE = 1 / 16;

export interface Accuracy {
  tolerance: number;
  /** What rounding to f32 may move a vertex by. */
  rounding: number;
  fieldTolerances: readonly number[];
}

/** The part of a set in the cells of one dimension. `sites` are in the whole model. */
export interface Sheet extends Joined {
  vertices: Vertices;
  sites: Sites;
}

export async function findSheet(
  evaluator: Evaluator,
  candidates: Candidates,
  level: Level,
  { tolerance, rounding, fieldTolerances }: Accuracy,
  locations: boolean,
  checkpoint: Checkpoint,
): Promise<Sheet> {
  const { dimension, model, ties } = candidates;
  const joints = findJoints(model, dimension);
  const reach = JOIN_SHARE * tolerance;
  const budget = Math.max(tolerance / 2, tolerance - reach - rounding);
  const pause = (): Promise<void> => checkpoint(0.7);
  const goal = { tolerance: budget, fieldTolerances, radius: level.radius, isPlane: Boolean(level.normal), tiesGo: 1 };
  if (tolerance < 2 * rounding) {
    await checkSize(candidates, joints, goal, () => checkpoint(0));
    throw toleranceTooFine(tolerance, 2 * rounding);
  }

  const attempt = async (tiesGo: number): Promise<Sheet> => {
    const complex = await refine(candidates, joints, { ...goal, tiesGo }, (fraction) => checkpoint(0.7 * fraction));
    const edges = new EdgeLevels(engineOf(evaluator).cpu.runner, candidates, level, complex, pause);
    const crossings = await march(complex, await edges.findSides(tiesGo), pause);
    // At a field's least value all is above or on the set, which is then seen from the other side.
    const touches = (value: number, vertex: number): boolean => Math.abs(value) <= ties[complex.cells.data[vertex]];
    if (crossings.indices.length === 0 && tiesGo > 0 && edges.levels.some(touches)) return attempt(-1);
    const { patchIds, points } = await edges.findRoots(crossings);
    const report = (fraction: number): Promise<void> => checkpoint(0.7 + 0.3 * fraction);
    const vertices = await evaluateVertices(evaluator, candidates, level, { patchIds, points }, report);
    const keptApart = locations ? patchIds : undefined;
    const joined = join(crossings, vertices, {
      dimension,
      reach: Math.max(reach, rounding),
      rounding: rounding / 4,
      keptApart,
    });
    return { ...joined, vertices, sites: { patchIds: patchIds.map((cell) => candidates.patchIds[cell]), points } };
  };
  return attempt(1);
}
