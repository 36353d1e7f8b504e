import { cached } from '../../base/cache.js';
import { shapeOf, type Shape } from '../../math/shapes/shape.js';
import { sideCount } from '../topology.js';
import { leastRate, MOST_RATE, RowSearch, type Choice } from './choose-rows.js';
import type { Layer } from './layer.js';
import { frameOf } from './rows.js';

/** A guess at how to cut a cell. No bound rests on it. */
export interface Estimate extends Choice {
  /** [side]: the segments that its own curve needs. */
  sides: number[];
}

/** The share of the tolerance to aim at on a side, whose failure costs the neighbour's work too. */
const SIDE_AIM = 0.95;
/** Second derivatives come from the tangents this far apart. */
const STEP = 1e-6;

/** A cell gets a segment of samples for this many that its mesh may need. */
const SEGMENTS_A_SAMPLE = 5;
const FINEST_LATTICE = 8;

interface Samples {
  count: number;
  /** Those of a lattice, each followed by the points a step along u1 and along u2. */
  points: Float64Array;
  onSides: number[][];
}

function samplesOf(lattice: Shape, kind: number): Samples {
  const all = lattice.domainPoints();
  const stride = lattice.dimension + 1;
  const places = lattice.indices.map((_, i) => [all[stride * i + 1], stride > 2 ? all[stride * i + 2] : 0]);
  const onSides = Array.from({ length: sideCount(kind) }, (_, side) => {
    const [u0, v0, du, dv] = frameOf(kind, side);
    return places.flatMap(([u, v], i) => (Math.abs((u - u0) * dv - (v - v0) * du) < 1e-9 ? [i] : []));
  });
  return {
    count: places.length,
    points: new Float64Array(places.flatMap(([u, v]) => [u, v, u + STEP, v, u, v + STEP])),
    onSides,
  };
}

const latticesOf = cached((linear: Shape, kind: number) =>
  Array.from({ length: FINEST_LATTICE }, (_, i) => samplesOf(linear.withDegrees(i + 1), kind)),
);

/** Guesses from second derivatives at a few points: the geometry's along its normal, and the fields' as they are. */
export class Estimator {
  /** Ever finer, and the one in use. */
  private readonly lattices: Samples[];
  private samples: Samples;
  private readonly frames: number[][];
  /** [sample][uu, uv, vv][xyz] */
  private readonly seconds: Float64Array;
  private readonly search: RowSearch;

  /** The first layer is the geometry. `kind` has the flags of the cells' shape. */
  constructor(
    private readonly layers: readonly Layer[],
    kind: number,
  ) {
    this.lattices = latticesOf(shapeOf(layers[0].patches).linear, kind);
    this.samples = this.lattices[FINEST_LATTICE - 1];
    this.frames = this.samples.onSides.map((_, side) => frameOf(kind, side));
    this.seconds = new Float64Array(9 * this.samples.count);
    this.search = new RowSearch(this.frames, 3 * this.samples.count * layers.length);
  }

  /** For the layers' selected cell. Only the sides of a flat one count for its geometry, and none with a bit in `straight`. */
  estimate(isFlat: boolean, straight: number, isRegular: boolean): Estimate {
    const { layers, frames, search } = this;
    search.clear();
    const rate = layers.reduce(
      (most, layer) => Math.max(most, layer.safeRate() / SEGMENTS_A_SAMPLE, layer.patches.degree / 3),
      1,
    );
    this.samples = this.lattices[Math.ceil(Math.min(rate || Infinity, FINEST_LATTICE)) - 1];
    const sides = frames.map(() => 1);
    for (let i = 0; i < layers.length; i++) {
      const layer = layers[i];
      this.differentiate(layer);
      if (frames.length > 1 && (i > 0 || !isFlat)) {
        search.addRemainder(layer);
        if (i > 0) this.addComponents(layer.scale);
        else this.addNormalParts(layer);
      }
      for (let side = 0; side < frames.length; side++) {
        if (i > 0 || !(straight & (1 << side)))
          sides[side] = Math.max(sides[side], this.rateAlong(side, layer, i === 0));
      }
    }
    const { side, segments, strips, shear, wanted } = search.choose(sides, isRegular);
    return { side, segments, strips, shear, wanted, sides };
  }

  private differentiate(layer: Layer): void {
    const { seconds, samples } = this;
    layer.evaluate(samples.points, 0, 3 * samples.count);
    const { jets } = layer;
    const scale = 1 / STEP;
    for (let to = 0, at = 0; to < 9 * samples.count; to += 9, at += 27) {
      for (let c = 0; c < 6; c++) seconds[to + c] = scale * (jets[at + 12 + c] - jets[at + 3 + c]);
      for (let c = 6; c < 9; c++) seconds[to + c] = scale * (jets[at + 18 + c] - jets[at + c]);
    }
  }

  private addNormalParts({ jets, scale }: Layer): void {
    const { seconds } = this;
    for (let at = 0, t = 3; at < 9 * this.samples.count; at += 9, t += 27) {
      const x = jets[t + 1] * jets[t + 5] - jets[t + 2] * jets[t + 4];
      const y = jets[t + 2] * jets[t + 3] - jets[t] * jets[t + 5];
      const z = jets[t] * jets[t + 4] - jets[t + 1] * jets[t + 3];
      const length = Math.sqrt(x * x + y * y + z * z);
      let size = 0;
      for (let c = t; c < t + 6; c++) size += jets[c] * jets[c];
      if (!(length > 1e-9 * size)) continue;
      const factor = scale / length;
      this.search.addForm(
        factor * (x * seconds[at] + y * seconds[at + 1] + z * seconds[at + 2]),
        factor * (x * seconds[at + 3] + y * seconds[at + 4] + z * seconds[at + 5]),
        factor * (x * seconds[at + 6] + y * seconds[at + 7] + z * seconds[at + 8]),
      );
    }
  }

  /** Each is scaled up as the largest must be to reach the vector's length. */
  private addComponents(scale: number): void {
    const { seconds } = this;
    const sizeAt = (at: number): number => seconds[at] ** 2 + seconds[at + 3] ** 2 + seconds[at + 6] ** 2;
    for (let first = 0; first < 9 * this.samples.count; first += 9) {
      const [x, y, z] = [sizeAt(first), sizeAt(first + 1), sizeAt(first + 2)];
      const factor = scale * Math.sqrt((x + y + z) / Math.max(x, y, z));
      for (let at = first; at < first + 3; at++)
        if (sizeAt(at) > 0)
          this.search.addForm(factor * seconds[at], factor * seconds[at + 3], factor * seconds[at + 6]);
    }
  }

  /** For the geometry, only the part of the second derivative across the side counts. */
  private rateAlong(side: number, layer: Layer, slides: boolean): number {
    const { seconds } = this;
    const { jets, scale } = layer;
    const du = this.frames[side][2];
    const dv = this.frames[side][3];
    let most = 0;
    for (const i of this.samples.onSides[side]) {
      // prettier-ignore
      let bend = 0, speed = 0, along = 0;
      for (let c = 0, at = 9 * i; c < 3; c++, at++) {
        const second = seconds[at] * du * du + 2 * seconds[at + 3] * du * dv + seconds[at + 6] * dv * dv;
        const first = jets[27 * i + 3 + c] * du + jets[27 * i + 6 + c] * dv;
        bend += second * second;
        speed += first * first;
        along += first * second;
      }
      most = Math.max(most, !slides ? bend : speed > 1e-12 * bend ? bend - (along * along) / speed : 0);
    }
    const second = (scale * Math.sqrt(most)) / (8 * SIDE_AIM);
    const third = (scale * layer.remainder(Math.abs(du), Math.abs(dv))) / SIDE_AIM;
    const rate = leastRate(Math.sqrt(second), MOST_RATE, (n) => second + third / n <= n * n);
    return Math.min(rate, MOST_RATE);
  }
}
