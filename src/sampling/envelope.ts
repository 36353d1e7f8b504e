import { placeInSimplex } from '../math/algebra/regions.js';
import { Density } from '../math/algebra/density.js';
import type { Lattice } from '../math/algebra/lattice.js';
import { forEachSubsimplex } from '../math/algebra/subsimplices.js';
import { BernsteinError } from '../base/errors.js';
import { gridPoints } from '../math/multi-index.js';
import type { Patches } from '../math/patches.js';
import type { Checkpoint } from '../base/progress.js';

/** A part of the domain simplex, shared by all the cells that are cut so far. */
export interface Region {
  /** [vertex][barycentric coordinate]. */
  vertices: Float64Array;
  /** Of the domain's volume. */
  share: number;
  lattice?: Lattice;
  children?: Region[];
}

/** A region of a cell, with a ceiling over the length, area or volume per unit of the parameters there. */
export interface Piece {
  cell: number;
  region: Region;
  ceiling: number;
  /** Of the density inside the region. Its border is left out, where a spike may stand on next to nothing. */
  mean: number;
}

export function wholeRegion(dimension: number): Region {
  return { vertices: gridPoints(dimension, 1), share: 1 };
}

function childrenOf(region: Region, dimension: number): Region[] {
  if (region.children) return region.children;
  const children: Region[] = (region.children = []);
  forEachSubsimplex(dimension, 2, (twice) => {
    const vertices = placeInSimplex(
      region.vertices,
      Float64Array.from(twice, (x) => x / 2),
      dimension + 1,
    );
    children.push({ vertices, share: region.share / 2 ** dimension });
  });
  return children;
}

/** By dimension: the finest lattice on which a density is tried. */
const MOST_LATTICE_LEVEL = [0, 128, 24, 10];
/** Between lattice points a density may rise a little further: this share of its range. */
const HEADROOM = 0.125;
/** Cutting stops at this many cuts, or once it has taken this many multiplications. */
const MOST_CUTS = 2 ** 14;
const MOST_EFFORT = 2 ** 28;
const MOST_ROUNDS = 20;
/** Below this, too many points would run out of attempts, and the sample would be uneven. */
const LEAST_ACCEPTANCE = 0.04;

function checkAcceptance(pieces: Piece[]): Piece[] {
  const total = (key: 'mean' | 'ceiling'): number =>
    pieces.reduce((sum, piece) => sum + piece.region.share * piece[key], 0);
  if (total('mean') >= LEAST_ACCEPTANCE * total('ceiling')) return pieces;
  throw new BernsteinError(
    'limit-exceeded',
    'model: its parametrisation is too uneven to sample uniformly; subdivide it first',
  );
}

/**
 * Covers the cells with pieces under whose ceilings points can be thrown and then accepted in proportion to the density.
 * Pieces that waste the most throws are cut, until about `acceptance` of all are accepted.
 */
export async function findEnvelope(shapes: Patches, acceptance: number, checkpoint: Checkpoint): Promise<Piece[]> {
  const { dimension, degree, count, coefficients, weights } = shapes;
  const level = Math.min(MOST_LATTICE_LEVEL[dimension], (dimension === 1 ? 8 : 2) * degree + (weights ? 4 : 0));
  const lattice = gridPoints(dimension, Math.max(level, dimension + 1));
  const ones = new Float64Array(lattice.length / (dimension + 1)).fill(1);
  const inside = ones.map((_, point) =>
    Number(
      !lattice
        .subarray(point * (dimension + 1))
        .subarray(0, dimension + 1)
        .includes(0),
    ),
  );
  const insideCount = inside.reduce((sum, flag) => sum + flag);
  const density = new Density(shapes);
  const survey = (cell: number, region: Region): Piece => {
    if (density.unevenness <= 1e-7) return { cell, region, ceiling: density.typical, mean: density.typical };
    const densities = density.at(
      (region.lattice ??= { lists: [placeInSimplex(region.vertices, lattice, dimension + 1)] }),
    );
    let [least, most, sum] = [Infinity, 0, 0];
    for (let point = 0; point < ones.length; point++) {
      const size = Math.abs(densities[point]);
      least = Math.min(least, size);
      most = Math.max(most, size);
      sum += size * inside[point];
    }
    return { cell, region, ceiling: most + HEADROOM * (most - least), mean: sum / insideCount };
  };

  const whole = wholeRegion(dimension);
  let pieces: Piece[] = [];
  for (let cell = 0; cell < count; cell++) {
    density.load(cell);
    pieces.push(survey(cell, whole));
    if (cell % 256 === 255) await checkpoint(0);
  }
  const wasteOf = ({ region, ceiling, mean }: Piece): number => region.share * (ceiling - mean);
  const effortOfCut = (ones.length * coefficients.length * (dimension + 1) * 2 ** dimension) / count;
  let cutsLeft = Math.min(MOST_CUTS, MOST_EFFORT / effortOfCut);
  for (let round = 0; round < MOST_ROUNDS && cutsLeft >= 1; round++) {
    const thrown = pieces.reduce((sum, { region, ceiling }) => sum + region.share * ceiling, 0);
    const wastes = Float64Array.from(pieces, wasteOf).sort();
    const wasted = wastes.reduce((sum, waste) => sum + waste, 0);
    if (!(wasted > (1 - acceptance) * thrown)) break;
    const bar = Math.max(wasted / pieces.length / 2, wastes.at(-Math.ceil(cutsLeft / 2)) ?? 0);
    pieces = pieces.flatMap((piece) => {
      if (wasteOf(piece) < bar || cutsLeft-- < 1) return piece;
      density.load(piece.cell);
      return childrenOf(piece.region, dimension).map((child) => survey(piece.cell, child));
    });
    await checkpoint(0);
  }
  return checkAcceptance(pieces);
}
