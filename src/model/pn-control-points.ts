import { allocate } from '../base/memory.js';
import type { Vector3 } from './origin.js';
import { cornerAfter, edgeFrom, vectorAt, type WeldedMesh } from './pn-mesh.js';
import { addScaled, cross, dot, unit } from './pn-vectors.js';

/** Positions in a cubic triangle: of each corner, of its neighbours towards the next two corners, and of the centre. */
const CORNER = [0, 6, 9];
const TOWARDS = [
  [1, 2],
  [7, 3],
  [5, 8],
];
const CENTRE = 4;
const SIZE = 10;

/** Tangent planes closer than this sine meet in no reliable line. */
const LEAST_CREASE_SINE = 1e-2;

/** The line where they meet is the edge's tangent only within about 60 degrees of the edge. */
const LEAST_CREASE_ALIGNMENT = 0.49;

/**
 * The edge projected into the tangent plane at its start. With two planes it goes onto the line where they meet, so
 * that both sides keep their normal; failing that, halfway between the two projections.
 */
function edgeTangent(edge: Vector3, left: Vector3, right: Vector3): Vector3 {
  const line = cross(left, right);
  const sineSquared = dot(line, line);
  if (sineSquared > LEAST_CREASE_SINE ** 2) {
    const along = dot(edge, line);
    const aligned = along * along >= LEAST_CREASE_ALIGNMENT ** 2 * sineSquared * dot(edge, edge);
    if (aligned) return addScaled([0, 0, 0], along / sineSquared, line);
  }
  return addScaled(addScaled(edge, -dot(edge, left) / 2, left), -dot(edge, right) / 2, right);
}

function store(net: Float64Array, corner: number, rank: number, point: Vector3): void {
  const first = 3 * (Math.floor(corner / 3) * SIZE + rank);
  for (let c = 0; c < 3; c++) net[first + c] = point[c];
}

/** Every triangle on an edge derives its control points from the same numbers, so they agree to the bit. */
function placeBoundaries(mesh: WeldedMesh, normals: Float64Array, net: Float64Array): void {
  const { positions, vertices, fans, fanStarts } = mesh;
  const normalAt = (corner: number): Vector3 => unit(vectorAt(normals, corner));
  // By the far end of each edge from the current vertex: the two corners here whose normals differ most.
  const seenFrom = new Int32Array(fanStarts.length).fill(-1);
  const lefts = new Uint32Array(fanStarts.length);
  const rights = new Uint32Array(fanStarts.length);
  const enter = (vertex: number, corner: number, far: number): void => {
    const left = seenFrom[far] === vertex ? normalAt(lefts[far]) : undefined;
    const normal = normalAt(corner);
    seenFrom[far] = vertex;
    if (!left || dot(left, left) === 0) lefts[far] = rights[far] = corner;
    else if (dot(normal, normal) > 0 && dot(left, normal) < dot(left, normalAt(rights[far]))) rights[far] = corner;
  };
  for (let vertex = 0; vertex + 1 < fanStarts.length; vertex++) {
    const fan = fans.subarray(fanStarts[vertex], fanStarts[vertex + 1]);
    const position = vectorAt(positions, vertex);
    for (const corner of fan) {
      for (let steps = 1; steps <= 2; steps++) enter(vertex, corner, vertices[cornerAfter(corner, steps)]);
    }
    for (const corner of fan) {
      store(net, corner, CORNER[corner % 3], position);
      for (let steps = 1; steps <= 2; steps++) {
        const far = vertices[cornerAfter(corner, steps)];
        const tangent = edgeTangent(edgeFrom(mesh, corner, steps), normalAt(lefts[far]), normalAt(rights[far]));
        store(net, corner, TOWARDS[corner % 3][steps - 1], addScaled(position, 1 / 3, tangent));
      }
    }
  }
}

/** The centre that reproduces quadratics. A triangle with two corners in one place stays a curve, with no fin. */
function placeCentres({ vertices }: WeldedMesh, net: Float64Array): void {
  for (let corner = 0; corner < vertices.length; corner += 3) {
    const doubled = [0, 1, 2].find((v) => vertices[corner + v] === vertices[cornerAfter(corner + v, 1)]);
    for (let first = corner * SIZE, end = first + 3; first < end; first++) {
      let offset = 0;
      for (let rank = 1; rank < SIZE; rank++) {
        if (rank !== CENTRE) offset += (net[first + 3 * rank] - net[first]) * (CORNER.includes(rank) ? -1 / 6 : 1 / 4);
      }
      net[first + 3 * CENTRE] = doubled === undefined ? net[first] + offset : net[first + 3 * TOWARDS[doubled][1]];
    }
  }
}

/** The cubic control points of Vlachos, Peters, Boyd and Mitchell (2001), from a normal at each corner. */
export function pnControlPoints(mesh: WeldedMesh, cornerNormals: Float64Array): Float64Array {
  const net = allocate('the PN triangles', Float64Array, mesh.vertices.length * SIZE);
  placeBoundaries(mesh, cornerNormals, net);
  placeCentres(mesh, net);
  return net;
}
