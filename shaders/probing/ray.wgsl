// Looks for a ray's first hit: the twin of cpu/ray.ts. In the mode SIDE, the ray tells whether a point is inside.
// #include "search.wgsl"

var<private> toRay: mat3x3f;
var<private> inverse: vec3f;
// Of the leaf at hand: the ray's start, and what f32 and the model's seams leave uncertain.
var<private> start: vec3f;
var<private> margin: f32;

fn begin(isNew: bool) {
  let direction = select(query.direction, SIDE_RAY, stage.mode == SIDE);
  toRay = frameAlong(direction);
  inverse = 1.0 / select(direction, vec3f(1e-18), abs(direction) < vec3f(1e-18));
  if (!isNew || stage.mode != SIDE) { return; }
  let source = states[slot].answer.signSource;
  if (progress.owner == NOWHERE || source == SIGN_BY_NORMAL) {
    progress.node = DONE;
  } else if (source == SIGN_UNKNOWN) {
    states[slot].answer.signSource = SIGN_BY_RAY;
    progress.distance = INFINITY;
  }
}

fn gapTo(node: Node) -> f32 {
  let low = (node.low - stage.padding - queryPoint) * inverse;
  let high = (node.high + stage.padding - queryPoint) * inverse;
  let first = min(low, high);
  let last = max(low, high);
  let enters = max(max(first.x, first.y), max(first.z, -stage.padding));
  return select(INFINITY, enters, enters <= min(last.x, min(last.y, last.z)));
}

fn enterLeaf() {
  start = aim * toRay;
  margin = 0x1p-22f * (2.0 + length(aim)) + stage.noise / leafSize;
}

fn placed(point: vec4f) -> vec4f {
  return vec4f(point.xyz * toRay - start * weightOf(point), point.w);
}

// Whether some of the piece is ahead of the ray's start, and some before the best hit.
fn isInRange() -> bool {
  var low = INFINITY;
  var high = -INFINITY;
  for (var i = 0u; i < SIZE; i++) {
    let depth = placeAt(i).z;
    low = min(low, depth);
    high = max(high, depth);
  }
  return high >= -margin && (low + 2.0 * margin) * leafSize < progress.distance;
}

fn holdInside(u: vec2f) -> vec2f {
  let above = max(u, vec2f());
  return select(above / max(1.0, above.x + above.y), min(above, vec2f(1.0)), CORNER_COUNT == 4u);
}

// Whether the piece, seen along the ray, covers no point twice. `duals` are those of one point, times a positive number.
fn isOneToOne(duals: mat2x2f) -> bool {
  var steepest = vec2f();
  var forwards = true;
  for (var v = 0u; v < 2u; v++) {
    let list = listAt(DIFFERENCES + v);
    var own = 0.0;
    for (var at = list.x; at < list.y; at++) {
      let pair = pairAt(at);
      let both = (netAt(pair.x).xy - netAt(pair.y).xy) * duals;
      let step = select(both, both.yx, v == 1u);
      forwards = forwards && step.x > 0.0;
      own = max(own, abs(step.y) / max(step.x, 1e-18));
    }
    steepest = vec2f(own, steepest.x);
  }
  spent += 2u * PAIR_COST * SIZE;
  return forwards && steepest.x * steepest.y < 1.0;
}

// Whether the piece has no width, and its line crosses the ray no earlier than the best hit.
fn isSpentThread() -> bool {
  let first = placeAt(0u);
  var chord = vec3f();
  for (var i = 1u; i < SIZE; i++) {
    let own = placeAt(i) - first;
    chord = select(chord, own, dot(own.xy, own.xy) > dot(chord.xy, chord.xy));
  }
  let span = length(chord.xy);
  let way = chord / max(span, 1e-18);
  var off = vec2f();
  for (var i = 1u; i < SIZE; i++) {
    let own = placeAt(i) - first;
    off = max(off, abs(vec2f(own.x * way.y - own.y * way.x, own.z - way.z * dot(own.xy, way.xy))));
  }
  spent += 2u * PAIR_COST * SIZE;
  let width = 2.0 * margin;
  let slack = 2.0 * width * (1.0 + abs(way.z));
  let crossing = first.z - way.z * dot(first.xy, way.xy);
  return span > THREAD_LENGTH * width && all(off <= vec2f(width, slack)) && (crossing + slack) * leafSize >= progress.distance;
}

fn examine() -> u32 {
  if (isClear(margin) || !isInRange()) { return SETTLED; }
  var u = cellCentre().yz;
  var duals = mat2x2f();
  var hits = false;
  var edgeOn = false;
  var distance = 0.0;
  var count = 1u;
  var stalled = false;
  loop {
    let jet = netJet(vec3f(u, 0.0));
    let miss = length(jet[0].xy) / weightOf(jet[0]);
    let area = jet[1].x * jet[2].y - jet[1].y * jet[2].x;
    duals = sign(area) * mat2x2f(jet[2].y, -jet[2].x, -jet[1].y, jet[1].x);
    let step = jet[0].xy * duals / max(abs(area), 1e-30);
    let stride = abs(step.x) + abs(step.y);
    edgeOn = abs(area) <= EDGE_ON * margin * weightOf(jet[0]) * dot(abs(jet[1].xy) + abs(jet[2].xy), vec2f(1.0));
    hits = miss <= 2.0 * margin;
    distance = jet[0].z / weightOf(jet[0]);
    let next = holdInside(u - step);
    // The last step is too short for the surface to bend.
    let isLast = hits && stride <= 0x1p-10f;
    if (isLast) {
      let slopes = vec2f(jet[1].z, jet[2].z) - distance * vec2f(jet[1].w, jet[2].w);
      distance += dot(slopes, next - u) / weightOf(jet[0]);
    }
    let over = isLast || stalled || abs(area) < 1e-30 || (hits && stride > LONGEST_STEP) || count == MOST_STEPS / 2u;
    stalled = abs(next.x - u.x) + abs(next.y - u.y) < STALLED * stride;
    u = select(next, u, over && !isLast);
    continuing {
      count++;
      break if over;
    }
  }
  if (hits && distance >= -2.0 * margin && distance * leafSize < progress.distance) { record(vec3f(u, 0.0), distance * leafSize); }
  if ((hits && !edgeOn && isOneToOne(duals)) || isSpentThread()) { return SETTLED; }
  return longestCut(DEPTH_SHARE);
}

fn conclude(foot: Foot) {
  if (stage.mode != SIDE) {
    states[slot].answer = foot.answer;
    return;
  }
  let distance = abs(states[slot].answer.distance);
  states[slot].answer.distance = select(distance, -distance, dot(foot.answer.normal, SIDE_RAY) > 0.0);
}
