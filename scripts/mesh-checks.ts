import { createPatches, type Patches, type TriangleMesh } from 'bernstein-gpu';

export interface MeshTopology {
  /** Directed edges that are not used exactly once, with their reverse used exactly once. */
  unpaired: number;
  euler: number;
  /** Positive where a closed mesh faces outward. */
  volume: number;
  /** Normals that are not of unit length, and corners whose normal points away from their triangle's. */
  badNormals: number;
}

/** What a mesh is after merging bit-identical positions. It shares no code with the tessellator. */
export function inspectMesh({ positions, normals, indices }: TriangleMesh): MeshTopology {
  const bits = new Uint32Array(positions.buffer, positions.byteOffset, positions.length);
  const numbers = new Map<string, number>();
  const merged = indices.map((vertex) => {
    const key = `${bits[3 * vertex]} ${bits[3 * vertex + 1]} ${bits[3 * vertex + 2]}`;
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    return numbers.get(key) as number;
  });
  const uses = new Map<number, number>();
  let [volume, badNormals] = [0, 0];
  for (let at = 0; at < normals.length; at += 3) {
    badNormals += Number(!(Math.abs(Math.hypot(normals[at], normals[at + 1], normals[at + 2]) - 1) < 1e-5));
  }
  for (let first = 0; first < indices.length; first += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => positions.subarray(3 * indices[first + corner]));
    const cross = (x: number, y: number): number => (b[x] - a[x]) * (c[y] - a[y]) - (b[y] - a[y]) * (c[x] - a[x]);
    const along = (vector: Float32Array): number =>
      vector[0] * cross(1, 2) + vector[1] * cross(2, 0) + vector[2] * cross(0, 1);
    volume += along(a) / 6;
    for (let corner = 0; corner < 3; corner++) {
      const key = merged[first + corner] * numbers.size + merged[first + ((corner + 1) % 3)];
      uses.set(key, (uses.get(key) ?? 0) + 1);
      badNormals += Number(!(along(normals.subarray(3 * indices[first + corner])) > 0));
    }
  }
  let unpaired = 0;
  for (const [key, count] of uses) {
    const reverse = (key % numbers.size) * numbers.size + Math.floor(key / numbers.size);
    unpaired += Number(count !== 1 || reverse === key || uses.get(reverse) !== 1);
  }
  return { unpaired, euler: numbers.size - uses.size / 2 + indices.length / 3, volume, badNormals };
}

const SHARES = [
  [1, 1, 1],
  [1, 1, 0],
  [0, 1, 1],
  [1, 0, 1],
  [2, 1, 1],
  [1, 2, 1],
  [1, 1, 2],
];

/** The largest distance from a shape, over seven points of every triangle. */
export function largestDistance(
  { positions, indices }: TriangleMesh,
  distance: (x: number, y: number, z: number) => number,
): number {
  let largest = 0;
  for (let first = 0; first < indices.length; first += 3) {
    for (const [a, b, c] of SHARES) {
      const along = (axis: number): number =>
        (a * positions[3 * indices[first] + axis] +
          b * positions[3 * indices[first + 1] + axis] +
          c * positions[3 * indices[first + 2] + axis]) /
        (a + b + c);
      largest = Math.max(largest, Math.abs(distance(along(0), along(1), along(2))));
    }
  }
  return largest;
}

/** A cylinder of radius 1 about the z axis, as four rational quads of degrees 2 and 1. */
export function cylinder(length: number): Patches {
  const around = [1, 1, 0, -1, -1, -1, 0, 1];
  const steps = [0, 1, 2, 2, 3, 4, 4, 5, 6, 6, 7, 0];
  return createPatches({
    shape: 'quad',
    degrees: [2, 1],
    components: 3,
    coefficients: steps.flatMap((step) => [0, length].flatMap((z) => [around[step], around[(step + 6) % 8], z])),
    weights: steps.flatMap((step) => new Array(2).fill(step % 2 ? Math.SQRT1_2 : 1)),
  });
}

/** A camera on the z axis that looks down it, with a field of view of 90 degrees. */
export function cameraAbove(height: number, x = 0): { viewProjection: number[]; width: number; height: number } {
  return {
    viewProjection: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1, -1, -x, 0, height - 0.01, height],
    width: 800,
    height: 800,
  };
}
