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

// A cheap bound first: the least distance of a control point along the way to the middle of a diagonal.
fn boundAlongMiddle() -> f32 {
  let way = unitOf(0.5 * (placeAt(0u) + placeAt(SIZE - 1u)) - aim);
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
fn findStep(u: vec2f, slope: vec2f, hessian: mat2x2f) -> vec3f {
  let area = hessian[0].x * hessian[1].y - hessian[0].y * hessian[1].x;
  let free = mat2x2f(-hessian[1].y, hessian[0].y, hessian[1].x, -hessian[0].x) * slope / max(area, 1e-36);
  if (DIMENSION == 2u && hessian[0].x > 0.0 && area > 1e-36 && depthAt(pointOf(vec3f(u + free, 0.0))) >= 0.0) { return vec3f(free, 0.0); }
  var best = vec3f();
  var least = INFINITY;
  for (var side = 0u; side < select(1u, CORNER_COUNT, DIMENSION == 2u); side++) {
    let way = select(select(vec2f(1.0, 0.0), vec2f(0.0, 1.0), side == 1u || side == 2u), vec2f(-1.0, 1.0), side == 2u && CORNER_COUNT == 3u);
    var step = vec2f(vec2u(side) == vec2u(2u, 3u)) - u;
    let rise = dot(way, slope + hessian * step);
    let curve = dot(way, hessian * way);
    let along = select(f32(2.0 * rise + curve < 0.0), saturate(-rise / max(curve, 1e-30)), curve > 0.0);
    step += along * way;
    let change = dot(step, 2.0 * slope + hessian * step);
    best = select(best, vec3f(step, f32(DIMENSION) - f32(along > 0.0 && along < 1.0)), change < least);
    least = min(least, change);
  }
  return best;
}

struct Reached {
  u: vec2f,
  distance: f32,
  holds: u32,
}

// Newton's iteration, held within the piece. A turn of the loop takes the frame at `u`, or beside it for the bend.
fn iterate() -> Reached {
  var reached = Reached(cellCentre().yz, 0.0, UNSETTLED);
  var offset = vec3f();
  var tangents = mat2x3f();
  var bend = mat2x2f();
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
    let growth = offset * (own - tangents) / NUDGE;
    if (beside == 1u) { bend[0] = growth; }
    if (beside == 2u) { bend = mat2x2f(bend[0].x, growth.x, growth.x, growth.y); }
    beside = select(0u, beside + 1u, stride > FRESH_BEND && beside < DIMENSION);
    if (beside == 0u) {
      let step = findStep(reached.u, offset * tangents, transpose(tangents) * tangents + bend);
      let shift = tangents * step.xy;
      stride = abs(step.x) + abs(step.y);
      count++;
      let isLast = stride <= LAST_STEP;
      let isStill = length(shift) <= ROUNDING * (1.0 + length(offset));
      over = isLast || isStill || count == MOST_STEPS / 2u;
      reached.distance = length(offset + f32(isLast) * shift);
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
  let level = reached.distance * reached.distance - dot(offset, offset);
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
  if (boundAlongMiddle() * leafSize > reach) { return SETTLED; }
  let least = boundDistance() * leafSize;
  if (least > reach) { return SETTLED; }
  let reached = iterate();
  let distance = reached.distance * leafSize;
  let lead = select(4.0 * rounding + stage.padding, rounding * (f32(reached.holds) - f32(progress.holds)), progress.tier == stage.tier);
  if (distance + f32(progress.owner != NOWHERE) * lead < progress.distance) {
    record(vec3f(reached.u, 0.0), distance);
    progress.holds = reached.holds;
    progress.tier = stage.tier;
  }
  if (least >= progress.distance - min(ACCURACY, progress.distance / 16.0) - 2.0 * rounding) { return SETTLED; }
  return chooseCut(reached);
}

fn conclude(foot: Foot) {
  var answer = foot.answer;
  let byNormal = stage.mode == SIDE && foot.regular && progress.holds == 0u;
  answer.signSource = select(SIGN_UNKNOWN, SIGN_BY_NORMAL, byNormal);
  answer.distance *= select(1.0, -1.0, byNormal && dot(foot.offset, answer.normal) > 0.0);
  states[slot].answer = answer;
}
