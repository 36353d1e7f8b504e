// What the library's kernels are measured against. One thread does one item. The constants in capitals are prepended.

@group(0) @binding(0) var<storage, read> coefficients: array<vec4f>;
@group(0) @binding(1) var<storage, read> points: array<vec4f>;
@group(0) @binding(2) var<storage, read> patchIds: array<u32>;
@group(0) @binding(3) var<storage, read_write> values: array<f32>;

fn store(item: u32, value: vec3f) {
  values[3u * item] = value.x;
  values[3u * item + 1u] = value.y;
  values[3u * item + 2u] = value.z;
}

// The least that any evaluation must do.
@compute @workgroup_size(64)
fn storeOnly(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let item = id.x + id.y * workgroups.x * 64u;
  if (item < ITEMS) { store(item, vec3f(f32(item), 1.0, 2.0)); }
}

// De Casteljau's algorithm by loops over a local array.
@compute @workgroup_size(64)
fn looped(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let item = id.x + id.y * workgroups.x * 64u;
  if (item >= ITEMS) { return; }
  var cell = item / POINTS;
  if (SCATTERED) { cell = patchIds[item]; }
  let u = points[item % POINTS];
  var net: array<vec3f, SIZE>;
  for (var i = 0u; i < SIZE; i++) { net[i] = coefficients[cell * SIZE + i].xyz; }
  for (var level = DEGREE; level > 0u; level--) {
    var at = 0u;
    for (var row = 0u; row < level; row++) {
      if (DIMENSION == 1u) {
        net[row] = u.x * net[row] + u.y * net[row + 1u];
      } else if (DIMENSION == 2u) {
        for (var end = at + row + 1u; at < end; at++) {
          net[at] = u.x * net[at] + u.y * net[at + row + 1u] + u.z * net[at + row + 2u];
        }
      } else {
        let layer = (row + 1u) * (row + 2u) / 2u;
        for (var line = 0u; line <= row; line++) {
          for (var end = at + line + 1u; at < end; at++) {
            let next = at + layer;
            net[at] = u.x * net[at] + u.y * net[next] + u.z * net[next + line + 1u] + u.w * net[next + line + 2u];
          }
        }
      }
    }
  }
  store(item, net[0]);
}
