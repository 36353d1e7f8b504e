// A thread for each triangle. One along a collapsed side is empty.
// #include "common.wgsl"
// #include "cut.wgsl"
// #include "triangle-pattern.wgsl"
// #include "quad-pattern.wgsl"
// #include "search.wgsl"

@group(0) @binding(8) var<storage, read_write> indices: array<u32>;

fn isCollapsed(cut: Cut, start: u32, end: u32) -> bool {
  let boundary = boundaryOf(cut.rates);
  return start < boundary && end == (start + 1u) % boundary && has(cut.flags, u32(FLAG_COLLAPSED) << placeOnBoundary(cut.rates, start).x);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let triangle = threadIndex(id, workgroups);
  if (triangle >= state.totals.y) { return; }
  let found = findCell(triangle, 1u);
  let cut = cuts[found.x];
  var corners: vec3u;
  if (has(cut.flags, FLAG_QUAD)) { corners = triangleOfQuad(cut, found.y); } else { corners = triangleOfTriangle(triangleRates(cut), found.y); }
  if (has(cut.flags, 15u * FLAG_COLLAPSED)) {
    let empty = isCollapsed(cut, corners.x, corners.y) || isCollapsed(cut, corners.y, corners.z) || isCollapsed(cut, corners.z, corners.x);
    corners = select(corners, corners.xxx, empty);
  }
  corners += state.runs[found.x / RUN_LENGTH].x + cut.starts.x;
  indices[3u * triangle] = corners.x;
  indices[3u * triangle + 1u] = corners.y;
  indices[3u * triangle + 2u] = corners.z;
}
