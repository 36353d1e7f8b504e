// One field at sites, for those in one range of patches. The generator declares fieldJet, weightJet and the constants.
// #include "shared/thread-index.wgsl"
// #include "shared/simplex.wgsl"
// #include "shared/site.wgsl"

struct Page {
  first: u32,
  end: u32,
  // 0 where the patches lack the field.
  present: u32,
  // The bits of a NaN, which a shader may not spell.
  missing: u32,
}

@group(0) @binding(0) var<uniform> page: Page;
@group(0) @binding(1) var<storage, read> siteCount: u32;
@group(0) @binding(2) var<storage, read> sites: array<Site>;
// [patch][coefficient][component], weighted and followed by the weight if rational.
@group(0) @binding(3) var<storage, read> coefficients: array<f32>;
@group(0) @binding(4) var<storage, read_write> values: array<u32>;
// The gradients of u1..u3 at each site; all zero where the cell is singular.
@group(0) @binding(5) var<storage, read> duals: array<mat3x3f>;
@group(0) @binding(6) var<storage, read_write> gradients: array<u32>;

var<private> component: u32;

// The value and the derivatives in u1..u3.
fn jetAt(site: Site) -> vec4f {
  let u = vec4f(1.0 - site.u1 - site.u2 - site.u3, site.u1, site.u2, site.u3);
  let first = (site.patchId - page.first) * SIZE;
  let jet = fieldJet(first, u);
  if (!RATIONAL) { return jet; }
  let weight = weightJet(first, u);
  let value = jet.x / weight.x;
  return vec4f(value, (jet.yzw - value * weight.yzw) / weight.x);
}

// Finds the thread's site and component. Returns NOWHERE if they are not this dispatch's.
fn claim(thread: u32) -> u32 {
  let at = thread / COMPONENTS;
  component = thread - at * COMPONENTS;
  if (at >= siteCount) { return NOWHERE; }
  let patchId = sites[at].patchId;
  return select(NOWHERE, at, patchId == NOWHERE || (patchId >= page.first && patchId < page.end));
}

// A branch, as `select` would evaluate the field at sites that were not found.
fn isKnown(at: u32) -> bool {
  return page.present != 0u && sites[at].patchId != NOWHERE;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let at = claim(threadIndex(id, workgroups));
  if (at == NOWHERE) { return; }
  var value = page.missing;
  if (isKnown(at)) { value = bitcast<u32>(jetAt(sites[at]).x); }
  values[at * COMPONENTS + component] = value;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn withGradients(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let at = claim(threadIndex(id, workgroups));
  if (at == NOWHERE) { return; }
  var value = page.missing;
  var gradient = vec3u(page.missing);
  if (isKnown(at)) {
    let jet = jetAt(sites[at]);
    value = bitcast<u32>(jet.x);
    if (any(duals[at][0] != vec3f())) { gradient = bitcast<vec3u>(duals[at] * jet.yzw); }
  }
  values[at * COMPONENTS + component] = value;
  for (var axis = 0u; axis < 3u; axis++) { gradients[(3u * at + axis) * COMPONENTS + component] = gradient[axis]; }
}
