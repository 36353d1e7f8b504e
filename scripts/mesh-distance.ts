import type { Evaluation, Evaluator, Model, Patches, Tessellation } from 'bernstein-gpu';

/* Measures distances by sampling. It shares no code with the tessellator, and evaluates through the public interface. */

type Vector = number[];

const minus = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const along = (a: Vector, b: Vector, t: number): Vector => [a[0] + t * b[0], a[1] + t * b[1], a[2] + t * b[2]];
const vectorAt = (values: ArrayLike<number>, i: number): Vector => [
  values[3 * i],
  values[3 * i + 1],
  values[3 * i + 2],
];

/** The s and t for which s u + t v is nearest to w; not finite if u and v span no plane. */
function solve(u: Vector, v: Vector, w: Vector): number[] {
  const [uu, uv, vv, uw, vw] = [dot(u, u), dot(u, v), dot(v, v), dot(u, w), dot(v, w)];
  const determinant = uu * vv - uv * uv > 1e-13 * uu * vv ? uu * vv - uv * uv : 0;
  return [(uw * vv - vw * uv) / determinant, (vw * uu - uw * uv) / determinant];
}

function toSegment(point: Vector, a: Vector, b: Vector): number {
  const [way, offset] = [minus(b, a), minus(point, a)];
  const rest = along(offset, way, -Math.max(0, Math.min(1, dot(offset, way) / dot(way, way) || 0)));
  return Math.sqrt(dot(rest, rest));
}

function toTriangle(point: Vector, [a, b, c]: Vector[]): number {
  const [u, v, w] = [minus(b, a), minus(c, a), minus(point, a)];
  const [s, t] = solve(u, v, w);
  if (!(s >= 0 && t >= 0 && s + t <= 1))
    return Math.min(toSegment(point, a, b), toSegment(point, b, c), toSegment(point, c, a));
  const rest = along(along(w, u, -s), v, -t);
  return Math.sqrt(dot(rest, rest));
}

/** To the nearest of all the triangles and lines. */
export function distanceToMesh(point: Vector, { positions, indices, lines, origin }: Tessellation): number {
  const own = minus(point, origin);
  let least = Infinity;
  for (let at = 0; at < indices.length; at += 3)
    least = Math.min(
      least,
      toTriangle(
        own,
        [0, 1, 2].map((k) => vectorAt(positions, indices[at + k])),
      ),
    );
  for (let at = 0; at < lines.length; at += 2)
    least = Math.min(least, toSegment(own, vectorAt(positions, lines[at]), vectorAt(positions, lines[at + 1])));
  return least;
}

/** A triangle's samples: its edges' midpoints, its centre, and on a finer lattice the points between. */
function sharesFor(rate: number): number[][] {
  const shares = [];
  for (let i = 0; i < rate; i++) {
    for (let j = 0; i + j <= rate && j < rate; j++)
      if (i + j > 0) shares.push([i, j, rate - i - j].map((k) => k / rate));
  }
  return rate % 3 ? [...shares, [1 / 3, 1 / 3, 1 / 3]] : shares;
}

/** A point of the mesh, the parameters that its triangle gives it, and that triangle's corners in the patch. */
interface Sample {
  patch: number;
  triangle: number;
  shares: number[];
  point: number[];
}

function samplesOf(mesh: Tessellation, first: number, { count, dimension }: Patches, rate: number): Sample[] {
  const { indices, patchIds, points } = mesh;
  const stride = points.length / patchIds.length;
  const [samples, lattice] = [[] as Sample[], sharesFor(rate)];
  for (let triangle = 0; 3 * triangle < indices.length; triangle++) {
    const [a, b, c] = indices.subarray(3 * triangle, 3 * triangle + 3);
    const patch = patchIds[a] - first;
    if (patch < 0 || patch >= count) continue;
    for (const shares of lattice) {
      const point = [];
      for (let v = 1; v <= dimension; v++)
        point.push(
          shares[0] * points[stride * a + v] + shares[1] * points[stride * b + v] + shares[2] * points[stride * c + v],
        );
      samples.push({ patch, triangle, shares, point });
    }
  }
  return samples;
}

function interpolated(mesh: Tessellation, values: Float32Array, width: number, { triangle, shares }: Sample): Vector {
  const result = new Array<number>(width).fill(0);
  for (let k = 0; k < 3; k++)
    for (let c = 0; c < width; c++) result[c] += shares[k] * values[width * mesh.indices[3 * triangle + k] + c];
  return result;
}

function evaluateAt(
  cpu: Evaluator,
  patches: Patches,
  samples: readonly Sample[],
  derivatives = 0,
): Promise<Evaluation> {
  const parameters = samples.flatMap(({ point }) => point);
  return cpu.evaluate(patches, { parameters, patchIds: samples.map(({ patch }) => patch) }, { derivatives });
}

/** The nearest point of the reference cell, or near it. */
function clamped({ shape }: Patches, point: number[]): number[] {
  const inBox = point.map((u) => Math.max(0, Math.min(1, u)));
  const simplicial = shape === undefined ? inBox.length : shape === 'prism' ? 2 : 0;
  const sum = inBox.slice(0, simplicial).reduce((total, u) => total + u, 0);
  return inBox.map((u, v) => (v < simplicial && sum > 1 ? u / sum : u));
}

/** For each sample, the distance to the nearest point of its face that a search from Gauss-Newton steps finds. */
async function toSurface(
  cpu: Evaluator,
  mesh: Tessellation,
  patches: Patches,
  samples: Sample[],
  enough: number,
): Promise<number> {
  const { dimension } = patches;
  const stride = mesh.points.length / mesh.patchIds.length;
  const all = samples.map((sample) => {
    const [a, b, c] = mesh.indices.subarray(3 * sample.triangle, 3 * sample.triangle + 3);
    const ways = [b, c].map((to) =>
      sample.point.map((_, v) => mesh.points[stride * to + v + 1] - mesh.points[stride * a + v + 1]),
    );
    const target = along(interpolated(mesh, mesh.positions, 3, sample), mesh.origin, 1);
    return { ...sample, target, ways, distance: Infinity, from: sample.point, step: [0, 0] };
  });
  for (let round = 0, open = all; round < 400 && open.length > 0; round++) {
    const { values, derivatives } = await evaluateAt(cpu, patches, open, 1);
    open = open.filter((own, i) => {
      const gap = minus(own.target, vectorAt(values, i));
      const distance = Math.sqrt(dot(gap, gap));
      if (distance < own.distance) {
        const [u, v] = own.ways.map((way) =>
          way.reduce(
            (sum, share, axis) => along(sum, vectorAt(derivatives[0], i * dimension + axis), share),
            [0, 0, 0],
          ),
        );
        const step = solve(u, v, gap);
        Object.assign(own, { distance, from: own.point, step: Number.isFinite(step[0]) ? step : [0.1, 0.1] });
      } else {
        // At a fold or a side, Newton's direction may be useless. Others are tried all round, at many lengths.
        const length = 4 * 0.5 ** (round % 11);
        own.step = round % 3 ? [Math.cos(round), Math.sin(round)].map((x) => length * x) : own.step.map((x) => x / 3);
      }
      own.point = clamped(
        patches,
        own.from.map((u, v) => u + own.step[0] * own.ways[0][v] + own.step[1] * own.ways[1][v]),
      );
      return own.distance > enough;
    });
  }
  return all.reduce((most, { distance }) => Math.max(most, distance), 0);
}

/**
 * Upper bounds on the two distances between a mesh and its model, over a lattice of this `rate` in every triangle. The
 * search for a nearer point stops at `enough`, so they are never less.
 */
export async function measureDistances(
  cpu: Evaluator,
  { blocks }: Model,
  mesh: Tessellation,
  enough: number,
  rate = 2,
): Promise<{ meshToSurface: number; surfaceToMesh: number }> {
  const cornersOf = (triangle: number): Vector[] =>
    [0, 1, 2].map((k) => vectorAt(mesh.positions, mesh.indices[3 * triangle + k]));
  const [around, ofPatch] = [new Map<number, number[]>(), new Map<number, number[]>()];
  const list = (lists: typeof around, key: number): number[] =>
    lists.get(key) ?? (lists.set(key, []).get(key) as number[]);
  mesh.indices.forEach((vertex, at) => {
    list(around, vertex).push(Math.floor(at / 3));
    if (at % 3 === 0) list(ofPatch, mesh.patchIds[vertex]).push(at / 3);
  });
  let [meshToSurface, surfaceToMesh, first] = [enough, enough, 0];
  for (const { geometry } of blocks) {
    const samples = samplesOf(mesh, first, geometry, rate);
    const { values } = await evaluateAt(cpu, geometry, samples);
    const far = samples.filter((sample, i) => {
      const { patch, triangle } = sample;
      const point = minus(vectorAt(values, i), mesh.origin);
      const gap = minus(point, interpolated(mesh, mesh.positions, 3, sample));
      if (dot(gap, gap) <= enough * enough) return false;
      let distance = toTriangle(point, cornersOf(triangle));
      const search = (others: readonly number[]): unknown =>
        others.some((other) => (distance = Math.min(distance, toTriangle(point, cornersOf(other)))) <= enough);
      for (let k = 0; k < 3 && distance > enough; k++) search(list(around, mesh.indices[3 * triangle + k]));
      if (distance > Math.max(enough, surfaceToMesh)) search(list(ofPatch, first + patch));
      surfaceToMesh = Math.max(surfaceToMesh, distance);
      return true;
    });
    meshToSurface = Math.max(meshToSurface, await toSurface(cpu, mesh, geometry, far, enough));
    first += geometry.count;
  }
  return { meshToSurface, surfaceToMesh };
}

/** The largest gap between a field and its linear interpolation, at equal parameters. */
export async function measureFieldGap(
  cpu: Evaluator,
  { blocks }: Model,
  mesh: Tessellation,
  name: string,
  rate = 4,
): Promise<number> {
  let [most, first] = [0, 0];
  for (const { geometry, fields } of blocks) {
    const samples = name in fields ? samplesOf(mesh, first, geometry, rate) : [];
    first += geometry.count;
    if (samples.length === 0) continue;
    const { components } = fields[name];
    const { values } = await evaluateAt(cpu, fields[name], samples);
    samples.forEach((sample, i) => {
      const gaps = interpolated(mesh, mesh.fields[name], components, sample).map(
        (x, c) => x - values[components * i + c],
      );
      most = Math.max(most, Math.hypot(...gaps));
    });
  }
  return most;
}
