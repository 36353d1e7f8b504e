// Kernel.dispatch folds a long row of workgroups into several. This numbers the threads across them; the last ones
// may lie past the work.
fn threadIndex(id: vec3u, workgroups: vec3u) -> u32 {
  return id.x + id.y * workgroups.x * WORKGROUP_SIZE;
}
