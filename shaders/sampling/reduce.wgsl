// Each thread sums up every `threads`-th value. That is a multiple of the components, so it keeps to one of them.

struct Reduction {
  threads: u32,
  components: u32,
}

@group(0) @binding(0) var<uniform> reduction: Reduction;
@group(0) @binding(1) var<storage, read> siteCount: u32;
@group(0) @binding(2) var<storage, read> values: array<f32>;
// The least, the most, and the mean as a first value and the mean difference from it, which keeps its digits.
@group(0) @binding(3) var<storage, read_write> partials: array<vec4f>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let end = siteCount * reduction.components;
  if (id.x >= min(reduction.threads, end)) { return; }
  let share = 1.0 / f32((end - id.x + reduction.threads - 1u) / reduction.threads);
  var partial = vec4f(vec3f(values[id.x]), 0.0);
  for (var at = id.x + reduction.threads; at < end; at += reduction.threads) {
    let value = values[at];
    partial = vec4f(min(partial.x, value), max(partial.y, value), partial.z, partial.w + (value - partial.z) * share);
  }
  partials[id.x] = partial;
}
