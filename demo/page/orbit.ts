import { mat4d, vec4d } from 'wgpu-matrix';
import {
  along,
  cross,
  extentAlong,
  flatAxisOf,
  middleOf,
  minus,
  roundTo,
  scaled,
  unit,
  type Bounds,
  type Point,
} from '../common/space.js';

const FIELD_OF_VIEW = Math.PI / 6;
const HOME = { turn: -1.15, tilt: 0.42 };
const QUARTER = Math.PI / 2;

/** A camera that circles a point, in true coordinates. */
export class Orbit {
  private turn = HOME.turn;
  private tilt = HOME.tilt;
  /** From the eye to the target. */
  private range = 1;
  private target: Point = [0, 0, 0];
  /** Of what is looked at. */
  bounds: Bounds = { min: [0, 0, 0], max: [0, 0, 0], radius: 1 };
  /** Otherwise z is up. */
  yUp = false;

  constructor(private readonly canvas: HTMLElement) {}

  /** Shows the model whole, and one that is flat from the front. */
  reset(): void {
    Object.assign(this, HOME);
    const axis = flatAxisOf(this.bounds);
    if (axis >= 0) this.lookFrom([0, 0, 0].with(axis, axis === 1 && !this.yUp ? -1 : 1));
    this.fit();
  }

  /** A solid model fits however it is turned. A flat one, seen from the front, fills the view. */
  fit(): void {
    const { bounds, axes } = this;
    const { clientWidth: width, clientHeight: height } = this.canvas;
    [this.target, this.range] = [middleOf(bounds), this.fittingRange];
    if (!(Math.abs(axes.back[flatAxisOf(bounds)]) > 0.999)) return;
    const [across, down] = [axes.right, axes.up]
      .map((direction) => extentAlong(bounds, direction))
      .map(([a, b]) => b - a);
    const size = Math.max(across / width / 0.9, down / height / 0.76) * Math.min(width, height);
    if (size > 0) this.range = size / 2 / Math.tan(FIELD_OF_VIEW / 2);
  }

  lookFrom(direction: Point): void {
    const [x, y, z] = this.yUp ? [direction[0], -direction[2], direction[1]] : direction;
    [this.turn, this.tilt] = [x || y ? Math.atan2(y, x) : -QUARTER, Math.atan2(z, Math.hypot(x, y))];
  }

  /** Turn, tilt, range and target, rounded to well under a pixel. */
  get pose(): number[] {
    return [
      ...[this.turn, this.tilt].map((angle) => roundTo(angle, 1, 6)),
      ...[this.range, ...this.target].map((length) => roundTo(length, this.range, 6)),
    ];
  }

  set pose([turn, tilt, range, ...target]: number[]) {
    Object.assign(this, { turn, tilt, range, target });
  }

  rotate(right: number, down: number): void {
    this.turn -= 4 * right;
    this.tilt = Math.max(-QUARTER, Math.min(QUARTER, this.tilt + 4 * down));
  }

  /** The shift in space that moves a point at this depth by shares of the view's shorter side. */
  shiftFor(right: number, down: number, depth: number): number[] {
    const size = 2 * depth * Math.tan(FIELD_OF_VIEW / 2);
    return along(scaled(this.axes.right, size * right), this.axes.up, -size * down);
  }

  pan(right: number, down: number): void {
    this.target = minus(this.target, this.shiftFor(right, down, this.range));
  }

  zoom(factor: number): void {
    this.range = Math.max(1e-4 * this.fittingRange, Math.min(50 * this.fittingRange, this.range * factor));
  }

  private get fittingRange(): number {
    return (1.12 * this.bounds.radius) / Math.sin(FIELD_OF_VIEW / 2);
  }

  /** The screen's directions in the model; `back` points at the eye. */
  get axes(): Record<'right' | 'up' | 'back', Point> {
    const toModel = (x: number, y: number, z: number): Point => (this.yUp ? [x, z, -y] : [x, y, z]);
    const [sin, cos] = [Math.sin(this.turn), Math.cos(this.turn)];
    const right = toModel(-sin, cos, 0);
    const back = toModel(cos * Math.cos(this.tilt), sin * Math.cos(this.tilt), Math.sin(this.tilt));
    return { right, up: cross(back, right), back };
  }

  get eye(): number[] {
    return along(this.target, this.axes.back, this.range);
  }

  get view(): Float64Array {
    const { right, up, back } = this.axes;
    const turning = [0, 1, 2].flatMap((axis) => [right[axis], up[axis], back[axis], 0]).concat(0, 0, 0, 1);
    return mat4d.translate(turning, scaled(this.eye, -1));
  }

  /** The field of view spans the shorter side. */
  get viewProjection(): Float64Array {
    const aspect = this.canvas.clientWidth / this.canvas.clientHeight;
    const { radius } = this.bounds;
    const toCentre = Math.hypot(...minus(this.eye, middleOf(this.bounds)));
    const near = Math.max(toCentre - 2 * radius, this.range / 50);
    const height = 2 * Math.atan(Math.tan(FIELD_OF_VIEW / 2) / Math.min(1, aspect));
    return mat4d.multiply(mat4d.perspective(height, aspect, near, toCentre + 3 * radius), this.view);
  }

  /** From a point to its x and y on the canvas, and its depth, which is negative behind the eye. */
  get projector(): (point: Point) => number[] {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const matrix = this.viewProjection;
    return (point) => {
      const [x, y, , depth] = vec4d.transformMat4([...point, 1], matrix);
      return [((1 + x / depth) * width) / 2, ((1 - y / depth) * height) / 2, depth];
    };
  }

  /** The ray through a place on the canvas, and the angle of one pixel. */
  rayAt(x: number, y: number): { origin: Point; direction: Point; pixel: number } {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const side = Math.min(width, height);
    const direction = unit(minus(this.shiftFor((x - width / 2) / side, (y - height / 2) / side, 1), this.axes.back));
    return { origin: this.eye, direction, pixel: FIELD_OF_VIEW / side };
  }
}
