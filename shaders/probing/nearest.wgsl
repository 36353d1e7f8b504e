// Looks for the nearest point of curves or surfaces: the twin of cpu/nearest.ts. The net stays where its leaf has it,
// so that a far query costs its tangents no digits. The generator declares `square`, which is used as `net` is.
// #include "search.wgsl"

const ACCURACY = 0x1p-19f;
const ROUNDING = 0x1p-22f;
const NUDGE = 0x1p-7f;
const LAST_STEP = 0x1p-12f;
const UNSETTLED = 3u;

fn squareAt(k: u32) -> vec2f {
  if (IN_SCRATCH) { return netAt(SIZE + k).xy; }
  return square[k];
}

fn setSquare(k: u32, quotient: vec2f) {
  if (IN_SCRATCH) { setNet(SIZE + k, vec4f(quotient, 0.0, 0.0)); } else { square[k] = quotient; }
}

fn begin(isNew: bool) {}

fn gapTo(node: Node) -> f32 {
  return length(max(max(node.low - queryPoint, queryPoint - node.high), vec3f())) * (1.0 - ROUNDING) - stage.padding;
}

fn enterLeaf() {}

fn placed(point: vec4f) -> vec4f {
  return point;
}

// The least distance of a control point along this offset from the query.
fn boundAlong(offset: vec3f) -> f32 {
  let way = unitOf(offset);
  var least = INFINITY;
  for (var i = 0u; i < SIZE; i++) { least = min(least, dot(way, placeAt(i))); }
  spent += PAIR_COST * SIZE;
  return least - dot(way, aim);
}

// Finds the coefficients of the squared distance, less that of the first control point, and returns the least
// distance that they allow.
fn boundDistance() -> f32 {
  let first = placeAt(0u);
  let offset = first - aim;
  var range = vec2f();
  var sums = vec2f();
  var k = 0u;
  let terms = listAt(TERMS);
  for (var at = terms.x; at < terms.y; at += 2u) {
    let pair = pairAt(at);
    // The last term of each coefficient has the sign bit set.
    let share = bitcast<f32>(tables[at + 1u]);
    let left = netAt(pair.x);
    let right = netAt(pair.y);
    let a = left.xyz - first * weightOf(left);
    let b = right.xyz - first * weightOf(right);
    sums += abs(share) * vec2f(dot(a, b) + dot(offset, a * weightOf(right) + b * weightOf(left)), weightOf(left) * weightOf(right));
    if (share < 0.0) {
      setSquare(k, sums);
      range = vec2f(min(range.x, sums.x / sums.y), max(range.y, sums.x / sums.y));
      sums = vec2f();
      k++;
    }
  }
  spent += PAIR_COST * (terms.y - terms.x) / 2u;
  return sqrt(max(0.0, dot(offset, offset) + range.x - 2.0 * ROUNDING * (range.y - range.x)));
}

// The step to where the distance's quadratic model is least in the piece, and in z the number of sides there.
fn findStep(u: vec2f, offset: vec3f, tangents: mat2x3f, bend: mat3x3f) -> vec3f {
  // The tangents of a sliver are all but parallel. In sheared parameters they are at right angles, and keep their digits.
  let shear = dot(tangents[0], tangents[1]) / max(dot(tangents[0], tangents[0]), 1e-18);
  let sheared = mat2x2f(1.0, 0.0, shear, 1.0);
  let across = tangents[1] - shear * tangents[0];
  let slope = vec2f(dot(offset, tangents[0]), dot(offset, across));
  let added = offset * bend;
  let both = added.y - shear * added.x;
  let hessian = mat2x2f(dot(tangents[0], tangents[0]) + added.x, both, both, dot(across, across) + added.z - shear * (added.y + both));
  let area = hessian[0].x * hessian[1].y - both * both;
  let smallest = max(ROUNDING * hessian[0].x * hessian[1].y, 1e-30);
  let own = mat2x2f(-hessian[1].y, both, both, -hessian[0].x) * slope / max(area, smallest);
  let free = vec2f(own.x - shear * own.y, own.y);
  if (DIMENSION == 2u && hessian[0].x > 0.0 && area > smallest && depthAt(pointOf(vec3f(u + free, 0.0))) >= 0.0) { return vec3f(free, 0.0); }
  var best = vec3f();
  var least = INFINITY;
  for (var side = 0u; side < select(1u, CORNER_COUNT, DIMENSION == 2u); side++) {
    let way = select(select(vec2f(1.0, 0.0), vec2f(0.0, 1.0), side == 1u || side == 2u), vec2f(-1.0, 1.0), side == 2u && CORNER_COUNT == 3u);
    var step = vec2f(vec2u(side) == vec2u(2u, 3u)) - u;
    let rise = dot(sheared * way, slope + hessian * (sheared * step));
    let curve = dot(sheared * way, hessian * (sheared * way));
    let along = select(f32(2.0 * rise + curve < 0.0), saturate(-rise / max(curve, 1e-30)), curve > 0.0);
    step += along * way;
    let change = dot(sheared * step, 2.0 * slope + hessian * (sheared * step));
    best = select(best, vec3f(step, f32(DIMENSION) - f32(along > 0.0 && along < 1.0)), change < least);
    least = min(least, change);
  }
  return best;
}

struct Reached {
  u: vec2f,
  offset: vec3f,
  holds: u32,
}

// Newton's iteration, held within the piece. A turn of the loop takes the frame at `u`, or beside it for the bend.
fn iterate() -> Reached {
  var reached = Reached(cellCentre().yz, vec3f(), UNSETTLED);
  var offset = vec3f();
  var tangents = mat2x3f();
  // The second derivatives: in u1 twice, in both, and in u2 twice.
  var bend = mat3x3f();
  var stride = 1.0;
  var beside = 0u;
  var count = 0u;
  var over = false;
  loop {
    let jet = netJet(vec3f(reached.u + NUDGE * vec2f(vec2u(beside) == vec2u(1u, 2u)), 0.0));
    let scale = 1.0 / weightOf(jet[0]);
    let position = jet[0].xyz * scale;
    let own = mat2x3f(jet[1].xyz - position * jet[1].w, jet[2].xyz - position * jet[2].w) * scale;
    if (beside == 0u) {
      offset = position - aim;
      tangents = own;
    }
    let growth = (own - tangents) * (1.0 / NUDGE);
    if (beside == 1u) { bend[0] = growth[0]; }
    if (beside == 2u) { bend = mat3x3f(bend[0], growth[0], growth[1]); }
    beside = select(0u, beside + 1u, stride > FRESH_BEND && beside < DIMENSION);
    if (beside == 0u) {
      let step = findStep(reached.u, offset, tangents, bend);
      let shift = tangents * step.xy;
      stride = abs(step.x) + abs(step.y);
      count++;
      let isLast = stride <= LAST_STEP;
      let isStill = length(shift) <= ROUNDING * (1.0 + length(offset));
      over = isLast || isStill || count == MOST_STEPS / 2u;
      reached.offset = offset + f32(isLast) * shift;
      reached.u += f32(isLast || !over) * step.xy;
      let onSide = !isLast && depthAt(pointOf(vec3f(reached.u, 0.0))) <= 0.0;
      reached.holds = select(UNSETTLED, max(u32(step.z), u32(onSide)), isLast || isStill);
    }
    continuing { break if over; }
  }
  return reached;
}

fn bendAt(kind: u32, row: u32, level: f32) -> f32 {
  let at = tables[BENDS + kind] + 2u * row;
  let first = pairAt(at);
  let second = pairAt(at + 1u);
  let sum = squareAt(first.x) - squareAt(first.y) - squareAt(second.x) + squareAt(second.y);
  return sum.x - select(0.0, level * sum.y, RATIONAL);
}

// SETTLED if the iteration was and the squared distance is convex; else the direction in which that bends most.
fn chooseCut(reached: Reached) -> u32 {
  let offset = placeAt(0u) - aim;
  let level = dot(reached.offset, reached.offset) - dot(offset, offset);
  var convex = reached.holds != UNSETTLED;
  var least = vec3f(INFINITY);
  var most = vec3f();
  var across = 0.0;
  for (var row = 0u; row < max(BEND_ROWS.x, max(BEND_ROWS.y, BEND_ROWS.z)); row++) {
    let rows = min(vec3u(row), BEND_ROWS - 1u);
    var own = vec3f(bendAt(0u, rows.x, level), 0.0, 0.0);
    if (DIMENSION == 2u) { own = vec3f(own.x, bendAt(1u, rows.y, level), bendAt(2u, rows.z, level)); }
    own *= BEND_FACTORS;
    least = min(least, own);
    most = max(most, abs(own));
    if (CORNER_COUNT == 3u) {
      convex = convex && own.x * own.z >= own.y * own.y;
      across = max(across, abs(own.x - 2.0 * own.y + own.z));
    }
  }
  spent += 4u * PAIR_COST * BEND_ROWS.x;
  if (CORNER_COUNT == 4u) { convex = convex && least.x * least.z >= most.y * most.y; }
  if (convex && least.x >= 0.0 && least.z >= 0.0) { return SETTLED; }
  return select(select(0u, 2u, most.z > most.x), 4u, across > max(most.x, most.z));
}

fn examine() -> u32 {
  let rounding = ROUNDING * (1.0 + length(aim)) * leafSize;
  let reach = progress.distance + 4.0 * rounding;
  if (boundAlong(0.5 * (placeAt(0u) + placeAt(SIZE - 1u)) - aim) * leafSize > reach) { return SETTLED; }
  let least = boundDistance() * leafSize;
  if (least > reach) { return SETTLED; }
  let reached = iterate();
  let distance = length(reached.offset) * leafSize;
  let lead = select(4.0 * rounding + stage.padding, rounding * (f32(reached.holds) - f32(progress.holds)), progress.tier == stage.tier);
  if (distance + f32(progress.owner != NOWHERE) * lead < progress.distance) {
    record(vec3f(reached.u, 0.0), distance);
    progress.holds = reached.holds;
    progress.tier = stage.tier;
  }
  let enough = progress.distance - min(ACCURACY, progress.distance / 16.0) - 2.0 * rounding;
  if (max(least, boundAlong(reached.offset) * leafSize) >= enough) { return SETTLED; }
  return chooseCut(reached);
}

fn conclude(foot: Foot) {
  var answer = foot.answer;
  let byNormal = stage.mode == SIDE && foot.regular && progress.holds == 0u;
  answer.signSource = select(SIGN_UNKNOWN, SIGN_BY_NORMAL, byNormal);
  answer.distance *= select(1.0, -1.0, byNormal && dot(foot.offset, answer.normal) > 0.0);
  states[slot].answer = answer;
}
