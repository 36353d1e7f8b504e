// VSC on the GPU: takes coefficients in a caller's buffer to a table. A thread does one component of a patch.
// #include "shared/thread-index.wgsl"

struct Conversion {
  sourceStart: u32,
  patches: u32,
  // The Bernstein coefficients of a patch.
  size: u32,
  components: u32,
  width: u32,
  rows: u32,
  stride: u32,
  rational: u32,
}

@group(0) @binding(0) var<uniform> conversion: Conversion;
@group(0) @binding(1) var<storage, read> source: array<f32>;
@group(0) @binding(2) var<storage, read> weights: array<f32>;
// The cached map, in compressed rows.
@group(0) @binding(3) var<storage, read> rowStarts: array<u32>;
@group(0) @binding(4) var<storage, read> columns: array<u32>;
@group(0) @binding(5) var<storage, read> factors: array<f32>;
@group(0) @binding(6) var<storage, read_write> table: array<f32>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let c = conversion;
  let thread = threadIndex(id, workgroups);
  let cell = thread / c.components;
  if (cell >= c.patches) { return; }
  let first = c.sourceStart + cell * c.size * c.components + thread % c.components;
  var largest = 0.0;
  for (var i = 0u; i < c.size; i++) { largest = max(largest, abs(source[first + i * c.components])); }
  let exponent = clamp(i32(bitcast<u32>(largest) >> 23u) - 127, -126, 126);
  let start = (thread / c.width) * c.rows * c.stride + thread % c.width;
  table[start] = bitcast<f32>(u32(exponent + 127) << 23u);
  for (var row = 1u; row < c.rows; row++) {
    var sum = 0.0;
    for (var entry = rowStarts[row - 1u]; entry < rowStarts[row]; entry++) {
      var scaled = ldexp(source[first + columns[entry] * c.components], -exponent);
      if (c.rational != 0u) { scaled *= weights[cell * c.size + columns[entry]]; }
      sum += factors[entry] * scaled;
    }
    table[start + row * c.stride] = sum;
  }
}
