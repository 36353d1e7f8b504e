// Each cell's ball, bend and area: the twin of survey.ts, which gives the reasons.
// #include "common.wgsl"

fn pointAt(first: u32, row: u32, j: u32) -> vec3f {
  let point = controlPoints[first + row * (row + 1u) / 2u + j];
  return point.xyz / point.w;
}

// Homogeneous, about the ball's centre and in units of its radius.
fn netAt(first: u32, row: u32, j: u32, ball: vec4f) -> vec4f {
  let point = controlPoints[first + row * (row + 1u) / 2u + j];
  return vec4f((point.xyz - ball.xyz * point.w) / ball.w, point.w);
}

fn sizeOfSecond(first: u32, ball: vec4f, a: vec4f, b: vec4f, c: vec4f) -> f32 {
  let second = (a - b) + (c - b);
  if (!RATIONAL || DEGREE > MOST_DEGREE_BY_HULL) { return length(second.xyz) + abs(second.w); }
  var most = 0.0;
  for (var i = 0u; i < SIZE; i++) {
    most = max(most, length(second.xyz - second.w * (pointAt(first, 0u, i) - ball.xyz) / ball.w));
  }
  return most;
}

fn peak(bends: vec3f) -> f32 {
  let most = max(bends.x, max(bends.y, bends.z));
  if (2.0 * most >= bends.x + bends.y + bends.z) { return most / 4.0; }
  let b = bends / most;
  return most * b.x * b.y * b.z / (2.0 * dot(b, b.yzx) - dot(b, b));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let cell = threadIndex(id, workgroups);
  if (cell >= settings.cells) { return; }
  let first = cell * SIZE;
  var low = pointAt(first, 0u, 0u);
  var high = low;
  var leastWeight = controlPoints[first].w;
  for (var i = 1u; i < SIZE; i++) {
    low = min(low, pointAt(first, 0u, i));
    high = max(high, pointAt(first, 0u, i));
    leastWeight = min(leastWeight, controlPoints[first + i].w);
  }
  let extent = max(high.x - low.x, max(high.y - low.y, high.z - low.z));
  let centre = 0.5 * (low + high);
  surveys[cell] = Survey(vec4f(centre, 0.0), 0.0, 0.0);
  if (extent == 0.0) { return; }
  var reach = 0.0;
  for (var i = 0u; i < SIZE; i++) { reach = max(reach, length((pointAt(first, 0u, i) - centre) / extent)); }
  let ball = vec4f(centre, reach * extent);

  var bends = vec3f();
  var area = 0.0;
  for (var row = 0u; row < DEGREE; row++) {
    for (var j = 0u; j <= row; j++) {
      let top = netAt(first, row, j, ball);
      let left = netAt(first, row + 1u, j, ball);
      let right = netAt(first, row + 1u, j + 1u, ball);
      area += length(cross(left.xyz / left.w - top.xyz / top.w, right.xyz / right.w - top.xyz / top.w));
      if (row + 1u == DEGREE) { continue; }
      let farLeft = netAt(first, row + 2u, j, ball);
      let farRight = netAt(first, row + 2u, j + 2u, ball);
      bends = max(bends, vec3f(
        sizeOfSecond(first, ball, top, left, farLeft),
        sizeOfSecond(first, ball, farLeft, netAt(first, row + 2u, j + 1u, ball), farRight),
        sizeOfSecond(first, ball, farRight, right, top),
      ));
    }
  }
  let d = f32(DEGREE);
  surveys[cell] = Survey(ball, ball.w * d * (d - 1.0) * peak(bends) / (2.0 * leastWeight), 2.0 * d * area / (d + 1.0));
}
