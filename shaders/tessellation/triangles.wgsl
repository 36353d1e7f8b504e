// A thread for each triangle. A cell's first n² are those of its grid, or the first piece of each that is fanned out;
// then come the other pieces, side by side; then two more for each centre.
// #include "common.wgsl"
// #include "pattern.wgsl"
// #include "search.wgsl"

@group(0) @binding(7) var<storage, read_write> indices: array<u32>;

const ANY_SIDE = 3u;

// A piece of one side of the upright grid triangle at (row, j). Along a collapsed side it is empty.
fn upright(rates: vec4u, flags: u32, row: u32, j: u32, wanted: u32, piece: u32) -> vec3u {
  let pieces = rates.xyz / rates.w;
  let corners = vec3u(gridVertex(rates, pieces, row, j), gridVertex(rates, pieces, row + 1u, j), gridVertex(rates, pieces, row + 1u, j + 1u));
  let onSides = vec3(j == 0u, row + 1u == rates.w, j == row);
  if (any(onSides & ((vec3u(flags) & (vec3u(FLAG_COLLAPSED) << vec3u(0u, 1u, 2u))) != vec3u()))) { return corners.xxx; }
  let finer = onSides & (pieces > vec3u(1u));
  let fromCentre = dot(vec3u(finer), vec3u(1u)) > 1u;
  let side = select(wanted, select(u32(finer.y) + 2u * u32(finer.z), 0u, fromCentre), wanted == ANY_SIDE);
  let centres = centreCount(rates);
  let centre = countsOf(rates, 0u).x - centres + select(0u, cornerFacing(!finer), centres == 3u);
  let start = corners[side] + piece;
  let end = select(corners.yzx[side], start + 1u, finer[side] && piece + 1u < pieces[side]);
  return vec3u(start, end, select(corners.zxy[side], centre, fromCentre));
}

fn triangleAt(rates: vec4u, flags: u32, number: u32) -> vec3u {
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
  return upright(rates, flags, row, j, side, piece);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let triangle = threadIndex(id, workgroups);
  if (triangle >= state.totals.y) { return; }
  let cell = cellOf(triangle, 1u);
  let corners = cuts[cell].starts.x + triangleAt(cuts[cell].rates, cells[cell].flags, triangle - cuts[cell].starts.y);
  indices[3u * triangle] = corners.x;
  indices[3u * triangle + 1u] = corners.y;
  indices[3u * triangle + 2u] = corners.z;
}
