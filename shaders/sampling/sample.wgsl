// A thread throws points at the model until one is accepted. Nothing is uploaded for a point.
// A dispatch holds one page of cells, and passes over the attempts that fall on others. Each page looks only at those
// before the earliest accepted so far, so the point that stands is the same however the model is cut into pages.
// #include "../shared/thread-index.wgsl"
// #include "../shared/cell.wgsl"
// #include "../shared/shape.wgsl"
// #include "../shared/site.wgsl"
// #include "generator.wgsl"

struct Batch {
  // First, as field kernels read it as their number of sites.
  count: u32,
  bits: u32,
  start: vec2u,
  seed: vec2u,
  scale: f32,
  shifts: vec4u,
  lowSteps: vec4u,
  highSteps: vec4u,
}

struct Page {
  firstPiece: u32,
  pieceCount: u32,
  isFirst: u32,
}

struct Column {
  threshold: u32,
  other: u32,
}

struct Piece {
  // The cell's control points are measured from here, so that the density of a small or thin cell keeps its digits.
  anchor: vec3f,
  cell: u32,
  // Positions in `maps`.
  region: u32,
  chart: u32,
  ceiling: f32,
  patchId: u32,
}

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<uniform> page: Page;
@group(0) @binding(2) var<storage, read> controlPoints: array<vec4f>;
@group(0) @binding(3) var<storage, read> columns: array<Column>;
@group(0) @binding(4) var<storage, read> pieces: array<Piece>;
// Each takes (1, u1, u2, u3) in a region to u1..u3 in its cell, or from a cell to its patch.
@group(0) @binding(5) var<storage, read> maps: array<mat4x3f>;
@group(0) @binding(6) var<storage, read_write> positions: array<f32>;
@group(0) @binding(7) var<storage, read_write> normals: array<f32>;
@group(0) @binding(8) var<storage, read_write> sites: array<Site>;
// For each point, the earliest attempt that a page has accepted.
@group(0) @binding(9) var<storage, read_write> accepted: array<u32>;

fn draw(index: vec2u, attempt: u32) -> vec4u {
  let words = threefry(index, attempt, batch.seed);
  if (!LOW_DISCREPANCY || attempt > 0u) { return words; }
  let kept = vec4u(0u, 0xffu, 0xffu, 0xffu);
  return ((kronecker(index, batch.lowSteps, batch.highSteps) + batch.shifts) & ~kept) | (words & kept);
}

fn pickPiece(words: vec4u) -> u32 {
  let column = words.x >> (32u - batch.bits);
  let height = (words.x << batch.bits) | ((words.y << 24u) >> (32u - batch.bits));
  return select(columns[column].other, column, height < columns[column].threshold);
}

// The gaps between sorted cuts of [0, 1] are uniform in the first factor's simplex. The other factors are lines.
fn pickPoint(words: vec4u) -> vec3f {
  let whole = 1u << 24u;
  let inSimplex = vec3u(0u, 1u, 2u) < vec3u(FIRST_DIMENSION);
  let cuts = select(vec3u(whole), words.yzw >> vec3u(8u), inSimplex);
  let low = min(cuts.x, min(cuts.y, cuts.z));
  let high = max(cuts.x, max(cuts.y, cuts.z));
  let middle = cuts.x + cuts.y + cuts.z - low - high;
  return vec3f(select(words.yzw >> vec3u(8u), vec3u(middle - low, high - middle, whole - high), inSimplex)) * (1.0 / f32(whole));
}

fn densityOf(tangents: mat3x3f) -> f32 {
  if (DIMENSION == 1u) { return length(tangents[0]); }
  if (DIMENSION == 2u) { return length(cross(tangents[0], tangents[1])); }
  return abs(dot(cross(tangents[0], tangents[1]), tangents[2]));
}

fn store(slot: u32, piece: Piece, u: vec3f, frame: Frame) {
  let position = (piece.anchor + frame.position) * batch.scale;
  positions[3u * slot] = position.x;
  positions[3u * slot + 1u] = position.y;
  positions[3u * slot + 2u] = position.z;
  if (WITH_SITES) {
    let inPatch = maps[piece.chart] * vec4f(1.0, u);
    sites[slot] = Site(inPatch.x, inPatch.y, inPatch.z, piece.patchId);
  }
  if (WITH_NORMALS) {
    let across = cross(frame.tangents[0], frame.tangents[1]);
    let normal = select(vec3f(0.0, 0.0, 1.0), normalize(across), dot(across, across) > 0.0);
    normals[3u * slot] = normal.x;
    normals[3u * slot + 1u] = normal.y;
    normals[3u * slot + 2u] = normal.z;
  }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let slot = threadIndex(id, workgroups);
  if (slot >= batch.count) { return; }
  let index = vec2u(batch.start.x + slot, batch.start.y + u32(batch.start.x + slot < slot));
  var end = u32(MOST_ATTEMPTS);
  if (PAGED && page.isFirst == 0u) { end = accepted[slot]; }
  var piece: Piece;
  var u: vec3f;
  var frame: Frame;
  var attempt = 0u;
  for (; attempt < end; attempt++) {
    var words = draw(index, attempt);
    var own = pickPiece(words) - page.firstPiece;
    // Threads find their next attempt on this page first, and then evaluate together.
    while (PAGED && own >= page.pieceCount && attempt < end) {
      attempt++;
      words = draw(index, attempt);
      own = pickPiece(words) - page.firstPiece;
    }
    if (PAGED && attempt == end) { break; }
    piece = pieces[own];
    u = maps[piece.region] * vec4f(1.0, pickPoint(words));
    frame = frameAt(piece.cell, pointOf(u));
    let bar = piece.ceiling * (f32(((words.z & 0xffu) << 8u) | (words.w & 0xffu)) + 0.5) / 65536.0;
    if (densityOf(frame.tangents) >= bar || attempt + 1u == MOST_ATTEMPTS) { break; }
  }
  if (PAGED) { accepted[slot] = attempt; }
  if (attempt < end) { store(slot, piece, u, frame); }
}
