import { checkMemory } from '../base/memory.js';
import type { Checkpoint } from '../base/progress.js';
import type { Patches } from '../math/patches.js';
import type { Candidates } from './candidates.js';
import { Complex } from './complex.js';
import { diameterOf, slabWidth, thicknessOf } from './flatness.js';
import type { Joints } from './joints.js';
import { PieceStack } from './piece-stack.js';
import { Piece, WHOLE } from './piece.js';

export interface Goal {
  tolerance: number;
  /** For each of the candidates' fields; Infinity where none was given. */
  fieldTolerances: readonly number[];
  /** For a vector: the length sought. */
  radius: number;
  isPlane: boolean;
  /** The side that a level of zero counts to: 1 or -1. */
  tiesGo: number;
}

/** Halves of halves stay exact in the squares of lengths down to this many halvings of each dimension. */
const DEEPEST = 24;
/** The same, for the trial run that estimates a mesh's size. */
const DEEPEST_TRIAL = 3;
/** Of the tolerance and of a simplex's thickness: geometry that bends less is taken as straight from there on. */
const STRAIGHT_SHARE = 1 / 16;
/** The leaves after which a search is long enough to be worth a trial run. */
const MANY_LEAVES = 2 ** 17;
/** Measured, with the work arrays. A leaf gives about one triangle. */
const BYTES_A_LEAF = 200;
const COEFFICIENTS_AT_ONCE = 2 ** 17;

const NO_ZEROS = -1;

/** The search in the cells of one block. */
class Search {
  /** [slot][4] */
  private readonly simplices = new Uint32Array(4 * (3 * DEEPEST + 2));
  private readonly depths = new Uint8Array(3 * DEEPEST + 2);
  private readonly level: PieceStack;
  private readonly geometry: PieceStack;
  private readonly fields: { stack: PieceStack; tolerance: number }[];
  private readonly stacks: PieceStack[];
  private readonly length?: Piece;
  private top = -1;
  private tie = 0;
  private doubt = 0;
  private openFacets = 0;
  private collapsedMasks?: readonly number[];
  private work = 0;
  /** In a trial: the leaves that the full search would give. */
  forecast = 0;

  constructor(
    private readonly candidates: Candidates,
    private readonly block: number,
    private readonly complex: Complex,
    private readonly goal: Goal,
    private readonly isTrial: boolean,
  ) {
    this.level = new PieceStack(candidates.level.parts[block].patches as Patches);
    this.geometry = new PieceStack(candidates.model.blocks[block].geometry);
    this.fields = goal.fieldTolerances.flatMap((tolerance, f) => {
      const { patches } = candidates.fields[f].parts[block];
      return patches && tolerance < Infinity ? { stack: new PieceStack(patches), tolerance } : [];
    });
    this.stacks = [this.level, this.geometry, ...this.fields.map(({ stack }) => stack)];
    const { shape, components, rational } = this.level.pieces[0];
    if (components > 1) this.length = new Piece(shape, 2, rational);
  }

  /** Starts on the simplex with these corners of a cell, whose corner 0 is vertex `firstVertex`. */
  start(cell: number, corners: readonly number[], firstVertex: number, { openFacets, collapses }: Joints): void {
    const patch = cell - this.candidates.level.parts[this.block].first;
    this.tie = -this.goal.tiesGo * this.candidates.ties[cell];
    this.doubt = this.candidates.doubts[cell];
    this.openFacets = openFacets[cell];
    this.collapsedMasks = this.goal.isPlane && this.complex.dimension === 3 ? collapses.get(cell)?.masks : undefined;
    this.level.start(patch, corners);
    this.top = 0;
    if (this.lacksZeros(this.levelPiece())) return void (this.top = -1);
    for (let i = 1; i < this.stacks.length; i++) this.stacks[i].start(patch, corners);
    for (let v = 0; v < corners.length; v++) this.simplices[v] = firstVertex + corners[v];
    this.depths[0] = 0;
  }

  /** Goes on until the simplex is done, or it is time for a pause, and then returns true. */
  run(): boolean {
    const { complex, simplices, depths, stacks, isTrial } = this;
    const { dimension, leaves } = complex;
    const cost = 16 + this.level.pieces[0].net.length + this.geometry.pieces[0].net.length;
    const deepest = dimension * (isTrial ? DEEPEST_TRIAL : DEEPEST);
    while (this.top >= 0) {
      if ((this.work += cost) > COEFFICIENTS_AT_ONCE) {
        this.work = 0;
        return true;
      }
      const { top } = this;
      const excess = this.excess();
      if (excess > 1 && depths[top] < deepest && !(isTrial && excess < Infinity)) {
        const edge = complex.halve(simplices, 4 * top, 4 * top + 4);
        for (let i = 0; i < stacks.length; i++) stacks[i].halve(top, edge >> 2, edge & 3);
        depths[++this.top] = ++depths[top];
        continue;
      }
      this.top--;
      if (excess === NO_ZEROS) continue;
      // The error falls with the square of the size.
      if (isTrial) this.forecast += excess < Infinity ? Math.max(1, excess) ** ((dimension - 1) / 2) : 1;
      else for (let v = 0; v <= dimension; v++) leaves.push(simplices[4 * top + v]);
    }
    return false;
  }

  private levelPiece(): Piece {
    const piece = this.level.pieces[this.top];
    this.length?.encloseLength(piece, this.goal.radius);
    return this.length ?? piece;
  }

  private lacksZeros(level: Piece): boolean {
    level.boundValues(WHOLE);
    return level.low > this.doubt || level.high < -this.doubt;
  }

  /** By the bounds last taken. */
  private changesSign({ low, high }: Piece): boolean {
    return low < this.tie && high > this.tie;
  }

  /** The error of contouring the top simplex as it is, over what is allowed. */
  private excess(): number {
    const { top, goal } = this;
    const { tolerance } = goal;
    const level = this.levelPiece();
    if (this.lacksZeros(level)) return NO_ZEROS;
    if (!this.changesSign(level)) return 0;

    let excess = 0;
    for (const field of this.fields) {
      const piece = field.stack.pieces[top];
      const bend = piece.bend();
      if (bend <= field.tolerance) piece.settled = bend;
      excess = Math.max(excess, bend / field.tolerance);
    }
    const geometry = this.geometry.pieces[top];
    const diameter = diameterOf(geometry);
    // A plane through a collapsed axis is a saddle in the parameters, however small the simplex, but flat in space.
    let width = this.touchesCollapse() ? 0 : slabWidth(level, geometry, WHOLE, diameter, tolerance / 4);
    // The geometry's bend costs most. It is taken at the root, to spot straight cells, and then where it may decide.
    if (width > tolerance && diameter > tolerance / 2 && this.depths[top] > 0 && !this.isTrial) return Infinity;
    const bend = geometry.bend();
    if (diameter + bend <= tolerance / 2) return excess;
    if (geometry.settled < 0 && bend <= STRAIGHT_SHARE * Math.min(tolerance, thicknessOf(geometry, diameter)))
      geometry.settled = bend;

    // Where the set leaves the model at a low angle, its rim needs more than the set does.
    for (let face = 0; this.openFacets && face <= this.complex.dimension; face++) {
      if (width + bend > tolerance) break;
      if (!this.isOpen(face)) continue;
      level.boundValues(face);
      if (this.changesSign(level))
        width = Math.max(width, slabWidth(level, geometry, face, diameter, tolerance - bend));
    }
    return Math.max(excess, (width + bend) / tolerance);
  }

  private touchesCollapse(): boolean {
    if (!this.collapsedMasks) return false;
    const { data: masks } = this.complex.facetMasks;
    const corners = this.simplices.subarray(4 * this.top, 4 * this.top + 4);
    return this.collapsedMasks.some((mask) => corners.some((vertex) => (masks[vertex] & mask) === mask));
  }

  private isOpen(face: number): boolean {
    const { dimension, facetMasks } = this.complex;
    let mask = this.openFacets;
    for (let v = 0; v <= dimension; v++) if (v !== face) mask &= facetMasks.data[this.simplices[4 * this.top + v]];
    return mask !== 0;
  }
}

function checkFits(dimension: number, leaves: number): void {
  const count = Number(leaves.toPrecision(2));
  checkMemory(
    `at this tolerance, a mesh of at least ${count} ${dimension === 3 ? 'triangles' : 'lines'}`,
    BYTES_A_LEAF * leaves,
  );
}

async function search(
  candidates: Candidates,
  joints: Joints,
  goal: Goal,
  checkpoint: Checkpoint,
  isTrial: boolean,
): Promise<Complex> {
  const { dimension } = candidates;
  const { polytopes, inverted } = joints;
  const complex = new Complex(dimension, joints);
  let [forecast, tried] = [0, isTrial];
  const pause = async (fraction: number): Promise<void> => {
    const leaves = complex.leaves.length / (dimension + 1);
    checkFits(dimension, leaves);
    if (!tried && leaves > MANY_LEAVES) {
      tried = true;
      await checkSize(candidates, joints, goal, () => checkpoint(fraction));
    }
    await checkpoint(fraction);
  };
  for (const [block, { first, end }] of candidates.level.parts.entries()) {
    const own = new Search(candidates, block, complex, goal, isTrial);
    for (let cell = first; cell < end; cell++) {
      const firstVertex = complex.cells.length;
      for (const corners of complex.addCell(cell)) {
        if (inverted[cell]) corners.push(...corners.splice(-2).reverse());
        own.start(cell, corners, firstVertex, joints);
        while (own.run()) await pause(cell / polytopes.length);
      }
    }
    forecast += own.forecast;
  }
  checkFits(dimension, forecast);
  return complex;
}

/** Refuses a mesh that a quick trial shows to be too large for memory. */
export async function checkSize(
  candidates: Candidates,
  joints: Joints,
  goal: Goal,
  checkpoint: Checkpoint,
): Promise<void> {
  await search(candidates, joints, goal, checkpoint, true);
}

/** Conforming simplices that hold all the level's zeros, and are each fine enough for one flat polygon. */
export async function refine(
  candidates: Candidates,
  joints: Joints,
  goal: Goal,
  checkpoint: Checkpoint,
): Promise<Complex> {
  const complex = await search(candidates, joints, goal, checkpoint, false);
  await complex.conform(() => checkpoint(1));
  return complex;
}
