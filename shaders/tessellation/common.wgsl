// What the stages of a tessellation share. The generator declares the flags of topology.ts, as FLAG_CURVE and so on.
// #include "../shared/thread-index.wgsl"

struct Settings {
  planes: array<vec4f, 5>,
  depth: vec4f,
  tolerance: f32,
  maxLevel: f32,
  // 0 where the geometry chooses the rates.
  level: f32,
  base: u32,
  isUniform: u32,
  cells: u32,
  maxVertices: u32,
  maxTriangles: u32,
}

// Each vector has an entry for each side, which starts at the corner of its number.
struct Cell {
  // Twice the edge's place in `claims`, plus 1 if the side runs against the edge.
  edges: vec4u,
  // Places in `claims`.
  corners: vec4u,
  // Twice the group's place there, plus 1 if a triangle needs its rate to be the base times a power of two.
  groups: vec4u,
}

struct Survey {
  ball: vec4f,
  bends: vec3f,
  // Divided by the ball's radius squared.
  area: f32,
}

struct Cut {
  // By side; zeros for a cell that is left out.
  rates: vec4u,
  inner: vec2u,
  needs: vec2f,
  // The cell's first vertex, triangle and segment, counted from its run's.
  starts: vec3u,
  // Written by the host.
  flags: u32,
}

struct State {
  // Vertices, triangles and segments. Field kernels read the first as their number of sites.
  totals: vec3u,
  step: u32,
  // The totals of each run of cells, and then the sums of those before it.
  runs: array<vec3u>,
}

// Cells of one shape whose control points fit a binding.
struct Page {
  first: u32,
  end: u32,
}

@group(0) @binding(0) var<uniform> settings: Settings;
@group(0) @binding(1) var<storage, read> cells: array<Cell>;
@group(0) @binding(2) var<storage, read> controlPoints: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> surveys: array<Survey>;
@group(0) @binding(4) var<storage, read_write> cuts: array<Cut>;
// Cleared each frame, then raised. Entry 0 is 1 if maxLevel held a cell back. Each step of coarsening then has its
// vertices, its triangles, and 1 if they are too many. A group has the bits of its need; an edge or a corner has the
// complement of 4 cell + side, for the first cell that has vertices there.
@group(0) @binding(5) var<storage, read_write> claims: array<atomic<u32>>;
@group(0) @binding(6) var<storage, read_write> state: State;
@group(0) @binding(7) var<uniform> page: Page;

fn has(flags: u32, flag: u32) -> bool {
  return (flags & flag) != 0u;
}

fn sideCount(flags: u32) -> u32 {
  return select(select(3u, 4u, has(flags, FLAG_QUAD)), 1u, has(flags, FLAG_CURVE));
}

fn runCount() -> u32 {
  return (settings.cells + RUN_LENGTH - 1u) / RUN_LENGTH;
}
