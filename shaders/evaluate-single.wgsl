// #include "evaluate.wgsl"

alias Value = Lanes;
alias Coordinate = f32;
alias Stored = f32;

fn loadPoint(slot: u32) -> vec4f {
  let first = slot * CORNERS;
  var u = vec4f(points[first], points[first + 1u], 0.0, 0.0);
  if (CORNERS > 2u) { u.z = points[first + 2u]; }
  if (CORNERS > 3u) { u.w = points[first + 3u]; }
  return u;
}

fn regionOf(u: vec4f) -> u32 {
  return bernsteinRegion(u);
}

fn swapPoint(u: vec4f, region: u32) -> vec4f {
  return bernsteinSwapPoint(u, region);
}

fn coordinateOf(u: vec4f, v: u32) -> f32 {
  return u[v];
}

fn loadRate() -> f32 {
  return tile.rate.x;
}
