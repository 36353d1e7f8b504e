// Takes a caller's control points to the cells' own, by a sparse map that picks faces, raises degrees and weights.
// #include "../shared/thread-index.wgsl"

struct Piece {
  firstRow: u32,
  rows: u32,
  // The words of `source` before the first control point.
  skipped: u32,
}

@group(0) @binding(0) var<storage, read> source: array<f32>;
@group(0) @binding(1) var<storage, read> rowStarts: array<u32>;
@group(0) @binding(2) var<storage, read> columns: array<u32>;
@group(0) @binding(3) var<storage, read> factors: array<f32>;
@group(0) @binding(4) var<storage, read_write> controlPoints: array<vec4f>;
@group(0) @binding(5) var<uniform> piece: Piece;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let row = threadIndex(id, workgroups);
  if (row >= piece.rows) { return; }
  var sum = vec3f();
  for (var entry = rowStarts[row]; entry < rowStarts[row + 1u]; entry++) {
    let at = piece.skipped + 3u * columns[entry];
    sum += factors[entry] * vec3f(source[at], source[at + 1u], source[at + 2u]);
  }
  let weight = controlPoints[piece.firstRow + row].w;
  controlPoints[piece.firstRow + row] = vec4f(sum * weight, weight);
}
