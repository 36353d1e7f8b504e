// The walk through a hierarchy, nearest box first, and the subdivision of each leaf that may hold a better answer: the
// twin of cpu/search.ts. A thread keeps one net, and comes back to a waiting piece by cutting its leaf again. So its
// state is small, and it can stop when it has spent its allowance and go on in the next submission.
// The including file declares begin, gapTo, enterLeaf, placed, examine and conclude.
// #include "state.wgsl"
// #include "net.wgsl"

// One search of one page of leaves. A query goes through the stages in order.
struct Stage {
  normal: vec3f,
  number: u32,
  mode: u32,
  tier: u32,
  leafCount: u32,
  firstPatch: u32,
  patchCount: u32,
  // What the model's own coordinates leave open, and what is added to every box.
  noise: f32,
  padding: f32,
}

struct Node {
  low: vec3f,
  leaf: u32,
  high: vec3f,
}

// Its control points are in units of its size, from its anchor, which is in steps of GRID.
struct Leaf {
  anchor: vec3i,
  size: f32,
  // Where it lies in its patch.
  origin: vec3f,
  patchId: u32,
  axes: mat3x3f,
}

@group(0) @binding(0) var<uniform> wave: Wave;
@group(0) @binding(1) var<uniform> stage: Stage;
@group(0) @binding(2) var<storage, read> queries: array<Query>;
@group(0) @binding(3) var<storage, read_write> states: array<State>;
@group(0) @binding(4) var<storage, read> nodes: array<Node>;
@group(0) @binding(5) var<storage, read> leaves: array<Leaf>;
@group(0) @binding(6) var<storage, read> controlPoints: array<vec4f>;

var<private> slot: u32;
var<private> query: Query;
var<private> queryPoint: vec3f;
var<private> progress: Progress;
// Of the leaf at hand: its size, and the query's point in its coordinates.
var<private> leafSize: f32;
var<private> aim: vec3f;

// What `examine` returns for a piece that need not be cut.
const SETTLED = 15u;
const SECOND = 16u;
// Of the square of the longest tangent: a smaller cross product is rounding, as at a pole.
const LEAST_AREA = 0x1p-12f;

fn aimAt(leaf: u32) {
  leafSize = leaves[leaf].size;
  aim = (vec3f(query.whole - leaves[leaf].anchor) * GRID + query.rest) * (1.0 / leafSize);
}

// Makes u1..u3 of the piece at hand the best.
fn record(u: vec3f, distance: f32) {
  progress.u = pieceOrigin + pieceAxes * u;
  progress.distance = distance;
  progress.owner = stage.number;
  progress.bestLeaf = progress.leaf;
}

fn leaveNode() {
  let levels = countTrailingZeros(progress.trail) & 31u;
  progress.node = select((progress.node >> levels) ^ 1u, DONE, progress.trail == 0u);
  progress.trail = (progress.trail >> levels) ^ 1u;
}

fn walk() {
  while (progress.leaf == NOWHERE && progress.node != DONE && spent < wave.allowance) {
    // A leaf's own box is measured again, as the best may have changed since its parent's turn.
    let isLeaf = progress.node >= stage.leafCount;
    let left = select(2u * progress.node, progress.node, isLeaf);
    let first = nodes[left];
    let gaps = vec2f(gapTo(first), gapTo(nodes[left + u32(!isLeaf)]));
    spent += NODE_COST;
    let near = gaps < vec2f(progress.distance);
    if (any(near) && !isLeaf) {
      progress.node = left + u32(gaps.y < gaps.x);
      progress.trail = 2u * progress.trail + u32(all(near));
    } else {
      progress.leaf = select(NOWHERE, first.leaf, near.x);
      leaveNode();
    }
  }
}

fn cutAt(depth: u32) -> u32 {
  return extractBits(states[slot].path[depth >> 2u], 8u * (depth & 3u), 8u);
}

fn setCut(depth: u32, cut: u32) {
  states[slot].path[depth >> 2u] = insertBits(states[slot].path[depth >> 2u], cut, 8u * (depth & 3u), 8u);
}

// The best point, with the normal from a little further in where the tangents span no plane.
struct Foot {
  answer: Answer,
  // From the query's point, in the leaf's units.
  offset: vec3f,
  regular: bool,
}

fn findFoot() -> Foot {
  let leaf = leaves[progress.bestLeaf];
  var foot = Foot();
  let u = leaf.origin + leaf.axes * progress.u;
  foot.answer.site = Site(u.x, u.y, u.z, leaf.patchId);
  if (!WITH_FRAME) { return foot; }
  aimAt(progress.bestLeaf);
  var own = Frame();
  var share = 0.0;
  loop {
    let frame = frameAt(progress.bestLeaf, mix(pointOf(progress.u), cellCentre(), share));
    if (share == 0.0) { own = frame; }
    foot.answer.normal = cross(frame.tangents[0], frame.tangents[1]);
    let longest = max(dot(frame.tangents[0], frame.tangents[0]), dot(frame.tangents[1], frame.tangents[1]));
    foot.regular = share == 0.0;
    continuing {
      share = max(16.0 * share, 4.0 * LEAST_AREA);
      break if DIMENSION != 2u || length(foot.answer.normal) > LEAST_AREA * longest || share > 1.0;
    }
  }
  foot.offset = own.position - aim;
  let away = -foot.offset * f32(length(foot.offset) > 0x1p-20f);
  foot.answer.normal = unitOf(select(foot.answer.normal, away, DIMENSION == 1u));
  foot.answer.position = vec3f(leaf.anchor) * GRID + own.position * leafSize;
  foot.answer.distance = max(0.0, progress.distance);
  foot.answer.duals = dualsOf(own.tangents).gradients * transpose(leaf.axes) * (1.0 / leafSize);
  return foot;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  thread = threadIndex(id, workgroups);
  if (thread >= wave.pending) { return; }
  slot = states[thread].listed;
  if (states[slot].progress.stage != stage.number) { return; }
  progress = states[slot].progress;
  query = queries[wave.first + slot];
  queryPoint = vec3f(query.whole) * GRID + query.rest;
  spent = select(0u, progress.spent, progress.round == wave.round);
  let isNew = progress.node == 0u;
  if (isNew) {
    progress.node = select(1u, DONE, stage.leafCount == 0u);
    progress.trail = 0u;
    progress.leaf = NOWHERE;
  }
  begin(isNew);

  // The number of cuts that the net has had, or NOWHERE if it is another piece's.
  var made = NOWHERE;
  walk();
  while (progress.leaf != NOWHERE && spent < wave.allowance) {
    if (made == NOWHERE) {
      aimAt(progress.leaf);
      enterLeaf();
      for (var i = 0u; i < SIZE; i++) { setNet(i, placed(controlPoints[progress.leaf * SIZE + i])); }
      spent += PAIR_COST * SIZE;
      pieceOrigin = vec3f();
      pieceAxes = IDENTITY;
      made = 0u;
    }
    for (; made < progress.depth; made++) { halve(cutAt(made) & ~SECOND); }
    let cut = examine();
    if (cut != SETTLED && progress.depth < MOST_DEPTH) {
      setCut(progress.depth, cut);
      progress.depth++;
    } else {
      made = NOWHERE;
      while (progress.depth > 0u && cutAt(progress.depth - 1u) >= SECOND) { progress.depth--; }
      if (progress.depth > 0u) { setCut(progress.depth - 1u, cutAt(progress.depth - 1u) ^ (SECOND + 1u)); } else { progress.leaf = NOWHERE; }
    }
    walk();
  }

  if (progress.leaf == NOWHERE && progress.node == DONE) {
    progress.node = 0u;
    progress.stage++;
    if (progress.owner == stage.number) { conclude(findFoot()); }
  }
  // Mesa's software driver ends every loop at once after 65,535 turns in all, and says nothing.
  var turns = 0u;
  while (turns < min(wave.count, 1u) + 2u) { turns++; }
  if (turns < 3u) {
    progress.stage = CUT_SHORT;
    states[slot].answer.site.patchId = NOWHERE;
  }
  progress.round = wave.round;
  progress.spent = spent;
  states[slot].progress = progress;
}
