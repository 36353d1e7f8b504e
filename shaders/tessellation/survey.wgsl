// A thread for each cell of a page: its ball, bends and area. The twin of survey.ts, which gives the reasons. The
// generator declares SIDES, SIZE, RATIONAL and DEGREES. A curve is taken as a quad of degree 0 in u2.
// #include "common.wgsl"

// The cell's first control point, and its ball.
var<private> first: u32;
var<private> ball: vec4f;

fn pointAt(rank: u32) -> vec3f {
  let point = controlPoints[first + rank];
  return point.xyz / point.w;
}

// Homogeneous, about the ball's centre and in units of its radius.
fn netAt(row: u32, j: u32) -> vec4f {
  let point = controlPoints[first + select(row * (DEGREES.y + 1u), row * (row + 1u) / 2u, SIDES == 3u) + j];
  return vec4f((point.xyz - ball.xyz * point.w) / ball.w, point.w);
}

fn sizeOfSecond(second: vec4f) -> f32 {
  if (!RATIONAL || SIZE > MOST_POINTS_BY_HULL) { return length(second.xyz) + abs(second.w); }
  var most = 0.0;
  for (var i = 0u; i < SIZE; i++) { most = max(most, length(second.xyz - second.w * (pointAt(i) - ball.xyz) / ball.w)); }
  return most;
}

fn bendThrough(a: vec4f, b: vec4f, c: vec4f) -> f32 {
  return sizeOfSecond((a - b) + (c - b));
}

fn areaBetween(a: vec4f, b: vec4f, c: vec4f) -> f32 {
  return length(cross(b.xyz / b.w - a.xyz / a.w, c.xyz / c.w - a.xyz / a.w));
}

fn peak(bends: vec3f) -> f32 {
  let most = max(bends.x, max(bends.y, bends.z));
  if (2.0 * most >= bends.x + bends.y + bends.z) { return most / 4.0; }
  let b = bends / most;
  return most * b.x * b.y * b.z / (2.0 * dot(b, b.yzx) - dot(b, b));
}

// The bends, and then the area.
fn surveyTriangle(leastWeight: f32) -> vec4f {
  var bends = vec3f();
  var area = 0.0;
  for (var row = 0u; row < DEGREES.x; row++) {
    for (var j = 0u; j <= row; j++) {
      let top = netAt(row, j);
      let left = netAt(row + 1u, j);
      let right = netAt(row + 1u, j + 1u);
      area += areaBetween(top, left, right);
      if (row + 1u == DEGREES.x) { continue; }
      let farLeft = netAt(row + 2u, j);
      let farRight = netAt(row + 2u, j + 2u);
      bends = max(bends, vec3f(
        bendThrough(top, left, farLeft),
        bendThrough(farLeft, netAt(row + 2u, j + 1u), farRight),
        bendThrough(farRight, right, top),
      ));
    }
  }
  let d = f32(DEGREES.x);
  return vec4f(d * (d - 1.0) * peak(bends) / (2.0 * leastWeight), 0.0, 0.0, 2.0 * d * area / (d + 1.0));
}

fn cornerAt(corner: vec2u) -> vec3f {
  let point = netAt(corner.x * DEGREES.x, corner.y * DEGREES.y);
  return point.xyz / point.w;
}

// A coefficient of W (X - A) and W, a degree higher each way, where A interpolates the corners.
fn restAt(index: vec2u) -> vec4f {
  let ahead = vec2f(index) / vec2f(DEGREES + 1u);
  var sum = vec4f();
  for (var bits = 0u; bits < 4u; bits++) {
    let corner = vec2u(bits >> 1u, bits & 1u);
    if (any(index - corner > DEGREES)) { continue; }
    let shares = select(1.0 - ahead, ahead, corner == vec2u(1u));
    let point = netAt(index.x - corner.x, index.y - corner.y);
    sum += shares.x * shares.y * vec4f(point.xyz - point.w * cornerAt(corner), point.w);
  }
  return sum;
}

fn sizesOf(value: vec4f) -> vec2f {
  return vec2f(length(value.xyz), abs(value.w));
}

// A rational quad's own second derivatives, as derivatives.ts bounds them.
fn ownSeconds() -> vec3f {
  let degrees = DEGREES + 1u;
  var rest = 0.0;
  var least = restAt(vec2u()).w;
  // Each bounds the numerator's derivative, and then the weight's.
  var u = vec2f();
  var v = vec2f();
  var uu = vec2f();
  var uv = vec2f();
  var vv = vec2f();
  for (var i = 0u; i <= degrees.x; i++) {
    var before: array<vec4f, 3>;
    for (var j = 0u; j <= degrees.y; j++) {
      let own = restAt(vec2u(i, j));
      let below = restAt(vec2u(max(i, 1u) - 1u, j));
      rest = max(rest, length(own.xyz) / own.w);
      least = min(least, own.w);
      u = max(u, sizesOf(own - below));
      if (i > 1u) { uu = max(uu, sizesOf((own - below) + (restAt(vec2u(i - 2u, j)) - below))); }
      if (j > 0u) {
        v = max(v, sizesOf(own - before[0]));
        uv = max(uv, sizesOf((own - below) - before[2]));
      }
      if (j > 1u) { vv = max(vv, sizesOf((own - before[0]) + (before[1] - before[0]))); }
      before = array(own, before[0], own - below);
    }
  }
  let d = vec2f(degrees);
  let growth = d * vec2f(u.y, v.y);
  let slopes = (d * vec2f(u.x, v.x) + growth * rest) / least;
  let factors = d.xxy * vec3f(d.x - 1.0, d.y, d.y - 1.0);
  let seconds = factors * (vec3f(uu.x, uv.x, vv.x) + rest * vec3f(uu.y, uv.y, vv.y));
  let twist = cornerAt(vec2u()) - cornerAt(vec2u(0u, 1u)) - cornerAt(vec2u(1u, 0u)) + cornerAt(vec2u(1u));
  return (seconds + growth.xxy * slopes.xyy + growth.xyy * slopes.xxy) / least + vec3f(0.0, length(twist), 0.0);
}

fn costOf(seconds: vec3f) -> f32 {
  return sqrt(seconds.x * seconds.z) + seconds.y + (seconds.x + seconds.z) / 64.0;
}

// The second difference by two steps.
fn differenceAt(i: u32, j: u32, a: vec2u, b: vec2u) -> vec4f {
  return (netAt(i, j) - netAt(i + a.x, j + a.y)) + (netAt(i + a.x + b.x, j + a.y + b.y) - netAt(i + b.x, j + b.y));
}

// Over the means of neighbouring differences.
fn largestDifference(a: vec2u, b: vec2u) -> f32 {
  if (any(a + b > DEGREES)) { return 0.0; }
  let last = DEGREES - a - b;
  var most = 0.0;
  for (var i = 0u; i <= last.x + 1u; i++) {
    var before: vec4f;
    for (var j = 0u; j <= last.y + 1u; j++) {
      var own = before;
      if (j <= last.y) { own = differenceAt(max(i, 1u) - 1u, j, a, b) + differenceAt(min(i, last.x), j, a, b); }
      most = max(most, sizeOfSecond(0.25 * (own + select(before, own, j == 0u))));
      before = own;
    }
  }
  return most;
}

// Over the means of neighbouring weights.
fn leastMeanWeight() -> f32 {
  var least = netAt(0u, 0u).w;
  for (var i = 0u; RATIONAL && i <= DEGREES.x + 1u; i++) {
    for (var j = 0u; j <= DEGREES.y + 1u; j++) {
      let low = max(vec2u(i, j), vec2u(1u)) - 1u;
      let high = min(vec2u(i, j), DEGREES);
      least = min(least, 0.25 * (netAt(low.x, low.y) + netAt(low.x, high.y) + netAt(high.x, low.y) + netAt(high.x, high.y)).w);
    }
  }
  return least;
}

fn surveyQuad() -> vec4f {
  var area = 0.0;
  for (var i = 0u; i < DEGREES.x; i++) {
    for (var j = 0u; j < DEGREES.y; j++) {
      let left = netAt(i + 1u, j);
      let right = netAt(i, j + 1u);
      area += 0.5 * (areaBetween(netAt(i, j), left, right) + areaBetween(netAt(i + 1u, j + 1u), left, right));
    }
  }
  let u = vec2u(1u, 0u);
  var seconds = vec3f(largestDifference(u, u), largestDifference(u, u.yx), largestDifference(u.yx, u.yx));
  let d = vec2f(DEGREES);
  seconds *= max(vec3f(), d.xxy * vec3f(d.x - 1.0, d.y, d.y - 1.0)) / leastMeanWeight();
  if (RATIONAL && SIDES == 4u) {
    let own = ownSeconds();
    if (costOf(own) < costOf(seconds)) { seconds = own; }
  }
  return vec4f(seconds / 8.0, area);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let cell = page.first + threadIndex(id, workgroups);
  if (cell >= page.end) { return; }
  first = (cell - page.first) * SIZE;
  var low = pointAt(0u);
  var high = low;
  var leastWeight = controlPoints[first].w;
  for (var i = 1u; i < SIZE; i++) {
    low = min(low, pointAt(i));
    high = max(high, pointAt(i));
    leastWeight = min(leastWeight, controlPoints[first + i].w);
  }
  let extent = max(high.x - low.x, max(high.y - low.y, high.z - low.z));
  let centre = 0.5 * (low + high);
  surveys[cell] = Survey(vec4f(centre, 0.0), vec3f(), 0.0);
  if (extent == 0.0) { return; }
  var reach = 0.0;
  for (var i = 0u; i < SIZE; i++) { reach = max(reach, length((pointAt(i) - centre) / extent)); }
  ball = vec4f(centre, reach * extent);
  var found: vec4f;
  if (SIDES == 3u) { found = surveyTriangle(leastWeight); } else { found = surveyQuad(); }
  surveys[cell] = Survey(ball, ball.w * found.xyz, found.w);
}
