import { applyAffine, IDENTITY } from '../nets.js';
import type { Plan } from '../plan.js';
import { placeQuery, type Queries } from '../queries.js';
import { SIDE_RAY } from '../rules.js';
import { middleOf } from '../tables.js';
import { cross, dot, Duals, longestSquare } from './geometry.js';
import { Locate } from './locate.js';
import { Nearest } from './nearest.js';
import { Ray } from './ray.js';
import { Query, type Search } from './search.js';

/** In the space's units: how near to a cell a point is in it, beyond what the model's own coordinates leave open. */
const LEAST_MARGIN = 2 ** -40;
/** Of the square of the longest tangent: a smaller cross product is rounding, as at a pole. */
const LEAST_AREA = 2 ** -26;

/** Answers a plan's queries one at a time, in f64. After `find` has returned true, its members tell what it found. */
export class Finder {
  patchId = 0;
  /** u1..u3 in the patch. */
  readonly parameters = new Float64Array(3);
  /** In the model's units, like `position`. They and `normal` are set by `measure`. */
  distance = 0.5;
  readonly position = new Float64Array(3);
  readonly normal = new Float64Array(3);
  private readonly query = new Query();
  private readonly margin: number;
  private readonly quick: Locate[];
  private readonly thorough: Locate[];
  private readonly rays: Ray[];
  private outside?: Search[];
  private readonly duals = new Duals();
  private readonly nudged = new Float64Array(3);
  private headStart = 0.5;

  constructor(private readonly plan: Plan) {
    const { query } = this;
    const margin = (this.margin = LEAST_MARGIN + plan.space.noise);
    [this.quick, this.thorough] = [false, true].map((thorough) =>
      plan.cells.map((cells) => new Locate(cells, query, margin, thorough, plan.plane)),
    );
    const faces = plan.signed || plan.kind === 'castRays' ? plan.outside() : [];
    this.rays = faces.map((leaves) => new Ray(leaves, query, margin + plan.seam));
    if (plan.kind === 'castRays') this.outside = this.rays;
  }

  /** `limit` is in the space's units. */
  find(queries: Queries, number: number, limit = this.plan.limit): boolean {
    const { query, plan, quick, thorough } = this;
    this.headStart = placeQuery(queries, number, plan.space, query.point);
    for (let axis = 0; queries.directions && axis < 3; axis++) {
      query.direction[axis] = queries.directions[3 * number + axis];
    }
    query.distance = limit === Infinity ? limit : limit - this.headStart + 4 * this.margin;
    this.forget();
    for (let i = 0; i < quick.length; i++) quick[i].run();
    for (let i = 0; i < thorough.length; i++) thorough[i].run();
    if (query.owner) return this.place();
    this.outside ??= plan.outside().map((leaves) => new Nearest(leaves, query, this.margin));
    for (let i = 0; i < this.outside.length; i++) this.outside[i].run();
    if (!this.place()) return false;
    for (let i = 0; i < quick.length; i++) {
      const { patchIds } = quick[i].leaves;
      const leaf = this.patchId - patchIds[0];
      if (leaf >= 0 && leaf < patchIds.length) quick[i].extrapolate(leaf, this.parameters);
    }
    return this.place();
  }

  /** Sets the answer's position, normal and distance. */
  measure(): void {
    const { query, plan, normal, position } = this;
    const { centre, unit } = plan.space;
    const owner = query.owner as Search;
    const frame = owner.frameAt(query.leaf, query.u);
    const x = frame[0];
    const y = frame[1];
    const z = frame[2];
    for (let axis = 0; axis < 3; axis++) position[axis] = centre[axis] + (query.point[axis] + frame[axis]) * unit;
    this.distance = Math.max(0, query.distance + this.headStart) * unit;
    let regular = true;
    if (owner.shape.dimension === 2) regular = this.findNormal(owner, frame);
    else
      for (let axis = 0; axis < 3; axis++)
        normal[axis] = query.distance > this.margin ? -frame[axis] / query.distance : 0;
    if (!plan.signed || this.distance === 0) return;
    const inside = regular && query.holds === 0 ? x * normal[0] + y * normal[1] + z * normal[2] > 0 : this.isInside();
    if (inside) this.distance = -this.distance;
  }

  /** Writes the gradients of the patch's u1..u3 in the model's units, or NaN where the cell is singular. */
  findDuals(target: Float64Array, first: number): void {
    const { query, duals } = this;
    const owner = query.owner as Search;
    const sound = duals.invert(owner.frameAt(query.leaf, query.u), owner.shape.dimension);
    const { affines } = owner.leaves;
    const [affine, start] = affines ? [affines, 12 * query.leaf] : [IDENTITY, 0];
    for (let v = 0; v < 3; v++) {
      for (let axis = 0; axis < 3; axis++) {
        let sum = 0;
        for (let own = 0; own < owner.shape.dimension; own++) {
          sum += affine[start + 3 + 3 * own + v] * duals.rows[3 * own + axis];
        }
        target[first + 3 * v + axis] = sound ? sum / this.plan.space.unit : NaN;
      }
    }
  }

  private forget(): void {
    this.query.owner = undefined;
  }

  private place(): boolean {
    const { owner, leaf, u } = this.query;
    if (!owner) return false;
    const { affines, patchIds } = owner.leaves;
    this.patchId = patchIds[leaf];
    applyAffine(affines ?? IDENTITY, affines ? 12 * leaf : 0, u, this.parameters);
    return true;
  }

  /** Where the tangents span no plane, it takes the normal from a little further in, and returns false. */
  private findNormal(owner: Search, frame: Float64Array): boolean {
    const { query, normal, nudged } = this;
    for (let share = LEAST_AREA; ; share *= 16) {
      cross(frame, 4, 8, normal, 0);
      const area = Math.sqrt(dot(normal, 0, normal, 0));
      if (area > LEAST_AREA * longestSquare(frame) || share > 1) {
        for (let axis = 0; axis < 3; axis++) normal[axis] /= area || 1;
        return share === LEAST_AREA;
      }
      const middle = middleOf(owner.shape);
      for (let v = 0; v < 3; v++) nudged[v] = query.u[v] + 4 * share * (middle[v] - query.u[v]);
      frame = owner.frameAt(query.leaf, nudged);
    }
  }

  /** Beside an edge or a corner no one normal tells; the first face that a ray meets does. It spoils the query. */
  private isInside(): boolean {
    const { query, normal } = this;
    query.direction.set(SIDE_RAY);
    query.distance = Infinity;
    this.forget();
    for (const ray of this.rays) ray.run();
    if (!query.owner) return false;
    const kept = normal.slice();
    this.findNormal(query.owner, query.owner.frameAt(query.leaf, query.u));
    const leaves = dot(normal, 0, query.direction, 0) > 0;
    normal.set(kept);
    return leaves;
  }
}
