import { nextOf, previousOf, type Sheet } from './sheet.js';

/** Added to the error of a triangle that faces against the surface. */
export const FLIPPED = 1e6;

export type Triangles = Pick<Sheet, 'corners' | 'errors'>;

/** Errors are shares of the tolerance, so a triangle fails above 1. */
export interface Judge {
  /** Takes note of new vertices. */
  evaluate(first: number, end: number): void;
  judge(triangles: Triangles, first: number, end: number): void;
  /** Each edge comes as the triangle (a, b, b). */
  judgeEdges(edges: Triangles, end: number): void;
}

const MOST_WAVES = 6;

const trial: Triangles = { corners: new Int32Array(9), errors: new Float64Array(3) };

function setTrial(triangle: number, a: number, b: number, c: number): void {
  trial.corners[3 * triangle] = a;
  trial.corners[3 * triangle + 1] = b;
  trial.corners[3 * triangle + 2] = c;
}

/** Flips the first edge for which that lowers the larger error of its two triangles. Lists those that still fail. */
function flipOne(sheet: Sheet, judge: Judge, triangle: number, failing: number[]): void {
  const { corners, twins, errors } = sheet;
  for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
    if (twins[edge] < 0) continue;
    const a = corners[edge];
    const b = corners[nextOf(edge)];
    const c = corners[previousOf(edge)];
    const d = corners[previousOf(twins[edge])];
    if (!sheet.turnsLeft(d, b, c) || !sheet.turnsLeft(c, a, d)) continue;
    const beyond = Math.floor(twins[edge] / 3);
    const limit = 0.999 * Math.max(errors[triangle], errors[beyond]);
    setTrial(0, d, b, c);
    judge.judge(trial, 0, 1);
    if (!(trial.errors[0] < limit)) continue;
    setTrial(1, c, a, d);
    judge.judge(trial, 1, 2);
    if (!(trial.errors[1] < limit)) continue;
    sheet.flip(edge);
    if ((errors[triangle] = trial.errors[0]) > 1) failing.push(triangle);
    if ((errors[beyond] = trial.errors[1]) > 1) failing.push(beyond);
    return;
  }
}

/** Of a triangle's inner edges, the one with the largest error of its own; -1 if it has none. */
function worstEdge({ corners, twins }: Sheet, judge: Judge, triangle: number): number {
  for (let i = 0, edge = 3 * triangle; i < 3; i++, edge++)
    setTrial(i, corners[edge], corners[nextOf(edge)], corners[nextOf(edge)]);
  judge.judgeEdges(trial, 3);
  let worst = -1;
  for (let i = 0; i < 3; i++)
    if (twins[3 * triangle + i] >= 0 && (worst < 0 || trial.errors[i] > trial.errors[worst])) worst = i;
  return worst < 0 ? -1 : 3 * triangle + worst;
}

/** Halves the triangle's worst edge, and lists the new triangles that fail. False if it has no inner edge. */
function splitOne(sheet: Sheet, judge: Judge, triangle: number, failing: number[]): boolean {
  const edge = worstEdge(sheet, judge, triangle);
  if (edge < 0) return false;
  sheet.reserve(1);
  const { points, corners, errors } = sheet;
  const a = 2 * corners[edge];
  const b = 2 * corners[nextOf(edge)];
  const changed = [triangle, Math.floor(sheet.twins[edge] / 3), sheet.edges / 3, sheet.edges / 3 + 1];
  const vertex = sheet.addVertex((points[a] + points[b]) / 2, (points[a + 1] + points[b + 1]) / 2);
  judge.evaluate(vertex, vertex + 1);
  sheet.split(edge, vertex);
  for (const each of changed) {
    judge.judge(sheet, each, each + 1);
    if (errors[each] > 1) failing.push(each);
  }
  return true;
}

/**
 * Flips edges where that helps, and splits them where it does not. If finer rates would cost less, it gives up and returns
 * the errors that flips alone left, and whether each of those triangles is on a side.
 */
export function mend(sheet: Sheet, judge: Judge, first: number[]): { errors: number[]; atSides: boolean } | undefined {
  const mostVertices = sheet.vertices + 3 + sheet.edges / 24;
  const fails = (triangle: number): boolean => sheet.errors[triangle] > 1;
  const isOnSide = (triangle: number): boolean =>
    Math.min(sheet.twins[3 * triangle], sheet.twins[3 * triangle + 1], sheet.twins[3 * triangle + 2]) < 0;
  let left: ReturnType<typeof mend>;
  for (let wave = 0, failing = first; ; wave++) {
    // The list grows as it is walked.
    for (let i = 0; i < failing.length; i++) if (fails(failing[i])) flipOne(sheet, judge, failing[i], failing);
    failing = failing.filter(fails);
    if (failing.length === 0) return undefined;
    left ??= { errors: failing.map((triangle) => sheet.errors[triangle]), atSides: failing.every(isOnSide) };
    if (wave === MOST_WAVES) return left;
    const next: number[] = [];
    const listed = new Set<number>();
    for (const triangle of failing) {
      if (!fails(triangle) || listed.has(triangle)) continue;
      const before = next.length;
      if (sheet.vertices >= mostVertices || !splitOne(sheet, judge, triangle, next)) return left;
      for (let i = before; i < next.length; i++) listed.add(next[i]);
    }
    failing = next;
  }
}
