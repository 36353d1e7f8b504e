// A thread throws points at the model until one is accepted. Nothing is uploaded for a point.
// #include "../shared/thread-index.wgsl"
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

// Both a column of the lottery and the piece of that number.
struct Piece {
  threshold: u32,
  other: u32,
  cell: u32,
  region: u32,
  ceiling: f32,
  patchId: u32,
  patchVertices: u32,
}

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<storage, read> controlPoints: array<vec4f>;
@group(0) @binding(2) var<storage, read> pieces: array<Piece>;
@group(0) @binding(3) var<storage, read> regions: array<mat4x4f>;
@group(0) @binding(4) var<storage, read_write> positions: array<f32>;
@group(0) @binding(5) var<storage, read_write> normals: array<f32>;
@group(0) @binding(6) var<storage, read_write> sites: array<Site>;

fn draw(index: vec2u, attempt: u32) -> vec4u {
  let words = threefry(index, attempt, batch.seed);
  if (!LOW_DISCREPANCY || attempt > 0u) { return words; }
  let kept = vec4u(0u, 0xffu, 0xffu, 0xffu);
  return ((kronecker(index, batch.lowSteps, batch.highSteps) + batch.shifts) & ~kept) | (words & kept);
}

fn pickPiece(words: vec4u) -> u32 {
  let column = words.x >> (32u - batch.bits);
  let height = (words.x << batch.bits) | ((words.y << 24u) >> (32u - batch.bits));
  return select(pieces[column].other, column, height < pieces[column].threshold);
}

// The gaps between sorted cuts of [0, 1] are uniform in the simplex.
fn pickPoint(words: vec4u) -> vec4f {
  let whole = 1u << 24u;
  let cuts = select(vec3u(whole), words.yzw >> vec3u(8u), vec3u(0u, 1u, 2u) < vec3u(DIMENSION));
  let low = min(cuts.x, min(cuts.y, cuts.z));
  let high = max(cuts.x, max(cuts.y, cuts.z));
  let middle = cuts.x + cuts.y + cuts.z - low - high;
  return vec4f(vec4u(low, middle - low, high - middle, whole - high)) * (1.0 / f32(whole));
}

fn densityOf(tangents: mat3x3f) -> f32 {
  if (DIMENSION == 1u) { return length(tangents[0]); }
  if (DIMENSION == 2u) { return length(cross(tangents[0], tangents[1])); }
  return abs(dot(cross(tangents[0], tangents[1]), tangents[2]));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let slot = threadIndex(id, workgroups);
  if (slot >= batch.count) { return; }
  let index = vec2u(batch.start.x + slot, batch.start.y + u32(batch.start.x + slot < slot));
  var piece: u32;
  var u: vec4f;
  var frame: Frame;
  var attempt = 0u;
  loop {
    let words = draw(index, attempt);
    piece = pickPiece(words);
    u = regions[pieces[piece].region] * pickPoint(words);
    frame = frameAt(pieces[piece].cell, u);
    let bar = pieces[piece].ceiling * (f32(((words.z & 0xffu) << 8u) | (words.w & 0xffu)) + 0.5) / 65536.0;
    continuing {
      attempt++;
      break if densityOf(frame.tangents) >= bar || attempt == MOST_ATTEMPTS;
    }
  }
  positions[3u * slot] = frame.position.x * batch.scale;
  positions[3u * slot + 1u] = frame.position.y * batch.scale;
  positions[3u * slot + 2u] = frame.position.z * batch.scale;
  if (WITH_SITES) { sites[slot] = siteIn(pieces[piece].patchId, pieces[piece].patchVertices, u); }
  if (WITH_NORMALS) {
    let across = cross(frame.tangents[0], frame.tangents[1]);
    let normal = select(vec3f(0.0, 0.0, 1.0), normalize(across), dot(across, across) > 0.0);
    normals[3u * slot] = normal.x;
    normals[3u * slot + 1u] = normal.y;
    normals[3u * slot + 2u] = normal.z;
  }
}
