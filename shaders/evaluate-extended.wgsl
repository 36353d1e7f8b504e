// #include "evaluate.wgsl"
// #include "shared/pair.wgsl"

alias Value = Pair;
alias Coordinate = vec2f;
alias Stored = vec2u;

fn opaqueZero() -> u32 {
  return tile.zero;
}

fn loadCoordinate(at: u32) -> Pair {
  let parts = points[at];
  return Pair(Lanes(parts.x), Lanes(parts.y));
}

fn loadRate() -> Pair {
  return Pair(Lanes(tile.rate.x), Lanes(tile.rate.y));
}

fn wholeNumber(n: u32) -> Pair {
  return orderedSum(Lanes(f32(n & 0xffffff00u)), Lanes(f32(n & 0xffu)));
}

// The bits of the f64 (high + low) * 2^scale, least word first.
fn toDouble(high: f32, low: f32, scale: i32) -> vec2u {
  let bits = bitcast<u32>(high);
  let biased = i32((bits >> 23u) & 0xffu);
  let fraction = bits & 0x7fffffu;
  let exponent = biased + 896 + scale;
  if (biased == 255) { return vec2u(0u, 0x7ff80000u); }
  if (biased == 0 || exponent < 2) { return vec2u(); }
  // The low part in units of the f64's last place, which halves just below a power of two.
  var units = ldexp(ldexp(select(low, -low, high < 0.0), 127 - biased), 52);
  if (fraction == 0u && units < 0.0) { units *= 2.0; }
  let extra = i32(round(units));
  let least = (fraction << 29u) + bitcast<u32>(extra);
  let carry = u32(least < (fraction << 29u)) - u32(extra < 0);
  return vec2u(least, ((bits & 0x80000000u) | (u32(exponent) << 20u) | (fraction >> 3u)) + carry);
}
