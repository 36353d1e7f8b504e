import { writeFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { vec3d } from 'wgpu-matrix';
import type { Rays, TriangleMesh } from 'bernstein-gpu';

export type Colour = readonly number[];

/** Samples a pixel, each way. */
const FINE = 2;
export const [WIDTH, HEIGHT] = [420 * FINE, 320 * FINE];
const TOWARDS_EYE = vec3d.normalize([0.9, -1.6, 0.95]);
const RIGHT = vec3d.normalize(vec3d.cross([0, 0, 1], TOWARDS_EYE));
const UP = vec3d.cross(TOWARDS_EYE, RIGHT);
export const TOWARDS_LIGHT = vec3d.normalize([-0.1, -0.7, 1]);

export const colourOf = (css: string): Colour =>
  css.match(/^#/) ? [1, 3, 5].map((at) => parseInt(css.slice(at, at + 2), 16)) : (css.match(/\d+/g) ?? []).map(Number);

export function lit(colour: Colour, normal: ArrayLike<number>, sun = 1): Colour {
  const unit = vec3d.normalize(Array.from(normal));
  const facing = vec3d.dot(unit, TOWARDS_EYE);
  const light = Math.max(0, Math.sign(facing) * vec3d.dot(unit, TOWARDS_LIGHT));
  return colour.map((part) => part * (0.3 + 0.3 * Math.abs(facing) + 0.5 * sun * light));
}

/** A parallel view of the origin, on white, with a depth for each sample. */
export class Picture {
  private readonly colours = new Uint8ClampedArray(3 * WIDTH * HEIGHT).fill(255);
  private readonly depths = new Float32Array(WIDTH * HEIGHT).fill(-Infinity);

  /** `reach` is half its height, in model units. */
  constructor(private readonly reach: number) {}

  paint(sample: number, colour: Colour, depth = 0): void {
    if (depth < this.depths[sample]) return;
    this.depths[sample] = depth;
    this.colours.set(colour, 3 * sample);
  }

  /** The right and up coordinates of a sample. */
  placeOf(sample: number): number[] {
    const scale = (2 * this.reach) / HEIGHT;
    return [scale * ((sample % WIDTH) - WIDTH / 2), scale * (HEIGHT / 2 - Math.floor(sample / WIDTH))];
  }

  /** One for each sample. */
  rays(): Rays {
    const origins = new Float64Array(3 * WIDTH * HEIGHT).map((_, i) => {
      const [x, y] = this.placeOf(Math.floor(i / 3));
      return x * RIGHT[i % 3] + y * UP[i % 3] + 4 * this.reach * TOWARDS_EYE[i % 3];
    });
    return { origins, directions: origins.map((_, i) => -TOWARDS_EYE[i % 3]) };
  }

  private project({ positions }: TriangleMesh, vertex: number): number[] {
    const [x, y, depth] = [RIGHT, UP, TOWARDS_EYE].map((axis) => vec3d.dot(axis, positions.subarray(3 * vertex)));
    return [WIDTH / 2 + (x * HEIGHT) / (2 * this.reach), HEIGHT / 2 - (y * HEIGHT) / (2 * this.reach), depth];
  }

  drawTriangles(mesh: TriangleMesh, values: Float32Array, colourFor: (value: number) => Colour): void {
    for (let first = 0; first < mesh.indices.length; first += 3) {
      const corners = [...mesh.indices.subarray(first, first + 3)];
      const places = corners.map((vertex) => this.project(mesh, vertex));
      const [xs, ys] = [0, 1].map((axis) => places.map((place) => place[axis]));
      const area = (xs[1] - xs[0]) * (ys[2] - ys[0]) - (xs[2] - xs[0]) * (ys[1] - ys[0]);
      for (let y = Math.ceil(Math.min(...ys)); y <= Math.max(...ys); y++) {
        for (let x = Math.ceil(Math.min(...xs)); x <= Math.max(...xs); x++) {
          const shares = [1, 2, 0].map((a) => {
            const b = (a + 1) % 3;
            return ((xs[a] - x) * (ys[b] - y) - (xs[b] - x) * (ys[a] - y)) / area;
          });
          if (!shares.every((share) => share >= 0)) continue;
          const mean = (at: (corner: number) => number): number =>
            shares.reduce((sum, share, i) => sum + share * at(i), 0);
          const normal = [0, 1, 2].map((axis) => mean((i) => mesh.normals[3 * corners[i] + axis]));
          this.paint(
            y * WIDTH + x,
            lit(colourFor(mean((i) => values[corners[i]])), normal),
            mean((i) => places[i][2]),
          );
        }
      }
    }
  }

  drawLines(mesh: TriangleMesh, lines: Uint32Array, colour: Colour): void {
    for (let first = 0; first < lines.length; first += 2) {
      const [from, to] = [0, 1].map((end) => this.project(mesh, lines[first + end]));
      const steps = Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1]));
      for (let step = 0; step <= steps; step++) {
        const [x, y, depth] = from.map((start, axis) => start + ((to[axis] - start) * step) / steps);
        this.paint(Math.round(y) * WIDTH + Math.round(x), colour, depth + 0.01 * this.reach);
      }
    }
  }

  save(path: string): void {
    const png = new PNG({ width: WIDTH / FINE, height: HEIGHT / FINE });
    png.data.forEach((_, i) => {
      const [x, y] = [(i >> 2) % png.width, Math.floor((i >> 2) / png.width)];
      let sum = 0;
      for (let fine = 0; fine < FINE * FINE; fine++)
        sum += this.colours[3 * ((FINE * y + Math.floor(fine / FINE)) * WIDTH + FINE * x + (fine % FINE)) + (i % 4)];
      png.data[i] = i % 4 === 3 ? 255 : Math.round(sum / (FINE * FINE));
    });
    writeFileSync(path, PNG.sync.write(png, { colorType: 2 }));
  }
}
