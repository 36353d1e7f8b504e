// From a value to its colour.

struct Scale {
  stops: array<vec4f, 33>,
  // The ends of the scale, or their logarithms.
  low: f32,
  high: f32,
  isLogarithmic: f32,
  // Added to a value before its logarithm is taken.
  offset: f32,
}

@group(0) @binding(1) var<uniform> scale: Scale;

// The value's share of the scale, and 1 if the scale has a place for it.
fn shareOf(value: f32) -> vec2f {
  let whole = value + scale.offset;
  let isLogarithmic = scale.isLogarithmic > 0.0;
  let place = select(value, log2(max(whole, 1e-37)), isLogarithmic);
  return vec2f((place - scale.low) / (scale.high - scale.low), f32(!isLogarithmic || whole > 0.0));
}

fn colourOf(share: vec2f) -> vec3f {
  let along = saturate(share.x) * 32.0;
  let below = min(u32(along), 31u);
  return select(vec3f(0.62, 0.58, 0.52), mix(scale.stops[below], scale.stops[below + 1u], along - f32(below)).rgb, share.y > 0.0);
}
