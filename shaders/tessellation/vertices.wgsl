// A thread for each vertex: first its position, normal and site, and then, for a shared one, the owner's position.
// #include "common.wgsl"
// #include "pattern.wgsl"
// #include "search.wgsl"
// #include "../shared/shape.wgsl"
// #include "../shared/site.wgsl"

@group(0) @binding(7) var<storage, read_write> positions: array<f32>;
@group(0) @binding(8) var<storage, read_write> normals: array<f32>;
@group(0) @binding(9) var<storage, read_write> sites: array<Site>;
@group(0) @binding(10) var<storage, read_write> edges: array<vec2u>;

// For a curve, or a cell of no area: any direction across it.
fn across(tangents: mat3x3f) -> vec3f {
  let tangent = select(tangents[1], tangents[0], dot(tangents[0], tangents[0]) > 1e-20);
  if (!(dot(tangent, tangent) > 1e-20)) { return vec3f(0.0, 0.0, 1.0); }
  let along = normalize(tangent);
  return normalize(cross(along, select(vec3f(1.0, 0.0, 0.0), vec3f(0.0, 1.0, 0.0), abs(along.y) < 0.9)));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn evaluate(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let vertex = threadIndex(id, workgroups);
  if (vertex >= state.totals.x) { return; }
  let cell = cellOf(vertex, 0u);
  let u = patternPoint(cuts[cell].rates, vertex - cuts[cell].starts.x);
  let area = select(surveys[cell].area, 0.0, (cells[cell].flags & FLAG_CURVE) != 0u);
  let scale = 1.0 / max(surveys[cell].ball.w, 1e-37);
  var position: vec3f;
  var tangents: mat3x3f;
  var normal: vec3f;
  var sound: bool;
  // Where the tangents span no plane, the normal is taken a little way towards the cell's centre.
  var nudge = 0.0;
  loop {
    let frame = frameAt(cell, vec4f(u + nudge * (1.0 / 3.0 - u), 0.0));
    position = select(position, frame.position, nudge == 0.0);
    tangents = frame.tangents * scale;
    normal = cross(tangents[0], tangents[1]);
    sound = length(normal) > max(SINGULAR_SHARE * area, 1e-15) && area > 0.0;
    continuing {
      nudge = max(4.0 * nudge, 1.0 / 1024.0);
      break if sound || area == 0.0 || nudge > 1.0;
    }
  }
  if (sound) { normal = normalize(normal); } else { normal = across(tangents); }
  positions[3u * vertex] = position.x;
  positions[3u * vertex + 1u] = position.y;
  positions[3u * vertex + 2u] = position.z;
  normals[3u * vertex] = normal.x;
  normals[3u * vertex + 1u] = normal.y;
  normals[3u * vertex + 2u] = normal.z;
  sites[vertex] = siteIn(cells[cell].patchId, cells[cell].patchVertices, vec4f(u, 0.0));
}

// The vertex that computed the position at a step along a side.
fn sourceOf(cell: u32, side: u32, step: u32) -> u32 {
  let own = cells[cell];
  let atCorner = step == 0u || (own.flags & (u32(FLAG_COLLAPSED) << side)) != 0u;
  let owner = ~atomicLoad(&claims[select(own.edges[side] >> 1u, own.corners[side], atCorner)]);
  let cut = cuts[owner >> 2u];
  let against = cells[owner >> 2u].edges[owner & 3u] != own.edges[side];
  let along = select(select(step, cut.rates[owner & 3u] - step, against), 0u, atCorner);
  return cut.starts.x + sideStarts(cut.rates)[owner & 3u] + along;
}

// A thread for each cell, as only its boundary has work.
@compute @workgroup_size(WORKGROUP_SIZE)
fn stitch(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let cell = threadIndex(id, workgroups);
  if (cell >= settings.cells) { return; }
  let cut = cuts[cell];
  let flags = cells[cell].flags;
  let counts = countsOf(cut.rates, flags);
  let isCurve = (flags & FLAG_CURVE) != 0u;
  let boundary = select(counts.z, counts.x, isCurve);
  for (var i = 0u; i < boundary; i++) {
    let place = placeOnBoundary(cut.rates, i);
    let vertex = cut.starts.x + i;
    let source = sourceOf(cell, place.x, place.y);
    if (source != vertex) {
      positions[3u * vertex] = positions[3u * source];
      positions[3u * vertex + 1u] = positions[3u * source + 1u];
      positions[3u * vertex + 2u] = positions[3u * source + 2u];
    }
    let next = select(cut.starts.x + (i + 1u) % boundary, vertex, (flags & (u32(FLAG_DIAGONAL) << place.x)) != 0u);
    if (i < counts.z) { edges[cut.starts.z + i] = vec2u(vertex, next); }
  }
}
