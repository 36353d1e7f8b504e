// Kernel.dispatch folds a long row of workgroups into several. This numbers the threads across them; the last ones
// may lie past the work.
fn threadIndex(id: vec3u, workgroups: vec3u) -> u32 {
  return id.x + id.y * workgroups.x * WORKGROUP_SIZE;
}

// The arguments of an indirect dispatch of at least this many threads, folded likewise.
fn workgroupsFor(threads: u32) -> array<u32, 3> {
  let workgroups = (threads + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE;
  let rows = workgroups / 65535u + 1u;
  return array((workgroups + rows - 1u) / rows, rows, 1u);
}
