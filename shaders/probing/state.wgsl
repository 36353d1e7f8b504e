// What the kernels of a search share. Lengths are in the units of space.ts.
// #include "../shared/thread-index.wgsl"
// #include "../shared/site.wgsl"

const INFINITY = 1e37;

// Some queries, each with a thread and a State, and what each may spend before this submission sets it aside.
struct Wave {
  count: u32,
  first: u32,
  // How many are unfinished.
  pending: u32,
  round: u32,
  allowance: u32,
}

// Its point is `whole` steps of GRID and `rest`, so that a small cell far from the centre keeps its digits.
struct Query {
  whole: vec3i,
  limit: f32,
  rest: vec3f,
  headStart: f32,
  direction: vec3f,
  offPlane: u32,
}

// Where a query's search has got to, and the best that it has found: u1..u3 in a leaf of the stage `owner`.
struct Progress {
  u: vec3f,
  distance: f32,
  owner: u32,
  bestLeaf: u32,
  holds: u32,
  tier: u32,
  stage: u32,
  // 0 before the stage has begun. Each bit of `trail` tells whether the sibling of a node on the way down waits.
  node: u32,
  trail: u32,
  // The leaf at hand or NOWHERE, and the number of cuts that lead to the piece at hand.
  leaf: u32,
  depth: u32,
  round: u32,
  spent: u32,
}

// Past the last stage: the query has its answer, or the driver has cut its search short.
const DONE = 0xffffffffu;
const CUT_SHORT = 0xfffffffeu;

const SIGN_UNKNOWN = 0u;
const SIGN_BY_NORMAL = 1u;
const SIGN_BY_RAY = 2u;

struct Answer {
  site: Site,
  position: vec3f,
  distance: f32,
  normal: vec3f,
  signSource: u32,
  // The gradients of the patch's u1..u3; zero where the cell is singular.
  duals: mat3x3f,
}

const MOST_DEPTH = 96u;

struct State {
  progress: Progress,
  answer: Answer,
  // Not this query's: entry i lists the i-th unfinished one, so that those have neighbouring threads.
  listed: u32,
  // A byte for each cut: its number, and SECOND once the other half has been searched.
  path: array<u32, 24>,
}
