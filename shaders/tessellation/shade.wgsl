// A thread for each vertex: takes its normal from a field's value, turned as its cell is, if that has a direction.
// #include "common.wgsl"
// #include "search.wgsl"

@group(0) @binding(8) var<storage, read> directions: array<u32>;
@group(0) @binding(9) var<storage, read_write> normals: array<f32>;

const EXPONENT = 0x7f800000u;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let vertex = threadIndex(id, workgroups);
  if (vertex >= state.totals.x) { return; }
  let bits = vec3u(directions[3u * vertex], directions[3u * vertex + 1u], directions[3u * vertex + 2u]);
  // Only its bits can tell the NaN of a missing field.
  if ((bits.x & EXPONENT) == EXPONENT || ((bits.x | bits.y | bits.z) & EXPONENT) == 0u) { return; }
  let direction = bitcast<vec3f>(bits);
  let size = max(abs(direction.x), max(abs(direction.y), abs(direction.z)));
  let normal = normalize(direction / select(size, -size, has(cuts[findCell(vertex, 0u).x].flags, FLAG_TURNED)));
  normals[3u * vertex] = normal.x;
  normals[3u * vertex + 1u] = normal.y;
  normals[3u * vertex + 2u] = normal.z;
}
