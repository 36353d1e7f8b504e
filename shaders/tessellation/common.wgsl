// What the stages of a tessellation share. The generator declares the flags of topology.ts, as FLAG_CURVE and so on.
// #include "../shared/thread-index.wgsl"

struct Settings {
  planes: array<vec4f, 5>,
  depth: vec4f,
  tolerance: f32,
  maxLevel: f32,
  base: f32,
  // 0 unless the rate is uniform.
  level: f32,
  cells: u32,
  // The cells in a run of the prefix sum, and the runs in a stack.
  runLength: u32,
  maxVertices: u32,
  maxTriangles: u32,
}

// Each vector has an entry for each side, which starts at the corner of its number.
struct Cell {
  // Twice the edge's place in `claims`, plus 1 if the side runs against the edge.
  edges: vec3u,
  patchId: u32,
  // Places in `claims`.
  corners: vec3u,
  patchVertices: u32,
  groups: vec3u,
  flags: u32,
}

struct Survey {
  ball: vec4f,
  bend: f32,
  // Divided by the ball's radius squared.
  area: f32,
}

struct Cut {
  // The sides' rates and the inner one; zeros for a cell that is left out.
  rates: vec4u,
  // The cell's first vertex, triangle and segment.
  starts: vec3u,
  need: f32,
}

struct State {
  // Vertices, triangles and segments. Field kernels read the first as their number of sites.
  totals: vec3u,
  step: u32,
  // The search for the least coarsening that fits: the first step not known to fail, and 1 + the least known to fit.
  untried: u32,
  enough: u32,
  settled: u32,
}

@group(0) @binding(0) var<uniform> settings: Settings;
@group(0) @binding(1) var<storage, read> cells: array<Cell>;
@group(0) @binding(2) var<storage, read_write> controlPoints: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> surveys: array<Survey>;
@group(0) @binding(4) var<storage, read_write> cuts: array<Cut>;
// Cleared each frame, then raised. Entry 0 is 1 if maxLevel held a cell back. A group has the bits of its need; an edge
// or a corner has the complement of 4 cell + side, for the first cell that has vertices there.
@group(0) @binding(5) var<storage, read_write> claims: array<atomic<u32>>;
@group(0) @binding(6) var<storage, read_write> state: State;
