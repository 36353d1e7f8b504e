import { Density } from '../math/algebra/density.js';
import type { Lattice } from '../math/algebra/lattice.js';
import { placeIn, placeInSimplex, wholeRegion, type Region } from '../math/algebra/regions.js';
import { forEachSubsimplex } from '../math/algebra/subsimplices.js';
import { gridPoints } from '../math/multi-index.js';
import type { Patches } from '../math/patches.js';
import { shapeOf, simplex, type Shape } from '../math/shapes/shape.js';

/** What is known of the length, area or volume per unit of the parameters, over a region of a cell. */
export interface Estimate {
  ceiling: number;
  /** Inside the region. Its border is left out, where a spike may stand on next to nothing. */
  mean: number;
}

/** By dimension: the finest lattice on which a density is tried. */
const MOST_LATTICE_LEVEL = [0, 128, 24, 10];
/** Between lattice points a density may rise a little further: this share of its range. */
const HEADROOM = 0.125;
/** A cell of this unevenness has one density throughout. */
export const STRAIGHT = 1e-7;

/** Estimates the density of one cell of a batch at a time, from a lattice in each region. */
export class Survey {
  readonly shape: Shape;
  /** The parts of the reference cell that have been needed so far, shared by all cells. The first is the whole. */
  readonly regions: Region[];
  /** In multiplications. */
  readonly effortOfCut: number;

  private readonly density: Density;
  private readonly lists: Float64Array[];
  /** The points in each factor's list. */
  private readonly counts: number[];
  private readonly inside: Uint8Array;
  private readonly insideCount: number;
  private readonly lattices: Lattice[] = [];
  /** [region][factor] */
  private readonly children: number[][][] = [];

  constructor(shapes: Patches) {
    const shape = (this.shape = shapeOf(shapes));
    const { dimension, factors } = shape;
    this.regions = [wholeRegion(shape)];
    this.density = new Density(shapes);
    const levels = factors.map((factor) => {
      const level = (dimension === 1 ? 8 : 2) * factor.degree + (shapes.weights ? 4 : factors.length - 1);
      return Math.max(factor.dimension + 1, Math.min(MOST_LATTICE_LEVEL[dimension], level));
    });
    this.lists = factors.map((factor, f) => gridPoints(factor.dimension, levels[f]));
    this.counts = factors.map((factor, f) => simplex(factor.dimension, levels[f]).size);
    this.inside = Uint8Array.from(shape.withDegrees(levels).indices, (index) => Number(!index.flat().includes(0)));
    this.insideCount = this.inside.reduce((sum, flag) => sum + flag);
    const terms = factors.reduce((sum, { size }) => sum + size, 0);
    this.effortOfCut = this.inside.length * 3 * terms * (dimension + 1) * 2 ** factors[0].dimension;
  }

  load(cell: number): void {
    this.density.load(cell);
  }

  estimate(region: number): Estimate {
    const { density, inside } = this;
    if (density.unevenness <= STRAIGHT) return { ceiling: density.typical, mean: density.typical };
    const densities = this.densitiesIn(region);
    let least = Infinity;
    let most = 0;
    let sum = 0;
    for (let point = 0; point < inside.length; point++) {
      const size = Math.abs(densities[point]);
      if (size < least) least = size;
      if (size > most) most = size;
      sum += size * inside[point];
    }
    return { ceiling: most + HEADROOM * (most - least), mean: sum / this.insideCount };
  }

  /** The regions that come of halving the edges of one factor: that along which the loaded cell's density varies most. */
  cut(region: number): readonly number[] {
    const f = this.counts.length === 1 ? 0 : this.steepestFactor(this.densitiesIn(region));
    const known = (this.children[region] ??= []);
    if (known[f]) return known[f];
    const { vertices, share } = this.regions[region];
    const { dimension } = this.shape.factors[f];
    known[f] = [];
    forEachSubsimplex(dimension, 2, (twice) => {
      const own = placeInSimplex(
        vertices[f],
        Float64Array.from(twice, (x) => x / 2),
        dimension + 1,
      );
      known[f].push(this.regions.push({ vertices: vertices.with(f, own), share: share / 2 ** dimension }) - 1);
    });
    return known[f];
  }

  private densitiesIn(region: number): Float64Array {
    return this.density.at(
      (this.lattices[region] ??= { lists: placeIn(this.shape, this.regions[region], this.lists) }),
    );
  }

  private steepestFactor(densities: Float64Array): number {
    const total = this.inside.length;
    let stride = total;
    const spreads = this.counts.map((count) => {
      stride /= count;
      let sum = 0;
      for (let line = 0; line < total / count; line++) {
        const first = Math.floor(line / stride) * count * stride + (line % stride);
        let [least, most] = [Infinity, 0];
        for (let at = first; at < first + count * stride; at += stride) {
          least = Math.min(least, Math.abs(densities[at]));
          most = Math.max(most, Math.abs(densities[at]));
        }
        sum += most - least;
      }
      return sum * count;
    });
    return spreads.indexOf(Math.max(...spreads));
  }
}
