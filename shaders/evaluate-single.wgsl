// #include "evaluate.wgsl"

alias Value = Lanes;
alias Coordinate = f32;
alias Stored = f32;

fn loadCoordinate(at: u32) -> f32 {
  return points[at];
}

fn loadRate() -> f32 {
  return tile.rate.x;
}

fn wholeNumber(n: u32) -> f32 {
  return f32(n);
}
