// The three sides of each triangle as lines, with the arguments to draw them.

@group(0) @binding(0) var<storage, read> triangleDraw: array<u32>;
@group(0) @binding(1) var<storage, read> indices: array<u32>;
@group(0) @binding(2) var<storage, read_write> lineDraw: array<u32>;
@group(0) @binding(3) var<storage, read_write> lines: array<vec2u>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  if (id.x == 0u) {
    lineDraw[0] = 2u * triangleDraw[0];
    lineDraw[1] = 1u;
  }
  for (var at = id.x; at < triangleDraw[0]; at += 64u * workgroups.x) {
    lines[at] = vec2u(indices[at], indices[select(at + 1u, at - 2u, at % 3u == 2u)]);
  }
}
