// How one cell is cut: the twin of pattern.ts, which describes it.

fn centreCount(rates: vec4u) -> u32 {
  let finer = dot(vec3u(rates.xyz > rates.www), vec3u(1u));
  return select(u32(finer > 1u), 3u, finer == 3u && rates.w > 1u);
}

fn sideStarts(rates: vec4u) -> vec4u {
  return vec4u(0u, rates.x, rates.x + rates.y, rates.x + rates.y + rates.z);
}

// Vertices, triangles and boundary segments.
fn countsOf(rates: vec4u, flags: u32) -> vec3u {
  let n = rates.w;
  if (n == 0u) { return vec3u(); }
  if ((flags & FLAG_CURVE) != 0u) { return vec3u(n + 1u, 0u, n); }
  let boundary = sideStarts(rates).w;
  let centres = centreCount(rates);
  return vec3u(boundary + (n - 1u) * (n - 2u) / 2u + centres, n * n + boundary - 3u * n + 2u * centres, boundary);
}

// For a vertex of the boundary, its side and its step along that.
fn placeOnBoundary(rates: vec4u, vertex: u32) -> vec2u {
  let starts = sideStarts(rates);
  let side = u32(vertex >= starts.y) + u32(vertex >= starts.z);
  return vec2u(side, vertex - starts[side]);
}

fn wholeRoot(x: u32) -> u32 {
  var root = u32(sqrt(f32(x)));
  root -= u32(root * root > x);
  return root + u32((root + 1u) * (root + 1u) <= x);
}

// The corner between the two sides that are not `coarse`.
fn cornerFacing(coarse: vec3<bool>) -> u32 {
  return select(select(1u, 0u, coarse.y), 2u, coarse.x);
}

fn patternPoint(rates: vec4u, vertex: u32) -> vec3f {
  let n = rates.w;
  let boundary = sideStarts(rates).w;
  let inner = (n - 1u) * (n - 2u) / 2u;
  if (vertex < boundary) {
    let place = placeOnBoundary(rates, vertex);
    let along = f32(place.y) / f32(rates[place.x]);
    let point = vec3f(1.0 - along, along, 0.0);
    return select(select(point.yzx, point.zxy, place.x == 1u), point, place.x == 0u);
  }
  let rank = vertex - boundary;
  if (rank < inner) {
    let row = (wholeRoot(8u * rank + 1u) - 1u) / 2u;
    let j = rank - row * (row + 1u) / 2u + 1u;
    return vec3f(vec3u(n - row - 2u, row + 2u - j, j)) / f32(n);
  }
  let corner = select(cornerFacing(rates.xyz == rates.www), rank - inner, centreCount(rates) == 3u);
  let third = 1.0 / f32(3u * n);
  return select(vec3f(third), vec3f(1.0 - 2.0 * third), vec3u(corner) == vec3u(0u, 1u, 2u));
}

// The grid point (n - row, row - j, j) / n.
fn gridVertex(rates: vec4u, pieces: vec3u, row: u32, j: u32) -> u32 {
  let n = rates.w;
  let starts = sideStarts(rates);
  var vertex = select(starts.w + (row - 2u) * (row - 1u) / 2u + j - 1u, starts.z + (n - row) * pieces.z, j == row);
  vertex = select(vertex, starts.y + j * pieces.y, row == n && j < n);
  return select(vertex, row * pieces.x, j == 0u && row < n);
}
