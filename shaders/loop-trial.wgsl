// Counts the turns of a loop, which some drivers end early. The recurrence keeps a compiler from working them out.

@group(0) @binding(0) var<storage, read_write> trial: array<u32, 2>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main() {
  var turns = 0u;
  var state = 1u;
  for (; turns < trial[0] && state != 0u; turns++) { state = (state * state + turns) | trial[1]; }
  trial[0] = turns;
}
