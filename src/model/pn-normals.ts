import type { Vector3 } from './origin.js';
import { cornerAfter, edgeFrom, vectorAt, type WeldedMesh } from './pn-mesh.js';
import { addScaled, cross, dot, unit } from './pn-vectors.js';

/** Below this sine a corner's normal is rounding noise, and a sum of normals has cancelled. */
const FLAT = 1e-12;

interface Wedge {
  normal: Vector3;
  angle: number;
}

function wedgeAt(mesh: WeldedMesh, corner: number): Wedge {
  const [a, b] = [unit(edgeFrom(mesh, corner, 1)), unit(edgeFrom(mesh, corner, 2))];
  const normal = cross(a, b);
  const sine = Math.sqrt(dot(normal, normal));
  return sine > FLAT ? { normal: unit(normal), angle: Math.atan2(sine, dot(a, b)) } : { normal: [0, 0, 0], angle: 0 };
}

function meanNormal(wedges: readonly Wedge[]): Vector3 {
  const sum = wedges.reduce<Vector3>((total, { normal, angle }) => addScaled(total, angle, normal), [0, 0, 0]);
  return dot(sum, sum) > FLAT * FLAT ? unit(sum) : [0, 0, 0];
}

/**
 * [corner][xyz]: the mean, weighted by angle, of the normals of the triangles at the corner's vertex that lie within
 * `creaseAngle` of its own. It is zero where there is no such mean.
 */
export function computeCornerNormals(mesh: WeldedMesh, creaseAngle: number): Float64Array {
  const { fans, fanStarts } = mesh;
  const normals = new Float64Array(3 * fans.length);
  const leastCosine = Math.cos(creaseAngle) - FLAT;
  for (let vertex = 0; vertex + 1 < fanStarts.length; vertex++) {
    const wedges: Wedge[] = [];
    for (let at = fanStarts[vertex]; at < fanStarts[vertex + 1]; at++) wedges.push(wedgeAt(mesh, fans[at]));
    const smooth = creaseAngle >= Math.PI ? meanNormal(wedges) : undefined;
    wedges.forEach((own, i) => {
      const normal = smooth ?? meanNormal(wedges.filter((other) => dot(own.normal, other.normal) >= leastCosine));
      for (let c = 0; c < 3; c++) normals[3 * fans[fanStarts[vertex] + i] + c] = normal[c];
    });
  }
  return normals;
}

/** Positions in a quadratic triangle: of each corner, and of the middle of the edge from it to the next. */
const CORNER = [0, 3, 5];
const MIDDLE = [1, 4, 2];

/**
 * The quadratic normals of Vlachos, Peters, Boyd and Mitchell, [triangle][coefficient][xyz]. In the middle of an edge
 * is the mean of its ends' normals, mirrored in the plane across the edge, so it depends on that edge alone. A corner
 * without a normal takes its triangle's.
 */
export function quadraticNormals(mesh: WeldedMesh, cornerNormals: Float64Array): Float64Array {
  const net = new Float64Array(2 * cornerNormals.length);
  const normalAt = (corner: number): Vector3 => {
    const given = unit(vectorAt(cornerNormals, corner));
    return dot(given, given) > 0 ? given : wedgeAt(mesh, corner).normal;
  };
  for (let corner = 0; corner < mesh.vertices.length; corner++) {
    const first = 6 * (corner - (corner % 3));
    const edge = unit(edgeFrom(mesh, corner, 1));
    const sum = addScaled(normalAt(corner), 1, normalAt(cornerAfter(corner, 1)));
    net.set(normalAt(corner), first + 3 * CORNER[corner % 3]);
    net.set(unit(addScaled(sum, -2 * dot(edge, sum), edge)), first + 3 * MIDDLE[corner % 3]);
  }
  return net;
}
