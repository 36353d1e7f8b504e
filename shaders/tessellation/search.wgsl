// The last cell whose vertices (kind 0) or triangles (kind 1) start at or before an item. Empty cells are passed over.
fn cellOf(item: u32, kind: u32) -> u32 {
  var cell = 0u;
  var stride = 1u << firstLeadingBit(settings.cells);
  loop {
    let next = min(cell + stride, settings.cells - 1u);
    cell = select(cell, next, cuts[next].starts[kind] <= item);
    continuing {
      stride >>= 1u;
      break if stride == 0u;
    }
  }
  return cell;
}
