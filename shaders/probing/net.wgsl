// The control points of the piece at hand, and where that lies in its leaf: the twin of nets.ts. The generator declares
// ownNetJet, the numbers of the lists in `tables`, the costs, and `net`, which holds a small net; a large one is in
// `scratch`, with the threads' entries side by side.
// #include "../shared/shape.wgsl"
// #include "../shared/cell.wgsl"

@group(0) @binding(7) var<storage, read> tables: array<u32>;
@group(0) @binding(8) var<storage, read_write> scratch: array<vec4f>;

var<private> thread: u32;
var<private> spent: u32;
var<private> pieceOrigin: vec3f;
var<private> pieceAxes: mat3x3f;

const IDENTITY = mat3x3f(1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0);

fn netAt(i: u32) -> vec4f {
  if (IN_SCRATCH) { return scratch[i * wave.pending + thread]; }
  return net[i];
}

fn setNet(i: u32, point: vec4f) {
  if (IN_SCRATCH) { scratch[i * wave.pending + thread] = point; } else { net[i] = point; }
}

fn placeAt(i: u32) -> vec3f {
  let point = netAt(i);
  if (RATIONAL) { return point.xyz / point.w; }
  return point.xyz;
}

fn weightOf(point: vec4f) -> f32 {
  return select(1.0, point.w, RATIONAL);
}

// Where a list starts and ends in `tables`.
fn listAt(list: u32) -> vec2u {
  return vec2u(tables[list], tables[list + 1u]);
}

fn pairAt(at: u32) -> vec2u {
  let pair = tables[at];
  return vec2u(pair & 0xffffu, pair >> 16u);
}

// The value and the derivatives in u1..u3, all weighted.
fn netJet(u: vec3f) -> array<vec4f, 4> {
  spent += JET_COST;
  return ownNetJet(0u, pointOf(u));
}

// Keeps the half at the start of direction `cut / 2`, or for an odd cut the half at its end.
fn halve(cut: u32) {
  let steps = listAt(CUTS + cut);
  for (var at = steps.x; at < steps.y; at++) {
    let pair = pairAt(at);
    setNet(pair.x, 0.5 * (netAt(pair.x) + netAt(pair.y)));
  }
  spent += PAIR_COST * (steps.y - steps.x);
  let direction = tables[DIRECTIONS] + 5u * (cut >> 1u);
  let kept = vec3f(vec3u(tables[direction + (cut & 1u)]) == vec3u(1u, 2u, 3u));
  let movedAxis = tables[direction + 1u - (cut & 1u)];
  let moved = vec3f(vec3u(movedAxis) == vec3u(1u, 2u, 3u));
  let factorAxes = FACTOR_AXES * vec3f(vec3u(tables[direction + 2u]) == vec3u(0u, 1u, 2u));
  let half = pieceAxes * (0.5 * (kept - moved));
  let growth = select(moved, -factorAxes, movedAxis == 0u);
  pieceOrigin += f32(movedAxis == 0u) * half;
  pieceAxes += mat3x3f(growth.x * half, growth.y * half, growth.z * half);
}

// The cut across the direction in which the control points lie furthest apart, nearer half first.
fn longestCut(zShare: f32) -> u32 {
  var cut = 0u;
  var longest = -1.0;
  for (var d = 0u; d < DIRECTION_COUNT; d++) {
    let direction = tables[DIRECTIONS] + 5u * d;
    let first = tables[CUTS + 2u * d + 1u];
    let count = tables[direction + 4u];
    var widest = 0.0;
    var nearing = 0.0;
    for (var at = first; at < first + count; at++) {
      let pair = pairAt(at);
      let a = placeAt(pair.x);
      let b = placeAt(pair.y);
      let step = (b - a) * vec3f(1.0, 1.0, zShare);
      widest = max(widest, dot(step, step));
      nearing += dot(a - b, a + b);
    }
    spent += PAIR_COST * count;
    let own = sqrt(widest) * f32(tables[direction + 3u]);
    cut = select(cut, 2u * d + u32(nearing > 0.0), own > longest);
    longest = max(longest, own);
  }
  return cut;
}

// Whether a solid's net is more than `margin` from the origin, or a surface's from the z axis, as seen across its own
// facets or along the axes.
fn isClear(margin: f32) -> bool {
  let first = mat3x3f(facetNormal(0u), facetNormal(1u), facetNormal(2u));
  let second = mat3x3f(facetNormal(3u), facetNormal(4u), facetNormal(5u));
  var low = mat3x3f(vec3f(INFINITY), vec3f(INFINITY), vec3f(INFINITY));
  var high = low * -1.0;
  for (var i = 0u; i < SIZE; i++) {
    let point = placeAt(i);
    let heights = mat3x3f(point * first, point * second, vec3f(point.xy, select(0.0, point.z, DIMENSION == 3u)));
    low = mat3x3f(min(low[0], heights[0]), min(low[1], heights[1]), min(low[2], heights[2]));
    high = mat3x3f(max(high[0], heights[0]), max(high[1], heights[1]), max(high[2], heights[2]));
  }
  spent += PAIR_COST * SIZE;
  return any(max(max(max(low[0], -high[0]), max(low[1], -high[1])), max(low[2], -high[2])) > vec3f(margin));
}

// Of unit length, or zero.
fn facetNormal(facet: u32) -> vec3f {
  if (facet >= FACET_COUNT) { return vec3f(); }
  let ends = facetChords(facet);
  let other = select(vec3f(0.0, 0.0, 1.0), placeAt(ends.w) - placeAt(ends.z), DIMENSION == 3u);
  return unitOf(cross(placeAt(ends.y) - placeAt(ends.x), other));
}

fn unitOf(vector: vec3f) -> vec3f {
  return vector * inverseSqrt(max(dot(vector, vector), 1e-36));
}

// Three columns of unit length at right angles, right-handed, of which the last is this unit vector.
fn frameAlong(v: vec3f) -> mat3x3f {
  let side = select(1.0, -1.0, v.z < 0.0);
  let share = -1.0 / (side + v.z);
  let mixed = v.x * v.y * share;
  return mat3x3f(vec3f(1.0 + side * v.x * v.x * share, side * mixed, -side * v.x), vec3f(mixed, side + v.y * v.y * share, -v.y), v);
}

fn largestOf(v: vec3f) -> f32 {
  return max(abs(v.x), max(abs(v.y), abs(v.z)));
}

// The gradients of a cell's parameters at one point, as columns; zero where the cell is singular.
struct Duals {
  gradients: mat3x3f,
  sound: bool,
  // The parameter along which the cell is thinnest, and the length of the longest tangent.
  thinnest: u32,
  size: f32,
}

fn dualsOf(tangents: mat3x3f) -> Duals {
  let size = sqrt(max(dot(tangents[0], tangents[0]), max(dot(tangents[1], tangents[1]), dot(tangents[2], tangents[2]))));
  let scale = 1.0 / max(size, 1e-18);
  let a = scale * tangents[0];
  let b = scale * tangents[1];
  if (DIMENSION == 1u) { return Duals(mat3x3f(scale * a, vec3f(), vec3f()), size > 0.0, 0u, size); }
  let c = select(unitOf(cross(a, b)), scale * tangents[2], DIMENSION == 3u);
  let rows = mat3x3f(cross(b, c), cross(c, a), cross(a, b) * f32(DIMENSION == 3u));
  // A surface without area has no normal, and so no rows.
  let areas = select(vec3f(dot(b, b), dot(a, a), 0.0), vec3f(dot(rows[0], rows[0]), dot(rows[1], rows[1]), dot(rows[2], rows[2])), DIMENSION == 3u);
  let widest = largestOf(areas);
  let volume = dot(a, rows[0]);
  let sound = abs(volume) > 0x1p-23f * sqrt(widest) + 1e-18;
  let thinnest = select(select(2u, 1u, areas.y == widest), 0u, areas.x == widest);
  return Duals(rows * (f32(sound) * scale / select(1.0, volume, sound)), sound, thinnest, size);
}
