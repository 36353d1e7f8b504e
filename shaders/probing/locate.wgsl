// A thread walks the hierarchy for one query, and runs Newton's iteration in each cell that may hold it: the twin of
// locator.ts. newton.ts has the rules and the constants; search-index.ts, the units.
// #include "../shared/thread-index.wgsl"
// #include "../shared/shape.wgsl"
// #include "../shared/site.wgsl"

struct Search {
  // First, as field kernels read it as their number of sites.
  count: u32,
  nodeCount: u32,
  // The tolerance of the last pass, and what is added to each cell's own.
  loose: f32,
  noise: f32,
  normal: vec3f,
  perUnit: f32,
}

// Padded for the tight tolerance.
struct Node {
  low: vec3i,
  skip: u32,
  high: vec3i,
  cell: u32,
}

// Its control points and walls are in units of its size, from its anchor.
struct Cell {
  anchor: vec3i,
  size: f32,
  walls: mat4x4f,
  least: vec4f,
  patchId: u32,
}

@group(0) @binding(0) var<uniform> search: Search;
@group(0) @binding(1) var<storage, read> controlPoints: array<vec4f>;
@group(0) @binding(2) var<storage, read> nodes: array<Node>;
@group(0) @binding(3) var<storage, read> cells: array<Cell>;
@group(0) @binding(4) var<storage, read> queries: array<i32>;
@group(0) @binding(5) var<storage, read_write> sites: array<Site>;
@group(0) @binding(6) var<storage, read_write> duals: array<mat3x3f>;

const CORNERS = vec4f(1.0, 1.0, 1.0, f32(DIMENSION == 3u));
const CENTRE = CORNERS / f32(DIMENSION + 1u);

// The gradients of u1..u3, or zeros.
fn dualsOf(tangents: mat3x3f) -> mat3x3f {
  let third = select(search.normal, tangents[2], DIMENSION == 3u);
  let rows = mat3x3f(cross(tangents[1], third), cross(third, tangents[0]), cross(tangents[0], tangents[1]) * CORNERS.w);
  let volume = dot(tangents[0], rows[0]);
  let terms = dot(abs(tangents[0]), abs(rows[0])) + dot(abs(tangents[1]), abs(rows[1]));
  return rows * select(0.0, 1.0 / volume, abs(volume) > 1e-7 * terms + 1e-30);
}

// For each barycentric coordinate, the length of its gradient.
fn slopesOf(gradients: mat3x3f) -> vec4f {
  return vec4f(length(gradients[0] + gradients[1] + gradients[2]), length(gradients[0]), length(gradients[1]), length(gradients[2]));
}

struct Outcome {
  hit: bool,
  u: vec4f,
  gradients: mat3x3f,
}

fn iterate(cell: u32, aim: vec3f, start: vec4f, tight: f32, tolerance: f32, mostSlack: f32) -> Outcome {
  var outcome = Outcome(false, start, mat3x3f());
  var count = 0u;
  loop {
    let u = outcome.u;
    let frame = frameAt(cell, u);
    var residual = aim - frame.position;
    residual -= dot(residual, search.normal) * search.normal;
    outcome.gradients = dualsOf(frame.tangents);
    outcome.hit = length(residual) <= tight;
    let inner = residual * outcome.gradients;
    let whole = vec4f(-inner.x - inner.y - inner.z, inner);
    let longest = max(max(abs(whole.x), abs(whole.y)), max(abs(whole.z), abs(whole.w)));
    let damping = LONGEST_STEP / max(longest, LONGEST_STEP);
    let slack = min(tolerance * slopesOf(outcome.gradients), vec4f(mostSlack));
    let held = max(u + damping * whole, -slack);
    let below = min(held, vec4f());
    let above = held - below;
    let next = select(below + above * ((1.0 - dot(below, CORNERS)) / dot(above, CORNERS)), u + (CENTRE - u) / 16.0, longest == 0.0);
    let stalled = all(abs(next - u) < vec4f(STALLED * damping * longest));
    outcome.u = select(next, u, outcome.hit);
    continuing {
      count++;
      break if outcome.hit || stalled || count == MOST_STEPS;
    }
  }
  return outcome;
}

// The next leaf from `node` on whose box and walls hold the query, or the end. `start` becomes the straight cell's point.
fn nextCandidate(query: vec3i, first: u32, loose: f32, start: ptr<function, vec4f>) -> u32 {
  let pad = i32(ceil(loose));
  var node = first;
  loop {
    if (node >= search.nodeCount) { break; }
    let own = nodes[node];
    let inside = all(query + pad >= own.low) && all(query - pad <= own.high);
    if (inside && own.cell != NOWHERE) {
      let walls = cells[own.cell].walls;
      let size = cells[own.cell].size;
      let coordinates = vec4f(vec3f(query - cells[own.cell].anchor) / size, 1.0) * walls;
      let slopes = vec4f(1.0, 1.0, 1.0, 0.0) * mat4x4f(abs(walls[0]), abs(walls[1]), abs(walls[2]), abs(walls[3]));
      if (all(coordinates >= cells[own.cell].least - 2.0 * (TIGHT_SHARE + (search.noise + loose) / size) * slopes)) {
        *start = max(coordinates, vec4f()) / dot(max(coordinates, vec4f()), CORNERS);
        break;
      }
    }
    node = select(own.skip, node + 1u, inside);
  }
  return node;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let slot = threadIndex(id, workgroups);
  if (slot >= search.count) { return; }
  let query = vec3i(queries[3u * slot], queries[3u * slot + 1u], queries[3u * slot + 2u]);
  sites[slot] = Site(0.0, 0.0, 0.0, NOWHERE);
  // One loop over passes, candidates and starts, so that threads reach the iteration together.
  var sweep = 0u;
  var node = 0u;
  var attempt = 0u;
  var tried = false;
  loop {
    let loose = select(0.0, search.loose, sweep == 2u);
    var start: vec4f;
    node = nextCandidate(query, node, loose, &start);
    if (node >= search.nodeCount) {
      sweep += select(1u, 2u, sweep == 0u && !tried);
      if (sweep > select(1u, 2u, search.loose > 0.0)) { return; }
      node = 0u;
      attempt = u32(sweep == 1u);
      continue;
    }
    tried = true;
    let cell = nodes[node].cell;
    let size = cells[cell].size;
    let tight = TIGHT_SHARE + search.noise / size;
    let vertex = vec4f(vec4u(attempt) == vec4u(2u, 3u, 4u, 5u));
    start = select(start, mix(CENTRE, vertex, select(0.0, LEAN, attempt > 1u)), attempt > 0u);
    let aim = vec3f(query - cells[cell].anchor) / size;
    let mostSlack = vec3f(FIRST_SLACK, SECOND_SLACK, THIRD_SLACK)[sweep];
    let outcome = iterate(cell, aim, start, tight, max(tight, loose / size), mostSlack);
    if (outcome.hit) {
      sites[slot] = Site(outcome.u.y, outcome.u.z, outcome.u.w, cells[cell].patchId);
      if (WITH_DUALS) { duals[slot] = outcome.gradients * (search.perUnit / size); }
      return;
    }
    attempt++;
    if (sweep == 0u || attempt > DIMENSION + 2u) {
      node++;
      attempt = u32(sweep == 1u);
    }
  }
}
