// How a triangle is cut: the twin of triangle-pattern.ts, which describes it. `rates` are as triangleRates gives them.

fn wholeRoot(x: u32) -> u32 {
  var root = u32(sqrt(f32(x)));
  root -= u32(root * root > x);
  return root + u32((root + 1u) * (root + 1u) <= x);
}

// The corner between the two sides that are not `coarse`.
fn cornerFacing(coarse: vec3<bool>) -> u32 {
  return select(select(1u, 0u, coarse.y), 2u, coarse.x);
}

fn trianglePoint(rates: vec4u, vertex: u32) -> vec3f {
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

const ANY_SIDE = 3u;

// A piece of one side of the upright grid triangle at (row, j).
fn upright(rates: vec4u, row: u32, j: u32, wanted: u32, piece: u32) -> vec3u {
  let pieces = rates.xyz / rates.w;
  let corners = vec3u(gridVertex(rates, pieces, row, j), gridVertex(rates, pieces, row + 1u, j), gridVertex(rates, pieces, row + 1u, j + 1u));
  let onSides = vec3(j == 0u, row + 1u == rates.w, j == row);
  let finer = onSides & (pieces > vec3u(1u));
  let fromCentre = dot(vec3u(finer), vec3u(1u)) > 1u;
  let side = select(wanted, select(u32(finer.y) + 2u * u32(finer.z), 0u, fromCentre), wanted == ANY_SIDE);
  let centres = centreCount(rates);
  let centre = sideStarts(rates).w + (rates.w - 1u) * (rates.w - 2u) / 2u + select(0u, cornerFacing(!finer), centres == 3u);
  let start = corners[side] + piece;
  let end = select(corners.yzx[side], start + 1u, finer[side] && piece + 1u < pieces[side]);
  return vec3u(start, end, select(corners.zxy[side], centre, fromCentre));
}

// The first n² are those of the grid, or the first piece of each that is fanned out; then come the other pieces, side by
// side; then two more for each centre.
fn triangleOfTriangle(rates: vec4u, number: u32) -> vec3u {
  let n = rates.w;
  let extras = sideStarts(rates - n);
  var row = wholeRoot(number);
  var j = (number - row * row) >> 1u;
  var side = ANY_SIDE;
  var piece = 0u;
  if (number >= n * n + extras.w) {
    let rest = number - n * n - extras.w;
    let corner = select(cornerFacing(rates.xyz == rates.www), rest >> 1u, centreCount(rates) == 3u);
    row = select(n - 1u, 0u, corner == 0u);
    j = select(0u, n - 1u, corner == 2u);
    side = 1u + (rest & 1u);
  } else if (number >= n * n) {
    let place = placeOnBoundary(rates - n, number - n * n);
    side = place.x;
    let each = rates[side] / n - 1u;
    let along = place.y / each;
    piece = 1u + place.y - along * each;
    row = select(along, n - 1u, side == 1u);
    j = select(along, 0u, side == 0u);
  } else if (((number - row * row) & 1u) == 1u) {
    let pieces = rates.xyz / n;
    return vec3u(gridVertex(rates, pieces, row + 1u, j + 1u), gridVertex(rates, pieces, row, j + 1u), gridVertex(rates, pieces, row, j));
  }
  return upright(rates, row, j, side, piece);
}
