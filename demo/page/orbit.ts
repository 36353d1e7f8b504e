import { mat4d, vec3d } from 'wgpu-matrix';

const FIELD_OF_VIEW = Math.PI / 6;
const HOME = { turn: -1.15, tilt: 0.42, distance: 1 };

/** How a model is best looked at: with z up, with y up, or from above as it lies in a plane z = constant. */
export type Pose = 'z-up' | 'y-up' | 'flat';

/** A camera that circles a point. Its lengths are the model's, less the model's origin. */
export class Orbit {
  private turn = HOME.turn;
  private tilt = HOME.tilt;
  private distance = HOME.distance;
  private centre = [0, 0, 0];
  private target = [0, 0, 0];
  radius = 1;
  private pose: Pose = 'z-up';

  frame(centre: number[], radius: number, pose: Pose): void {
    Object.assign(this, { centre, radius, pose });
    this.reset();
  }

  reset(): void {
    Object.assign(this, HOME, this.pose === 'flat' && { turn: -Math.PI / 2, tilt: 1.55 }, { target: [...this.centre] });
  }

  rotate(right: number, down: number): void {
    this.turn -= 4 * right;
    this.tilt = Math.max(-1.55, Math.min(1.55, this.tilt + 4 * down));
  }

  /** The shift in space that moves a point at this depth by shares of the view's shorter side. */
  shiftFor(right: number, down: number, depth: number): number[] {
    const [sin, cos, size] = [Math.sin(this.turn), Math.cos(this.turn), 2 * depth * Math.tan(FIELD_OF_VIEW / 2)];
    const up = [-cos * Math.sin(this.tilt), -sin * Math.sin(this.tilt), Math.cos(this.tilt)];
    return this.toModel([-sin, cos, 0].map((x, axis) => size * (right * x - down * up[axis])));
  }

  pan(right: number, down: number): void {
    this.shiftFor(right, down, this.range).forEach((shift, axis) => (this.target[axis] -= shift));
  }

  zoom(factor: number): void {
    this.distance = Math.max(1e-4, Math.min(50, this.distance * factor));
  }

  /** From axes in which z is up. */
  private toModel([x, y, z]: number[]): number[] {
    return this.pose === 'y-up' ? [x, z, -y] : [x, y, z];
  }

  private get range(): number {
    return (1.12 * this.distance * this.radius) / Math.sin(FIELD_OF_VIEW / 2);
  }

  get eye(): number[] {
    const away = [
      Math.cos(this.turn) * Math.cos(this.tilt),
      Math.sin(this.turn) * Math.cos(this.tilt),
      Math.sin(this.tilt),
    ];
    return this.toModel(away).map((x, axis) => this.target[axis] + this.range * x);
  }

  get view(): Float64Array {
    return mat4d.lookAt(this.eye, this.target, this.toModel([0, 0, 1]));
  }

  /** The field of view spans the shorter side. */
  viewProjection(aspect: number): Float64Array {
    const toCentre = vec3d.distance(this.eye, this.centre);
    const near = Math.max(toCentre - 2 * this.radius, this.range / 50);
    const height = 2 * Math.atan(Math.tan(FIELD_OF_VIEW / 2) / Math.min(1, aspect));
    return mat4d.multiply(mat4d.perspective(height, aspect, near, toCentre + 3 * this.radius), this.view);
  }
}
