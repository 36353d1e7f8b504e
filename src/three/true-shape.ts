import { Box3, Matrix4, Ray, Sphere, Vector3, type Intersection, type Mesh, type Raycaster } from 'three';
import { copyModel, type Model } from '../model/model.js';
import { controlBounds } from '../model/origin.js';
import { createRayCaster, type RayCaster } from '../probing/ray-caster.js';

/** Answers for a mesh whose triangles three.js cannot see: its bounds, and what a ray hits. */
export class TrueShape {
  private model?: Model;
  private caster?: RayCaster;

  /** `origin` is the model's point at the zero of the mesh's own coordinates. */
  constructor(
    private readonly mesh: Mesh,
    private readonly origin: Vector3,
  ) {
    const { geometry } = mesh;
    geometry.computeBoundingBox = geometry.computeBoundingSphere = () => this.setBounds();
    mesh.raycast = (raycaster, hits) => this.raycast(raycaster, hits);
  }

  /** Undefined while the control points are on the GPU alone. */
  follow(model: Model | undefined): void {
    const wasKnown = Boolean(this.model);
    this.model = model && copyModel({ ...model, blocks: model.blocks.map((block) => ({ ...block, fields: {} })) });
    this.caster = undefined;
    if (wasKnown !== Boolean(model)) this.mesh.frustumCulled = Boolean(model);
    this.setBounds();
  }

  private setBounds(): void {
    const bounds = this.model && controlBounds(this.model.blocks.map(({ geometry }) => geometry));
    const { geometry } = this.mesh;
    const box = (geometry.boundingBox ??= new Box3());
    if (bounds) box.set(new Vector3(...bounds.min).sub(this.origin), new Vector3(...bounds.max).sub(this.origin));
    geometry.boundingSphere = box.getBoundingSphere(new Sphere());
  }

  private raycast({ ray: inWorld, near, far }: Raycaster, hits: Intersection[]): void {
    const { mesh, model, origin } = this;
    const { matrixWorld, geometry } = mesh;
    if (!model || matrixWorld.determinant() === 0) return;
    const toOwn = new Matrix4().copy(matrixWorld).invert();
    const ray = new Ray().copy(inWorld).applyMatrix4(toOwn);
    if (!geometry.boundingSphere || !ray.intersectsSphere(geometry.boundingSphere)) return;
    const stretch =
      inWorld.at(1, new Vector3()).applyMatrix4(toOwn).distanceTo(ray.origin) / inWorld.direction.length();
    this.caster ??= createRayCaster(model);
    const hit = this.caster(ray.origin.add(origin).toArray(), ray.direction.toArray(), near * stretch, far * stretch);
    if (!hit) return;
    const point = new Vector3(...hit.position).sub(origin).applyMatrix4(matrixWorld);
    const normal = new Vector3(...hit.normal);
    if (normal.dot(ray.direction) > 0) normal.negate();
    const { cellId, patchId, point: pointInPatch } = hit;
    const face = { a: 0, b: 0, c: 0, normal: normal.clone(), materialIndex: 0 };
    const found = { distance: point.distanceTo(inWorld.origin), point, normal, face, object: mesh };
    hits.push(Object.assign(found, { cellId, patchId, pointInPatch }));
  }
}
